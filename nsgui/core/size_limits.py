"""Where work stops being slow and becomes hopeless."""

import math

from nsgui.core.errors import LimitError, Span

MAX_DIGITS = 100_000_000
MAX_BITS = MAX_DIGITS * math.log2(10)
MAX_DEGREE = 100_000
MAX_POLYNOMIAL_BITS = 4e9
MAX_WEIGHT = 10_000
MAX_SECONDS = 3600.0
MAX_BYTES = 4e9

_MILLION_YEARS = 3.156e13


def rough_count(count: float) -> str:
    """A count to two figures, for a message.

    >>> rough_count(369_693_100), rough_count(4.2e20)
    ('about 370,000,000', 'about 10^21')
    """
    if count >= 1e30:
        return "more than 10^30"
    if count >= 1e12:
        return f"about 10^{round(math.log10(count))}"
    return f"about {float(f'{count:.2g}'):,.0f}"


def count_text(count: int) -> str:
    """A count that is known, in full unless it is long.

    >>> count_text(1001), count_text(10**400)
    ('1,001', 'more than 10^30')
    """
    return f"{count:,}" if count < 10**13 else rough_count(min(count, 10**31))


def rough_duration(seconds: float) -> str:
    """A time in the unit that suits it, to two figures.

    >>> rough_duration(0.000_012_3), rough_duration(5000)
    ('12 µs', '83 min')
    """
    units = ((1e-6, 1e-3, "µs"), (1e-3, 1, "ms"), (1, 120, "s"), (60, 7200, "min"), (3600, 2e5, "hours"))
    for unit, below, name in (*units, (86400, 6e7, "days"), (3.156e7, _MILLION_YEARS, "years")):
        if seconds < below:
            return f"{float(f'{seconds / unit:.2g}'):,g} {name}"
    return "over a million years"


def about_duration(seconds: float) -> str:
    """An estimated time, worded as one."""
    return f"about {rough_duration(seconds)}" if seconds < _MILLION_YEARS else rough_duration(seconds)


def too_many_digits(what: str, bits: float, advice: str, span: Span | None = None) -> LimitError:
    """The refusal of a number of that many bits."""
    digits = rough_count(bits * math.log10(2))
    return LimitError(f"{what} would have {digits} digits, and the limit is {MAX_DIGITS:,}. {advice}", span)
