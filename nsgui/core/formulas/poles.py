"""A proof that a finite sum without names has no pole, for when it is too long to add up."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import gcd, lcm

from nsgui.core.algebra.fractions import Field
from nsgui.core.errors import NestedSumError
from nsgui.core.evaluation.balls import Balls
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import number, powers_in
from nsgui.core.expression.rational_functions import polynomial_tree, rational_function
from nsgui.core.functions.table import FUNCTIONS
from nsgui.core.polyhedra.conditions import form_over, implies, inequalities, is_empty
from nsgui.core.polyhedra.linear import offset

_ENTIRE = ("exp", "sin", "cos", "sinh", "cosh", "sqrt", "binomial", "fibonacci", "lucas", "re", "im")


def has_no_pole(tree: ex.Expression, signed: bool = False) -> bool:
    """True is a proof. Bounds and cases that are not linear are left out of account, which is safe."""
    return _Scope((), (), signed).is_defined(tree)


class _Scope:
    def __init__(self, names: Sequence[str], conditions: Sequence[ex.Expression], signed: bool) -> None:
        self._names, self._conditions, self._signed = names, conditions, signed
        self._region = [form for condition in conditions for form in inequalities(condition, names) or ()]

    def is_defined(self, node: ex.Expression) -> bool:
        match node:
            case ex.Iterated(body, index, lower, upper):
                name, names = ex.Name(index), (*self._names, index)
                ranges = [(ex.Compare("<=", lower, name), ex.Compare("<=", name, upper))]
                ranges += [(ex.Compare(">", lower, name), ex.Compare(">", name, upper))] * self._signed
                scopes = (_Scope(names, (*self._conditions, *bounds), self._signed) for bounds in ranges)
                is_plain = index not in self._names and not (self._signed and isinstance(node, ex.Product))
                return (
                    is_plain
                    and all(map(self.is_defined, (lower, upper)))
                    and all(s.is_defined(body) for s in scopes)
                )
            case ex.Divide(top, bottom):
                return self.is_defined(top) and self._has_reciprocal(bottom)
            case ex.Power(base, exponent):
                is_safe = self._is_at_least(exponent, 0) and self.is_defined(base)
                return self.is_defined(exponent) and (
                    is_safe or (self.is_defined(base) and self._has_reciprocal(base))
                )
            case ex.Call(function, arguments) if not self._is_in_domain(function, arguments):
                return False
        return all(map(self.is_defined, ex.children(node)))

    def _is_in_domain(self, function: str, arguments: Sequence[ex.Expression]) -> bool:
        match function:
            case "factorial" | "gamma":
                return self._is_at_least(arguments[0], int(function == "gamma")) or self._is_fraction(
                    arguments[0]
                )
            case "pochhammer" | "catalan" | "factorial2":
                return self._is_at_least(arguments[-1], -int(function == "factorial2"))
            case "mod" | "log":
                return self._has_reciprocal(arguments[-1])
        return function in _ENTIRE or FUNCTIONS[function].is_piecewise

    def _has_reciprocal(self, node: ex.Expression) -> bool:
        return all(self._is_invertible(factor) for factor, _ in powers_in(node))

    def _is_invertible(self, node: ex.Expression) -> bool:
        match node:
            case ex.Add() | ex.Call("sqrt" | "log") | ex.NamedSum() if self._is_positive(node):
                return self.is_defined(node)
            case _ if not ex.free_names(node):
                with suppress(NestedSumError):
                    return bool(Balls().compile(node)({}) != 0)
                return False
            case ex.Call("factorial" | "gamma" | "exp", (argument,)):
                return self.is_defined(argument)
            case ex.Call("binomial", (top, bottom)):
                rest = ex.Add((top, ex.Negate(bottom)))
                return self._is_at_least(bottom, 0) and (self._is_at_least(rest, 0) or self._is_fraction(top))
            case ex.Call("pochhammer", (first, count)):
                return self._is_at_least(count, 0) and (
                    self._is_at_least(first, 1) or self._is_fraction(first)
                )
            case ex.Call("catalan" | "factorial2"):
                return self.is_defined(node)
            case ex.Power(base, _) | ex.Divide(base, _):
                return self.is_defined(node) and self._has_reciprocal(base)
        function = rational_function(node, Field(self._names))
        if not function or not self.is_defined(node):
            return False
        for factor, _ in function.numerator.factor()[1]:
            if factor.total_degree() == 1:
                zero = ex.Compare(
                    "=", polynomial_tree(factor * lcm(*(int(c.q) for c in factor.coeffs()))), number(0)
                )
                if not is_empty([*self._region, *(inequalities(zero, self._names) or ())]):
                    return False
            elif sum(degree > 0 for degree in factor.degrees()) > 1:  # In one index it has no rational root.
                return False
        return True

    def _is_positive(self, node: ex.Expression, *, or_zero: bool = False) -> bool:
        """Wherever it is defined."""
        if (found := form_over(node, self._names)) is not None:
            return implies(self._region, offset(found[0], or_zero - 1))
        match node:
            case ex.Add(terms):
                return all(self._is_positive(term, or_zero=True) for term in terms) and (
                    or_zero or any(map(self._is_positive, terms))
                )
            case ex.Multiply() | ex.Divide() | ex.Call("sqrt" | "factorial"):
                return all(self._is_positive(part, or_zero=or_zero) for part in ex.children(node))
            case ex.Power(base, exponent) if form_over(exponent, self._names):
                return self._is_positive(base) or (
                    or_zero and self._is_positive(exponent) and self._is_positive(base, or_zero=True)
                )
            case ex.Call("log", (argument,)):
                return self._is_at_least(argument, 2 - or_zero)
            case ex.NamedSum("H", upper, (weight,)):
                return weight > 0 and self._is_at_least(upper, 1 - or_zero)
        return False

    def _is_at_least(self, node: ex.Expression, least: int) -> bool:
        found = form_over(ex.Add((node, number(-least))), self._names)
        return found is not None and implies(self._region, found[0])

    def _is_fraction(self, node: ex.Expression) -> bool:
        """Whether the node is never an integer."""
        if (found := form_over(node, self._names)) is None:
            return False
        (*slopes, constant), denominator = found
        return constant % gcd(denominator, *slopes) != 0
