"""A line of plain text in one of the theme's tones."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy

from nsgui.ui.theme import Tone, colour

_MARKS = {"error": "✗ ", "warning": "⚠ ", "good": "✓ "}
"""Colour is never the only mark."""


class Message(QLabel):
    """It wraps, takes no room while empty, and never reads its text as HTML."""

    def __init__(self, name: str, text: str = "", tone: Tone = "muted") -> None:
        super().__init__()
        self._tone: Tone = tone
        self.setAccessibleName(name)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.show_text(text, tone)

    def show_text(self, text: str, tone: Tone = "muted") -> None:
        self._tone = tone
        self.setText(text and _MARKS.get(tone, "") + text)
        self._recolour()
        if self.parentWidget() is not None or not text:  # Showing a widget with no parent opens a window.
            self.setVisible(bool(text))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._recolour()
        super().changeEvent(event)

    def _recolour(self) -> None:
        wanted = colour(self._tone)
        if self.palette().color(QPalette.ColorRole.WindowText) != wanted:
            palette = QPalette()
            for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text):
                palette.setColor(role, wanted)
            self.setPalette(palette)
