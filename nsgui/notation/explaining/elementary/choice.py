"""Which sums have a simpler proof than the one that their method gives."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from nsgui.core.answer import Answer, Formula
from nsgui.core.budget import attempt
from nsgui.core.errors import NestedSumError
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import small_integer, written_size
from nsgui.core.expression.infinity import is_infinite
from nsgui.core.far_values import FarValue
from nsgui.core.multisum.conversion import FiniteAnswer
from nsgui.core.recording import Statement
from nsgui.notation.explaining.elementary.numbers import by_numbers
from nsgui.notation.explaining.elementary.telescoping import by_formula, by_polynomials
from nsgui.notation.explaining.telling import Telling
from nsgui.notation.explaining.trees import ONE, at_least, from_on, outermost, replaced

_STEPS = 1_000_000
_LONGEST_FORMULA = 300


def simplest_steps(answer: Answer) -> list[Statement] | None:
    """None where the method's own steps are the simplest."""
    problem = answer.problem
    if answer.obstacle is not None or any(map(is_infinite, ex.walk(problem.tree))):
        return None
    with suppress(NestedSumError), attempt(_STEPS):
        steps = None
        if (
            problem.system is None
            and answer.formula().tree == problem.tree
            and not any(outermost(problem.tree, ex.Sum))
        ):
            return [Statement("sum", "Nothing to sum", "No simpler form was found for", (problem.tree,))]
        if not problem.names and problem.system is None and not isinstance(answer, FarValue):
            steps = by_numbers(problem, answer.formula().tree)
        elif isinstance(answer, FiniteAnswer) and answer.poles.first_error() is None:
            steps = elementary(Telling(problem), answer.formula())
        return steps and (steps if steps[-1].kind == "result" else [*steps, *answer.conclusion()])
    return None


def elementary(telling: Telling, formula: Formula) -> list[Statement] | None:
    """For a finite sum in one name that has no pole."""
    if written_size(formula.tree) > _LONGEST_FORMULA:
        return None
    return (
        _by_definition(telling, formula) or by_polynomials(telling, formula) or _inside_out(telling, formula)
    )


def _by_definition(telling: Telling, formula: Formula) -> list[Statement] | None:
    node, named = telling.problem.tree, formula.tree
    named = named.operand if isinstance(named, ex.Negate) else named
    if not isinstance(node, ex.Sum) or not isinstance(named, ex.NamedSum) or len(named.weights) > 1:
        return None
    if (node.lower, node.upper) != (ONE, named.upper) or set(ex.free_names(node.body)) != {node.index}:
        return None
    text = "This sum has no simpler form, so it has been given a name. By definition,"
    where = from_on(telling.problem.names[0], formula.start)
    return [Statement("result", "A named sum", text, (ex.Equation(node, formula.tree),), where=where)]


def _inside_out(telling: Telling, formula: Formula) -> list[Statement] | None:
    """Any inner sums depend on the outer index alone. Their formulas come first, and then the outer sum telescopes."""
    problem, node = telling.problem, telling.problem.tree
    if not isinstance(node, ex.Sum) or (lower := small_integer(node.lower)) is None:
        return None
    steps, values = [], {}
    for inner in dict.fromkeys(outermost(node.body, ex.Sum)):
        if list(ex.free_names(inner)) != [node.index] or node.index in problem.names:
            return None
        part = problem.about(inner).solved()
        if not isinstance(part, FiniteAnswer) or part.formula().start > lower:
            return None
        values[inner] = part.formula().tree
        formulas, where = (ex.Equation(inner, values[inner]),), at_least(node.index, lower)
        steps.append(Statement("lemma", "The inner sum", "First,", formulas, where=where, proof=part.problem))
    outer = replace(node, body=replaced(node.body, values))
    if (rest := by_formula(telling, outer, formula)) is None:
        return None
    if steps:
        steps.append(
            Statement("outer", "The outer sum", "That leaves a single sum:", (ex.Equation(node, outer),))
        )
    return steps + rest
