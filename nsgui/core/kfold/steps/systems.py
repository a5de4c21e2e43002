"""Linear systems for Q(x) = c_1·x + … + c_{n+1}·x^{n+1} with Q(x) − Q(x − 1) = P(x). All are upper triangular."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from flint import fmpq, fmpq_poly, fmpz

from nsgui.core.kfold.steps.elimination import Row

Method: TypeAlias = Literal["full", "half", "schultz"]
Kind: TypeAlias = Literal["full", "power", "parity", "schultz"]


class System(NamedTuple):
    kind: Kind
    powers: list[int]
    """Of each column's unknown. The row with its pivot there is about derivative, or power, one less."""
    rows: list[Row]
    """The right-hand side is in the column after the last unknown."""


def make_system(p: fmpq_poly, method: Method) -> System:
    if method == "schultz":
        return _schultz(p)
    n = max(p.degree(), 0)
    powers = list(range(1, n + 2))
    if method == "half" and p.truncate(n):
        return _by_parity(p)
    if method == "half":
        powers = [j for j in powers if j == n or (n - j) % 2]  # For xⁿ, c_{n−2} = c_{n−4} = … = 0.
    right = _derivatives(p(fmpq_poly([1, 1])), n)
    return System("full" if method == "full" else "power", powers, list(_rows(powers, right, 1)))


def summed_polynomial(system: System, p: fmpq_poly, solution: Sequence[fmpq]) -> fmpq_poly:
    """Q, from the values of the unknowns."""
    coefficients = [fmpq(0)] * (max(system.powers) + 1)
    for power, value in zip(system.powers, solution, strict=True):
        coefficients[power] = value
    q = fmpq_poly(coefficients)
    return q + (p - p[0]) / 2 if system.kind == "parity" else q


def _by_parity(p: fmpq_poly) -> System:
    """The systems of `polysum.solve`, for U = Q − P/2.

    U(x + 1) − U(x − 1) = M(x) = P(x) + (P(x + 1) + P(x − 1))/2. A derivative of this at 0 holds only every second
    unknown, so odd and even powers fall into two systems of half the size. One whose right side is 0 is left out.
    """
    n = p.degree()
    right = _derivatives(p / 2 + (p(fmpq_poly([1, 1])) + p(fmpq_poly([-1, 1]))) / 4, n)
    powers = [j for first in (1, 2) if any(right[first - 1 :: 2]) for j in range(first, n + 2, 2)]
    return System("parity", powers, list(_rows(powers, right, 2)))


def _derivatives(p: fmpq_poly, n: int) -> list[fmpq]:
    """p(0), p′(0), … up to order n."""
    return [p[order] * fmpz.fac_ui(fmpz(order)) for order in range(n + 1)]


def _rows(powers: Sequence[int], right: Sequence[fmpq], stride: int) -> Iterator[Row]:
    """Row d has the falling factorial (j)_d for j = d + 1, d + 1 + stride, …, each from its neighbour."""
    column_of = {power: column for column, power in enumerate(powers)}
    for first in powers:
        order, row = first - 1, Row()
        entry = fmpz.fac_ui(fmpz(first))
        for j in range(first, len(right) + 1):
            if j in column_of and (j - first) % stride == 0:
                row[column_of[j]] = entry
            entry = entry * (j + 1) // (j + 1 - order)
        row[len(powers)] = right[order]
        yield row


def _schultz(p: fmpq_poly) -> System:
    """Row r compares the coefficients of x^r: Σ_{j>r} (−1)^{j−r+1}·C(j, r)·c_j = a_r."""
    count = max(p.degree(), 0) + 1
    rows = []
    for r in range(count):
        row, entry = Row(), fmpz(r + 1)
        for j in range(r + 1, count + 1):
            row[j - 1] = entry
            entry = -entry * (j + 1) // (j + 1 - r)
        row[count] = p[r]
        rows.append(row)
    return System("schultz", list(range(1, count + 1)), rows)
