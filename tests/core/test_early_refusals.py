"""Work that cannot end within the limit is refused after few steps, in words that name what is too large."""

import pickle

import pytest

from nsgui.core.answer import GiveWay
from nsgui.core.budget import MAX_STEPS, TooManySteps, Turns, foresee, limited, paced, spend
from tests.benchmarks.limits import outcome_of


@pytest.mark.parametrize(
    ("text", "digits", "words"),
    [
        ("sum(k^k, k, 1, 10^6)", None, "1,000,000 terms of “sum(k^k, k, 1, 10^6)”"),
        ("sum(sin(k^2), k, 1, 10^8)", None, "100,000,000 terms"),
        ("sum(H(k)^60, k, 1, n)", None, "the power in “H(k)^60”"),
        ("sum(1/(k*log(k)^2), k, 2, oo)", 5000, "5,000 digits"),
        ("sum(log(k)/(k^2 + 1), k, 1, oo)", 10_000, "10,000 digits"),
    ],
)
def test_a_refusal_comes_early_and_names_the_part(text, digits, words):
    steps, refusal, message = outcome_of(text, digits)
    assert isinstance(refusal, TooManySteps) and words in message
    assert steps < MAX_STEPS // 4
    assert str(pickle.loads(pickle.dumps(refusal))) == str(refusal)


def test_coprime_moduli_are_not_multiplied_out():
    steps, refusal, message = outcome_of("sum(floor(k/97)*floor(k/101)*H(k), k, 1, n)")
    assert (
        isinstance(refusal, TooManySteps) and "residue classes" in message and "give a value for n" in message
    )
    assert steps < MAX_STEPS // 4


def test_methods_share_one_limit_and_the_last_still_has_a_turn():
    turns, spent = Turns(), []
    for _ in range(6):
        spent.append(0)
        with pytest.raises(TooManySteps), turns.next():
            while True:
                spend(10_000)
                spent[-1] += 10_000
    assert spent[0] == MAX_STEPS and spent[-1] > 0 and sum(spent) < 1.5 * MAX_STEPS


def test_a_method_that_gives_way_can_do_its_work_again():
    turns = Turns()
    with pytest.raises(GiveWay), turns.next():
        spend(MAX_STEPS)
        raise GiveWay(lambda: None)
    with turns.next():
        spend(MAX_STEPS)
        with pytest.raises(TooManySteps):
            spend(1)


def test_foresight_costs_nothing():
    with limited(100):
        foresee(100)
        with pytest.raises(TooManySteps):
            foresee(101)
        spend(100)


@pytest.mark.parametrize(
    "price",
    [
        lambda i: 1900,
        lambda i: 10**6 // i,
        lambda i: 10**7 * (i == 1),
        lambda i: (10_000 - i) * 3 // 8,
        lambda i: i // 3,
    ],
)
def test_a_loop_that_fits_is_never_refused_for_its_pace(price):
    done = []
    with limited():
        for index in paced(range(1, 10_001)):
            spend(price(index))
            done.append(index)
    assert done == list(range(1, 10_001))
