"""Polynomials in sequences whose shifts are known, and the recurrences that they obey.

A *generator* g is a sequence with g(n + 1) equal to a polynomial in the generators, over the rational functions: a
hypergeometric term, an indefinite sum, or one of the terms y(n), …, y(n + r − 1) of a recurrence. The shifts of such
a polynomial span a space of finite dimension, and the first linear relation among them is a recurrence. For a sum it
is the least common left multiple of the parts' recurrences, and for a product their symmetric product.

Reference: M. Kauers, "D-Finite Functions" (Springer, 2023).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from math import prod
from typing import TypeAlias

from flint import fmpq_mpoly

from nsgui.core.algebra.fractions import RationalFunction
from nsgui.core.budget import paced, spend
from nsgui.core.expression import tree as ex
from nsgui.core.recurrences.linear import Relations
from nsgui.core.recurrences.polynomials import cleared, factors, lifted, moved, past_roots, shifted
from nsgui.core.recurrences.symbols import Symbols

MAX_ORDER = 100

Monomial: TypeAlias = tuple[tuple[int, int], ...]
"""Generators by their numbers, with exponents."""
Element: TypeAlias = dict[Monomial, RationalFunction]


def total(elements: Iterable[Element]) -> Element:
    result: Element = {}
    for element in elements:
        for monomial, value in element.items():
            if entry := value + result.pop(monomial, 0):
                result[monomial] = entry
    return result


def scaled(element: Element, factor: RationalFunction | fmpq_mpoly | int) -> Element:
    return {monomial: entry for monomial, value in element.items() if (entry := value * factor)}


def product(first: Element, second: Element) -> Element:
    spend(10 * len(first) * len(second))
    return total({_merged(a, b): x * y} for a, x in first.items() for b, y in second.items())


def _merged(first: Monomial, second: Monomial) -> Monomial:
    powers = Counter(dict(first))
    powers.update(dict(second))
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


class Shifts:
    """The generators, with the places where the rules for their shifts hold."""

    def __init__(self, symbols: Symbols, start: int) -> None:
        self.symbols, self.start = symbols, start
        self.one: Element = {(): symbols.one}
        self.images: list[Element] = []
        self.zeros: dict[int, list[fmpq_mpoly]] = {}
        """For each hypergeometric generator, the polynomials that its reciprocal's shift divides by."""
        self._divisors: list[fmpq_mpoly] = []
        self._pending: dict[int, Callable[[], Element]] = {}

    def generator(self) -> tuple[int, Element]:
        """A new one, whose image is yet to be set."""
        self.images.append({})
        return len(self.images) - 1, {((len(self.images) - 1, 1),): self.symbols.one}

    def deferred(self, image: Callable[[Element], Element]) -> Element:
        """A generator whose image is made from it when first needed, so that the two may refer to each other."""
        place, element = self.generator()
        self._pending[place] = partial(image, element)
        return element

    def dividing_by(self, polynomial: fmpq_mpoly) -> None:
        """Note that a rule fails where the polynomial is 0."""
        if not polynomial.is_constant():
            self.start = past_roots(self.start, [polynomial])
            self._divisors += [factor for factor, _ in factors(polynomial) if factor not in self._divisors]

    def term(self, above: fmpq_mpoly, below: fmpq_mpoly) -> Element:
        """A sequence with below·g(n + 1) = above·g(n)."""
        place, element = self.generator()
        self.dividing_by(below)
        self.images[place], self.zeros[place] = scaled(element, lifted(above) / below), [above]
        return element

    def sequence(self, coefficients: Sequence[fmpq_mpoly], right: Element, start: int) -> Element:
        """A sequence with Σ coefficients[i]·y(n + i) = right, for n ≥ ``start``."""
        self.start = max(self.start, start)
        self.dividing_by(coefficients[-1])
        terms = [self.generator() for _ in coefficients[1:]]
        earlier = (scaled(term, -p) for (_, term), p in zip(terms, coefficients, strict=False))
        chain = [*(term for _, term in terms), scaled(total([right, *earlier]), 1 / lifted(coefficients[-1]))]
        for (place, _), image in zip(terms, chain[1:], strict=True):
            self.images[place] = image
        return chain[0]

    def power(self, element: Element, count: int) -> Element | None:
        """None for the reciprocal of anything but a hypergeometric term."""
        if len(element) == 1 and count:
            ((monomial, value),) = element.items()
            if count < 0:
                if any(place not in self.zeros for place, _ in monomial):
                    return None
                for polynomial in (value.numerator, *(p for place, _ in monomial for p in self.zeros[place])):
                    self.dividing_by(polynomial)
            return {tuple((place, power * count) for place, power in monomial): value**count}
        result = self.one
        for _ in range(count):
            result = product(result, element)
        return result if count >= 0 else None

    def next(self, element: Element) -> Element:
        """The element at n + 1."""
        terms = []
        for monomial, value in paced(list(element.items())):
            term: Element = {(): shifted(value, 1)}
            for place, power in monomial:
                if place in self._pending:
                    self.images[place] = self._pending.pop(place)()
                image = self.images[place]
                if power < 0:
                    image = {((place, -1),): 1 / image[((place, 1),)]}
                term = product(term, self.power(image, abs(power)) or {})
            terms.append(term)
        return total(terms)

    def applied(self, coefficients: Sequence[fmpq_mpoly], element: Element) -> Element:
        """Σ coefficients[i]·element(n + i)."""
        terms = [scaled(element, coefficients[0])]
        for coefficient in coefficients[1:]:
            terms.append(scaled(element := self.next(element), coefficient))
        return total(terms)

    def annihilator(self, element: Element, stride: int = 1, reach: int = 0) -> list[fmpq_mpoly]:
        """The p_i of Σ p_i(n)·element(n + stride·i) = 0, for n ≥ `start`.

        Where a rule may fail for special values of the other integer names, the recurrence is made to say nothing.
        ``reach`` is the number of shifts that went into the element.
        """
        relations, order = Relations(self.symbols.one), 0
        while (relation := relations.add(element)) is None:
            if (order := order + 1) > MAX_ORDER:
                raise ex.not_mine(
                    self.symbols.problem.tree, f"has no recurrence of order {MAX_ORDER} or less"
                )
            for _ in range(stride):
                element = self.next(element)
        doubtful = [factor for factor in self._divisors if self.symbols.may_vanish(factor, self.start)]
        steps = range((len(relation) - 1) * stride + reach + 1)
        guard = prod((moved(f, i) for f in doubtful for i in steps), start=self.symbols.one.numerator)
        return [guard * p for p in cleared(relation)]
