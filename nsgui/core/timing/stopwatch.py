"""Timing one computation: a warm-up, then repeats."""

import statistics
import time
import timeit
from collections.abc import Callable
from typing import NamedTuple, TypeVar

T = TypeVar("T")

_SAMPLE_SECONDS = 1e-3
"""A quicker computation is repeated within each sample, to last about this long."""


class Seconds(NamedTuple):
    median: float
    lower_quartile: float
    upper_quartile: float
    samples: int


def clock(work: Callable[[], T], budget_seconds: float) -> tuple[T, Seconds]:
    """The result, and the time for one call. Work that takes longer than the budget is run only once."""
    start = time.perf_counter()
    result = work()
    warm_up = max(time.perf_counter() - start, 1e-7)
    if warm_up > budget_seconds:
        return result, Seconds(warm_up, warm_up, warm_up, 1)
    calls = max(1, round(_SAMPLE_SECONDS / warm_up))
    totals = timeit.repeat(work, number=calls, repeat=9 if warm_up < 0.01 else 5 if warm_up < 0.1 else 3)
    lower, median, upper = statistics.quantiles([total / calls for total in totals], method="inclusive")
    return result, Seconds(median, lower, upper, len(totals))
