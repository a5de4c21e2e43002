"""New, Open, Save and closing, with the questions that keep them from losing work."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from nsgui.files.tables import READABLE_SUFFIXES
from nsgui.files.workbook.contents import SUFFIX, Workbook
from nsgui.files.workbook.origin import Origin, Work
from nsgui.files.workbook.state import Slot, state_folder
from nsgui.files.workbook.writing import write_workbook
from nsgui.jobs.protocol import Finished, Outcome
from nsgui.ui.mode import ModeSwitch
from nsgui.ui.services import Services
from nsgui.ui.widgets.boxes import ask
from nsgui.ui.workbook.autosave import Autosave
from nsgui.ui.workbook.disk import Disk
from nsgui.ui.workbook.document import Document
from nsgui.ui.workbook.preferences import Preferences

_KIND = f"nsgui workbook (*{SUFFIX})"


class Keeper(QObject):
    table_opened = Signal(object)
    """With the path of a file that is a batch to evaluate, and not a workbook."""

    def __init__(self, window: QWidget, switch: ModeSwitch, services: Services) -> None:
        super().__init__(window)
        self._window, self._services = window, services
        state = state_folder()
        self.preferences = Preferences(state, self)
        self.document = Document(switch, self)
        self.disk = Disk(services.workers, self)
        self.autosave = Autosave(state, self.document, self.disk)
        self.autosave.unreadable.connect(
            lambda why: services.trouble.emit(f"Your earlier work could not all be brought back. {why}")
        )

    def resume(self) -> None:
        """Go on from where the last window stopped. If its file was written since, that is the later work."""
        self.autosave.resume_latest()
        origin = self.document.origin
        if origin and origin.is_gone():
            self.document.mark_saved(None, origin)
        elif origin and origin.is_outdated() and not self.document.is_unsaved:
            QTimer.singleShot(0, self, partial(self.open, origin.path))

    def new(self) -> None:
        if self._may_replace():
            self.autosave.start_over(Work())

    def recover(self, slot: Slot) -> None:
        if self._may_replace() and not self.autosave.resume(slot):
            self._services.trouble.emit("Another window has just taken up that work.")

    def choose_and_open(self) -> None:
        kinds = f"{_KIND};;All files (*)"
        name, _ = QFileDialog.getOpenFileName(
            self._window, "Open a workbook", str(self._services.folder), kinds
        )
        if name:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        """The present work stays until the file has been read, and for good if it cannot be."""
        if is_table(path):
            self.table_opened.emit(path)
            return
        if self.disk.is_reading:
            self.disk.wait()
        self._services.notice.emit(f"Opening {path.name}…")
        self.disk.read(path.absolute(), self._read)

    def save(self) -> None:
        self.disk.wait()  # For a history that is still being read, or an earlier save.
        origin = self.document.origin
        if origin is None:
            self.save_as()
        elif not origin.is_outdated():
            self._save_to(origin.path)
        else:
            question = (
                f"“{origin.path.name}” has been changed by another window or program since you opened it."
            )
            answer = ask(self._window, question, "Save as…", "Replace it")
            if answer == "Save as…":
                self.save_as()
            elif answer == "Replace it":
                self._save_to(origin.path)

    def save_as(self) -> None:
        self.disk.wait()
        name = str(self.document.origin.path) if self.document.origin else f"sums{SUFFIX}"
        if path := self._services.ask_save_path(self._window, "Save the workbook", name, _KIND, strict=True):
            self._save_to(path.absolute())

    def may_close(self) -> bool:
        """Untitled work needs no question, since it comes back. A file that is behind its window does."""
        self.autosave.flush()
        if self.document.is_unsaved and (self.document.origin or self.autosave.failure):
            fate = "They will be here again at the next start, but not in the file."
            if self.autosave.failure:
                fate = f"They cannot be kept for the next start. {self.autosave.failure}"
            if not self._offer_to_save(f"Save the changes to “{self.document.name}”? {fate}", "Don’t save"):
                return False
            self.autosave.flush()
        return True

    def close(self) -> None:
        self.disk.close()
        self.autosave.close()
        self.preferences.sync()

    def _may_replace(self) -> bool:
        self.disk.wait()
        question = f"Save the changes to “{self.document.name}” first?"
        return not self.document.is_unsaved or self._offer_to_save(question, "Discard")

    def _offer_to_save(self, question: str, refusal: str) -> bool:
        """Whether the work was saved, or the user does not want it to be."""
        answer = ask(self._window, question, "Save", refusal)
        if answer != "Save":
            return answer == refusal
        before = self.document.origin
        self.save()
        self.disk.wait()
        return self.document.origin is not before

    def _read(self, outcome: Outcome[Work]) -> None:
        self._services.notice.emit("")
        if not isinstance(outcome, Finished):
            self._services.trouble.emit(f"{outcome.message}\n\nNothing was opened, and no file was changed.")
            return
        origin = outcome.value.origin
        assert origin is not None
        if not self._may_replace():
            return
        if self.document.origin and self.document.origin.path == origin.path and origin.is_outdated():
            return  # The user has just saved over what was read.
        self.autosave.start_over(outcome.value)
        self._remember(origin.path, "Opened")

    def _save_to(self, path: Path) -> None:
        workbook = self.document.workbook()
        self._services.notice.emit(f"Saving {path.name}…")
        self.disk.write(partial(_write, path, workbook), partial(self._saved, workbook))

    def _saved(self, workbook: Workbook, outcome: Outcome[Origin]) -> None:
        if isinstance(outcome, Finished):
            self.document.mark_saved(workbook, outcome.value)
            self._remember(outcome.value.path, "Saved")
        else:
            self._services.notice.emit("")
            self._services.trouble.emit(
                f"The workbook was not saved. {outcome.message}\n\n"
                "Your work is still in the window, and any earlier file is as it was. Try Save as."
            )

    def _remember(self, path: Path, event: str) -> None:
        self.preferences.add_recent(path)
        self._services.folder = path.parent
        self._services.notice.emit(f"{event} {path}")


def is_table(path: Path) -> bool:
    """Spreadsheets that a batch cannot read count too, since it says how to convert them."""
    return path.suffix.lower() in (*READABLE_SUFFIXES, ".xls", ".ods")


def _write(path: Path, workbook: Workbook) -> Origin:
    write_workbook(path, workbook)
    return Origin.now(path)
