"""F with F(k) − F(k − 1) = f(k), where f is a polynomial in k, in floors of k, and in powers such as 2^k.

A floor is summed by parts. Let q(k) be a staircase, P(k, u) an antidifference of p(k, u) for each fixed u, and t(u)
the last k with q(k) < u. Then

    F(k) = P(k, q(k)) − W(q(k)),     where  W(u) − W(u − 1) = P(t(u), u) − P(t(u), u − 1).

For q = ⌊(a·k + b)/d⌋, t(u) is a floor with the divisor a. So this is Euclid's algorithm, and its cost follows the
length of d, not its size. For ⌊√k⌋ and ⌊log₂ k⌋, t(u) is u² − 1 and 2^u − 1. Several floors with a short common
period are summed one residue class at a time instead.

>>> import nsgui
>>> print(nsgui.convert("sum(floor(k/10^9), k, 1, n)"))
(n - 500000000*floor(n/1000000000) - 499999999)*floor(n/1000000000)

R. Graham, D. Knuth and O. Patashnik, *Concrete Mathematics*, 2nd edition (Addison-Wesley, 1994), sections 2.6 and 3.5.
"""

from __future__ import annotations

from dataclasses import replace
from math import comb, gcd, lcm

from flint import fmpq, fmpq_poly

from nsgui.core.budget import memoized, paced, spend, too_many_classes
from nsgui.core.pieces.atoms import Atom, Exponential, Floor, Space, Staircase, Symbol, Value, content
from nsgui.core.pieces.rounding import ceiling, floor, is_integral, is_whole, threshold
from nsgui.core.pieces.values import put

MOST_CLASSES = 360
_FEW_CLASSES = 6
_DEEPEST = 60


class NoAntidifference(Exception):
    pass


def is_elementary(atom: Atom, index: Atom) -> bool:
    """Whether it depends on the index only through floors, staircases and exponentials."""
    kinds = Symbol, Floor, Staircase, Exponential
    return all(isinstance(part, kinds) for part in atom.inside() if index in part.symbols)


def is_periodic(atom: Atom, index: Atom) -> bool:
    """Whether it is a polynomial in the index on each class of some modulus."""
    return all(isinstance(part, Symbol | Floor) for part in atom.inside() if index in part.symbols)


