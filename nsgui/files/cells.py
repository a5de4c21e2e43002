"""A table as it is read from any kind of file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

MAX_COLUMNS = 16_384


class Numeral(str):
    """A cell that a workbook stores as a number, and so as a 64-bit float."""


class Unusable(str):
    """A cell that is fine to carry along, but cannot be part of a sum. `reason` says why, and what to do."""

    reason: str

    @classmethod
    def because(cls, text: str, reason: str) -> "Unusable":
        cell = cls(text)
        cell.reason = reason
        return cell


class Row(NamedTuple):
    number: int
    """Where the row starts in the file, counting lines or a sheet's rows from 1."""
    cells: Sequence[str]
    fault: str = ""
    """Why the row could not be cut into cells."""


@dataclass(frozen=True, slots=True)
class Table:
    rows: Iterator[Row]
    """Those that are not blank, read as they are asked for."""
    delimiter: str | None = None
    """None for a workbook."""
    notes: list[str] = field(default_factory=list)
    """What was assumed in reading the file."""


def is_blank(cells: Sequence[str]) -> bool:
    return not any(cell.strip() for cell in cells)
