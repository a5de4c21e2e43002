"""A sum of floors with a long period P: its whole periods in closed form, and the fewer than P terms that are left.

    Σ_{k=a..b} f(k) = T(q) + Σ_{k=a+Pq..b} f(k),        q = ⌊(b − a + 1)/P⌋.

It applies where a is a number, and f is a polynomial of degree d or less on each class modulo P. Then T is a
polynomial of degree d + 1 or less, so d + 1 periods, added up, determine it by Newton's forward formula. The work
grows as P, where a formula for each class would take P² steps to find, and P lines to print.

>>> import nsgui
>>> print(nsgui.convert("sum(floor(k^2/1009), k, 1, n)").at(10**6))
330360587541632

Such f are the quasi-polynomials of R. P. Stanley, *Enumerative Combinatorics*, volume 1, 2nd edition (Cambridge
University Press, 2012), section 4.4.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from nsgui.core.answer import Answer, Formula, Value
from nsgui.core.budget import MAX_STEPS, TooManySteps, spend
from nsgui.core.evaluation.evaluator import Point
from nsgui.core.evaluation.loops import compile_loops
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import linear_tree, number, substituted, sum_of
from nsgui.core.expression.linear_forms import constant_of, linear_form
from nsgui.core.expression.polynomial import polynomial_expression
from nsgui.core.formulas.answers import FormulaAnswer
from nsgui.core.pieces.periodic import Periodic, periodic
from nsgui.core.problem import Problem
from nsgui.core.recording import Statement
from nsgui.core.size_limits import count_text

_LONGEST_CHECKED = 5000


class _Periods(NamedTuple):
    node: ex.Sum
    term: Periodic
    first: int
    size: dict[str, int]
    """The number of terms, as a linear form."""

    @property
    def steps(self) -> int:
        return self.term.steps(self.term.period * (self.term.degree + 1))


def _periods(problem: Problem) -> _Periods | None:
    if problem.assumed is not None or not isinstance(node := problem.tree, ex.Sum):
        return None
    first, last = constant_of(linear_form(node.lower)), linear_form(node.upper)
    if first is None or last is None or any(x.q != 1 for x in (first, *last.values())):
        return None
    count = {name: int(x) for name, x in (last | {"": last.get("", 0) - first + 1}).items()}
    term = periodic(node.body, node.index)
    if term is None or term.period == 1 or (problem.signed and min(count.values()) < 0):
        return None
    return _Periods(node, term, int(first), count)


def reachable_period(problem: Problem) -> int | None:
    """The period, if this method takes the problem well within the limit."""
    found = _periods(problem)
    return found.term.period if found and found.steps < MAX_STEPS // 2 else None


def solve(problem: Problem) -> Answer | None:
    if (found := _periods(problem)) is None:
        return None
    node, term, first, count = found
    period = term.period
    spend(found.steps, partial(TooManySteps, f"Adding up periods of {count_text(period)} terms"))
    starts = range(first, first + period * (term.degree + 2), period)
    whole = _through(
        list(accumulate((term.total(range(*ends)) for ends in pairwise(starts)), initial=fmpq(0)))
    )
    if not problem.names:
        return _InPeriods(problem, Formula.of(number(_total(found, whole, count[""]))), whole)
    length = linear_tree([(x, ex.Name(name)) for name, x in count.items() if name], count[""])
    length = length if min(count.values()) >= 0 else ex.Call("max", (length, number(0)))
    q = ex.Call("floor", (ex.Divide(length, number(period)),))
    closed = [substituted(polynomial_expression(whole.coeffs(), "q"), {"q": q})] if whole else []
    tree = sum_of([*closed, replace(node, lower=linear_tree([(period, q)], first))])
    text = (
        f"On each residue class modulo {period}, the term is a polynomial of degree {term.degree} at most. So the sum "
        f"over q whole periods is a polynomial in q, which its values at q = 0 to {term.degree + 1} determine. "
        f"Fewer than {period} terms are left over."
    )
    problem.recorder.record(Statement("periods", "Add up whole periods", text, (ex.Equation(node, tree),)))
    return _InPeriods(problem, Formula.of(tree), whole, period)


def _through(values: list[fmpq]) -> fmpq_poly:
    """The polynomial with these values at 0, 1, 2, …"""
    total, binomial = fmpq_poly(), fmpq_poly([1])
    for order in range(len(values)):
        total += binomial * values[0]
        binomial *= fmpq_poly([-order, 1]) / (order + 1)
        values = [after - before for before, after in pairwise(values)]
    return total


def _total(found: _Periods, whole: fmpq_poly, count: int) -> fmpq:
    """The terms that are left over are the sum's own, so their length is that of the bound."""
    term, (q, left) = found.term, divmod(max(count, 0), found.term.period)
    spend(term.steps(left) * (1 + term.degree * count.bit_length() // 500))
    start = found.first + q * term.period
    return whole(q) + term.total(range(start, start + left))


class _InPeriods(FormulaAnswer):
    def __init__(self, problem: Problem, formula: Formula, whole: fmpq_poly, period: int = 0) -> None:
        self._whole = whole.coeffs()
        beyond = [dict.fromkeys(problem.names, period + 7)] * (0 < period <= _LONGEST_CHECKED)
        super().__init__(problem, formula, beyond)

    def evaluator(self) -> Callable[[Point], Value]:
        found, by_definition = _periods(self.problem), super().evaluator()
        assert found is not None
        last = compile_loops(found.node.upper)

        def value(point: Point) -> Value:
            end = last(point)
            if not isinstance(end, fmpq) or end.q != 1 or end < found.first:
                return by_definition(point)
            return _total(found, fmpq_poly(self._whole), int(end) - found.first + 1)

        return value
