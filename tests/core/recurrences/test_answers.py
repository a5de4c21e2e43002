from fractions import Fraction
from math import comb

import pytest

from nsgui import UnsupportedError, convert
from nsgui.core.answer import Recurrence
from nsgui.core.errors import NotMine
from nsgui.core.expression.builders import with_values
from nsgui.core.recurrences.answers import answer_from
from nsgui.core.solvers import pose
from nsgui.notation.printing.plain import to_plain
from nsgui.notation.reading.text import read_expression
from tests.core.telescoping.random_sums import binomial
from tests.notation.claims import check_derivation

FRANEL = "sum(binomial(n,k)^3, k, 0, n)"


def read(text):
    return read_expression(text).expression


def answer(text, coefficients, right="0"):
    problem, known = pose(read(text)), Recurrence("n", tuple(map(read, coefficients)), read(right), 0, {})
    return answer_from(problem, known, lambda n: with_values(problem.tree, {"n": n}))


@pytest.mark.parametrize(
    ("text", "coefficients", "formula"),
    [
        ("sum(binomial(a,k)*binomial(b,n-k), k, 0, n)", ["n - a - b", "n + 1"], "binomial(a + b, n)"),
        ("sum(binomial(n,k)*x^k*y^(n-k), k, 0, n)", ["-x - y", "1"], "(x + y)^n"),
        (
            "sum((-1)^k*binomial(n+b,n+k)*binomial(b+c,b+k)*binomial(c+n,c+k), k, -n, n)",
            ["-(n + b + c + 1)", "n + 1"],
            "(n + b + c)!/(b!*c!*n!)",
        ),
        ("sum(binomial(n,3*k), k, 0, n)", ["-2", "3", "-3", "1"], "(2^n + 2*cos(pi*n/3))/3"),
    ],
)
def test_known_identities_from_their_recurrences(text, coefficients, formula):
    assert to_plain(answer(text, coefficients).formula().tree) == formula


def test_a_leading_coefficient_that_vanishes_with_another_integer_is_declined():
    with pytest.raises(NotMine):
        answer("sum(binomial(n,k)*binomial(k,m), k, 0, n)", ["-2*(n + 1)", "n + 1 - m"])


def test_a_false_recurrence_is_caught_by_plain_loops():
    with pytest.raises(ValueError, match="differs from plain summation"):
        answer(FRANEL, ["-8*(n+1)^2", "-(7*n^2 + 21*n + 17)", "(n+2)^2"])


def test_every_fifth_binomial_coefficient():
    result = convert("sum(binomial(n, 5*k + 2), k, 0, n)")
    assert result.kind == "closed" and result.label is None
    for n in (0, 7, 23):
        assert convert(str(result), at=n).at() == sum(comb(n, k) for k in range(2, n + 1, 5))


def test_equations_are_proved_by_a_common_recurrence():
    text = f"{FRANEL} = sum(binomial(n,k)^2*binomial(2*k,n), k, 0, n)"
    assert convert(text).proved and convert(text).holds and not check_derivation(text).faults
    assert convert(f"{FRANEL} = sum(binomial(n,k)^2*binomial(2*k,k), k, 0, n)").fails_at == 1
    late = convert(f"{FRANEL} + binomial(n, 12) = sum(binomial(n,k)^2*binomial(2*k,n), k, 0, n)")
    assert not late.holds and late.fails_at >= 12


def test_sums_and_products_of_sums_with_recurrences():
    franel = [sum(comb(n, k) ** 3 for k in range(n + 1)) for n in range(31)]
    for text, value in (
        ("sum(sum(binomial(k,j)^3, j, 0, k), k, 0, n)", sum(franel)),
        (f"2^n*{FRANEL} + floor(n/2)", 2**30 * franel[30] + 15),
    ):
        result = convert(text)
        assert result.label is None and convert(str(result), at=30).at() == value


def test_far_values_with_a_letter():
    x, n = Fraction(1, 3), 3000
    result = convert("sum(binomial(n,k)^2*x^k, k, 0, n)")
    assert result.at({"n": n, "x": x}) * 3**n == sum(comb(n, k) ** 2 * 3 ** (n - k) for k in range(n + 1))
    assert result.at({"n": n, "x": 1}) == comb(2 * n, n)


@pytest.mark.parametrize("text", ["sum(H(k), k, 1, n)", "sum(floor(k/2), k, 0, n)", "sum(k*k!, k, 1, n)"])
def test_a_formula_has_a_recurrence(text):
    result = convert(text)
    found = result.recurrence
    for n in range(found.valid_from, 9):
        terms = (c.subs("n", n) * result.at(n + i) for i, c in enumerate(found.coefficients))
        assert sum(terms) == found.right.subs("n", n)


def test_a_sum_that_nothing_proves_is_guessed_and_labelled():
    result = convert("sum((-1)^(n-k)*binomial(n,k)*k^n, k, 0, n)")
    assert str(result).startswith("n! ")
    assert "guessed" in result.label and result.label in str(result)


@pytest.mark.parametrize("term", ["floor(k/10^9)*k^k", "floor(k^2/10^6)*k^k", "k^k"])
def test_nothing_is_guessed_from_terms_that_may_yet_change(term):
    with pytest.raises(UnsupportedError):
        convert(f"sum({term}, k, 1, n)")


def test_the_square_of_a_letter_s_root_is_the_letter():
    result = convert("sum(sum(binomial(n - 1, 2*j + 1)*y^j, j, 1, k), k, 0, n)")
    for n in range(1, 9):
        expected = sum(comb(n - 1, 2 * j + 1) * 4**j for k in range(n + 1) for j in range(1, k + 1))
        assert convert(str(result), at={"n": n, "y": 4}).at() == expected


def test_a_factorial_at_a_pole_stays_below_the_line():
    result = convert("sum(binomial(k + 2, m - k)/binomial(n + 1, k), k, 0, n - 1)")
    for n, m in (3, 3), (5, 4), (4, 7):
        expected = sum(Fraction(comb(k + 2, m - k), comb(n + 1, k)) for k in range(min(n, m + 1)))
        assert convert(str(result), at={"n": n, "m": m}).at() == expected


def test_a_factorial_at_a_pole_stays_a_factor():
    result = convert("sum(binomial(n + m + 1, k)*binomial(m - k + 1, k), k, m, n + m + 1)")
    expected = sum(comb(7, k) * binomial(4 - k, k) for k in range(3, 8))
    assert result.at({"n": 3, "m": 3}) == expected
