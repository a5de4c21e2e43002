"""Exact rational values of expression trees, with no step allowed to outgrow a size limit."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import TypeAlias

from flint import fmpq, fmpz

from nsgui.core import expression as ex
from nsgui.core.binomial import binomial, binomial_bits
from nsgui.core.errors import InputError, LimitError, PoleError, UnsupportedError
from nsgui.core.limits import MAX_BITS, too_many_digits

Values: TypeAlias = Mapping[str, fmpq]
Compiled: TypeAlias = Callable[[Values], fmpq]

_QUICK_BITS = 200_000
_ADVICE = "Use smaller numbers."


def describe(node: ex.Expression) -> str:
    """How a message refers to ``node``."""
    return f"“{node.span.text}”" if node.span else "a part of the expression"


def evaluate_constant(node: ex.Expression) -> fmpq:
    """The value of a tree with no names in it. An oversized one is refused before any long work starts."""
    if isinstance(node, ex.Number):
        return node.value
    bits = estimate_bits(node, {})
    if bits > MAX_BITS:
        raise too_many_digits(describe(node), bits, _ADVICE, node.span)
    return compile_expression(node)({})


def quick_value(node: ex.Expression, values: Values) -> fmpq | None:
    """The value, or None if it needs numbers too long to make at once."""
    try:
        return compile_expression(node, _QUICK_BITS)(values)
    except LimitError:
        return None


def estimate_bits(node: ex.Expression, values: Values) -> float:
    """Roughly how long the longest number met on the way to the value is, found without long arithmetic."""
    if (value := quick_value(node, values)) is not None:
        return _height(value)
    parts = [estimate_bits(child, values) for child in ex.children(node)]
    match node:
        case ex.Multiply() | ex.Divide():
            return sum(parts)
        case ex.Power(_, exponent) if parts[0] > 0:
            return parts[0] * _magnitude(quick_value(exponent, values))
        case ex.Call("factorial", (argument,)):
            return _factorial_bits(quick_value(argument, values))
        case ex.Call("binomial", (top, bottom)):
            upper, lower = quick_value(top, values), quick_value(bottom, values)
            if upper is None or lower is None:
                return parts[0] * _magnitude(lower)
            return _choose_bits(upper, lower)
    return max(parts)


def compile_expression(node: ex.Expression, max_bits: float = MAX_BITS) -> Compiled:
    """A function from the names' values to the value of ``node``.

    It raises `PoleError` where the value is undefined, and `UnsupportedError` where it is irrational.
    """
    if isinstance(node, ex.Constant | ex.Sum | ex.NamedSum | ex.ByResidue):
        raise _not_rational(node)
    parts = [compile_expression(child, max_bits) for child in ex.children(node)]

    def check(bits: float) -> None:
        if bits > max_bits:
            raise too_many_digits(describe(node), bits, _ADVICE, node.span)

    def multiply(left: fmpq, right: fmpq) -> fmpq:
        check(left.height_bits() + right.height_bits())
        return left * right

    match node:
        case ex.Number(value):
            return lambda _: value
        case ex.Name(name):
            return operator.itemgetter(name)
        case ex.Add():
            return lambda values: reduce(operator.add, [part(values) for part in parts])
        case ex.Negate():
            return lambda values: -parts[0](values)
        case ex.Multiply():
            return lambda values: reduce(multiply, [part(values) for part in parts])
        case ex.Divide():
            return lambda values: _divide(node, parts[0](values), parts[1](values))
        case ex.Power():
            return lambda values: _power(node, parts[0](values), parts[1](values), check)
        case ex.Call("sqrt"):
            return lambda values: _power(node, parts[0](values), fmpq(1, 2), check)
        case ex.Call("floor"):
            return lambda values: fmpq(parts[0](values).floor())
        case ex.Call("binomial"):
            return lambda values: _choose(node, parts[0](values), parts[1](values), check)
        case ex.Call("factorial"):
            return _compile_factorial(node, parts[0], check)
    raise _not_rational(node)


def _not_rational(node: ex.Expression) -> UnsupportedError:
    return UnsupportedError(
        f"{describe(node)} is not supported here, where every value must be a rational number. Use numbers, "
        "+ − × /, whole powers, factorials and binomials; sums and constants belong in a multi-sum.",
        node.span,
    )


def _height(value: fmpq) -> float:
    """log₂ of the larger of numerator and denominator, so 0 for 0 and ±1."""
    bits = value.height_bits()
    return bits if bits > 60 else math.log2(max(abs(int(value.p)), int(value.q)))


def _magnitude(value: fmpq | None) -> float:
    return math.inf if value is None or abs(value) > 10**100 else float(abs(value).ceil())


def _factorial_bits(argument: fmpq | None) -> float:
    return math.lgamma(_magnitude(argument) + 1) / math.log(2)


def _choose_bits(top: fmpq, bottom: fmpq) -> float:
    if top.q == 1:
        return binomial_bits(int(top.p), int(bottom.floor()))
    return _magnitude(bottom) * (_height(top) + _height(bottom))


def _divide(node: ex.Expression, numerator: fmpq, denominator: fmpq) -> fmpq:
    if not denominator:
        raise PoleError(f"{describe(node)} divides by zero.", node.span)
    return numerator / denominator


def _power(node: ex.Expression, base: fmpq, exponent: fmpq, check: Callable[[float], None]) -> fmpq:
    if exponent.q != 1:
        base = _root(node, base, exponent.q)
    power = int(exponent.p)
    if power < 0:
        base, power = _divide(node, fmpq(1), base), -power
    if base.height_bits() <= 1:
        return base ** (2 - power % 2) if power else fmpq(1)
    check(_height(base) * min(power, 10**100))
    return base**power


def _root(node: ex.Expression, base: fmpq, index: fmpz) -> fmpq:
    if base in (0, 1):
        return base
    if base > 0 and index <= base.height_bits():
        root = fmpq(base.p.root(int(index)), base.q.root(int(index)))
        if root ** int(index) == base:
            return root
    raise UnsupportedError(f"{describe(node)} is not a rational number. Use whole exponents.", node.span)


def _choose(node: ex.Expression, top: fmpq, bottom: fmpq, check: Callable[[float], None]) -> fmpq:
    if bottom.q != 1:
        raise UnsupportedError(f"{describe(node)} needs a whole number as its second argument.", node.span)
    check(_choose_bits(top, bottom))
    count = int(bottom.p)
    if top.q == 1:
        return fmpq(binomial(int(top.p), count))
    if count < 0:
        return fmpq(0)
    return math.prod(((top - i) / (i + 1) for i in range(count)), start=fmpq(1))


def _compile_factorial(node: ex.Expression, argument: Compiled, check: Callable[[float], None]) -> Compiled:
    """The function remembers its last value, since a sum asks for neighbouring factorials in turn."""
    last, last_factorial = fmpz(0), fmpz(1)

    def factorial(values: Values) -> fmpq:
        nonlocal last, last_factorial
        value = argument(values)
        if value.q != 1:
            raise UnsupportedError(f"{describe(node)} needs a whole number.", node.span)
        if value < 0:
            raise PoleError(f"{describe(node)} is the factorial of a negative number.", node.span)
        check(_factorial_bits(value))
        gap = int(value.p - last)
        if 0 <= gap <= 16:
            last_factorial *= (last + 1).rising(gap)
        elif -16 <= gap < 0:
            last_factorial //= (value.p + 1).rising(-gap)
        else:
            last_factorial = fmpz.fac_ui(value.p)
        last = value.p
        return fmpq(last_factorial)

    return factorial


def evaluate_integer(node: ex.Expression, name: str) -> int:
    """The value of a constant tree that must be whole. ``name`` is what the user calls it."""
    value = evaluate_constant(node)
    if value.q != 1:
        raise InputError(f"{name} must be a whole number, and {describe(node)} is not.", node.span)
    return int(value.p)
