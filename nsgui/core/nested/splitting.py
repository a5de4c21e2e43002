"""Exact values of a normal form (a polynomial in nested sums) at a large n, by binary splitting.

Cut the range of the indices into an upper and a lower block. The outer indices of a word w of summands then lie in
the first, and the inner ones in the second:

    S(w; both) = Σ_{w = uv} S(u; upper)·S(v; lower).

Joining blocks in a balanced tree multiplies numbers of like length, so the time is nearly linear in the length of
the value, where adding term by term is quadratic. S(3; 2, 1) = 1 + (3/2)/4 + (11/6)/9:

>>> levels = tuple(Level(ONE, weight, 1, ((ONE, 0),)) for weight in (2, 1))
>>> _Running(levels).up_to(3)
341/216

Reference: B. Haible and T. Papanikolaou, "Fast multiprecision evaluation of series of rational numbers", ANTS-III,
LNCS 1423 (1998) 338–350.
"""

from collections.abc import Sequence
from itertools import accumulate, chain, repeat
from math import lcm, prod
from operator import mul
from typing import NamedTuple, TypeAlias

from flint import fmpq

from nsgui.core.algebra.balanced import reduce_balanced
from nsgui.core.algebra.cyclotomic import Scalar, root_order
from nsgui.core.algebra.scalars import ONE, ZERO, bits
from nsgui.core.errors import TooLongExactly
from nsgui.core.nested.normal import Coefficient, Normal
from nsgui.core.nested.sums import Level, NestedSum
from nsgui.core.size_limits import MAX_BITS, too_many_digits

MAX_TERMS = 20_000_000

_Whole: TypeAlias = int | Scalar

_LEAF_TERMS = 48
_HARMONIC = (Level(ONE, 1, 1, ((ONE, 0),)),)


class Evaluator:
    """The values of a normal form at n ≥ its start, for n that never decrease."""

    def __init__(self, normal: Normal) -> None:
        self._terms = normal.terms
        self._sums = {nested: _Running(nested.levels) for nested in normal.sums}
        firsts: dict[tuple[Level, ...], NestedSum] = {}
        self._first_alike = {nested: firsts.setdefault(nested.levels, nested) for nested in self._sums}

    def at(self, n: int) -> Scalar:
        coefficients = {monomial: _coefficient_at(c, n) for monomial, c in self._terms.items()}
        needed = {nested: None for monomial, value in coefficients.items() if value for nested in monomial}
        _check_size(list(needed), n)
        sums: dict[NestedSum, Scalar] = {}
        shorter: dict[NestedSum, _Running] = {}
        for nested in sorted(needed, key=lambda nested: nested.upper(n)):
            running, alike = self._sums[nested], self._first_alike[nested]
            running.catch_up(shorter.get(alike, running))  # H(2n; 2) goes on from H(n; 2).
            shorter[alike] = running
            sums[nested] = running.up_to(nested.upper(n))
        products = (prod(map(sums.__getitem__, m), start=value) for m, value in coefficients.items() if value)
        return sum(products, ZERO)


def _coefficient_at(coefficient: Coefficient, n: int) -> Scalar:
    length = n.bit_length() * max(abs(factor.exponent) for _, factor in coefficient)
    if length > MAX_BITS:
        raise TooLongExactly(too_many_digits("This value", length, "").message.strip())
    waves = {wave: wave.at(n) for wave in {wave for wave, _ in coefficient}}
    return sum(
        (value * f.at(n) * waves[wave] for (wave, f), value in coefficient.items() if waves[wave]), ZERO
    )


def _check_size(sums: Sequence[NestedSum], n: int) -> None:
    levels = [(level, max(0, nested.upper(n))) for nested in sums for level in nested.levels]
    terms = sum(len(level.parts) * upper for level, upper in levels)
    if terms > MAX_TERMS:
        raise TooLongExactly(
            f"The exact value needs more than {MAX_TERMS:,} terms of nested sums, which is the limit."
        )
    # The common denominator of the first N terms of Σ 1/i^m has about 1.5·m·N bits.
    length = sum(
        upper * (1.5 * level.weight * len(level.parts) + (0 if root_order(level.base) else bits(level.base)))
        for level, upper in (levels if terms > 1000 else ())
    )
    if length > MAX_BITS:
        raise TooLongExactly(too_many_digits("The nested sums in this value", length, "").message.strip())


class _Block(NamedTuple):
    """sums[i][j] is the nested sum of levels i..j over a run of indices, with its powers counted from there."""

    length: int
    sums: list[list[Scalar]]


class _Reached(NamedTuple):
    """sums[i] is the nested sum of the levels from i on, over the indices from 1 to ``length``."""

    length: int
    sums: list[Scalar]


