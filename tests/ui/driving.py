"""Using the window as a person would."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton

WAIT_MS = 60_000


def retype(qtbot, widget, text):
    qtbot.keyClick(widget, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClicks(widget, text)


def click(qtbot, parent, name):
    """Click the one button on screen that has this accessible name."""
    buttons = parent.findChildren(QToolButton)
    (button,) = (button for button in buttons if button.accessibleName() == name and button.isVisible())
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


def enter(qtbot, mode, **texts):
    """Type into the k-fold mode's fields f, a, b and k."""
    for name, text in texts.items():
        retype(qtbot, mode.form.editor if name == "f" else getattr(mode.form, name), text)


def shown_value(qtbot, mode):
    """The k-fold value, once it matches the inputs."""
    qtbot.waitUntil(lambda: not mode.value_view.is_stale, timeout=WAIT_MS)
    return mode.value_view.value.plain()
