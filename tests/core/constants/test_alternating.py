"""The integer method for bases ±1, against PARI/GP."""

from random import Random

import pytest
from flint import arb, ctx, fmpq

import nsgui
from nsgui.core.constants.alternating import alternating_ball
from nsgui.core.constants.polylogs import word_ball
from nsgui.core.nested.words import Letter
from tests.pari import needs_pari, pari_values


@needs_pari
def test_balls_are_narrow_and_right_at_every_precision():
    random, words = Random(0), []
    while len(words) < 30:
        word = [(random.randint(1, 4), random.choice((1, -1))) for _ in range(random.randint(2, 5))]
        words += [word] * (word[0] != (1, 1))
    with ctx.workprec(1100):
        values = pari_values([f"polylogmult({[m for m, _ in w]}, {[x for _, x in w]})" for w in words], 300)
    for word, value in zip(words, values, strict=True):
        for bits in (32, 200, 900):
            with ctx.workprec(bits):
                found = word_ball(tuple(Letter(weight, fmpq(base)) for weight, base in word))
            assert found.overlaps(value)
            assert found.rad() < fmpq(1, 2**bits)


@pytest.mark.parametrize("bits", [8, 64, 3000])
def test_long_words_with_published_values(bits):
    """ζ(2, 1, …, 1) = ζ(n), ζ({2}^n) = π^2n/(2n + 1)!, ζ({3, 1}^n) = 2π^4n/(4n + 2)!, and ∫ ω(−1)^n = (−log 2)^n/n!."""
    with ctx.workprec(bits + 200):
        cases = [
            ([0, *[1] * 30], arb(31).zeta()),
            ([*[0] * 30, 1], arb(31).zeta()),
            ([0, 1] * 9, arb.pi() ** 18 / arb.fac_ui(19)),
            ([0, 0, 1, 1] * 4, 2 * arb.pi() ** 16 / arb.fac_ui(18)),
            ([-1] * 7, -(arb(2).log() ** 7) / arb.fac_ui(7)),
        ]
    for forms, value in cases:
        with ctx.workprec(bits):
            found = alternating_ball(forms)
        assert found.contains(value)
        assert found.rad() < fmpq(64, 2**bits)


@needs_pari
@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("zeta(3,2)", "zetamult([3,2])"),
        ("zeta(5,3,2)", "zetamult([5,3,2])"),
        ("Z(oo; 1,1,1; -1,-1,1)", "polylogmult([1,1,1], [-1,-1,1])"),
        ("Z(oo; 7,1,2; -1,1,-1)", "polylogmult([7,1,2], [-1,1,-1])"),
    ],
)
def test_a_thousand_digits(text, formula):
    with ctx.workprec(3500):
        (value,) = pari_values([formula], 1010)
        assert abs(arb(str(nsgui.convert(text).decimal(1000))) / value.real - 1) < fmpq(1, 10**999)
