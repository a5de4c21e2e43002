"""The one evaluator: a tree becomes a function of its names' values, in any kind of number.

Sums are plain loops, so this is the definition against which every method is checked. What differs between
rationals, cyclotomic numbers and exact constants is in a `Domain`.
"""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial, reduce
from itertools import chain
from typing import Any, Generic, TypeAlias, TypeVar

from flint import fmpq

from nsgui.core.algebra.balanced import reduce_balanced
from nsgui.core.algebra.cyclotomic import Cyclotomic, Scalar
from nsgui.core.budget import MAX_STEPS, TooManySteps, paced, spend
from nsgui.core.errors import InputError, PoleError, UnsupportedError
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import multiply, number, power_of, powers_in
from nsgui.core.expression.rewriting import rounded_root, written_out
from nsgui.core.expression.tree import describe
from nsgui.core.functions.entry import Undefined
from nsgui.core.functions.table import FUNCTIONS
from nsgui.core.size_limits import count_text

T = TypeVar("T")
Point: TypeAlias = Mapping[str, int | Scalar]
"""A value for each name."""
Compiled: TypeAlias = Callable[[Point], T]

_FEW_PARTS = 8
_FEW_TERMS = 12
_SIGNS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


class Domain(ABC, Generic[T]):
    """A kind of number. Its operations raise `Undefined` at a pole, and `UnsupportedError` where they leave it."""

    signed = False
    """Whether a range that runs backwards counts negatively."""
    cost = 1
    """The steps that one operation counts for."""
    names_the_place = True
    """Whether the message for a pole gives the names' values."""

    @abstractmethod
    def number(self, value: int | Scalar) -> T: ...

    @abstractmethod
    def rational(self, value: T) -> fmpq | None:
        """The value, if it is a rational."""

    @abstractmethod
    def constant(self, node: ex.Constant) -> T: ...

    @abstractmethod
    def divide(self, node: ex.Expression, numerator: T, denominator: T) -> T: ...

    @abstractmethod
    def power(self, node: ex.Expression, base: T, exponent: T) -> T: ...

    @abstractmethod
    def function(self, node: ex.Call) -> Callable[..., T]: ...

    def addition(self, node: ex.Expression) -> Callable[[T, T], T]:
        return operator.add

    def multiplication(self, node: ex.Expression) -> Callable[[T, T], T]:
        return operator.mul

    def summation(self, node: ex.Sum) -> Callable[[T, T], T]:
        """Addition of partial sums, which may grow long."""
        return self.addition(node)

    def sign(self, node: ex.Expression, value: T) -> int:
        """−1, 0 or 1 for a real value."""
        if (rational := self.rational(value)) is None:
            raise UnsupportedError(
                f"{describe(node)} compares numbers that are not both rational.", node.span
            )
        return (rational > 0) - (rational < 0)

    def is_zero(self, node: ex.Expression, value: T) -> bool:
        return not value

    def special(self, node: ex.Expression) -> Compiled[T] | None:
        """The function for a node that this domain takes in a way of its own."""
        return None

    def compile(self, node: ex.Expression) -> Compiled[T]:
        """A function from the free names' values to the value of ``node``. It raises `PoleError` if there is none."""
        if (special := self.special(node)) is not None:
            return special
        match node:
            case ex.NamedSum():
                return self.named_loop(node)
            case ex.Sum():
                return _Loop(node, self, reverses=self.signed)
            case ex.Product():
                body, lower, upper = map(self.compile, ex.children(node))
                return self._guarded(node, partial(self._product, node, body, lower, upper))
            case ex.Divide() | ex.Power() if (value := self._over_factorials(node)) is not None:
                return value
            case ex.Call() if root := rounded_root(node):
                return self._rounded_root(node, *root)
            case ex.Cases(conditions, branches):
                pairs = list(zip(map(self.condition, conditions), map(self.compile, branches), strict=True))
                return self._guarded(node, lambda point: _first_case(pairs, point))
        return self.combined(node, [self.compile(child) for child in ex.children(node)])

    def named_loop(self, node: ex.NamedSum) -> Compiled[T]:
        return _Loop(written_out(node), self, reverses=False)

    def combined(self, node: ex.Expression, parts: Sequence[Compiled[T]]) -> Compiled[T]:
        """The function for ``node``, from those for its children."""
        lifted = self.number
        match node:
            case ex.Number() | ex.Constant():
                value = lifted(node.value) if isinstance(node, ex.Number) else self.constant(node)
                return lambda _: value
            case ex.Name(name):
                return lambda point: lifted(point[name])
            case ex.Add():
                return _folded(self.addition(node), parts)
            case ex.Multiply():
                return _folded(self.multiplication(node), parts)
            case ex.Negate():
                operand: Compiled[Any] = parts[0]
                return lambda point: -operand(point)
            case ex.Divide() | ex.Power():
                operation, (first, second) = self.divide if isinstance(node, ex.Divide) else self.power, parts
                return self._guarded(node, lambda point: operation(node, first(point), second(point)))
            case ex.Call():
                function = self.function(node)
                return self._guarded(node, lambda point: function(*[part(point) for part in parts]))
            case ex.ByResidue(selector, branches):
                return lambda point: parts[1 + self.whole(selector, parts[0](point)) % len(branches)](point)
        raise InputError(f"{describe(node)} has no value of its own.", node.span)

    def condition(self, node: ex.Expression) -> Callable[[Point], bool]:
        """Whether a `Compare` or a `Logic` holds."""
        if isinstance(node, ex.Logic):
            tests = [self.condition(operand) for operand in node.operands]
            join, is_negated = any if node.kind == "or" else all, node.kind == "not"
            return lambda point: join(test(point) for test in tests) != is_negated
        assert isinstance(node, ex.Compare)
        gap, relation = (
            self.compile(ex.Add((node.left, ex.Negate(node.right)), span=node.span)),
            node.relation,
        )
        if relation in ("=", "!="):
            return lambda point: self.is_zero(node, gap(point)) == (relation == "=")
        return lambda point: self.sign(node, gap(point)) in _SIGNS[relation]

    def whole(self, node: ex.Expression, value: T) -> int:
        if (rational := self.rational(value)) is None or rational.q != 1:
            raise not_whole(node)
        return int(rational.p)

    def _product(
        self, node: ex.Product, body: Compiled[T], lower: Compiled[T], upper: Compiled[T], point: Point
    ) -> T:
        low, high = self.whole(node.lower, lower(point)), self.whole(node.upper, upper(point))
        is_reversed = self.signed and high < low
        indices = range(high + 1, low) if is_reversed else range(low, high + 1)
        factors = (body({**point, node.index: index}) for index in _counted(node, indices, 5 * self.cost))
        total = reduce_balanced(self.multiplication(node), chain([self.number(1)], factors))
        return self.divide(node, self.number(1), total) if is_reversed else total

    def _rounded_root(self, node: ex.Call, radicand: ex.Expression, degree: int) -> Compiled[T]:
        inner = self.compile(radicand)

        def value(point: Point) -> T:
            if (x := self.rational(inner(point))) is None or x < 0:
                return self.combined(node, [self.compile(node.arguments[0])])(point)
            root = x.floor().root(degree)
            return self.number(fmpq(root + int(node.function == "ceiling" and root**degree != x)))

        return value

    def _over_factorials(self, node: ex.Divide | ex.Power) -> Compiled[T] | None:
        """1/m! is 0 at a negative integer m, though m! has no value. None if no factorial is divided by."""
        above, below = (
            (node.numerator, node.denominator) if isinstance(node, ex.Divide) else (number(1), node)
        )
        factors = list(powers_in(below, 1 if isinstance(node, ex.Divide) else -1))
        entire = [
            (factor, count)
            for factor, count in factors
            if count > 0 and isinstance(factor, ex.Call) and FUNCTIONS[factor.function].has_entire_reciprocal
        ]
        if not entire:
            return None
        others = [power_of(*pair) for pair in factors if pair not in entire]
        rest = self.compile(ex.Divide(above, multiply(others), span=node.span) if others else above)
        calls = [
            (self.function(call), self.compile(call.arguments[0]), self.number(count))
            for call, count in entire
        ]

        def value(point: Point) -> T:
            total = rest(point)
            for function, argument, count in calls:
                try:
                    total = self.divide(node, total, self.power(node, function(argument(point)), count))
                except Undefined:
                    total = self.number(0)
            return total

        return value

    def _guarded(self, node: ex.Expression, function: Compiled[T]) -> Compiled[T]:
        def value(point: Point) -> T:
            try:
                return function(point)
            except Undefined as fault:
                raise pole(node, point if self.names_the_place else {}, str(fault)) from None

        return value


