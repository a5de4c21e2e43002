"""The sums for which the formulas in nested sums are narrow or long, so that later methods should try first."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm

from nsgui.core.algebra.fractions import Field
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import powers_in
from nsgui.core.expression.infinity import is_infinite
from nsgui.core.expression.linear_forms import constant_of, linear_form
from nsgui.core.expression.rational_functions import rational_function
from nsgui.core.functions.table import FUNCTIONS
from nsgui.core.multisum.large_bounds import with_parameter
from nsgui.core.problem import Problem

_COUNTERS = "ijklmnIJKLMN"
_LARGE_DENOMINATOR = 12
_LATE_START = 100
_MANY = 40


def lone_series(tree: ex.Expression) -> ex.Sum | None:
    """The only sum of the tree, if it is infinite."""
    sums = [node for node in ex.walk(tree) if isinstance(node, ex.Iterated | ex.NamedSum)]
    return sums[0] if len(sums) == 1 and isinstance(sums[0], ex.Sum) and is_infinite(sums[0]) else None


def has_letter(problem: Problem) -> bool:
    """Whether the only name need not be whole, and is not spelled like an integer, as n and m are."""
    return bool(problem.names) and not problem.integers and problem.names[0][0] not in _COUNTERS


def pole_denominator(series: ex.Sum) -> int:
    """The common denominator of the rational poles. Their nested sums are at roots of unity of this order."""
    field, denominators = Field((series.index,)), [1]
    for node in _divisors(series.body):
        if function := rational_function(node, field):
            entries = (factor.coefficients(series.index) for factor, _ in function.factors()[1])
            roots = ((entry[0] / entry[1]).rational for entry in entries if len(entry) == 2)
            denominators += [int(root.q) for root in roots if root]
    return lcm(*denominators)


def _divisors(body: ex.Expression) -> Iterator[ex.Expression]:
    for node in ex.walk(body):
        if isinstance(node, ex.Divide):
            yield from (factor for factor, _ in powers_in(node.denominator))
        elif isinstance(node, ex.Power) and (constant_of(linear_form(node.exponent)) or 0) < 0:
            yield node.base


def has_function(tree: ex.Expression) -> bool:
    """Whether a name stands in a factorial, a sine or the like. Nested sums then have nothing to give way with."""
    calls = (node for node in ex.walk(tree) if isinstance(node, ex.Call) and node.function != "exp")
    return any(ex.free_names(node) and not FUNCTIONS[node.function].is_piecewise for node in calls)


def has_many_terms(problem: Problem) -> bool:
    """Whether many terms would be written out: irrational ones, or those that a series of nested sums leaves out."""
    if problem.names or not problem.search or (general := with_parameter(problem.tree)) is None:
        return False
    nodes = list(ex.walk(problem.tree))
    has_nested_sum = any(isinstance(node, ex.NamedSum) for node in nodes)
    return not any(map(is_infinite, nodes)) or (has_nested_sum and general.value > _MANY)


def is_plainly_long(series: ex.Sum) -> bool:
    """Whether it starts late, or has poles with a large denominator."""
    bounds = (constant_of(linear_form(bound)) for bound in (series.lower, series.upper))
    is_late = any(bound is not None and abs(bound) > _LATE_START for bound in bounds)
    return is_late or pole_denominator(series) > _LARGE_DENOMINATOR
