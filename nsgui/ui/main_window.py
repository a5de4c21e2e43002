"""The main window: menus, the switch between modes, and the status bar."""

from functools import partial
from typing import Any, get_args

from PySide6.QtCore import QEventLoop, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QStackedWidget, QTabBar

from nsgui.resources import resource_path
from nsgui.ui.kfold.mode import KFoldMode
from nsgui.ui.mode import MenuName, Mode
from nsgui.ui.services import Services
from nsgui.ui.theme import Appearance, set_appearance
from nsgui.ui.widgets.actions import make_action, named

_ABOUT = (
    "nsgui explores nested sums exactly.\n\n"
    "The k-fold algorithms follow P. Cleto, “Faster approach to evaluate nested sums of polynomials”, and phi, "
    "“Proof of the PolySum method”.\n\n"
    "Built on FLINT, Qt for Python, pyqtgraph, SymPy, lark and ziamath."
)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("nsgui")
        self.setWindowIcon(QIcon(str(resource_path("icon.svg"))))
        self.services = Services(self)
        self.stop_action = make_action(self, "&Stop", "Esc", self.services.workers.stop)
        self.kfold = KFoldMode(self.services, self.stop_action)
        self.modes: list[Mode] = [self.kfold]
        self._pages = QStackedWidget()
        self._switch = named(QTabBar(drawBase=False, expanding=False), "Mode")
        for mode in self.modes:
            self._pages.addWidget(mode)
            self._switch.addTab(mode.title)
        self._switch.currentChanged.connect(self._pages.setCurrentIndex)
        self.menuBar().setCornerWidget(self._switch)
        self.setCentralWidget(self._pages)
        self._build_menus()
        self.statusBar()
        self.services.notice.connect(lambda text: self.statusBar().showMessage(text, 10_000))
        self.services.trouble.connect(partial(self._tell, QMessageBox.Icon.Warning, "nsgui"))
        self.services.workers.busy_changed.connect(self._follow_workers)
        line = self.fontMetrics().height()
        self.resize(self.screen().availableSize().boundedTo(QSize(92 * line, 52 * line)))
        self.kfold.form.editor.setFocus()

    @property
    def mode(self) -> Mode:
        return self.modes[self._pages.currentIndex()]

    def show_mode(self, mode: Mode) -> None:
        self._switch.setCurrentIndex(self.modes.index(mode))

    def closeEvent(self, event: QCloseEvent) -> None:
        self._finish_exports()
        self.services.workers.close()
        super().closeEvent(event)

    def _finish_exports(self) -> None:
        loop = QEventLoop()
        self.services.workers.busy_changed.connect(loop.quit)
        while self.services.is_exporting:
            loop.exec()

    def _follow_workers(self) -> None:
        self.stop_action.setEnabled(self.services.workers.is_busy)

    def _build_menus(self) -> None:
        self._add_menu("File", [make_action(self, "&Quit", "Ctrl+Q", self.close)])
        self._add_menu("Edit", [])
        switches = [
            make_action(self, mode.title, f"F{key}", partial(self.show_mode, mode))
            for key, mode in enumerate(self.modes, 2)
        ]
        self._add_menu("View", [*switches, *self._appearance_actions()])
        self._add_menu("Run", [self.stop_action])
        self._add_menu("Pane", [])
        examples = self.menuBar().addMenu("E&xamples")
        examples.aboutToShow.connect(partial(self._fill_examples, examples))
        about = partial(self._tell, QMessageBox.Icon.NoIcon, "About nsgui", _ABOUT)
        self.menuBar().addMenu("&Help").addAction(make_action(self, "&About nsgui", "Shift+F1", about))

    def _add_menu(self, name: MenuName, own_actions: list[QAction]) -> None:
        """The menu holds the current mode's actions, then the window's own."""
        menu = self.menuBar().addMenu(f"&{name}")

        def fill() -> None:
            menu.clear()
            menu.addActions(self.mode.menu_actions(name))
            menu.addSeparator()
            menu.addActions(own_actions)

        fill()
        menu.aboutToShow.connect(fill)

    def _appearance_actions(self) -> list[QAction]:
        group = QActionGroup(self)
        for key, appearance in enumerate(get_args(Appearance), 6):
            text = f"{appearance.capitalize()} colours"
            action = make_action(self, text, f"F{key}", partial(set_appearance, appearance))
            action.setCheckable(True)
            action.setChecked(appearance == "system")
            group.addAction(action)
        return group.actions()

    def _fill_examples(self, menu: QMenu) -> None:
        if not menu.isEmpty():
            return
        for mode in self.modes:
            menu.addSection(mode.title)
            groups: dict[str, QMenu] = {}
            for group, title, example in mode.examples():
                if group not in groups:
                    groups[group] = menu.addMenu(group)
                groups[group].addAction(title, partial(self._load_example, mode, example))

    def _load_example(self, mode: Mode, example: dict[str, Any]) -> None:
        mode.load_example(example)
        self.show_mode(mode)

    def _tell(self, icon: QMessageBox.Icon, title: str, text: str) -> None:
        box = QMessageBox(icon, title, text, QMessageBox.StandardButton.Ok, self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()
