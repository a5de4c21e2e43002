"""Finite sums over linear factors, with one parameter at most: from a tree to its checked normal form.

`flattening` makes terms of the tree, `engine` converts them, and `nsgui.core.nested.normal` reduces the result.
It is compared with plain loops, which also lower the start of the formula as far as the two agree.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from nsgui.core.algebra.cyclotomic import Scalar
from nsgui.core.algebra.scalars import ONE
from nsgui.core.answer import Agreement, Answer, Formula, GiveWay, as_exact
from nsgui.core.budget import attempt
from nsgui.core.errors import NestedSumError, PoleError, UnsupportedError
from nsgui.core.evaluation.evaluator import Compiled, Point, place_text
from nsgui.core.evaluation.loops import compile_loops, needs_constants
from nsgui.core.expression import tree as ex
from nsgui.core.garbage_collection import collector_paused
from nsgui.core.multisum.answers import InNestedSums, OneParameter, ScalarAnswer
from nsgui.core.multisum.engine import Engine
from nsgui.core.multisum.events import Eventually, Flattened
from nsgui.core.multisum.flattening import Flattener
from nsgui.core.multisum.giving_way import divisor_names, reads_badly, signs_to_beat
from nsgui.core.multisum.large_bounds import has_large_constants, with_parameter
from nsgui.core.multisum.poles import Poles
from nsgui.core.multisum.terms import Terms
from nsgui.core.nested.forms import Form, constant_form, product
from nsgui.core.nested.normal import Normal, normal_form
from nsgui.core.nested.splitting import Evaluator
from nsgui.core.nested.waves import residue_class
from nsgui.core.nested.writing import Gaps, to_expression
from nsgui.core.notes import Note, OtherForm
from nsgui.core.problem import Problem

if TYPE_CHECKING:
    from nsgui.core.asymptotics.tails import Forms

_FEWEST_CHECKS = 3
_MOST_CHECKS = 12
_FURTHER = 8
_QUICK_STEPS = 50_000
_OPTIONAL_STEPS = 1_000_000
_FORMULA_STEPS = 5_000_000


def solve(problem: Problem) -> Answer | None:
    if len(problem.names) > 1 or needs_constants(problem.tree):
        return None
    if not problem.names:
        value = _quick_value(problem.tree, problem.signed)
        if value is None and not problem.is_placed and with_parameter(problem.tree) is not None:
            raise GiveWay(partial(_answer, problem))
        return _answer(problem) if value is None else ScalarAnswer(problem, value)
    if _is_slow(problem):
        raise GiveWay(partial(_answer, problem))
    answer = _answer(problem)
    if (
        isinstance(answer, FiniteAnswer)
        and problem.search
        and problem.assumed is None
        and not answer.poles.first_error()
    ):
        if reads_badly(answer):
            raise GiveWay(partial(_answer, problem))
        if (most_signs := signs_to_beat(answer)) is not None:
            raise GiveWay(partial(_answer, problem), most_signs)
    return answer


def _is_slow(problem: Problem) -> bool:
    """The work grows with large constants. But only this method maps out poles, and writes H for a name in no bound."""
    if not has_large_constants(problem.tree):
        return False
    with suppress(UnsupportedError), attempt(_QUICK_STEPS):
        if not problem.integers and divisor_names(problem.tree):
            _converted(problem)
            return False
        if divisor_names(problem.tree):
            return _flattened(problem)[1].first_error() is None
    return True


def _answer(problem: Problem) -> Answer:
    if not problem.names:
        return ScalarAnswer(problem, exact_value(problem.tree, problem.signed))
    answer = _converted(problem)
    if answer.poles.is_total:
        answer.require_formula()
    return answer


def _flattened(problem: Problem) -> tuple[Terms, Poles]:
    flattener = Flattener(problem.signed, partial(exact_value, signed=problem.signed), 1)
    terms = flattener.terms(problem.tree, problem.names)
    return terms, Poles(flattener.sites, problem.names[0])


@collector_paused()
def _converted(problem: Problem) -> OneParameter:
    terms, poles = _flattened(problem)
    return OneParameter(problem, poles) if poles.is_endless else FiniteAnswer(problem, poles, terms)


class FiniteAnswer(InNestedSums):
    def __init__(self, problem: Problem, poles: Poles, terms: Terms) -> None:
        super().__init__(problem, poles)
        engine = Engine(problem.recorder)
        form, start = engine.convert(terms)
        problem.recorder.record(Flattened(terms, Eventually(form, max(start, poles.start))))
        self._form = without_gaps(form, self.gaps)
        self.normal = normal_form(self._form)
        self.start = max(start, poles.start, self.normal.start)
        tree = to_expression(self.normal, self.name, self.gaps)
        comparison = _Comparison.of(problem, tree)
        checked = comparison.check(self.normal, max(self.start, engine.largest_summed) + 1, self.gaps)
        self.checked_at = tuple({self.name: n} for n in checked)
        self._best = Formula.of(tree, comparison.lowered(self.start, self.gaps))
        if any(isinstance(node, ex.ByResidue) for node in ex.walk(tree)):
            self.other_forms = ("roots of unity",)

    def write(self, form: OtherForm | None) -> Formula:
        if form not in self.other_forms:
            return self._best
        tree = to_expression(self.normal, self.name, self.gaps, by_residue=False)
        return Formula.of(tree, _Comparison.of(self.problem, tree).lowered(self.start, self.gaps))

    def forms(self) -> Forms:
        return {as_exact(ONE): self._form}

    def running(self) -> Callable[[int], Scalar]:
        return Evaluator(self.normal).at

    def vanishes(self) -> Agreement | None:
        return None if self.normal.terms else Agreement()

    def remarks(self) -> Iterator[Note]:
        yield from super().remarks()
        if not self.normal.is_reduced:
            text = "These nested sums are not reduced to independent ones, which would make a much longer formula."
            yield Note("remark", text)


def exact_value(tree: ex.Expression, signed: bool) -> Scalar:
    """The value of a tree without names: by loops if that is quick or all there is, and else by way of a formula."""
    value = _quick_value(tree, signed, thorough=True)
    return compile_loops(tree, signed)({}) if value is None else value


def _quick_value(tree: ex.Expression, signed: bool, *, thorough: bool = False) -> Scalar | None:
    """By short loops, or with a parameter in place of large bounds: if ``thorough``, even where others are left."""
    if isinstance(tree, ex.Number):
        return tree.value
    loops = compile_loops(tree, signed)
    with attempt(_QUICK_STEPS):
        return loops({})
    if (general := with_parameter(tree)) is None or (not thorough and has_large_constants(general.tree)):
        return None
    answer = None
    with suppress(UnsupportedError), attempt(_FORMULA_STEPS):
        answer = _converted(Problem(general.tree, _converted, signed))
    if answer is not None and (error := answer.poles.error_with(general.value, {})):
        raise error
    if not isinstance(answer, FiniteAnswer) or general.value < answer.start:
        return None
    return answer.running()(general.value)


def without_gaps(form: Form, gaps: Gaps | None) -> Form:
    """The form, made 0 on the residue classes with poles."""
    if gaps is None:
        return form
    kept = (residue_class(gaps.modulus, r) for r in range(gaps.modulus) if r not in gaps.residues)
    return product(form, {key: ONE for wave in kept for key in constant_form(ONE, wave)})


@dataclass(frozen=True, slots=True)
class _Comparison:
    """The user's sum and the formula as it is written, both by plain loops."""

    parameter: str
    given: Compiled[Scalar]
    readings: list[Compiled[Scalar]]
    """The formula, read with empty reversed ranges and with the user's convention."""

    @classmethod
    def of(cls, problem: Problem, formula: ex.Expression) -> _Comparison:
        readings = [compile_loops(formula, convention) for convention in {False, problem.signed}]
        return cls(problem.names[0], compile_loops(problem.tree, problem.signed), readings)

    def check(self, normal: Normal, first: int, gaps: Gaps | None) -> tuple[int, ...]:
        """Compare at several values from ``first`` on.

        If it is quick, compare at one of each residue class too, and at one further out, since deep sums can
        agree at small n by chance.
        """
        count = min(max(_FEWEST_CHECKS, normal.period), _MOST_CHECKS)
        defined = (n for n in itertools.count(first) if not (gaps and gaps.covers(n)))
        arguments = list(itertools.islice(defined, count))
        arguments.append(next(n for n in defined if n >= first + _FURTHER))
        evaluator, checked = Evaluator(normal), []
        for n in arguments[:_FEWEST_CHECKS]:
            checked.append(self._checked(n, evaluator))
        with attempt(_OPTIONAL_STEPS):
            for n in arguments[_FEWEST_CHECKS:]:
                checked.append(self._checked(n, evaluator))
        return tuple(checked)

    def _checked(self, n: int, evaluator: Evaluator) -> int:
        values = {self.parameter: n}
        if not self._matches(given := self.given(values), values) or given != evaluator.at(n):
            raise NestedSumError(
                f"The formula that nsgui found differs from plain summation{place_text(values)}, so it is not "
                "shown. This is a fault in nsgui: please report it, with the sum."
            )
        return n

    def lowered(self, start: int, gaps: Gaps | None) -> int:
        """The least n ≥ 0 from which on the two agree, as far as a moderate search can tell."""
        with attempt(_OPTIONAL_STEPS):
            while start > 0 and self._agree(start - 1, gaps):
                start -= 1
        return start

    def _agree(self, n: int, gaps: Gaps | None) -> bool:
        values = {self.parameter: n}
        try:
            given = self.given(values)
        except PoleError:
            return gaps is not None and gaps.covers(n)
        return self._matches(given, values)

    def _matches(self, given: Scalar, values: Point) -> bool:
        try:
            return all(given == written(values) for written in self.readings)
        except PoleError:
            return False
