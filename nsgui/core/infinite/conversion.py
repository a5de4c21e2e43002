"""Sums over linear factors with infinite bounds or with constants, and one parameter at most."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

from nsgui.core.answer import Answer, GiveWay
from nsgui.core.budget import attempt
from nsgui.core.constants import Exact
from nsgui.core.errors import DivergenceError, PoleError, UnsupportedError
from nsgui.core.evaluation.loops import needs_constants
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import written_size
from nsgui.core.expression.infinity import is_infinite
from nsgui.core.infinite.answers import ConstantAnswer, LimitAnswer
from nsgui.core.infinite.giving_way import (
    has_function,
    has_letter,
    has_many_terms,
    is_plainly_long,
    lone_series,
    pole_denominator,
)
from nsgui.core.infinite.limits import LimitFlattener, Limits
from nsgui.core.infinite.unbounded import bounded_sites
from nsgui.core.infinite.weighted import Weighted
from nsgui.core.multisum.answers import OneParameter
from nsgui.core.multisum.large_bounds import has_roots_of_unity, with_parameter
from nsgui.core.multisum.poles import Poles
from nsgui.core.multisum.structure import Scope
from nsgui.core.problem import Problem

_LARGE_BOUND = 300
_SHORT = 30
_QUICK_STEPS = 200_000


def solve(problem: Problem) -> Answer | None:
    if len(problem.names) > 1 or not needs_constants(problem.tree):
        return None
    if has_many_terms(problem):
        return _if_short(problem)
    if has_function(problem.tree):
        return _answer(problem)
    series, later = lone_series(problem.tree), partial(_answer, problem)
    if any(map(is_infinite, ex.walk(problem.tree))) and has_letter(problem):
        raise GiveWay(later)
    if series is not None and is_plainly_long(series):
        raise GiveWay(later)
    try:
        answer = _answer(problem)
    except PoleError:
        if series is None or problem.integers or not problem.names:
            raise
        raise GiveWay(later) from None
    if series is not None and problem.names and not problem.integers and answer.obstacle is not None:
        raise GiveWay(later)
    if series is not None and problem.search and not problem.names and pole_denominator(series) > 1:
        if answer.kind != "closed":
            raise GiveWay(later)
        if (size := written_size(answer.formula().tree)) > _SHORT:
            raise GiveWay(later, size // 2)
    return answer


def _if_short(problem: Problem) -> Answer:
    later = partial(_answer, problem)
    with attempt(_QUICK_STEPS):
        if (
            has_roots_of_unity(problem.tree)
            and written_size((answer := later()).formula().tree) <= 2 * _SHORT
        ):
            return answer
    raise GiveWay(later)


def _answer(problem: Problem) -> Answer:
    limits = Limits(problem.signed, problem.recorder)
    if problem.names:
        return _function(problem, limits)
    value = _value(problem, limits)
    return ConstantAnswer(problem, value, limits.caveats)


def _value(problem: Problem, limits: Limits) -> Exact:
    """The value of a tree without a parameter. Large numbers in its bounds go by way of a formula, if there is one."""
    if (general := with_parameter(problem.tree)) is not None and general.value > _LARGE_BOUND:
        with suppress(UnsupportedError, DivergenceError, PoleError):
            answer = _function(replace(problem.about(general.tree), search=False), limits)
            if isinstance(answer, LimitAnswer) and general.value >= answer.start:
                return answer.running()(answer.argument({general.parameter: general.value}))
    return limits.constant(problem.tree)


def _function(problem: Problem, limits: Limits) -> Answer:
    flattener = LimitFlattener(limits, 1)
    weighted: Weighted | DivergenceError
    try:
        weighted = flattener.flatten(problem.tree, Scope.of(problem.names)).value
    except DivergenceError as error:
        weighted = error
    poles = Poles(bounded_sites(flattener.sites), problem.names[0])
    if poles.is_endless:
        undefined = OneParameter(problem, poles)
        if poles.is_total:
            undefined.require_formula()
        return undefined
    if isinstance(weighted, DivergenceError):
        raise weighted
    return LimitAnswer(problem, poles, weighted, flattener.start, limits)
