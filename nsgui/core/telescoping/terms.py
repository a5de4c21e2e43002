"""Sums of terms, each a rational function times a product of gamma values, powers and harmonic numbers.

The form is canonical for the rules Γ(z + 1) = z·Γ(z), H(z + 1) = H(z) + 1/(z + 1), and Gauss's multiplication formula.
It stands for a meromorphic function, so at a lattice point it means its limit. Any other factor is kept as its tree.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from math import factorial, prod
from typing import TypeAlias

from flint import fmpq, fmpz

from nsgui.core.algebra.fractions import RationalFunction
from nsgui.core.budget import foresee, paced, spend
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import substituted
from nsgui.core.recurrences.factorials import rising
from nsgui.core.telescoping.letters import CLOSE, Letters, constant_term, slope
from nsgui.core.telescoping.scope import Unsafe

MOST_POWER = 200
_MOST_FACTORIAL = 200
_MOST_SPLIT = 24
_TRIAL_BITS = 20


@dataclass(frozen=True, slots=True)
class Gamma:
    argument: RationalFunction


@dataclass(frozen=True, slots=True)
class Power:
    """The base is −1, a prime or an irreducible polynomial. The exponent is a product of letters."""

    base: RationalFunction
    exponent: RationalFunction


@dataclass(frozen=True, slots=True)
class Harmonic:
    """Σ_{j≥1} (1/j^order − 1/(j + argument)^order), which for a whole argument is the harmonic number."""

    order: int
    argument: RationalFunction


@dataclass(frozen=True, slots=True)
class Opaque:
    tree: ex.Expression


Atom: TypeAlias = Gamma | Power | Harmonic | Opaque
Monomial: TypeAlias = tuple[tuple[Atom, int], ...]
"""Atoms with their exponents, in a fixed order."""


class Singular(Unsafe):
    """A term has a pole at the value that was put in."""


def monomial(powers: Iterable[tuple[Atom, int]]) -> Monomial:
    counts: dict[Atom, int] = {}
    for atom, count in powers:
        total = counts.get(atom, 0) + count
        counts[atom] = total % 2 if isinstance(atom, Power) and atom.base == -1 else total
    pairs = [pair for pair in counts.items() if pair[1]]
    return tuple(sorted(pairs, key=repr) if len(pairs) > 1 else pairs)


def names_in(atom: Atom) -> list[str]:
    if isinstance(atom, Opaque):
        return list(ex.free_names(atom.tree))
    return atom.exponent.names + atom.base.names if isinstance(atom, Power) else atom.argument.names


class Terms:
    __slots__ = ("letters", "parts")

    def __init__(self, letters: Letters, parts: Iterable[tuple[Monomial, RationalFunction]] = ()) -> None:
        total: dict[Monomial, RationalFunction] = {}
        for key, value in parts:
            total[key] = total[key] + value if key in total else value
        spend(2 + len(total))
        self.letters = letters
        self.parts: Mapping[Monomial, RationalFunction] = {key: x for key, x in total.items() if x}

    def __iter__(self) -> Iterator[tuple[Monomial, RationalFunction]]:
        return iter(self.parts.items())

    def __len__(self) -> int:
        return len(self.parts)

    def __add__(self, other: Terms) -> Terms:
        spend(len(self) + len(other))
        return Terms(self.letters, (*self, *other))

    def __sub__(self, other: Terms) -> Terms:
        return self + other * -1

    def __mul__(self, other: Terms | RationalFunction | fmpq | int) -> Terms:
        if not isinstance(other, Terms):
            return Terms(self.letters, ((key, value * other) for key, value in self))
        spend(20 * len(self) * len(other))
        pairs = ((monomial(a + b) if a and b else a + b, x * y) for a, x in self for b, y in other)
        return Terms(self.letters, pairs)

    def __pow__(self, count: int) -> Terms:
        """Only a single term has negative powers."""
        if len(self) == 1:
            ((key, x),) = self
            spend(abs(count) * (x != 1))
            return Terms(
                self.letters, [(monomial((a, e * count) for a, e in key), x if x == 1 else x**count)]
            )
        if count < 0:
            raise Unsafe if self else ZeroDivisionError
        foresee(count * len(self))
        return prod(
            (self for _ in paced(range(count if self else min(count, 1)))), start=plain(self.letters, 1)
        )

    @property
    def function(self) -> RationalFunction | None:
        """The rational function that it is, if it is one."""
        return None if any(self.parts) else self.parts.get((), self.letters.zero)

    @property
    def atoms(self) -> list[Atom]:
        return list(dict.fromkeys(atom for key in self.parts for atom, _ in key))

    @property
    def names(self) -> set[str]:
        """Those within its constants too."""
        letters = {
            *(x for atom in self.atoms for x in names_in(atom)),
            *(x for _, f in self for x in f.names),
        }
        return {x for name in letters for x in ex.free_names(self.letters.trees.get(name, ex.Name(name)))}

    def at(self, name: str, value: RationalFunction) -> Terms:
        """The limit as an integer name tends to a whole polynomial, term by term."""
        letters = self.letters
        if any(name in ex.free_names(tree) for tree in letters.trees.values()):
            raise Unsafe
        return total(letters, (_limit(letters, key, x, name, value) for key, x in self))


def total(letters: Letters, summands: Iterable[Terms]) -> Terms:
    return Terms(letters, (part for terms in summands for part in terms))


def replaced_atom(terms: Terms, atom: Atom, value: Terms) -> Terms:
    letters = terms.letters
    parts = (
        Terms(letters, [(tuple(pair for pair in key if pair[0] != atom), factor)])
        * value ** dict(key).get(atom, 0)
        for key, factor in terms
    )
    return total(letters, parts)


def plain(letters: Letters, value: RationalFunction | fmpq | int) -> Terms:
    return Terms(letters, [((), letters.field(value))])


def single(letters: Letters, atom: Atom) -> Terms:
    return Terms(letters, [(((atom, 1),), letters.one)])


def gamma(letters: Letters, argument: RationalFunction) -> Terms:
    """It raises `ZeroDivisionError` at a pole."""
    if (value := argument.rational) is not None and value.q == 1 and value <= _MOST_FACTORIAL:
        if value <= 0:
            raise ZeroDivisionError
        return plain(letters, factorial(int(value) - 1))
    standard, steps = letters.standard(argument)
    spend(steps**2)
    constant = constant_term(standard)
    order = reduce(fmpq.gcd, (standard - constant).numerator.coeffs(), fmpq(0))
    if (
        order.q != 1
        or not 1 < order <= _MOST_SPLIT
        or constant > 1
        or constant <= 0
        or not standard.denominator.is_one()
    ):
        return single(letters, Gamma(standard)) * rising(standard, steps)
    return by_gauss(letters, standard, int(order)) * rising(standard, steps)


def by_gauss(letters: Letters, argument: RationalFunction, order: int) -> Terms:
    """Γ(x + c) = Γ(c)·q^x·Π_{i<q} Γ((x + c + i)/q)/Γ((c + i)/q), where x has integer coefficients."""
    constant = constant_term(argument)
    split = gamma(letters, letters.field(constant)) * power(
        letters, letters.field(order), argument - constant
    )
    for place in range(order):
        split *= gamma(letters, (argument + place) / order)
        split *= gamma(letters, letters.field((constant + place) / order)) ** -1
    return split


def power(letters: Letters, base: RationalFunction, exponent: RationalFunction) -> Terms:
    """The exponent has integer coefficients, and it is whole unless the base is a positive rational."""
    constant = constant_term(exponent)
    constant *= abs(constant) <= MOST_POWER
    size, bases = base.factors()
    bases += [(-letters.one, 1)] * (size < 0)
    for part, sign in ((size.p, 1), (size.q, -1)):
        bases += [(letters.field(p), sign * int(e)) for p, e in fmpz(abs(part)).factor_smooth(_TRIAL_BITS)]
    ring = letters.field.ring
    powers = (
        (Power(prime, letters.field(ring.term(1, degrees))), count * int(times))
        for degrees, times in (exponent - constant).numerator.terms()
        for prime, count in bases
    )
    return Terms(letters, [(monomial(powers), base ** int(constant))])


def harmonic(letters: Letters, order: int, argument: RationalFunction) -> Terms:
    """It raises `ZeroDivisionError` at a pole."""
    standard, steps = letters.standard(argument + 1, CLOSE)
    start = standard - 1
    places = range(1, steps + 1) if steps > 0 else range(steps + 1, 1)
    gap = sum(((start + place) ** -order for place in places), letters.zero) * (1 if steps > 0 else -1)
    if (value := start.rational) is not None and value.q == 1 and value < 0:
        raise ZeroDivisionError
    return plain(letters, gap) + single(letters, Harmonic(order, start)) * int(bool(start))


def order_at(function: RationalFunction, line: RationalFunction) -> tuple[RationalFunction, int]:
    """The g and m with function = g·line^m, where g has neither a zero nor a pole on the line."""
    spend(10 + len(function.numerator) // 2)
    parts, order = [function.numerator, function.denominator], 0
    for place, sign in enumerate((1, -1)):
        while not (division := divmod(parts[place], line.numerator))[1]:
            parts[place], order = division[0], order + sign
    return (function * 0 + parts[0]) / parts[1] if order else function, order


def _limit(
    letters: Letters, key: Monomial, factor: RationalFunction, name: str, value: RationalFunction
) -> Terms:
    """Γ(−m + ε) is (−1)^m/(m!·ε) to first order."""
    line, order = letters[name] - value, 0
    if name not in value.names:
        factor, order = order_at(factor, line)
    result = plain(letters, 1)
    for atom, count in key:
        if name not in names_in(atom):
            image = single(letters, atom)
        elif isinstance(atom, Opaque):
            image = single(letters, Opaque(substituted(atom.tree, {name: letters.argument(value)})))
        elif isinstance(atom, Power):
            image = power(letters, atom.base, atom.exponent.substituted(name, value))
        else:
            argument = atom.argument.substituted(name, value)
            number = argument.rational
            if number is not None and number.q == 1 and number <= -isinstance(atom, Harmonic):
                if isinstance(atom, Harmonic) or number < -_MOST_FACTORIAL:
                    raise Singular
                order -= count
                image = plain(
                    letters, (-1) ** int(-number) / (slope(atom.argument, name) * factorial(int(-number)))
                )
            else:
                image = (
                    gamma(letters, argument)
                    if isinstance(atom, Gamma)
                    else harmonic(letters, atom.order, argument)
                )
        result *= image**count
    if order < 0:
        raise Singular
    return result * (factor.substituted(name, value) if order == 0 else 0)
