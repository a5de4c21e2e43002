"""The running copy of a window's work, from which the next start goes on."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from nsgui.files.workbook.origin import Work
from nsgui.files.workbook.state import Slot, left_behind, slots, tidy
from nsgui.jobs.outcome import outcome_of
from nsgui.jobs.protocol import Finished, Outcome, Unfinished
from nsgui.ui.workbook.disk import Disk, is_small
from nsgui.ui.workbook.document import Document

_DELAY_MS = 300


class Autosave(QObject):
    failure_changed = Signal()
    unreadable = Signal(str)
    """Earlier work could not be brought back, and why."""

    def __init__(self, state: Path, document: Document, disk: Disk) -> None:
        super().__init__(document)
        self.failure = ""
        """Why the copy is behind the window, if it is."""
        self._state, self._document, self._disk = state, document, disk
        self._slot = Slot.unused(state)
        self._retired: list[Slot] = []
        """Slots of work that was replaced, to be removed once its successor is safe."""
        self._kept: Work | None = document.work()
        self._is_writing = self._awaits_results = self._is_closed = False
        self._delay = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._delay.timeout.connect(self._write)
        document.changed.connect(self._write_soon)

    def unsaved_elsewhere(self) -> list[tuple[Slot, Work]]:
        """The unsaved work of windows that have gone, latest first."""
        return [(slot, work) for slot, work in left_behind(self._state) if work.is_unsaved]

    def resume_latest(self) -> None:
        """Go on from the last window that has gone, if there is one."""
        any(self.resume(slot) for slot in slots(self._state) if not slot.is_set_aside)

    def resume(self, slot: Slot) -> bool:
        """Replace the window's work by the slot's, unless another window has taken the slot."""
        if not slot.claim():
            return False
        outcome = outcome_of(slot.read_inputs)
        if isinstance(outcome, Finished):
            if not is_small(slot.inputs_path):
                slot.set_aside()  # If a huge text hangs the window, the next start must not hang too.
            self._move_to(slot, outcome.value)
            self._awaits_results = True
            self._disk.read(slot.results_path, self._results_read)
        else:
            self._leave(slot, outcome)
        return True

    def start_over(self, work: Work) -> None:
        """Replace the window's work. It gets a new slot, so that a crash cannot mix the old with the new."""
        self._move_to(Slot.unused(self._state), work)

    def flush(self) -> None:
        """Bring the copy up to date, and make it the latest."""
        self._disk.wait()
        self._write(even_if_same=bool(self._slot.written_at))
        self._disk.wait()

    def close(self) -> None:
        self._is_closed = True
        for slot in (self._slot, *self._retired):
            if slot.written_at:
                slot.release()
            else:
                slot.remove()

    def _move_to(self, slot: Slot, work: Work) -> None:
        self._retired.append(self._slot)
        self._slot, self._kept = slot, None
        self._document.show(work)

    def _results_read(self, outcome: Outcome[Work]) -> None:
        self._awaits_results = False
        if isinstance(outcome, Finished):
            self._document.add_earlier(outcome.value.workbook)
            self._kept = Work(outcome.value.workbook)
        else:
            unread, self._slot = self._slot, Slot.unused(self._state)
            self._document.mark_saved(None, None)  # Saving to its file would drop the history there too.
            self._leave(unread, outcome)

    def _leave(self, slot: Slot, outcome: Unfinished) -> None:
        slot.set_aside()
        slot.release()
        self.unreadable.emit(f"{outcome.message}\n\nThe files are left as they were, in {slot.folder}.")

    def _write_soon(self) -> None:
        if not self._delay.isActive():
            self._delay.start()

    def _write(self, even_if_same: bool = False) -> None:
        if self._is_closed:
            return
        work, kept = self._document.work(), self._kept
        if self._is_writing or self._awaits_results:
            self._delay.start()
        elif even_if_same or work != kept:
            results_changed = kept is None or work.workbook.results_only() != kept.workbook.results_only()
            self._is_writing = True
            write = partial(self._slot.write, work, results_changed=results_changed)
            self._disk.write(write, partial(self._written, self._slot, work))

    def _written(self, slot: Slot, work: Work, outcome: Outcome[None]) -> None:
        self._is_writing = False
        self.failure = "" if isinstance(outcome, Finished) else outcome.message
        self.failure_changed.emit()
        if slot is not self._slot or self._is_closed:
            return
        self._kept = None if self.failure else work
        if self._retired and not self.failure:
            while self._retired:
                self._disk.write(self._retired.pop().remove)
            self._disk.write(partial(tidy, self._state))
