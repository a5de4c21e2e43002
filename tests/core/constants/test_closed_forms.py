"""Reductions against published identities and dimensions, and the labels of what is only found numerically."""

import pickle
import random

import pytest
from flint import ctx, fmpq

from nsgui.core.constants import ball, closed_form, constant_term, to_expression, zero_test
from nsgui.core.constants.integrals import word_of
from nsgui.core.constants.reduction import reduce
from nsgui.core.constants.relations import Family, members
from nsgui.core.errors import DivergenceError, PoleError
from nsgui.core.nested.words import Letter, stuffle
from nsgui.notation.printing.plain import to_plain
from tests.core.constants.helpers import closed_text, constant
from tests.pari import needs_pari, pari_values


def reduced_family(level, weight):
    words = [word_of(integral) for integral in members(Family(level, weight, weight))]
    return {word: reduce(constant_term(word)) for word in words}


@pytest.mark.parametrize(
    ("level", "dimensions"),
    [(1, {2: 1, 3: 1, 4: 1, 5: 2, 6: 2, 7: 3, 8: 4, 9: 5, 10: 7}), (2, {1: 1, 2: 2, 3: 3, 4: 5, 5: 8})],
    ids=["Zagier's dimensions", "Fibonacci numbers"],
)
def test_every_sum_reduces_to_a_basis_of_the_expected_size(level, dimensions):
    for weight, dimension in dimensions.items():
        assert len({m for value in reduced_family(level, weight).values() for m in value.terms}) == dimension


@needs_pari
@pytest.mark.parametrize(("level", "weight"), [(1, 10), (2, 5)])
def test_reductions_keep_the_value(level, weight):
    chosen = random.Random(weight).sample(list(reduced_family(level, weight).items()), 25)
    formulas = [f"polylogmult({[a.weight for a in word]}, {[a.base for a in word]})" for word, _ in chosen]
    with ctx.workprec(200):
        for (_, value), expected in zip(chosen, pari_values(formulas, 40), strict=True):
            assert ball(value).overlaps(expected)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("zeta(2,1)", "zeta(3)"),
        ("zeta(3,1,3,1)", "2*pi^8/10!"),
        ("zeta(2,2,2,2,2)", "pi^10/11!"),
        ("zeta(3,2)", "3*zeta(2)*zeta(3) - 11*zeta(5)/2"),
        ("zeta(2,1,1,1,1,1,1,1,1,1,1,1,1,1)", "zeta(15)"),
        ("zeta(5,3) + zeta(3,5)", "zeta(3)*zeta(5) - zeta(8)"),
        ("Z(oo; 2,1,2,1; -1,1,-1,1)", "zeta(3,3)/64"),
        ("polylog(2, 1/2)", "pi^2/12 - log(2)^2/2"),
        ("polylog(3, 1/2)", "7*zeta(3)/8 - pi^2*log(2)/12 + log(2)^3/6"),
        ("polylog(2, I)", "-pi^2/48 + I*Catalan"),
        ("polylog(2, (1+I)/2)", "5*pi^2/96 - log(2)^2/8 + I*(Catalan - pi*log(2)/8)"),
        ("polylog(1, exp(2*pi*I/3))", "-log(3)/2 + I*pi/6"),
        ("Z(oo; 1,1; 1/3,1)", "log(3/2)^2/2"),
        ("log(12)", "2*log(2) + log(3)"),
        ("zeta(2)/zeta(4)", "15/pi^2"),
        ("1/(1 + zeta(2))", "6/(6 + pi^2)"),
        ("sqrt(2)*sqrt(3)", "sqrt(6)"),
    ],
)
def test_published_identities_are_proved(left, right):
    assert zero_test(constant(left) - constant(right)).verdict == "zero"


def test_irreducible_constants_stay_named():
    assert closed_text("zeta(5,3)") == "zeta(5,3)"
    assert "zeta(5,3)" in closed_text("zeta(6,2)")
    assert "polylog(4, 1/2)" in closed_text("H(oo; -3,1)")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("zeta(3,1,3,1,3,1,3,1)", "2*pi^16/18!"),
        ("polylog(2, 1/3) - polylog(2, 1/9)/6", "pi^2/18 - log(3)^2/6"),
        ("polylog(2, -1/2) + polylog(2, 1/9)/6", "-pi^2/18 + log(2)*log(3) - log(2)^2/2 - log(3)^2/3"),
        ("polylog(3, -1/3) - 2*polylog(3, 1/3)", "pi^2*log(3)/6 - log(3)^3/6 - 13*zeta(3)/6"),
    ],
)
def test_forms_found_numerically_are_labelled(text, expected):
    form = closed_form(constant(text))
    assert zero_test(form.value - constant(expected)).verdict == "zero"
    assert form.confirmed_digits >= 100
    assert form.label == f"found numerically, confirmed to {form.confirmed_digits} digits"
    assert form.exact != form.value
    assert closed_form(constant(text), search=False).label is None


def test_a_sum_without_a_known_form_is_its_own_answer():
    form = closed_form(constant("Z(oo; 4,3,2; 2/7,3/5,-1)"))
    assert form.label is None
    assert to_plain(to_expression(form.value)) == "Z(oo; 4,3,2; 2/7,3/5,-1)"


def test_agreement_is_not_proof():
    test = zero_test(
        constant("polylog(3, -1/3) - 2*polylog(3, 1/3) - pi^2*log(3)/6 + log(3)^3/6 + 13*zeta(3)/6")
    )
    assert test.verdict == "agrees"
    assert test.digits >= 100
    assert zero_test(constant("zeta(2,1) - zeta(3) + 1/10^500")).verdict == "nonzero"


def test_regularised_values_multiply_by_the_stuffle():
    chance = random.Random(4)
    letters = [
        Letter(1),
        Letter(2),
        Letter(1, fmpq(2)),
        Letter(1, fmpq(1, 3)),
        Letter(1, fmpq(1), fmpq(1, 2)),
    ]
    for _ in range(15):
        first, second = (tuple(chance.choices(letters, k=chance.randint(1, 2))) for _ in range(2))
        difference = constant_term(first) * constant_term(second)
        for word, count in stuffle(first, second).items():
            difference -= constant_term(word) * count
        with ctx.workprec(100):
            assert abs(ball(difference)) < 1e-20


@pytest.mark.parametrize(
    "text",
    ["H(oo; -3,1)", "Z(oo; 2,1; I,-I)", "Z(oo; 1,1; exp(2*pi*I/5),1)", "1/(1 + pi) + 2^pi", "polylog(2, 3)"],
)
def test_closed_forms_read_back_and_pickle(text):
    value = constant(text)
    with ctx.workprec(120):
        assert ball(constant(closed_text(text))).overlaps(ball(value))
    assert pickle.loads(pickle.dumps(value)) == value


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("zeta(1)", DivergenceError),
        ("zeta(1,2)", DivergenceError),
        ("Z(oo; 2; 2)", DivergenceError),
        ("1/(zeta(2,1) - zeta(3))", PoleError),
        ("log(0)", PoleError),
    ],
)
def test_undefined_constants(text, error):
    with pytest.raises(error):
        constant(text)
