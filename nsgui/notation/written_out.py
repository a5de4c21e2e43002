"""A short cut past the grammar for the commonest f of a long batch: a small polynomial, plainly written out.

It takes only text that the grammar reads as the same polynomial and without a note, and is ten times as quick.
"""

import re

from flint import fmpq, fmpq_poly

_LONGEST = 500
_NUMBER = r"[0-9]+(?:\.[0-9]+)?"
_DIVISOR = r"[1-9][0-9]*"
# x^1/2 and 1/2x get a note, and e and I may be constants, so all those are left to the grammar.
_TERM = re.compile(
    rf"""\ *(?P<sign>[-+]?)\ *
    (?: (?P<factor>{_NUMBER}) (?:\ *\*\ *)? )?
    (?: (?P<letter>[a-df-z]) (?:(?:\^|\*\*) (?P<power>[02-9]|[1-9][0-9]))? | (?<=[0-9]) )
    (?: /(?P<divisor>{_DIVISOR}) )?
    \ *(?=[-+]|\Z)""",
    re.VERBOSE,
)
_LIST = re.compile(rf"\[ *-?{_NUMBER}(?:/{_DIVISOR})?(?:, *-?(?!0[0-9]){_NUMBER}(?:/{_DIVISOR})?)* *\]")


def written_out(text: str) -> fmpq_poly | None:
    """The polynomial, or None where the grammar has to decide.

    >>> written_out("3x^2 - x/2 + 0.1"), written_out("[5, -1, 1]"), written_out("2(x + 1)")
    (3*x^2 + (-1/2)*x + 1/10, x^2 + (-1)*x + 5, None)
    """
    if len(text) > _LONGEST:
        return None
    if _LIST.fullmatch(text):
        return fmpq_poly([_rational(*item.strip().split("/")) for item in text[1:-1].split(",")])
    coefficients: dict[int, fmpq] = {}
    letters = set()
    position = 0
    while (term := _TERM.match(text, position)) and term.end() > position:
        sign, factor, letter, power, divisor = term.groups()
        degree = int(power or 1) if letter else 0
        coefficients[degree] = coefficients.get(degree, 0) + _rational(sign + (factor or "1"), divisor)
        letters.add(letter)
        position = term.end()
    if not text or position < len(text) or len(letters - {None}) > 1:
        return None
    return fmpq_poly([coefficients.get(degree, 0) for degree in range(max(coefficients) + 1)])


def _rational(decimal: str, divisor: str | None = None) -> fmpq:
    whole, _, places = decimal.partition(".")
    return fmpq(int(whole + places), 10 ** len(places) * int(divisor or 1))
