"""Digits, partial sums and asymptotics of a multi-sum as it was typed, as plain data."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial

from flint import acb, arb, ctx

from nsgui.api.arguments import as_values
from nsgui.core.algebra.cyclotomic import Scalar
from nsgui.core.answer import Answer, as_exact, proven_digits
from nsgui.core.budget import attempt
from nsgui.core.constants import ball
from nsgui.core.constants.decimals import check_digits
from nsgui.core.errors import (
    DivergenceError,
    InputError,
    LimitError,
    NestedSumError,
    PoleError,
    TooLongExactly,
    UnsupportedError,
)
from nsgui.core.evaluation.balls import Balls
from nsgui.core.expression import tree as ex
from nsgui.core.expression.infinity import cut_off, cutoff_name, is_infinite
from nsgui.core.notes import Note
from nsgui.core.solvers import placed, solve_or_define
from nsgui.notation.explaining.notes import warnings
from nsgui.notation.printing.formula_text import FormulaText
from nsgui.reports.sums import MultiSumInputs, posed, solved, values_of

MOST_POINTS = 5000

_PRECISIONS = (96, 384, 1536, 6144)
_PLOT_BITS = 30
_LIMIT_DIGITS = 40
_PLAIN_STEPS = 1_000_000


@dataclass(frozen=True, slots=True)
class DigitsText:
    text: str
    """Such as ``-0.50``, ``1.2e+30`` or ``0.21 + 0.040*I``. Every digit is proven."""
    notes: tuple[Note, ...]


def digits_of(
    inputs: MultiSumInputs, digits: int, at: Mapping[str, str] | None = None, advice: str = "Give its value."
) -> DigitsText:
    """The value to so many significant digits. Both n and the numbers in bounds may be as large as 10^30."""
    check_digits(digits)
    problem, chain = posed(inputs)
    problem = solved(inputs).answer.problem if chain[1:] else problem
    values = values_of(problem, at or {}, advice)
    try:
        answer, point = placed(solved(inputs).answer, values)
    except TooLongExactly as error:
        raise error.for_digits() from None
    value = proven_digits(answer, point, digits)
    caveats = [note for note in warnings(answer) if note.kind == "unproved"]
    own = [Note("unproved", f"About these digits: {value.caveat}.")] if value.caveat else []
    return DigitsText(value.text, (*problem.notes, *caveats, *own))


@dataclass(frozen=True, slots=True)
class Point:
    """A value beside what it approaches, for a plot. A part that is too large for a float is infinite."""

    n: int
    value: complex
    target: complex | None
    log_distance: float | None
    """log₁₀ |value − target|, which stays meaningful far below the floats. None if there is no distance."""


@dataclass(frozen=True, slots=True)
class PartialSums:
    """The sum with its outermost infinite bounds cut off. Each point's target is the limit."""

    cutoff: str
    given: FormulaText
    """The sum with ``cutoff`` in place of ∞."""
    points: tuple[Point, ...]
    divergence: str | None
    """How the sum diverges, if it does. There is no target then."""


def partial_sums(inputs: MultiSumInputs, count: int, at: Mapping[str, str] | None = None) -> PartialSums:
    """The partial sums at ``count`` cut-offs from the first term on, also of a sum that diverges.

    Each name needs its value. Inner infinite sums stay whole, as the limits are iterated.
    """
    problem, _ = posed(inputs)
    values = values_of(problem, at or {})
    tree = problem.given(values).tree
    name = cutoff_name(tree)
    cut = cut_off(tree, ex.Name(name))
    if cut == tree:
        raise InputError("This has no infinite bound, so it has no partial sums.")
    target, divergence = None, None
    try:
        target = _limit(*placed(solved(inputs).answer, values)) if count else None
    except DivergenceError as error:
        divergence = error.message
    except (UnsupportedError, LimitError):
        pass
    first = _first_cutoff(tree)
    points = _added_up(cut, name, first, count, target, problem.signed)
    if points is None:
        points = list(_points(solve_or_define(problem.about(cut)), first, count, target))
    return PartialSums(name, FormulaText.of(cut), tuple(points), divergence)


