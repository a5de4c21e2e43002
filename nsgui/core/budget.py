"""A count of the work done, so that a computation that explodes stops at the same place on every machine.

A step is about one operation on small fractions. Results are remembered for the length of one computation
only: the count then never depends on what ran before, and the memory is given back.

A refusal should come early. So work is counted before it is done (`spend`), work that will count itself is announced
where its size is known (`foresee`), and a long loop is judged by its first rounds (`paced`).
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from typing import Any, NoReturn, TypeAlias, TypeVar, cast

from nsgui.core.errors import LimitError, NestedSumError, Span
from nsgui.core.size_limits import count_text

MAX_STEPS = 20_000_000
BITS_PER_STEP = 1000

_RESERVE = 3_000_000
_FEW_ROUNDS = 8
_SAMPLE_STEPS = 200_000
_STEADY = 0.9
_MARGIN = 3

_Item = TypeVar("_Item")
_Function = TypeVar("_Function", bound=Callable[..., Any])


class OutOfSteps(Exception):
    """An `attempt` has used up its share: try another way. Users never see this."""


class TooManySteps(LimitError):
    """The refusal at the limit. ``cause`` names the work that is too large, as in "Adding up 10^9 terms"."""

    def __init__(self, cause: str = "This", span: Span | None = None, advice: str = "") -> None:
        advice = advice or "Use fewer indices, or smaller powers, coefficients and constants."
        super().__init__(f"{cause} takes more than the limit of {MAX_STEPS:,} steps. {advice}", span)
        self.cause, self.args = cause, (cause, span, advice)


Refusal: TypeAlias = Callable[[], TooManySteps]


def too_many_classes(count: int) -> Refusal:
    return lambda: TooManySteps(f"Working through {count_text(count)} residue classes or more")


@dataclass(slots=True)
class _Budget:
    remaining: int
    is_share: bool
    """Whether it is an attempt's share that ends the work, and not the limit."""
    memory: defaultdict[object, dict[object, Any]]


_budget: ContextVar[_Budget | None] = ContextVar("budget", default=None)


@contextmanager
def limited(steps: int = MAX_STEPS, *, is_share: bool = False) -> Iterator[None]:
    """Allow the work inside at most ``steps`` steps, which count towards any limit around it."""
    outer = _budget.get()
    if outer and outer.remaining < steps:
        steps, is_share = outer.remaining, outer.is_share
    inner = _Budget(steps, is_share, outer.memory if outer else defaultdict(dict))
    token = _budget.set(inner)
    try:
        yield
    finally:
        _budget.reset(token)
        if outer:
            outer.remaining -= steps - inner.remaining


@contextmanager
def attempt(steps: int) -> Iterator[None]:
    """Work that can be done without. If it needs more steps, or meets any limit, the code after it goes on.

    >>> with attempt(10):
    ...     spend(11)
    ...     print("not reached")
    """
    with suppress(OutOfSteps, LimitError), limited(steps, is_share=True):
        yield


class Turns:
    """One limit for several methods that are tried in turn.

    Each may use what the earlier ones have left. A small reserve is kept beyond that, since a later method often
    finds easy what an earlier one could not do at all.
    """

    def __init__(self) -> None:
        self._left = MAX_STEPS + 2 * _RESERVE

    @contextmanager
    def next(self) -> Iterator[None]:
        """A turn counts if it ends or is refused. A method that gives way has its steps again, to make its answer."""
        with limited(min(MAX_STEPS, max(self._left - _RESERVE, self._left // 2))):
            budget = cast(_Budget, _budget.get())
            before = budget.remaining
            try:
                yield
            except NestedSumError:
                self._left -= before - budget.remaining
                raise
            self._left -= before - budget.remaining


def spend(steps: int, refusal: Refusal = TooManySteps) -> None:
    """Count work that is about to be done. What the limit does not allow is refused, and not counted."""
    budget = _budget.get()
    if budget is None:
        return
    if steps > budget.remaining:
        _refuse(budget, refusal)
    budget.remaining -= steps


def foresee(steps: int, refusal: Refusal = TooManySteps) -> None:
    """Refuse now if the work ahead, which counts itself, is known to need more steps than are left."""
    budget = _budget.get()
    if budget is not None and steps > budget.remaining:
        _refuse(budget, refusal)


def foresee_product_of_sums(count: int, price: int) -> None:
    """Multiplied out, ``count`` nested sums give at least one for each way to write ``count`` as an ordered sum."""
    if count > 1:
        work = f"Multiplying out a product of {count_text(count)} nested sums"
        foresee(price << min(count - 1, 64), lambda: TooManySteps(work))


def _refuse(budget: _Budget, refusal: Refusal) -> NoReturn:
    raise OutOfSteps if budget.is_share else refusal()


def paced(items: Sequence[_Item], refusal: Refusal = TooManySteps) -> Iterable[_Item]:
    """The items of a loop whose rounds are alike, or grow dearer.

    It is refused once its rounds have stopped getting cheaper, and the rest would at that price need several times
    the steps that are left.

    >>> with attempt(10**7):
    ...     for done in paced(range(10**6)):
    ...         spend(1000)
    >>> done < 400
    True
    """
    budget = _budget.get()
    return items if budget is None or len(items) < _FEW_ROUNDS else _paced(items, budget, refusal)


def _paced(items: Sequence[_Item], budget: _Budget, refusal: Refusal) -> Iterator[_Item]:
    done, price, at_first = 0, 0, budget.remaining
    while stretch := items[done : done + 1 + done // 2]:
        before = budget.remaining
        yield from stretch
        done += len(stretch)
        earlier, price = price, (before - budget.remaining) // len(stretch)
        if at_first - budget.remaining > _SAMPLE_STEPS and price >= _STEADY * earlier:
            foresee(min(price, earlier) * (len(items) - done) // _MARGIN, refusal)


def memoized(function: _Function) -> _Function:
    """Remember results until the outermost `limited` ends. Callers must not change what they get."""

    @wraps(function)
    def remembering(*arguments: object) -> object:
        budget = _budget.get()
        if budget is None:
            with limited():
                return remembering(*arguments)
        known = budget.memory[function]
        try:
            return known[arguments]
        except KeyError:
            pass
        spend(10)
        result = known[arguments] = function(*arguments)
        return result

    return cast(_Function, remembering)
