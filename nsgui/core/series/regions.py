"""Where a series converges.

With as many upper parameters as lower ones, a term grows like z^k·k^σ, times powers of log k at most. The series
then converges for |z| < 1 by the ratio test. On the circle it converges for Re σ < −1 by comparison with Σ k^σ, and
away from z = 1 for Re σ < 0 by Dirichlet's test. With more lower parameters it converges everywhere.

Reference: K. Knopp, "Theory and application of infinite series", 2nd ed. (Blackie, 1951), section 54, on
Weierstrass's test.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from nsgui.core.errors import NotMine
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import all_of, number
from nsgui.core.series.elementary import call, conjugate, parts, real_form, real_sign
from nsgui.core.series.powers import polar, power, turns_in
from nsgui.core.series.symbols import (
    Symbols,
    Value,
    coefficients,
    content,
    looks_negative,
    no_formula,
)
from nsgui.core.series.terms import Shape
from nsgui.core.series.writing import tree_of
from nsgui.core.telescoping.letters import constant_term

_TURNED: dict[ex.Relation, ex.Relation] = {"<": ">", "<=": ">="}


class Diverges(NotMine):
    """One family of terms diverges, which the whole need not."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"No method finds a formula for this series, a part of which diverges: {reason}.")
        self.reason = reason


def excess(symbols: Symbols, shape: Shape) -> Value:
    """The σ of the shape alone."""
    order = shape.exponent.order if shape.exponent else symbols.zero
    return sum(shape.uppers, -order) - sum(shape.lowers, symbols.zero)


class Region:
    """The conditions under which each of some series converges."""

    def __init__(self, symbols: Symbols, *, is_open: bool = False) -> None:
        """With ``is_open``, a disc is taken without its boundary."""
        self._symbols, self._is_open = symbols, is_open
        self._conditions: list[ex.Expression] = []
        self._discs: dict[tuple[Value, bool], tuple[Value, int, ex.Expression]] = {}
        self.edges: list[Value] = []
        """What vanishes at the centre of each disc, and at z = 1."""
        self.is_uniform = True
        """Whether the series on the unit circle converge all round it."""

    @property
    def conditions(self) -> list[ex.Expression]:
        return [*(condition for _, _, condition in self._discs.values()), *self._conditions]

    @property
    def is_empty(self) -> bool:
        """Whether it is plainly so: it lies inside one circle, and outside one that is no smaller."""
        for (subject, is_inside), (radius, rank, _) in self._discs.items():
            if is_inside and (subject, False) in self._discs:
                least, other_rank, _ = self._discs[subject, False]
                sign = real_sign(self._symbols, self._symbols.normal(radius - least))
                if sign == -1 or (sign == 0 and not (rank and other_rank) and not self._is_open):
                    return True
        return False

    def require(self, shape: Shape, order: Value) -> None:
        """For a term like z^k·k^order, if the factorials balance. It declines a series that is seen to diverge."""
        symbols, z = self._symbols, shape.ratio
        self.edges += [z]
        symbols.variables |= {place for place in z.places if symbols.name_at(place)}
        if len(shape.uppers) < len(shape.lowers):
            return
        if len(shape.uppers) > len(shape.lowers):
            raise Diverges("the ratio of neighbouring terms grows without bound")
        size, angle = polar(symbols, z)
        if not symbols.is_number(angle):
            self._conditions.append(ex.Compare("=", ex.Call("im", (_primitive(symbols, angle),)), number(0)))
        elif parts(symbols, angle)[1]:
            raise no_formula("has an angle that is not real")
        if not symbols.is_number(size):
            self._disc(z, size, order, has_angle=bool(angle))
            return
        gap = symbols.normal(_modulus(symbols, size) ** 2 - 1)
        if real_sign(symbols, gap) == 1:
            raise Diverges("its terms grow exponentially")
        if gap and real_sign(symbols, gap) != -1:
            raise no_formula("is not seen to converge by the ratio test")
        if not gap:
            is_one = real_form(symbols, z) == 1
            may_be_one = not symbols.is_number(angle)
            self.is_uniform &= self._below(order, -1) is True
            if (condition := self._below(order, -1 if is_one else 0)) is False:
                raise Diverges("its terms do not fall fast enough")
            self._conditions += [] if condition is True else [condition]
            if may_be_one and self._below(order, -1) is not True:
                half = (angle + symbols.pi * int(size == -1)) / 2
                sine = ex.Call("sin", (tree_of(symbols, -half if looks_negative(half) else half),))
                self._conditions.append(ex.Compare("!=", sine, number(0)))

    def _below(self, order: Value, bound: int) -> ex.Expression | bool:
        """Re order < bound."""
        symbols = self._symbols
        if symbols.is_number(order):
            if (sign := real_sign(symbols, parts(symbols, order)[0] - bound)) is None:
                raise no_formula("has terms whose rate of fall is not known")
            return sign == -1
        varying = order - constant_term(order)
        scale = content(varying.numerator) * (-1 if _is_mostly_negative(varying) else 1)
        tree = tree_of(symbols, varying / scale)
        real = tree if symbols.is_whole(varying / scale) else ex.Call("re", (tree,))
        limit = (bound - constant_term(order)) / scale
        if symbols.is_natural(varying / scale) and (limit < 0 or (limit == 0 and scale > 0)):
            return bool(scale < 0)
        return ex.Compare("<" if scale > 0 else ">", real, number(limit))

    def _disc(self, z: Value, size: Value, order: Value, *, has_angle: bool) -> None:
        symbols = self._symbols
        scale, found = size.factors()
        fixed = symbols.field(scale)
        for factor, count in found:
            fixed *= factor**count if symbols.is_number(factor) else 1
        varying = [(factor, count) for factor, count in found if not symbols.is_number(factor)]
        subject, count = varying[0] if len(varying) == 1 else (size / fixed, 1)
        exponent = symbols.field(count)
        if (atom := symbols.atom_of(subject)) and atom.kind == "power" and atom.arguments[1].rational:
            subject, exponent = atom.arguments[0], exponent * atom.arguments[1]
        radius = power(symbols, _modulus(symbols, fixed), -1 / exponent)
        left = ex.Call("abs", (_primitive(symbols, subject, is_scaled=False),))
        right = tree_of(symbols, radius)
        if atom and atom.kind == "exp":
            left = ex.Call("re", (tree_of(symbols, atom.arguments[0]),))
            right = tree_of(symbols, call(symbols, "log", radius))

        def within(relation: ex.Relation) -> ex.Expression:
            return ex.Compare(relation if count > 0 else _TURNED[relation], left, right)

        everywhere, nearly = (
            (False, False) if self._is_open else (self._below(order, -1), self._below(order, 0))
        )
        others = [] if has_angle else [unequal(symbols, x) for x in roots_in(symbols, z - 1)]
        if everywhere is True:
            rank, condition = 3, within("<=")
        elif nearly is False or has_angle:
            rank, condition = 0, within("<")
        elif everywhere is False:
            rank, condition = 2, all_of([within("<="), *others])
        else:
            circle = ex.Compare("=", left, right)
            edge = [all_of([circle, *others, *([] if nearly is True else [nearly])])]
            rank, condition = 1, ex.Logic("or", (within("<"), all_of([circle, everywhere]), *edge))
        self.edges += [z - 1] * bool(rank)
        self._keep((subject, count > 0), radius, rank, condition)

    def _keep(self, key: tuple[Value, bool], radius: Value, rank: int, condition: ex.Expression) -> None:
        """Of two discs about one centre only the smaller matters, and on one circle an open disc does."""
        if key not in self._discs:
            self._discs[key] = radius, rank, condition
            return
        other, other_rank, _ = self._discs[key]
        sign = real_sign(self._symbols, self._symbols.normal(radius - other))
        if sign == (-1 if key[1] else 1) or (sign == 0 and (rank == 0 or other_rank == 3)):
            self._discs[key] = radius, rank, condition
        elif sign is None or (sign == 0 and other_rank and rank < 3):
            self._conditions.append(condition)

    def within(self, windows: Iterable[Value]) -> None:
        """Keep each angle between 0 and 2π, which says that it is real and no whole turn."""
        symbols = self._symbols
        relation: ex.Relation = "<=" if self.is_uniform else "<"
        for angle in windows:
            fixed = symbols.pi * turns_in(symbols, angle)
            scale = content((angle - fixed).numerator)
            subject = tree_of(symbols, (angle - fixed) / scale)
            low, high = (tree_of(symbols, (symbols.pi * turn - fixed) / scale) for turn in (0, 2))
            half = tree_of(symbols, angle / 2)
            implied = (
                ex.Compare("=", ex.Call("im", (_primitive(symbols, angle),)), number(0)),
                ex.Compare("!=", ex.Call("sin", (half,)), number(0)),
            )
            self._conditions = [x for x in self._conditions if x not in implied]
            self._conditions += [
                ex.Compare(_TURNED[relation], subject, low),
                ex.Compare(relation, subject, high),
            ]


