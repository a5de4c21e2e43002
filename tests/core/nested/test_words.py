import pickle
from itertools import combinations, combinations_with_replacement
from math import prod

from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from nsgui.core.nested.words import Letter, s_to_z, stuffle, z_to_s

letters = st.builds(
    Letter,
    st.integers(1, 3),
    st.sampled_from([fmpq(1), fmpq(-1), fmpq(1, 2)]),
    st.sampled_from([fmpq(0), fmpq(1, 2), fmpq(2, 3)]),
)
words = st.lists(letters, max_size=3).map(tuple)


def by_loops(word, strict, n=5):
    choose = combinations if strict else combinations_with_replacement
    return sum(
        prod(a.base**i / (i - a.offset) ** a.weight for a, i in zip(word, indices, strict=True))
        for indices in choose(range(n, 0, -1), len(word))
    )


def total(combination, strict):
    return sum(coefficient * by_loops(word, strict) for word, coefficient in combination.items())


@given(words, words.map(lambda word: word[:2]), st.booleans())
def test_stuffle_is_the_product(first, second, strict):
    product = stuffle(first, second, strict=strict)
    assert total(product, strict) == by_loops(first, strict) * by_loops(second, strict)


@given(words)
def test_s_and_z_convert_into_each_other(word):
    assert total(s_to_z(word), True) == by_loops(word, False)
    assert total(z_to_s(word), False) == by_loops(word, True)


def test_equal_letters_are_one_object_even_after_pickling():
    letter = Letter(2, fmpq(-1), fmpq(1, 2))
    assert pickle.loads(pickle.dumps(letter)) is letter is Letter(2, fmpq(-1), fmpq(2, 4))
