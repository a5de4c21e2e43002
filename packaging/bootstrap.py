"""Set nsgui up in .venv, then run, test or bundle it. Needs only Python 3.11 or newer.

python3 packaging/bootstrap.py run [ARGUMENTS]     the window, or a subcommand
python3 packaging/bootstrap.py test [ARGUMENTS]    the tests; arguments go to pytest
python3 packaging/bootstrap.py bundle              a program in dist/nsgui that needs no Python
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if sys.platform == "win32" else "bin")

# Each program's package for apt, dnf and pacman. Tests that need a missing one are skipped.
TEST_PROGRAMS = {
    "Xvfb": ("xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb"),
    "xdotool": ("xdotool", "xdotool", "xdotool"),
    "gp": ("pari-gp", "pari-gp", "pari"),
}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def call(*command: str | Path) -> None:
    """Run one step of the set-up. Its output goes to standard error, which keeps a subcommand's result clean."""
    words = [str(word) for word in command]
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    if subprocess.run(words, stdin=subprocess.DEVNULL, stdout=sys.stderr, env=environment).returncode:
        sys.exit(f"The set-up stopped, because this failed:\n  {' '.join(words)}")


def install_as_root(command: list[str] | None) -> bool:
    """Run a package manager's command if we may, and say whether we did."""
    if command is None or os.geteuid() != 0:
        return False
    say("Installing system packages…")
    if command[0] == "apt-get":
        subprocess.run(["apt-get", "update", "-qq"], stdout=sys.stderr)  # One dead source need not stop us.
        command = [*command, "-qq", "--no-install-recommends"]
    call(*command)
    return True


def set_up_linux(*, x11: bool, programs: dict[str, tuple[str, str, str]]) -> None:
    """Qt's libraries, which the window cannot do without, and ``programs``, which are optional."""
    system = runpy.run_path(str(ROOT / "nsgui" / "ui" / "system_libraries.py"))
    libraries = system["missing_libraries"](x11)
    absent = [name for name in programs if not shutil.which(name)]
    if not (libraries or absent):
        return
    command = system["install_command"](libraries, [programs[name] for name in absent])
    if install_as_root(command):
        return
    if libraries:
        sys.exit(system["advice"](libraries, command))
    how = f" Install with:\n  sudo {' '.join(command)}" if command else ""
    say(f"Tests that need {' or '.join(absent)} will be skipped.{how}")


def make_venv() -> None:
    if sys.platform == "linux" and importlib.util.find_spec("ensurepip") is None:
        command = ["apt-get", "install", "-y", "python{}.{}-venv".format(*sys.version_info)]
        if not (shutil.which("apt-get") and install_as_root(command)):
            sys.exit(
                f"This Python cannot make virtual environments. On Debian, run:\n  sudo {' '.join(command)}"
            )
    call(sys.executable, "-m", "venv", "--clear", VENV)


def install(requirements: str) -> None:
    """Install the pinned packages and the project, unless they are as they were last time."""
    pins = ROOT / "packaging" / requirements
    wanted = hashlib.sha256(
        pins.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    ).hexdigest()
    stamp = VENV / f"{pins.stem}.installed"
    python = shutil.which("python", path=SCRIPTS)
    if python and stamp.exists() and stamp.read_text() == wanted:
        return
    say(f"Installing the packages of {requirements} into {VENV}…")
    if not python or not any(VENV.glob("*.installed")):
        make_venv()
    pip = (SCRIPTS / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    call(*pip, "--requirement", pins)
    call(*pip, "--no-deps", "--no-build-isolation", "--editable", ROOT)
    stamp.write_text(wanted)


def hand_over(*arguments: str) -> int:
    command = [str(SCRIPTS / "python"), *arguments]
    if sys.platform != "win32":
        os.execv(command[0], command)
    return subprocess.run(command).returncode


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"nsgui needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    action, *rest = arguments or [""]
    if action not in ("run", "test", "bundle"):
        say(str(__doc__))
        return 2
    opens_window = not rest or Path(rest[0]).is_file()
    if sys.platform == "linux" and (action != "run" or opens_window):
        x11 = action != "run" or not os.environ.get("WAYLAND_DISPLAY")
        set_up_linux(x11=x11, programs=TEST_PROGRAMS if action == "test" else {})
    install("requirements.txt")
    if action == "run":
        return hand_over("-P", "-m", "nsgui", *rest)
    os.chdir(ROOT)
    if action == "bundle":
        install("requirements-bundle.txt")
        return hand_over("-m", "PyInstaller", "--noconfirm", "packaging/bundle/nsgui.spec", *rest)
    install("requirements-test.txt")
    return hand_over("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *rest)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
