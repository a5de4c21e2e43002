"""The list of explicit runs."""

from typing import Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

T = TypeVar("T")


class History(QListWidget, Generic[T]):
    """Newest first. A click or Enter picks an entry."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.entries: list[T] = []
        """Oldest first."""
        self.setAccessibleName("History")
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(3 * self.fontMetrics().height())
        self.itemClicked.connect(self._pick)
        self.itemActivated.connect(self._pick)

    def add(self, entry: T, *lines: str) -> None:
        self.entries.append(entry)
        self.insertItem(0, "\n".join(" ".join(line[:200].split()) for line in lines))
        self.scrollToTop()

    def forget(self) -> None:
        self.entries.clear()
        self.clear()

    def _pick(self, item: QListWidgetItem) -> None:
        self.picked.emit(self.entries[-1 - self.row(item)])
