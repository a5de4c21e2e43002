"""Wording a refusal at the work limit: the part of the sum that is likely to blame, and a way on."""

from __future__ import annotations

from collections.abc import Iterator
from math import log2
from typing import NamedTuple

from nsgui.core.budget import TooManySteps
from nsgui.core.errors import LimitError, listing
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import small_integer
from nsgui.core.expression.infinity import is_infinite
from nsgui.core.expression.linear_forms import linear_form
from nsgui.core.problem import Problem

_HARMLESS = 1.5


class _Suspect(NamedTuple):
    weight: float
    """A rough measure, by which a 4th power, a coefficient of 16 and three nested sums are alike."""
    node: ex.Expression
    what: str
    remedy: str


def explained(limit: LimitError, problem: Problem) -> LimitError:
    """The same refusal in the terms of this problem, unless it names its place already."""
    if not isinstance(limit, TooManySteps) or limit.span is not None:
        return limit
    roots = ex.sides(problem.system) if problem.system else (problem.tree,)
    suspects = [x for root in roots for node in ex.walk(root) if node.span for x in _suspects(node)]
    worst = max(suspects, key=lambda suspect: suspect.weight, default=None)
    if worst is None or worst.weight < _HARMLESS:
        advice = "Use fewer indices, or smaller powers, coefficients and constants"
    else:
        advice = f"The work grows quickly with {worst.what} {ex.describe(worst.node)}: {worst.remedy}"
    if problem.names and not problem.system and not any(map(is_infinite, ex.walk(problem.tree))):
        advice += f"; to have the terms added up, give a value for {listing(problem.names)}"
    return TooManySteps(limit.cause, advice=f"{advice}.")


def _suspects(node: ex.Expression) -> Iterator[_Suspect]:
    match node:
        case ex.Power(base, exponent) if ex.free_names(base) and (count := small_integer(exponent)):
            yield _Suspect(log2(abs(count)), node, "the power in", "use a lower one")
        case ex.Call("mod", (top, modulus)) if ex.free_names(top) and (size := small_integer(modulus)):
            yield _Suspect(log2(abs(size)) / 2, node, "the modulus in", "use a smaller one")
        case ex.Unknown(_, (place,)) if shift := (linear_form(place) or {}).get(""):
            yield _Suspect(shift.height_bits() - 1, node, "the shift in", "use a smaller one")
        case ex.Iterated():
            yield _Suspect(_depth(node) - 1, node, "the depth of", "use fewer indices")
            for end in (node.lower, node.upper):
                if bound := (linear_form(end) or {}).get(""):
                    yield _Suspect(bound.height_bits() / 4, node, "the bounds of", "use smaller ones")
    if isinstance(node, ex.Add | ex.Multiply | ex.Divide) and (form := linear_form(node)):
        slopes = [max(abs(int(x.p)), int(x.q)) for name, x in form.items() if name and x]
        if slopes:
            yield _Suspect(log2(max(slopes)) / 2, node, "the numbers in", "use smaller ones")


def _depth(node: ex.Expression) -> int:
    return isinstance(node, ex.Iterated) + max(map(_depth, ex.children(node)), default=0)
