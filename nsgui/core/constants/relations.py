"""Linear relations over Q between the convergent sums of one weight at N-th roots of unity.

Each is a combination of integrals, together with its value.

A sum Σ_{i_1 > … > i_k ≥ 1} Π x_j^(i_j)/i_j^(m_j) is also an iterated integral, with as many forms as its weight
Σ m_j. So a product of two is both a stuffle ∗ of sums and a shuffle ⧢ of integrals:

    Z(u ∗ v) = Z(u)·Z(v) = Z(u ⧢ v),        Z(1 ∗ v − 1 ⧢ v) = 0,

where in the second the divergent terms cancel. Further relations come from t → t^d (distribution), from Möbius maps
that exchange 0 and 1 (duality), and from the Bernoulli polynomials. All are theorems, but they need not be all that
hold. At weight 3 the second is Euler's ζ(3) = ζ(2, 1):

>>> ((row, _),) = _regularised(Family(level=1, weight=3, depth=2))
>>> {tuple(letter.weight for letter in word_of(integral)): count for integral, count in row.items()}
{(2, 1): 1, (3,): -1}

References: K. Ihara, M. Kaneko and D. Zagier, "Derivation and double shuffle relations for multiple zeta values",
Compositio Math. 142 (2006); J. Zhao, "Standard relations of multiple polylogarithm values at roots of unity",
Documenta Math. (2010).
"""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import combinations, product
from math import comb, factorial
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_poly

from nsgui.core.algebra.cyclotomic import root_of_unity
from nsgui.core.constants.integrals import (
    HARMONIC,
    Differential,
    Images,
    Integral,
    integral_of,
    reflected,
    shuffle,
    substitute,
    word_of,
)
from nsgui.core.constants.ring import PI, Exact
from nsgui.core.nested.words import Letter, stuffle

_LIGHT = 3
_FEW_LETTERS = 3
_DEEP = 5

Row: TypeAlias = Mapping[Integral, int]
Relation: TypeAlias = tuple[Row, Exact]


class Family(NamedTuple):
    """The convergent sums of one weight and at most one depth, whose bases are level-th roots of unity."""

    level: int
    weight: int
    depth: int

    @property
    def size(self) -> int:
        """The number of sums."""
        every = sum(comb(self.weight - 1, k - 1) * self.level**k for k in range(1, self.depth + 1))
        if self.weight == 1:
            return every - 1
        return every - sum(comb(self.weight - 2, k - 1) * self.level**k for k in range(1, self.depth))

    def at_weight(self, weight: int) -> "Family":
        return Family(self.level, weight, min(self.depth, weight))


@lru_cache(maxsize=256)
def alphabet(level: int) -> tuple[Letter, ...]:
    """ω(ζ^k) for k = 0..level − 1."""
    return tuple(Letter(1, root_of_unity(k, level)) for k in range(level))


def members(family: Family) -> Iterator[Integral]:
    """The family's integrals, shallowest first."""
    for depth in range(1, family.depth + 1):
        for places in combinations(range(family.weight - 1), depth - 1):
            for letters in product(alphabet(family.level), repeat=depth):
                forms = dict(zip((*places, family.weight - 1), letters, strict=True))
                if forms.get(0) is not HARMONIC:
                    yield tuple(map(forms.get, range(family.weight)))


def relations(family: Family, lighter: Callable[[Family], Mapping[Integral, Exact]]) -> Iterator[Relation]:
    """The relations within a family, given the values in the lighter ones. π stands for iπ in all values."""
    yield from _bernoulli(family)
    yield from _double_shuffle(family, lighter)
    yield from _regularised(family)
    yield from _distribution(family)
    if family.depth == family.weight or (family.level == 1 and 2 * family.depth >= family.weight):
        yield from _reflection(family)


