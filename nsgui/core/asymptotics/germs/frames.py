"""Where germs hold, and how much of them is kept."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import TypeVar

from flint import acb, arb, ctx, fmpq

from nsgui.core.asymptotics.germs import coefficients as co
from nsgui.core.asymptotics.germs.coefficients import Coefficient, Known
from nsgui.core.asymptotics.germs.monomials import Basis, Monomial, largest
from nsgui.core.asymptotics.germs.obstacles import TooEarly
from nsgui.core.budget import spend

T = TypeVar("T")

LATEST_START = 1 << 21
STEPS_PER_MONOMIAL = 40
"""For making a new one, and finding its size."""

_COARSE_BITS = 128


class Place:
    """The values of monomials at one point, which may be complex."""

    def __init__(self, point: int | acb) -> None:
        self._logarithms = [acb(point)]
        self._values: dict[Monomial, acb] = {}
        self._sizes: dict[Monomial, arb] = {}

    @cached_property
    def _coarse(self) -> Place:
        return Place(self._logarithms[0])

    def basis(self, basis: Basis) -> acb:
        if not isinstance(basis, int):
            return self.value(basis)
        while len(self._logarithms) <= basis:
            self._logarithms.append(self._logarithms[-1].log(analytic=True))
        return self._logarithms[basis]

    def value(self, monomial: Monomial) -> acb:
        if (found := self._values.get(monomial)) is None:
            whole = [
                (b, c)
                for b, c in monomial.logarithm
                if isinstance(b, int) and b and isinstance(c, fmpq) and c.q == 1
            ]
            found = self._logarithm(pair for pair in monomial.logarithm if pair not in whole).exp()
            for basis, count in whole:
                found *= self.basis(basis - 1) ** count.p
            self._values[monomial] = found
        return found

    def _logarithm(self, exponents: Iterable[tuple[Basis, Known]]) -> acb:
        return sum((co.ball(exponent) * self.basis(basis) for basis, exponent in exponents), acb(0))

    def log_size(self, monomial: Monomial) -> arb:
        """The logarithm of the modulus at a real point, at a low precision."""
        if (found := self._sizes.get(monomial := monomial.modulus)) is None:
            spend(STEPS_PER_MONOMIAL)
            with ctx.workprec(_COARSE_BITS):
                logarithm = self._coarse._logarithm(monomial.size)
            if not logarithm.imag.is_zero():
                raise TooEarly
            found = self._sizes[monomial] = logarithm.real
        return found

    def size(self, monomial: Monomial) -> arb:
        with ctx.workprec(_COARSE_BITS):
            return self.log_size(monomial).exp()


class Frame:
    """Germs for all k ≥ ``start``, or in the limit if that is None.

    The first ``depth`` terms of each phase are kept, and stay exact. Later ones are kept as balls, while they matter
    at ``start`` to ``bits`` bits. In the limit, the radius of a remainder bounds the upper limit of its factor.
    """

    def __init__(self, depth: int, start: int | None = None, bits: int = 0) -> None:
        self.depth, self.start, self.bits = depth, start, bits
        self.place = Place(start or 1)
        self._peaks: dict[Monomial, arb | None] = {}

    def scale(self, monomial: Monomial, value: acb) -> float:
        """About log₂ |value·monomial| at the start."""
        return float(self.place.log_size(monomial)) / math.log(2) + log_size(value)

    def peak(self, monomial: Monomial) -> arb | None:
        """The greatest modulus, if that is shown not to rise. It is then also the total variation."""
        monomial = monomial.modulus
        if monomial not in self._peaks:
            found = None
            if monomial.trend == 0:
                found = arb(1)
            elif monomial.trend < 0 and self.start is None:
                found = arb(0)
            elif monomial.trend < 0 and self.is_monotonic(monomial):
                found = self.place.size(monomial).abs_upper()
            self._peaks[monomial] = found if found is not None and found.is_finite() else None
        return self._peaks[monomial]

    def is_monotonic(self, modulus: Monomial) -> bool:
        if self.start is None or not modulus.size:
            return True
        is_plain = all(isinstance(basis, int) and co.sign(c) == modulus.trend for basis, c in modulus.size)
        return self.place.size(modulus).is_finite() if is_plain else self.margin(modulus.derivative) > 0

    def margin(self, terms: Mapping[Monomial, Coefficient]) -> arb:
        """A lower bound on |Σ terms| over their largest monomial, for real terms. It is useless unless positive."""
        lead = largest(terms)
        total, sign = co.ball(terms[lead]).abs_lower(), co.sign(terms[lead])
        for monomial, value in terms.items():
            if not co.ball(value).real * sign > 0:
                if (peak := self.peak(monomial / lead)) is None:
                    return arb(0)
                total -= peak * co.ball(value).abs_upper()
        return total


def log_size(value: acb | arb) -> float:
    """About log₂ |value|, from above."""
    size = value.abs_upper()
    if not size.is_finite() or size.is_zero():
        return -math.inf if size.is_zero() else math.inf
    mantissa, exponent = size.man_exp()
    return float(arb(exponent + mantissa.bit_length()))


def from_some_start(first: int, action: Callable[[int], T]) -> T:
    """The action's result at the first of some growing starts that is late enough."""
    start = first
    while True:
        try:
            return action(start)
        except TooEarly:
            if (start := start * 3) > first + LATEST_START:
                raise
