"""Sums with large constants: their formulas are short, cheap and right."""

from fractions import Fraction
from math import comb

import pytest

from nsgui import PoleError, convert
from nsgui.core import far_values
from nsgui.core.budget import limited
from nsgui.reports.derivation import derivation
from nsgui.reports.sums import MultiSumInputs
from tests.core import everyday_sums
from tests.notation.claims import check_derivation

SHAPES = [
    "sum(x^k, k, 0, C)",
    "sum(x^(C*k), k, 0, n)",
    "sum(2^k, k, C, n)",
    "sum(2^k*floor(k/C), k, 1, n)",
    "sum(x^k/k!, k, C, oo)",
    "sum(H(k)/k^2, k, C, oo)",
    "sum(binomial(n + C, k), k, 0, n + C)",
    "sum(binomial(C, k)*x^k, k, 0, C)",
    "sum(binomial(k, C), k, 0, n)",
    "sum(binomial(n, k)*binomial(C, k), k, 0, n)",
    "sum((-1)^k*binomial(n, k)/(k + C), k, 0, n)",
    "sum(fibonacci(k + C), k, 1, n)",
    "sum(cos(C*k), k, 1, n)",
    "sum(sin(k), k, 1, C)",
    "sum(1/(sqrt(k) + sqrt(k + 1)), k, 1, C)",
    "product(1 - 1/k^2, k, 2, C)",
]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("constant", ["100", "(10^9)"])
def test_work_and_length_do_not_follow_the_constant(shape, constant):
    with limited(1_000_000):
        result = convert(shape.replace("C", constant))
        assert (result.kind, result.label) == ("closed", None)
        assert len(str(result)) < 140


def test_values_at_large_constants():
    size = 10**9
    assert convert("product(1 - 1/k^2, k, 2, 10^9)").at() == Fraction(size + 1, 2 * size)
    assert convert("sum(1/(sqrt(k) + sqrt(k + 1)), k, 1, 10^18 - 1)").at() == size - 1
    vandermonde = convert("sum(binomial(n, k)*binomial(10^9, k), k, 0, n)")
    assert vandermonde.at(4) == sum(comb(4, k) * comb(size, k) for k in range(5))
    late = convert("sum(2^k, k, 10^9, n)")
    assert (late.at(7), late.formula_holds(7)) == (0, True)


def test_a_pole_beside_a_large_constant_is_found():
    result = convert("sum(2^k*(k - 102)/((k - 100)*(k - 101)), k, 0, n)")
    assert result.at(1) == Fraction(-102, 100 * 101) + Fraction(-202, 99 * 100)
    assert not result.formula_holds(200)
    with pytest.raises(PoleError):
        result.at(200)


@pytest.mark.parametrize("family", everyday_sums.FAMILIES)
def test_everyday_sums(family):
    assert {everyday_sums.verdict(family, seed) for seed in range(12)} == {"right"}


def test_everyday_kfold_sums():
    assert {everyday_sums.kfold_verdict(seed) for seed in range(50)} == {"right"}


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("sum(1/(k^3 + k + 1), k, 1, 10^30)", "0.49472491964567588535"),  # PARI/GP's sumnum
        ("sum(1/(k^2 + 1), k, 1, 10^30)", "1.0766740474685811741"),  # (π·coth(π) − 1)/2
        ("sum(1/k!, k, 0, 10^9)", "2.7182818284590452354"),
    ],
)
def test_digits_of_a_long_stretch_of_a_series(text, digits):
    assert convert(text).decimal(20) == digits


@pytest.mark.parametrize(
    "text",
    [
        "sum(H(k)/k^2, k, 50, oo)",
        "sum(binomial(n, k)*binomial(50, k), k, 0, n)",
        "sum(2^k, k, 30, n)",
        "sum(sin(k), k, 1, 100)",
    ],
)
def test_the_steps_are_true(text):
    tally = check_derivation(text)
    assert tally.checked > 1 and not tally.faults


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sum(cos(2*pi*k/100), k, 0, 99)", "0"),
        ("sum(cos(pi*k/180)^2, k, 1, 89)", "89/2"),
        ("sum(sqrt(2)*I^k, k, 1, 100)", "0"),
        ("sum(cos(pi*k/3), k, 1, 6*10^9 + 1)", "1/2"),
    ],
)
def test_roots_of_unity_cancel(text, value):
    assert str(convert(text)) == value


def test_values_at_multiples_of_pi_are_worked_out():
    assert "15*pi" not in str(convert("sum(k*sin(k*pi/2), k, 30, n)"))


@pytest.mark.parametrize("term", ["1/k^2", "1/(k^3 + k + 1)"])
def test_the_steps_do_not_claim_to_add_up_what_is_too_long(term):
    kinds = [step.kind for step in derivation(MultiSumInputs(f"sum({term}, k, 1, 10^30)"))]
    assert "generalisation" in kinds and "terms" not in kinds


def test_a_huge_power_on_the_other_side():
    identity = convert("sum(binomial(10^9, k), k, 0, 10^9) = 2^(10^9)")
    assert identity.holds and identity.proved


def test_a_long_polynomial_keeps_its_expansion():
    assert str(convert("sum(x^k, k, 0, 100)").asymptotics(2)).startswith("x^100 + x^99")


def test_digits_are_given_though_the_general_sum_outruns_its_share(monkeypatch):
    monkeypatch.setattr(far_values, "_GENERAL_STEPS", 10)
    assert convert("sum(1/(k^3 + k + 1), k, 1, 10^30)").decimal(20) == "0.49472491964567588535"
