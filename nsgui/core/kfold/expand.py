"""Multiplying out an expression tree in one variable, within the limits on degree and size."""

import math
import operator
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz

from nsgui.core import expression as ex
from nsgui.core.arithmetic import describe, evaluate_constant
from nsgui.core.balanced import reduce_balanced
from nsgui.core.errors import LimitError, PoleError, Span
from nsgui.core.limits import MAX_DEGREE, MAX_POLYNOMIAL_BITS, rough_count


class _Shifted(NamedTuple):
    """``factor·x^power``. Keeping the power apart makes a written-out polynomial cost its length."""

    factor: fmpq_poly
    power: int = 0

    @property
    def degree(self) -> int:
        return max(self.factor.degree(), 0) + self.power

    @property
    def bits(self) -> float:
        """log₂ of a bound on the coefficients that is multiplicative: 0 for ±1."""
        total = sum(map(abs, self.factor.numer().coeffs()), fmpz(0))
        return math.log2(int(max(total, fmpz(1)) * self.factor.denom()))


class _NotPolynomial(Exception):
    pass


def expand(node: ex.Expression) -> fmpq_poly | None:
    """The polynomial that ``node`` is, or None if it is not one as written."""
    if any(map(_is_never_polynomial, ex.walk(node))):
        return None
    try:
        factor, power = _expand(node)
    except _NotPolynomial:
        return None
    return factor.left_shift(power)


def check_degree(degree: float, span: Span | None = None) -> None:
    if degree > MAX_DEGREE:
        size = f"{degree:,.0f}" if degree < 1e15 else rough_count(degree)
        raise LimitError(
            f"The degree would be {size}, and the limit is {MAX_DEGREE:,}. Use a lower one.", span
        )


def _is_constant(node: ex.Expression) -> bool:
    return not any(isinstance(part, ex.Name) for part in ex.walk(node))


def _is_never_polynomial(node: ex.Expression) -> bool:
    match node:
        case ex.Divide(_, last) | ex.Power(_, last) | ex.Call("binomial", (_, last)):
            return not _is_constant(last)
        case ex.Call() | ex.Sum() | ex.NamedSum() | ex.ByResidue():
            return not _is_constant(node)
    return False


def _expand(node: ex.Expression) -> _Shifted:
    if _is_constant(node):
        return _Shifted(fmpq_poly([evaluate_constant(node)]))
    match node:
        case ex.Name():
            return _Shifted(fmpq_poly([1]), 1)
        case ex.Add(terms):
            return reduce_balanced(_add, sorted(map(_expand, terms), key=operator.attrgetter("power")))
        case ex.Negate(operand):
            factor, power = _expand(operand)
            return _Shifted(-factor, power)
        case ex.Multiply(factors):
            return _multiply(node, [_expand(factor) for factor in factors])
        case ex.Divide(numerator, denominator):
            if not (divisor := evaluate_constant(denominator)):
                raise PoleError(
                    f"{describe(node)} divides by zero everywhere. Change the divisor.", node.span
                )
            factor, power = _expand(numerator)
            return _Shifted(factor / divisor, power)
        case ex.Power(base, exponent):
            return _power(node, _expand(base), evaluate_constant(exponent))
        case ex.Call("binomial", (top, bottom)):
            return _choose(node, _expand(top), evaluate_constant(bottom))
    raise _NotPolynomial


def _check_size(node: ex.Expression, degree: float, length: float, bits: float) -> None:
    check_degree(degree, node.span)
    if length * bits > MAX_POLYNOMIAL_BITS:
        raise LimitError(
            f"Multiplied out, {describe(node)} would take {rough_count(length * bits / 8e6)} MB, and the "
            f"limit is {MAX_POLYNOMIAL_BITS / 8e6:,.0f} MB. Use a lower degree or smaller numbers.",
            node.span,
        )


def _add(low: _Shifted, high: _Shifted) -> _Shifted:
    return _Shifted(low.factor + high.factor.left_shift(high.power - low.power), low.power)


def _multiply(node: ex.Expression, factors: list[_Shifted]) -> _Shifted:
    degree = sum(factor.degree for factor in factors)
    power = sum(factor.power for factor in factors)
    _check_size(node, degree, degree - power + 1, sum(factor.bits for factor in factors))
    return _Shifted(reduce_balanced(operator.mul, (factor.factor for factor in factors)), power)


def _power(node: ex.Expression, base: _Shifted, exponent: fmpq) -> _Shifted:
    if exponent.q != 1 or exponent < 0:
        raise _NotPolynomial
    count = int(min(exponent.p, fmpz(10) ** 100))
    _check_size(node, max(base.degree, 1) * count, (base.degree - base.power) * count + 1, base.bits * count)
    return _Shifted(base.factor**count, base.power * count)


def _choose(node: ex.Expression, top: _Shifted, bottom: fmpq) -> _Shifted:
    if bottom.q != 1:
        raise _NotPolynomial
    if bottom <= 0:
        return _Shifted(fmpq_poly([int(bottom == 0)]))
    count = int(min(bottom.p, fmpz(10) ** 100))
    degree = max(top.degree, 1) * count
    _check_size(node, degree, degree + 1, (top.bits + math.log2(count)) * count)
    upper = top.factor.left_shift(top.power)
    product = reduce_balanced(operator.mul, (upper - i for i in range(count)))
    return _Shifted(product / fmpz.fac_ui(fmpz(count)))
