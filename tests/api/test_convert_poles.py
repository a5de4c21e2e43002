from fractions import Fraction

import pytest

from nsgui import PoleError, convert
from tests.core.multisum.random_sums import check_against_loops


def test_a_pole_at_every_value_is_an_error_at_once():
    with pytest.raises(PoleError, match=r"at n = 0, k = (0|-1)\. .* every n ≥ 0\.") as caught:
        convert("sum(1/(k*(k+1)), k, -3, n)")
    assert caught.value.span.text == "1/(k*(k+1))"


@pytest.mark.parametrize(
    ("text", "n", "place", "affected"),
    [
        ("sum(1/(n-2*k), k, 1, n)", 4, "n = 4, k = 2", "every n ≥ 2 with n mod 2 = 0"),
        ("sum(1/(k-5), k, 1, n)", 9, "n = 9, k = 5", "every n ≥ 5"),
        ("sum(1/(k-n), k, 1, 30)", 7, "n = 7, k = 7", "1 ≤ n ≤ 30"),
        ("sum(k, k, 1, n)/((n-2)*(n-7))", 7, "n = 7", "n = 2 and n = 7"),
        (
            "sum(sum(1/(n-3*i-3*j), j, 1, i), i, 1, n)",
            6,
            "n = 6, i = 1, j = 1",
            "every n ≥ 6 with n mod 3 = 0",
        ),
        ("sum(1/(n-2*k), k, 3, n) + 1/(n-1)", 1, "n = 1", "n = 1 and every n ≥ 6 with n mod 2 = 0"),
        ("sum((k-3)/(k-3), k, 1, n)", 3, "n = 3, k = 3", "every n ≥ 3"),
        ("sum(0/(k-3), k, 1, n)", 3, "n = 3, k = 3", "every n ≥ 3"),
        ("sum(1/(k-k), k, 2, n)", 2, "n = 2, k = 2", "every n ≥ 2"),
        ("sum(0^(2-k), k, 1, n)", 3, "n = 3, k = 3", "every n ≥ 3"),
        ("sum(1/(k^2-n), k, 1, 3)", 4, "n = 4, k = 2", "n = 1, n = 4 and n = 9"),
    ],
)
def test_a_true_pole_names_its_indices_and_all_that_it_affects(text, n, place, affected):
    with pytest.raises(PoleError) as caught:
        convert(text).at(n)
    assert caught.value.message.endswith(f"divides by zero at {place}. The sum is undefined for {affected}.")
    check_against_loops(text, arguments=range(-2, 11))


def test_a_formula_has_no_value_where_its_sum_has_none():
    result = convert("sum(1/(n-2*k), k, 1, n)")
    assert str(result) == "cases(n mod 2 = 0: 1/0; n mod 2 = 1: -1/n)"
    assert result.at(10**30 + 1) == Fraction(-1, 10**30 + 1)
    with pytest.raises(PoleError, match=f"k = {10**30 // 2}"):
        result.at(10**30)


def test_a_sum_that_is_undefined_from_some_point_on_keeps_its_first_values():
    result = convert("sum(1/(k-5), k, 1, n)")
    assert result.at(2) == Fraction(-7, 12)
    assert "every n ≥ 5" in result.notes[0]


def test_a_signed_range_has_the_poles_that_it_runs_back_over():
    assert convert("sum(1/k, k, 1, n)").at(-3) == 0
    with pytest.raises(PoleError, match="n = -3, k = 0"):
        convert("sum(1/k, k, 1, n)", reversed_limits="signed").at(-3)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("sum(1/(k-500000), k, 1, 10^6)", "k = 500000"),
        ("sum(sum(1/(i-j), j, 1, 2), i, 2, 3)", "i = 2, j = 2"),
    ],
)
def test_poles_without_a_parameter(text, place):
    with pytest.raises(PoleError, match=f"divides by zero at {place}"):
        convert(text)


@pytest.mark.parametrize(
    "text",
    [
        "sum(1/((n+x)*(x+1)), x, 1, n)",
        "sum(sum(1/((n+x+1)*(x+z)), z, 1, x-1), x, 1, n)",
        "sum(sum(1/((x+z)*(n+z+1)), z, 1, n), x, 0, n)",
        "sum(1/((n+x)*(x+9)), x, 1, n)",
        "sum(sum(1/(i-j), j, 1, i-1), i, 1, n)",
        "sum(1/(2*k-2*n-1), k, -n, 2*n)",
    ],
)
def test_false_poles_never_show(text):
    conversion = check_against_loops(text, arguments=range(11))
    assert conversion.poles.first_error() is None
