"""A multi-sum's exact value and its proven digits. ``at`` is n as typed, or None if there is no parameter."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from nsgui.api.typed import read_integer
from nsgui.core.errors import LimitError
from nsgui.jobs.multisum.problem import USUAL_DIGITS, Problem, read_n
from nsgui.jobs.protocol import Report

if TYPE_CHECKING:
    from nsgui.notation.spelled import ValueText

_LIVE_STEPS = 1_000_000
_HOPELESS_N = 10**8
"""Past this, a value that is not quick to find has too many terms to add up."""


@dataclass(frozen=True, slots=True)
class ExactValue:
    """The value, or None if it is costly and was not asked for."""

    problem: Problem
    at: str | None
    is_asked_for: bool = False

    def run(self, _: Report) -> ValueText | None:
        from nsgui.core.nested.work import MAX_STEPS, limited
        from nsgui.notation.spelled import ValueText

        n = 0 if self.at is None else read_n(self.at)
        conversion = self.problem.converted().conversion
        try:
            with limited(MAX_STEPS if self.is_asked_for else _LIVE_STEPS):
                value = conversion.at(n)
        except LimitError:
            if abs(n) > _HOPELESS_N:
                raise LimitError("The exact value is too long to write out here.") from None
            if self.is_asked_for:
                raise
            return None
        return ValueText.of(value)


class Decimal(NamedTuple):
    text: str
    caveat: str
    """What is not proved about it, if anything."""

    def labelled(self) -> str:
        from nsgui.notation.labels import labelled

        return labelled(self.text, "text", self.caveat)


@dataclass(frozen=True, slots=True)
class ProvenDigits:
    problem: Problem
    at: str | None
    digits: str

    def run(self, _: Report) -> Decimal:
        from nsgui.api.infinite import digits_of
        from nsgui.notation.reading import read_expression

        count = read_integer(self.digits.strip() or USUAL_DIGITS, "The number of digits")
        decimal = digits_of(self.problem.inputs, count, None if self.at is None else read_n(self.at))
        reading_notes = read_expression(self.problem.text).notes
        caveats = " ".join(note for note in decimal.notes if note not in reading_notes)
        return Decimal(decimal.text, caveats)
