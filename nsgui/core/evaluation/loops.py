"""Values among the scalars: rationals and roots of unity."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache

from flint import fmpq

from nsgui.core.algebra.cyclotomic import IMAGINARY_UNIT, Scalar
from nsgui.core.algebra.scalars import ONE, ZERO, counted_sum, power, principal_power
from nsgui.core.budget import BITS_PER_STEP, attempt, spend
from nsgui.core.errors import NestedSumError, UnsupportedError
from nsgui.core.evaluation.evaluator import Compiled, Domain, Point
from nsgui.core.evaluation.rational import check_length, quick_value, sized
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import with_values
from nsgui.core.expression.rewriting import MAX_NESTING, not_exact, plain_power, rounded_root
from nsgui.core.functions.entry import Undefined
from nsgui.core.functions.table import FUNCTIONS

_TRIAL_STEPS = 10_000
_SHORT_LOOP = 64


def compile_loops(node: ex.Expression, signed: bool = False) -> Compiled[Scalar]:
    """The tree as a function of its free names, by plain loops."""
    return Scalars(signed).compile(node)


class Scalars(Domain[Scalar]):
    def __init__(self, signed: bool = False) -> None:
        self.signed = signed
        self._harmonic_tables: dict[tuple[int, ...], list[Scalar]] = {}

    def number(self, value: int | Scalar) -> Scalar:
        return fmpq(value) if isinstance(value, int) else value

    def rational(self, value: Scalar) -> fmpq | None:
        return value if isinstance(value, fmpq) else None

    def constant(self, node: ex.Constant) -> Scalar:
        if node.name != "I":
            raise not_exact(node)
        return IMAGINARY_UNIT

    def summation(self, node: ex.Sum) -> Callable[[Scalar, Scalar], Scalar]:
        return counted_sum

    def divide(self, node: ex.Expression, numerator: Scalar, denominator: Scalar) -> Scalar:
        if not denominator:
            raise Undefined("divides by zero")
        return numerator / denominator

    def power(self, node: ex.Expression, base: Scalar, exponent: Scalar) -> Scalar:
        if not isinstance(exponent, fmpq):
            raise not_exact(node)
        if not base and exponent < 0:
            raise Undefined("divides by zero")
        if (value := principal_power(base, exponent)) is None:
            raise not_exact(node)
        return value

    def function(self, node: ex.Call) -> Callable[..., Scalar]:
        if (exact := sized(node, _count_length)) is None:
            raise not_exact(node)

        def call(*arguments: Scalar) -> Scalar:
            if (value := exact(*arguments)) is None:
                raise not_exact(node)
            return value

        return call

    def special(self, node: ex.Expression) -> Compiled[Scalar] | None:
        if isinstance(node, ex.NamedSum) and node.kind == "H" and 1 < len(node.weights) <= MAX_NESTING:
            return self._harmonic(node)
        plain = plain_power(node)
        return None if plain is None else self.compile(plain)

    def _harmonic(self, node: ex.NamedSum) -> Compiled[Scalar]:
        """A long formula has many H-sums with the same inner ones, so their short loops are run only once."""
        upper, long_loop = self.compile(node.upper), cache(lambda: self.named_loop(node))

        def value(point: Point) -> Scalar:
            n = max(0, self.whole(node.upper, upper(point)))
            return self._harmonic_table(node.weights, n)[n] if n <= _SHORT_LOOP else long_loop()(point)

        return value

    def _harmonic_table(self, weights: tuple[int, ...], n: int) -> list[Scalar]:
        """H(0; weights), H(1; weights), … at least up to n."""
        if not weights:
            return [ONE] * (n + 1)
        table = self._harmonic_tables.setdefault(weights, [ZERO])
        if len(table) <= n:
            inner, sign = self._harmonic_table(weights[1:], n), 1 if weights[0] > 0 else -1
            spend(5 * (n + 1 - len(table)))
            for i in range(len(table), n + 1):
                table.append(counted_sum(table[-1], sign**i * inner[i] / power(fmpq(i), abs(weights[0]))))
        return table


def _count_length(node: ex.Expression, bits: float) -> None:
    check_length(node, bits)
    spend(int(bits) // BITS_PER_STEP)


def needs_constants(node: ex.Expression) -> bool:
    """Whether the node holds an infinite bound, or a number that is not made of rationals and roots of unity."""
    if isinstance(node, ex.Constant):
        return node.name != "I"
    if root := rounded_root(node):
        return needs_constants(root[0])
    function = FUNCTIONS[node.function] if isinstance(node, ex.Call) else None
    is_exponential = isinstance(node, ex.Power) and node.base == ex.Constant("E")
    if is_exponential or (function and function.name == "exp"):
        return _is_irrational(with_values(node, dict.fromkeys(ex.free_names(node), 1)))
    if function and (function.exact is None or (function.name == "sqrt" and ex.free_names(node))):
        return True
    if isinstance(node, ex.Power) and not ex.free_names(node.exponent) and _is_fraction(node.exponent):
        return bool(ex.free_names(node)) or _is_irrational(node)
    if function and not ex.free_names(node):
        return _is_irrational(node)
    return any(map(needs_constants, ex.children(node)))


def _is_irrational(node: ex.Expression) -> bool:
    try:
        with attempt(_TRIAL_STEPS):
            compile_loops(node)({})
    except NestedSumError as error:
        return isinstance(error, UnsupportedError)
    return False


def _is_fraction(node: ex.Expression) -> bool:
    """Whether a tree without names is a rational that is not whole."""
    with suppress(NestedSumError):
        return (value := quick_value(node, {})) is not None and value.q != 1
    return False
