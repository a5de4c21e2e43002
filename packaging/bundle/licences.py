"""What nsgui depends on at run time, and the terms of each."""

import re
import shutil
import sys
import sysconfig
import tomllib
from importlib.metadata import Distribution, distribution
from pathlib import Path

from packaging.requirements import Requirement

HERE = Path(__file__).resolve().parent
PROJECT = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]

_LICENCE_FILE = re.compile(r"licen[cs]e|copying", re.IGNORECASE)


def runtime_distributions() -> list[Distribution]:
    found: dict[str, Distribution] = {}
    wanted = list(PROJECT["dependencies"])
    while wanted:
        requirement = Requirement(wanted.pop())
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            package = distribution(requirement.name)
            if package.name not in found:
                found[package.name] = package
                wanted += package.requires or []
    return sorted(found.values(), key=lambda package: package.name.lower())


def licence_of(package: Distribution) -> str:
    """Its declared terms; empty if it declares none."""
    metadata = package.metadata
    classified = [
        line.split(" :: ")[-1] for line in metadata.get_all("Classifier", []) if "License ::" in line
    ]
    declared = metadata.get("License-Expression") or metadata.get("License") or " OR ".join(classified)
    return declared.partition("\n")[0]


def is_gpl_only(licence: str) -> bool:
    """Whether every choice that it offers includes the GPL or the AGPL. The LGPL is neither."""
    gpl = re.compile(r"(?<!L)GPL|(?<!Lesser )(?<!Library )General Public")
    return all(gpl.search(choice) for choice in licence.split(" OR "))


def write_licences(folder: Path, system_libraries: list[Path]) -> None:
    """Each package's own licence files, the texts that packages leave out, and an index."""
    shutil.copytree(HERE / "notices", folder)
    index = [f"Python {sys.version.split()[0]}: PSF-2.0"]
    for package in runtime_distributions():
        index.append(f"{package.name} {package.version}: {licence_of(package)}")
        for file in package.files or []:
            if _LICENCE_FILE.search(str(file)) and file.suffix not in (".py", ".pyc"):
                _copy(Path(file.locate()), folder.joinpath(package.name, *file.parts[1:]))
    for home in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (text := Path(home, "LICENSE.txt")).is_file():
            _copy(text, folder / "Python" / text.name)
    for library in system_libraries:
        index.append(f"{library.name}: from the system that built the bundle, for Python's own modules")
        for text in _system_notices(library):
            _copy(text, folder / "system" / text.parent.name / text.name)
    (folder / "INDEX.txt").write_text("\n".join(index) + "\n", encoding="utf-8")


def _system_notices(library: Path) -> list[Path]:
    """Debian and its relatives list each package's files, and keep its terms under the package's name."""
    lists = Path("/var/lib/dpkg/info").glob("*.list")
    owners = (
        re.split(r":|\.list", file.name)[0]
        for file in lists
        if f"/{library.name}\n".encode() in file.read_bytes()
    )
    return [text for owner in owners if (text := Path("/usr/share/doc", owner, "copyright")).is_file()]


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
