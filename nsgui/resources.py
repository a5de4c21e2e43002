"""Where the icons, examples and help pages are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def resource_path(name: str) -> Path:
    """A wheel carries ``resources/`` inside the package; a checkout has it beside the package."""
    shipped = _PACKAGE / "_resources"
    return (shipped if shipped.is_dir() else _PACKAGE.parent / "resources") / name
