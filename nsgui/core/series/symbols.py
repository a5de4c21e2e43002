"""The numbers in which series are summed: rational functions of the index and of atoms.

An atom is a name, π, or a power or function of such numbers, and gets a letter of the field when it is first met.
Roots and i carry their equations, so that `Symbols.normal` gives 0 for (√2)² − 2. No other relation is known here:
a number that is 0 in the field is 0, but not the other way round.

>>> symbols = Symbols()
>>> symbols.normal(1 / (1 + symbols.i)) == (1 - symbols.i) / 2
True
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq, fmpq_mpoly

from nsgui.core.algebra.fractions import Field, RationalFunction
from nsgui.core.errors import NotMine
from nsgui.core.expression import tree as ex

Value: TypeAlias = RationalFunction

INDEX = "k"
_FIELD = Field((INDEX, *(f"g{place}" for place in range(1, 56))))


class Atom(NamedTuple):
    """``kind`` is "tree" for a name or whatever is kept as it was written, "power" for base^exponent, "phase" for
    exp(i·angle), or else a function of the table."""

    kind: str
    arguments: tuple[Value, ...] = ()
    tree: ex.Expression | None = None


def no_formula(reason: str) -> NotMine:
    return NotMine(f"No method finds a formula for this series, which {reason}.")


class Symbols:
    """The atoms of one series. Later atoms come first in the field's order, so an equation r^n = … lowers r."""

    def __init__(self, integers: Collection[str] = (), index: str = INDEX) -> None:
        self.field, self.integers, self.index = _FIELD, integers, index
        self.k, self.zero, self.one = _FIELD.letters[0], _FIELD(0), _FIELD(1)
        self.atoms: dict[int, Atom] = {}
        self.variables: set[int] = set()
        """The places of the atoms in which this is a power series. They are written in rising powers."""
        self.is_complex = False
        """Whether the series was typed with i, so that its value is not to be written in real form."""
        self.written: dict[tuple[str, int, Value], Any] = {}
        """What `writing` remembers."""
        self._places: dict[Atom, int] = {}
        self._numbers: set[int] = set()
        self._equations: dict[int, tuple[int, fmpq_mpoly]] = {}
        self.i = self.atom(Atom("tree", tree=ex.Constant("I")), (2, -self.one))
        self.pi = self.atom(Atom("tree", tree=ex.Constant("pi")))
        self.euler = self.atom(Atom("tree", tree=ex.Constant("EulerGamma")))

    def atom(self, atom: Atom, equation: tuple[int, Value] | None = None) -> Value:
        """``equation`` is (n, p) for an atom whose n-th power is the polynomial p."""
        if (place := self._places.get(atom)) is None:
            place = len(_FIELD.names) - 1 - len(self.atoms)
            if not place:
                raise no_formula("would have too many different parts")
            self._places[atom], self.atoms[place] = place, atom
            if all(map(self.is_number, atom.arguments)) and not (atom.tree and ex.free_names(atom.tree)):
                self._numbers.add(place)
            if equation is not None:
                count, power = equation
                self._equations[place] = count, (_FIELD.letters[place] ** count - power).numerator
        return _FIELD.letters[place]

    def name(self, name: str) -> Value:
        return self.atom(Atom("tree", tree=ex.Name(name)))

    def atom_of(self, value: Value) -> Atom | None:
        """The atom that the value is."""
        if len(value.numerator) != 1 or value.numerator.total_degree() != 1:
            return None
        found = value.places
        return self.atoms.get(found[0]) if len(found) == 1 and value == _FIELD.letters[found[0]] else None

    def is_number(self, value: Value) -> bool:
        """Whether it holds no name."""
        return self._numbers.issuperset(value.places)

    def is_radical(self, place: int) -> bool:
        """Whether the atom is i, or a root of a number."""
        return place in self._equations and place in self._numbers

    def has_roots(self, value: Value) -> bool:
        """Whether it holds an atom with an equation."""
        return not self._equations.keys().isdisjoint(value.places)

    def name_at(self, place: int) -> str | None:
        tree = self.atoms[place].tree if place else ex.Name(self.index)
        return tree.name if isinstance(tree, ex.Name) else None

    def is_whole(self, value: Value) -> bool:
        """Whether it is a polynomial over the integers in the integer names."""
        return (
            value.denominator.is_one()
            and all(c.q == 1 for c in value.numerator.coeffs())
            and all(not place or self.name_at(place) in self.integers for place in value.places)
        )

    def is_natural(self, value: Value) -> bool:
        """Whether it is plainly one of 0, 1, 2, …, as the integer names are."""
        return self.is_whole(value) and all(c > 0 for c in value.numerator.coeffs())

    def normal(self, value: Value) -> Value:
        """With the equations applied, and no square root of a number below the line unless that would add a pole."""
        value = self._reduced(value)
        for place in sorted(filter(self.is_radical, self._equations)):
            plain = self._cleared(value, place)
            if plain is not value and self._degree(plain.denominator) <= self._degree(value.denominator):
                value = plain
        return value

    def rationalised(self, value: Value) -> Value:
        """With no square root at all in a sum below the line."""
        for place in sorted(self._equations):
            value = self._cleared(value, place)
        return value

    def _cleared(self, value: Value, place: int) -> Value:
        if self._equations[place][0] != 2 or value.denominator.degrees()[place] <= 0:
            return value
        other = _FIELD(_negated(value.denominator, place))
        norm = self._reduced(other * value.denominator)
        return self._reduced(self._reduced(other * value.numerator) / norm) if norm else value

    def _reduced(self, value: Value) -> Value:
        top, bottom = self._lowered(value.numerator), self._lowered(value.denominator)
        return value if top is value.numerator and bottom is value.denominator else _FIELD(top) / bottom

    def _lowered(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        if polynomial.total_degree() < 2:
            return polynomial
        degrees = polynomial.degrees()
        for place, (count, equation) in reversed(self._equations.items()):
            if degrees[place] >= count:
                polynomial %= equation
                degrees = polynomial.degrees()
        return polynomial

    def _degree(self, polynomial: fmpq_mpoly) -> int:
        return sum(int(d) for place, d in enumerate(polynomial.degrees()) if not self.is_radical(place))


def has_index(value: Value) -> bool:
    return value.numerator.degrees()[0] > 0 or value.denominator.degrees()[0] > 0


def whole_number(value: Value) -> int | None:
    rational = value.rational
    return int(rational.p) if rational is not None and rational.q == 1 else None


def looks_negative(value: Value) -> bool:
    """Of a value and its negative, this is true of just one."""
    return bool(value) and value.numerator.leading_coefficient() < 0


def content(polynomial: fmpq_mpoly) -> fmpq:
    """The positive rational that leaves coprime integers for coefficients."""
    total = fmpq(0)
    for coefficient in polynomial.coeffs():
        total = total.gcd(coefficient)
    return total


def coefficients(polynomial: fmpq_mpoly, place: int = 0) -> list[Value]:
    """Those of the powers of one letter, lowest first."""
    return _FIELD(polynomial).coefficients(_FIELD.names[place])


def monomials(polynomial: fmpq_mpoly) -> Iterator[tuple[fmpq, dict[int, int]]]:
    """Each term's coefficient, and its powers by place."""
    for powers, coefficient in polynomial.terms():
        yield coefficient, {place: int(power) for place, power in enumerate(powers) if power}


def monomial(powers: dict[int, int]) -> Value:
    total = _FIELD(1)
    for place, power in powers.items():
        total *= _FIELD.letters[place] ** power
    return total


def degree(value: Value) -> int:
    """In the index."""
    return int(value.numerator.degrees()[0] - value.denominator.degrees()[0])


def leading(value: Value) -> Value:
    """The limit of value/k^degree."""
    return coefficients(value.numerator)[-1] / coefficients(value.denominator)[-1]


def linear_parts(value: Value) -> tuple[Value, Value] | None:
    """(α, β), if it is α·k + β."""
    if value.denominator.degrees()[0] > 0 or value.numerator.degrees()[0] > 1:
        return None
    slope, offset = divmod(value.numerator, _FIELD.letters[0].numerator)
    return _FIELD(slope) / value.denominator, _FIELD(offset) / value.denominator


def replaced(value: Value, image: Value, place: int = 0) -> Value:
    """With ``image`` for one letter. It raises `ZeroDivisionError` at a pole."""

    def horner(polynomial: fmpq_mpoly) -> Value:
        total = _FIELD(0)
        for coefficient in reversed(coefficients(polynomial, place)):
            total = total * image + coefficient
        return total

    return horner(value.numerator) / horner(value.denominator)


def rising(first: Value, count: int) -> Value:
    """Γ(first + count)/Γ(first)."""
    total = _FIELD(1)
    for step in range(min(count, 0), max(count, 0)):
        total *= first + step
    return total if count >= 0 else 1 / total


def _negated(polynomial: fmpq_mpoly, place: int) -> fmpq_mpoly:
    """With −r for a letter r of degree 1."""
    return polynomial - 2 * (polynomial - polynomial % _FIELD.letters[place].numerator)
