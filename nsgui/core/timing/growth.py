"""What a measured curve says: how fast it grows, and where it crosses another."""

import math
import statistics
from collections.abc import Mapping
from itertools import pairwise

_CLEAR_RATIO = 1.1
"""Two times closer than this count as level, so that noise makes no crossings."""


def fitted_power(curve: Mapping[int, float]) -> float | None:
    """The p of the least-squares y ∝ x^p through the upper half of the points, where overheads matter least.

    >>> round(fitted_power({x: 3.0 * x**2 for x in range(1, 9)}), 6)
    2.0
    """
    points = sorted({math.log(x): math.log(y) for x, y in curve.items() if x > 0 and y > 0}.items())
    if len(points) < 3:
        return None
    upper = points[min(len(points) // 2, len(points) - 3) :]
    return statistics.linear_regression(*zip(*upper, strict=True)).slope


def last_crossing(first: Mapping[int, float], second: Mapping[int, float]) -> tuple[float, bool] | None:
    """The x, interpolated, where the lead last changes, and whether ``first`` is the lower beyond it.

    >>> last_crossing({1: 1.0, 3: 4.0}, {1: 2.0, 3: 2.0})
    (2.0, False)
    """
    gaps = [(x, math.log(first[x] / second[x])) for x in sorted(first.keys() & second.keys())]
    clear = [(x, gap) for x, gap in gaps if abs(gap) > math.log(_CLEAR_RATIO)]
    # A single point out of line with both its neighbours is noise too.
    steady = [
        (x, gap)
        for i, (x, gap) in enumerate(clear)
        if i in (0, len(clear) - 1) or gap * clear[i - 1][1] > 0 or gap * clear[i + 1][1] > 0
    ]
    for (left, before), (right, after) in reversed(list(pairwise(steady))):
        if before * after < 0:
            return left + (right - left) * before / (before - after), after < 0
    return None
