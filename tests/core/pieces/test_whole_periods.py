"""Floors with a long period, against plain loops."""

from fractions import Fraction
from math import ceil, floor
from random import Random

import pytest

import nsgui
from nsgui.core.evaluation.loops import compile_loops
from nsgui.core.pieces import whole_periods
from nsgui.core.solvers import pose
from nsgui.notation.reading.text import read_expression


def random_term(random, depth):
    """Its text, and the same as a function of k."""
    a, d = random.choice([-3, -1, 1, 2, 5]), random.choice([2, 3, 4])
    if not depth:
        return f"({a}*k + {d})", lambda k: Fraction(a * k + d)
    (x, f), (y, g) = random_term(random, depth - 1), random_term(random, random.randrange(depth))
    return random.choice(
        [
            (f"floor({x}/{d})", lambda k: Fraction(floor(f(k) / d))),
            (f"ceiling({a}*{x}/{d})", lambda k: Fraction(ceil(a * f(k) / d))),
            (f"mod({x}, {a * d}/3)", lambda k: f(k) % Fraction(a * d, 3)),
            (f"({x}/{d} - {y})", lambda k: f(k) / d - g(k)),
            (f"({x}*{y})", lambda k: f(k) * g(k)),
            (f"({x}^2)", lambda k: f(k) ** 2),
            (f"((-1)^floor({x}))", lambda k: Fraction(1 - floor(f(k)) % 2 * 2)),
        ]
    )


@pytest.mark.parametrize("seed", range(40))
def test_random_terms_over_several_periods(seed):
    random = Random(seed)
    (text, term), first = random_term(random, 3), random.randrange(-4, 9)
    problem = pose(read_expression(f"sum({text} + mod(k, 2), k, {first}, 2*n + 1)").expression)
    answer = whole_periods.solve(problem)
    formula = compile_loops(answer.formula().tree)
    for n in (0, 1, 5, 37, 400):
        expected = sum(term(k) + k % 2 for k in range(first, 2 * n + 2))
        assert str(formula({"n": n})) == str(answer.at({"n": n})) == str(expected)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("floor(3k/100)*floor(7k/101)", lambda k: (3 * k // 100) * (7 * k // 101)),
        ("floor(k^2/1009)", lambda k: k * k // 1009),
    ],
)
def test_a_long_period_takes_a_line(text, term):
    result, n = nsgui.convert(f"sum({text}, k, 1, n)"), 54_321
    expected = sum(map(term, range(1, n + 1)))
    assert len(str(result)) < 250
    assert result.at(n) == nsgui.convert(str(result), at={"n": n}).at() == expected


def test_between_far_numbers():
    whole, left = divmod(10**18, 1009)
    remainders = [k * k % 1009 for k in range(1, 1010)]
    expected = whole * sum(remainders) + sum(remainders[:left])
    assert nsgui.convert("sum(mod(k^2, 1009), k, 1, 10^18)").at() == expected
