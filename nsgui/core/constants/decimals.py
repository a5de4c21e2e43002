"""Decimal text in which every digit is certified by a ball."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from flint import acb, ctx, fmpq, fmpz

from nsgui.core.algebra.rounding import Boundary, Rounded, round_ball, round_rational
from nsgui.core.constants.balls import ball
from nsgui.core.constants.closed_forms import closed_form, zero_test
from nsgui.core.constants.ring import Exact
from nsgui.core.constants.work_limits import MAX_DIGITS
from nsgui.core.errors import InputError, LimitError

_GUARD_BITS = 48
_ATTEMPTS = 12
# A boundary that algebra cannot tell from the value gets the first attempts only: each costs more than all before.
_BOUNDARY_ATTEMPTS = 7
_MAX_PLACE = 10**7


@dataclass(frozen=True, slots=True)
class Decimal:
    """A value rounded to significant digits, as ``-0.50``, ``1.2e+30`` or ``0.21 + 0.040*I``.

    ``caveat`` is None if all of the text is proved. Otherwise it must be shown beside it.
    """

    text: str
    caveat: str | None = None

    def real_part(self) -> Decimal:
        """For a value that is known to be real, though its formula is not: without an imaginary part ``0e-d``."""
        real, _, imaginary = self.text.partition(" + ")
        if not imaginary.startswith("0e"):
            return self
        return Decimal(real, self.caveat if real.startswith("0e") else None)


def decimal(constant: Exact, digits: int) -> Decimal:
    """The constant's real and imaginary part, each rounded to nearest at that many significant digits."""
    check_digits(digits)
    real, imaginary = (_part(part, digits) for part in constant.parts())
    return Decimal(complex_text(real.text, imaginary.text), real.caveat or imaginary.caveat)


def check_digits(digits: int) -> None:
    if digits < 1:
        raise InputError("The number of digits must be at least 1.")
    if digits > MAX_DIGITS:
        raise LimitError(f"The limit is {MAX_DIGITS:,} digits. Ask for fewer.")


def working_bits(digits: int) -> int:
    """The precision at which to try first."""
    return math.ceil(digits * math.log2(10)) + _GUARD_BITS


def complex_text(real: str, imaginary: str) -> str:
    if imaginary == "0":
        return real
    if real == "0":
        return f"{imaginary}*I"
    return f"{real} - {imaginary[1:]}*I" if imaginary.startswith("-") else f"{real} + {imaginary}*I"


def _part(constant: Exact, digits: int) -> Decimal:
    """If the first ball does not settle the digits, the value may be 0 or a tie, which only algebra can show."""
    if not isinstance(constant.scalar, fmpq):
        with ctx.workprec(working_bits(digits)):
            if isinstance(found := round_ball(ball(constant).real, digits), Rounded):
                return Decimal(layout(found))
        constant = closed_form(constant, search=False).exact
    if isinstance(value := constant.scalar, fmpq):
        return Decimal(layout(round_rational(value, digits)) if value else "0")
    test = zero_test(constant)
    if test.verdict == "zero":
        return Decimal("0")
    if test.digits is not None:
        return unproved_zero(test.digits)
    text = refine(lambda: ball(constant), digits, lambda boundary: _side(constant, boundary))
    if text is None:
        raise LimitError(f"No precision within the limit gives {digits:,} digits of this value.")
    return Decimal(text)


def unproved_zero(places: int) -> Decimal:
    """A value that is known only to lie below 10^(−places)."""
    return Decimal(f"0e-{places}", f"0 to {places} decimal places, but not proved to be 0")


def _side(constant: Exact, boundary: Boundary) -> int | None:
    point = boundary_over(boundary, 0)
    if point is None:
        return None
    difference = constant - Exact(point)
    verdict = zero_test(difference).verdict
    if verdict == "nonzero":
        return sign_of(lambda: ball(difference))
    return 0 if verdict == "zero" else None


def boundary_over(boundary: Boundary, exponent: int) -> fmpq | None:
    """The boundary over 10^exponent, unless that is too long to write out."""
    place = boundary.place - exponent
    return boundary.mantissa * fmpq(10) ** place if abs(place) <= _MAX_PLACE else None


def sign_of(evaluate: Callable[[], acb]) -> int | None:
    """The sign of the real part, if some precision shows it."""
    for attempt in range(_ATTEMPTS):
        with ctx.workprec(64 << attempt):
            value = evaluate().real
        if value > 0 or value < 0:
            return 1 if value > 0 else -1
    return None


def refine(evaluate: Callable[[], acb], digits: int, side: Callable[[Boundary], int | None]) -> str | None:
    """The rounded real part, with the precision raised until it is certain. None if it stays too wide.

    No precision separates 3/2 − 3^(−10^30) from 3/2. So where a ball holds a rounding boundary, ``side`` is asked
    for the sign of value − boundary, in which the large parts cancel exactly. It answers None if it cannot tell.
    """
    undecided = None
    for attempt in range(_ATTEMPTS):
        with ctx.workprec(working_bits(digits) + (64 << attempt)):
            value = evaluate().real
            if value.is_zero():
                return "0"
            found = round_ball(value, digits)
        if isinstance(found, Rounded):
            return layout(found)
        if found is None:
            continue
        if found != undecided and (sign := side(found)) is not None:
            return layout(found.rounded(sign))
        undecided = found
        if attempt + 1 >= _BOUNDARY_ATTEMPTS:
            raise LimitError(
                "This value is so near halfway between two roundings that its last digit cannot be proved: "
                "ask for one digit more."
            )
    return None


def layout(rounded: Rounded) -> str:
    """Trailing zeros stay, since they are significant.

    >>> layout(Rounded(True, "500", -1)), layout(Rounded(False, "10", 3))
    ('-0.500', '1.0e+3')
    """
    is_negative, figures, exponent = rounded
    sign = "-" if is_negative else ""
    if -5 <= exponent < 0:
        return f"{sign}0.{'0' * (-exponent - 1)}{figures}"
    whole, suffix = exponent + 1, ""
    if not 0 <= exponent < len(figures):
        whole, suffix = 1, f"e{'+' if exponent > 0 else ''}{fmpz(exponent)}"
    return f"{sign}{figures[:whole]}.{figures[whole:]}".rstrip(".") + suffix
