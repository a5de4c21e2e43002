"""Indefinite summation of forms, under which they are closed.

A form is a sum of terms f(t)·S(t; a, rest), where S is a nested sum with the outermost summand a, and f is a wave
(a geometric sequence on a progression) times t^k or 1/(t − c)^k. With a pole, the term sums to a nested sum one
deeper, once S is shifted to end at t − c. Without one, f has a closed sum F, and summation by parts gives

    Σ_{t ≤ x} f(t)·S(t; a, rest) = F(x)·S(x; a, rest) − Σ_{u ≤ x} a(u)·(F(u) − f(u))·S(u; rest).

Either way what is left to sum is shallower, so this ends, for every form. Σ_{t ≤ x} H(t) = (x + 1)·H(x) − x:

>>> from nsgui.core.nested.waves import INTEGERS
>>> h = (Link(INTEGERS, 1),)
>>> total = antidifference({(INTEGERS, UNIT, h): ONE}, INTEGERS)
>>> total == {(INTEGERS, Factor(1), h): 1, (INTEGERS, UNIT, h): 1, (INTEGERS, Factor(1), ()): -1}
True

For these reductions over whole indices: S. Moch, P. Uwer and S. Weinzierl, "Nested sums, expansion of
transcendental functions and multi-scale multi-loop integrals", J. Math. Phys. 43 (2002) 3363, arXiv:hep-ph/0110083.
"""

from math import comb

from flint import fmpq_poly

from nsgui.core.algebra.cyclotomic import Scalar
from nsgui.core.algebra.scalars import ONE, ZERO, accumulate, bits
from nsgui.core.budget import BITS_PER_STEP, MAX_STEPS, foresee, memoized, spend
from nsgui.core.nested.factors import UNIT, Factor
from nsgui.core.nested.forms import (
    Chain,
    Form,
    Link,
    add_form,
    add_product,
    constant_form,
    depth_of,
    moved,
    product,
    shifted_summand,
)
from nsgui.core.nested.waves import Wave, gaps, shifted_wave

_APPELL_BITS = 8
"""About the bits by which each of `_appell_number` is longer than the last, apart from those of the ratio."""


def antidifference(summand: Form, lattice: Wave) -> Form:
    """Σ_{t ≤ x} summand(t) up to a constant, for the large x of ``lattice``.

    Each term is summed at the price of a remainder with shallower sums, so the deepest go first.
    """
    total: Form = {}
    pending = dict(summand)
    for depth in range(depth_of(summand), -1, -1):
        for key in [key for key in pending if len(key[2]) == depth]:
            value = pending.pop(key)
            rule = _sum_pole if key[1].exponent < 0 else _sum_by_parts
            summed, remainder = rule(*key, lattice)
            add_form(total, summed, value)
            add_form(pending, remainder, value)
    return total


def _sum_pole(wave: Wave, factor: Factor, chain: Chain, lattice: Wave) -> tuple[Form, Form]:
    """With its pole at 0, the term is the summand of a nested sum as it stands."""
    if factor.root_numerator:
        return _sum_shifted_pole(wave, factor, chain, lattice)
    return {(lattice, UNIT, (Link(wave, -factor.exponent), *chain)): ONE}, {}


@memoized
def _sum_shifted_pole(wave: Wave, factor: Factor, chain: Chain, lattice: Wave) -> tuple[Form, Form]:
    """Σ wave(t)·S(t − a; chain)/(t − a)^p is a nested sum up to x − a. The rest is S(t) − S(t − a)."""
    outer, scale = shifted_wave(wave, factor.root)
    summed: Form = {}
    add_form(summed, moved((Link(outer, -factor.exponent), *chain), -factor.root, lattice), scale)
    remainder: Form = {(wave, factor, chain): ONE}
    add_product(remainder, {(wave, factor, ()): -ONE}, moved(chain, -factor.root, wave.support))
    return summed, remainder


def _sum_by_parts(wave: Wave, factor: Factor, chain: Chain, lattice: Wave) -> tuple[Form, Form]:
    """Summation by parts of a term without a pole: F(x)·S(x; chain), and the shallower summand that is left."""
    summed = _times_sum(_running_total(wave, factor.exponent, lattice), chain)
    return summed, _times_sum(_left_by_parts(wave, factor, chain[0]), chain[1:]) if chain else {}


def _times_sum(coefficient: Form, chain: Chain) -> Form:
    """coefficient(x)·S(x; chain), for a coefficient without nested sums."""
    spend(2 * len(coefficient))
    return {(wave, factor, chain): value for (wave, factor, _), value in coefficient.items()}


@memoized
def _left_by_parts(wave: Wave, factor: Factor, outer: Link) -> Form:
    """a(u)·(f(u) − F(u)), which all sums with the outermost summand a share."""
    before: Form = {(wave, factor, ()): ONE}
    add_form(before, _running_total(wave, factor.exponent, outer.wave.support), -ONE)
    return product(before, {(outer.wave, Factor(-outer.weight), ()): ONE})


@memoized
def _running_total(wave: Wave, degree: int, lattice: Wave) -> Form:
    """Σ_{t ≤ x} wave(t)·t^degree on ``lattice``: the closed form at the last point of the wave up to x."""
    polynomial = _polynomial_sum(wave, degree)
    total: Form = {}
    for gap in gaps(wave, lattice, -wave.step, ZERO):
        for factor, value in polynomial.items():
            add_product(total, shifted_summand(wave, factor, gap), constant_form(value, lattice))
    return total


def _polynomial_sum(wave: Wave, degree: int) -> dict[Factor, Scalar]:
    """The polynomial q with q(t) − q(t − step)/ratio = t^degree."""
    polynomial: dict[Factor, Scalar] = {}
    spend(degree * (1 + degree // 50))
    bernoulli = fmpq_poly.bernoulli_poly(degree + 1 if wave.ratio == 1 else 0)
    if wave.ratio != 1 and (ahead := degree**3 * _APPELL_BITS // (3 * BITS_PER_STEP)) > MAX_STEPS:
        foresee(ahead)  # Less than that may have been paid already.
    for j in range(degree + 1):
        if wave.ratio == 1:
            share = (-1) ** j * bernoulli[degree + 1 - j] / (degree + 1)
            accumulate(polynomial, Factor(degree + 1 - j), share * wave.step ** (j - 1))
        else:
            share = comb(degree, j) * wave.step**j
            accumulate(polynomial, Factor(degree - j), share * _appell_number(wave.ratio, j))
    return polynomial


@memoized
def _appell_number(ratio: Scalar, j: int) -> Scalar:
    """The coefficient of z^j/j! in 1/(1 − exp(−z)/ratio). Ask for them in increasing order."""
    if j == 0:
        return ratio / (ratio - 1)
    spend(j * (5 + j * (_APPELL_BITS + bits(ratio)) // BITS_PER_STEP))
    earlier = (_appell_number(ratio, i) * ((-1) ** (j - i) * comb(j, i)) for i in range(j))
    return sum(earlier, ZERO) / (ratio - 1)
