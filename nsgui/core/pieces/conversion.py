"""Sums with several integers, cases, floors, and bounds that are not linear: the way in to this method.

`splitting` reads the tree as terms over regions, and `ranges` sums them one index at a time. `handing` gives what is no
polynomial to the other methods, and `joining` makes a few cases of the cells.

>>> import nsgui
>>> print(nsgui.convert("sum(sum(abs(i - j), j, 1, n), i, 1, n)"))
(n^3 - n)/3
"""

from __future__ import annotations

from contextlib import suppress

from nsgui.core.answer import Answer, Formula
from nsgui.core.budget import attempt
from nsgui.core.errors import NestedSumError, UnsupportedError
from nsgui.core.evaluation.balls import Balls
from nsgui.core.expression import tree as ex
from nsgui.core.expression.infinity import direction
from nsgui.core.expression.linear_forms import linear_form
from nsgui.core.functions.table import FUNCTIONS
from nsgui.core.problem import Problem

_QUICK_STEPS = 20_000
_PERIODIC_STEPS = 600_000


def solve(problem: Problem) -> Answer | None:
    if problem.assumed is not None or not _may_have_pieces(problem.tree) or _is_short(problem):
        return None
    from nsgui.core.pieces.antidifferences import MOST_CLASSES
    from nsgui.core.pieces.whole_periods import reachable_period

    if (reachable_period(problem) or 0) <= MOST_CLASSES:
        return _answer(problem)
    # A formula that takes longer runs to pages, and whole periods give a line.
    with attempt(_PERIODIC_STEPS):
        return _answer(problem)
    return None


def _answer(problem: Problem) -> Answer | None:
    from nsgui.core.pieces.answers import InPieces, Rewritten
    from nsgui.core.pieces.solving import solution

    if (found := solution(problem)) is None:
        return None
    if found.whole is not None:
        return Rewritten(problem, found.whole)
    errors = [value for _, value in found.cells if isinstance(value, NestedSumError)]
    if not found.pieces:
        _is_short(problem, dict.fromkeys(problem.names, 1))
        raise errors[0]
    answers = [handed.answer for handed in found.hand.log]
    label = "; ".join(dict.fromkeys(filter(None, (answer.formula().label for answer in answers))))
    caveats = tuple(dict.fromkeys(caveat for answer in answers for caveat in answer.caveats))
    gaps = ["Where no case holds, the sum has no value."] if found.has_gaps else []
    return InPieces(
        problem, Formula(found.pieces, label=label or None, negatives=found.negatives), caveats, gaps
    )


def _may_have_pieces(tree: ex.Expression) -> bool:
    """False for a plain series, for which nothing more is loaded."""
    sums = [node for node in ex.walk(tree) if isinstance(node, ex.Iterated)]
    functions = [FUNCTIONS[node.function] for node in ex.walk(tree) if isinstance(node, ex.Call)]
    return (
        len(sums) > 1
        or any(
            not direction(x.upper) or not (direction(x.lower) or linear_form(x.lower) is not None)
            for x in sums
        )
        or any(isinstance(node, ex.Cases | ex.ByResidue) for node in ex.walk(tree))
        or any(function.is_piecewise or function.name in ("floorlog", "ceillog") for function in functions)
    )


def _is_short(problem: Problem, point: dict[str, int] | None = None) -> bool:
    """Whether the sum is quickly added up at the point. If that meets a pole, it names the place."""
    if point is not None or not problem.names:
        with suppress(UnsupportedError), attempt(_QUICK_STEPS):
            Balls(problem.signed).compile(problem.tree)(point or {})
            return True
    return False
