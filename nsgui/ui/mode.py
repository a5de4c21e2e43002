"""What the main window needs of a mode, and the switch between modes."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, Literal

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QPaintEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from nsgui.files.workbook.contents import ModeName, Workbook
from nsgui.resources import resource_path
from nsgui.ui.widgets.actions import button_for
from nsgui.ui.widgets.options import underline

MenuName = Literal["File", "Edit", "View", "Run", "Pane"]


class Mode(QSplitter):
    """Inputs on the left, results on the right."""

    work_changed = Signal()
    """What `store` hands over may have changed."""

    name: ClassVar[ModeName]
    title: ClassVar[str]
    examples_file: ClassVar[str]
    """In the resources: a JSON list of objects, each with a group, a title and what `load_example` takes."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setChildrenCollapsible(False)

    def set_halves(self, inputs: QWidget, results: QWidget) -> None:
        self.addWidget(inputs)
        self.addWidget(results)
        self.setStretchFactor(1, 1)
        width = self.fontMetrics().horizontalAdvance("0") * 46
        self.setSizes([width, 2 * width])

    def menu_actions(self, menu: MenuName) -> list[QAction]:
        """This mode's part of a menu."""
        raise NotImplementedError

    def load_example(self, example: dict[str, Any]) -> None:
        raise NotImplementedError

    def store(self, workbook: Workbook) -> Workbook:
        """The workbook with this mode's part as it now stands. It is called often, so it copies no digits."""
        raise NotImplementedError

    def restore(self, workbook: Workbook) -> None:
        """Show this mode's part in place of the present work, without starting anything costly."""
        raise NotImplementedError

    @classmethod
    def examples(cls) -> Iterator[tuple[str, str, dict[str, Any]]]:
        for example in json.loads(resource_path(cls.examples_file).read_text(encoding="utf-8")):
            yield example.pop("group"), example.pop("title"), example


def inputs_half(form: QWidget, actions: Sequence[QAction], history: QWidget) -> QWidget:
    """The form, a button for each action, and the history."""
    buttons = QHBoxLayout()
    for action in actions:
        button = button_for(action)
        button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        buttons.addWidget(button)
    half = QWidget()
    layout = QVBoxLayout(half)
    layout.addWidget(form)
    layout.addLayout(buttons)
    layout.addWidget(QLabel("History of runs"))
    layout.addWidget(history, 1)
    return half


def results_half(*widgets: QWidget) -> QWidget:
    """One below another. The last takes the spare height."""
    half = QWidget()
    layout = QVBoxLayout(half)
    for widget in widgets:
        layout.addWidget(widget, widget is widgets[-1])
    return half


class ModeSwitch(QTabBar):
    """A tab for each mode. `pages` shows the current one."""

    def __init__(self, modes: Sequence[Mode]) -> None:
        super().__init__(drawBase=False, expanding=False)
        self.setAccessibleName("Mode")
        # It has keys, and Tab would visit it between a pane and its tab.
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.modes = modes
        self.pages = QStackedWidget()
        for mode in modes:
            self.pages.addWidget(mode)
            self.addTab(mode.title)
        self.currentChanged.connect(self.pages.setCurrentIndex)

    @property
    def current(self) -> Mode:
        return self.modes[self.currentIndex()]

    def show_mode(self, mode: Mode) -> None:
        self.setCurrentIndex(self.modes.index(mode))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        underline(self, self.tabRect(self.currentIndex()))
