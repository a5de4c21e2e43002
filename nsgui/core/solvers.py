"""Every method, in the order in which they are tried."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from importlib import import_module
from typing import NamedTuple

from flint import fmpq

from nsgui.core.algebra.cyclotomic import Scalar
from nsgui.core.answer import Answer, Formula, GiveWay, Recurrence
from nsgui.core.budget import Turns, attempt, limited
from nsgui.core.errors import InputError, LimitError, NestedSumError, NotMine, UnsupportedError, listing
from nsgui.core.evaluation.evaluator import Point
from nsgui.core.evaluation.loops import compile_loops, needs_constants
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import difference, substituted
from nsgui.core.expression.infinity import check_bounds, is_infinite
from nsgui.core.notes import Note, OtherForm
from nsgui.core.problem import Problem
from nsgui.core.recording import Recorder
from nsgui.core.too_large import explained

_RIVAL_STEPS = 2_000_000
_LONG_SHOT_STEPS = 3_000_000


class Solver(NamedTuple):
    """``solve(problem)`` in ``module`` gives an `Answer`. A module is loaded when its turn first comes.

    It gives None for a kind of problem that is plainly not its own, and raises `NotMine` to name a part that it
    cannot take. A `LimitError` leaves the problem to the next method too. A pole or a divergence is final.
    One that raises `GiveWay` is overruled only by a proved, closed formula from a method that is not a ``last_resort``.
    A typed recurrence goes to the methods ``for_systems``, and anything else to the others.
    """

    module: str
    takes: str
    last_resort: bool = False
    for_systems: bool = False
    function: str = "solve"
    is_long_shot: bool = False
    """Whether it gets only a small share of the steps once another method has met a limit."""

    def run(self, problem: Problem) -> Answer | None:
        answer: Answer | None = getattr(import_module(f"nsgui.core.{self.module}"), self.function)(problem)
        return answer


SOLVERS = (
    Solver("recurrences.conversion", "a recurrence with its first values", for_systems=True),
    Solver("multisum.conversion", "finite sums over linear factors, with one parameter at most"),
    Solver("infinite.conversion", "the same with infinite bounds, and with constants such as π as factors"),
    Solver("far_values", "sums with large constants, by way of a name in their place"),
    Solver(
        "telescoping.conversion", "letters, binomials and nested sums, over ranges that never run backwards"
    ),
    Solver("pieces.conversion", "several integers, cases, floors, and bounds that are not linear"),
    Solver("series.conversion", "series with a formula"),
    Solver("definition", "any finite sum between numbers, term by term", True),
    Solver(
        "far_values", "the same if it is too long for that, for its digits", True, function="solve_nested"
    ),
    Solver("counts.conversion", "the count of loops, with what has no formula left as a sum", True),
    Solver("pieces.whole_periods", "floors with a long period, but for a sum shorter than one period", True),
    Solver("convergence.conversion", "any series whose convergence can be decided, with proven digits", True),
    Solver(
        "recurrences.last_resort",
        "any sum whose values suggest a recurrence, labelled as a guess",
        True,
        is_long_shot=True,
    ),
)


def pose(
    given: ex.Whole,
    signed: bool = False,
    notes: Iterable[str] = (),
    recorder: Recorder | None = None,
    *,
    variable: str | None = None,
    parts: Iterable[tuple[str, ex.Expression]] = (),
) -> Problem:
    """The problem for a sum, or for left − right, of which no form is sought that cannot be proved."""
    system = given if isinstance(given, ex.System) else None
    if isinstance(given, ex.System):
        tree: ex.Expression = _general_term(given)
        variable = next(iter(ex.free_names(tree)))
    else:
        tree = difference(given) if isinstance(given, ex.Equation) else given
    check_bounds(tree)
    reading, search = tuple(Note("reading", text) for text in notes), not isinstance(given, ex.Equation)
    problem = Problem(
        tree,
        solve,
        signed and not parts,
        search,
        reading,
        recorder or Recorder(),
        system,
        variable,
        tuple(parts),
    )
    if variable is not None and variable not in problem.names:
        raise InputError(f"The sum does not depend on {variable}. Choose one of its names.")
    return problem


def _general_term(system: ex.System) -> ex.Unknown:
    """The a(n) of a recurrence in a(n − 1) and the like."""
    for node in (node for side in ex.sides(system) for node in ex.walk(side)):
        if isinstance(node, ex.Unknown) and (names := list(ex.free_names(node).values())):
            return ex.Unknown(node.name, (names[0],), span=node.span)
    raise InputError(
        "There is no recurrence here. Write one as in a(n) = 2*a(n-1) + 1, a(0) = 0.", system.span
    )


def solve(problem: Problem) -> Answer:
    """The answer of the first method that has one.

    Failing that, the error is the first limit that a method met, or else names the part at which the last
    method stopped. Later methods are more general, so that is a part which none takes.
    """
    limit: LimitError | None = None
    refusal: UnsupportedError | None = None
    waiting: GiveWay | None = None
    solvers = [solver for solver in SOLVERS if solver.for_systems == (problem.system is not None)]
    overruled: list[Solver] = []
    turns = Turns()
    while solvers:
        problem.recorder.clear()
        try:
            if waiting and solvers[0].last_resort:
                make, waiting = waiting.answer, None
                solvers[:0] = overruled  # If it fails after all, their answers are better than none.
                with turns.next():
                    return make()
            solver = solvers.pop(0)
            share = _LONG_SHOT_STEPS if limit and solver.is_long_shot else None
            share = _RIVAL_STEPS if waiting and problem.names else share
            with turns.next(), attempt(share) if share else nullcontext():
                answer = solver.run(problem)
                if answer is not None and (waiting is None or waiting.accepts(answer)):
                    answer.second_choice = waiting.answer if waiting else answer.second_choice
                    return answer
                overruled += [solver] * (answer is not None)
        except GiveWay as way:
            waiting = waiting or way
        except UnsupportedError as error:
            refusal = error
        except LimitError as error:
            limit = limit or error
        except RecursionError:
            limit = limit or LimitError(
                "The work on this sum nests deeper than Python's limit. Split it into parts."
            )
    problem.recorder.clear()
    if limit:
        raise explained(limit, problem)
    raise _with_way_on(refusal or ex.not_mine(problem.tree, "is of no known kind"), problem)


def _with_way_on(refusal: UnsupportedError, problem: Problem) -> UnsupportedError:
    if not isinstance(refusal, NotMine):
        return refusal
    if any(map(is_infinite, ex.walk(problem.tree))):
        way = "for a partial sum, put a number in place of oo"
    elif problem.names:
        way = f"to have the terms added up, give a value for {listing(problem.names)}"
    else:
        way = "write it in another way"
    return UnsupportedError(f"{refusal.message[:-1]}; {way}.", refusal.span)


def solve_or_define(problem: Problem) -> Answer:
    """The same, but a sum with names that no method takes still has its values, by the definition."""
    try:
        return solve(problem)
    except (UnsupportedError, LimitError) as error:
        if not problem.names:
            raise
        return _Unsolved(problem, error)


def least_recurrence(answer: Answer) -> Recurrence | None:
    """The method's own, or else one that is derived from the formula."""
    from nsgui.core.recurrences.closure import recurrence_of

    with limited():
        return answer.recurrence() or recurrence_of(answer)


