"""Reading and writing workbooks without holding up the window."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, Signal

from nsgui.files.workbook.origin import Work
from nsgui.jobs.outcome import outcome_of
from nsgui.jobs.protocol import Outcome
from nsgui.jobs.workbook import ReadWorkbook
from nsgui.ui.worker import Workers

T = TypeVar("T")

_SMALL_BYTES = 100_000
"""Reading so much takes far less than starting a child would."""


def is_small(path: Path) -> bool:
    with suppress(OSError, ValueError):
        return path.stat().st_size <= _SMALL_BYTES
    return True


class Disk(QObject):
    """Writes go in order through one thread, which Stop does not reach. Large reads go to a child process."""

    reading_changed = Signal()
    _written = Signal(object, object)
    _settled = Signal()

    def __init__(self, workers: Workers, parent: QObject) -> None:
        super().__init__(parent)
        self._reader = workers.add(stoppable=False)
        self._thread = ThreadPoolExecutor(1, "workbook")
        self._writes = 0
        self._written.connect(self._write_ended, Qt.ConnectionType.QueuedConnection)
        self._reader.busy_changed.connect(self.reading_changed)
        self._reader.busy_changed.connect(self._settled)

    @property
    def is_reading(self) -> bool:
        return self._reader.is_busy

    def read(self, path: Path, on_end: Callable[[Outcome[Work]], None]) -> None:
        """``on_end`` is called before this returns if the file is small."""
        job = ReadWorkbook(path)
        if is_small(path):
            on_end(outcome_of(lambda: job.run(lambda _: None)))
        else:
            self._reader.submit(job, on_end)

    def write(self, work: Callable[[], T], on_end: Callable[[Outcome[T]], None] | None = None) -> None:
        self._writes += 1
        self._thread.submit(lambda: self._written.emit(on_end, outcome_of(work)))

    def wait(self) -> None:
        """Until every read and write has ended and been heard of. The window goes on painting."""
        loop = QEventLoop()
        self._settled.connect(loop.quit)
        while self._writes or self.is_reading:
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)

    def close(self) -> None:
        self._thread.shutdown()

    def _write_ended(self, on_end: Callable[[Outcome[Any]], None] | None, outcome: Outcome[Any]) -> None:
        self._writes -= 1
        self._settled.emit()
        if on_end is not None:
            on_end(outcome)
