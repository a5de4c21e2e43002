"""k-fold sums by plain loops over Python's fractions: the independent route for the tests."""

from fractions import Fraction
from itertools import accumulate

from hypothesis import strategies as st

QUINTIC = "5 - x + x^2 - 5x^3 - 3x^4 + 3x^5"

rationals = st.integers(-9, 9) | st.fractions(-9, 9, max_denominator=12) | st.integers(-(10**25), 10**25)


def polynomial(coefficients):
    return lambda x: sum(Fraction(coefficient) * x**power for power, coefficient in enumerate(coefficients))


def by_loops(f, a, b, k):
    if k == 0:
        return f(b)
    row = [f(x) for x in range(a, b + 1)]
    for _ in range(k):
        row = list(accumulate(row))
    return row[-1] if row else 0


def by_signed_loops(f, a, b, k):
    if k == 0:
        return f(b)
    if b >= a:
        return by_loops(f, a, b, k)
    return -sum(by_signed_loops(f, a, i, k - 1) for i in range(b + 1, a))
