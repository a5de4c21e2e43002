"""What the window's title and status bar say of its workbook."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMainWindow

from nsgui.ui.widgets.actions import named
from nsgui.ui.workbook.keeper import Keeper


def show_signs(window: QMainWindow, keeper: Keeper) -> None:
    """A failing autosave gets a line that stays, since a dialog would interrupt typing."""
    document, autosave = keeper.document, keeper.autosave
    warning = named(QLabel(textFormat=Qt.TextFormat.PlainText), "State of the automatic copy")
    window.statusBar().addPermanentWidget(warning)

    def show_title() -> None:
        window.setWindowTitle(f"{document.name.replace('[*]', '[*][*]')}[*] – nsgui")
        window.setWindowModified(document.is_unsaved)

    def show_failure() -> None:
        why = autosave.failure.rpartition(": ")[2][:70]  # Without the path.
        warning.setText(why and f"⚠ This work will not come back unless you save it. {why}")

    document.changed.connect(show_title)
    autosave.failure_changed.connect(show_failure)
    show_title()
