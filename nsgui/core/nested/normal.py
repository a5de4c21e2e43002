"""The normal form: a polynomial in algebraically independent nested sums.

Over independent summands, the only relations among nested sums are those of the stuffle product, and the sums
of Lyndon words generate all others freely (Hoffman's theorem). So a form is 0 for all large n exactly when its
normal form is empty.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from heapq import heapify, heappop, heappush
from math import lcm, prod
from typing import TypeAlias

from flint import fmpq

from nsgui.core.cyclotomic import Scalar, conductor
from nsgui.core.errors import LimitError
from nsgui.core.nested.alphabets import Alphabet, Tensor, link_order
from nsgui.core.nested.bounds import Polynomial, shortened
from nsgui.core.nested.compaction import compacted
from nsgui.core.nested.factors import UNIT, Factor
from nsgui.core.nested.forms import Chain, Form, Link, add_product, past_poles, product
from nsgui.core.nested.periods import coarsest_form, common_step
from nsgui.core.nested.spans import add_multiple
from nsgui.core.nested.sums import NestedSum, shown
from nsgui.core.nested.values import tabulated_value
from nsgui.core.nested.waves import INTEGERS, ONE, ZERO, Wave, refined
from nsgui.core.nested.words import accumulate, quasi_shuffle
from nsgui.core.nested.work import limited, memoized, spend

Coefficient: TypeAlias = dict[tuple[Wave, Factor], Scalar]
Monomial: TypeAlias = tuple[NestedSum, ...]

_Products: TypeAlias = dict[tuple[Chain, ...], Coefficient]

# H- and S-sums are worth a result that is this many times as long.
_NAMED_BONUS = 2
_SECOND_TRY_STEPS = 300_000
_REDUCTION_STEPS = 1_000_000
_LONG = 200
_ZERO_TESTS = 6


@dataclass(frozen=True, slots=True)
class Normal:
    """Σ coefficient(n) · Π monomial, which equals the form that it was made from for n ≥ ``start``."""

    terms: dict[Monomial, Coefficient]
    start: int
    field: int
    """Its numbers lie in Q(ζ_field)."""
    is_reduced: bool = True
    """Whether its sums are algebraically independent."""

    @property
    def sums(self) -> list[NestedSum]:
        return list({nested: None for monomial in self.terms for nested in monomial})

    @property
    def period(self) -> int:
        """The number of residue classes that its coefficients and bounds tell apart."""
        steps = {int(wave.step) for coefficient in self.terms.values() for wave, _ in coefficient}
        return lcm(*steps, *(int(nested.rate.q) for nested in self.sums))


def normal_form(form: Form) -> Normal:
    """The form as a polynomial in independent sums.

    With many residue classes, independent sums can be far more numerous than those that are there. Then the
    sums are left as they are, unless the form looks like 0: a true identity always reduces to 0.
    """
    waves = {wave for wave, _, _ in form} | {link.wave for _, _, chain in form for link in chain}
    field = lcm(*{conductor(value) for value in (*form.values(), *(wave.ratio for wave in waves))})
    form, reduced = compacted(form, field), None
    with suppress(LimitError), limited(_REDUCTION_STEPS):
        reduced = _reduced(form, field)
    if reduced is not None and _length(reduced) <= _LONG:
        return reduced
    first = past_poles(form)
    if reduced is None and not any(tabulated_value(form, n) for n in range(first, first + _ZERO_TESTS)):
        return _reduced(form, field)
    unreduced = _unreduced(form, field)
    return reduced if reduced is not None and _length(reduced) <= 2 * _length(unreduced) else unreduced


def _unreduced(form: Form, field: int) -> Normal:
    """Each chain as the sum that is shown for it, from the deepest down."""
    pending, polynomial = dict(form), Polynomial()
    for depth in range(max(len(chain) for _, _, chain in form), -1, -1):
        pending = compacted(pending, field) if polynomial else pending
        words: dict[Chain, Form] = {}
        for wave, factor, chain in [key for key in pending if len(key[2]) == depth]:
            words.setdefault(chain, {})[wave, factor, ()] = pending.pop((wave, factor, chain))
        for word, coefficient in words.items():
            if coefficient := min(coarsest_form(coefficient, field), coefficient, key=len):
                polynomial[(word,) if word else ()] = coefficient
                add_product(
                    pending, coefficient, {key: -v for key, v in shown(word).rest.items()} if word else {}
                )
    start = max((shown(word).start for words in polynomial for word in words), default=0)
    return replace(_in_shown_sums(polynomial, {}, start, field), is_reduced=False)


def _reduced(form: Form, field: int) -> Normal:
    """Reduce over the plainest summands. If that leaves deep sums without a name, try S-sums at a multiple of n."""
    step = common_step(link.wave for _, _, chain in form for link in chain)
    products = _lyndon_products(form, Alphabet(step, field))
    normal = _finished(products, step, field)
    unnamed = {word for words in products for word in words if len(word) > 1 and not shown(word).sum.is_named}
    if unnamed:
        rate = lcm(*(int((link.wave.start.gcd(link.wave.step)).q) for word in unnamed for link in word))
        alphabet = Alphabet(step, field, rate)
        with suppress(LimitError), limited(_SECOND_TRY_STEPS):
            if all(alphabet.has_name_for(link.wave) for word in unnamed for link in word):
                other = _finished(_lyndon_products(form, alphabet), step, field)
                if _length(other) <= _NAMED_BONUS * _length(normal):
                    return other
    return normal


def _length(normal: Normal) -> int:
    return sum(
        len(coefficient)
        + sum(1 if level.is_plain else 2 * len(level.parts) for s in monomial for level in s.levels)
        for monomial, coefficient in normal.terms.items()
    )


def _lyndon_products(form: Form, alphabet: Alphabet) -> _Products:
    """The form as a polynomial in the sums that are shown for Lyndon words, from the deepest terms down."""
    pending, products = dict(form), _Products()
    for depth in range(max((len(chain) for _, _, chain in form), default=0), 1, -1):
        deepest = {key: pending.pop(key) for key in list(pending) if len(key[2]) == depth}
        words: dict[Chain, Coefficient] = {}
        for (key, chain), value in alphabet.rewritten(_with_one_step(deepest)).items():
            words.setdefault(chain, {})[key] = value
        for factors, coefficient in _factored(words):
            products[factors] = coefficient
            expanded = reduce(
                product, [{(INTEGERS, UNIT, word): ONE, **shown(word).rest} for word in factors]
            )
            shallower = {key: -value for key, value in expanded.items() if len(key[2]) < depth}
            add_product(pending, {(*key, ()): value for key, value in coefficient.items()}, shallower)
    for (wave, factor, chain), value in pending.items():
        products.setdefault((chain,) if chain else (), {})[wave, factor] = value
    return products


def _with_one_step(form: Form) -> Tensor[tuple[Wave, Factor]]:
    """The form with linearly independent coefficients."""
    step = common_step(wave for wave, _, _ in form)
    tensor: Tensor[tuple[Wave, Factor]] = {}
    for (wave, factor, chain), value in form.items():
        for part, share in _parts(wave, step):
            accumulate(tensor, ((part, factor), chain), share * value)
    return tensor


def _parts(wave: Wave, step: fmpq) -> Iterable[tuple[Wave, Scalar]]:
    parts = ((wave, ONE),) if wave.step == step else refined(wave, step)
    spend(len(parts))
    return parts


def _factored(words: dict[Chain, Coefficient]) -> Iterator[tuple[tuple[Chain, ...], Coefficient]]:
    """Words of one length as shuffle products of Lyndon words.

    The shuffle of a word's Lyndon factors is a multiple of the word, plus words that come before it.
    """
    letters = sorted({link for word in words for link in word}, key=link_order)
    ranks = {link: rank for rank, link in enumerate(letters)}

    def entry(word: Chain) -> tuple[list[int], Chain]:
        return [-ranks[link] for link in word], word

    queue = list(map(entry, words))
    heapify(queue)
    while queue:
        _, word = heappop(queue)
        if not (coefficient := words.pop(word)):
            continue
        factors = tuple(word[low:high] for low, high in lyndon_factors([ranks[link] for link in word]))
        shuffle = _shuffle(factors)
        coefficient = {key: value / shuffle[word] for key, value in coefficient.items()}
        for other, count in shuffle.items():
            if other != word:
                if other not in words:
                    heappush(queue, entry(other))
                add_multiple(words.setdefault(other, {}), coefficient, -count)
        yield factors, coefficient


def lyndon_factors(word: list[int]) -> Iterator[tuple[int, int]]:
    """Where the word's non-increasing Lyndon factors start and end, by Duval's algorithm.

    >>> list(lyndon_factors([1, 0, 1, 0, 0, 1]))
    [(0, 1), (1, 3), (3, 6)]
    """
    start = 0
    while start < len(word):
        compared, end = start, start + 1
        while end < len(word) and word[compared] <= word[end]:
            compared, end = start if word[compared] < word[end] else compared + 1, end + 1
        while start <= compared:
            yield start, start + end - compared
            start += end - compared


@memoized
def _shuffle(words: tuple[Chain, ...]) -> dict[Chain, Scalar]:
    if len(words) == 1:
        return {words[0]: ONE}
    total: dict[Chain, Scalar] = {}
    for word, count in _shuffle(words[1:]).items():
        add_multiple(total, quasi_shuffle(words[0], word, 0, _never_meet), count)
    return total


def _never_meet(first: Link, second: Link) -> tuple[()]:
    return ()


def _finished(products: _Products, step: fmpq, field: int) -> Normal:
    """Choose the single sums afresh, which is an exact linear change, and shorten the coefficients' steps."""
    period = common_step(wave for coefficient in products.values() for wave, _ in coefficient)
    tensor: Tensor[tuple[tuple[Chain, ...], Wave, Factor]] = {}
    for words, coefficient in products.items():
        deep = tuple(word for word in words if len(word) > 1)
        singles = tuple(sorted((word[0] for word in words if len(word) == 1), key=link_order))
        for (wave, factor), value in coefficient.items():
            for part, share in _parts(wave, period):
                accumulate(tensor, ((deep, part, factor), singles), share * value)
    polynomial: Polynomial = {}
    rewritten = Alphabet(step, field).rewritten(tensor, commutes=True)
    for ((deep, wave, factor), singles), value in rewritten.items():
        polynomial.setdefault((*deep, *((link,) for link in singles)), {})[wave, factor, ()] = value
    polynomial = {
        words: coarsest_form(polynomial[words], field) for words in sorted(polynomial, key=_product_order)
    }
    start = max((shown(word).start for words in products for word in words), default=0)
    return _in_shown_sums(*shortened(polynomial, field), start, field)


def _in_shown_sums(polynomial: Polynomial, shifts: dict[Chain, fmpq], start: int, field: int) -> Normal:
    sums = {word: shown(word).sum.moved(shifts.get(word, ZERO)) for words in polynomial for word in words}
    terms: dict[Monomial, Coefficient] = {}
    for words in sorted(polynomial, key=_product_order):
        scale = prod((shown(word).scale for word in words), start=ONE)
        terms[tuple(sums[word] for word in words)] = {
            key[:2]: scale * v for key, v in polynomial[words].items()
        }
    factors = {factor for form in polynomial.values() for _, factor, _ in form}
    poles = (f.root_numerator + 1 for f in factors if f.exponent < 0 and f.root_denominator == 1)
    return Normal(terms, max([start, *poles, *(int((-shift).ceil()) for shift in shifts.values())]), field)


def _product_order(words: tuple[Chain, ...]) -> tuple[object, ...]:
    """The heaviest first, and among those the products with most factors."""
    links = [link for word in words for link in word]
    return (
        -sum(link.weight for link in links),
        -len(links),
        -len(words),
        [(-link.weight, link.wave.order) for link in links],
        [len(word) for word in words],
    )
