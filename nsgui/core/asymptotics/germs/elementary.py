"""exp, log and powers of germs.

Each takes out what is large, and puts the small rest u into a Taylor series. If its coefficients are at most M from
the n-th on, the remainder is u^n·v with ‖v‖ ≤ M/(1 − ‖u‖).

>>> from nsgui.core.asymptotics.germs.frames import Frame
>>> k = constant(frame := Frame(3), ONE, K)
>>> list(log(k + constant(frame, ONE)).terms.values())
[1, 1, -1/2]

The polynomial is evaluated by the method of M. S. Paterson and L. J. Stockmeyer, "On the number of nonscalar
multiplications necessary to evaluate polynomials", SIAM J. Comput. 2 (1973) 60–66.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count, islice

from flint import arb, fmpq

from nsgui.core.asymptotics.germs import coefficients as co
from nsgui.core.asymptotics.germs.coefficients import HALF, ONE, ZERO, Coefficient
from nsgui.core.asymptotics.germs.frames import log_size
from nsgui.core.asymptotics.germs.germ import (
    Germ,
    Radii,
    as_bound,
    combination,
    constant,
    merged,
    split_by_residue,
    spread,
)
from nsgui.core.asymptotics.germs.monomials import UNITY, K, basis_of, from_logarithm, largest, monomial_of
from nsgui.core.asymptotics.germs.obstacles import Foreign, TooEarly, Undecided
from nsgui.core.budget import paced

# Up to this start, adding more terms one by one is cheaper than long series.
_CHEAP_START = 20_000
_MOST_MULTIPLIED = 64
_FINENESS = 1024
_MOST_TERMS_A_BIT = 3


def polynomial(coefficients: Sequence[Coefficient], argument: Germ) -> Germ:
    frame, width = argument.frame, math.isqrt(len(coefficients)) + 1
    powers = [constant(frame, ONE), argument]
    while len(powers) <= width:
        powers.append(powers[-1] * argument)
    total = constant(frame, ZERO)
    for first in paced(range(0, len(coefficients), width)[::-1]):
        block = zip(coefficients[first : first + width], powers, strict=False)
        total = combination(frame, [*block, (ONE, total * powers[width])])
    return total


def bound_power(germ: Germ, exponent: int) -> Radii:
    """germ^exponent as a remainder."""
    return (Germ(germ.frame, {}, germ.bound) ** exponent).bound


def taylor(coefficients: Iterator[Coefficient], small: Germ, rest: Callable[[int, arb], arb]) -> Germ:
    """Σ coefficients[j]·small^j. ``rest(n, x)`` bounds both g(x) = Σ_j |coefficients[n + j]|·x^j and g′(x)."""
    frame, norm = small.frame, small.norm()
    if not small:
        return constant(frame, next(coefficients))
    length = frame.depth
    if frame.bits and frame.start:
        is_quick = largest(small.bound).size_against(K**-HALF) <= 0
        if is_quick and frame.start < _CHEAP_START and norm > fmpq(1, 16):
            raise TooEarly
        while not rest(length, norm) * norm**length < arb(2) ** -frame.bits:
            length += 1 + length // 16
            if length > _MOST_TERMS_A_BIT * frame.bits:
                raise TooEarly
    if not (factor := rest(length, norm)).is_finite() or (frame.start and log_size(factor) > frame.start):
        raise TooEarly if frame.start else Undecided("has no leading term that is known")
    unsteady = [
        (monomial.rough, radius * factor) for monomial, radius in small.bound.items() if monomial.phase != ()
    ]
    remainder = spread(bound_power(small, length), merged(frame, [(UNITY, factor), *unsteady]))
    return polynomial(list(islice(coefficients, length)), small).widened(remainder)


def geometric_rest(most: arb, norm: arb) -> arb:
    """The ``rest`` for coefficients of at most that size."""
    return most / (1 - norm) ** 2 if norm < 1 else arb.pos_inf()


def exp(germ: Germ) -> Germ:
    if any(monomial.trend > 0 for monomial in germ.errors):
        return _crude_exp(germ)
    large = {monomial: value for monomial, value in germ.terms.items() if monomial.trend > 0}
    if any(monomial.phase for monomial in large):
        split_by_residue(large)
        return _crude_exp(germ)
    growth = from_logarithm((basis_of(monomial), co.known(value)) for monomial, value in large.items())
    small = replace(germ, terms={m: c for m, c in germ.terms.items() if m.trend <= 0 and m is not UNITY})
    split_by_residue(monomial for monomial in small.terms if monomial.trend == 0)
    series = taylor(
        (fmpq(1, math.factorial(j)) for j in count()), small, lambda n, x: x.exp() / arb.fac_ui(n)
    )
    return series.scaled(co.exponential(germ.terms.get(UNITY, ZERO)), growth).real(germ.is_real)


def _crude_exp(germ: Germ) -> Germ:
    """A bound alone, as for 2^(−k!), whose exponent has no end of large terms."""
    value, lead, rest = germ.factored()
    if lead.phase or not co.is_real(value) or co.sign(value) > 0 or rest.trend >= 0:
        raise Undecided("has an exponent that is not known closely enough")
    if not rest.norm() < HALF:
        raise TooEarly
    half = from_logarithm([(basis_of(lead), co.known(co.times(value, HALF)))])
    return Germ(germ.frame, {}, {half.rough: arb(1)}, germ.is_real)


def _polar(germ: Germ) -> tuple[Coefficient, Germ, Germ, bool]:
    """c, log m and u for germ = c·m·(1 + u), where the principal logarithms add up; and whether germ > 0."""
    value, lead, rest = germ.factored()
    if lead.phase:
        split_by_residue([lead])
        raise Foreign("takes a logarithm or a root of something that circles 0")
    is_positive = germ.is_real and co.sign(value) > 0
    if germ.is_real and not co.is_real(value):
        value = co.ball(value).real * co.ball(ONE)
    if rest and not germ.is_real:
        room = arb.pi() - abs(co.ball(value).arg())
        if not room > 0:
            raise Foreign("lies along a branch cut")
        if not rest.norm().asin() < room:
            raise TooEarly if germ.frame.start else Undecided("lies along a branch cut")
    terms = {monomial_of(basis): co.plus(exponent, ZERO) for basis, exponent in lead.size}
    return value, Germ(germ.frame, terms, {}, True), rest, is_positive


def log(germ: Germ) -> Germ:
    value, large, rest, is_positive = _polar(germ)
    coefficients = (fmpq((-1) ** (j + 1), j) if j else co.logarithm(value) for j in count())
    return (large + taylor(coefficients, rest, lambda _, x: geometric_rest(arb(1), x))).real(is_positive)


def power(germ: Germ, exponent: Coefficient) -> Germ:
    """The principal power with a constant exponent."""
    is_whole = isinstance(exponent, fmpq) and exponent.q == 1
    if isinstance(exponent, fmpq) and is_whole and 0 <= exponent <= _MOST_MULTIPLIED:
        return germ ** int(exponent.p)
    if not germ and co.ball(exponent).real > 0:
        return germ
    value, lead, rest = germ.factored()
    is_real = germ.is_real
    if not is_whole:
        value, _, rest, is_positive = _polar(germ)
        is_real = is_positive and co.is_real(exponent)
    size = co.ball(exponent).abs_upper()

    def tail(n: int, x: arb) -> arb:
        """|C(s, n + j)| ≤ C(|s| + n − 1, n)·C(|s| + j, j)."""
        first = size.rising(n) / arb.fac_ui(n)
        return first * (size + 1) / (1 - x) ** (size + 2) if x < 1 else arb.pos_inf()

    series = taylor(_binomials(exponent, germ.frame.depth), rest, tail)
    growth = lead ** co.known(exponent) if lead is not UNITY else UNITY
    return series.scaled(co.power(value, exponent), growth).real(is_real)


def power_bound(base: Germ, exponent: Germ) -> Germ:
    """|base|^exponent as a remainder, for a real exponent. If that is positive, a bound on the base will do."""
    try:
        size = exp(exponent * log(power((base * base.conjugate()).real(), HALF)))
    except Undecided:
        if exponent.sign() < 0:
            raise
        top = largest(base.bound).modulus
        most = (base.scaled(ONE, top.inverse).norm() * _FINENESS).upper().floor().fmpq() + 1
        size = exp(exponent * log(constant(base.frame, most / _FINENESS, top)))
    return as_bound(size)


def _binomials(top: Coefficient, depth: int) -> Iterator[Coefficient]:
    value: Coefficient = ONE
    for j in count():
        yield value
        value = co.times(
            value if j < depth else co.ball(value), co.times(co.plus(top, fmpq(-j)), fmpq(1, j + 1))
        )


def inverse(germ: Germ) -> Germ:
    return power(germ, -ONE)


def sine(germ: Germ, quarter_turns: int = 0) -> Germ:
    """sin(germ + quarter_turns·π/2). Of a real function that is not known closely, it is at least bounded."""
    turned = germ.scaled(co.UNIT)
    try:
        up = exp(turned)
        down = up.conjugate() if germ.is_real else exp(-turned)
    except Undecided:
        if not germ.is_real:
            raise
        return Germ(germ.frame, {}, {UNITY.rough: arb(1)}, True)
    factor = co.times(co.power(co.UNIT, fmpq(quarter_turns - 1)), HALF)
    opposite = co.times(factor, fmpq((-1) ** (quarter_turns + 1)))
    return combination(germ.frame, [(factor, up), (opposite, down)]).real(germ.is_real)


def modulus(germ: Germ) -> Germ:
    """Where a real germ changes sign for ever, this uses |x| = x² + 1/8 ± 1/8 for |x| ≤ 1."""
    try:
        if germ.is_real:
            return germ.scaled(fmpq(germ.sign()))
        return power((germ * germ.conjugate()).real(), HALF)
    except Undecided:
        top = largest(germ.bound).modulus
        unit = germ.scaled(ONE, top.inverse)
        size = co.ball(ONE) * unit.norm()
        square = (unit * unit.conjugate()).scaled(1 / size) + constant(germ.frame, size / 8)
        return square.widened([(UNITY.rough, size.real / 8)]).scaled(ONE, top).real()