def _modulus(symbols: Symbols, value: Value) -> Value:
    if (sign := real_sign(symbols, value)) is not None:
        return value * sign
    square = real_form(symbols, value * conjugate(symbols, value))
    if real_sign(symbols, square) != 1 or any(real_sign(symbols, x) is None for x in parts(symbols, value)):
        raise no_formula("has a ratio whose modulus is not known")
    return power(symbols, square, symbols.one / 2)


def _is_mostly_negative(value: Value) -> bool:
    signs = [1 if coefficient > 0 else -1 for coefficient in value.numerator.coeffs()]
    return sum(signs) < 0 or (not sum(signs) and len(signs) > 0 and not looks_negative(value))


def _primitive(symbols: Symbols, value: Value, *, is_scaled: bool = True) -> ex.Expression:
    """Without its sign and, if ``is_scaled``, without a rational factor and a multiple of π."""
    if is_scaled:
        value -= symbols.pi * turns_in(symbols, value)
        value /= content(value.numerator)
    tree = tree_of(symbols, -value if looks_negative(value) else value)
    return tree.operand if isinstance(tree, ex.Negate) else tree


def roots_in(symbols: Symbols, value: Value) -> Iterator[Value]:
    """The irreducible factors of the numerator that hold a name."""
    if value:
        yield from (
            factor for factor, count in value.factors()[1] if count > 0 and not symbols.is_number(factor)
        )


def solved(symbols: Symbols, factor: Value) -> tuple[str, Value] | None:
    """A name and the value at which it makes the factor 0, if the factor is linear in it. Letters are preferred."""
    named = sorted(
        (name in symbols.integers, name, place) for place in factor.places if (name := symbols.name_at(place))
    )
    for _, name, place in named:
        entries = coefficients(factor.numerator, place)
        if len(entries) == 2 and symbols.is_number(entries[1]):
            value = symbols.normal(-entries[0] / entries[1])
            if name not in ex.free_names(tree_of(symbols, value)):
                return name, value
    return None


def unequal(symbols: Symbols, factor: Value) -> ex.Compare:
    if (found := solved(symbols, factor)) is not None:
        return ex.Compare("!=", ex.Name(found[0]), tree_of(symbols, found[1]))
    fixed = constant_term(factor)
    return ex.Compare("!=", tree_of(symbols, factor - fixed), number(-fixed))
