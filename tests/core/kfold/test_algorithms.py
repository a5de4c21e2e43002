import math
from fractions import Fraction

import pytest
from flint import fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from nsgui import LimitError, PoleError, UnsupportedError, nested_sum
from nsgui.core.kfold import newton, quadrature
from nsgui.core.kfold.registry import ALGORITHMS
from nsgui.core.kfold.summand import Polynomial
from tests.cases import load
from tests.core.kfold.loops import QUINTIC, by_loops, by_signed_loops, polynomial, rationals

GENERAL = [name for name, algorithm in ALGORITHMS.items() if not algorithm.needs_polynomial]
FUNCTIONS = {
    "1/x": lambda x: Fraction(1, x),
    "2^x": lambda x: 2**x,
    "(-1)^x/x^2": lambda x: Fraction((-1) ** x, x * x),
    "x!": math.factorial,
}


def is_feasible(case, algorithm):
    terms, k = max(case["b"] - case["a"], 0), case["k"]
    if algorithm == "naive":
        return math.comb(terms + k, k) < 200_000
    if algorithm in ("memoized", "polysum") and k >= 500:
        return algorithm == "memoized" and terms < 100
    return algorithm in GENERAL or case["f"] not in FUNCTIONS


@pytest.mark.parametrize(
    ("case", "algorithm"),
    [(case, name) for case in load("k-fold") for name in ALGORITHMS if is_feasible(case, name)],
    ids=lambda value: value if isinstance(value, str) else "{f},{a},{b},{k}".format(**value),
)
def test_listed_case(case, algorithm):
    arguments = case["f"], case["a"], case["b"], case["k"]
    assert nested_sum(*arguments, algorithm=algorithm) == Fraction(case["value"])
    signed = nested_sum(*arguments, algorithm=algorithm, reversed_limits="signed")
    assert signed == Fraction(case.get("signed", case["value"]))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@given(
    st.lists(rationals, max_size=8),
    st.integers(-12, 12) | st.integers(-(10**30), 10**30),
    st.integers(-8, 9),
    st.integers(0, 5),
)
def test_polynomials_match_loops_in_both_conventions(algorithm, coefficients, a, m, k):
    f = polynomial(coefficients)
    assert nested_sum(coefficients, a, a + m, k, algorithm=algorithm) == by_loops(f, a, a + m, k)
    signed = nested_sum(coefficients, a, a + m, k, algorithm=algorithm, reversed_limits="signed")
    assert signed == by_signed_loops(f, a, a + m, k)


@pytest.mark.parametrize("route", [newton, quadrature])
@given(
    st.lists(st.integers(-9, 9), min_size=1, max_size=70),
    st.booleans(),
    st.integers(-90, 90) | st.integers(-(10**20), 10**20),
    st.integers(0, 60),
    st.integers(1, 40),
)
def test_the_routes_of_auto_match_loops(route, coefficients, is_sparse, a, extra, k):
    coefficients = [*coefficients[:2], *[0] * 55, 3] if is_sparse else [*coefficients, 1]
    b = a + len(coefficients) + extra
    expected = by_loops(polynomial(coefficients), a, b, k)
    assert int(route.run(Polynomial(fmpz_poly(coefficients)), a, b, k)) == expected


@given(st.integers(0, 150), st.integers(-200, 200), st.integers(0, 300), st.integers(1, 60), st.randoms())
def test_auto_matches_loops_wherever_it_changes_route(degree, a, m, k, random):
    coefficients = [random.randint(-9, 9) for _ in range(degree + 1)]

    def f(x):
        return sum(coefficient * x**power for power, coefficient in enumerate(coefficients))

    assert nested_sum(coefficients, a, a + m, k) == by_loops(f, a, a + m, k)


@pytest.mark.parametrize("algorithm", GENERAL)
@pytest.mark.parametrize("text", FUNCTIONS)
@pytest.mark.parametrize(("a", "b", "k"), [(1, 9, 1), (3, 11, 3), (4, 4, 6), (2, 7, 0), (9, 2, 2)])
def test_other_functions_match_loops(algorithm, text, a, b, k):
    f = FUNCTIONS[text]
    assert nested_sum(text, a, b, k, algorithm=algorithm) == by_loops(f, a, b, k)
    assert nested_sum(text, a, b, k, algorithm=algorithm, reversed_limits="signed") == by_signed_loops(
        f, a, b, k
    )


@pytest.mark.parametrize("algorithm", GENERAL)
@pytest.mark.parametrize(("text", "place"), [("1/(x - 3)", "x = 3"), ("1/n", "n = 0"), ("x^2/x", "x = 0")])
def test_a_pole_names_its_place(algorithm, text, place):
    with pytest.raises(PoleError, match=place):
        nested_sum(text, -2, 5, 2, algorithm=algorithm)


@pytest.mark.parametrize("algorithm", ["bcbts", "polysum"])
def test_polynomial_algorithms_name_the_others(algorithm):
    with pytest.raises(UnsupportedError, match="bcs"):
        nested_sum("1/x", 1, 5, algorithm=algorithm)


@pytest.mark.parametrize("algorithm", ["auto", "naive", "memoized", "bcs", "bcbts"])
def test_a_large_k_meets_no_recursion_limit(algorithm):
    assert nested_sum("x^3", 1, 2, 20_000, algorithm=algorithm) == 20_000 + 8


def test_a_huge_k_over_a_short_range():
    k = 10**40
    assert nested_sum("x", 1, 3, k) == math.comb(k + 1, 2) + 2 * k + 3


@pytest.mark.parametrize("k", [3000, 100_000])
def test_a_huge_value_matches_modulo_a_prime(k):
    """Newton's forward formula, S = Σ Δʲf(a)·C(m + k, k + j), in a prime field."""
    prime, b = 2**61 - 1, 10**18
    f = polynomial([5, -1, 1, -5, -3, 3])
    top = bottom = 1
    for i in range(k):
        top, bottom = top * (b - 1 + k - i) % prime, bottom * (i + 1) % prime
    expected = 0
    for j in range(6):
        difference = sum((-1) ** (j - i) * math.comb(j, i) * int(f(1 + i)) for i in range(j + 1))
        expected += difference * top * pow(bottom, -1, prime)
        top, bottom = top * (b - 1 - j), bottom * (k + j + 1)
    assert nested_sum(QUINTIC, 1, b, k) % prime == expected % prime


@pytest.mark.parametrize(
    ("arguments", "algorithm", "words"),
    [
        ((QUINTIC, 1, 100, 50), "naive", "limit is 60 min. Use auto"),
        ((QUINTIC, 1, 10**18, 4), "memoized", "Use auto"),
        ((QUINTIC, 1, 10**18, 4), "bcs", "Use auto"),
        ((QUINTIC, 1, 100, 10**6), "polysum", "Use auto"),
        (("x^999999999", 1, 5, 1), "auto", "limit is 100,000"),
        (("9^9^9", 1, 5, 1), "auto", "limit is 100,000,000"),
        (("x", 1, 10**18, 10**12), "auto", "limit is 100,000,000"),
        (("x", 1, 10**400, 10**400), "auto", "limit is 100,000,000"),
        (("1/x", 1, 10**18, 1), "auto", "shorter range"),
        (("2^x", 10**12, 10**12 + 1, 1), "auto", "limit"),
        (("x!", 10**10, 10**10, 0), "auto", "limit"),
    ],
)
def test_hopeless_work_is_refused_with_its_limit(arguments, algorithm, words):
    with pytest.raises(LimitError, match=words):
        nested_sum(*arguments, algorithm=algorithm)
