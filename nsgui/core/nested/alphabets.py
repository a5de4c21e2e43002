"""Choosing the summands in which a result is written: few, familiar and linearly independent.

Nested sums are linear in each summand, and over independent summands they are linearly independent. The choice
looks only at the space of summands that the result really needs, so it does not depend on how it was found.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from math import lcm
from typing import TypeAlias, TypeVar

from flint import fmpq

from nsgui.core.cyclotomic import Scalar
from nsgui.core.nested.forms import Chain, Link
from nsgui.core.nested.periods import Signal, by_ratio, coarser, coarsest, refined_signal, roots
from nsgui.core.nested.spans import Span, echelon
from nsgui.core.nested.waves import ONE, Wave
from nsgui.core.nested.words import accumulate, scalar_key
from nsgui.core.nested.work import memoized, spend

_Context = TypeVar("_Context", bound=Hashable)
Tensor: TypeAlias = dict[tuple[_Context, Chain], Scalar]

# A summand is tried only if the function to be written fills a fair share of its points.
_SPARSEST = 6


@memoized
def link_order(link: Link) -> tuple[object, ...]:
    """The order of letters in words. The plain 1/i is last, so that no Lyndon word but itself starts with it."""
    wave = link.wave
    return -link.weight, wave.start == wave.step, wave.ratio == 1, wave.order


class Alphabet:
    """A growing independent set of links, whose steps all divide ``step``.

    Summands of S-sums are preferred: those of S(rate·n) if ``rate`` is given, and then any.
    """

    def __init__(self, step: fmpq, field: int, rate: int | None = None) -> None:
        self._step, self._field, self._rate = step, field, rate
        self._spans: dict[int, Span[Wave]] = {}

    def rewritten(self, tensor: Tensor[_Context], *, commutes: bool = False) -> Tensor[_Context]:
        """``tensor`` in this alphabet, which grows as far as needed. With ``commutes``, a chain is a product."""
        found: dict[int, Span[Wave]] = {}
        tensor = _substituted(
            tensor,
            lambda link: found.setdefault(link.weight, Span()).add(link.wave, self._fine(link.wave)),
            commutes,
        )
        for weight, signals in _slices(tensor, commutes).items():
            self._cover(self._spans.setdefault(weight, Span()), signals)
        # A link that is outside the alphabet occurs only in combinations that are inside: its excess cancels.
        spans = {weight: span.copy() for weight, span in self._spans.items()}
        return _substituted(
            tensor, lambda link: spans[link.weight].add(link.wave, self._fine(link.wave)), commutes
        )

    def has_name_for(self, wave: Wave) -> bool:
        """Whether ``wave`` can be written in the summands of S(rate·n)."""
        return self._rate is not None and self._in_s_sums(self._fine(wave), [self._rate]) is not None

    def _fine(self, wave: Wave) -> Signal:
        return refined_signal({wave: ONE}, self._step)

    def _cover(self, span: Span[Wave], signals: Iterable[Signal]) -> None:
        needed = (refined_signal(signal, self._step) for signal in echelon(signals, id))
        rows = echelon((part for signal in needed for part in by_ratio(signal)), lambda wave: wave.order)
        waves = {wave for row in rows if span.coordinates(row) is None for wave in self._waves_for(row)}
        for wave in sorted(waves, key=self._preference):
            span.add(wave, self._fine(wave))

    def _preference(self, wave: Wave) -> tuple[object, ...]:
        is_wanted = self._rate is not None and wave.step * self._rate == 1
        return not is_wanted, wave.start != wave.step, wave.step.p, wave.ratio != 1, wave.step.q, wave.order

    def _waves_for(self, signal: Signal) -> Iterable[Wave]:
        """Few waves that span ``signal``, which has one step and one ratio."""
        if self._rate is not None and (waves := self._in_s_sums(signal, [self._rate])):
            return waves
        finest = lcm(*(int(wave.start.q) for wave in signal))
        most = _SPARSEST * len(signal)
        if waves := self._in_s_sums(signal, [k for k in range(1, most + 1) if finest % k == 0]):
            return waves
        coarse = coarsest(signal, self._field)
        parts = by_ratio(coarse) if all(wave.step == 1 for wave in coarse) else [signal]
        return [wave for part in parts for wave in _peeled(part, self._field)]

    def _in_s_sums(self, signal: Signal, rates: Iterable[int]) -> Signal | None:
        """``signal`` in the summands of S(rate·n), if it can be. Those with positive bases go first."""
        ratio, span = next(iter(signal)).ratio, Span[Wave]()
        waves = [
            (place, Wave(fmpq(1, rate), fmpq(1, rate), root))
            for rate in rates
            for place, root in enumerate(roots(ratio, rate * int(self._step), self._field))
        ]
        for _, wave in sorted(waves, key=lambda pair: pair[0]):
            span.add(wave, self._fine(wave))
        return span.coordinates(signal)


def _peeled(signal: Signal, field: int) -> Iterator[Wave]:
    """Take off, again and again, the wave that removes the most points."""
    rest = dict(signal)
    while rest:
        _, wave, value = min(_peels(rest, field), key=lambda peel: peel[0])
        for part, share in refined_signal({wave: value}, next(iter(rest)).step).items():
            accumulate(rest, part, -share)
        yield wave


def _peels(signal: Signal, field: int) -> Iterator[tuple[tuple[object, ...], Wave, Scalar]]:
    first = next(iter(signal))
    points = int(first.step * lcm(*(int(wave.start.q) for wave in signal)))
    for count in (count for count in range(1, 2 * len(signal)) if points % count == 0):
        for root in roots(first.ratio, count, field):
            spend(10 * len(signal))
            seen: dict[Wave, list[Scalar]] = {}
            for wave in sorted(signal, key=lambda wave: wave.start):
                coarse, share = coarser(wave, count, root)
                seen.setdefault(coarse, []).append(signal[wave] / share)
            for coarse, values in seen.items():
                keys = list(map(scalar_key, values))
                key, matches = Counter(keys).most_common(1)[0]
                yield (count - len(values) - matches, count, coarse.order), coarse, values[keys.index(key)]


def _slices(tensor: Tensor[_Context], commutes: bool) -> dict[int, Iterable[Signal]]:
    """For each weight, the summands that are left when all else in a term is held fixed."""
    slices: dict[int, dict[Hashable, Signal]] = {}
    spend(5 * len(tensor))
    for (context, chain), value in tensor.items():
        for place, (wave, weight) in enumerate(chain):
            key = (context, chain[:place] + chain[place + 1 :], 0 if commutes else place)
            accumulate(slices.setdefault(weight, {}).setdefault(key, {}), wave, value)
    return {weight: signals.values() for weight, signals in slices.items()}


def _substituted(
    tensor: Tensor[_Context], image: Callable[[Link], Mapping[Wave, Scalar]], commutes: bool
) -> Tensor[_Context]:
    """Replace each link by its image, one place of the chains at a time so that terms merge early."""
    links = sorted(
        {link for _, chain in tensor for link in chain}, key=lambda link: (link.wave.order, link.weight)
    )
    images = {
        link: [(Link(wave, link.weight), share) for wave, share in image(link).items()] for link in links
    }
    if all(parts == [(link, ONE)] for link, parts in images.items()):
        return tensor
    for place in range(max(len(chain) for _, chain in tensor)):
        before, tensor = tensor, {}
        for (context, chain), value in before.items():
            if place >= len(chain):
                tensor[context, chain] = value
                continue
            spend(2 * len(images[chain[place]]))
            for link, share in images[chain[place]]:
                head = (*chain[:place], link)
                head = tuple(sorted(head, key=link_order)) if commutes else head
                accumulate(tensor, (context, head + chain[place + 1 :]), share * value)
    return tensor
