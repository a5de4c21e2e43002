"""The special values of the names, at which a series converges though its formula has no value.

They are sought where a divisor of the formula vanishes, and at the centre and the singular point of each disc. The
series is solved again there, and its value becomes a piece. Where that fails, the value is ruled out.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from nsgui.core.answer import Piece, holds
from nsgui.core.budget import attempt
from nsgui.core.errors import DivergenceError, PoleError, UnsupportedError
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import all_of, conjuncts, substituted
from nsgui.core.problem import Problem
from nsgui.core.series.regions import roots_in, solved, unequal
from nsgui.core.series.symbols import Symbols, Value
from nsgui.core.series.values import symbols_for, value_of
from nsgui.core.series.writing import tree_of

_STEPS = 1_000_000
_MOST_NAMES = 3


def with_specials(problem: Problem, generic: Piece, edges: Iterable[ex.Expression]) -> list[Piece]:
    symbols, pieces, excluded = symbols_for(generic.value, problem.integers), [], []
    for factor in dict.fromkeys(_candidates(symbols, generic.value, edges)):
        found = solved(symbols, factor)
        if found is None:
            continue
        name, value = found
        if name in problem.integers and symbols.is_number(value) and not symbols.is_natural(value):
            continue
        place = {name: tree_of(symbols, value)}
        if _is_ruled_out(generic.condition, place) or _has_value(problem, generic.value, place):
            continue
        special = (
            _solved_at(problem, place) if name not in problem.integers or symbols.is_number(value) else None
        )
        if special and not set(conjuncts(special[-1].condition)) <= set(conjuncts(generic.condition)):
            special = None
        if special is None and not _has_value(problem, generic.value, place, zeros=False):
            excluded.append(unequal(symbols, factor))
        here = ex.Compare("=", ex.Name(name), place[name])
        pieces += [Piece(piece.value, all_of([here, piece.condition])) for piece in special or ()]
    return [*pieces, Piece(generic.value, all_of([generic.condition, *excluded]))]


def _candidates(symbols: Symbols, formula: ex.Expression, edges: Iterable[ex.Expression]) -> Iterator[Value]:
    divisors = [node.denominator for node in ex.walk(formula) if isinstance(node, ex.Divide)]
    for tree in (*divisors, *edges):
        with suppress(PoleError):
            pending = list(roots_in(symbols, value_of(symbols, tree)))
            while pending:
                factor = pending.pop()
                atom = symbols.atom_of(factor)
                if atom is not None and atom.kind in ("power", "sin", "sinh"):
                    pending += roots_in(symbols, atom.arguments[0])
                elif all(symbols.name_at(place) or symbols.is_radical(place) for place in factor.places):
                    yield factor


def _is_ruled_out(condition: ex.Expression, place: dict[str, ex.Expression]) -> bool:
    parts = (substituted(part, place) for part in conjuncts(condition))
    return any(not ex.free_names(part) and not holds(part, {}) for part in parts)


def _has_value(
    problem: Problem, formula: ex.Expression, place: dict[str, ex.Expression], *, zeros: bool = True
) -> bool:
    """Whether it divides by no 0 and, with ``zeros``, by no power of 0."""
    tree = substituted(formula, place)
    try:
        symbols = symbols_for(tree, problem.integers)
        value = value_of(symbols, tree)
    except (PoleError, DivergenceError):
        return False
    powers = [
        x for x, atom in symbols.atoms.items() if zeros and atom.kind == "power" and not atom.arguments[0]
    ]
    return not any(value.denominator.degrees()[x] > 0 for x in powers)


def _solved_at(problem: Problem, place: dict[str, ex.Expression]) -> list[Piece] | None:
    """No pieces if the series has no value there, and None if it is not known."""
    if len(problem.names) > _MOST_NAMES:
        return None
    try:
        with suppress(UnsupportedError), attempt(_STEPS):
            answer = replace(problem.given(place), search=False, assumed=None).solved()
            formula = answer.formula()
            is_alike = set(answer.integers) <= set(problem.integers) and not formula.start
            return list(formula.pieces) if answer.kind == "closed" and is_alike else None
    except PoleError:
        return []
    except DivergenceError:
        return None
    return None