def period(space: Space, floors: list[Floor], index: Atom) -> int:
    """A modulus on whose classes the innermost of these floors are polynomials in the index."""
    total = 1
    for atom in floors:
        if space.moving(atom.numerator, index) == [index]:
            moving = atom.numerator - space.replaced(atom.numerator, {index: space.zero})
            total = lcm(total, atom.divisor // gcd(atom.divisor, int(content(moving.numerator))))
    return total


def slope(space: Space, value: Value, index: Atom) -> fmpq | None:
    """The coefficient of the index, if the value is linear in it with a constant slope."""
    if space.moving(value, index) != [index] or not value.denominator.is_one():
        return None
    return space(value.numerator.derivative(index.place)).rational


def antidifference(space: Space, value: Value, index: Symbol, depth: int = 0) -> Value:
    """With a staircase, the rule holds where that is defined at k and k − 1, and is not negative."""
    if depth > _DEEPEST or not all(is_elementary(atom, index) for atom in space.moving(value, index)):
        raise NoAntidifference
    below = space(value.denominator)
    if not all(isinstance(atom, Exponential) for atom in space.moving(below, index)):
        raise NoAntidifference
    if len(space.collected(value.denominator, space.moving(below, index))) > 1:
        raise NoAntidifference
    groups: dict[tuple[Atom, ...], Value] = {}
    for powers, coefficient in space.collected(value.numerator, _beyond(space, value, index)):
        term = space.product(powers) * coefficient / below
        stairs = tuple(
            x for x in space.within(term) if isinstance(x, Floor | Staircase) and index in x.symbols
        )
        groups[stairs] = groups.get(stairs, space.zero) + term
    parts = (
        _with_stairs(space, part, index, stairs, depth + 1) if stairs else _plain(space, part, index)
        for stairs, part in groups.items()
    )
    return sum(parts, space.zero)


def _beyond(space: Space, value: Value, index: Atom) -> list[Atom]:
    return [atom for atom in space.moving(value.numerator, index) if atom is not index]


def _plain(space: Space, value: Value, index: Symbol) -> Value:
    total, below = space.zero, space(value.denominator)
    for powers, coefficient in space.collected(value.numerator, space.moving(value.numerator, index)):
        degree = powers.pop(index, 0)
        factor = space.product(powers) / below
        ratio, polynomial = fmpq(1), space.zero
        for atom in space.moving(factor, index):
            assert isinstance(atom, Exponential)
            count = factor.numerator.degrees()[atom.place] - factor.denominator.degrees()[atom.place]
            ratio *= fmpq(atom.base) ** int(count)
        for size in reversed(_power_sum(degree, ratio).coeffs()):
            polynomial = polynomial * index.value + size
        total += coefficient * factor * polynomial
    return total


@memoized
def _power_sum(degree: int, ratio: fmpq) -> fmpq_poly:
    """P with P(k) − P(k − 1)/ratio = k^degree."""
    spend(degree * degree // 20)
    if ratio == 1:
        total = fmpq_poly.bernoulli_poly(degree + 1)(fmpq_poly([1, 1])) / (degree + 1)
        return total - total(0)
    spend(degree * degree * 2)
    sizes = [fmpq(0)] * (degree + 1)
    for low in reversed(range(degree + 1)):
        rest = sum(sizes[j] * (comb(j, low) * (-1) ** (j - low)) for j in range(low + 1, degree + 1))
        sizes[low] = (ratio * int(low == degree) + rest) / (ratio - 1)
    return fmpq_poly(sizes)


def _with_stairs(space: Space, value: Value, index: Symbol, stairs: tuple[Atom, ...], depth: int) -> Value:
    floors = [atom for atom in stairs if isinstance(atom, Floor)]
    others = [atom for atom in stairs if isinstance(atom, Staircase)]
    if others:
        if len(others) > 1:
            raise NoAntidifference
        return _by_parts(space, value, index, others[0], depth)
    modulus = period(space, floors, index)
    rates = {
        x: abs(rate / x.divisor) for x in floors if (rate := slope(space, x.numerator, index)) is not None
    }
    is_mixed = any(isinstance(x, Exponential) and x.exponent is index for x in space.atoms_of(value))
    unit = [atom for atom, rate in rates.items() if rate.p == 1]
    if len(floors) == 1 == len(rates) and not is_mixed:
        return _by_parts(space, value, index, floors[0], depth)
    if unit and (len(floors) == 1 or modulus > _FEW_CLASSES or len(set(rates.values())) == 1):
        return _by_parts(space, value, index, min(unit, key=rates.__getitem__), depth)
    if not 1 < modulus <= MOST_CLASSES:
        raise NoAntidifference
    total = space.zero
    for residue in paced(range(modulus), too_many_classes(modulus)):
        part = antidifference(
            space, put(space, value, {index: index.value * modulus + residue}), index, depth
        )
        total += put(space, part, {index: floor(space, (index.value - residue) / modulus)})
    return total


def last_below(space: Space, stairs: Floor | Staircase, index: Symbol, height: Value) -> Value:
    """The last value of the index at which a rising staircase is below this height."""
    argument = stairs.numerator if isinstance(stairs, Floor) else stairs.argument
    rate = slope(space, argument, index)
    edge = height * stairs.divisor if isinstance(stairs, Floor) else threshold(space, stairs, height)
    if (
        rate is None
        or rate < 0
        or edge is None
        or (isinstance(stairs, Staircase) and space.moving(stairs.size, index))
    ):
        raise NoAntidifference
    crossing = index.value + (edge - argument) / rate
    is_ceiling = isinstance(stairs, Staircase) and stairs.is_ceiling
    if is_integral(space, crossing):
        return floor(space, crossing) if is_ceiling else ceiling(space, crossing) - 1
    lowest = space(int(is_ceiling))
    ends = (put(space, crossing, dict.fromkeys(space.atoms_of(height), x)) for x in (lowest, lowest + 1))
    if not all(is_whole(space, end) for end in ends):  # It is a·b^u + c, and so whole from there on.
        raise NoAntidifference
    return crossing - int(not is_ceiling)


def _by_parts(space: Space, value: Value, index: Symbol, stairs: Floor | Staircase, depth: int) -> Value:
    side, rising = 1, stairs
    if isinstance(stairs, Floor) and (slope(space, stairs.numerator, index) or 0) < 0:
        side, rising = -1, replace(stairs, numerator=stairs.divisor - 1 - stairs.numerator)
    height = space.symbol(f"_u{depth}", is_whole=True)
    u = height.value
    last = last_below(space, rising, index, u)
    partial = antidifference(space, put(space, value, {stairs: u * side}), index, depth)
    jump = put(space, partial - put(space, partial, {height: u - 1}), {index: last})
    return put(space, partial - antidifference(space, jump, height, depth), {height: stairs.value * side})
