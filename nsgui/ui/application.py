"""The application object."""

import sys
from pathlib import Path

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication


class Application(QApplication):
    file_opened = Signal(object)
    """macOS passes a double-clicked file this way, and not as an argument."""

    def __init__(self) -> None:
        super().__init__(sys.argv[:1])
        self.setApplicationName("nsgui")
        self.setDesktopFileName("nsgui")
        self.setStyle("Fusion")

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)
