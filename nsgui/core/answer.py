"""The one thing that every method returns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from flint import acb

from nsgui.core.budget import attempt, limited, memoized
from nsgui.core.errors import (
    DivergenceError,
    InputError,
    NestedSumError,
    PoleError,
    TooLongExactly,
    UnsupportedError,
)
from nsgui.core.evaluation.balls import Balls
from nsgui.core.evaluation.evaluator import Point
from nsgui.core.evaluation.loops import Scalars, compile_loops
from nsgui.core.expression import tree as ex
from nsgui.core.expression.builders import (
    all_of,
    either,
    linear_tree,
    number,
    quotient_of,
    substituted,
    sum_of,
    with_values,
    written_size,
)
from nsgui.core.functions.reality import is_plainly_real
from nsgui.core.notes import Note, OtherForm
from nsgui.core.problem import Problem
from nsgui.core.recording import Recorder, Statement

if TYPE_CHECKING:
    from nsgui.core.algebra.cyclotomic import Scalar
    from nsgui.core.asymptotics.growth import Growth
    from nsgui.core.constants import Decimal, Exact

Value: TypeAlias = "Scalar | Exact"
Kind: TypeAlias = Literal["closed", "nested", "recurrence", "digits"]

_QUICK_STEPS = 50_000
_EXPANSION_STEPS = 2_000_000


class Piece(NamedTuple):
    value: ex.Expression
    condition: ex.Expression = ex.ALWAYS


@dataclass(frozen=True, slots=True)
class Formula:
    """What an answer claims: wherever the sum is defined, it is the first piece whose condition holds."""

    pieces: tuple[Piece, ...]
    start: int = 0
    """With one integer name, the claim is for its values from here on. Never below 0."""
    label: str | None = None
    """What is not proved about it, such as "found numerically, confirmed to 288 digits"."""

    negatives: frozenset[str] = frozenset()
    """The integer names whose values below 0 are covered too."""
    system: ex.System | None = None
    """A recurrence with its first values, if there is nothing better. The one piece is then the sum itself."""

    @classmethod
    def of(cls, value: ex.Expression, start: int = 0, label: str | None = None) -> Formula:
        return cls((Piece(value),), start, label)

    @property
    def tree(self) -> ex.Expression:
        """As it is printed. The condition of a lone piece is left to a note."""
        values, conditions = zip(*self.pieces, strict=True)
        return ex.Cases(conditions, values) if len(values) > 1 else self.pieces[0].value

    @property
    def shown(self) -> ex.Whole:
        return self.system or self.tree


class Recurrence(NamedTuple):
    """Σ coefficients[i]·S(n + i) = right, for n ≥ ``valid_from``."""

    variable: str
    coefficients: tuple[ex.Expression, ...]
    right: ex.Expression
    valid_from: int
    initial_values: Mapping[int, ex.Expression]

    def system(self, name: str = "a") -> ex.System:
        """As a user would type it, with the latest term first."""
        n, terms = ex.Name(self.variable), []
        for shift, factor in reversed(list(enumerate(self.coefficients))):
            size = factor.operand if isinstance(factor, ex.Negate) else factor
            term = quotient_of([size, ex.Unknown(name, (linear_tree([(1, n)], shift),))])
            terms += [term if size is factor else ex.Negate(term)] * (factor != number(0))
        first = (ex.Equation(ex.Unknown(name, (number(at),)), x) for at, x in self.initial_values.items())
        return ex.System((ex.Equation(sum_of(terms), self.right), *first))


class Expansion(NamedTuple):
    """For large n, the sum is ``terms`` + O(``remainder``)."""

    terms: ex.Expression
    remainder: ex.Expression | None
    label: str | None
    ball: Callable[[int], acb]
    """The value of ``terms``."""


class Agreement(NamedTuple):
    """That an answer is 0. If only ``digits`` decimal places show it, that is no proof."""

    digits: int | None = None


class GiveWay(Exception):
    """A method's way to say that it has an answer, but a long, late or slow one, so later methods should try first."""

    def __init__(self, answer: Callable[[], Answer], most_signs: int | None = None) -> None:
        self.answer, self._most_signs = answer, most_signs

    def accepts(self, other: Answer) -> bool:
        """Only a proved, closed formula, and within ``most_signs`` if length was the complaint."""
        if other.obstacle is not None or other.kind != "closed" or other.formula().label:
            return False
        return self._most_signs is None or written_size(other.formula().tree) <= self._most_signs


