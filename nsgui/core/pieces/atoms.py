"""Values as rational functions of *atoms*: names, floors, powers such as 2^k, and whatever else is no polynomial.

Atoms are taken as independent. So two values that are equal as rational functions are equal wherever both are
defined, while two that differ may still be the same function.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import compress
from typing import TypeAlias, TypeVar

from flint import fmpq, fmpq_mpoly

from nsgui.core.algebra.fractions import Field, Operand, RationalFunction, bulk
from nsgui.core.budget import spend
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import fresh_names

Value: TypeAlias = RationalFunction
_Kind = TypeVar("_Kind", bound="Atom")

_HUGE = 10_000


class Crowded(Exception):
    """The space has no room for another atom: start again with a larger one."""


@dataclass(eq=False)
class Atom:
    tree: ex.Expression
    parts: tuple[Atom, ...] = ()
    """The atoms directly inside it."""
    is_whole: bool = False
    """Whether it is an integer wherever it is defined."""
    is_total: bool = False
    """Whether it is defined at all values of the integer names."""
    place: int = field(init=False)
    value: Value = field(init=False)
    symbols: frozenset[Atom] = field(init=False)
    """The names on which it depends."""

    def inside(self) -> Iterator[Atom]:
        """Itself, and all atoms within it."""
        yield self
        for part in self.parts:
            yield from part.inside()


class Symbol(Atom):
    """An index, an integer name or a letter."""

    tree: ex.Name


@dataclass(eq=False, kw_only=True)
class Floor(Atom):
    """⌊numerator/divisor⌋, for a polynomial with integer coefficients in whole atoms."""

    numerator: Value
    divisor: int


@dataclass(eq=False, kw_only=True)
class Staircase(Atom):
    """⌊x⌋ or ⌈x⌉, where x is a root or the logarithm of ``argument``, or its quotient by the positive ``size``."""

    shape: str
    """"root", "log" or "quotient"."""
    argument: Value
    size: Value
    """The degree of the root, the base of the logarithm, or the divisor."""
    is_ceiling: bool = False


@dataclass(eq=False, kw_only=True)
class Exponential(Atom):
    """A prime or −1, to the power of a whole atom."""

    base: int
    exponent: Atom


@dataclass(eq=False, kw_only=True)
class Raised(Atom):
    """Any other power with a name in its exponent."""

    base: ex.Expression
    exponent: Value


class Monomial(Atom):
    """A whole value such as i·j or 2^k. It stands in inequalities only, which it keeps linear."""


@dataclass(eq=False, kw_only=True)
class Test(Atom):
    """1 where a condition on letters holds, and else 0. It stands in inequalities only."""

    gap: Value | None
    """The polynomial that is 0 just there, if the condition is an equation."""


class Pending(Atom):
    """A sum or product that another method is to do. Its range never runs backwards where it is used."""


class Space:
    """The atoms of one problem."""

    def __init__(self, room: int, integers: Iterable[str], taken: Iterable[str]) -> None:
        self.field = Field([f"x{place}" for place in range(room)])
        self.atoms: list[Atom] = []
        self.zero, self.one = self.field(0), self.field(1)
        self.spellings: dict[Atom, dict[ex.Expression, Value]] = {}
        """For each floor, the others that were met and are ± it plus a polynomial, with their values."""
        self._known: dict[tuple[type, ex.Expression], Atom] = {}
        self._taken = set(taken)
        for name in integers:
            self.symbol(name, is_whole=True)

    def __call__(self, number: Operand) -> Value:
        return self.field(number)

    def add(self, atom: _Kind, value: Value | None = None) -> _Kind:
        """The atom, or the one of the same kind and tree that came before."""
        known = self._known.setdefault((type(atom), atom.tree), atom)
        if known is atom:
            if len(self.atoms) == len(self.field.letters):
                raise Crowded
            atom.place = len(self.atoms)
            atom.value = self.field.letters[atom.place] if value is None else value
            inner = (symbol for part in atom.parts for symbol in part.symbols)
            atom.symbols = frozenset([atom] if isinstance(atom, Symbol) else inner)
            self.atoms.append(atom)
        assert isinstance(known, type(atom))
        return known

    def symbol(self, name: str, *, is_whole: bool = False) -> Symbol:
        self._taken.add(name)
        return self.add(Symbol(ex.Name(name), is_whole=is_whole, is_total=True))

    def fresh(self) -> Symbol:
        """An integer name that is not in use."""
        name = next((x for x in "uvwtsqr" if x not in self._taken), None) or next(fresh_names(self._taken))
        return self.symbol(name, is_whole=True)

    def atoms_of(self, value: Value | fmpq_mpoly) -> tuple[Atom, ...]:
        """Those that stand in it directly."""
        if isinstance(value, fmpq_mpoly):
            spend(len(self.field.letters) // 6)
            return () if value.is_constant() else tuple(compress(self.atoms, value.degrees()))
        if value.denominator.is_one():
            return self.atoms_of(value.numerator)
        return tuple(dict.fromkeys(self.atoms_of(value.numerator) + self.atoms_of(value.denominator)))

    def within(self, value: Value) -> list[Atom]:
        """Those at any depth, in the order in which they were made."""
        return sorted(
            {part for atom in self.atoms_of(value) for part in atom.inside()}, key=lambda a: a.place
        )

    def moving(self, value: Value | fmpq_mpoly, index: Atom) -> list[Atom]:
        """Those that stand in it directly and depend on the index."""
        return [atom for atom in self.atoms_of(value) if index in atom.symbols]

    def terms(self, polynomial: fmpq_mpoly) -> list[tuple[dict[Atom, int], fmpq]]:
        """Each monomial, as its atoms' exponents, with its coefficient."""
        atoms = self.atoms_of(polynomial)
        spend(len(polynomial) * (15 + len(self.field.letters) // 5))
        return [
            ({atom: int(powers[atom.place]) for atom in atoms if powers[atom.place]}, coefficient)
            for powers, coefficient in polynomial.terms()
        ]

    def product(self, powers: Mapping[Atom, int]) -> Value:
        total = self.one
        for atom, count in powers.items():
            total *= atom.value**count
        return total

    def collected(self, polynomial: fmpq_mpoly, atoms: Iterable[Atom]) -> list[tuple[dict[Atom, int], Value]]:
        """Each monomial in these atoms, with its coefficient in the others."""
        groups: list[tuple[dict[Atom, int], fmpq_mpoly]] = [({}, polynomial)]
        for atom in atoms:
            groups = [
                ({**powers, atom: count} if count else powers, coefficient)
                for powers, rest in groups
                for count, coefficient in enumerate(coefficients(rest, atom))
                if not coefficient.is_zero()
            ]
        return [(powers, self(coefficient)) for powers, coefficient in groups]

    def replaced(self, value: Value, images: Mapping[Atom, Value]) -> Value:
        """With values for some atoms that stand in it directly. It raises `ZeroDivisionError` at a pole."""
        top = self._horner(value.numerator, list(images.items()))
        return (
            top if value.denominator.is_one() else top / self._horner(value.denominator, list(images.items()))
        )

    def _horner(self, polynomial: fmpq_mpoly, images: list[tuple[Atom, Value]]) -> Value:
        if not images or polynomial.is_constant():
            return self(polynomial)
        (atom, image), rest = images[0], images[1:]
        *lower, leading = coefficients(polynomial, atom)
        total = self._horner(leading, rest)
        for coefficient in reversed(lower):
            total = total * image + self._horner(coefficient, rest)
        return total


def coefficients(polynomial: fmpq_mpoly, atom: Atom) -> list[fmpq_mpoly]:
    """Those of the atom's powers, from the 0th on."""
    found, letter = [], atom.value.numerator
    while True:
        # A term of a huge polynomial takes about four times as long.
        spend(8 + bulk(polynomial) // 4 * (1 if len(polynomial) < _HUGE else 4))
        polynomial, remainder = divmod(polynomial, letter)
        found.append(remainder)
        if polynomial.is_zero():
            return found


def content(polynomial: fmpq_mpoly) -> fmpq:
    """The positive rational by which it is a multiple of one with coprime integer coefficients."""
    common = fmpq(0)
    for coefficient in polynomial.coeffs():
        common = common.gcd(coefficient)
    return common


def constant_term(polynomial: fmpq_mpoly) -> fmpq:
    last = len(polynomial) - 1
    return polynomial.coefficient(last) if last >= 0 and not any(polynomial.monomial(last)) else fmpq(0)
