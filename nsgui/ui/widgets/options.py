"""The small controls in a pane's row of options."""

from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QBoxLayout, QLabel, QToolButton, QWidget

from nsgui.ui.theme import colour
from nsgui.ui.widgets.big_spin_box import BigSpinBox


class ToggleButton(QToolButton):
    """It is underlined while its action is checked, since a pressed button barely shows on a dark palette."""

    def __init__(self, action: QAction, text: str = "") -> None:
        super().__init__()
        action.setCheckable(True)
        action.setIconText(text or action.iconText())
        self.setDefaultAction(action)
        self.setAccessibleName(action.text().replace("&", ""))
        self.setMinimumHeight(round(self.fontMetrics().height() * 1.8))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.isChecked():
            with QPainter(self) as painter:
                painter.fillRect(3, self.height() - 4, self.width() - 6, 2, colour("accent"))


def add_option(row: QBoxLayout, text: str, control: QWidget, meaning: str) -> QLabel:
    """Add a control after a label, which is returned."""
    control.setAccessibleName(meaning)
    control.setToolTip(meaning)
    label = QLabel(text)
    label.setBuddy(control)
    if text:
        row.addWidget(label)
    row.addWidget(control)
    return label


def number_box(text: str, digits: int, minimum: int | None = None) -> BigSpinBox:
    """A spinner that is about ``digits`` wide, arrows included."""
    box = BigSpinBox("", text, minimum)
    box.setFixedWidth(round(box.fontMetrics().horizontalAdvance("0") * (digits + 1.5)))
    return box
