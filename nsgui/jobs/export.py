"""Writing files away from the window, since a cell can hold millions of digits."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from nsgui.files.atomic import write_bytes
from nsgui.files.tables import write_table
from nsgui.jobs.protocol import Report


@dataclass(frozen=True, slots=True)
class WriteTable:
    """A workbook if the name ends in .xlsx, else CSV."""

    path: Path
    rows: Sequence[Sequence[str]]
    """The header first."""

    def run(self, _: Report) -> Path:
        write_table(self.path, self.rows)
        return self.path


@dataclass(frozen=True, slots=True)
class WriteFile:
    path: Path
    content: str | bytes

    def run(self, _: Report) -> Path:
        write_bytes(self.path, self.content.encode() if isinstance(self.content, str) else self.content)
        return self.path
