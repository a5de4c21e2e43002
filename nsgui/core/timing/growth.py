"""What a measured curve says: how fast it grows, and where it crosses another."""

import math
import statistics
from bisect import bisect_left
from collections.abc import Mapping
from itertools import combinations, pairwise

_MOST_FITTED = 40
_CLEAR_RATIO = 1.1
"""Two times closer than this count as level, so that noise makes no crossings."""


def fitted_power(curve: Mapping[int, float]) -> float | None:
    """The p of y ∝ x^p over the upper half of the log axis, where overheads matter least.

    It is the median slope between pairs of points (Theil–Sen), which a spell of a busy machine does not tilt.

    >>> round(fitted_power({x: 3.0 * x**2 for x in range(1, 9)}), 6)
    2.0
    """
    points = sorted({math.log(x): math.log(y) for x, y in curve.items() if x > 0 and y > 0}.items())
    if len(points) < 3:
        return None
    middle = bisect_left(points, ((points[0][0] + points[-1][0]) / 2,))
    upper = points[min(middle, len(points) - 3) :]
    pairs = combinations(upper[:: 1 + len(upper) // _MOST_FITTED], 2)
    return statistics.median((y2 - y1) / (x2 - x1) for (x1, y1), (x2, y2) in pairs)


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
