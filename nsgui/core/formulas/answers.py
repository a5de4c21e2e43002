"""An answer that is a formula in pieces, in any number of names."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from flint import acb, ctx

from nsgui.core.answer import Answer, Formula, Value
from nsgui.core.budget import attempt, limited
from nsgui.core.errors import PoleError, UnsupportedError
from nsgui.core.evaluation.balls import Balls
from nsgui.core.evaluation.evaluator import Point
from nsgui.core.expression.builders import with_values
from nsgui.core.expression.tree import Expression
from nsgui.core.formulas.checks import checked
from nsgui.core.formulas.poles import has_no_pole
from nsgui.core.notes import OtherForm
from nsgui.core.problem import Problem

if TYPE_CHECKING:
    from nsgui.core.constants import Decimal

_QUICK_STEPS = 50_000
_EXACT_STEPS = 200_000
_FAR = 5000
_BITS = 512


class FormulaAnswer(Answer):
    """It is compared with plain loops as it is made, at ``points`` and at some of its own choosing.

    Values come from the definition while that is quick, so that they never rest on the formula without need.
    """

    def __init__(self, problem: Problem, formula: Formula, points: Iterable[Point] = ()) -> None:
        super().__init__(problem)
        self._formula = formula
        self.checked_at = checked(self, points)

    def write(self, form: OtherForm | None) -> Formula:
        return self._formula

    def covers(self, point: Point, form: OtherForm | None = None) -> bool:
        if not super().covers(point, form):
            return False
        try:
            with suppress(UnsupportedError), attempt(_QUICK_STEPS), ctx.workprec(_BITS):
                return acb(Balls().compile(self._formula.tree)(point)).is_finite()
        except PoleError:
            return False
        return True

    def decimal(self, point: Point, digits: int) -> Decimal:
        """From the exact value while that is quick, and else from balls around the formula."""
        from nsgui.core.formulas.digits import digits_by_balls

        with suppress(UnsupportedError), attempt(_EXACT_STEPS):
            if all(abs(x) < _FAR for x in point.values() if isinstance(x, int)):
                return super().decimal(point, digits)
        with suppress(UnsupportedError, PoleError), limited():
            if (piece := self._piece_in_force(point)) is not None and (
                found := digits_by_balls(self.problem, piece, point, digits)
            ):
                return found
        return super().decimal(point, digits)

    def _piece_in_force(self, point: Point) -> Expression | None:
        """If the sum is proved to be defined at the point."""
        problem, place = self.problem, self.piece_at(point)
        is_defined = place is not None and has_no_pole(with_values(problem.tree, point), problem.signed)
        return (
            self._formula.pieces[place].value
            if place is not None and is_defined and not self._formula.label
            else None
        )

    def _far_evaluator(self) -> Callable[[Point], Value]:
        problem = self.problem

        def value(point: Point) -> Value:
            if (piece := self._piece_in_force(point)) is not None:
                with suppress(PoleError):
                    return replace(problem.about(piece), signed=False).value_at(point)
            return problem.value_at(point)

        return value