def links_of(
    problem: Problem, equations: Iterable[ex.Equation], values: Mapping[str, ex.Expression]
) -> Iterator[tuple[ex.Equation, Answer]]:
    """Each equation of a chain with the values put in, and its difference's answer. ``problem`` is the first's."""
    for place, equation in enumerate(equations):
        own = pose(equation, problem.signed, (note.text for note in problem.notes)) if place else problem
        left, right = (substituted(side, values) for side in ex.sides(equation))
        yield ex.Equation(left, right), solve_or_define(own.given(values) if values else own)


def placed(answer: Answer, trees: Mapping[str, ex.Expression]) -> tuple[Answer, Point]:
    """The point that ``trees`` give. π, or a fraction for an integer, is put into the problem instead."""
    point: dict[str, int | Scalar] = {}
    for name, tree in trees.items():
        if not needs_constants(tree):
            with limited():
                value = compile_loops(tree)({})
            point[name] = int(value) if isinstance(value, fmpq) and value.q == 1 else value
        if name in answer.problem.integers and not isinstance(point.get(name), int):
            if name in answer.problem.wholes:
                raise InputError(f"{name} must be an integer, since the sum needs it whole.", tree.span)
            point.pop(name, None)
    others = {name: tree for name, tree in trees.items() if name not in point}
    return solve_or_define(answer.problem.given(others)) if others else answer, point


class _Unsolved(Answer):
    def __init__(self, problem: Problem, obstacle: NestedSumError) -> None:
        super().__init__(problem)
        self.obstacle = obstacle

    def write(self, form: OtherForm | None) -> Formula:
        return Formula.of(self.problem.tree)
