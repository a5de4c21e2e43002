"""Reading a tree as terms, with each sum in it done as far as it can be, from the inside out."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from nsgui.core.budget import TooManySteps, paced
from nsgui.core.errors import PoleError
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import number, substituted
from nsgui.core.expression.infinity import INFINITY, direction, one_sided
from nsgui.core.expression.linear_forms import linear_form
from nsgui.core.expression.rewriting import MAX_NESTING
from nsgui.core.pieces.antidifferences import period
from nsgui.core.pieces.atoms import Floor, Pending, Space, Symbol, Value
from nsgui.core.pieces.classes import steps_in, tends_to_zero
from nsgui.core.pieces.forms import bound
from nsgui.core.pieces.inequalities import where
from nsgui.core.pieces.proofs import is_whole_in, proves
from nsgui.core.pieces.ranges import Range, Summation
from nsgui.core.pieces.reading import Reader, no_value
from nsgui.core.pieces.regions import Region, is_empty, joined
from nsgui.core.pieces.rounding import is_integral
from nsgui.core.pieces.terms import Term, gathered, overlaid
from nsgui.core.pieces.values import end_trees
from nsgui.core.pieces.writing import plain

_LONGEST_PERIOD = 30


class Summed(NamedTuple):
    """For the steps: within the region, the sum is the total of those ranges whose own regions apply."""

    node: ex.Sum | ex.Product
    symbol: Symbol
    region: Region
    ranges: list[Range]
    terms: list[Term]
    has_classes: bool


class Splitter(Reader):
    _no_case = PoleError

    def __init__(self, space: Space, signed: bool, names: Sequence[str], longest: int) -> None:
        """Ranges of up to ``longest`` terms are written out."""
        super().__init__(space)
        self._signed, self._names, self._longest = signed, names, longest
        self.settle: Callable[[Term], list[Term]] | None = None
        """Has the pending sums of a term done, if they are to be done before the sum around them."""
        self.log: list[Summed] = []
        self.is_rearranged = False
        """Whether a series was split into residue classes, which may diverge though it converges."""
        self.could_write_out = False

    def _zeros(self, value: Value) -> list[Value]:
        factors = (
            [factor for factor, count in value.factors()[1] if count > 0] if value.rational is None else []
        )
        return [x for x in factors if is_integral(self.space, x) and x.numerator.total_degree() == 1]

    def _iterated(self, node: ex.Sum | ex.Product, region: Region) -> list[Term]:
        if direction(node.lower) > 0 or direction(node.upper) < 0:
            if isinstance(node, ex.Product):
                raise ex.not_mine(node, "runs backwards from infinity")
            return self.terms(one_sided(node, self._signed), region)
        if len(self._indices) > MAX_NESTING:
            raise ex.not_mine(node, "is nested too deeply")
        if node.index in (*self._names, *self._indices):
            fresh = self.space.fresh().tree
            node = replace(node, body=substituted(node.body, {node.index: fresh}), index=fresh.name)
        ends = [end for end in (node.lower, node.upper) if not direction(end)]
        self.has_pieces |= any(linear_form(end) is None for end in ends)
        terms = self._each(ends, region, partial(self._between, node))
        return gathered(terms)

    def _between(self, node: ex.Sum | ex.Product, region: Region, *ends: Value) -> list[Term]:
        space = self.space
        if not all(is_whole_in(space, region, end) for end in ends):
            raise ex.not_mine(node, "has a bound that need not be a whole number")
        low, high = None if direction(node.lower) else ends[0], None if direction(node.upper) else ends[-1]
        if low is None or high is None or proves(space, region, high - low + 1):
            return self._summed(node, region, low, high)
        self.has_pieces = True
        if not self._signed:
            return self._summed(node, region, low, high)
        terms = [
            x for part in where(space, region, high - low + 1) for x in self._summed(node, part, low, high)
        ]
        for part in where(space, region, low - high - 2):
            for term in self._summed(node, part, high + 1, low - 1):
                is_pole = isinstance(node, ex.Product) and not term.value
                inverse = operator.neg if isinstance(node, ex.Sum) else lambda x: x**-1
                terms.append(Term(term.region, no_value(node)) if is_pole else term.mapped(inverse))
        return terms

    def _summed(
        self, node: ex.Sum | ex.Product, region: Region, low: Value | None, high: Value | None
    ) -> list[Term]:
        space = self.space
        index = space.symbol(node.index, is_whole=True)
        ends = [bound(space, index, side, end) for side, end in ((1, low), (-1, high)) if end is not None]
        inner, work = joined(region, *ends), Summation(space, node, index, self._longest, self.terms)
        self._indices.append(node.index)
        try:
            is_plain = isinstance(node, ex.Sum) and len(ends) == 2
            body = [] if is_empty(inner) else (self.terms if is_plain else self.cells)(node.body, inner)
        finally:
            self._indices.pop()
        body = [term for term in body if term.value or isinstance(node, ex.Product)]
        if (
            not is_plain
            and isinstance(node, ex.Sum)
            and (tree := self._in_periods(node, region, body, low, high))
        ):
            work.ranges.append(Range(region, low, high, space.zero, space.zero, regrouped=tree))
            found = self.terms(tree, region)
        else:
            cases = partial(TooManySteps, f"Summing each of {len(body):,} cases")
            found = [term for part in paced(body, cases) for term in work.terms(part)]
        terms = (
            gathered(found)
            if isinstance(node, ex.Sum)
            else overlaid(found, Term(region, space.one), operator.mul)
        )
        self.is_rearranged |= work.has_classes and len(ends) < 2
        self.could_write_out |= work.could_write_out
        self.has_pieces |= any(not _is_pending(space, own.total) for own in work.ranges) or not body
        lower, upper = end_trees(space, low, high)
        self.log.append(
            Summed(
                replace(node, lower=lower, upper=upper), index, region, work.ranges, terms, work.has_classes
            )
        )
        if self.settle and self._indices:
            terms = gathered(settled for term in terms for settled in self.settle(term))
        return terms

    def _in_periods(
        self, node: ex.Sum, region: Region, body: list[Term], low: Value | None, high: Value | None
    ) -> ex.Expression | None:
        """A series with periodic terms that tend to 0, one period to a term. Its classes alone might diverge."""
        space, index = self.space, self.space.symbol(node.index)
        steps = [atom for term in body for atom in steps_in(space, term, index)]
        modulus = period(space, [atom for atom in steps if isinstance(atom, Floor)], index)
        if not 1 < modulus <= _LONGEST_PERIOD:
            return None
        if (end := high if low is None else low) is None:
            return one_sided(node, self._signed)
        places = (end + (index.value * modulus + r) * (-1 if low is None else 1) for r in range(modulus))
        parts = [substituted(node.body, {node.index: plain(space, place)}) for place in places]
        far, logged = joined(region, bound(space, index, 1, space.zero)), len(self.log)
        self._indices.append(node.index)
        try:
            terms = [term for part in parts for term in self.terms(part, far)]
        finally:
            self._indices.pop()
            del self.log[logged:]
        is_fit = all(tends_to_zero(space, term, index) for term in terms)
        return replace(node, body=ex.Add(tuple(parts)), lower=number(0), upper=INFINITY) if is_fit else None


def _is_pending(space: Space, value: Value) -> bool:
    return any(isinstance(atom, Pending) for atom in space.within(value))
