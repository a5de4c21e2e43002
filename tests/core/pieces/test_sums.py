"""Expected values come from plain Python loops, or are published identities."""

import pickle
from fractions import Fraction
from itertools import product
from math import comb, factorial, isqrt, prod

import pytest

from nsgui import DivergenceError, PoleError, UnsupportedError, convert
from tests.cases import load
from tests.cases.check import check
from tests.core.pieces.random_sums import value_of_text
from tests.notation.claims import check_derivation

X = Fraction(2, 7)


def upto(low, high):
    return range(low, high + 1)


def harmonic(n):
    return sum(Fraction(1, k) for k in upto(1, n))


SUMS = {
    "sum(sum(1, j, i, 5), i, 1, n)": lambda n: sum(len(upto(i, 5)) for i in upto(1, n)),
    "sum(sum(abs(i - j), j, 1, m), i, 1, n)": lambda m, n: sum(
        abs(i - j) for i in upto(1, n) for j in upto(1, m)
    ),
    "sum(floor(k/2)*floor(k/3), k, 1, n)": lambda n: sum((k // 2) * (k // 3) for k in upto(1, n)),
    "sum(k*floor((13*k + m)/8), k, 0, n)": lambda m, n: sum(k * ((13 * k + m) // 8) for k in upto(0, n)),
    "sum([mod(k, 3) = 0 or mod(k, 5) = 0]*k, k, 1, n)": lambda n: sum(
        k for k in upto(1, n) if k % 3 * (k % 5) == 0
    ),
    "sum([mod(k, m + 1) != 0], k, 0, n - 1)": lambda m, n: sum(k % (m + 1) != 0 for k in range(n)),
    "sum(sum([mod(i, 10) < j], j, 1, m), i, 1, n)": lambda m, n: sum(max(m - i % 10, 0) for i in upto(1, n)),
    "sum(floor(sqrt(k)), k, 1, n)": lambda n: sum(map(isqrt, upto(1, n))),
    "sum(1/ceiling(sqrt(k)), k, 1, n)": lambda n: sum(Fraction(1, isqrt(k - 1) + 1) for k in upto(1, n)),
    "sum(ceiling(log(k, 2)), k, 1, n)": lambda n: sum((k - 1).bit_length() for k in upto(1, n)),
    "sum(sum(1, j, i^2, n), i, 1, n)": lambda n: sum(len(upto(i * i, n)) for i in upto(1, n)),
    "sum(sum(1, j, 2^i, n), i, 0, n)": lambda n: sum(len(upto(2**i, n)) for i in upto(0, n)),
    "sum(sum(j, j, 1, i*m), i, 1, n)": lambda m, n: sum(sum(upto(1, i * m)) for i in upto(1, n)),
    "sum([2^k >= k^2], k, 0, n)": lambda n: sum(2**k >= k * k for k in upto(0, n)),
    "sum(mod(2^k, 3) + ceiling(3^k/6), k, 0, n)": lambda n: sum(
        2**k % 3 - (-(3**k) // 6) for k in upto(0, n)
    ),
    "sum(sum(1, j, 0, floor((2^i - 1)/2)), i, 0, n)": lambda n: sum((2**i + 1) // 2 for i in upto(0, n)),
    "sum([k < pi], k, 0, n)": lambda n: min(n, 3) + 1,
    "sum(sum(1/max(i, j), j, 1, m), i, 1, n)": lambda m, n: sum(
        Fraction(1, max(i, j)) for i in upto(1, n) for j in upto(1, m)
    ),
    "sum(H(floor(k/10)), k, 0, n)": lambda n: sum(harmonic(k // 10) for k in upto(0, n)),
    "sum(abs(k)*binomial(2*n, n + k), k, -n, n)": lambda n: sum(
        abs(k) * comb(2 * n, n + k) for k in upto(-n, n)
    ),
    "sum(binomial(n, k), k, 0, floor(n/2))": lambda n: sum(comb(n, k) for k in upto(0, n // 2)),
    "sum(binomial(n - k, k), k, 0, floor(n/2))": lambda n: sum(comb(n - k, k) for k in upto(0, n // 2)),
    "sum(KroneckerDelta(2*k, n)*k!, k, 0, m)": lambda m, n: sum(
        factorial(k) for k in upto(0, m) if 2 * k == n
    ),
    "product(max(k, 3), k, 1, n)": lambda n: prod(max(k, 3) for k in upto(1, n)),
    "sum(min(k, n)/2^k, k, 0, oo)": lambda n: 2 - Fraction(2, 2**n),
    "sum(sum(sum([3*i + 5*j + 7*k <= n], k, 0, n), j, 0, n), i, 0, n)": lambda n: sum(
        len(range(0, n - 5 * j - 7 * k + 1, 3)) for j in upto(0, n) for k in upto(0, n)
    ),
}


@pytest.mark.parametrize("text", SUMS)
def test_the_printed_formula_covers_every_value_from_zero_on(text):
    result = convert(text)
    assert (result.kind, result.label) == ("closed", None)
    printed, names = value_of_text(str(result)), sorted(result.parameters)
    for values in product(range(36 if len(names) == 1 else 13), repeat=len(names)):
        assert printed(dict(zip(names, values, strict=True)), SUMS[text](*values)), (values, result)


@pytest.mark.parametrize("case", load("letters") + load("loops"), ids=lambda case: case["input"][:40])
def test_the_cases(case):
    check({"everywhere": True, **case})


def test_special_values_have_their_own_pieces():
    printed = value_of_text(str(convert("sum(mod(k, 2)*x^abs(k - m), k, 0, n)")))
    for m, n, x in product(range(5), range(5), (X, 1, -1, 0)):
        assert printed({"m": m, "n": n, "x": x}, sum(k % 2 * x ** abs(k - m) for k in upto(0, n)))


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(
    ("term", "function"), [("k^2", lambda k: k * k), ("abs(k)", abs), ("x^k", X.__pow__)]
)
def test_a_range_between_two_names_covers_negative_values(term, function, signed):
    result = convert(f"sum({term}, k, a, b)", reversed_limits="signed" if signed else "empty")
    printed = value_of_text(str(result))
    for a, b in product(range(-4, 4), repeat=2):
        expected = sum(map(function, upto(a, b))) - signed * sum(map(function, upto(b + 1, a - 1)))
        point = {name: value for name, value in {"a": a, "b": b, "x": X}.items() if name in result.parameters}
        assert result.formula_holds(point)
        assert printed(point, expected)


@pytest.mark.parametrize(
    ("text", "equals"),
    [
        ("sum(1/sum(j, j, 1, k), k, 1, oo)", "2"),
        ("sum(KroneckerDelta(k, n)*k, k, -oo, oo)", "n"),
        ("sum(2^(-abs(k)), k, -oo, oo)", "3"),
        ("sum(Piecewise((1/k^2, k != 0), (0, True)), k, -oo, oo)", "pi^2/3"),
        ("sum(Piecewise((1/k, mod(k, 2) = 1), (-1/k, True)), k, 1, oo)", "log(2)"),
        ("sum(floor(log(k, 2))/(k*(k + 1)), k, 1, oo)", "1"),
        ("sum(min(k, n - k), k, 0, n)", "floor(n^2/4)"),
        ("sum(floor(sqrt(k)), k, 0, n^2 - 1)", "n*(n - 1)*(4*n + 1)/6"),
        ("sum(1, k, a, b)", "max(b - a + 1, 0)"),
        ("sum(sin(k^2), k, n, n + 1)", "sin(n^2) + sin((n + 1)^2)"),
    ],
)
def test_short_answers(text, equals):
    result = convert(text)
    assert (str(result), result.label) == (equals, None)


@pytest.mark.parametrize("size", [100, 10**9])
def test_the_length_follows_the_answer_and_not_the_constants(size):
    result, n = convert(f"sum(floor(k/{size}), k, 1, n)"), 5 * size + 7
    assert len(str(result)) < 40 + 4 * len(str(size))
    assert result.at(n) == size * sum(range(5)) + 8 * 5
    both = value_of_text(str(convert(f"sum(sum(1, j, i, {size}), i, 1, n)")))
    assert both({"n": 2}, 2 * size - 1)
    assert both({"n": n}, comb(size + 1, 2))


def test_many_independent_cases_are_added_and_not_multiplied():
    result = convert("sum(abs(k - a) + abs(k - b) + abs(k - c) + abs(k - d), k, 1, n)")
    assert len(str(result)) < 250
    at = {"a": 0, "b": 3, "c": 5, "d": 9}
    assert value_of_text(str(result))(
        {**at, "n": 5}, sum(abs(k - x) for k in upto(1, 5) for x in at.values())
    )


def test_no_formula_is_claimed_across_a_pole():
    result = convert("sum(1/(k*(k - 1)), k, a, b)")
    assert result.formula_holds({"a": 2, "b": 5})
    assert not result.formula_holds({"a": 0, "b": 5})


def test_an_empty_range_needs_no_divisor():
    assert value_of_text(str(convert("sum(floor(n/(2*m)), k, 1, n)")))({"n": 0, "m": 0}, 0)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("sum(abs(k)/k, k, -10^9, 10^9)", PoleError),
        ("sum(abs(k)/k, k, -n, n)", PoleError),
        ("sum(abs(k), k, -oo, oo)", DivergenceError),
        ("sum(mod(k, 2)/k, k, 1, oo)", DivergenceError),
        ("sum((-1)^floor(k/2), k, 1, oo)", DivergenceError),
        ("sum(1/abs(k), k, 1, oo) - sum(1/k, k, 1, oo)", DivergenceError),
        ("sum(sum([i*j <= n + m], j, 1, n), i, 1, n)", UnsupportedError),
    ],
)
def test_what_has_no_answer(text, error):
    with pytest.raises(error):
        convert(text)


def test_a_count_between_numbers_needs_only_its_outer_loop():
    result = convert("sum(sum([i*j <= 20000], j, 1, 20000), i, 1, 20000)")
    assert str(result) == str(sum(20000 // i for i in upto(1, 20000)))


def test_a_result_survives_pickling():
    result = convert("sum(sum(min(i, j), j, 1, m), i, 1, n)")
    assert pickle.loads(pickle.dumps(result)).at({"n": 3, "m": 10**9}) == 6 * 10**9 - 4


@pytest.mark.parametrize(
    "text",
    [
        "sum(sum(min(i, j), j, 1, m), i, 1, n)",
        "sum(floor(sqrt(k)), k, 1, n)",
        "sum(H(floor(k/10)), k, 0, n)",
        "sum(sum([i + 3*j = n], j, 0, m), i, 0, n)",
        "sum(1/(k*(k - 1)), k, a, b)",
    ],
)
def test_each_step_is_true(text):
    tally = check_derivation(text)
    assert tally.checked > 1
    assert not tally.faults


def test_a_term_that_a_remainder_keeps_out_need_not_have_a_value():
    inner = "sum(1, t, 0, floor(log(c, 3)))"
    result = convert(
        f"sum(cases(mod(i, 3) = 1 and mod(i + c, 2) = 0 and c >= 1: {inner}; otherwise: 0), i, 0, 1)"
    )
    assert [convert(str(result), at={"c": c}).at() for c in (0, 1, 2, 3, 9)] == [0, 1, 0, 2, 3]


def test_a_part_with_a_short_region_has_no_false_pole():
    result = convert("sum(ceiling(i/4)*binomial(n, i), i, 1, n)")
    assert all(map(result.formula_holds, range(4)))
    assert [convert(str(result), at={"n": n}).at() for n in range(4)] == [0, 1, 3, 7]


def test_a_formula_without_a_value_where_a_letter_is_zero_is_still_given():
    result = convert("sum(abs(2 - n - 2*i)*x^abs(i), i, min(2 - n, 2*n), floor((n - 3)/2))")
    for x in 0, 3:
        expected = sum(abs(-4 - 2 * i) * x ** abs(i) for i in range(-4, 2))
        assert result.at({"n": 6, "x": x}) == expected
    assert convert(str(result), at={"n": 6, "x": 3}).at() == expected


def test_no_index_is_left_in_a_formula():
    inner = "sum(floor((n + 2*j)/4)*H(abs(i)), j, 1, ceiling((m + 2)/7))"
    result = convert(f"sum({inner}, i, min(-n, m - 3), n - 1)")
    harmonics = sum(Fraction(1, k) for i in range(-3, 3) for k in range(1, abs(i) + 1))
    expected = harmonics * sum((3 + 2 * j) // 4 for j in range(1, 4))
    assert convert(str(result), at={"n": 3, "m": 13}).at() == expected