class Answer(ABC):
    """All that the API, the command line, batches and the window know of a sum.

    A method must give its `write`. The rest works from the definition, and a method overrides what it does better.
    Answers are pickled with results, and work out nothing before it is asked for.
    """

    caveats: tuple[str, ...] = ()
    """What is not proved about any form of it. Each reads on from "This result"."""
    obstacle: NestedSumError | None = None
    """Why there is no formula, if there is none. `formula` is then the sum itself."""
    checked_at: tuple[Point, ...] = ()
    checked_against = "plain loops"
    other_forms: tuple[OtherForm, ...] = ()
    has_gaps = False
    """Whether the sum may be undefined at points that its formula otherwise covers."""

    is_normal_form = False
    """Whether a formula that is not written as 0 is proved not to be 0."""
    second_choice: Callable[[], Answer] | None = None
    """Makes the answer of a method that gave way to this one. It supplies the forms that this one lacks."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._formulas: dict[OtherForm | None, Formula] = {}

    @abstractmethod
    def write(self, form: OtherForm | None) -> Formula:
        """The best formula, or one of `other_forms`."""

    def formula(self, form: OtherForm | None = None) -> Formula:
        if self.obstacle is not None:
            return Formula.of(self.problem.tree)
        if form not in self._formulas:
            with limited():
                other = self.second_choice if form and form not in self.other_forms else None
                self._formulas[form] = other().formula(form) if other else self.write(form)
        return self._formulas[form]

    def require_formula(self) -> None:
        if self.obstacle is not None:
            raise self.obstacle

    @property
    def kind(self) -> Kind:
        if self.formula().system is not None:
            return "recurrence"
        return (
            "nested"
            if any(isinstance(node, ex.Iterated) for node in ex.walk(self.formula().tree))
            else "closed"
        )

    @property
    def parameter(self) -> str | None:
        """The only name, or else the only integer name."""
        names = self.problem.names if len(self.problem.names) == 1 else self.problem.integers
        return names[0] if len(names) == 1 else None

    @property
    def integers(self) -> tuple[str, ...]:
        """The names for which the formula is claimed at integers only."""
        return self.problem.integers

    def piece_at(
        self, point: Point, form: OtherForm | None = None, others: Mapping[str, ex.Expression] | None = None
    ) -> int | None:
        """The place of the piece that is claimed at this point, provided that the sum is defined there.

        ``others`` has the values that are no scalars.
        """
        formula = self.formula(form)
        for name in self.integers:
            least = formula.start if len(self.integers) == 1 else 0
            if not isinstance(n := point.get(name), int) or (n < least and name not in formula.negatives):
                return None
        pieces = formula.pieces if self.obstacle is None else ()
        conditions = (substituted(piece.condition, others) if others else piece.condition for piece in pieces)
        return next((place for place, condition in enumerate(conditions) if holds(condition, point)), None)

    def covers(self, point: Point, form: OtherForm | None = None) -> bool:
        """Whether the formula is claimed at this point."""
        if self.piece_at(point, form) is None:
            return False
        try:
            with suppress(UnsupportedError), attempt(_QUICK_STEPS):
                self.at(point)
        except (PoleError, DivergenceError):
            return False
        return True

    def recurrence(self) -> Recurrence | None:
        """The least one that was found."""
        return None

    def remarks(self) -> Iterable[Note]:
        """What else is to be shown beside any formula, such as poles."""
        return ()

    def evaluator(self) -> Callable[[Point], Value]:
        """A function for the exact values, which may go on from the point before."""
        loops, otherwise = None, self._far_evaluator()
        with suppress(UnsupportedError):
            loops = compile_loops(self.problem.tree, self.problem.signed)

        def value(point: Point) -> Value:
            with suppress(UnsupportedError), attempt(_QUICK_STEPS):
                if loops is not None:
                    return loops(point)
            return otherwise(point)

        return value

    def _far_evaluator(self) -> Callable[[Point], Value]:
        """For the points at which plain loops are slow, or give no scalar."""
        return self.problem.value_at

    def at(self, point: Point) -> Value:
        """The exact value, also where no formula is claimed."""
        with limited():
            return self.evaluator()(point)

    def values(self, points: Iterable[Point]) -> Iterator[Value | PoleError | DivergenceError]:
        """The value at each point, or the reason why it has none."""
        evaluate = self.evaluator()
        for point in points:
            try:
                with limited():
                    value: Value | PoleError | DivergenceError = evaluate(point)
            except (PoleError, DivergenceError) as error:
                value = error
            yield value

    def along(
        self, arguments: Iterable[int], point: Point | None = None
    ) -> Iterator[Value | PoleError | DivergenceError]:
        """The same at values of the parameter, with the other names at ``point``."""
        return self.values(
            {**(point or {}), **({self.parameter: n} if self.parameter else {})} for n in arguments
        )

    def decimal(self, point: Point, digits: int) -> Decimal:
        """Proven digits."""
        from nsgui.core.constants import decimal

        try:
            return decimal(as_exact(self.at(point)), digits)
        except UnsupportedError:  # A series may have digits and no exact value.
            if not point:
                raise
            return self.problem.at(point).decimal({}, digits)

    def expansion(self, order: int) -> Expansion:
        """For large values of the one name, down to 1/n^order."""
        if isinstance(self.obstacle, PoleError):
            raise self.obstacle
        if not self.problem.names:
            raise InputError("This sum has no parameter, so it has no expansion for large values of one.")
        if self.second_choice is not None:
            with suppress(UnsupportedError), attempt(_EXPANSION_STEPS):
                return self.second_choice().expansion(order)
        if len(self.problem.names) > 1 or not self.problem.integers:
            raise UnsupportedError(
                "An expansion needs a sum with one name, an integer; put numbers in for the others."
            )
        terms, remainder, label, ball = self._growth(self.problem.names[0], order)
        return Expansion(
            terms, remainder, "; ".join(filter(None, (label, self.formula().label))) or None, ball
        )

    def _growth(self, name: str, order: int) -> Growth:
        """From the formula, or from the sum itself if there is none. A recurrence gives only an estimate."""
        from nsgui.core.asymptotics.estimates import recurrence_growth
        from nsgui.core.asymptotics.growth import formula_growth
        from nsgui.core.constants.balls import ball

        problem, formula = self.problem, self.formula()
        if formula.system is None:
            signed = problem.signed and self.obstacle is not None
            with suppress(*[UnsupportedError] * (self.recurrence() is not None)):
                return formula_growth(formula.tree, name, order, signed, partial(exact_sum, problem))
        found = self.recurrence()
        assert found is not None
        return recurrence_growth(*found[:4], lambda n: ball(as_exact(self.at({name: n}))), order)

    def vanishes(self) -> Agreement | None:
        """Whether the sum is 0 wherever the formula is claimed. None says that it is not, or is not known to be."""
        return Agreement() if all(piece.value == number(0) for piece in self.formula().pieces) else None

    def steps(self) -> Iterator[tuple[int, object]]:
        """The events of the derivation, each with its depth. See `nsgui.core.recording`."""
        yield from recorded(self.problem.recorder)
        yield from ((0, statement) for statement in self.conclusion())

    def conclusion(self) -> Iterator[Statement]:
        """The steps after those that were recorded."""
        if self.obstacle is None:
            formula = self.formula()
            formulas = (ex.Equation(self.problem.tree, formula.tree),)
            yield Statement(
                "result", "The result", "Altogether,", formulas, formula.label, self.claimed_where()
            )

    def claimed_where(self) -> ex.Expression:
        """The condition that goes with the formula as it is printed."""
        formula = self.formula()
        start = [
            ex.Compare(">=", ex.Name(x), number(formula.start)) for x in self.integers[:1] if formula.start
        ]
        own = [formula.pieces[0].condition] * (len(formula.pieces) == 1)
        return all_of([self.problem.assumed or ex.ALWAYS, *start, *own])


class _Same(NamedTuple):
    """A key for this very tree: hashing a tree would walk it, and equal trees have different spans."""

    tree: ex.Expression

    def __hash__(self) -> int:
        return id(self.tree)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.tree is self.tree


@memoized
def _compiled(condition: _Same) -> Callable[[Point], bool]:
    return Scalars().condition(condition.tree)


def holds(condition: ex.Expression, point: Point) -> bool:
    """Whether a condition is true at a point. One that has no value there is not."""
    with suppress(PoleError):
        with suppress(UnsupportedError):
            return _compiled(_Same(condition))(point)
        with suppress(UnsupportedError):  # Balls settle it unless the sides are equal, or nearly so.
            return Balls().condition(condition)(point)
        from nsgui.core.constants import from_expression

        with suppress(UnsupportedError):  # An order between numbers that are not real.
            return bool(
                from_expression(with_values(either(condition, number(1), number(0)), point), loops=True)
            )
    return False


def recorded(recorder: Recorder) -> Iterator[tuple[int, object]]:
    yield from recorder.events


def exact_sum(problem: Problem, series: ex.Expression) -> Exact | None:
    """The value of another series, without names, if a method proves it quickly."""
    with suppress(NestedSumError), attempt(_EXPANSION_STEPS):
        answer = replace(problem.about(series), search=False).solved()
        return None if answer.caveats else as_exact(answer.at({}))
    return None


def as_exact(value: Value) -> Exact:
    from nsgui.core.constants import Exact

    return value if isinstance(value, Exact) else Exact(value)


def proven_digits(answer: Answer, point: Point, digits: int) -> Decimal:
    """`Answer.decimal`, for a count that a user gave."""
    from nsgui.core.constants.decimals import check_digits

    check_digits(digits)
    try:
        found = answer.decimal(point, digits)
    except TooLongExactly as error:
        raise error.for_digits() from None
    return (
        found.real_part()
        if found.caveat and is_plainly_real(with_values(answer.problem.tree, point))
        else found
    )
