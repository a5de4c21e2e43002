"""Actions, and buttons that follow them."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QToolButton, QWidget


def make_action(owner: QWidget, text: str, keys: str, slot: Callable[[], object]) -> QAction:
    """An action whose keys work while ``owner`` is on screen."""
    action = QAction(text, owner)
    action.setShortcut(QKeySequence(keys))
    if keys:
        native = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{action.iconText()} ({native})")
    action.triggered.connect(lambda: slot())
    owner.addAction(action)
    return action


def button_for(action: QAction, text: str = "") -> QToolButton:
    """A button that does what the action does, under a shorter ``text`` if one is given."""
    if text:
        action.setIconText(text)
    button = QToolButton()
    button.setDefaultAction(action)
    button.setAccessibleName(action.text().replace("&", ""))
    button.setMinimumHeight(round(button.fontMetrics().height() * 1.8))
    return button