def _folded(operation: Callable[[T, T], T], parts: Sequence[Compiled[T]]) -> Compiled[T]:
    if len(parts) == 2:
        first, second = parts
        return lambda point: operation(first(point), second(point))
    if len(parts) <= _FEW_PARTS:
        return lambda point: reduce(operation, [part(point) for part in parts])
    return lambda point: reduce_balanced(operation, (part(point) for part in parts))


def _first_case(pairs: Sequence[tuple[Callable[[Point], bool], Compiled[T]]], point: Point) -> T:
    for holds, branch in pairs:
        if holds(point):
            return branch(point)
    raise Undefined("has no case that holds")


def place_text(point: Point) -> str:
    """Where something happens, as “ at n = 2, k = 1”."""
    values = (f"{name} = {_number_text(value)}" for name, value in point.items())
    return f" at {', '.join(values)}" if point else ""


def _number_text(value: int | Scalar) -> str:
    if not isinstance(value, Cyclotomic):
        return str(fmpq(value))
    unit = "I" if value.conductor == 4 else f"exp(2*pi*I/{value.conductor})"
    terms = (f"{c}{f'*{unit}' * (p > 0)}{f'^{p}' * (p > 1)}" for p, c in enumerate(value.coefficients) if c)
    return " + ".join(terms).replace("+ -", "- ")


