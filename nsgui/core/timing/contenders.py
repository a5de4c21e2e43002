"""What can be timed: every exact algorithm, and floating-point versions of three."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from flint import fmpq

from nsgui.core.errors import InputError, LimitError, UnsupportedError
from nsgui.core.kfold.evaluate import Problem, estimate_seconds, evaluate
from nsgui.core.kfold.registry import ALGORITHMS, Algorithm
from nsgui.core.kfold.summand import Polynomial, Value

_MOST_FLOATS = 30_000_000


@dataclass(frozen=True, slots=True)
class Contender:
    algorithm: Algorithm
    is_float: bool = False

    @property
    def name(self) -> str:
        return self.algorithm.name + "-float" * self.is_float

    @property
    def title(self) -> str:
        return self.algorithm.title + " in 64-bit floats" * self.is_float

    def prepare(self, problem: Problem) -> tuple[Callable[[], Value | float], float]:
        """The computation with its input ready, and its estimated seconds. Raises if it cannot do this sum."""
        if self.is_float:
            return _prepare_floats(self.algorithm.name, problem)
        return partial(evaluate, problem, self.name), estimate_seconds(problem, self.name)


CONTENDERS = {
    contender.name: contender
    for contender in (
        *map(Contender, ALGORITHMS.values()),
        *(Contender(ALGORITHMS[name], is_float=True) for name in ("bcs", "bcbts", "polysum")),
    )
}


def contender_named(name: str) -> Contender:
    if (found := CONTENDERS.get(name)) is None:
        raise InputError(f"There is no algorithm {name!r}. Choose from {', '.join(CONTENDERS)}.")
    return found


def _prepare_floats(name: str, problem: Problem) -> tuple[Callable[[], float], float]:
    import numpy as np

    from nsgui.core.timing import floating

    f, a, b, k, _ = problem
    if not isinstance(f, Polynomial) or b < a or k < 1:
        raise UnsupportedError("The floating-point versions need a polynomial, b ≥ a and k ≥ 1.")
    count = f.degree + 1
    function, rounds, floats = {
        "bcs": (floating.bcs, count, b - a + 1),
        "bcbts": (floating.bcbts, 1, k + count**2),
        "polysum": (floating.polysum, k, (count + k) ** 2),
    }[name]
    if floats > _MOST_FLOATS:
        raise LimitError(f"It would need more than {_MOST_FLOATS:,} floats.")
    coefficients = [_to_float(coefficient) for coefficient in f.rational.coeffs()] or [0.0]
    first, last = _to_float(fmpq(a)), _to_float(fmpq(b))
    if not math.isfinite(first + last) or abs(last - first) > 2 * (b - a):
        raise LimitError("64-bit floats cannot hold these bounds.")

    def run() -> float:
        with np.errstate(all="ignore"):  # An overflow shows as no digits right.
            return function(coefficients, first, last, k)

    return run, rounds * (floats * 4e-9 + (count + k * (name == "polysum")) * 1e-6)


def _to_float(value: fmpq) -> float:
    try:
        return int(value.p) / int(value.q)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