class _Running:
    """A nested sum whose upper bound grows.

    Two adjacent blocks join by Chen's identity, S(w) = Σ_{w = uv} S(u; upper block)·S(v; lower block).
    """

    def __init__(self, levels: Sequence[Level]) -> None:
        self._levels = levels
        self._reached = _Reached(0, [ZERO] * len(levels))

    def catch_up(self, other: "_Running") -> None:
        """Take over the work of a sum with the same levels, if that has come further."""
        if other._reached.length > self._reached.length:
            self._reached = other._reached

    def up_to(self, upper: int) -> Scalar:
        done = self._reached.length
        if upper > done + _LEAF_TERMS and self._levels == _HARMONIC:
            self._reached = _Reached(upper, [fmpq.harmonic(upper)])
        elif upper > done:
            leaves = (
                self._leaf(low, min(low + _LEAF_TERMS, upper)) for low in range(done, upper, _LEAF_TERMS)
            )
            self._reached = self._extended(reduce_balanced(self._join, leaves))
        return self._reached.sums[0]

    def _extended(self, block: _Block) -> _Reached:
        """`_join` for the sums that end with the innermost level, which are all that a lowest block needs."""
        done, lower = self._reached
        if not done:
            return _Reached(block.length, [row[-1] for row in block.sums])
        rows = enumerate(self._counted_from(done, block))
        sums = [sum(map(mul, row[first:], lower[first + 1 :]), row[-1] + lower[first]) for first, row in rows]
        return _Reached(done + block.length, sums)

    def _counted_from(self, before: int, block: _Block) -> list[list[Scalar]]:
        """The block's sums, with their powers counted from this many indices before it."""
        if all(level.base == 1 for level in self._levels):
            return block.sums
        growths = [level.base**before for level in self._levels]
        return [
            [*row[:first], *map(mul, row[first:], accumulate(growths[first:], mul))]
            for first, row in enumerate(block.sums)
        ]

    def _leaf(self, low: int, high: int) -> _Block:
        """The block of the indices low < i ≤ high. Its sums are added up over one denominator, without a gcd."""
        rows, scales = zip(*(_terms(level, low, high) for level in self._levels), strict=True)
        sums: list[list[Scalar]] = [[ZERO] * len(rows) for _ in rows]
        for last, row in enumerate(rows):
            partial, denominator = list(accumulate(row)), scales[last]
            sums[last][last] = _quotient(partial[-1], denominator)
            for first in range(last - 1, -1, -1):
                partial, denominator = (
                    list(accumulate(map(mul, rows[first], partial))),
                    denominator * scales[first],
                )
                sums[first][last] = _quotient(partial[-1], denominator)
        return _Block(high - low, sums)

    def _join(self, lower: _Block, upper: _Block) -> _Block:
        count = len(self._levels)
        sums: list[list[Scalar]] = [[ZERO] * count for _ in range(count)]
        for first, row in enumerate(self._counted_from(lower.length, upper)):
            for last in range(first, count):
                across = [row[cut] * lower.sums[cut + 1][last] for cut in range(first, last)]
                sums[first][last] = sum(across, row[last] + lower.sums[first][last])
        return _Block(lower.length + upper.length, sums)


def _terms(level: Level, low: int, high: int) -> tuple[list[_Whole], int]:
    """The level at low < i ≤ high, with base^(i − low) for its power, as numerators over one denominator."""
    base, weight, slope, parts = level
    lines = [range(slope * (low + 1) - lag, slope * high - lag + 1, slope) for _, lag in parts]
    common = lcm(*chain.from_iterable(lines))
    rows: list[list[_Whole]] = [[(common // value) ** weight for value in line] for line in lines]
    terms, denominator = rows[0], common**weight
    if len(parts) > 1:
        scale = lcm(*(_fraction(share)[1] for share, _ in parts))
        shares = [_fraction(share * scale)[0] for share, _ in parts]
        terms, denominator = (
            [sum(map(mul, shares, column)) for column in zip(*rows, strict=True)],
            denominator * scale,
        )
    above, below = _fraction(base)
    if above != 1:
        terms = list(map(mul, terms, accumulate(repeat(above), mul)))
    if below != 1:
        terms = [term * below**left for term, left in zip(terms, reversed(range(high - low)), strict=True)]
    return terms, denominator * below ** (high - low)


def _fraction(value: Scalar) -> tuple[_Whole, int]:
    return (int(value.p), int(value.q)) if isinstance(value, fmpq) else (value, 1)


def _quotient(numerator: _Whole, denominator: int) -> Scalar:
    return fmpq(numerator, denominator) if isinstance(numerator, int) else numerator / denominator
