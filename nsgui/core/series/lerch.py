"""Series Σ R(k)·z^k with a rational function R, by partial fractions and Lerch's function

    Φ(z, m, b) = Σ_{k≥0} z^k/(k + b)^m = 1/b^m + z·Φ(z, m, b + 1).

Values whose b differ by a small integer are brought together, which is all that telescoping does here. Where b and
1 − b meet on the unit circle they make a two-sided series, which is elementary. What is left is a polylogarithm at
a rational b with a small denominator, and ψ or Hurwitz's ζ at z = ±1. Φ(1, 1, b) stands for −ψ(b), which is right
since these come with coefficients that add up to 0.

>>> from nsgui import convert
>>> print(convert("sum(1/(k^2 + 1), k, -oo, oo)"))
pi*coth(pi)

Reference: NIST Digital Library of Mathematical Functions, sections 5.7(ii), 25.11 and 25.14.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from nsgui.core.constants import constant_term
from nsgui.core.nested.words import Letter
from nsgui.core.series.circle import Circle, in_parts
from nsgui.core.series.elementary import call, real_form, root_of
from nsgui.core.series.powers import phase, polar
from nsgui.core.series.roots import partial_fractions
from nsgui.core.series.symbols import Symbols, Value, replaced, whole_number
from nsgui.core.series.values import known

NEAR = 24
"""A series is moved by this many terms at most, since each of them is written out."""
_FAR = 2000
"""The same where they add up to one fraction, and the move lets two series cancel."""
_SMALL_DENOMINATORS = (1, 2, 3, 4, 6)


class Lerch(NamedTuple):
    z: Value
    order: int
    b: Value


class Reflection(NamedTuple):
    """The multiples of Φ in ``pair`` make ``head`` plus ``share`` times the two-sided form of ``series``."""

    pair: dict[Lerch, Value]
    head: Value
    share: Value
    series: Lerch
    value: Value


class LerchSum:
    """``elementary`` plus multiples of Φ."""

    def __init__(self, symbols: Symbols, circle: Circle) -> None:
        self._symbols, self._circle = symbols, circle
        self.elementary = symbols.zero
        self.series: dict[Lerch, Value] = {}

    def add(self, z: Value, function: Value) -> tuple[Value, list[tuple[Value, int, Value]]]:
        """Add Σ function(k)·z^k, and give the partial fractions. Σ P(k)·z^k is Σ Δ^j P(0)·z^j/(1 − z)^(j+1)."""
        symbols = self._symbols
        whole, fractions = partial_fractions(symbols, function)
        rest, factor = whole, symbols.one
        while rest and z != 1:
            self.elementary += replaced(rest, symbols.zero) * factor / (1 - z)
            rest, factor = replaced(rest, symbols.k + 1) - rest, factor * z / (1 - z)
        for b, order, coefficient in fractions:
            self._put(Lerch(z, order, b), coefficient)
        return whole, fractions

    def _put(self, series: Lerch, coefficient: Value) -> None:
        total = self._symbols.normal(self.series.pop(series, self._symbols.zero) + coefficient)
        if total:
            self.series[series] = total

    def _moved(self, series: Lerch, steps: int) -> tuple[Value, Value]:
        """The u and v with Φ at b equal to u + v·Φ at b + steps."""
        z, order, b = series
        between = range(min(steps, 0), max(steps, 0))
        head = sum((self._symbols.normal(z**j / (b + j) ** order) for j in between), self._symbols.zero)
        return head if steps > 0 else -head, z**steps

    def _move(self, series: Lerch, steps: int) -> None:
        coefficient, (head, factor) = self.series.pop(series), self._moved(series, steps)
        self.elementary += coefficient * head
        self._put(series._replace(b=series.b + steps), coefficient * factor)

    def gather(self) -> None:
        """Bring each class of b to one place, which for a rational is in (0, 1] if that is near."""
        for series in list(self.series):
            is_numeric = series.b.rational is not None and series.z.rational is not None
            alike = (other for other in self.series if other[:2] == series[:2])
            gaps = (gap for other in alike if (gap := whole_number(other.b - series.b)) is not None)
            steps = min((gap for gap in gaps if gap > -(_FAR if is_numeric else NEAR)), default=0)
            if steps < 0 and series in self.series:
                self._move(series, steps)
        for series in list(self.series):
            if (b := series.b.rational) is not None and 0 < abs(steps := 1 - int(b.ceil())) <= NEAR:
                self._move(series, steps)

    def reflected(self) -> Iterator[Reflection]:
        """Take out the pairs that make two-sided series, and give each such series with its value."""
        symbols = self._symbols
        for series in list(self.series):
            z, order, b = series
            if (
                series not in self.series
                or whole_number(b) is not None
                or polar(symbols, z)[0] not in (1, -1)
            ):
                continue
            for other in list(self.series):
                steps = whole_number(symbols.normal(1 - b - other.b))
                if other.order != order or steps is None or abs(steps) > NEAR:
                    continue
                if real_form(symbols, z * other.z) != 1:
                    continue
                (head, factor), own, theirs = (
                    self._moved(other, steps),
                    self.series[series],
                    self.series[other],
                )
                if real_form(symbols, theirs * factor * z * (-1) ** order - own):
                    continue
                if (value := self._circle.two_sided(z, order, b)) is not None:
                    share = own / 2 if other == series else own
                    self.elementary += share * value + theirs * head
                    self.series = {key: x for key, x in self.series.items() if key not in (series, other)}
                    yield Reflection({series: own, other: theirs}, theirs * head, share, series, value)
                    break

    def named(self) -> Iterator[tuple[Lerch, Value]]:
        """Take out the rest, and give each with its value."""
        while self.series:
            series, coefficient = self.series.popitem()
            value = self._value(*series)
            self.elementary += coefficient * value
            yield series, value

    def _value(self, z: Value, order: int, b: Value) -> Value:
        symbols, m = self._symbols, self._symbols.field(order)
        fraction = b.rational if b.rational is not None and 0 < b.rational <= 1 else None
        if fraction is not None and fraction.q in _SMALL_DENOMINATORS:
            if z in (1, -1):
                word = (Letter(order, fmpq(1 if z == 1 else -1), 1 - fraction),)
                return known(symbols, constant_term(word)) / z + symbols.euler * int(z == 1 and order == 1)
            if (value := self._by_sections(z, order, fraction)) is not None:
                return value
        if z == 1:
            return -in_parts(symbols, "digamma", b) if order == 1 else in_parts(symbols, "hurwitz_zeta", m, b)
        if z == -1:
            return (self._value(-z, order, b / 2) - self._value(-z, order, (b + 1) / 2)) / fmpq(2) ** order
        return in_parts(symbols, "lerchphi", z, m, b)

    def _by_sections(self, z: Value, order: int, b: fmpq) -> Value | None:
        """Φ(w^q, m, p/q) = q^(m−1)·Σ Li_m(v)/v^p over the v with v^q = w^q."""
        symbols, p, q = self._symbols, int(b.p), int(b.q)
        w = root_of(symbols, z, q) if q > 1 else z
        if q > 2 and (order > 1 or (not symbols.is_number(w) and len(real_form(symbols, w**2).places) > 2)):
            return None
        if q == 2 and order == 1 and not polar(symbols, z)[1]:
            return 2 * call(symbols, "atanh", w) / w
        turned = (symbols.normal(w * phase(symbols, symbols.pi * 2 * j / q)) for j in range(q))
        return sum(
            (self._circle.polylog(symbols.field(order), v) / v**p for v in turned), symbols.zero
        ) * fmpq(q) ** (order - 1)
