import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import nsgui
from nsgui import InputError, nested_sum

T = sympy.Symbol("t")


@pytest.mark.parametrize(
    "f",
    [
        "x^2/2 + 1",
        "[1, 0, 1/2]",
        [1, 0, Fraction(1, 2)],
        (1, 0, 0.5, 0),
        ["1", "0", "1/2"],
        [1, 0, Decimal("0.5")],
        np.array([1, 0, 0.5]),
        [1, 0, sympy.Rational(1, 2)],
        T**2 / 2 + 1,
        sympy.Poly(T**2 / 2 + 1, T),
    ],
    ids=str,
)
def test_every_form_of_f(f):
    assert nested_sum(f, 1, 2) == Fraction(9, 2)


def test_values_are_plain_python():
    assert type(nested_sum("x/2", 1, 3)) is int
    assert type(nested_sum("x/2", 1, 2)) is Fraction


def test_bounds_may_be_any_kind_of_integer():
    assert nested_sum("x", np.int64(1), sympy.Integer(4), Fraction(2)) == 20


@pytest.mark.parametrize(
    ("arguments", "keywords", "words"),
    [
        (("x", 1, 1e18), {}, "b must be an integer"),
        (("x", True, 3), {}, "a must be an integer"),
        (("x", 1, 3, -1), {}, "0 or more"),
        (("x", 1, 3), {"algorithm": "quick"}, "Choose from auto"),
        (("x", 1, 3), {"reversed_limits": "negative"}, "'empty' or 'signed'"),
        (([1 / 3], 1, 3), {}, "looks rounded"),
        (([float("nan")], 1, 3), {}, "exact"),
        (([None], 1, 3), {}, "NoneType"),
        ((None, 1, 3), {}, "f must be"),
        (({1, 2}, 1, 3), {}, "f must be"),
        ((T * sympy.Symbol("u"), 1, 3), {}, "t and u"),
    ],
)
def test_bad_arguments_are_explained(arguments, keywords, words):
    with pytest.raises(InputError, match=words):
        nested_sum(*arguments, **keywords)


def test_errors_share_one_base():
    errors = [getattr(nsgui, name) for name in nsgui.__all__ if name.endswith("Error")]
    assert len(errors) == 6
    assert all(issubclass(error, nsgui.NestedSumError) and issubclass(error, ValueError) for error in errors)


def test_using_the_package_loads_neither_qt_nor_sympy_and_keeps_the_digit_limit():
    program = (
        "import sys, nsgui; nsgui.nested_sum('x^2', 1, 10**18, 500);"
        "print(sorted({'PySide6', 'sympy', 'numpy'} & set(sys.modules)), sys.get_int_max_str_digits())"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[] 4300\n"
