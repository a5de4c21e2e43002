"""Message boxes. Their text is never read as HTML."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget


def tell(parent: QWidget, icon: QMessageBox.Icon, title: str, text: str) -> None:
    box = _box(parent, icon, title, text, QMessageBox.StandardButton.Ok)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, question: str, safe: str, risky: str) -> str | None:
    """The chosen answer, or None for Cancel. Enter gives the safe one."""
    box = _box(parent, QMessageBox.Icon.Question, "nsgui", question, QMessageBox.StandardButton.Cancel)
    safe_button = box.addButton(f"&{safe}", QMessageBox.ButtonRole.AcceptRole)
    risky_button = box.addButton(f"&{risky}", QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(safe_button)
    box.exec()
    box.deleteLater()
    return (
        safe if box.clickedButton() is safe_button else risky if box.clickedButton() is risky_button else None
    )


def _box(
    parent: QWidget, icon: QMessageBox.Icon, title: str, text: str, button: QMessageBox.StandardButton
) -> QMessageBox:
    box = QMessageBox(icon, title, text, button, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box
