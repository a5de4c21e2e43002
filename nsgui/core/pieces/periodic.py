"""Terms that are a polynomial in the index on each residue class: their period, and their sum over a range.

If D·x has integer coefficients on each class modulo P, then on each class modulo P·D the value x changes by a
polynomial with integer coefficients. So ⌊x⌋ is a polynomial there too, and x mod 1 is constant.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from functools import reduce
from itertools import repeat
from math import lcm
from typing import NamedTuple

from flint import fmpq

from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import small_integer
from nsgui.core.expression.linear_forms import constant_of, linear_form

_OPERATIONS_PER_STEP = 10
_HIGHEST_DEGREE = 100


class Periodic(NamedTuple):
    """On each class k = period·q + r, ``denominator`` times the term is a polynomial in q with integer coefficients."""

    period: int
    degree: int
    """At least that of those polynomials."""
    denominator: int
    numerators: Callable[[range], Iterable[int]]
    """``denominator`` times the term, at each of these values of the index."""
    operations: int

    def total(self, places: range) -> fmpq:
        return fmpq(sum(self.numerators(places)), self.denominator)

    def steps(self, count: int) -> int:
        """The work of adding up so many terms."""
        return count * self.operations * (10 + self.degree) // (10 * _OPERATIONS_PER_STEP)


def periodic(node: ex.Expression, index: str) -> Periodic | None:
    """None unless it is made of the index and rationals, by arithmetic, floors, ceilings, remainders and signs."""
    if (value := constant_of(linear_form(node))) is not None:
        return _constant(value)
    match node:
        case ex.Name(name):
            return Periodic(1, 1, 1, iter, 1) if name == index else None
        case ex.Power(base, exponent) if small_integer(base) == -1:
            x = periodic(exponent, index)
            if x is None or x.denominator > 1:
                return None
            return _sum(_constant(fmpq(1)), _scaled(_fraction(_scaled(x, fmpq(1, 2))), fmpq(-4)))
        case ex.Power(base, exponent) if (count := small_integer(exponent) or 0) > 0:
            x = periodic(base, index)
            if x is None or max(x.degree, 1) * count > _HIGHEST_DEGREE:
                return None
            return _mapped(x, pow, count)._replace(degree=x.degree * count, denominator=x.denominator**count)
        case ex.Divide(top, bottom) if divisor := constant_of(linear_form(bottom)):
            return (x := periodic(top, index)) and _scaled(x, 1 / divisor)
        case ex.Call("mod", (top, bottom)) if modulus := constant_of(linear_form(bottom)):
            return (x := periodic(top, index)) and _scaled(_fraction(_scaled(x, 1 / modulus)), modulus)
        case ex.Negate(operand):
            return (x := periodic(operand, index)) and _scaled(x, fmpq(-1))
        case ex.Call("floor", (operand,)):
            return (x := periodic(operand, index)) and _floor(x)
        case ex.Call("ceiling", (operand,)):
            return (x := periodic(operand, index)) and _scaled(_floor(_scaled(x, fmpq(-1))), fmpq(-1))
        case ex.Add(operands) | ex.Multiply(operands):
            parts = [part for operand in operands if (part := periodic(operand, index))]
            if len(parts) == len(operands):
                return reduce(_sum if isinstance(node, ex.Add) else _product, parts)
    return None


def _constant(value: fmpq) -> Periodic:
    return Periodic(1, 0, int(value.q), lambda places: repeat(int(value.p), len(places)), 0)


def _mapped(x: Periodic, operation: Callable[[int, int], int], operand: int) -> Periodic:
    return x._replace(
        numerators=lambda places: map(operation, x.numerators(places), repeat(operand)),
        operations=x.operations + 1,
    )


def _scaled(x: Periodic, factor: fmpq) -> Periodic:
    share = factor / x.denominator
    return (x if share.p == 1 else _mapped(x, operator.mul, int(share.p)))._replace(denominator=int(share.q))


def _floor(x: Periodic) -> Periodic:
    return _mapped(x, operator.floordiv, x.denominator)._replace(
        period=x.period * x.denominator, denominator=1
    )


def _fraction(x: Periodic) -> Periodic:
    return _mapped(x, operator.mod, x.denominator)._replace(period=x.period * x.denominator, degree=0)


def _sum(x: Periodic, y: Periodic) -> Periodic:
    common = lcm(x.denominator, y.denominator)
    return _joined(
        _scaled(x, fmpq(common)), _scaled(y, fmpq(common)), operator.add, max(x.degree, y.degree), common
    )


def _product(x: Periodic, y: Periodic) -> Periodic:
    return _joined(x, y, operator.mul, x.degree + y.degree, x.denominator * y.denominator)


def _joined(
    x: Periodic, y: Periodic, operation: Callable[[int, int], int], degree: int, denominator: int
) -> Periodic:
    def numerators(places: range) -> Iterable[int]:
        return map(operation, x.numerators(places), y.numerators(places))

    return Periodic(lcm(x.period, y.period), degree, denominator, numerators, x.operations + y.operations + 1)
