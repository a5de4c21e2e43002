"""Comparing a formula with plain loops. A mismatch is an error, never a result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, product
from random import Random

from flint import acb, ctx, fmpq

from nsgui.core.answer import Answer, Piece, holds
from nsgui.core.budget import attempt
from nsgui.core.errors import NestedSumError, PoleError, UnsupportedError
from nsgui.core.evaluation.balls import Ball, Balls
from nsgui.core.evaluation.evaluator import Point, place_text
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import all_of, conjuncts, number, with_values
from nsgui.core.expression.linear_forms import linear_form
from nsgui.core.polyhedra.conditions import inequalities
from nsgui.core.problem import Problem

_BITS = 192
_STEPS = 400_000
_CHECKS = 6
_BORDER_STEPS = 20_000
_MOST_ON_BORDERS = 30
_MOST_TRIED = 400
_PRIMES = (7, 11, 13, 17, 19, 23, 29, 31)


def sample_points(problem: Problem, least: int = 0) -> Iterator[Point]:
    """Integers from ``least`` on, small ones first, with seeded rationals of distinct denominators as letters."""
    random, integers = Random(0), problem.integers
    letters = [name for name in problem.names if name not in integers]
    if len(integers) > 1:
        corner = sorted(islice(product(range(3), repeat=len(integers)), 243), key=sum)
        far = ([random.randrange(4 + tried // 8) for _ in integers] for tried in range(_MOST_TRIED))
        wholes: Iterable[Iterable[int]] = chain.from_iterable(zip(chain(corner, far), far, strict=False))
    else:
        wholes = ([n] * len(integers) for n in (0, 1, 2, 3, 6, 9, 4, 5, 7, 8, *range(10, _MOST_TRIED)))
    for values in wholes:
        point: dict[str, int | fmpq] = {name: least + n for name, n in zip(integers, values, strict=True)}
        for place, name in enumerate(letters):
            prime = _PRIMES[place % len(_PRIMES)]
            point[name] = fmpq(random.randrange(1, prime), prime) + place // len(_PRIMES)
        yield point


def border_points(answer: Answer) -> Iterator[Point]:
    """Points on and beside the borders of the pieces, such as n = 1000 or x = 1/y."""
    problem, formula = answer.problem, answer.formula()
    conditions = (*(piece.condition for piece in formula.pieces), problem.assumed or ex.ALWAYS)
    nodes = (node for condition in conditions for node in ex.walk(condition))
    for border in dict.fromkeys(node for node in nodes if isinstance(node, ex.Compare)):
        gap = ex.Add((border.left, ex.Negate(border.right)))
        names = [name for name in ex.free_names(gap) if name in problem.names]
        for point, name in product(islice(sample_points(problem, formula.start), 3, 5), names[:2]):
            form = linear_form(with_values(gap, {other: x for other, x in point.items() if other != name}))
            if form and name in form:
                root = -form.get("", fmpq(0)) / form[name]
                if name not in problem.integers:
                    yield {**point, name: int(root) if root.q == 1 else root}
                elif root >= formula.start:
                    whole = int(root.floor())
                    yield from ({**point, name: n} for n in range(max(whole - 1, formula.start), whole + 3))


def checked(answer: Answer, points: Iterable[Point] = ()) -> tuple[Point, ...]:
    """Compare at these points, and at some of `sample_points` in each piece. Gives those that were compared."""
    problem, formula, compared = answer.problem, answer.formula(), []
    counts = [0] * len(formula.pieces)
    with suppress(UnsupportedError), attempt(_STEPS), ctx.workprec(_BITS):
        given = Balls(problem.signed).compile(problem.tree)
        pieces = [Balls().compile(piece.value) for piece in formula.pieces]

        def compare(point: Point, *, always: bool) -> None:
            place = (
                answer.piece_at(point) if problem.assumed is None or holds(problem.assumed, point) else None
            )
            if (
                place is not None
                and (always or counts[place] < _CHECKS)
                and (value := _common_value(given, pieces[place], point)) is not None
            ):
                # Near the origin many sums are empty, and two formulas that are both 0 there show little.
                counts[place] += bool(value != 0) or formula.pieces[place].value == number(0)
                compared.append(point)

        for point in points:
            compare(point, always=True)
        wide = [place for place, piece in enumerate(formula.pieces) if not _is_special(piece, problem)]
        for tried, point in enumerate(sample_points(problem, formula.start)):
            fewest = min((counts[place] for place in wide), default=_CHECKS)
            if fewest >= _CHECKS or (tried > 40 and fewest > 0) or tried > 120:
                break
            compare(point, always=False)
        with attempt(_BORDER_STEPS):
            for point in islice(border_points(answer), _MOST_ON_BORDERS):
                if not _lacks_value_at_zero(answer, pieces, point):
                    compare(point, always=True)
    return tuple(compared)


def _is_special(piece: Piece, problem: Problem) -> bool:
    """Whether no sample will meet it: it needs an equation in a letter, or an integer far out."""
    parts = conjuncts(all_of([piece.condition, problem.assumed or ex.ALWAYS]))
    equations = (x for x in parts if isinstance(x, ex.Compare) and x.relation == "=")
    forms = (form for part in parts for form in inequalities(part, problem.integers) or ())
    return any(name not in problem.integers for x in equations for name in ex.free_names(x)) or any(
        form[-1] + _MOST_TRIED * sum(map(abs, form[:-1])) < 0 for form in forms
    )


def _lacks_value_at_zero(answer: Answer, pieces: Sequence[Callable[[Point], Ball]], point: Point) -> bool:
    """A power of a letter may stand below the line. The formula is then not claimed where that letter is 0."""
    has_zero = any(x == 0 and name not in answer.problem.integers for name, x in point.items())
    if has_zero and (place := answer.piece_at(point)) is not None:
        try:
            pieces[place](point)
        except PoleError:
            return True
    return False


def _common_value(
    given: Callable[[Point], Ball], written: Callable[[Point], Ball], point: Point
) -> Ball | None:
    """None where the sum has no value."""
    try:
        value = given(point)
    except PoleError:
        return None
    if not acb(value).is_finite():
        return None
    with suppress(PoleError):
        found = written(point)
        if found == value or (
            not (isinstance(found, fmpq) and isinstance(value, fmpq)) and acb(found).overlaps(acb(value))
        ):
            return value if acb(found).is_finite() else None
    raise NestedSumError(
        f"The formula that nsgui found differs from plain summation{place_text(point)}, so it is not shown. "
        "This is a fault in nsgui: please report it, with the sum."
    )
