"""To and from SymPy, as objects and as source."""

import runpy
from fractions import Fraction

import pytest
import sympy
from flint import fmpq, fmpz
from hypothesis import given

from nsgui import InputError, LimitError, UnsupportedError
from nsgui.core.expression.polynomial import polynomial_expression
from nsgui.core.expression.tree import Number
from nsgui.notation.printing.python import to_python_source
from nsgui.notation.printing.to_sympy import to_sympy
from nsgui.notation.reading.from_sympy import from_sympy
from nsgui.notation.reading.text import read_expression
from tests.notation.reference import evaluate, outcome, trees

i, j, k, n, x = sympy.symbols("i j k n x")


def read(text):
    return read_expression(text).expression


def looped(expression, values):
    """The value by plain loops, with SymPy's own rule that a reversed range counts negatively."""
    if isinstance(expression, sympy.Sum):
        *inner, (index, lower, upper) = expression.limits
        body = sympy.Sum(expression.function, *inner) if inner else expression.function
        lower, upper = looped(lower, values), looped(upper, values)
        sign, points = (1, range(lower, upper + 1)) if lower <= upper else (-1, range(upper + 1, lower))
        return sign * sympy.Add(*[looped(body, {**values, index: sympy.Integer(point)}) for point in points])
    if not expression.args:
        return values.get(expression, expression)
    return expression.func(*[looped(argument, values) for argument in expression.args])


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Runs a tree's Python source as a user's script would."""
    script = tmp_path_factory.mktemp("source") / "script.py"

    def result(tree):
        names = "i, j, k, l, n, x, mu, i1, i2, i3, i4, k_2"
        script.write_text(
            f"from sympy import *\n{names} = symbols('{names}')\nresult = S({to_python_source(tree)})"
        )
        return runpy.run_path(str(script))["result"]

    return result


@given(tree=trees(depth=3, rational=True))
def test_objects_and_source_have_the_value(run, tree):
    for point in (0, 3):
        if (expected := outcome(tree, n=point)) is not None:
            assert looped(to_sympy(tree), {n: sympy.Integer(point)}) == expected
            assert looped(run(tree), {n: sympy.Integer(point)}) == expected


@pytest.mark.parametrize(
    "text",
    [
        "H(n; 2,1) - H(2n; -2)",
        "Z(n; 1,1; 1/2,1)",
        "H(n - 7)",
        "sum(sum(3, j, i, n - 3), i, 1, n)",
        "sum(n, n, 1, n)",
        "sum(H(i; 1,1)/i, i, 1, n)",
        "cases(n mod 3 = 0: 1; n mod 3 = 1: n; n mod 3 = 2: H(floor(n/2); -1))",
    ],
)
def test_subs_and_doit(run, text):
    tree = read(text)
    assert to_sympy(tree).subs(n, 5).doit() == evaluate(tree, n=5)
    assert run(tree) == to_sympy(tree)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("H(n; 2)", sympy.harmonic(n, 2)),
        ("zeta(2,1)", sympy.Sum(sympy.Sum(1 / j, (j, 1, i - 1)) / i**2, (i, 1, sympy.oo), (k, 1, 1))),
        ("exp(2*pi*I/3) + Catalan", sympy.exp(2 * sympy.pi * sympy.I / 3) + sympy.Catalan),
        ("sqrt(2)*polylog(3, 1/3)", sympy.sqrt(2) * sympy.polylog(3, sympy.Rational(1, 3))),
        ("(1 + 2)/2^3 + 4^(1/2) + 2^-1", sympy.Rational(23, 8)),
        ("λ + N", sympy.Symbol("lambda") + sympy.Symbol("N")),
        ("n = 1", sympy.Eq(n, 1)),
    ],
)
def test_stock_objects(run, text, expected):
    assert to_sympy(read(text)) == expected
    assert run(read(text)) == expected


def test_source_gets_past_the_limits_of_python(run):
    assert run(Number(fmpq(fmpz(10) ** 5000, 3))) == sympy.Rational(10**5000, 3)
    assert len(run(polynomial_expression([fmpq(1)] * 4000, "x")).args) == 4000


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (3 * x**2 - x / 2, Fraction(287, 2)),
        (sympy.Poly(x**2 / 3 + 1), Fraction(52, 3)),
        (-1 / (x * (x + 1) ** 2), Fraction(-1, 448)),
        (0.1 * x - 2.5 + 1e20 * x**2, Fraction(-18, 10) + 49 * 10**20),
        (sympy.binomial(x, 3) * sympy.factorial(x) / 2**x, Fraction(35 * 5040, 128)),
        (sympy.ff(x, x - 5) + sympy.rf(x, x - 5), 42 + 56),
        (sympy.harmonic(x - 4) + sympy.harmonic(x, -1), Fraction(11, 6) + 28),
        (sympy.Sum(j, (j, 1, i), (i, 1, x)), 84),
        (sympy.Integer(0), 0),
    ],
)
def test_from_sympy(expression, expected):
    assert evaluate(from_sympy(expression), x=7) == expected


@pytest.mark.parametrize(
    ("expression", "kind", "advice"),
    [
        (x / 3.0, InputError, "Rational"),
        (sympy.Float(0.1) + 0.2, InputError, "Rational"),
        (x + sympy.Symbol("x", positive=True), InputError, "both called x"),
        (sympy.Eq(x, 1), InputError, "Equality"),
        ("x", InputError, "str"),
        (sympy.totient(x), UnsupportedError, "totient"),
        (sympy.Function("exp")(x), UnsupportedError, "exp"),
        (sympy.LambertW(x, 2), UnsupportedError, "2 arguments"),
        (sympy.nan, UnsupportedError, "nan"),
        (sympy.Poly(x + 1, modulus=5), UnsupportedError, "modulus"),
    ],
)
def test_from_sympy_refuses(expression, kind, advice):
    with pytest.raises(kind, match=advice):
        from_sympy(expression)


def test_from_sympy_limits_the_depth():
    expression = x
    for _ in range(500):
        expression = sympy.Add(sympy.Mul(expression, x, evaluate=False), 1, evaluate=False)
    with pytest.raises(LimitError):
        from_sympy(expression)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("binomial(-2, n)", -4),
        ("sum(binomial(-2, k), k, 0, n)", -2),
        ("sum(binomial(n - 5, k), k, 0, n)", -2),
    ],
)
def test_a_binomial_coefficient_with_a_negative_top(text, value):
    """C(−2, k) is 1, −2, 3, −4."""
    assert to_sympy(read_expression(text).expression).subs(n, 3).doit() == value
