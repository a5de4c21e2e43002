"""The choices that a batch file leaves open."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QWidget

from nsgui.core.kfold.registry import ALGORITHMS
from nsgui.files.entries import Defaults

_ENCODINGS = {
    "Automatic": None,
    "UTF-8": "utf-8",
    "Western (1252)": "cp1252",
    "Central European (1250)": "cp1250",
    "Cyrillic (1251)": "cp1251",
    "Greek (1253)": "cp1253",
    "Turkish (1254)": "cp1254",
    "Hebrew (1255)": "cp1255",
    "Arabic (1256)": "cp1256",
    "Baltic (1257)": "cp1257",
    "Japanese (932)": "cp932",
    "Chinese, simplified": "gb18030",
    "Chinese, traditional": "cp950",
    "Korean (949)": "cp949",
    "MS-DOS (850)": "cp850",
    "Mac Roman": "mac-roman",
}


class BatchOptions(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        titles = [algorithm.title for algorithm in ALGORITHMS.values()]
        self.algorithm = self._add("&Algorithm", titles, "For the rows that name no algorithm")
        self.convention = self._add(
            "Reversed &limits", ["Empty", "Signed"], "For the rows that name no convention"
        )
        self.encoding = self._add("E&ncoding", list(_ENCODINGS), "For a CSV file whose letters look wrong")
        self._row.addStretch()

    def chosen(self) -> tuple[Defaults, str | None]:
        """The defaults for rows, and the encoding."""
        defaults = Defaults(
            list(ALGORITHMS)[self.algorithm.currentIndex()], self.convention.currentIndex() == 1
        )
        return defaults, _ENCODINGS[self.encoding.currentText()]

    def _add(self, title: str, choices: list[str], tip: str) -> QComboBox:
        box, label = QComboBox(), QLabel(title)
        box.addItems(choices)
        box.setAccessibleName(title.replace("&", ""))
        box.setToolTip(tip)
        box.currentIndexChanged.connect(self.changed)
        label.setBuddy(box)
        self._row.addWidget(label)
        self._row.addWidget(box)
        self._row.addSpacing(self.fontMetrics().height())
        return box
