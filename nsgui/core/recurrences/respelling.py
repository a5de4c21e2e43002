"""Tidying a tree after a substitution. No pole is added, though one that cancels may go."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm

from flint import fmpq, fmpz

from nsgui.core.algebra.fractions import Field, RationalFunction
from nsgui.core.answer import Recurrence
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import (
    linear_tree,
    number,
    small_integer,
    substituted,
    with_children,
    written_size,
)
from nsgui.core.expression.linear_forms import constant_of, linear_form
from nsgui.core.expression.rational_functions import rational_function
from nsgui.core.recurrences.factorials import NEAR
from nsgui.core.recurrences.spelling import short_tree, signed_sum, spread_tree

_HIGHEST = 24
_UNITS = (-1, 0, 1)


def respelled(node: ex.Expression) -> ex.Expression:
    """With the rational factors of each product, its powers of numbers, and each argument worked out again."""
    field = Field(tuple(ex.free_names(node)) or ("_",))
    if (value := _rational(node, field)) is not None:
        return spread_tree(value) if value.numerator.total_degree() < 2 else short_tree(value)
    if isinstance(node, ex.Power) and (halved := _halved(node)) is not None:
        return halved
    if isinstance(node, ex.Add):
        return signed_sum(map(respelled, node.terms))
    if not isinstance(node, ex.Multiply | ex.Divide | ex.Negate):
        return with_children(node, respelled)
    parts = [(respelled(factor), side) for factor, side in factors_of(node)]
    return min((_product(parts, field, merges) for merges in (True, False)), key=written_size)


def _rational(node: ex.Expression, field: Field) -> RationalFunction | None:
    """None for a high power too: 2^1000 is shorter than its digits, and x^1000 − 1 than its factors."""
    powers = (x for x in ex.walk(node) if isinstance(x, ex.Power) and small_integer(x.base) not in _UNITS)
    counts = (constant_of(linear_form(power.exponent)) for power in powers)
    is_high = any(count is not None and abs(count) > _HIGHEST for count in counts)
    return None if is_high else rational_function(node, field)


def _product(parts: list[tuple[ex.Expression, int]], field: Field, merges: bool) -> ex.Expression:
    value, sides, bases = field(1), (list[ex.Expression](), list[ex.Expression]()), dict[str, fmpq]()
    for factor, count in (pair for part in parts for pair in factors_of(*part)):
        if (rational := _rational(factor, field)) is not None and (rational or count > 0):
            value *= rational**count
        elif merges and (found := _geometric(factor)):
            for name, power in found.items():
                bases[name] = bases.get(name, fmpq(1)) * power**count
        elif factor in sides[count > 0]:
            sides[count > 0].remove(factor)
        else:
            sides[count < 0].append(factor)
    value *= bases.pop("", 1)
    for name, base in reversed(bases.items()):
        top, bottom = (base.p, base.q) if abs(base.p) == 1 else (base, 1)
        for side, part in zip(sides, (top, bottom), strict=True):
            side[:0] = [ex.Power(number(fmpq(part)), ex.Name(name))] * (part != 1)
    signs = [
        factor for factor in sides[0] if isinstance(factor, ex.Power) and small_integer(factor.base) == -1
    ]
    above = [factor for factor in sides[0] if factor not in signs]
    return short_tree(value, None, above, sides[1], signs)


def factors_of(node: ex.Expression, side: int = 1) -> Iterator[tuple[ex.Expression, int]]:
    """Each with 1 if it is above the line, and −1 if below."""
    match node:
        case ex.Multiply(factors):
            yield from (pair for factor in factors for pair in factors_of(factor, side))
        case ex.Divide(top, bottom):
            yield from (*factors_of(top, side), *factors_of(bottom, -side))
        case ex.Negate(operand):
            yield from ((number(-1), 1), *factors_of(operand, side))
        case _:
            yield node, side


def _geometric(node: ex.Expression) -> dict[str, fmpq] | None:
    """2^(3n − 1) as the base 8 of n, and the constant 1/2."""
    if isinstance(node, ex.Power) and (base := constant_of(linear_form(node.base))):
        form = linear_form(node.exponent) or {}
        if len(set(form) - {""}) == 1 and all(x.q == 1 and abs(x) <= NEAR for x in form.values()):
            return {name: base ** int(count) for name, count in form.items()}
    return None


def _halved(node: ex.Power) -> ex.Expression | None:
    """4^(n/2) as 2^n."""
    base, form = small_integer(node.base), linear_form(node.exponent)
    if base is not None and base > 1 and form:
        order = lcm(*(int(value.q) for value in form.values()))
        if order > 1 and (root := fmpz(base).root(order)) ** order == base:
            return ex.Power(number(int(root)), respelled(ex.Multiply((number(order), node.exponent))))
    return None


def latest_term(recurrence: Recurrence, name: str) -> ex.Expression:
    """The right side of a(n) = …, in the terms before it."""
    n, order = ex.Name(recurrence.variable), len(recurrence.coefficients) - 1
    *earlier, lead, right = (
        substituted(tree, {n.name: linear_tree([(1, n)], -order)})
        for tree in (*recurrence.coefficients, recurrence.right)
    )
    terms = [
        ex.Negate(ex.Multiply((c, ex.Unknown(name, (linear_tree([(1, n)], i - order),)))))
        for i, c in enumerate(earlier)
    ]
    return respelled(ex.Divide(signed_sum(map(respelled, [*reversed(terms), right])), lead))
