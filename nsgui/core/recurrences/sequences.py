"""A sequence that is known by a recurrence and its values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, reduce

from flint import fmpq, fmpq_mpoly

from nsgui.core.algebra.fractions import RationalFunction
from nsgui.core.answer import Recurrence
from nsgui.core.budget import BITS_PER_STEP, spend
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import number
from nsgui.core.recurrences.polynomials import at, lifted, past_roots
from nsgui.core.recurrences.symbols import Symbols

ZERO = number(0)

Values = Callable[[int], RationalFunction]


class Recurrent:
    """y with Σ coefficients[i]·y(n + i) = right, for every n ≥ ``start``.

    ``first`` gives the values that the recurrence does not. The first and the last coefficient are not 0.
    """

    def __init__(
        self,
        symbols: Symbols,
        coefficients: Sequence[fmpq_mpoly],
        right: ex.Expression,
        start: int,
        first: Values,
    ) -> None:
        self.symbols, self.coefficients, self.right, self.start = symbols, tuple(coefficients), right, start
        self.order = len(coefficients) - 1
        self._first, self._right = first, symbols.function_of(right)
        self._known: dict[int, RationalFunction] = {}
        self._reached = start + self.order

    @cached_property
    def settled(self) -> int:
        """From here on, any ``order`` values in a row determine all the later ones."""
        return past_roots(self.start, [self.coefficients[-1]])

    def value(self, n: int) -> RationalFunction:
        if n >= self._reached:
            spend((n - self._reached) * 10)
        while self._reached <= n:
            self._known[self._reached] = self._next(self._reached - self.order)
            self._reached += 1
        if n not in self._known:
            self._known[n] = self._first(n)
        return self._known[n]

    def _next(self, n: int) -> RationalFunction:
        if not (lead := self.symbols.tidy(lifted(at(self.coefficients[-1], n)))):
            return self._first(n + self.order)
        self.symbols.check_divisor(lead)
        value = self.symbols.tidy(self.excess(n, self.order) / -lead)
        if value:
            spend(
                len(value.numerator)
                * (5 + value.numerator.leading_coefficient().height_bits() // BITS_PER_STEP)
            )
        return value

    def excess(self, n: int, terms: int | None = None) -> RationalFunction:
        """The left side, or its first so many terms, less the right side."""
        parts = (
            self.value(n + i) * at(p, n) for i, p in enumerate(self.coefficients[:terms]) if not p.is_zero()
        )
        return self.symbols.tidy(sum(parts, -self._right(n)))

    @cached_property
    def written(self) -> Recurrence:
        """With all the values that it needs, also those past a zero of its leading coefficient."""
        symbols = self.symbols
        size = (
            reduce(fmpq.gcd, (c for p in self.coefficients for c in p.coeffs())) if self.right == ZERO else 1
        )
        start, later = self.start, range(self.start, self.settled)
        needed = [
            *range(start, start + self.order),
            *(n + self.order for n in later if not at(self.coefficients[-1], n)),
        ]
        return Recurrence(
            symbols.variable,
            tuple(symbols.tree(lifted(p / size)) for p in self.coefficients),
            self.right,
            start,
            {n: symbols.tree(self.value(n)) for n in needed},
        )
