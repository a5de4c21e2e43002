"""The Linux libraries that Qt needs but its wheels do not carry. Qt aborts without them, and names the wrong one.

The set-up script loads this file before anything is installed, so it imports only the standard library.
"""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterable

# Each library's package for apt, dnf and pacman.
_ALWAYS = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
_X11 = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util", "xcb-util"),
    **{
        f"libxcb-{name}.so.{version}": (f"libxcb-{name}{version}", "libxcb", "libxcb")
        for name, version in {
            "randr": 0,
            "render": 0,
            "shape": 0,
            "shm": 0,
            "sync": 1,
            "xfixes": 0,
            "xkb": 1,
        }.items()
    },
}
_FONT = ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu")
_INSTALLERS = (
    ["apt-get", "install", "-y"],
    ["dnf", "install", "-y"],
    ["pacman", "-S", "--needed", "--noconfirm"],
)


def missing_libraries(x11: bool) -> list[str]:
    """The needed libraries that do not load."""
    if sys.platform != "linux":
        return []
    return [name for name in ({**_ALWAYS, **_X11} if x11 else _ALWAYS) if not _loads(name)]


def install_command(libraries: list[str], others: Iterable[tuple[str, str, str]] = ()) -> list[str] | None:
    """The command, run as root, that installs them and other packages; None for an unknown package manager."""
    packages = [*({**_ALWAYS, **_X11}[library] for library in libraries), *others]
    if "libfontconfig.so.1" in libraries:  # Then there are no fonts either.
        packages.append(_FONT)
    for column, installer in enumerate(_INSTALLERS):
        if shutil.which(installer[0]):
            return [*installer, *dict.fromkeys(names[column] for names in packages)]
    return None


def advice(libraries: list[str], command: list[str] | None) -> str:
    how = f"Install them with:\n  sudo {' '.join(command)}" if command else "Install their packages."
    return f"The window needs system libraries that are missing: {', '.join(libraries)}.\n{how}"


def uses_x11() -> bool:
    """Whether Qt will open the window through X11."""
    platform = os.environ.get("QT_QPA_PLATFORM")
    return platform.startswith("xcb") if platform else not os.environ.get("WAYLAND_DISPLAY")


def _loads(name: str) -> bool:
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True
