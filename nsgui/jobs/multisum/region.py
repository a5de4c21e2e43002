"""Choosing the regions of a multi-sum that can be drawn."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from nsgui.api.typed import read_integer
from nsgui.core import expression as ex
from nsgui.core.arithmetic import quick_value
from nsgui.core.errors import DivergenceError, NestedSumError, UnsupportedError
from nsgui.jobs.multisum.picture import RegionPicture, picture_of
from nsgui.jobs.multisum.problem import Problem
from nsgui.jobs.protocol import Report
from nsgui.notation.long_formulas import NEW_LINE

if TYPE_CHECKING:
    from nsgui.notation.derivation.lattice import Lattice

_NO_REGION = "A region is drawn for a sum over two indices with linear bounds, and there is none here."


class _Choice(NamedTuple):
    title: str
    latex: str
    plain: str
    lattice: Lattice


@dataclass(frozen=True, slots=True)
class Regions:
    """The double sums that the derivation met, and the picture of one."""

    titles: tuple[str, ...]
    chosen: int
    latex: str
    plain: str
    picture: RegionPicture


@dataclass(frozen=True, slots=True)
class DrawRegion:
    problem: Problem
    chosen: int = 0
    at: str = ""
    """Empty for an n that shows the shape well."""

    def run(self, _: Report) -> Regions:
        choices = _shifted_sums(self.problem) or [_sum_as_typed(self.problem)]
        chosen = self.chosen if self.chosen < len(choices) else 0
        _title, latex, plain, lattice = choices[chosen]
        n = read_integer(self.at, lattice.parameter) if self.at.strip() else lattice.good_n
        return Regions(
            tuple(choice.title for choice in choices), chosen, latex, plain, picture_of(lattice, n)
        )


def _shifted_sums(problem: Problem) -> list[_Choice]:
    from nsgui.api.multisum import derivation

    try:
        steps = derivation(problem.inputs)
    except DivergenceError:
        return []
    return [
        _Choice(
            shift.caption.title.partition(":")[0],
            f"{shift.screen_latex} {NEW_LINE} {layers.screen_latex}",
            f"{shift.caption.formula_text}; {layers.caption.formula_text}",
            shift.lattice,
        )
        for shift, layers in pairwise(steps)
        if shift.kind == "shift" and shift.lattice is not None
    ]


def _sum_as_typed(problem: Problem) -> _Choice:
    """For a double sum that needs no shift. Infinite bounds are cut off at N, or at twice the parameter."""
    from nsgui.core.infinite.bounds import cut_off, cutoff_name
    from nsgui.core.trees import linear_tree
    from nsgui.notation.derivation.lattice import Lattice
    from nsgui.notation.reading import read_expression
    from nsgui.notation.spelled import FormulaText

    tree = read_expression(problem.text).expression
    tree = tree.left if isinstance(tree, ex.Equation) else tree
    own = next(iter(ex.free_names(tree).values()), None)
    cutoff = ex.Name(cutoff_name(tree)) if own is None else linear_tree([(2, own)])
    outer = cut_off(cut_off(tree, cutoff), cutoff)
    if not (isinstance(outer, ex.Sum) and isinstance(inner := outer.body, ex.Sum)) or isinstance(
        inner.body, ex.Sum
    ):
        raise UnsupportedError(_NO_REGION)
    parameter = next(iter(ex.free_names(outer)), "")
    (a, _, d), (e, _, f) = (_coefficients(bound, parameter, "") for bound in (outer.lower, outer.upper))
    low, high = (_coefficients(bound, parameter, outer.index) for bound in (inner.lower, inner.upper))
    sides = (-a, 1, 0, -d), (e, -1, 0, f), (-low[0], -low[1], 1, -low[2]), (high[0], high[1], -1, high[2])
    text = FormulaText.of(outer)
    return _Choice(
        "The sum", text.screen_latex, text.plain, Lattice(parameter, (outer.index, inner.index), sides)
    )


def _coefficients(bound: ex.Expression, parameter: str, index: str) -> tuple[int, int, int]:
    """(a, b, c) for the bound a·parameter + b·index + c."""

    def at(n: int, x: int) -> int:
        try:
            value = quick_value(bound, {parameter: n, **({index: x} if index else {})})
        except NestedSumError:
            value = None
        if value is None or value.q != 1:
            raise UnsupportedError(_NO_REGION)
        return int(value.p)

    c = at(0, 0)
    a, b = at(1, 0) - c, at(0, 1) - c
    if any(at(n, x) != a * n + b * x + c for n, x in ((2, 2), (3, 5), (101, 997))):
        raise UnsupportedError(_NO_REGION)
    return a, b, c
