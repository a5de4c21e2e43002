"""A formula in pieces with a number put in for one of its names."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from nsgui.core.answer import Answer, Formula, Piece, holds
from nsgui.core.budget import attempt
from nsgui.core.constants import closed_form, from_expression, to_expression
from nsgui.core.errors import NestedSumError
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import (
    all_names,
    all_of,
    conjuncts,
    index_names,
    substituted,
    with_children,
    with_values,
    written_size,
)
from nsgui.core.multisum.large_bounds import has_roots_of_unity
from nsgui.core.polyhedra.conditions import condition_of, implies, inequalities, is_empty
from nsgui.core.polyhedra.linear import Linear, negated, offset, unit
from nsgui.core.recurrences.respelling import respelled

_PI = ex.Constant("pi")
_FOLDING_STEPS = 50_000


def specialised(answer: Answer, name: str, value: int) -> Formula | None:
    """Without the pieces and conditions that the number settles. None unless what is left covers every point."""
    formula, point = answer.formula(), {name: value}
    start, integers = formula.start, [other for other in answer.integers if other != name]
    if formula.label or (name in answer.integers and value < start) or (integers and start):
        return None
    region = [unit(place, len(integers) + 1) for place in range(len(integers))]
    pieces = []
    for piece in formula.pieces:
        if (condition := _settled(with_values(piece.condition, point), integers, region)) is None:
            continue
        pieces.append(Piece(tidied(with_values(piece.value, point)), condition))
        if condition == ex.ALWAYS:
            return Formula(tuple(pieces))
        if len(forms := inequalities(condition, integers) or []) == 1:
            region.append(offset(negated(forms[0]), -1))
    return None


def tidied(tree: ex.Expression) -> ex.Expression:
    """Multiples of π are gathered, and a part without names is worked out if that is shorter."""
    (pi,) = index_names(all_names(tree), 1)

    def folded(node: ex.Expression) -> ex.Expression:
        if (
            not ex.free_names(node)
            and not isinstance(node, ex.Compare | ex.Logic)
            and has_roots_of_unity(node)
        ):
            with suppress(NestedSumError), attempt(_FOLDING_STEPS):
                exact = to_expression(closed_form(from_expression(node), search=False).exact)
                if written_size(exact) < written_size(node):
                    return exact
        return with_children(node, folded)

    def named(node: ex.Expression) -> ex.Expression:
        return ex.Name(pi) if node == _PI else with_children(node, named)

    return substituted(respelled(named(folded(tree))), {pi: _PI})


def _settled(condition: ex.Expression, integers: Sequence[str], region: list[Linear]) -> ex.Expression | None:
    """What is left of the condition within the region, or None if it holds nowhere there."""
    left: list[ex.Expression] = []
    for part in conjuncts(condition):
        forms = inequalities(part, integers)
        if not ex.free_names(part):
            if not holds(part, {}):
                return None
        elif forms is None:
            left.append(_respelled_sides(part))
        elif is_empty([*region, *forms]):
            return None
        elif not all(implies(region, form) for form in forms):
            left.append(condition_of(forms[0], integers) if len(forms) == 1 else _respelled_sides(part))
    return all_of(left)


def _respelled_sides(condition: ex.Expression) -> ex.Expression:
    return with_children(condition, _respelled_sides if isinstance(condition, ex.Logic) else respelled)
