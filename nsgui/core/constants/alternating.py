"""Multiple zeta values and alternating sums, in integer arithmetic.

The indices of a word w are cut at an even N. Those up to N are added up, and those beyond form a factorial series:

    Z(∞; w) = Σ_{w = uv} T(u)·Z(N; v),        T(u) = Σ_{m≥1} a_m/C(N + m, m),        T(empty word) = 1.

Here Σ a_m·(1 − t)^m is the iterated integral of u from t to 1: the tail is that integral from 0 with a factor t^N in
its innermost form, and ∫ t^N·m·(1 − t)^(m−1) dt = 1/C(N + m, m). Each form makes a_m a weighted mean of the
coefficients so far, or less, so |a_m| ≤ 1, and rounding errors do not grow. With N = M, M terms give 2M bits. A term
costs a short division and an addition for each letter in the first part, and for each form in the second.

It applies to convergent words whose bases are all ±1, without offsets. ζ(2) is ∫ ω₀·ω(1):

>>> alternating_ball([0, 1]).str(12, radius=False)
'1.64493406685'

For the tails of multiple zeta values as such series: P. Akhilesh, "Double tails of multiple zeta values", J. Number
Theory 170 (2017) 228–249, arXiv:2105.12156.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate, cycle, pairwise, repeat
from operator import floordiv, mul

from flint import arb, ctx, fmpz

_HEAD_CHUNK = 128
_TAIL_CHUNK = 48
_ZERO = fmpz(0)


def alternating_ball(forms: Sequence[int]) -> arb:
    """The integral from 0 to 1 of these forms, outermost first, to about the working precision.

    A form is 0 for ω₀ = dt/t, and y for ω(y) = y·dt/(1 − y·t).
    """
    if -1 not in forms and 2 * sum(forms) > len(forms):
        forms = [1 - form for form in reversed(forms)]  # The dual word has the same value, and fewer letters.
    ends = [(0, 1), *((place, form) for place, form in enumerate(forms, 1) if form)]
    letters = [(end - start, outer * own) for (start, outer), (end, own) in pairwise(ends)]
    bits = ctx.prec + 2 * (ctx.prec * len(forms)).bit_length()
    # N/M, for which the two parts together are about the quickest.
    ratio = (len(forms) / len(letters)) ** 0.6
    terms = math.ceil(bits / (math.log2(1 + ratio) + ratio * math.log2(1 + 1 / ratio))) + 8
    cut = 2 * math.ceil(ratio * terms / 2)
    heads, tails = _heads(letters, cut, bits), _tails(forms, cut, terms, bits)
    return sum(map(mul, tails, heads), arb(0))


def _heads(letters: Sequence[tuple[int, int]], cut: int, bits: int) -> list[arb]:
    """Z(cut; v) for each end v of the word, longest first. A letter is its weight and its base."""
    one, totals = fmpz(1) << bits, [_ZERO] * len(letters)
    for first in range(1, cut + 1, _HEAD_CHUNK):
        indices = range(first, min(first + _HEAD_CHUNK, cut + 1))
        divisors = {letter: _divisors(indices, *letter) for letter in set(letters)}
        sums = [one] * len(indices)
        for place in reversed(range(len(letters))):
            sums = list(accumulate(map(floordiv, sums, divisors[letters[place]]), initial=totals[place]))
            totals[place] = sums[-1]
    # Each term is off by at most one unit more than those of the next sum inside.
    return [*(_ball(total, len(letters) * cut, bits) for total in totals), arb(1)]


def _divisors(indices: range, weight: int, base: int) -> list[int] | list[fmpz]:
    """i^weight/base^i from an odd i on. FLINT is slow to take in an int that is longer than a word."""
    is_short = indices[-1] ** weight < 2**62
    powers = map(pow, indices if is_short else map(fmpz, indices), repeat(weight))
    return list(powers if base > 0 else map(mul, powers, cycle((-1, 1))))


def _tails(forms: Sequence[int], cut: int, terms: int, bits: int) -> list[arb]:
    """T(u) for each start u of the word, shortest first.

    In the chunk after m₀, a_m is held in units of C(cut + m₀, m₀)/2^bits, so the numbers grow ever shorter.
    """
    carries, totals = [_ZERO] * len(forms), [_ZERO] * len(forms)
    carries[0] = (fmpz(-1) << bits - 1) if forms[0] else fmpz(1) << bits  # From a₀ = 1 of the empty word.
    # Each form divides by m. ω(1) does nothing else, so it takes over the division of an ω₀ before it.
    powers = [1] * len(forms)
    for place, pair in enumerate(pairwise(forms)):
        if pair == (0, 1):
            powers[place : place + 2] = 0, 2
    for first in range(1, terms + 1, _TAIL_CHUNK):
        places = range(first, min(first + _TAIL_CHUNK, terms + 1))
        shares, whole = _shares(places, cut)
        values, squares = [_ZERO] * len(places), [m * m for m in places]
        for place, (form, power) in enumerate(zip(forms, powers, strict=True)):
            if form != 1:
                values = _over_pole(values, carries[place], form)
                carries[place] = values.pop() * shares[-1] // whole
            if power:
                values = list(map(floordiv, values, places if power == 1 else squares))
            if form:
                totals[place] += sum(map(mul, values, shares), _ZERO) // whole
    # Each form adds at most 4 units to the error of a_m. What is cut off is at most Σ_{m > terms} 1/C(cut + m, m).
    rest = (fmpz(terms + 1) << bits) // ((cut - 1) * fmpz.bin_uiui(cut + terms, terms))
    error = (4 * len(forms) + 1) * terms + rest + 1
    return [arb(1), *(_ball(total, error, bits) for total, form in zip(totals, forms, strict=True) if form)]


def _over_pole(values: list[fmpz], carry: fmpz, form: int) -> list[fmpz]:
    """The carry, and then the coefficients of a series in v = 1 − t over t for ω₀, or over −(1 + t) for ω(−1)."""
    if form == 0:
        return list(accumulate(values, initial=carry))
    return [carry, *[carry := (carry - value) >> 1 for value in values]]


def _shares(places: range, cut: int) -> tuple[list[fmpz], fmpz]:
    """C(cut + m₀, m₀)/C(cut + m, m) for each m after m₀, as numerators over one denominator."""
    share = whole = fmpz(cut + places[0]).rising(len(places))
    return [share := share * m // (cut + m) for m in places], whole


def _ball(units: fmpz, error: int | fmpz, bits: int) -> arb:
    return arb(units, error) * arb(2) ** -bits
