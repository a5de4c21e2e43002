"""What the marks on a grid mean."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from nsgui.ui.grid.painting import paint_mark
from nsgui.ui.theme import colour


class Legend(QWidget):
    def __init__(self, kinds: Sequence[str]) -> None:
        super().__init__()
        self._kinds = kinds
        self.setAccessibleName(f"Marks: {', '.join(kinds)}")
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        return QSize(sum(map(self._width, self._kinds)), round(1.4 * self.fontMetrics().height()))

    def paintEvent(self, event: QPaintEvent) -> None:
        height = self.sizeHint().height()
        box = QRectF(0, (self.height() - height) // 2, 0, height)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for kind in self._kinds:
                box = QRectF(box.right(), box.top(), self._width(kind), height)
                paint_mark(painter, box.adjusted(1, 0, -1, 0), kind)
                painter.setPen(colour("muted"))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, kind)

    def _width(self, kind: str) -> int:
        return self.fontMetrics().horizontalAdvance(f"0{kind}00")
