"""Rational functions of several letters over Q, in lowest terms.

FLINT has no such field, so this is a pair of polynomials. Sums and products take their greatest common divisors
among the operands, where they are small (Henrici's method).

>>> k, x = Field(("k", "x")).letters
>>> (1 / (k + x) - 1 / (k + x + 1)).shifted("k", -1) == 1 / ((k + x - 1) * (k + x))
True
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from functools import reduce
from math import comb, prod
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from nsgui.core.budget import spend

Operand: TypeAlias = "RationalFunction | fmpq_mpoly | fmpq | fmpz | int"

_LONG = 30


class Field:
    """The rational functions in these names."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = tuple(names)
        self.ring = fmpq_mpoly_ctx.get(self.names)
        self.letters = tuple(map(self, self.ring.gens()))

    def __call__(self, value: Operand) -> RationalFunction:
        return _lifted(value, self.ring)

    def letter(self, name: str) -> RationalFunction:
        return self.letters[self.names.index(name)]


class RationalFunction:
    """The constructor trusts that the two are coprime, and that the denominator's leading coefficient is 1."""

    __slots__ = ("_hash", "_places", "denominator", "numerator")

    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> None:
        self.numerator, self.denominator, self._hash = numerator, denominator, 0
        self._places: tuple[int, ...] | None = None

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator})"

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RationalFunction):
            return bool(self.numerator == other.numerator and self.denominator == other.denominator)
        return self.denominator.is_one() and bool(self.numerator == other)

    def __hash__(self) -> int:
        self._hash = self._hash or hash(repr(self))
        return self._hash

    def __neg__(self) -> RationalFunction:
        return RationalFunction(-self.numerator, self.denominator)

    def __add__(self, other: Operand) -> RationalFunction:
        if not isinstance(other, RationalFunction):
            other = _lifted(other, self.numerator.context())
        a, b, c, d = self.numerator, self.denominator, other.numerator, other.denominator
        if b.is_one() and d.is_one():
            spend(3 + (len(a) + len(c)) // 20)
            return RationalFunction(a + c, b)
        spend(8 + bulk(a) + bulk(c) + (len(a) * len(d) + len(b) * len(c)) // 25)
        if b.is_one() or d.is_one() or (common := b.gcd(d)).is_one():
            return RationalFunction(a * d + c * b, b * d)
        top = a * (d / common) + c * (b := b / common)
        shared = top.gcd(common)
        return RationalFunction(top / shared, b * (d / shared))

    def __mul__(self, other: Operand) -> RationalFunction:
        if not isinstance(other, RationalFunction):
            other = _lifted(other, self.numerator.context())
        a, b, c, d = self.numerator, self.denominator, other.numerator, other.denominator
        if d.is_one() and (b.is_one() or (len(c) == 1 and c.is_constant())):
            spend(3 + len(a) * len(c) // 25)
            return RationalFunction(a * c, b)
        spend(8 + bulk(a) + bulk(c) + (len(a) * len(c) + len(b) * len(d)) // 25)
        if not d.is_one() and not (shared := a.gcd(d)).is_one():
            a, d = a / shared, d / shared
        if not b.is_one() and not (shared := c.gcd(b)).is_one():
            c, b = c / shared, b / shared
        return RationalFunction(a * c, b * d)

    def __radd__(self, other: Operand) -> RationalFunction:
        return self + other

    def __rmul__(self, other: Operand) -> RationalFunction:
        return self * other

    def __sub__(self, other: Operand) -> RationalFunction:
        return self + -other

    def __rsub__(self, other: Operand) -> RationalFunction:
        return -self + other

    def __truediv__(self, other: Operand) -> RationalFunction:
        return self * _lifted(other, self.numerator.context()) ** -1

    def __rtruediv__(self, other: Operand) -> RationalFunction:
        return self**-1 * other

    def __pow__(self, exponent: int) -> RationalFunction:
        top, bottom = self.numerator, self.denominator
        if exponent < 0:
            if not self:
                raise ZeroDivisionError
            lead = top.leading_coefficient()
            top, bottom = (bottom, top) if lead == 1 else (bottom / lead, top / lead)
        if abs(exponent) == 1:
            return RationalFunction(top, bottom)
        spend(_power_steps(top, abs(exponent)) + _power_steps(bottom, abs(exponent)))
        return RationalFunction(top ** abs(exponent), bottom ** abs(exponent))

    @property
    def rational(self) -> fmpq | None:
        """The value, if it holds no letter."""
        if not (self.denominator.is_one() and self.numerator.is_constant()):
            return None
        return self.numerator.leading_coefficient() if self else fmpq(0)

    @property
    def names(self) -> list[str]:
        """The letters that it holds."""
        names = self.numerator.context().names() if self.places else ()
        return [names[place] for place in self.places]

    @property
    def places(self) -> tuple[int, ...]:
        """Where these stand among the field's, from 0."""
        if self._places is None:
            parts = (part for part in (self.numerator, self.denominator) if not part.is_constant())
            found = {
                place for part in parts for place in itertools.compress(itertools.count(), part.degrees())
            }
            self._places = tuple(sorted(found))
        return self._places

    def factors(self) -> tuple[fmpq, list[tuple[RationalFunction, int]]]:
        """A rational, and the irreducible factors with their exponents. Each has coprime integer coefficients."""
        size, found, ring = fmpq(1), [], self.numerator.context()
        for part, sign in ((self.numerator, 1), (self.denominator, -1)):
            if part.is_one():
                continue
            spend(20 + 20 * bulk(part))
            if part.total_degree() > _LONG:  # A high degree is slow to split, and more so in several letters.
                degrees = (sorted(piece.degrees()) for piece, _ in part.factor_squarefree()[1])
                spend(sum(int(own[-1]) ** 2 // 8 + 4 * int(sum(own[-2:-1])) ** 4 for own in degrees))
            unit, factors = _irreducibles(part)
            size *= unit**sign
            for factor, count in factors:
                content = reduce(fmpq.gcd, factor.coeffs(), fmpq(0))
                size *= content ** (sign * count)
                found.append((_lifted(factor / content, ring), sign * int(count)))
        return size, found

    def coefficients(self, name: str) -> list[RationalFunction]:
        """Those of the powers of a letter that is not in the denominator, from the 0th on."""
        ring = self.numerator.context()
        place, rest, found = ring.names().index(name), self.numerator, []
        while not rest.is_zero():
            spend(3 + bulk(rest) // 2)
            rest, low = divmod(rest, ring.gen(place))
            found.append(_lifted(low, ring) / self.denominator)
        return found

    def substituted(self, name: str, value: RationalFunction) -> RationalFunction:
        """With a polynomial for the name. It raises `ZeroDivisionError` at a pole."""
        ring = self.numerator.context()
        spend(5 + len(self.numerator) + len(self.denominator))
        images = [
            value.numerator if own == name else x for own, x in zip(ring.names(), ring.gens(), strict=True)
        ]
        return _lifted(self.numerator.compose(*images), ring) / self.denominator.compose(*images)

    def shifted(self, name: str, steps: int | fmpq) -> RationalFunction:
        """With name + steps for the name."""
        ring = self.numerator.context()
        spend(10 + bulk(self.numerator) + bulk(self.denominator))
        images = [x + steps if own == name else x for own, x in zip(ring.names(), ring.gens(), strict=True)]
        return RationalFunction(self.numerator.compose(*images), self.denominator.compose(*images))

    def at(self, values: Mapping[str, int | fmpq]) -> RationalFunction:
        """With numbers for some names. It raises `ZeroDivisionError` at a pole."""
        ring, numbers = self.numerator.context(), {name: fmpq(value) for name, value in values.items()}
        return _lifted(self.numerator.subs(dict(numbers.items())), ring) / self.denominator.subs(
            dict(numbers.items())
        )


def _irreducibles(polynomial: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """FLINT's `factor`, which is slow to find that nothing is to be done in a ring with many letters."""
    if polynomial.total_degree() != 1:
        return polynomial.factor()
    lead = polynomial.leading_coefficient()
    return lead, [(polynomial / lead, 1)]


def _power_steps(polynomial: fmpq_mpoly, exponent: int) -> int:
    """By the number of terms that the power can have, and their length."""
    count = len(polynomial)
    if count < 2 or exponent < 2:
        return exponent // 10
    degrees = [int(degree) for degree in polynomial.degrees() if degree]
    terms = min(
        prod(exponent * degree + 1 for degree in degrees),
        comb(exponent * int(polynomial.total_degree()) + len(degrees), len(degrees)),
        comb(exponent + count - 1, count - 1),
    )
    return terms * (count + exponent) // 4


def bulk(polynomial: fmpq_mpoly) -> int:
    """About the steps that it adds to a greatest common divisor. Its middle coefficient stands for all."""
    count = len(polynomial)
    return (
        count // 2
        if count < _LONG
        else count * (100 + int(polynomial.coefficient(count // 2).height_bits())) // 200
    )


def _lifted(value: Operand, ring: fmpq_mpoly_ctx) -> RationalFunction:
    if isinstance(value, RationalFunction):
        return value
    return RationalFunction(
        value if isinstance(value, fmpq_mpoly) else ring.constant(value), ring.constant(1)
    )
