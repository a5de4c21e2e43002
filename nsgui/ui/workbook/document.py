"""The work in one window, as a workbook: where it came from, and whether it has changed since."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from nsgui.files.workbook.contents import Workbook
from nsgui.files.workbook.origin import Origin, Work
from nsgui.ui.mode import ModeSwitch


class Document(QObject):
    changed = Signal()

    def __init__(self, switch: ModeSwitch, parent: QObject) -> None:
        super().__init__(parent)
        self.origin: Origin | None = None
        self._switch = switch
        self._saved: Workbook | None = self.workbook()
        """None if the work differs from its file in ways that we do not know."""
        switch.currentChanged.connect(self.changed)
        for mode in switch.modes:
            mode.work_changed.connect(self.changed)

    @property
    def name(self) -> str:
        return self.origin.path.name if self.origin else "Untitled"

    @property
    def is_unsaved(self) -> bool:
        """Looking at the other mode is no change."""
        return self._saved is None or replace(self.workbook(), mode=self._saved.mode) != self._saved

    def workbook(self) -> Workbook:
        workbook = Workbook(mode=self._switch.current.name)
        for mode in self._switch.modes:
            workbook = mode.store(workbook)
        return workbook

    def work(self) -> Work:
        return Work(self.workbook(), self.origin, self.is_unsaved)

    def show(self, work: Work) -> None:
        """Replace all the work in the window."""
        self._restore(work.workbook)
        self.mark_saved(None if work.is_unsaved else self.workbook(), work.origin)

    def add_earlier(self, results: Workbook) -> None:
        """Put in a history and sweeps that took longer to read than the inputs did."""
        self._restore(self.workbook().after(results))
        self.mark_saved(self._saved and self._saved.after(results), self.origin)

    def mark_saved(self, workbook: Workbook | None, origin: Origin | None) -> None:
        self._saved, self.origin = workbook, origin
        self.changed.emit()

    def _restore(self, workbook: Workbook) -> None:
        for mode in self._switch.modes:
            mode.restore(workbook)
            if mode.name == workbook.mode:
                self._switch.show_mode(mode)
