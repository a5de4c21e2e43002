"""Where the icons, examples and help pages are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def resource_path(name: str) -> Path:
    return _shipped("resources") / name


def manual_path(name: str) -> Path:
    return _shipped("docs") / name


def _shipped(folder: str) -> Path:
    """A wheel carries the folder inside the package; a checkout has it beside the package."""
    inside = _PACKAGE / f"_{folder}"
    return inside if inside.is_dir() else _PACKAGE.parent / folder
