"""The answer for a series with a formula, which is compared with the digits of the series as it is made."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random

from flint import acb, ctx, fmpq

from nsgui.core.answer import Agreement, Answer, Formula, Kind, Piece, Value, as_exact
from nsgui.core.budget import attempt
from nsgui.core.constants import Decimal, from_expression, zero_test
from nsgui.core.convergence.conversion import series_decimal
from nsgui.core.convergence.series import tree_ball
from nsgui.core.errors import DivergenceError, NestedSumError, PoleError, UnsupportedError
from nsgui.core.evaluation.balls import Balls
from nsgui.core.evaluation.evaluator import Point, place_text
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import all_of, conjuncts, with_values
from nsgui.core.expression.infinity import direction
from nsgui.core.formulas.answers import FormulaAnswer
from nsgui.core.problem import Problem
from nsgui.core.recording import Statement

_BITS = 64
_STEPS = 150_000
_CHECKS = 2
_EARLY_COUNTS = (48, 64)
_AGREEMENT = 2.0**-45
_MOST_TRIED = 120
_MOST_UNDEFINED = 8
_PRIMES = (7, 11, 13, 17, 19)


class SeriesAnswer(FormulaAnswer):
    checked_against = "the digits of the series"
    is_handed_on = False
    """Whether its pieces are those of a finite sum."""

    def __init__(
        self, problem: Problem, formula: Formula, integers: Sequence[str], caveats: Sequence[str] = ()
    ) -> None:
        Answer.__init__(self, problem)
        self._formula, self._integers, self.caveats = formula, tuple(integers), tuple(caveats)
        self.checked_at = () if formula.label and not problem.names else checked(self)

    @property
    def integers(self) -> tuple[str, ...]:
        return self._integers

    @property
    def kind(self) -> Kind:
        """A nested sum at infinity is a named constant, even where it has to be written out."""
        finite = (x for x in ex.walk(self._formula.tree) if isinstance(x, ex.Iterated) and ex.free_names(x))
        return "nested" if any(finite) else "closed"

    def evaluator(self) -> Callable[[Point], Value]:
        """A formula that was found numerically gives no exact value."""
        problem, usual = self.problem, super().evaluator()

        def value(point: Point) -> Value:
            if not problem.names and not self._formula.label:
                return from_expression(
                    self._formula.tree, lambda node: as_exact(problem.about(node).solved().at({})), loops=True
                )
            try:
                return usual(point)
            except UnsupportedError:
                if not self._formula.label and (place := self.piece_at(point)) is not None:
                    with suppress(PoleError, DivergenceError):
                        return problem.about(self._formula.pieces[place].value).value_at(point)
                raise

        return value

    def decimal(self, point: Point, digits: int) -> Decimal:
        if self._formula.label:
            problem = self.problem
            return series_decimal(with_values(problem.tree, point), problem.signed, digits, problem)
        return super().decimal(point, digits)

    def vanishes(self) -> Agreement | None:
        if self.problem.names or self._formula.label:
            return super().vanishes()
        test = zero_test(as_exact(self.at({})))
        return None if test.verdict == "nonzero" else Agreement(test.digits)

    def conclusion(self) -> Iterator[Statement]:
        formula, tree = self._formula, self.problem.tree
        if self.is_handed_on:
            yield from Answer.conclusion(self)
            return
        for piece in formula.pieces[:-1]:
            text = "Here the general formula has no value, so the series is summed again."
            equation = ex.Equation(tree, piece.value)
            yield Statement("special", "A special case", text, (equation,), where=piece.condition)
        text = "Lattice reduction on the digits suggests this form." if formula.label else "Add up the parts."
        equation = ex.Equation(tree, formula.pieces[-1].value)
        yield Statement(
            "result", "The result", text, (equation,), formula.label, generic_region(formula.pieces)
        )


def generic_region(pieces: Sequence[Piece]) -> ex.Expression:
    """Where the last piece holds. Each of the others begins with an equation."""
    special = (conjuncts(piece.condition)[0] for piece in pieces[:-1])
    return all_of(
        [pieces[-1].condition, *(replace(x, relation="!=") for x in special if isinstance(x, ex.Compare))]
    )


def _points(answer: Answer) -> Iterator[Point]:
    """Seeded points, first near 0, and then on all scales and of both signs."""
    random, start = Random(0), answer.formula().start
    for tried in range(_MOST_TRIED if answer.problem.names else 1):
        point: dict[str, int | fmpq] = {}
        for place, name in enumerate(answer.problem.names):
            prime = _PRIMES[place % len(_PRIMES)]
            size = fmpq(random.randrange(1, prime // 2 + 1), prime)
            size = (
                random.choice([size, size, size / 8, size / 100, size + 1, size + 3, size + 9])
                if tried
                else size
            )
            sign = random.choice([1, 1, -1]) if tried else 1
            point[name] = start + random.randrange(1, 5) if name in answer.integers else size * sign
        yield point


def checked(answer: Answer) -> tuple[Point, ...]:
    """The points at which the formula agrees with the digits. A series that is undefined at all of them is declined."""
    problem, pieces, compared, undefined = answer.problem, answer.formula().pieces, [], 0
    points = (dict(items) for items in dict.fromkeys(tuple(point.items()) for point in _points(answer)))
    claimed = ((point, place) for point in points if (place := answer.piece_at(point)) is not None)
    for point, place in islice(claimed, _MOST_UNDEFINED):
        try:
            with suppress(UnsupportedError), attempt(_STEPS), ctx.workprec(_BITS):
                found = tree_ball(with_values(pieces[place].value, point))
                if not found.is_finite():
                    raise PoleError("The formula has no value.")
                _compare(problem, point, found)
                compared.append(point)
        except PoleError:
            undefined += 1
            continue
        if len(compared) in (0, _CHECKS):
            break
    if undefined and not compared:
        raise ex.not_mine(problem.tree, "has a formula with no value where it was tried")
    return tuple(compared)


def _is_reached(series: ex.Expression, found: acb) -> bool:
    """Whether two early partial sums agree with the value already. That spares bounding the tail."""
    if not isinstance(series, ex.Sum) or direction(series.lower) or direction(series.upper) <= 0:
        return False
    with suppress(UnsupportedError, PoleError), ctx.workprec(2 * _BITS):
        last = ex.Add((series.lower, ex.Name(series.index)))
        partial_sum = Balls().compile(replace(series, upper=last))
        gaps = (abs(acb(partial_sum({series.index: count})) - found) for count in _EARLY_COUNTS)
        return all(gap < abs(found) * _AGREEMENT for gap in gaps)
    return False


def _compare(problem: Problem, point: Point, found: acb) -> None:
    series = with_values(problem.tree, point)
    with suppress(DivergenceError):
        if _is_reached(series, found) or tree_ball(series, problem.signed).overlaps(found):
            return
    raise NestedSumError(
        f"The formula that nsgui found differs from the digits of the series{place_text(point)}, so it is not shown. "
        "This is a fault in nsgui: please report it, with the sum."
    )