def _limit(answer: Answer, point: Mapping[str, int | Scalar]) -> Callable[[int], acb]:
    """From its exact value, or else from its proven digits."""
    with suppress(UnsupportedError):
        limit = as_exact(answer.at(point))
        return lambda _: ball(limit)
    decimal = answer.decimal(point, _LIMIT_DIGITS)
    if decimal.caveat:
        raise UnsupportedError(decimal.caveat)
    parts = re.fullmatch(r"(-?[\d.]+(?:e[-+]\d+)?(?![\d.e*]))? ?(?:(.*)\*I)?", decimal.text)
    assert parts is not None
    texts = [(text or "0").replace(" ", "") for text in parts.groups()]
    return lambda _: acb(*(arb(text) * arb(1, 10.0 ** (1 - _LIMIT_DIGITS)) for text in texts))


def _added_up(
    cut: ex.Expression, name: str, first: int, count: int, target: Callable[[int], acb] | None, signed: bool
) -> list[Point] | None:
    """Term by term, which needs no formula. None if that is slow, or if an inner sum is infinite."""
    with suppress(UnsupportedError, PoleError), attempt(_PLAIN_STEPS):
        add_up = cache(lambda _: Balls(signed).compile(cut))
        arguments = range(first, first + _checked(count))
        return [_point(n, lambda n=n: acb(add_up(ctx.prec)({name: n})), target) for n in arguments]  # type: ignore[misc]
    return None


def _first_cutoff(tree: ex.Expression) -> int:
    """Where the first term of a sum up to ∞ comes in, if that is a plain number beyond 1."""
    lowers = (node.lower for node in ex.walk(tree) if isinstance(node, ex.Sum) and is_infinite(node))
    return max(1, min((int(low.value.floor()) for low in lowers if isinstance(low, ex.Number)), default=1))


@dataclass(frozen=True, slots=True)
class AsymptoticsText:
    formula: FormulaText
    """The terms + O(…), with any label as a comment."""
    label: str | None
    points: tuple[Point, ...]
    """The exact values, each with the expansion as its target. Poles are left out."""


def asymptotics(
    inputs: MultiSumInputs, order: int, count: int = 0, first: int = 1, at: Mapping[str, str] | None = None
) -> AsymptoticsText:
    """The expansion down to 1/n^order, against the exact values at ``count`` values from ``first`` ≥ 1 on.

    ``at`` has values for all names but n.
    """
    answer = solved(inputs).answer
    if at:
        answer = solve_or_define(answer.problem.given(as_values(at, answer.problem, "{}", partial=True)))
    found = answer.expansion(order)
    points = _points(answer, max(first, 1), count, found.ball)
    return AsymptoticsText(
        FormulaText.of(found.terms, found.label, found.remainder), found.label, tuple(points)
    )


def _checked(count: int) -> int:
    if count > MOST_POINTS:
        raise LimitError(f"The limit is {MOST_POINTS:,} points. Ask for fewer.")
    return count


def _points(answer: Answer, first: int, count: int, target: Callable[[int], acb] | None) -> Iterator[Point]:
    arguments = range(first, first + _checked(count))
    for n, value in zip(arguments, answer.along(arguments), strict=True):
        if not isinstance(value, NestedSumError):
            yield _point(n, partial(ball, as_exact(value)), target)


def _point(n: int, value: Callable[[], acb], target: Callable[[int], acb] | None) -> Point:
    """The precision rises until the value, and its distance from the target, are good enough to plot."""
    for bits in _PRECISIONS:
        with ctx.workprec(bits):
            own, other = value(), None if target is None else target(n)
            gap = None if other is None else abs(own - other)
            is_resolved = gap is not None and gap > 0 and gap.rel_accuracy_bits() > _PLOT_BITS
            distance = float(gap.log()) / math.log(10) if gap is not None and is_resolved else None
        if own.rel_accuracy_bits() > _PLOT_BITS and (gap is None or is_resolved or gap.is_zero()):
            break
    return Point(n, complex(own.mid()), None if other is None else complex(other.mid()), distance)
