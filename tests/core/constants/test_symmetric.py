"""Symmetric sums and rational multiples of powers of π, beyond the tables."""

from math import factorial

import pytest
from flint import arb, ctx

import nsgui
from tests.pari import needs_pari, pari_values


def repeated(indices, count):
    return f"zeta({','.join([indices] * count)})"


@pytest.mark.parametrize("n", [7, 12, 40])
def test_repeated_twos_and_fours_are_proved_to_have_their_published_values(n):
    assert str(nsgui.convert(repeated("2", n))) == f"pi^{2 * n}/{factorial(2 * n + 1)}"
    assert str(nsgui.convert(repeated("4", n))) == f"pi^{4 * n}/{factorial(4 * n + 2) >> 2 * n + 1}"


@needs_pari
@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("zeta(61,61)", "zetamult([61,61])"),
        (repeated("7", 4), "zetamult([7,7,7,7])"),
        (repeated("2,1", 5), "zetamult([2,1,2,1,2,1,2,1,2,1])"),
        ("log(2)*(zeta(70,51) + zeta(51,70))", "log(2)*(zetamult([70,51]) + zetamult([51,70]))"),
        (
            "zeta(30,3,3) + zeta(3,30,3) + zeta(3,3,30)",
            "zetamult([30,3,3]) + zetamult([3,30,3]) + zetamult([3,3,30])",
        ),
        ("Z(oo; 9,9,9,9; -1,-1,-1,-1)", "polylogmult([9,9,9,9], [-1,-1,-1,-1])"),
    ],
)
def test_symmetric_sums_become_single_ones(text, formula):
    result = nsgui.convert(text)
    assert result.label is None
    assert "," not in str(result)
    with ctx.workprec(500):
        found, expected = pari_values([str(result).replace("pi", "Pi"), formula], 100)
        assert abs(found - expected) < arb(10) ** -90


def test_orders_with_different_coefficients_stay():
    assert str(nsgui.convert("zeta(70,51) + 2*zeta(51,70)")).count(",") == 2


def test_a_heavy_multiple_of_a_power_of_pi_is_found_and_labelled():
    result = nsgui.convert(repeated("3,1", 6))
    assert str(result).startswith(f"pi^24/{factorial(26) // 2} ")
    assert result.label.startswith("found numerically")
