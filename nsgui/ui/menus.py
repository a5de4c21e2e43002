"""The menu bar, whose menus follow the mode on screen."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QMenuBar

from nsgui.ui.mode import MenuName, Mode, ModeSwitch

Groups = list[list[QAction] | None]
"""A menu's sections. None marks the place of the mode's own."""


class Menus(QMenuBar):
    def __init__(self, switch: ModeSwitch, layout: Mapping[MenuName, Groups], helps: list[QAction]) -> None:
        super().__init__()
        self._switch, self._layout, self._helps = switch, layout, helps
        self.setNativeMenuBar(False)  # That of macOS has no place for the switch.
        self.setCornerWidget(switch)
        for name in layout:
            menu = self.addMenu(f"&{name}")
            menu.aboutToShow.connect(partial(self._fill, menu, name))
            # A menu keeps the keys of its actions alive, and they would clash with the next mode's.
            switch.currentChanged.connect(lambda _, menu=menu, name=name: self._fill(menu, name))
            self._fill(menu, name)
        examples = self.addMenu("E&xamples")
        examples.aboutToShow.connect(partial(self._fill_examples, examples))
        self.addMenu("&Help").addActions(helps)

    def contents(self) -> Iterator[tuple[str, list[QAction]]]:
        """Each menu's name and its actions, as they now are."""
        for name in self._layout:
            yield name, [action for section in self._sections(name) for action in section]
        yield "Help", self._helps

    def _sections(self, name: MenuName) -> list[list[QAction]]:
        return [self._switch.current.menu_actions(name) if own is None else own for own in self._layout[name]]

    def _fill(self, menu: QMenu, name: MenuName) -> None:
        for action in menu.actions():  # Not `clear`, after which PySide takes a submenu's action for deleted.
            menu.removeAction(action)
            if action.isSeparator():
                action.deleteLater()
        for section in self._sections(name):
            menu.addActions(section)
            menu.addSeparator()

    def _fill_examples(self, menu: QMenu) -> None:
        if not menu.isEmpty():
            return
        for mode in self._switch.modes:
            menu.addSection(mode.title)
            groups: dict[str, QMenu] = {}
            for group, title, example in mode.examples():
                if group not in groups:
                    groups[group] = menu.addMenu(group)
                groups[group].addAction(title, partial(self._load_example, mode, example))

    def _load_example(self, mode: Mode, example: dict[str, Any]) -> None:
        mode.load_example(example)
        self._switch.show_mode(mode)
