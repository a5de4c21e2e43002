"""BCS, BCBTS and PolySum in 64-bit floats, to show what speed they buy and what digits they cost.

Each takes coefficients (constant first), a ≤ b and k ≥ 1. They never supply a value that is shown as a result.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


def bcs(coefficients: Sequence[float], a: float, b: float, k: int) -> float:
    """
    >>> bcs([0, 1], 1, 4, 2)
    20.0
    """
    distances = np.arange(round(b - a) + 1, dtype=float)
    ratios = np.ones_like(distances)
    ratios[1:] += (k - 1) / distances[1:]
    return float(np.polyval(coefficients[::-1], b - distances) @ np.cumprod(ratios))


def bcbts(coefficients: Sequence[float], a: float, b: float, k: int) -> float:
    """
    >>> bcbts([0, 1], 1, 4, 2)
    20.0
    """
    count = len(coefficients)
    i = np.arange(count, dtype=float)
    beside = a - 1 - i
    transposed = np.zeros((count, count))
    transposed[0, 0] = 1
    for j in range(count - 1):
        transposed[j + 1] = beside * transposed[j]
        transposed[j + 1, 1:] += i[1:] * transposed[j, :-1]
    row = np.cumprod(1 + (b - a) / np.arange(1, k + count))[k - 1 :]
    return float(coefficients @ transposed @ row)


def polysum(coefficients: Sequence[float], a: float, b: float, k: int) -> float:
    """
    >>> round(polysum([0, 1], 1, 4, 2), 9)
    20.0
    """
    p = np.array(coefficients, dtype=float)
    for _ in range(k):
        p = _summed(p)
        p[0] -= np.polyval(p[::-1], a - 1)
    return float(np.polyval(p[::-1], b))


def _summed(p: NDArray[np.float64]) -> NDArray[np.float64]:
    """Back substitution in the PolySum system, whose row i holds the falling factorials (j)_i."""
    count = len(p)
    factors = np.maximum(np.arange(count + 1.0) - np.arange(-1.0, count - 1)[:, None], 0)
    factors[0] = 1
    falling = np.cumprod(factors, axis=0)
    right = falling[:, :-1] @ p
    q = np.zeros(count + 1)
    for i in range(count - 1, -1, -1):
        q[i + 1] = (right[i] - falling[i] @ q) / falling[i, i + 1]
    return q
