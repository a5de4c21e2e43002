"""A form as a polynomial in the sums that a result shows: independent ones, or those that are there.

Over independent summands, the only relations among nested sums are those of the stuffle product, and the sums
of Lyndon words generate all others freely (Hoffman's theorem). So a form is 0 for all large n exactly when it
reduces to nothing.

It applies to any form, that is, any linear combination of nested sums S(w) with rational and geometric
coefficients. A word w of summands with the Lyndon factors l_1 ≥ … ≥ l_k has

    S(l_1)⋯S(l_k) = c·S(w) + sums of earlier words + shallower sums,        c a positive integer,

so the sums are replaced from the deepest down. For instance S(1, 2) = S(2)·S(1) − S(2, 1) + S(3):

>>> from nsgui.core.nested.forms import Link
>>> polynomial = reduced({(INTEGERS, UNIT, (Link(INTEGERS, 1), Link(INTEGERS, 2))): ONE}, 1).polynomial
>>> sorted(([[link.weight for link in w] for w in words], *c.values()) for words, c in polynomial.items())
[([[2], [1]], 1), ([[2, 1]], -1), ([[3]], 1)]

Reference: M. E. Hoffman, "Quasi-shuffle products", J. Algebraic Combin. 11 (2000) 49–68, arXiv:math/9907173.
"""

from __future__ import annotations

from functools import reduce
from itertools import starmap
from math import lcm
from typing import NamedTuple

from flint import fmpq

from nsgui.core.algebra.scalars import ONE, accumulate
from nsgui.core.budget import attempt
from nsgui.core.nested.alphabets import Alphabet, Tensor, link_order
from nsgui.core.nested.bound_shifts import Polynomial
from nsgui.core.nested.compaction import compacted
from nsgui.core.nested.factors import UNIT, Factor
from nsgui.core.nested.forms import Chain, Form, add_form, add_product, depth_of, product
from nsgui.core.nested.lyndon import factored
from nsgui.core.nested.periods import coarsest_form, common_step, refined_signal
from nsgui.core.nested.sums import shown
from nsgui.core.nested.waves import INTEGERS, Wave

# H- and S-sums are worth a result that is this many times as long.
_NAMED_BONUS = 2
_SECOND_TRY_STEPS = 300_000


class Draft(NamedTuple):
    """A polynomial in the sums that are `shown` for its words. It equals its form for n ≥ ``start``."""

    polynomial: Polynomial
    start: int

    @property
    def length(self) -> int:
        """Roughly how many fractions and summands it takes to write."""
        return sum(starmap(_length, self.polynomial.items()))


def _length(words: tuple[Chain, ...], coefficient: Form) -> int:
    levels = (level for word in words for level in shown(word).sum.levels)
    return len(coefficient) + sum(1 if level.is_plain else 2 * len(level.parts) for level in levels)


def unreduced(form: Form, field: int, shorter_than: float) -> Draft | None:
    """Each chain as the sum that is shown for it, from the deepest down. None as soon as that is too long."""
    pending, polynomial, length, has_grown = dict(form), Polynomial(), 0, False
    for depth in range(depth_of(form), -1, -1):
        pending, has_grown = compacted(pending, field) if has_grown else pending, False
        for word, whole in _by_word(_taken(pending, depth)).items():
            if coefficient := min(coarsest_form(whole, field), whole, key=len):
                words = (word,) if word else ()
                if (length := length + _length(words, coefficient)) >= shorter_than:
                    return None
                polynomial[words] = coefficient
                if word and (rest := shown(word).rest):
                    add_form(pending, product(coefficient, rest), -ONE)
                    has_grown = True
    return Draft(polynomial, _start(polynomial))


def reduced(form: Form, field: int) -> Draft:
    """Reduce over the plainest summands. If that leaves deep sums without a name, try S-sums at a multiple of n."""
    step = common_step(link.wave for _, _, chain in form for link in chain)
    products = _lyndon_products(form, Alphabet(step, field))
    draft = _with_fresh_singles(products, Alphabet(step, field), field)
    deep = (word for words in products for word in words if len(word) > 1)
    if unnamed := {link.wave for word in deep if not shown(word).sum.is_named for link in word}:
        alphabet = Alphabet(step, field, lcm(*(int(wave.start.gcd(wave.step).q) for wave in unnamed)))
        with attempt(_SECOND_TRY_STEPS):
            if all(map(alphabet.has_name_for, unnamed)):
                named = _with_fresh_singles(_lyndon_products(form, alphabet), Alphabet(step, field), field)
                if named.length <= _NAMED_BONUS * draft.length:
                    return named
    return draft


def _taken(form: Form, depth: int) -> Form:
    """Remove the terms of this depth from ``form``, and return them."""
    return {key: form.pop(key) for key in list(form) if len(key[2]) == depth}


def _by_word(form: Form) -> dict[Chain, Form]:
    words: dict[Chain, Form] = {}
    for (wave, factor, chain), value in form.items():
        words.setdefault(chain, {})[wave, factor, ()] = value
    return words


def _start(polynomial: Polynomial) -> int:
    return max((shown(word).start for words in polynomial for word in words), default=0)


def _lyndon_products(form: Form, alphabet: Alphabet) -> Polynomial:
    """The form as a polynomial in the sums that are shown for Lyndon words, from the deepest terms down."""
    pending, products = dict(form), Polynomial()
    for depth in range(depth_of(form), 1, -1):
        deepest = _taken(pending, depth)
        step = common_step(wave for wave, _, _ in deepest)
        tensor = {
            ((wave, factor), chain): value for (wave, factor, chain), value in _refined(deepest, step).items()
        }
        words = _by_word({(*key, chain): value for (key, chain), value in alphabet.rewritten(tensor).items()})
        for factors, coefficient in factored(words):
            products[factors] = coefficient
            expanded = reduce(
                product, [{(INTEGERS, UNIT, word): ONE, **shown(word).rest} for word in factors]
            )
            add_product(
                pending, coefficient, {key: -value for key, value in expanded.items() if len(key[2]) < depth}
            )
    return products | {
        (word,) if word else (): coefficient for word, coefficient in _by_word(pending).items()
    }


def _refined(form: Form, step: fmpq) -> Form:
    """The form with coefficients of one step, which are linearly independent."""
    total: Form = {}
    for (wave, factor, chain), value in form.items():
        for part, share in refined_signal({wave: value}, step).items():
            accumulate(total, (part, factor, chain), share)
    return total


def _with_fresh_singles(products: Polynomial, alphabet: Alphabet, field: int) -> Draft:
    """Choose the single sums afresh, which is an exact linear change, and shorten the coefficients' steps."""
    step = common_step(wave for coefficient in products.values() for wave, _, _ in coefficient)
    tensor: Tensor[tuple[tuple[Chain, ...], Wave, Factor]] = {}
    for words, coefficient in products.items():
        deep = tuple(word for word in words if len(word) > 1)
        singles = tuple(sorted((word[0] for word in words if len(word) == 1), key=link_order))
        for (wave, factor, _), value in _refined(coefficient, step).items():
            accumulate(tensor, ((deep, wave, factor), singles), value)
    polynomial: Polynomial = {}
    for ((deep, wave, factor), singles), value in alphabet.rewritten(tensor, commutes=True).items():
        polynomial.setdefault((*deep, *((link,) for link in singles)), {})[wave, factor, ()] = value
    return Draft({words: coarsest_form(form, field) for words, form in polynomial.items()}, _start(products))
