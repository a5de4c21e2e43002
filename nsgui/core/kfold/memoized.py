"""A table of S(a, x, j) with each entry computed once: m·(n + k) steps."""

from itertools import accumulate

from flint import fmpz

from nsgui.core.kfold.costs import STEP_SECONDS, Cost, Sizes
from nsgui.core.kfold.summand import Summand, Value


def run(f: Summand, a: int, b: int, k: int) -> Value:
    """Row j holds the running totals of row j − 1. Only the latest row is kept."""
    row: list[Value] = list(map(f.evaluator(), range(a, b + 1)))
    for _ in range(k - 1):
        row = list(accumulate(row))
    return sum(row, fmpz(0))


def cost(f: Summand, sizes: Sizes) -> Cost:
    seconds = sizes.terms * (sizes.value_seconds + sizes.k * sizes.addition_seconds)
    return Cost(seconds + 4 * STEP_SECONDS * sizes.k, 2 * sizes.terms * (80 + sizes.result_bits / 8))
