"""Tables in and out, whatever the kind of file: known by its content on the way in, by its suffix on the way out."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from nsgui.core.errors import InputError, LimitError
from nsgui.files.cells import Table
from nsgui.files.csv_reading import csv_table
from nsgui.files.csv_text import write_csv
from nsgui.files.xlsx_reading import xlsx_table
from nsgui.files.xlsx_writing import write_xlsx

TABLE_KINDS = ("CSV (*.csv)", "Excel workbook (*.xlsx)")
"""What `write_table` writes, worded for a file dialog."""
READABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
MAX_FILE_BYTES = 2_000_000_000

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".xlsm", ".ods", ".numbers")


@contextmanager
def open_table(file: BinaryIO, encoding: str | None = None) -> Iterator[Table]:
    with ExitStack() as stack:
        if not file.seekable():
            file = _copied(file, cast(BinaryIO, stack.enter_context(tempfile.TemporaryFile())))
        _check_size(file.seek(0, 2))
        if file.read(1):
            raise InputError("This is a device, or a file that is still growing. Give a finished file.")
        file.seek(0)
        signature = file.read(4)
        if signature == _OLD_OFFICE:
            raise InputError(
                "This is an old .xls workbook, or one with a password. Save it as xlsx or CSV, without one."
            )
        yield stack.enter_context(xlsx_table(file) if signature == _ZIP else csv_table(file, encoding))


def check_suffix(path: Path) -> None:
    """Refuse a name that promises a format which we do not write."""
    if path.suffix.lower() in _OTHER_SPREADSHEETS:
        raise InputError(f"nsgui does not write {path.suffix} files. End the name in .csv or .xlsx.")


def write_table(path: Path, rows: Iterable[Sequence[str]]) -> None:
    """Write the rows, header first: as a workbook if the name ends in .xlsx, else as CSV."""
    check_suffix(path)
    (write_xlsx if path.suffix.lower() == ".xlsx" else write_csv)(path, rows)


def _copied(pipe: BinaryIO, copy: BinaryIO) -> BinaryIO:
    while chunk := pipe.read(1 << 20):
        copy.write(chunk)
        _check_size(copy.tell())
    return copy


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise LimitError(
            f"The file is larger than {MAX_FILE_BYTES // 10**9} GB, which is the limit. Split it into parts."
        )
