"""Joining the residue classes of a summand again: Σ 1/(3i − 2) up to 2n is two sums of step 6 put together.

The wave W(d, s, r) is r^j at t = s + j·d, and 0 elsewhere; a signal is a sum of waves. By

    Σ_{j<p} r^j·W(p·d, s + j·d, r^p) = W(d, s, r),

one wave can stand for p. To peel a signal is to subtract the wave that cancels most of its terms, for as long as
that shortens it. Nested sums are linear in each summand, so this applies at each depth in turn. The search is
greedy, and our own: the value never changes, but the result need not be the shortest. The classes 1 and 4 modulo 6
are the class 1 modulo 3:

>>> from flint import fmpq
>>> peeled({Wave(fmpq(6), fmpq(1)): fmpq(1), Wave(fmpq(6), fmpq(4)): fmpq(1)}, 1)
{Wave(3, 1, 1): 1}
"""

from collections import Counter
from collections.abc import Iterator
from math import lcm
from operator import attrgetter

from nsgui.core.algebra.cyclotomic import Scalar
from nsgui.core.algebra.scalars import ONE, accumulate, scalar_key
from nsgui.core.budget import memoized, spend
from nsgui.core.nested.factors import Factor
from nsgui.core.nested.forms import Chain, Form, Link, depth_of
from nsgui.core.nested.periods import Signal, by_ratio, coarser, refined_signal, roots
from nsgui.core.nested.waves import Wave


def compacted(form: Form, field: int) -> Form:
    """The same form in fewer terms: the summands are `peeled` place by place, and then the coefficients."""
    can_join = _can_join({link.wave for _, _, chain in form for link in chain})
    for place in reversed(range(depth_of(form) * can_join)):
        spend(3 * len(form))
        before, form = form, {key: value for key, value in form.items() if len(key[2]) <= place}
        slices: dict[tuple[Wave, Factor, Chain, int, Chain], Signal] = {}
        for (wave, factor, chain), value in before.items():
            if len(chain) > place:
                own, weight = chain[place]
                slices.setdefault((wave, factor, chain[:place], weight, chain[place + 1 :]), {})[own] = value
        for (wave, factor, head, weight, tail), signal in slices.items():
            for part in by_ratio(signal):
                for own, value in peeled(part, field).items():
                    accumulate(form, (wave, factor, (*head, Link(own, weight), *tail)), value)
    return _with_joined_coefficients(form, field)


def _can_join(waves: set[Wave]) -> bool:
    return any(len(part) > 1 for part in by_ratio(dict.fromkeys(waves, ONE)))


def _with_joined_coefficients(form: Form, field: int) -> Form:
    if not _can_join({wave for wave, _, _ in form}):
        return dict(form)
    signals: dict[tuple[Factor, Chain], Signal] = {}
    for (wave, factor, chain), value in form.items():
        signals.setdefault((factor, chain), {})[wave] = value
    total: Form = {}
    spend(2 * len(form))
    for (factor, chain), signal in signals.items():
        for part in by_ratio(signal) if len(signal) > 1 else [signal]:
            for wave, value in peeled(part, field).items():
                accumulate(total, (wave, factor, chain), value)
    return total


def peeled(signal: Signal, field: int) -> Signal:
    """The same function in fewer waves, if a greedy search finds such, with ratios in Q(ζ_field).

    The waves of ``signal`` share their step and ratio. The wave that cancels most of them is taken off first.
    """
    if len(signal) == 1:
        return signal
    waves = sorted(signal, key=attrgetter("start"))
    size = signal[waves[0]]
    shape = _Shape({wave: signal[wave] / size for wave in waves})
    return {wave: size * value for wave, value in _peeled(shape, field).items()}


class _Shape(dict[Wave, Scalar]):
    """A signal that serves as a key, and is never changed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self))


@memoized
def _peeled(signal: _Shape, field: int) -> Signal:
    rest, found, step = dict(signal), Signal(), next(iter(signal)).step
    while rest and (peels := [peel for peel in _peels(rest, field) if peel[0][0] < -1]):
        _, wave, value = min(peels, key=lambda peel: peel[0])
        accumulate(found, wave, value)
        for part, share in refined_signal({wave: value}, step).items():
            accumulate(rest, part, -share)
    return found | rest


def _peels(signal: Signal, field: int) -> Iterator[tuple[tuple[int, int, object], Wave, Scalar]]:
    """(rank, wave, coefficient) for each wave of a shorter step that could be subtracted from ``signal``.

    The rank starts with the change that this makes in the signal's number of terms, so the least is the best.
    """
    points = int(next(iter(signal)).step.p) * lcm(*(int(wave.start.q) for wave in signal))
    for count in (count for count in range(2, 2 * len(signal) - 1) if points % count == 0):
        spend(2 * len(signal))
        seen: dict[Wave, list[tuple[Scalar, Scalar]]] = {}
        for wave, value in signal.items():
            for coarse, share in _coarsenings(wave, count, field):
                seen.setdefault(coarse, []).append((value, share))
        for coarse, pairs in seen.items():
            if 2 * len(pairs) > count + 1:
                spend(3 * len(pairs))
                values = [value / share for value, share in pairs]
                keys = list(map(scalar_key, values))
                matches, first = max((number, -keys.index(key)) for key, number in Counter(keys).items())
                yield (count - len(values) - matches, count, coarse.order), coarse, values[-first]


@memoized
def _coarsenings(wave: Wave, count: int, field: int) -> list[tuple[Wave, Scalar]]:
    return [coarser(wave, count, root) for root in roots(wave.ratio, count, field)]
