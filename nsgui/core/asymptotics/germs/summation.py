"""Indefinite sums of germs: the F with Σ_{j ≤ k} g(j) = constant + F(k).

For g = e^(λk)·h(k), where each derivative of h gains a power of k, and with D = d/dk,

    F = e^(λk)·h/(1 − e^(−λ−D)).

Poisson's formula and J integrations by parts bound what the series in D leaves out by K·∫ |e^(λx)·h^(J)(x)| dx, with
K = Σ_m |λ + 2πim|^(−J). For λ = 0 the term m = 0 is the integral of h, and this is the formula of Euler and
Maclaurin. Anything else is bounded by its integral, or by Abel's inequality if it oscillates smoothly.

>>> from nsgui.core.asymptotics.germs.germ import constant
>>> from nsgui.core.asymptotics.germs.monomials import K
>>> list(summed(constant(Frame(4), ONE, K**-ONE)).terms.values())
[1, 1/2, -1/12, 1/120]

Reference: F. W. J. Olver, "Asymptotics and Special Functions" (Academic Press, 1974), chapter 8.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import chain, count

from flint import acb, acb_series, arb, ctx, fmpq

from nsgui.core.asymptotics.germs import coefficients as co
from nsgui.core.asymptotics.germs.coefficients import ONE, Coefficient
from nsgui.core.asymptotics.germs.frames import STEPS_PER_MONOMIAL, Frame, log_size
from nsgui.core.asymptotics.germs.germ import Germ, Terms, accumulate, combination, merged, trimmed
from nsgui.core.asymptotics.germs.monomials import UNITY, Monomial, compare_bases, largest
from nsgui.core.asymptotics.germs.obstacles import TooEarly
from nsgui.core.asymptotics.series import summing_coefficient
from nsgui.core.budget import BITS_PER_STEP, foresee, paced, spend
from nsgui.core.constants import Exact

Errors = list[tuple[Monomial, arb]]


def is_summable(monomial: Monomial) -> bool:
    """Whether the sum of its moduli converges."""
    return monomial.modulus.primitive.trend < 0


def sum_bound(frame: Frame, errors: Iterable[tuple[Monomial, arb]]) -> Errors:
    """Bounds on the sum, or the integral, of each remainder: beyond k if it converges, and else up to k."""
    found: Errors = []
    for monomial, radius in errors:
        size = monomial.modulus
        if not frame.is_monotonic(size):
            raise TooEarly
        if monomial.phase and size.trend < 0 and not is_summable(size):
            gap = abs(1 - (co.ball(monomial.wave.rate)).exp())
            found.append((size.rough, 4 * radius / gap))
            continue
        if not (margin := frame.margin(size.primitive.derivative)) > 0:
            raise TooEarly
        found.append((size.primitive.rough, radius / margin))
        if size.trend > 0:
            found.append((size.rough, radius))
    return found


def summed(germ: Germ) -> Germ:
    parts = [(ONE, untamed_sum(germ))]
    for geometric, terms in by_ratio(germ).items():
        parts.append((ONE, corrections(germ.frame, geometric, terms, has_integral=geometric is not UNITY)))
        if geometric is UNITY:
            parts.append((ONE, integrated(germ.frame, terms)))
    return combination(germ.frame, parts).real(germ.is_real)


def by_ratio(germ: Germ) -> dict[Monomial, Terms]:
    """The tame terms: for each factor ρ^k, what it multiplies."""
    classes: dict[Monomial, Terms] = {}
    for monomial, value in germ.terms.items():
        if monomial.is_tame:
            classes.setdefault(monomial.geometric, {})[monomial / monomial.geometric] = value
    return classes


def untamed_sum(germ: Germ) -> Germ:
    """For the remainders and the other terms. One that grows as fast as k! is nearly its own sum."""
    frame, kept = germ.frame, {}
    errors = sum_bound(frame, germ.errors.items())
    for monomial, value in germ.terms.items():
        if not monomial.is_tame:
            bounds = sum_bound(frame, [(monomial.rough, co.ball(value).abs_upper())])
            if monomial.trend > 0 and compare_bases(monomial.size[0][0], 0) > 0:
                kept[monomial] = value
                bounds.pop()
            errors += bounds
    return trimmed(frame, kept, errors, germ.is_real)


def corrections(frame: Frame, geometric: Monomial, terms: Terms, *, has_integral: bool) -> Germ:
    """The sum of geometric·terms, or without ``has_integral`` its difference from their integral."""
    total: Terms = {}
    rate, errors = co.ball(geometric.rate), []
    distance = 2 * arb.pi() if geometric is UNITY else abs(rate).min(arb.pi()) if has_integral else arb.pi()
    least = _negligible(frame, terms)
    orders = _orders(frame, terms, float(distance))
    for order, share in zip(orders, _shares(frame, geometric, has_integral), strict=False):
        if order >= 2:
            kernel = 4 / distance**order
            is_last = order >= frame.depth and (not frame.bits or order > distance * (frame.start or 0))
            for monomial, value in list(terms.items()):
                size = co.ball(value) * kernel
                is_small = frame.bits and order >= frame.depth and frame.scale(monomial, size) < least
                if is_last or is_small:
                    errors.append((monomial.rough, size.abs_upper()))
                    del terms[monomial]
        if not terms:
            break
        if not co.is_zero(share):
            for monomial, value in terms.items():
                accumulate(total, monomial, co.times(value, share))
        terms = _derivative(terms, order < frame.depth)
    bounds = sum_bound(frame, [(m * geometric, radius) for m, radius in merged(frame, errors).items()])
    return trimmed(frame, total, (), False).scaled(ONE, geometric).widened(bounds)


def _orders(frame: Frame, terms: Terms, distance: float) -> Iterable[int]:
    """0, 1, 2, …, refused early if the precision needs too many. The j-th derivative gains about j/(distance·start)."""
    reach, needed = distance * (frame.start or 0), 1
    if not frame.bits or reach < frame.bits:
        return count()
    for _ in range(4):
        needed = 1 + int(frame.bits / math.log2(math.e * reach / needed))
    if not is_polynomial_in_log(largest(terms)):  # Each derivative then has a term more than the last.
        foresee(needed**2 // 3 * (STEPS_PER_MONOMIAL + ctx.prec // BITS_PER_STEP))
    return chain(paced(range(needed)), count(needed))


def _negligible(frame: Frame, terms: Terms) -> float:
    return max(frame.scale(m, co.ball(c)) for m, c in terms.items()) - frame.bits if frame.bits else 0


def _derivative(terms: Terms, is_exact: bool) -> Terms:
    spend(len(terms) * (6 + ctx.prec // BITS_PER_STEP))
    total: Terms = {}
    for monomial, value in terms.items():
        for term, factor in monomial.derivative.items():
            accumulate(total, term, co.times(value if is_exact else co.ball(value), factor))
    return {monomial: value for monomial, value in total.items() if not co.is_zero(value)}


def _shares(frame: Frame, geometric: Monomial, has_integral: bool) -> Iterator[Coefficient]:
    """The Taylor coefficients of 1/(1 − e^(−λ−z)), or of that less 1/(λ + z)."""
    if geometric is UNITY:
        yield from (
            abs(fmpq.bernoulli(1)) if j == 1 else fmpq.bernoulli(j) / math.factorial(j) for j in count(1)
        )
    done = 0
    if has_integral:
        ratio = co.exponential(geometric.rate)
        scalar = None if isinstance(ratio, acb) else co.exact(ratio).scalar
        if scalar is None:
            yield co.over(ratio, co.plus(ratio, -ONE))
        else:
            yield from (co.settled(Exact(summing_coefficient(scalar, j))) for j in range(frame.depth))
        done = 1 if scalar is None else frame.depth
    while True:
        length = 2 * done + 16
        yield from _share_balls(geometric, length, has_integral)[done:]
        done = length


def _share_balls(geometric: Monomial, length: int, has_integral: bool) -> list[acb]:
    lost = 0 if has_integral else max(0, -log_size(co.ball(geometric.rate))) + 4
    cap, ctx.cap = ctx.cap, length
    try:
        with ctx.workprec(ctx.prec + math.ceil(lost * (length + 1))):
            shifted = acb_series([co.ball(geometric.rate), 1])
            series = 1 / (1 - (-shifted).exp())
            found: list[acb] = (series if has_integral else series - 1 / shifted).coeffs()
    finally:
        ctx.cap = cap
    return found + [acb(0)] * (length - len(found))


def integrated(frame: Frame, terms: Terms) -> Germ:
    """By parts, for as long as that makes the terms smaller."""
    total: Terms = {}
    errors: Errors = []
    least = _negligible(frame, terms)
    for order in count():
        rest: Terms = {}
        spend(20 * len(terms))
        for monomial, value in terms.items():
            slope = monomial.primitive.derivative
            lead = largest(slope)
            share = co.over(value if order < frame.depth else co.ball(value), slope[lead])
            others = {term: co.times(factor, -share) for term, factor in slope.items() if term is not lead}
            if others and order >= frame.depth and not _gains(frame, monomial, value, others, least):
                errors.append((monomial.rough, co.ball(value).abs_upper()))
                continue
            accumulate(total, monomial.primitive, share)
            for term, factor in others.items():
                accumulate(rest, term, factor)
        if not (terms := {monomial: value for monomial, value in rest.items() if not co.is_zero(value)}):
            break
    return trimmed(frame, total, sum_bound(frame, merged(frame, errors).items()), False)


def _gains(frame: Frame, monomial: Monomial, value: Coefficient, others: Terms, least: float) -> bool:
    if not frame.bits or frame.scale(monomial, co.ball(value)) < least:
        return False
    sizes = (abs(co.ball(factor)) * frame.place.size(term / monomial) for term, factor in others.items())
    return is_polynomial_in_log(monomial) or bool(sum(sizes, arb(0)) < abs(co.ball(value)))


def is_polynomial_in_log(monomial: Monomial) -> bool:
    """Whether it is k^a·(log k)^b for a whole b ≥ 0, so that integration by parts comes to an end."""
    return all(
        basis == 1 or (basis == 2 and isinstance(b, fmpq) and b.q == 1 and b > 0)
        for basis, b in monomial.logarithm
    )
