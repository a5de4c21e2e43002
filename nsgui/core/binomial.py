"""Binomial coefficients of any size."""

import math

from flint import fmpz

_WORD = 2**63


def binomial(top: int, bottom: int) -> fmpz:
    """top·(top − 1)⋯(top − bottom + 1)/bottom!, for any integer top; 0 for a negative bottom.

    >>> binomial(5, 2), binomial(-2, 3), binomial(2, 5)
    (10, -4, 0)
    """
    if top < 0 <= bottom:
        value = binomial(bottom - top - 1, bottom)
        return -value if bottom % 2 else value
    count = min(bottom, top - bottom)
    if count < 0 or bottom < 0:
        return fmpz(0)
    # GMP multiplies prime powers when count > top/16, and is otherwise quadratic in count.
    if top < _WORD and (count < 400 or top < 16 * count):
        return fmpz.bin_uiui(top, count)
    return fmpz(top - count + 1).rising(count) // fmpz.fac_ui(fmpz(count))


def binomial_bits(top: int, bottom: int) -> float:
    """An estimate of log₂|C(top, bottom)|, for integers of any size."""
    if top < 0:
        top = bottom - top - 1
    count = min(bottom, top - bottom)
    if count <= 0:
        return 0.0
    return min(count, 10**100) * (math.log2(top) - math.log2(count) + 1.443 - 0.886 * (count / top))
