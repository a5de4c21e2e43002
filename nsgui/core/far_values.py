"""A sum with a large constant, as one case of the sum with a name in its place.

The work and the formula then do not grow with the constant. Further constants are named when that sum is solved.

>>> import nsgui
>>> print(nsgui.convert("sum(binomial(n, k)*binomial(10^9, k), k, 0, n)"))
binomial(n + 1000000000, n)
>>> print(nsgui.convert("sum(1/k^2, k, 1, 10^30)").decimal(10))
1.644934067
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from nsgui.core.answer import Answer, Formula, Value, as_exact
from nsgui.core.budget import MAX_STEPS, attempt
from nsgui.core.errors import DivergenceError, PoleError, UnsupportedError
from nsgui.core.evaluation.evaluator import Point
from nsgui.core.evaluation.loops import compile_loops, needs_constants
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import small_integer, with_values
from nsgui.core.expression.infinity import is_infinite
from nsgui.core.expression.numbers import scalar_expression
from nsgui.core.formulas.answers import FormulaAnswer
from nsgui.core.formulas.poles import has_no_pole
from nsgui.core.functions.table import FUNCTIONS
from nsgui.core.multisum.large_bounds import with_parameter
from nsgui.core.notes import Note, OtherForm
from nsgui.core.problem import Problem
from nsgui.core.recording import Claim, Recorder, Statement

if TYPE_CHECKING:
    from nsgui.core.constants import Decimal

_GENERAL_STEPS = 2_000_000
_EXACT_STEPS = 100_000
_LEAST = 1000


def solve(problem: Problem, *, is_last_way: bool = False) -> Answer | None:
    general = with_parameter(problem.tree, in_summands=True) if _gains(problem) else None
    if general is None or general.value < _least(problem):
        return None
    if not problem.names and not has_no_pole(problem.tree, problem.signed):
        return None
    # With a moderate constant, other methods may be quicker.
    steps = _GENERAL_STEPS if general.value >= _LEAST else _GENERAL_STEPS // 5
    with suppress(UnsupportedError, PoleError, DivergenceError), attempt(MAX_STEPS if is_last_way else steps):
        answer = replace(
            problem, tree=general.tree, search=False, notes=(), parts=(), recorder=Recorder()
        ).solved()
        point = {general.parameter: general.value}
        if (
            answer.obstacle is not None
            or answer.kind == "digits"
            or (answer.kind == "nested" and not is_last_way)
        ):
            return None
        if not problem.names:
            return None if answer.piece_at(point) is None else FarValue(problem, answer, point)
        from nsgui.core.recurrences.specialising import specialised

        if answer.kind == "closed" and (formula := specialised(answer, general.parameter, general.value)):
            return FarFormula(problem, formula, answer, point)
    return None


def solve_nested(problem: Problem) -> Answer | None:
    """Once adding up has failed, a formula with sums written out is still a way to the digits."""
    return None if problem.names else solve(problem, is_last_way=True)


def _gains(problem: Problem) -> bool:
    """The other methods take large constants in polynomials, floors and rational functions as they stand."""
    if problem.is_placed or (problem.names and (problem.parts or problem.assumed)):
        return False
    nodes = list(ex.walk(problem.tree))
    has_function = any(
        isinstance(node, ex.Call) and not FUNCTIONS[node.function].is_piecewise and ex.free_names(node)
        for node in nodes
    )
    if any(map(is_infinite, nodes)):
        return has_function or any(isinstance(node, ex.NamedSum) for node in nodes)
    return has_function or not problem.names or any(map(_is_geometric, nodes))


def _is_geometric(node: ex.Expression) -> bool:
    return (
        isinstance(node, ex.Power) and bool(ex.free_names(node.exponent)) and small_integer(node.base) != -1
    )


def _least(problem: Problem) -> int:
    """Short ranges are added up where that gives a fraction, and where sides are compared."""
    return 0 if problem.search and (problem.names or needs_constants(problem.tree)) else _LEAST


class FarFormula(FormulaAnswer):
    def __init__(self, problem: Problem, formula: Formula, general: Answer, point: Point) -> None:
        self._general, self._point, self.caveats = general, point, general.caveats
        super().__init__(problem, formula)

    @property
    def integers(self) -> tuple[str, ...]:
        return tuple(name for name in self._general.integers if name not in self._point)

    def steps(self) -> Iterator[tuple[int, object]]:
        return _steps(self, self._general, self._point)


class FarValue(Answer):
    """It is written as a number if that is quick, and else as the formula with the number put in."""

    def __init__(self, problem: Problem, general: Answer, point: Point) -> None:
        super().__init__(problem)
        self._general, self._point, self.caveats = general, point, general.caveats

    @cached_property
    def _value(self) -> Value:
        return self._general.at(self._point)

    def write(self, form: OtherForm | None) -> Formula:
        from nsgui.core.constants import to_expression
        from nsgui.core.recurrences.specialising import tidied

        formula = self._general.formula()
        if formula.system is not None:
            return Formula.of(to_expression(as_exact(self._value)))
        piece = with_values(formula.pieces[self._general.piece_at(self._point) or 0].value, self._point)
        with suppress(UnsupportedError), attempt(_EXACT_STEPS):
            return Formula.of(scalar_expression(compile_loops(piece)({})))
        return Formula.of(tidied(piece))

    def remarks(self) -> Iterable[Note]:
        text = "The sum is too long to add up, and has no closed form here. Its digits may still be within reach."
        return [Note("remark", text)] * (self.kind == "nested")

    def evaluator(self) -> Callable[[Point], Value]:
        return lambda _: self._value

    def decimal(self, point: Point, digits: int) -> Decimal:
        return self._general.decimal(self._point, digits)

    def steps(self) -> Iterator[tuple[int, object]]:
        return _steps(self, self._general, self._point)


def _steps(answer: Answer, general: Answer, point: Point) -> Iterator[tuple[int, object]]:
    (name,) = point
    formula, problem = general.formula(), general.problem
    inline: dict[str, Claim] = {
        "name": ex.Name(name),
        "case": ex.Equation(ex.Name(name), with_values(ex.Name(name), point)),
    }
    text = "Put $name in place of the large number. The steps under this one show that"
    claim = formula.system or ex.Equation(problem.tree, formula.tree)
    lemma = Statement(
        "generalisation", "A name for the number", text, (claim,), formula.label, general.claimed_where()
    )
    yield 0, lemma._replace(inline=inline, proof=problem)
    for statement in answer.conclusion():
        yield 0, statement._replace(text="With $case, that gives", inline=inline)
