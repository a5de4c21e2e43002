"""Reading a workbook away from the window, since parsing a large one holds the interpreter's lock."""

from dataclasses import dataclass
from pathlib import Path

from nsgui.files.workbook.origin import Origin, Work
from nsgui.files.workbook.reading import read_workbook
from nsgui.jobs.protocol import Report


@dataclass(frozen=True, slots=True)
class ReadWorkbook:
    path: Path

    def run(self, _: Report) -> Work:
        origin = Origin.now(self.path)  # First, so that a write during the reading shows as a change.
        return Work(read_workbook(self.path), origin)
