"""The answer for a sum that has a recurrence: a formula, or else the least recurrence."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from nsgui.core.algebra.fractions import RationalFunction
from nsgui.core.answer import Answer, Formula, Piece, Recurrence, Value
from nsgui.core.budget import limited
from nsgui.core.errors import PoleError, UnsupportedError
from nsgui.core.evaluation.evaluator import Point
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import all_of, number, substituted, with_values
from nsgui.core.formulas.answers import FormulaAnswer
from nsgui.core.formulas.poles import has_no_pole
from nsgui.core.notes import OtherForm
from nsgui.core.problem import Problem
from nsgui.core.recording import Statement
from nsgui.core.recurrences import least
from nsgui.core.recurrences.elements import Reader, polynomial_sides
from nsgui.core.recurrences.polynomials import moved
from nsgui.core.recurrences.ranges import formula_of
from nsgui.core.recurrences.running import far_value
from nsgui.core.recurrences.sequences import Recurrent, Values
from nsgui.core.recurrences.solving import Unsolved, solved, worked_out
from nsgui.core.recurrences.steps import Narrator, sequence_term
from nsgui.core.recurrences.symbols import Symbols, restricted

_CHECKS = 4

Opening = Callable[[Narrator], tuple[Statement, ...]]


def answer_from(
    problem: Problem,
    recurrence: Recurrence,
    value_at: Callable[[int], ex.Expression],
    label: str | None = None,
) -> Answer:
    """The answer to a problem whose tree obeys the recurrence, throughout the problem's region.

    ``value_at`` gives the terms, which may be sums still to be added up. It raises `NotMine` if the leading
    coefficient has zeros that move with the other integer names.
    """
    symbols = Symbols(restricted(problem), recurrence.variable)
    return answer_for(recurrent(symbols, recurrence, lambda n: symbols.read(value_at(n), n)), label)


def recurrent(symbols: Symbols, recurrence: Recurrence, first: Values) -> Recurrent:
    """The sequence, with any coefficients that are 0 cut from the ends of its recurrence."""
    operator, right = polynomial_sides(Reader(symbols, 0), recurrence.coefficients, recurrence.right)
    if not (places := [i for i, p in enumerate(operator) if p]):
        raise ex.not_mine(symbols.problem.tree, "has a recurrence that says nothing")
    if low := places[0]:
        right = substituted(right, {symbols.variable: symbols.tree(symbols.n - low)})
    operator = [moved(p, -low) for p in operator[low : places[-1] + 1]]
    return Recurrent(symbols, operator, right, recurrence.valid_from + low, first)


def answer_for(y: Recurrent, label: str | None = None, opening: Opening | None = None) -> Answer:
    """``opening`` makes the steps that lead to the recurrence, if they are not yet recorded."""
    problem = y.symbols.problem
    formula, found = best_formula(y, 0, label, opening)
    if formula.system is None:
        return SolvedAnswer(problem, formula, found.written, found.settled)
    return RecurrenceAnswer(problem, formula, found)


def best_formula(
    y: Recurrent, lowest: int, label: str | None, opening: Opening | None
) -> tuple[Formula, Recurrent]:
    """The formula for a sequence that begins at ``lowest``, and its recurrence. The steps are recorded."""
    symbols, problem = y.symbols, y.symbols.problem
    if not least.is_determined(y):
        raise ex.not_mine(
            problem.tree, "has a recurrence that does not determine it for all values of its names"
        )
    term, is_defined = sequence_term(problem, symbols.variable)
    told = Narrator(symbols, term)
    start, y = y.start, least.earliest(y, max(lowest, 0))
    steps = told.opening(y, start, is_defined, opening)
    found = solved(y, told)
    if isinstance(found, Unsolved):
        y = least.earliest(found.least, max(lowest, 0))
        name = term.name if problem.system else next(x for x in "abcuvw" if x not in problem.names)
        formula = Formula((Piece(problem.tree),), max(lowest, y.start, 0), system=y.written.system(name))
        steps += found.steps + told.unsolved(y)
    else:
        found = worked_out(found, told)
        formula = formula_of(y, found.tree, found.start, lowest)
        steps += found.steps + told.finished(found.start, formula)
    for step in steps:
        problem.recorder.record(step._replace(label=step.label or label) if step.formulas else step)
    return replace(formula, label=label), y


def least_recurrence(problem: Problem, known: Recurrence) -> Recurrence:
    """``known`` has all the first values that it needs."""
    with limited():
        symbols = Symbols(problem, known.variable)
        y = recurrent(symbols, known, lambda n: symbols.read(known.initial_values[n]))
        whole = least.homogeneous(y)
        reduction = least.reduced(whole, y.order) if whole else None
        return reduction.smaller.written if reduction else known


class SolvedAnswer(FormulaAnswer):
    def __init__(self, problem: Problem, formula: Formula, known: Recurrence, settled: int) -> None:
        reach = settled + len(known.coefficients)
        is_alone = problem.names == (known.variable,)
        super().__init__(problem, formula, ({known.variable: n} for n in range(reach, reach + 2) if is_alone))
        self._known = known

    def recurrence(self) -> Recurrence:
        return least_recurrence(self.problem, self._known)


class RecurrenceAnswer(Answer):
    """The terms that the recurrence gives are compared with plain loops as it is made."""

    def __init__(self, problem: Problem, formula: Formula, y: Recurrent) -> None:
        super().__init__(problem)
        self._formula, self._recurrence = formula, y.written
        n, places = ex.Name(y.symbols.variable), range(y.start, y.settled + y.order + _CHECKS)
        table = Piece(table_of(y.symbols, {k: y.value(k) for k in places}), _among(n, places))
        points = ({n.name: k} for k in places if problem.names == (n.name,))
        self.checked_at = tuple(
            {str(p): p for p in FormulaAnswer(problem, Formula((table,)), points).checked_at}.values()
        )

    def write(self, form: OtherForm | None) -> Formula:
        return self._formula

    def recurrence(self) -> Recurrence:
        return self._recurrence

    def conclusion(self) -> Iterator[Statement]:
        return iter(())

    def _far_evaluator(self) -> Callable[[Point], Value]:
        problem, variable = self.problem, self._recurrence.variable
        sequences: dict[str, Recurrent] = {}

        def value(point: Point) -> Value:
            n, others = point[variable], {name: x for name, x in point.items() if name != variable}
            is_proved = self._formula.label is None and self.piece_at(point) is not None
            if (
                is_proved
                and isinstance(n, int)
                and has_no_pole(with_values(problem.tree, point), problem.signed)
            ):
                with suppress(UnsupportedError, PoleError):
                    y = sequences.get(str(others)) or sequences.setdefault(
                        str(others), self._sequence(others)
                    )
                    return exact_value(y.symbols, far_value(y, n))
            return problem.value_at(point)

        return value

    def _sequence(self, point: Point) -> Recurrent:
        known = self._recurrence
        symbols = Symbols(
            self.problem.given({name: with_values(ex.Name(name), point) for name in point}), known.variable
        )
        coefficients = tuple(with_values(tree, point) for tree in known.coefficients)
        known = known._replace(coefficients=coefficients, right=with_values(known.right, point))
        return recurrent(symbols, known, symbols.function_of(symbols.problem.tree))


def table_of(symbols: Symbols, values: Mapping[int, RationalFunction]) -> ex.Cases:
    """A tree with these values at these n, and none elsewhere."""
    conditions = (ex.Compare("=", ex.Name(symbols.variable), number(n)) for n in values)
    return ex.Cases(tuple(conditions), tuple(map(symbols.plain_tree, values.values())))


def _among(n: ex.Name, places: range) -> ex.Expression:
    return all_of([ex.Compare(">=", n, number(places.start)), ex.Compare("<", n, number(places.stop))])


def exact_value(symbols: Symbols, value: RationalFunction) -> Value:
    """A value without names."""
    rational = value.rational
    return rational if rational is not None else symbols.problem.about(symbols.tree(value)).value_at({})
