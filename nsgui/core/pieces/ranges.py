"""Summing one term over one index.

The term's inequalities bound the index from below and from above. The region is split by which bound is the tightest
on each side, and the range between those two is summed where it is not empty. A floor of the index in an inequality,
or in a summand that is no polynomial, splits the range into residue classes or blocks.

W. Pugh, "Counting solutions to Presburger formulas: how and why", PLDI '94 (1994) 121–134.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from nsgui.core.budget import spend
from nsgui.core.errors import DivergenceError, NestedSumError, PoleError
from nsgui.core.expression import tree as ex
from nsgui.core.pieces import antidifferences as anti
from nsgui.core.pieces.atoms import Exponential, Floor, Space, Staircase, Symbol, Value
from nsgui.core.pieces.classes import (
    by_blocks,
    by_classes,
    by_remainder,
    rate_of,
    reindexed,
    steps_in,
    unrounded,
)
from nsgui.core.pieces.forms import bound
from nsgui.core.pieces.inequalities import where
from nsgui.core.pieces.isolating import solved_for
from nsgui.core.pieces.proofs import exactly, has_value, is_whole_in, proves
from nsgui.core.pieces.regions import Form, Region, joined, pruned
from nsgui.core.pieces.rounding import ceiling, floor
from nsgui.core.pieces.terms import Term
from nsgui.core.pieces.values import NO_VALUE, applied, pending, put

MOST_WRITTEN_OUT = 64
_FEW_CLASSES = 6
_MOST_HANDED_CLASSES = 30


class Range(NamedTuple):
    """For the steps: within the region, the summand over low..high is the total. An end of None is infinite."""

    region: Region
    low: Value | None
    high: Value | None
    summand: Value
    total: Value
    antidifference: Value | None = None
    regrouped: ex.Expression | None = None
    """The same sum by blocks. The summand and the total then mean nothing."""


@dataclass
class Summation:
    """The work on one sum or product."""

    space: Space
    node: ex.Sum | ex.Product
    index: Symbol
    longest: int
    """Ranges of up to so many terms are written out."""
    read: Callable[[ex.Expression, Region], list[Term]]
    ranges: list[Range] = field(default_factory=list)
    has_classes: bool = False
    could_write_out: bool = False

    def terms(self, term: Term) -> Iterator[Term]:
        spend(100)
        space, index, (region, value) = self.space, self.index, term
        if not value and isinstance(self.node, ex.Sum):
            return
        plain = [form for form in region if form.moving(index) == [index]]
        base = tuple(form for form in region if not form.moving(index))
        others = [form for form in region if form not in plain and form not in base]
        is_finite = len({form.slope(index) > 0 for form in plain}) == 2
        for form in others:
            if not all(anti.is_periodic(atom, index) for atom in form.moving(index)):
                parts = self._straightened(term, form)
            elif parts := by_remainder(
                space, term, form, index, is_finite and self._may_subtract(base, value)
            ):
                self.has_classes = True
            if parts is not None:
                yield from self._all(parts)
                return
        if len(plain) > 2:
            plain = [form for form in pruned((*base, *plain), plain) if form in plain]
        for lower_part, low in self._tightest(base, plain, 1):
            for part, high in self._tightest(lower_part, plain, -1):
                for inner, first, last in self._spans(part, low, high, value):
                    if others or isinstance(value, NestedSumError):
                        yield from self._divided(inner, first, last, Term(tuple(others), value))
                    else:
                        yield from self._over(inner, first, last, value)

    def _may_subtract(self, region: Region, value: Value | NestedSumError) -> bool:
        """Whether terms that a condition keeps out may be counted and taken off again. They must have a value."""
        return isinstance(self.node, ex.Sum) and isinstance(value, Value) and self._is_harmless(region, value)

    def _all(self, terms: Iterable[Term]) -> Iterator[Term]:
        return (found for term in terms for found in self.terms(term))

    def _straightened(self, term: Term, form: Form) -> list[Term] | None:
        """The term, with this inequality solved for the index."""
        rest, value = tuple(own for own in term.region if own != form), form.value(self.space)
        parts: list[Region] | None = where(self.space, rest, value)
        if any(form.slopes == own.slopes for part in parts or () for own in part):
            parts = solved_for(self.space, rest, value, self.index)
        return None if parts is None else [Term(part, term.value) for part in parts]

    def _tightest(
        self, region: Region, forms: list[Form], side: int
    ) -> Iterator[tuple[Region, Value | None]]:
        """Each bound on this side, not yet rounded, with the part of the region in which it is the tightest."""
        space, index = self.space, self.index
        ends = [index.value - x.value(space) / x.slope(index) for x in forms if x.slope(index) * side > 0]
        for end in list(ends):
            if any(other is not end and proves(space, region, (other - end) * side) for other in ends):
                ends = [other for other in ends if other is not end]
        if not ends:
            yield region, None
        for place, end in enumerate(ends):
            parts = [region]
            for other_place, other in enumerate(ends):
                gap, strict = (end - other) * side, other_place < place
                parts = [x for part in parts for x in where(space, part, gap, strict=strict)]
            yield from ((part, end) for part in parts)

    def _spans(
        self, region: Region, low: Value | None, high: Value | None, value: Value | NestedSumError
    ) -> list[tuple[Region, Value | None, Value | None]]:
        """The rounded ends, where the range is not empty, or is at worst one short and harmless."""
        space = self.space
        first = low if low is None or is_whole_in(space, region, low) else ceiling(space, low)
        last = high if high is None or is_whole_in(space, region, high) else floor(space, high)
        if low is None or high is None or first is None or last is None:
            return [(region, first, last)]
        if isinstance(value, NestedSumError) or not self._is_harmless(region, value):
            parts = where(space, region, last - first)
        elif proves(space, region, last - first + 1):
            parts = [region] * (not proves(space, region, first - last - 1))
        else:
            parts = where(space, region, high - low)
        return [(part, first, last) for part in parts]

    def _is_harmless(self, region: Region, value: Value) -> bool:
        """Whether the formula for its sum has a value in the region even where there is nothing to sum."""
        space, index = self.space, self.index
        for atom in space.within(value):
            is_moving = index in atom.symbols
            if isinstance(atom, Staircase) if is_moving else not has_value(space, region, atom):
                return False
        for factor, _ in value.denominator.factor()[1] if not value.denominator.is_one() else ():
            part = space(factor)
            is_whole = all(x.is_whole or isinstance(x, Exponential) for x in space.atoms_of(part))
            is_fixed = is_whole and not space.moving(part, index)
            if is_fixed and not any(proves(space, region, part * side, strict=True) for side in (1, -1)):
                return False
        return True

    def _over(self, region: Region, low: Value | None, high: Value | None, value: Value) -> Iterator[Term]:
        space, index = self.space, self.index
        if low is not None and high is not None:
            if (found := self._closed(region, low, high, value)) is not None:
                self.ranges.append(found)
                yield Term(region, found.total)
                return
            if proves(space, region, low + self.longest - 1 - high):
                yield from self._written_out(region, low, high, value)
                return
            self.could_write_out |= proves(space, region, low + MOST_WRITTEN_OUT - 1 - high)
        is_infinite = low is None or high is None
        if steps_in(space, Term((), value), index):
            yield from self._divided(region, low, high, Term((), value))
        elif is_infinite and self._grows(value):
            text = f"{ex.describe(self.node)} diverges: its terms do not tend to 0."
            yield Term(region, DivergenceError(text, self.node.span))
        else:
            yield self._left_over(region, low, high, value)

    def _left_over(self, region: Region, low: Value | None, high: Value | None, value: Value) -> Term:
        """As a pending sum, with any factor before it that a finite one can spare."""
        space, fixed = self.space, self.space.one
        if low is not None and high is not None and isinstance(self.node, ex.Sum):
            fixed = self._fixed_factor(value)
            high = unrounded(space, region, value / fixed, self.index, high)
        total = fixed * pending(space, type(self.node), value / fixed, self.index, low, high)
        self.ranges.append(Range(region, low, high, value, total))
        return Term(region, total)

    def _divided(self, region: Region, low: Value | None, high: Value | None, term: Term) -> Iterator[Term]:
        """For a term with floors or staircases of the index. Its region has only the inequalities that hold them."""
        space, index, value = self.space, self.index, term.value
        if not term.region and isinstance(value, NestedSumError):
            yield Term(region, value)
            return
        steps, is_infinite = steps_in(space, term, index), low is None or high is None
        modulus = anti.period(space, [x for x in steps if isinstance(x, Floor)], index)
        is_curved = any(isinstance(x, Staircase) for x in steps)
        ends = [bound(space, index, side, end) for side, end in ((1, low), (-1, high)) if end is not None]
        whole = Term(joined(region, *ends, *term.region), value)
        rate = (
            rate_of(space, steps[0], index)
            if len(steps) == 1 and (is_curved or modulus > _FEW_CLASSES)
            else None
        )
        if rate is not None and rate < 0:
            yield from self._all(reindexed(space, whole, index, -index.value))
            return
        if (
            rate is not None
            and low is not None
            and self._may_group(region, steps[0], value, low, is_infinite)
        ):
            with suppress(anti.NoAntidifference):
                tree = by_blocks(space, term, index, steps[0], low, high)
                for part in [region] if high is None else where(space, region, high - low):
                    self.ranges.append(Range(part, low, high, space.zero, space.zero, regrouped=tree))
                    yield from self.read(tree, part)
                return
        is_plain = not isinstance(value, Value) or all(
            anti.is_elementary(x, index) for x in space.moving(value, index)
        )
        if is_curved or not 1 < modulus <= (anti.MOST_CLASSES if is_plain else _MOST_HANDED_CLASSES):
            if term.region or not isinstance(value, Value):
                raise ex.not_mine(self.node, "has a condition that cannot be solved for its index")
            yield self._left_over(region, low, high, value)
            return
        self.has_classes = True
        yield from self._all(by_classes(space, whole, index, modulus))

    def _may_group(
        self,
        region: Region,
        stairs: Floor | Staircase,
        value: Value | NestedSumError,
        low: Value,
        is_infinite: bool,
    ) -> bool:
        """A series converges with its blocks if the far terms of each block point one way."""
        if not isinstance(value, Value) or isinstance(self.node, ex.Product):
            return False
        if isinstance(stairs, Staircase) and not self._is_natural(region, stairs, low):
            return False
        level = put(self.space, value, {stairs: self.space.symbol("_level", is_whole=True).value})
        return not is_infinite or all(
            atom is self.index
            or (isinstance(atom, Exponential) and atom.base > 0 and atom.exponent is self.index)
            for atom in self.space.atoms_of(level / self._fixed_factor(level))
        )

    def _grows(self, value: Value) -> bool:
        """Whether it is a polynomial in the index, perhaps with alternating signs, that is not 0 at any values."""
        space = self.space
        signs = [x for x in space.moving(value, self.index) if x is not self.index]
        if not value.denominator.is_one() or not all(
            isinstance(x, Exponential) and x.base < 0 for x in signs
        ):
            return False
        groups = space.collected(value.numerator, [self.index, *signs])
        is_plain = len(signs) < 2 and all(powers.get(x, 0) < 2 for powers, _ in groups for x in signs)
        return isinstance(self.node, ex.Sum) and is_plain and any(x.rational for _, x in groups)

    def _fixed_factor(self, value: Value) -> Value:
        """The factors that do not depend on the index."""
        top, bottom = (self._free_part(self.space(x)) for x in (value.numerator, value.denominator))
        return top / bottom

    def _free_part(self, polynomial: Value) -> Value:
        groups = self.space.collected(polynomial.numerator, self.space.moving(polynomial, self.index))
        common = groups[0][1].numerator
        for _, coefficient in groups:
            common = common.gcd(coefficient.numerator)
        return self.space(common)

    def _closed(self, region: Region, low: Value, high: Value, value: Value) -> Range | None:
        space, index = self.space, self.index
        if isinstance(self.node, ex.Product):
            if space.moving(value, index):
                return None
            power = applied(space, ex.Power(self.node, self.node), [value, high - low + 1])
            return Range(region, low, high, value, power)
        if not space.moving(value, index):
            return Range(region, low, high, value, value * (high - low + 1))
        stairs = [x for x in space.within(value) if isinstance(x, Staircase) and index in x.symbols]
        if low == high or not all(self._is_natural(region, x, low) for x in stairs):
            return None
        with suppress(anti.NoAntidifference):
            rule = anti.antidifference(space, value, index)
            is_partial = any(x.shape != "quotient" for x in stairs)
            before = (
                put(space, rule - value, {index: low}) if is_partial else put(space, rule, {index: low - 1})
            )
            total = exactly(space, region, put(space, rule, {index: high}) - before)
            return Range(region, low, high, value, total, rule)
        return None

    def _is_natural(self, region: Region, stairs: Staircase, low: Value) -> bool:
        least = put(self.space, stairs.argument, {self.index: low})
        return stairs.shape != "log" or proves(self.space, region, least - 1)

    def _written_out(self, region: Region, low: Value, high: Value, value: Value) -> Iterator[Term]:
        for place in range(self.longest):
            for part in where(self.space, region, high - low - place):
                try:
                    total = put(self.space, value, {self.index: low + place})
                except NO_VALUE:
                    yield Term(
                        part, PoleError(f"{ex.describe(self.node)} has a term with no value.", self.node.span)
                    )
                else:
                    self.ranges.append(Range(part, low + place, low + place, value, total))
                    yield Term(part, total)
