"""The rows of an xlsx workbook, with a mark on each cell that a spreadsheet has turned into something else."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache, cached_property
from typing import Any, BinaryIO

from nsgui.core.errors import InputError, LimitError, NestedSumError
from nsgui.files import long_cells
from nsgui.files.cells import Numeral, Row, Table, Unusable, is_blank
from nsgui.files.header import REQUIRED, likeness
from nsgui.files.xlsx_writing import MAX_ROWS

MAX_SHEET_BYTES = 1_000_000_000
MAX_STRINGS_BYTES = 100_000_000
MAX_PART_BYTES = 20_000_000

_RETYPE = "Format the cell as text, and type it again."
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_UNCALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


@contextmanager
def xlsx_table(file: BinaryIO) -> Iterator[Table]:
    """The sheet that was in front when the workbook was saved, or else the first with our header."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # About styles and extensions that it skips.
        with _explaining_damage():
            workbook = _Workbook(file)
            title, notes = workbook.choose_sheet()
        with closing(workbook.rows(title)) as rows:
            yield Table(rows, None, notes)


@contextmanager
def _explaining_damage() -> Iterator[None]:
    try:
        yield
    except (NestedSumError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl share no base error.
        raise InputError(
            f"The file is damaged, or is not an xlsx workbook ({type(error).__name__}). "
            "Open it in a spreadsheet, and save it again as xlsx or CSV."
        ) from error


def _check_archive(archive: zipfile.ZipFile) -> None:
    """Sheets are streamed, but every other part that openpyxl reads is held in memory."""
    if "mimetype" in archive.namelist():
        raise InputError("This is an OpenDocument file. Save it as xlsx or CSV.")
    for part in archive.infolist():
        name = part.filename.lower()
        if name.startswith(("xl/worksheets/sheet", "xl/media/", "xl/pivotcache/", "xl/calcchain")):
            limit = MAX_SHEET_BYTES
        else:
            limit = MAX_STRINGS_BYTES if "sharedstrings" in name else MAX_PART_BYTES
        if part.file_size > limit:
            raise LimitError(
                f"Unpacked, a part of this workbook takes {part.file_size // 10**6:,} MB, and the limit is "
                f"{limit // 10**6:,} MB. Save the sheet as CSV."
            )


class _Cursor:
    """A sheet's rows by number. It is quickest when they are asked for in order."""

    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet
        self._rows = _numbered_rows(sheet)
        self._number = 0
        self._cells: Sequence[Any] = ()

    def row(self, number: int) -> Sequence[Any]:
        if number < self._number:
            self._rows, self._number = _numbered_rows(self._sheet), 0
        while self._number < number:
            self._number, self._cells = next(self._rows, (number, ()))
        return self._cells


def _numbered_rows(sheet: Any) -> Iterator[tuple[int, Sequence[Any]]]:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut the table short.
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > MAX_ROWS:
            raise LimitError(f"The sheet has more than {MAX_ROWS:,} rows, which is the limit. Use CSV.")
        yield number, cells


class _Workbook:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        with zipfile.ZipFile(file) as archive:
            _check_archive(archive)
            main = [name for name in archive.namelist() if name.endswith("workbook.xml")]
            self._is_uncalculated = any(_UNCALCULATED.search(archive.read(name)) for name in main[:1])
        self._written = self._load(values=False)

    def _load(self, *, values: bool) -> Any:
        """openpyxl shows either the formulas or their saved values."""
        import openpyxl

        return openpyxl.load_workbook(self._file, read_only=True, data_only=values, keep_links=False)

    @cached_property
    def _calculated(self) -> Any:
        return self._load(values=True)

    @cached_property
    def _long_values(self) -> _Cursor | None:
        return _Cursor(self._written[long_cells.SHEET]) if long_cells.SHEET in self._written else None

    def choose_sheet(self) -> tuple[str, list[str]]:
        book = self._written
        sheets = sorted(
            book.worksheets, key=lambda one: (one.sheet_state != "visible", one is not book.active)
        )
        titles = [sheet.title for sheet in sheets if sheet.title != long_cells.SHEET]
        if len(titles) == 1:
            return titles[0], []
        scores = {title: likeness(row.cells for row in self.rows(title)) for title in titles}
        chosen = max(titles, key=scores.__getitem__)
        others = [f"“{title}”" for title in titles if title != chosen and scores[title] == len(REQUIRED)]
        note = (
            f"Only the sheet “{chosen}” is read, not {', '.join(others)}. "
            "To read another, save the workbook with that sheet in front."
        )
        return chosen, [note] if others else []

    def rows(self, title: str) -> Generator[Row, None, None]:
        values = cache(lambda: _Cursor(self._calculated[title]))
        with _explaining_damage():
            for number, cells in _numbered_rows(self._written[title]):
                texts = [
                    self._formula(cell, values().row(number)[place])
                    if cell.data_type == "f"
                    else self._plain(cell)
                    for place, cell in enumerate(cells)
                ]
                while texts and not texts[-1]:
                    texts.pop()
                if not is_blank(texts):
                    yield Row(number, texts)

    def _formula(self, written: Any, saved: Any) -> str:
        """A program that writes formulas without calculating them saves no value, or a 0."""
        if saved.value is None and saved.data_type == "str":
            return ""
        if saved.data_type == "e" or saved.value is None or (self._is_uncalculated and saved.value == 0):
            formula = str(getattr(written.value, "text", written.value))
            return Unusable.because(
                formula,
                "is a spreadsheet formula with no saved value. If it is meant as one, let a spreadsheet "
                "calculate and save it. Otherwise format the cell as text, and type it again.",
            )
        return self._plain(saved)

    def _plain(self, cell: Any) -> str:
        match value := cell.value:
            case None:
                return ""
            case str() if cell.data_type == "e":
                return Unusable.because(value, f"is a spreadsheet's error. {_RETYPE}")
            case str():
                return self._whole(_unescaped(value))
            case bool():
                return Unusable.because(str(value).upper(), f"is a truth value. {_RETYPE}")
            case int() | float():
                return Numeral(repr(value).removesuffix(".0"))
        is_day = isinstance(value, datetime.datetime) and value.time() == datetime.time()
        return Unusable.because(
            str(value.date() if is_day else value),
            f"is a date or a time, which is what a spreadsheet makes of a fraction such as 1/3. {_RETYPE}",
        )

    def _whole(self, text: str) -> str:
        """The text, or the long value that it points to."""
        if (pointer := long_cells.read_pointer(text)) is None:
            return text
        length, row = pointer
        cells = self._long_values.row(row) if self._long_values else ()
        whole = "".join(_unescaped(str(cell.value or "")) for cell in cells)
        if len(whole) != length:
            return Unusable.because(
                text, "points to a long value that was changed or deleted. Export it again."
            )
        return whole


def _unescaped(text: str) -> str:
    """A workbook spells a control character as in ``_x000D_``."""
    if "_x" not in text:
        return text
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text).encode(errors="replace").decode()
