"""The values of a sequence whose terms hold letters, as rational functions of these and of atoms."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from math import lcm
from typing import Any, cast

from flint import acb, fmpq, fmpq_mpoly

from nsgui.core.algebra.cyclotomic import IMAGINARY_UNIT, Scalar, conjugate, real_sign
from nsgui.core.algebra.fractions import RationalFunction
from nsgui.core.budget import BITS_PER_STEP, attempt, spend
from nsgui.core.errors import UnsupportedError
from nsgui.core.evaluation.evaluator import Compiled, Domain, Point
from nsgui.core.evaluation.loops import compile_loops
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import all_of, conjuncts, number, substituted
from nsgui.core.expression.numbers import scalar_expression
from nsgui.core.expression.rational_functions import polynomial_tree
from nsgui.core.functions.entry import Undefined
from nsgui.core.functions.table import FUNCTIONS
from nsgui.core.polyhedra.conditions import form_over, implies, inequalities, is_empty
from nsgui.core.problem import Problem
from nsgui.core.recurrences.atoms import Atoms
from nsgui.core.recurrences.factorials import NEAR, rising
from nsgui.core.recurrences.spelling import content, spread_tree

_PART_STEPS = 3_000_000


def part_of(problem: Problem, tree: ex.Expression, assumed: ex.Expression | None) -> Problem:
    """A part to be handed on for a proved answer."""
    return restricted(replace(problem.about(tree, assumed), search=False))


def restricted(problem: Problem) -> Problem:
    """Without what is assumed of names that it does not hold."""
    conditions = conjuncts(problem.assumed) if problem.assumed else []
    kept = [condition for condition in conditions if set(ex.free_names(condition)) <= set(problem.names)]
    return problem if kept == conditions else replace(problem, assumed=all_of(kept) if kept else None)


class Symbols(Atoms, Domain[RationalFunction]):
    """The field's first letter is the variable n of the recurrence."""

    cost = 3
    names_the_place = False

    def __init__(self, problem: Problem, variable: str) -> None:
        super().__init__(problem, variable)
        self.signed = problem.signed
        self._handed_on: set[ex.Expression] = set()
        self.wholes = (variable, *(name for name in problem.integers if name != variable))
        forms = (form for part in conjuncts(problem.region) for form in inequalities(part, self.wholes) or ())
        self._region = [form for form in forms if not form[0]]  # An induction may pass through any n.
        self.counts = tuple(name for name in self.wholes[1:] if self.is_at_least(self.field.letter(name), 0))
        """The other integer names that are never negative."""

    def read(self, node: ex.Expression, n: int | None = None) -> RationalFunction:
        """The value at this n, or with n as a letter."""
        return self.function_of(node)(n)

    def function_of(self, node: ex.Expression) -> Callable[[int | None], RationalFunction]:
        compiled, letters = self.compile(node), {name: self.field.letter(name) for name in self.names}
        return lambda n: self.tidy(
            compiled(cast(Point, {self.variable: self.n if n is None else n, **letters}))
        )

    def linear(self, value: RationalFunction) -> tuple[int, ...] | None:
        """The coefficients of the integer names and the constant, if they are integers and there is no more."""
        if (
            not value.denominator.is_one()
            or value.numerator.total_degree() > 1
            or content(value.numerator).q != 1
        ):
            return None
        found = form_over(polynomial_tree(value.numerator), self.wholes)
        return None if found is None else found[0]

    def region_from(self, start: int | None) -> list[tuple[int, ...]]:
        return self._region + ([] if start is None else [(1, *[0] * (len(self.wholes) - 1), -start)])

    def is_at_least(self, value: RationalFunction, least: int, start: int | None = None) -> bool:
        """Whether the value is provably a whole number ≥ ``least``, for n from ``start`` on."""
        return (form := self.linear(value - least)) is not None and implies(self.region_from(start), form)

    def may_vanish(self, factor: fmpq_mpoly, start: int) -> bool:
        """Whether an irreducible polynomial may be 0 for n ≥ ``start``, whatever the complex letters are."""
        if not self.names_in(factor) <= set(self.wholes):
            return False
        factor = factor * lcm(*(int(c.q) for c in factor.coeffs()))
        used = self.field(factor).names
        if (form := self.linear(self.field(factor))) is not None:
            return not is_empty([*self.region_from(start), form, tuple(-a for a in form)])
        if len(factor) == 1:
            return not _is_never_zero(self.trees[used[0]])
        if len(used) == 1 and used[0] in self.wholes:
            return False
        if any(not ex.free_names(self.trees.get(name, ex.Name(name))) for name in used):
            return False  # A constant such as π is no rational, and the roots among them are tidied away.
        moved = self.field(factor).shifted(self.variable, start).numerator
        is_signed = min(moved.coeffs()) > 0 or max(moved.coeffs()) < 0
        return not (is_signed and {*used} <= {self.variable, *self.counts} and not any(moved.monoms()[-1]))

    def number(self, value: int | Scalar | RationalFunction) -> RationalFunction:
        if isinstance(value, int | fmpq | RationalFunction):
            return self.field(value)
        found = self._quadratic(value)
        return self.atom(scalar_expression(value)) if found is None else found

    def _quadratic(self, value: Scalar) -> RationalFunction | None:
        """a + √b, if the value is that and is real only with a = 0."""
        middle = (value + conjugate(value)) / 2
        middle = middle if isinstance(middle, fmpq) else fmpq(0)
        if not isinstance(square := (value - middle) ** 2, fmpq):
            return None
        sign = real_sign((value - middle) / (IMAGINARY_UNIT if square < 0 else 1))
        return self.root(self.field(square)) * sign + middle if square else self.field(middle)

    def rational(self, value: RationalFunction) -> fmpq | None:
        return value.rational

    def constant(self, node: ex.Constant) -> RationalFunction:
        if node.name == "oo":
            raise ex.not_mine(node, "is infinite")
        return self.root(-self.one) if node.name == "I" else self.atom(node)

    def is_zero(self, node: ex.Expression, value: RationalFunction) -> bool:
        return self.sign(node, value) == 0

    def divide(
        self, node: ex.Expression, numerator: RationalFunction, denominator: RationalFunction
    ) -> RationalFunction:
        if not (denominator := self.tidy(denominator)):
            raise Undefined("divides by zero")
        return numerator / denominator

    def power(
        self, node: ex.Expression, base: RationalFunction, exponent: RationalFunction
    ) -> RationalFunction:
        if base == 1:
            return base
        if (count := exponent.rational) is not None and count.q == 1:
            spend(
                int(abs(count))
                * max((c.height_bits() - 1 for c in base.numerator.coeffs()), default=0)
                // BITS_PER_STEP
            )
            return base ** int(count) if count >= 0 else self.divide(node, self.one, base ** int(-count))
        if count is not None and count.q == 2 and base and self._is_radicand(base):
            return self.call("sqrt", base) * self.power(node, base, exponent - fmpq(1, 2))
        rest, whole = _split(exponent)
        if not base or (whole < 0 and base.rational is None):
            rest, whole = exponent, 0
        return self.atom(ex.Power(self._spread(base), self._spread(rest))) * base**whole

    def function(self, node: ex.Call) -> Callable[..., RationalFunction]:
        return lambda *arguments: self.call(node.function, *arguments)

    def call(self, function: str, *arguments: RationalFunction) -> RationalFunction:
        first, last = arguments[0], arguments[-1].rational
        count = int(last) if last is not None and last.q == 1 else None
        if all(x.rational is not None for x in arguments):
            with suppress(UnsupportedError):
                if FUNCTIONS[function].exact is not None and function != "sqrt":
                    return self.number(_exact(function, [cast(fmpq, x.rational) for x in arguments]))
            if (
                count in (0, 1)
                and len(arguments) == 1
                and (ball := FUNCTIONS[function].ball(acb(count))) in (0, 1)
            ):
                return self.field(int(ball == 1))
        match function:
            case "sqrt" if first.rational is not None:
                return self.root(first) if first else first
            case "sqrt" if self._is_radicand(first):
                return self._radical(self.tidy(first))
            case "binomial" | "pochhammer" if count is not None:
                spend(count * count)
                if function == "pochhammer":
                    return rising(first, count)
                return rising(first - count + 1, count) / rising(self.one, count) if count >= 0 else self.zero
            case "binomial" if self.is_at_least(first, 0):
                parts = first, arguments[1], first - arguments[1]
                if all(self.is_at_least(_split(part)[0], 0) for part in parts):
                    if (gap := parts[2].rational) is not None:
                        return self.call(function, first, self.field(gap))
                    top, bottom, rest = (self.call("factorial", part) for part in parts)
                    return top / (bottom * rest)
            case "gamma" if self.is_at_least(_split(first)[0], 0) and first.rational is None:
                return self.call("factorial", first - 1)
            case "factorial" | "gamma" if self.linear(first) is None or self.is_at_least(_split(first)[0], 0):
                rest, whole = _split(first)
                atom = self.atom(ex.Call(function, (self._spread(rest),)))
                return atom * rising(rest + (function == "factorial"), whole)
        call = ex.Call(function, tuple(map(self._spread, arguments)))
        if not ex.free_names(call) and (definition := FUNCTIONS[function].definition):
            with suppress(UnsupportedError):
                if (value := self._quadratic(compile_loops(definition(*call.arguments))({}))) is not None:
                    return value
        atom = self.atom(call)
        if FUNCTIONS[function].has_entire_reciprocal and first.names:
            self._may_be_poles.update(atom.names)
        return atom

    def _is_radicand(self, value: RationalFunction) -> bool:
        return self.tidy(value).denominator.is_one() and self.variable not in self.names_in(value.numerator)

    def _spread(self, value: RationalFunction) -> ex.Expression:
        return spread_tree(self.tidy(value), self.trees)

    def compile(self, node: ex.Expression) -> Compiled[RationalFunction]:
        general = super().compile(node)
        if isinstance(node, ex.Iterated | ex.NamedSum | ex.Cases | ex.ByResidue):
            general = _either(general, lambda point: self._unopened(node, point))
        if isinstance(node, ex.Number | ex.Name) or any(
            _is_symbolic(part, self.names) for part in ex.walk(node)
        ):
            return general
        try:
            plain, names = compile_loops(node, self.signed), tuple(ex.free_names(node))
        except UnsupportedError:
            return general

        def quickly(point: Point) -> RationalFunction:
            own = {name: point[name] for name in names}
            if all(isinstance(x, int) for x in own.values()):
                with suppress(UnsupportedError):
                    if isinstance(value := plain(own), fmpq):
                        return self.field(value)
            return general(point)

        return quickly

    def _unopened(self, node: ex.Expression, point: Mapping[str, Any]) -> RationalFunction:
        """A sum or a choice that depends on a letter: its formula if it has one, and else an atom."""
        node = substituted(node, {name: number(x) for name, x in point.items() if isinstance(x, int)})
        if (
            isinstance(node, ex.Iterated)
            and node not in self._handed_on
            and self.variable not in ex.free_names(node)
        ):
            self._handed_on.add(node)
            with suppress(UnsupportedError), attempt(_PART_STEPS):
                formula = part_of(self.problem, node, self.problem.assumed).solved().formula()
                is_whole = formula.start == 0 and formula.pieces[-1].condition == ex.ALWAYS
                if is_whole and formula.label is None and formula.system is None:
                    sums = {part for part in ex.walk(formula.tree) if isinstance(part, ex.Iterated)}
                    self._handed_on |= sums
                    value = self.read(formula.tree)
                    self._handed_on -= {node} - sums
                    return value
        return self.atom(node)

    def special(self, node: ex.Expression) -> Compiled[RationalFunction] | None:
        if isinstance(node, ex.Unknown):
            return lambda point: self._unopened(node, point)
        return None


