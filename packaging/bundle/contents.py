"""What goes into the bundle and what stays out."""

import re
import shutil
import sys
from importlib.metadata import packages_distributions
from pathlib import Path

from licences import HERE, runtime_distributions
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

ROOT = HERE.parents[1]
ICON = ROOT / "resources" / "icon.svg"

_UNUSED_MODULES = ("readline", "curses", "dbm", "tkinter", "ssl", "_ssl", "_hashlib", "PySide6.QtNetwork")
"""readline and dbm would also bring GPL libraries with them."""

_UNUSED_QT = re.compile(
    r"virtualkeyboard|Qt6?(Quick|Qml|Pdf|Network|EglF|WaylandCompositor)|qpdf|qvnc|eglfs|egldevice|tuiotouch|"
    r"Qt[/\\]translations|PySide6[/\\]translations",
    re.IGNORECASE,
)
"""The virtual keyboard and the Wayland compositor are GPL only."""

_FOR_PYTHON = re.compile(r"lib(python|ffi|bz2|lzma|expat|mpdec|sqlite3|uuid)")


def own_modules() -> list[str]:
    """All of them, since a worker imports some only as it unpickles a job."""
    files = (file.relative_to(ROOT).with_suffix("") for file in (ROOT / "nsgui").rglob("*.py"))
    return sorted(".".join(file.parts).removesuffix(".__init__") for file in files)


def own_data() -> list[tuple[str, str]]:
    """Laid out as in the wheel."""
    files = (
        file for file in (ROOT / "nsgui").rglob("*") if file.is_file() and file.suffix not in (".py", ".pyc")
    )
    folders = [(str(ROOT / name), f"nsgui/_{name}") for name in ("resources", "docs")]
    return [*folders, *((str(file), str(file.parent.relative_to(ROOT))) for file in files)]


def foreign_modules() -> list[str]:
    """Whatever else is installed, which a dependency would import if it found it."""
    needed = {"nsgui", *(package.name for package in runtime_distributions())}
    others = (module for module, owners in packages_distributions().items() if needed.isdisjoint(owners))
    return [*_UNUSED_MODULES, *others]


def check_imports(excluded: list[str]) -> None:
    """Stop the build if nsgui itself imports a module that is left out."""
    statement = re.compile(rf"^\s*(?:import|from) ({'|'.join(map(re.escape, excluded))})\b", re.MULTILINE)
    for file in (ROOT / "nsgui").rglob("*.py"):
        if found := statement.search(file.read_text(encoding="utf-8")):
            sys.exit(f"{file} imports {found[1]}, which the bundle leaves out.")


def is_from_system(source: str) -> bool:
    return sys.platform == "linux" and source.startswith(("/lib", "/usr/lib")) and "/python3" not in source


def is_wanted(name: str, source: str) -> bool:
    """X11, fonts and graphics come from the user's system, which must match its drivers. nsgui names any it lacks."""
    if _UNUSED_QT.search(name) or name.endswith("direct_url.json"):
        return False
    return not is_from_system(source) or bool(_FOR_PYTHON.match(name))


def draw_icon(path: Path, pixels: int = 256) -> str:
    """The icon, in the format that the suffix names."""
    image = QImage(pixels, pixels, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    path.parent.mkdir(parents=True, exist_ok=True)
    if not image.save(str(path)):
        sys.exit(f"The icon could not be written to {path}.")
    return str(path)


def add_desktop_files(bundle: Path) -> None:
    desktop, share = ROOT / "packaging" / "desktop", bundle / "share"
    for source, target in (
        (desktop / "nsgui.desktop", share / "applications/nsgui.desktop"),
        (desktop / "nsgui.metainfo.xml", share / "metainfo/local.nsgui.nsgui.metainfo.xml"),
        (desktop / "nsgui.mime.xml", share / "mime/packages/nsgui.xml"),
        (ICON, share / "icons/hicolor/scalable/apps/nsgui.svg"),
        (desktop / "add-to-desktop", bundle / "add-to-desktop"),
    ):
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, target)
    draw_icon(share / "icons/hicolor/256x256/apps/nsgui.png")
