"""The normal form: a polynomial in algebraically independent nested sums, with rational coefficients.

    Σ c(n)·S_1(n)⋯S_k(n).

Each c(n) is made of rational functions and geometric sequences on residue classes. It applies to any form, that is,
any linear combination of nested sums with such coefficients. Residue classes are joined, the sums are reduced to
those of Lyndon words, and their upper bounds are shifted where that is shorter. A form that is 0 for all large n
comes out empty, which is how identities are proved. Where independent sums would be far more numerous, the sums
stay as they are, and `is_reduced` says so. S(n; 1, 1) = H(n)²/2 + H(n; 2)/2:

>>> from nsgui.core.nested.forms import INTEGERS, UNIT, Link
>>> terms = normal_form({(INTEGERS, UNIT, (Link(INTEGERS, 1),) * 2): ONE}).terms
>>> [([nested.levels[0].weight for nested in sums], *c.values()) for sums, c in terms.items()]
[([1, 1], 1/2), ([2], 1/2)]

Reference: M. E. Hoffman, "Quasi-shuffle products", J. Algebraic Combin. 11 (2000) 49–68, arXiv:math/9907173.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import inf, lcm, prod
from typing import TypeAlias

from flint import fmpq

from nsgui.core.algebra.cyclotomic import Scalar, conductor
from nsgui.core.algebra.scalars import ONE, ZERO
from nsgui.core.budget import attempt
from nsgui.core.nested.bound_shifts import Polynomial, shortened
from nsgui.core.nested.compaction import compacted
from nsgui.core.nested.factors import Factor
from nsgui.core.nested.forms import Chain, Form, past_poles
from nsgui.core.nested.reduction import Draft, reduced, unreduced
from nsgui.core.nested.sums import NestedSum, shown
from nsgui.core.nested.values import tabulated_value
from nsgui.core.nested.waves import Wave

Coefficient: TypeAlias = dict[tuple[Wave, Factor], Scalar]
Monomial: TypeAlias = tuple[NestedSum, ...]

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
    form = compacted(form, field)
    draft = _independent(form, field)
    length = inf if draft is None else draft.length
    if length > _LONG and (plain := unreduced(form, field, shorter_than=length / 2)) is not None:
        return _in_shown_sums(plain, {}, field, is_reduced=False)
    assert draft is not None
    polynomial, shifts = shortened(_ordered(draft.polynomial), field)
    return _in_shown_sums(Draft(polynomial, draft.start), shifts, field, is_reduced=True)


def _independent(form: Form, field: int) -> Draft | None:
    """The reduction, if it is quick or the form looks like 0."""
    with attempt(_REDUCTION_STEPS):
        return reduced(form, field)
    first = past_poles(form)
    return (
        None
        if any(tabulated_value(form, n) for n in range(first, first + _ZERO_TESTS))
        else reduced(form, field)
    )


def _in_shown_sums(draft: Draft, shifts: dict[Chain, fmpq], field: int, *, is_reduced: bool) -> Normal:
    polynomial = _ordered(draft.polynomial)
    sums = {word: shown(word).sum.moved(shifts.get(word, ZERO)) for words in polynomial for word in words}
    terms: dict[Monomial, Coefficient] = {}
    for words, coefficient in polynomial.items():
        scale = prod((shown(word).scale for word in words), start=ONE)
        terms[tuple(sums[word] for word in words)] = {
            key[:2]: scale * value for key, value in coefficient.items()
        }
    factors = {factor for form in polynomial.values() for _, factor, _ in form}
    poles = (f.root_numerator + 1 for f in factors if f.exponent < 0 and f.root_denominator == 1)
    start = max([draft.start, *poles, *(int((-shift).ceil()) for shift in shifts.values())])
    return Normal(terms, start, field, is_reduced)


def _ordered(polynomial: Polynomial) -> Polynomial:
    return {words: polynomial[words] for words in sorted(polynomial, key=_product_order)}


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
