"""Text too long for a workbook's cell. It goes in pieces into one row of a second sheet, and the cell says so."""

import re

MAX_CELL_CHARACTERS = 32_767
SHEET = "Long values"

_POINTER = re.compile(rf"\[([0-9,]{{1,20}}) characters: join row ([0-9]{{1,7}}) of the sheet {SHEET}\]")


def fits(text: str) -> bool:
    """Whether the text can stand in a cell as it is. One that looks like a pointer cannot."""
    return len(text) <= _room(text) and not _POINTER.fullmatch(text)


def _room(text: str) -> int:
    """A spreadsheet counts UTF-16 units, of which a character beyond ASCII may take two."""
    return MAX_CELL_CHARACTERS if text.isascii() else MAX_CELL_CHARACTERS // 2


def pieces(text: str) -> list[str]:
    """The text, cut to fit in cells.

    >>> [len(piece) for piece in pieces("7" * 40_000)]
    [32767, 7233]
    """
    size = _room(text)
    return [text[start : start + size] for start in range(0, len(text), size)]


def pointer(length: int, row: int) -> str:
    return f"[{length:,} characters: join row {row} of the sheet {SHEET}]"


def read_pointer(text: str) -> tuple[int, int] | None:
    """The inverse of `pointer`, or None for any other text.

    >>> read_pointer(pointer(40_000, 3))
    (40000, 3)
    """
    found = _POINTER.fullmatch(text)
    return (int(found[1].replace(",", "") or 0), int(found[2])) if found else None