def _either(
    first: Compiled[RationalFunction], second: Compiled[RationalFunction]
) -> Compiled[RationalFunction]:
    def value(point: Point) -> RationalFunction:
        try:
            return first(point)
        except UnsupportedError:
            return second(point)

    return value


def _exact(function: str, arguments: list[fmpq]) -> Scalar:
    return compile_loops(ex.Call(function, tuple(map(number, arguments))))({})


def _is_symbolic(node: ex.Expression, names: tuple[str, ...]) -> bool:
    return isinstance(node, ex.Unknown) or (isinstance(node, ex.Name) and node.name in names)


def _is_never_zero(node: ex.Expression) -> bool:
    is_power = isinstance(node, ex.Power) and not ex.free_names(node.base) and node.base != number(0)
    is_call = isinstance(node, ex.Call) and node.function in ("factorial", "gamma", "exp")
    return is_power or is_call or not ex.free_names(node)


def _split(value: RationalFunction) -> tuple[RationalFunction, int]:
    """The value without the whole part of its constant term, if that is small; and that part."""
    whole = 0
    if value and value.denominator.is_one() and not any(value.numerator.monoms()[-1]):
        whole = int(value.numerator.coeffs()[-1].floor())
    return (value - whole, whole) if abs(whole) <= 2 * NEAR else (value, 0)
