"""Opening the window, after checking what would otherwise make Qt abort."""

import os
import sys
from pathlib import Path

from nsgui.ui.system_libraries import advice, install_command, missing_libraries, uses_x11


def open_window(file: str | None = None) -> int:
    """Run until the window is closed, and return the exit status."""
    if obstacle := _obstacle():
        print(f"nsgui: {obstacle}", file=sys.stderr)
        return 2

    from nsgui.ui.application import Application
    from nsgui.ui.main_window import MainWindow
    from nsgui.ui.preload import ChartPreloader

    application = Application()
    window = MainWindow()
    application.file_opened.connect(window.keeper.open)
    window.show()
    window.begin(None if file is None else Path(file))
    ChartPreloader(window)
    return application.exec()


def _obstacle() -> str | None:
    if missing := missing_libraries(uses_x11()):
        return advice(missing, install_command(missing))
    if sys.platform == "linux" and uses_x11() and not os.environ.get("DISPLAY"):
        return "There is no display to open the window on. The commands in “nsgui --help” work without one."
    return None
