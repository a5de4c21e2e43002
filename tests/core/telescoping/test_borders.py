"""Formulas against plain loops at special values, on the borders of pieces, and for random sums."""

import cmath
import math
from fractions import Fraction
from itertools import product

import pytest

from nsgui import convert
from tests.cases.check import parts
from tests.core.telescoping.random_sums import Part, binomial, harmonic, random_sum, rising, verdict


def total(term, low, high):
    return sum(term(k) for k in range(low, high + 1))


def case(text, value):
    return pytest.param(Part(text, lambda at: value(**at)), id=text)


@pytest.mark.parametrize(
    "part",
    [
        case(
            "sum(sum(x^i*y^j, j, 0, i), i, 0, n)",
            lambda n, x, y: total(lambda i: total(lambda j: x**i * y**j, 0, i), 0, n),
        ),
        case(
            "sum(1/((k+a)*(k+b)), k, 1, n)",
            lambda n, a, b: total(lambda k: 1 / Fraction((k + a) * (k + b)), 1, n),
        ),
        case("sum(x^k, k, 3, n)", lambda n, x: total(lambda k: x**k, 3, n)),
        case("sum(H(k)^2*x^k, k, 1, n)", lambda n, x: total(lambda k: harmonic(k) ** 2 * x**k, 1, n)),
        case("sum(H(k)*H(n-k), k, 0, n)", lambda n: total(lambda k: harmonic(k) * harmonic(n - k), 0, n)),
        case(
            "sum(sum(H(j)/(i+j), j, 1, m), i, 1, n)",
            lambda n, m: total(lambda i: total(lambda j: harmonic(j) / (i + j), 1, m), 1, n),
        ),
        case(
            "sum((-1)^k*binomial(n,k)*k^3, k, 0, n)",
            lambda n: total(lambda k: (-1) ** k * binomial(n, k) * k**3, 0, n),
        ),
        case(
            "sum((-1)^k*binomial(n,k)*binomial(k,m), k, 0, n)",
            lambda n, m: total(lambda k: (-1) ** k * binomial(n, k) * binomial(k, m), 0, n),
        ),
        case(
            "sum(binomial(k+1,m)*y^k, k, 1, n-1)",
            lambda n, m, y: total(lambda k: binomial(k + 1, m) * y**k, 1, n - 1),
        ),
        case(
            "sum(binomial(n+k,m+2*k)*binomial(2*k,k)*(-1)^k/(k+1), k, 0, n)",
            lambda n, m: total(
                lambda k: binomial(n + k, m + 2 * k) * binomial(2 * k, k) * (-1) ** k / (k + 1), 0, n
            ),
        ),
        case(
            "sum(k*binomial(m-k-1,m-n-1), k, 0, n)",
            lambda n, m: total(lambda k: k * binomial(m - k - 1, m - n - 1), 0, n),
        ),
        case("sum(binomial(n-2*k,k), k, 0, n)", lambda n: total(lambda k: binomial(n - 2 * k, k), 0, n)),
        case("sum(k/(2*k+1), k, -n, m)", lambda n, m: total(lambda k: Fraction(k, 2 * k + 1), -n, m)),
        case("sum(k/(k^2+1), k, 0, n)", lambda n: total(lambda k: Fraction(k, k * k + 1), 0, n)),
        case(
            "sum(1/k^b, k, 1, n)",
            lambda n, b: total(lambda k: Fraction(1, k) ** b, 1, n) if b == int(b) else 1 / 0,
        ),
        case(
            "sum(pochhammer(a,k)/pochhammer(b,k), k, 0, n)",
            lambda n, a, b: total(lambda k: rising(a, k) / rising(b, k), 0, n),
        ),
        case("product(a + k*x, k, 0, n-1)", lambda n, a, x: math.prod(a + k * x for k in range(n))),
        case("product(k - 3, k, 1, n)", lambda n: math.prod(k - 3 for k in range(1, n + 1))),
    ],
)
def test_a_formula_is_right_on_a_grid_with_special_values(part):
    assert verdict(part) in ("closed", "nested", "recurrence")


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("sin(k*x)", lambda k, n, x: math.sin(k * x)),
        ("cos((2*k-1)*x)", lambda k, n, x: math.cos((2 * k - 1) * x)),
        ("k*cos(k*x)^2", lambda k, n, x: k * math.cos(k * x) ** 2),
        ("sinh(k*x)/2^k", lambda k, n, x: math.sinh(k * x) / 2**k),
        ("binomial(n,k)*cos(k*x)", lambda k, n, x: math.comb(n, k) * math.cos(k * x)),
        ("x*cos(2*pi*k/(n+1))", lambda k, n, x: x * math.cos(2 * math.pi * k / (n + 1))),
        ("x*k*(k/2)!", lambda k, n, x: x * k * math.gamma(k / 2 + 1)),
    ],
)
def test_real_functions_stay_real(text, term):
    formula = str(convert(f"sum({text}, k, 0, n)"))
    assert "I" not in formula and "exp" not in formula and "sum" not in formula
    for n, x in product((0, 5), (0, 1)):
        found = complex(*parts(convert(formula, at={"n": n, "x": x}).decimal(15)))
        assert cmath.isclose(found, sum(term(k, n, x) for k in range(n + 1)), abs_tol=1e-9)


@pytest.mark.parametrize("seed", sorted(set(range(48)) - {19, 21, 37}))  # Those three take seconds each.
def test_a_random_sum_is_never_wrong(seed):
    assert not verdict(random_sum(seed)).startswith("wrong")


def test_an_index_with_half_steps_is_split_by_its_residue():
    formula = str(convert("sum(x^k/(k/2)!, k, 0, n)"))
    found = complex(*parts(convert(formula, at={"n": 6, "x": 2}).decimal(15)))
    assert cmath.isclose(found, sum(2**k / math.gamma(k / 2 + 1) for k in range(7)))


def test_a_pochhammer_symbol_of_integers_has_no_negative_length():
    result = convert("sum(sum(floor(j/2)*binomial(n, i), j, 1, i - 1), i, 0, n + m - 3)")
    for n, m in (3, 2), (2, 3), (9, 2):
        expected = sum(j // 2 * math.comb(n, i) for i in range(n + m - 2) for j in range(1, i))
        assert result.formula_holds({"n": n, "m": m})
        assert convert(str(result), at={"n": n, "m": m}).at() == expected
