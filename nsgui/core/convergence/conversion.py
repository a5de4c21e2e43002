"""Any series whose convergence can be decided, with proven digits in place of a formula.

>>> import nsgui
>>> result = nsgui.convert("sum(1/k^k, k, 1, oo)")
>>> result.kind, result.decimal(12)
('digits', '1.29128599706')
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice, product

from flint import acb, arb, ctx, fmpq

from nsgui.core.algebra.rounding import Rounded, round_ball
from nsgui.core.answer import Agreement, Answer, Formula, Kind, Value, as_exact
from nsgui.core.asymptotics.germs.frames import log_size
from nsgui.core.budget import TooManySteps, attempt, limited
from nsgui.core.constants import Exact
from nsgui.core.constants.decimals import Decimal, complex_text, layout, unproved_zero
from nsgui.core.constants.work_limits import AGREEMENT_DIGITS
from nsgui.core.convergence.analysis import VERDICT_BITS
from nsgui.core.convergence.series import Summer, is_zero_product, verdict
from nsgui.core.convergence.steps import enclosure
from nsgui.core.errors import DivergenceError, LimitError, PoleError, UnsupportedError
from nsgui.core.evaluation.evaluator import Point
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import number, with_values
from nsgui.core.expression.infinity import cut_off, direction, is_infinite
from nsgui.core.infinite.answers import ConstantAnswer
from nsgui.core.notes import Note, OtherForm
from nsgui.core.problem import Problem
from nsgui.core.recording import Statement

_SAMPLE_LETTERS = (fmpq(1, 700), fmpq(25, 7), fmpq(-25, 7), fmpq(700, 3))
_SAMPLE_INTEGERS = (fmpq(2), fmpq(5))
_MOST_SAMPLES = 32
_SAMPLE_STEPS = 1_000_000
_FEW_DIGITS = 10
_SPARE_BITS = 12
_ENCLOSURE_BITS = 48
_ATTEMPTS = 7
_ZERO_STEPS = 3_000_000


def solve(problem: Problem) -> Answer | None:
    tree = problem.tree
    if not any(map(is_infinite, ex.walk(tree))):
        return None
    if problem.names:
        _sample(problem)
        return DigitsAnswer(problem)
    with ctx.workprec(VERDICT_BITS):
        found = Summer(problem.signed, problem.recorder, problem).check(tree)
        if isinstance(tree, ex.Iterated) and (direction(tree.lower) < 0 or direction(tree.upper) > 0):
            if any(is_zero_product(*pair) for pair in found):
                return _Ended(problem, Exact(0))
            if all(judgement.test == "finite" for _, judgement in found):
                reach = max(series.last_of(series.near.frame.start or 0) for series, _ in found)
                return _Ended(problem, as_exact(problem.about(cut_off(tree, number(reach))).solved().at({})))
    return DigitsAnswer(problem)


class _Ended(ConstantAnswer):
    """A series with finitely many terms, or a product that tends to 0."""

    def conclusion(self) -> Iterator[Statement]:
        yield from verdict(self.problem.tree, self.problem.signed, problem=self.problem)
        yield from Answer.conclusion(self)


def _sample(problem: Problem) -> None:
    """Decline unless the series converges at some point."""
    choices = (
        _SAMPLE_INTEGERS if name in problem.integers else [x * fmpq(11 + place, 11) for x in _SAMPLE_LETTERS]
        for place, name in enumerate(problem.names)
    )
    with attempt(_SAMPLE_STEPS), ctx.workprec(VERDICT_BITS):
        for values in islice(product(*choices), _MOST_SAMPLES):
            with suppress(DivergenceError, PoleError):
                Summer(problem.signed, problem=problem).check(
                    with_values(problem.tree, dict(zip(problem.names, values, strict=True)))
                )
                return
    raise ex.not_mine(problem.tree, "has no value at any point that was tried")


class DigitsAnswer(Answer):
    """A series with no formula, or only one that restates it. Values of its names are put in before it is decided."""

    def __init__(self, problem: Problem, formula: Formula | None = None) -> None:
        super().__init__(problem)
        self._formula = formula or Formula.of(problem.tree)

    @property
    def kind(self) -> Kind:
        return "digits"

    def write(self, form: OtherForm | None) -> Formula:
        return self._formula

    def remarks(self) -> Iterator[Note]:
        text = "No formula was found. At each point convergence is decided afresh, and digits are proved."
        if not self.problem.names:
            text = "The series converges. No formula was found, and its digits are proved."
            if self._trial[0].shortfall is not None:
                text = "The series converges. No formula was found, and no bound on its tail that proves many digits."
        yield Note("remark", text)

    @property
    def _trial(self) -> tuple[Summer, acb | None]:
        """A few digits, if they come cheaply, and what added them up."""
        summer = Summer(self.problem.signed, problem=self.problem)
        with suppress(UnsupportedError), limited(), attempt(_ZERO_STEPS):
            return summer, summer.ball(self.problem.tree, _ENCLOSURE_BITS)
        return summer, None

    def evaluator(self) -> Callable[[Point], Value]:
        def value(point: Point) -> Value:
            if self.problem.names:
                return self.problem.value_at(point)
            raise UnsupportedError(
                f"{ex.describe(self.problem.tree)} converges, but no exact form of it is known. "
                "Ask for its decimal digits.",
                self.problem.tree.span,
            )

        return value

    def ball(self) -> acb:
        """At the working precision, or as near to it as a bound is known. For a series without names."""
        with limited():
            return Summer(self.problem.signed, problem=self.problem).ball(self.problem.tree, ctx.prec)

    def decimal(self, point: Point, digits: int) -> Decimal:
        if self.problem.names:
            return self.problem.at(point).decimal({}, digits)
        return series_decimal(self.problem.tree, self.problem.signed, digits, self.problem)

    def vanishes(self) -> Agreement | None:
        if self.problem.names:
            return None
        summer = Summer(self.problem.signed, problem=self.problem)
        with limited():
            for bits in (24, 4 * AGREEMENT_DIGITS):
                if not (value := summer.ball(self.problem.tree, bits)).contains(0):
                    return None
        if summer.shortfall is not None:
            raise summer.shortfall
        return Agreement(_places(value))

    def conclusion(self) -> Iterator[Statement]:
        if not self.problem.names:
            yield from verdict(self.problem.tree, self.problem.signed, problem=self.problem)
        if self._formula.tree != self.problem.tree:
            yield from super().conclusion()
        if self.problem.names:
            text = "No formula was found. With values for its names, its convergence is decided and its digits proved."
            yield Statement("result", "Proven digits", text)
        else:
            yield self._enclosure()

    def _enclosure(self) -> Statement:
        tree, (summer, value) = self.problem.tree, self._trial
        if value is None or not value.is_finite():
            return Statement("result", "No formula", "No formula was found, and no good bound on the tail.")
        is_single = isinstance(tree, ex.Sum) and direction(tree.upper) > 0 and not direction(tree.lower)
        return enclosure(tree, value, summer.latest if is_single else None)


def series_decimal(tree: ex.Expression, signed: bool, digits: int, problem: Problem | None = None) -> Decimal:
    """The precision rises until each part is rounded. One that stays around 0 is written as that, with a caveat."""
    summer, bits = Summer(signed, problem=problem), math.ceil(digits * math.log2(10)) + _SPARE_BITS
    try:
        with limited():
            value = summer.ball(tree, bits)
    except TooManySteps:
        if digits <= _FEW_DIGITS:
            raise
        raise TooManySteps(f"Proving {digits:,} digits of this series", advice="Ask for fewer.") from None
    for extra in range(_ATTEMPTS):
        real, imaginary = (_rounded(part, digits, bits) for part in (value.real, value.imag))
        if real is not None and imaginary is not None:
            return Decimal(complex_text(real, imaginary))
        if summer.shortfall is not None:
            raise summer.shortfall
        bits += 32 << 2 * extra if extra < 4 else bits
        earlier = value
        with limited(), attempt(_ZERO_STEPS + 1000 * digits):
            value = summer.ball(tree, bits)
        if value is earlier:
            break
    first, second = (_last_resort(part, digits, bits) for part in (value.real, value.imag))
    return Decimal(complex_text(first.text, second.text), first.caveat or second.caveat)


def _last_resort(part: arb, digits: int, bits: int) -> Decimal:
    if (text := _rounded(part, digits, bits)) is not None:
        return Decimal(text)
    if part.contains(0) and _places(part) >= digits:
        return unproved_zero(_places(part))
    raise LimitError(
        "No precision within the limit settles the last of these digits. The value may lie halfway between two "
        "roundings: ask for one digit more."
    )


def _rounded(part: arb, digits: int, bits: int) -> str | None:
    with ctx.workprec(bits + 64):
        found = round_ball(part, digits)
    return "0" if part.is_zero() else layout(found) if isinstance(found, Rounded) else None


def _places(value: acb | arb) -> int:
    """The decimal places to which it is 0."""
    return math.floor(-min(max(log_size(value), -1e6), 1e6) * math.log10(2))