def _bernoulli(family: Family) -> Iterator[Relation]:
    """Li_m(e^(2πit)) + (−1)^m·Li_m(e^(−2πit)) = −(2πi)^m·B_m(t)/m! for 0 ≤ t < 1."""
    level, weight, _ = family
    letters, start = alphabet(level), (None,) * (weight - 1)
    for k in range(level // 2 + 1):
        row = _difference({(*start, letters[k]): 1}, {(*start, letters[-k]): -((-1) ** weight)})
        yield (
            row,
            (2 * PI) ** weight * (-fmpq_poly.bernoulli_poly(weight)(fmpq(k, level)) / factorial(weight)),
        )


def _double_shuffle(
    family: Family, lighter: Callable[[Family], Mapping[Integral, Exact]]
) -> Iterator[Relation]:
    """A product of two sums is both their shuffle and their stuffle.

    In the deep families of multiple zeta values that are small enough to solve, the products with a light factor give
    every relation that the others do. The others are needed only so that each product of generators occurs.
    """
    is_deep = family.level == 1 and family.depth >= _DEEP
    for weight in range(1, family.weight // 2 + 1 if family.depth > 1 else 0):
        factors = family._replace(depth=1) if family.depth == 2 else family
        lefts = list(lighter(factors.at_weight(weight)).items())
        rights = list(lighter(factors.at_weight(family.weight - weight)).items())
        for position, (left, left_value) in enumerate(lefts):
            for right, right_value in rights[position if 2 * weight == family.weight else 0 :]:
                depth = len(word_of(left)) + len(word_of(right))
                if depth <= (_FEW_LETTERS if is_deep and weight > _LIGHT else family.depth):
                    value = left_value * right_value
                    yield shuffle(left, right), value
                    yield _stuffle(left, right), value


def _regularised(family: Family) -> Iterator[Relation]:
    """Hoffman's relation: the two products with the harmonic series share their one divergent term."""
    for integral in members(Family(family.level, family.weight - 1, family.depth - 1)):
        yield _difference(shuffle((HARMONIC,), integral), _stuffle((HARMONIC,), integral)), Exact(0)


def _distribution(family: Family) -> Iterator[Relation]:
    """Under t → t^d, ω₀ becomes d·ω₀, and ω(y) the sum of ω over the d-th roots of y."""
    letters = alphabet(family.level)
    for degree in (d for d in range(2, family.level + 1) if family.level % d == 0):
        lower = family.level // degree
        images: dict[Differential, tuple[tuple[Differential, int], ...]] = {None: ((None, degree),)}
        for k, letter in enumerate(alphabet(lower)):
            images[letter] = tuple((root, 1) for root in letters[k::lower])
        for integral in members(family._replace(level=lower)):
            yield _difference({integral: 1}, substitute(integral, images)), Exact(0)


def _reflection(family: Family) -> Iterator[Relation]:
    """The Möbius maps that exchange 0 and 1: duality, and at level 4 the symmetry of the octahedron.

    The dual of a multiple zeta value is as deep as that has forms ω₀, and must lie in the family too.
    """
    forms = {None, *alphabet(family.level)}
    for pole in (None, *alphabet(family.level)[1:]):
        images = reflections(forms, pole)
        usable = {form for form in forms if all(image in forms for image, _ in images[form])}
        for integral in members(family):
            if usable.issuperset(integral) and integral.count(None) <= family.depth:
                yield _difference({integral: 1}, substitute(integral[::-1], images)), Exact(0)


def reflections(forms: set[Differential], pole: Differential = None) -> Images:
    """The images of the forms under `reflected`."""
    return {form: reflected(form, pole) for form in forms}


def _stuffle(left: Integral, right: Integral) -> Row:
    terms = stuffle(word_of(left), word_of(right))
    return {integral_of(word): int(count.p) for word, count in terms.items() if isinstance(count, fmpq)}


def _difference(first: Row, second: Row) -> Row:
    row = dict(first)
    for integral, count in second.items():
        row[integral] = row.get(integral, 0) - count
    return {integral: count for integral, count in row.items() if count}
