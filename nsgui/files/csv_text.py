"""CSV that a spreadsheet opens safely and that reads back unchanged (RFC 4180, UTF-8)."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from nsgui.files.atomic import replacing

_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?", re.ASCII)
_FORMULA_OR_DATE = re.compile(r"'*(?:[\t\r]| *[=+\-@]| *\d+ *[/\-] *\d+(?: *[/\-] *\d+)? *$)")


def protect(cell: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula or a date.

    >>> [protect(cell) for cell in ("-x^2+1", "1/3", "-5", "x")]
    ["'-x^2+1", "'1/3", '-5', 'x']
    """
    return f"'{cell}" if _FORMULA_OR_DATE.match(cell) and not _NUMBER.fullmatch(cell) else cell


def unprotect(cell: str) -> str:
    """The inverse of `protect`."""
    return cell[1:] if cell.startswith("'") and protect(cell[1:]) == cell else cell


def write_csv(path: Path, rows: Iterable[Sequence[str]]) -> None:
    """Write the rows, header first, replacing ``path`` only once all are written."""
    with replacing(path) as file:
        text = io.TextIOWrapper(file, encoding="utf-8", errors="replace", newline="", write_through=True)
        try:
            csv.writer(text).writerows([protect(cell) for cell in row] for row in rows)
        finally:
            text.detach()
