"""The small controls in a pane's row of options."""

from PySide6.QtWidgets import QBoxLayout, QLabel, QWidget

from nsgui.ui.widgets.big_spin_box import BigSpinBox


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