def pole(node: ex.Expression, point: Point, fault: str = "divides by zero") -> PoleError:
    return PoleError(f"{describe(node)} {fault}{place_text(point)}.", node.span)


def not_whole(node: ex.Expression) -> UnsupportedError:
    return UnsupportedError(
        f"{describe(node)} must be a whole number here. To round it down, write floor(…) around it.",
        node.span,
    )


def _counted(node: ex.Sum | ex.Product, indices: range, price: int) -> Iterable[int]:
    """The indices of a loop, paid for at ``price`` each. Inner loops and long numbers show in its pace."""
    count = max(0, indices.stop - indices.start)
    if count <= _FEW_TERMS:
        spend(count * price)
        return indices

    def refusal() -> TooManySteps:
        work = f"Working out {count_text(count)} terms of {describe(node) if node.span else 'a sum'}"
        return TooManySteps(work, node.span, "Use smaller bounds.")

    spend(count * price, refusal if count * price > MAX_STEPS // 10 else TooManySteps)
    return paced(indices, refusal)


class _Loop(Generic[T]):
    """One sum. Asked again with only its upper bound changed, it goes on from where it was."""

    def __init__(self, node: ex.Sum, domain: Domain[T], *, reverses: bool) -> None:
        self._node, self._domain, self._reverses = node, domain, reverses
        self._body, self._lower, self._upper = map(domain.compile, ex.children(node))
        self._add, self._zero = domain.summation(node), domain.number(0)
        self._outer = [name for name in ex.free_names(node.body) if name != node.index]
        self._steps = 1 + sum(1 for _ in ex.walk(node.body)) // 2
        self._last: dict[tuple[object, ...], tuple[int, Any]] = {}

    def __call__(self, point: Point) -> T:
        node, whole = self._node, self._domain.whole
        low, high = whole(node.lower, self._lower(point)), whole(node.upper, self._upper(point))
        total: T
        if high < low:
            total = -self._between(high + 1, low - 1, point) if self._reverses else self._zero
            return total
        key = (low, *[point[name] for name in self._outer])
        reached, total = self._last.get(key, (low - 1, self._zero))
        if high >= reached:
            total += self._between(reached + 1, high, point)
        elif reached - high < high - low:
            total -= self._between(high + 1, reached, point)
        else:
            total = self._between(low, high, point)
        self._last[key] = high, total
        return total

    def _between(self, low: int, high: int, point: Point) -> Any:
        if high < low:
            return self._zero
        indices = _counted(self._node, range(low, high + 1), self._steps * self._domain.cost)
        return reduce_balanced(self._add, self._terms(indices, dict(point)))

    def _terms(self, indices: Iterable[int], point: dict[str, int | Scalar]) -> Iterator[T]:
        for point[self._node.index] in indices:
            yield self._body(point)
