"""Trees as rational functions of their names, and back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce
from math import prod

from flint import fmpq, fmpq_mpoly

from nsgui.core.algebra.fractions import Field, RationalFunction
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import linear_tree, number, power_of, quotient_of
from nsgui.core.expression.linear_forms import constant_of, linear_form

Trees = Mapping[str, ex.Expression]
"""What some letters of a field stand for, such as π. The others are names."""


def rational_function(
    node: ex.Expression, field: Field, trees: Trees | None = None
) -> RationalFunction | None:
    """The function that ``node`` is as written. None if it is none, or divides by zero everywhere."""
    known: dict[ex.Expression, RationalFunction] = {
        ex.Name(name): letter for name, letter in zip(field.names, field.letters, strict=True)
    }
    letters = {**known, **{tree: field.letter(name) for name, tree in (trees or {}).items()}}

    try:
        return arithmetic(node, field, letters.__getitem__)
    except (KeyError, ZeroDivisionError):
        return None


def arithmetic(
    node: ex.Expression, field: Field, leaf: Callable[[ex.Expression], RationalFunction]
) -> RationalFunction:
    """Numbers, the four operations and whole powers are worked out, and ``leaf`` gives the value of any other part."""

    def read(part: ex.Expression) -> RationalFunction:
        match part:
            case ex.Number(value):
                return field(value)
            case ex.Add(terms):
                return sum(map(read, terms), field(0))
            case ex.Negate(operand):
                return -read(operand)
            case ex.Multiply(factors):
                return prod(map(read, factors), start=field(1))
            case ex.Divide(top, bottom):
                return read(top) / read(bottom)
            case ex.Power(base, exponent) if (
                count := constant_of(linear_form(exponent))
            ) is not None and count.q == 1:
                return read(base) ** int(count)
        return leaf(part)

    return read(node)


def factored_tree(function: RationalFunction, trees: Trees | None = None) -> ex.Expression:
    """In irreducible factors with integer coefficients, and the sign in front.

    >>> from nsgui.notation.printing.plain import to_plain
    >>> (n,) = Field("n").letters
    >>> to_plain(factored_tree((n - n**3) / (6 * n + 4)))
    '-n*(n - 1)*(n + 1)/(2*(3*n + 2))'
    """
    if not function:
        return number(0)
    (top, above), (bottom, below) = (
        _factors(part, trees or {}) for part in (function.numerator, function.denominator)
    )
    size = top / bottom
    tree = quotient_of([number(int(abs(size.p))), *above], [number(int(size.q)), *below])
    return ex.Negate(tree) if size < 0 else tree


def _factors(polynomial: fmpq_mpoly, trees: Trees) -> tuple[fmpq, list[ex.Expression]]:
    size, factors = polynomial.factor()
    parts = []
    for factor, count in sorted(
        factors, key=lambda pair: (pair[0].total_degree(), len(pair[0]), pair[0].coeffs())
    ):
        content = reduce(fmpq.gcd, factor.coeffs(), fmpq(0))
        size *= content**count
        parts.append(power_of(polynomial_tree(factor / content, trees), int(count)))
    return size, parts


def polynomial_tree(polynomial: fmpq_mpoly, trees: Trees | None = None) -> ex.Expression:
    """A polynomial with integer coefficients, multiplied out."""
    letters = [(trees or {}).get(name, ex.Name(name)) for name in polynomial.context().names()]
    return linear_tree(
        (int(value), quotient_of(power_of(x, int(p)) for x, p in zip(letters, powers, strict=True) if p))
        for powers, value in polynomial.terms()
    )
