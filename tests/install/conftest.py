import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def program(tmp_path_factory):
    """The `nsgui` of a wheel that is built and installed here, or the one that NSGUI_PROGRAM names."""
    if named := os.environ.get("NSGUI_PROGRAM"):
        return Path(named)
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    (wheel,) = folder.glob("*.whl")
    home = folder / "venv"
    venv.create(home, symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", {"base": home, "platbase": home})
    pip = [sys.executable, "-m", "pip", "--python", home, "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "--no-deps", "--no-index", "--no-compile", wheel], check=True)
    # This lends it our dependencies, but not our editable nsgui, which takes a .pth file of its own.
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return Path(paths["scripts"], "nsgui")


@pytest.fixture
def outside(tmp_path, state_folder):
    """Settings that start a program away from the checkout, with no Python on the path."""
    kept = {name: os.environ[name] for name in ("SYSTEMROOT", "LD_LIBRARY_PATH") if name in os.environ}
    names = {"PATH": str(tmp_path), "HOME": str(tmp_path), "NSGUI_STATE_DIR": str(state_folder)}
    return {"cwd": tmp_path, "env": {**kept, **names, "LC_ALL": "C.UTF-8"}, "encoding": "utf-8"}
