"""The state folder, where each window keeps a running copy of its work in a slot of its own.

A slot is a folder with two workbooks. The inputs change with every key and are quick to read at start; the results
change seldom and can be huge. A window holds its slot's lock, which the system releases however the window ends.
"""

from __future__ import annotations

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_state_path

from nsgui.core.errors import NestedSumError
from nsgui.files.workbook.contents import SUFFIX
from nsgui.files.workbook.fields import Field
from nsgui.files.workbook.json_text import write_json
from nsgui.files.workbook.origin import Origin, Work
from nsgui.files.workbook.reading import opened, workbook_of
from nsgui.files.workbook.writing import workbook_record, write_workbook

_SLOTS = "windows"


def state_folder() -> Path:
    chosen = os.environ.get("NSGUI_STATE_DIR")
    return Path(chosen).absolute() if chosen else user_state_path("nsgui", appauthor=False)


class Slot:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.inputs_path, self.results_path = (folder / f"{name}{SUFFIX}" for name in ("inputs", "results"))
        self._mark = folder / "set-aside"
        self._lock: BinaryIO | None = None

    @classmethod
    def unused(cls, state: Path) -> Slot:
        """A slot that is made when it is first written."""
        return cls(state / _SLOTS / secrets.token_hex(8))

    @property
    def written_at(self) -> float:
        """0 if it never was. The inputs are written last, so a slot without them does not count."""
        try:
            return self.inputs_path.stat().st_mtime
        except OSError:
            return 0

    @property
    def is_set_aside(self) -> bool:
        return os.access(self._mark, os.F_OK)

    def set_aside(self) -> None:
        """Until the slot is written again, no start goes on from it and none tidies it away."""
        with suppress(OSError):
            self._mark.touch()

    def claim(self) -> bool:
        """Take the slot, unless another window has it or has removed it."""
        with suppress(OSError):
            self._lock = _locked(self.folder / "lock")
        if not self.written_at:
            self.release()
        return self._lock is not None

    def release(self) -> None:
        if self._lock is not None:
            _unlock(self._lock)
        self._lock = None

    def remove(self) -> None:
        with suppress(OSError):
            self.inputs_path.unlink()
        self.release()
        shutil.rmtree(self.folder, ignore_errors=True)

    def read_inputs(self) -> Work:
        """The work without its history and sweeps, which are the workbook at `results_path`."""
        with opened(self.inputs_path) as root:
            window = root["window"]
            return Work(workbook_of(root), window["file"].optional(_origin), window["unsaved"].flag())

    def write(self, work: Work, *, results_changed: bool) -> None:
        if self._lock is None or not self.folder.is_dir():
            self.release()
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._lock = _locked(self.folder / "lock")
        if results_changed or not self.results_path.exists():
            write_workbook(self.results_path, work.workbook.results_only())
        origin = work.origin and {"path": str(work.origin.path), "stamp": work.origin.stamp}
        window = {"file": origin, "unsaved": work.is_unsaved}
        write_json(self.inputs_path, {**workbook_record(work.workbook.inputs_only()), "window": window})
        self._mark.unlink(missing_ok=True)


def slots(state: Path) -> list[Slot]:
    """The latest first."""
    try:
        found = [Slot(folder) for folder in (state / _SLOTS).iterdir()]
    except OSError:
        return []
    return sorted((slot for slot in found if slot.written_at), key=lambda slot: -slot.written_at)


def left_behind(state: Path) -> Iterator[tuple[Slot, Work]]:
    """The readable slots that no window has, latest first. Each is claimed only while it is the current one."""
    for slot in slots(state):
        if slot.claim():
            try:
                yield slot, slot.read_inputs()
            except (OSError, NestedSumError):
                continue
            finally:
                slot.release()


def tidy(state: Path) -> None:
    """Remove the slots that are left behind and hold nothing unsaved."""
    for slot, work in left_behind(state):
        if not (work.is_unsaved or slot.is_set_aside):
            slot.remove()


def _origin(file: Field) -> Origin:
    return Origin(Path(file["path"].text()), file["stamp"].text())


def _locked(path: Path) -> BinaryIO:
    """The open file, locked until it is closed. Raises an `OSError` if someone else has the lock."""
    file = path.open("ab")
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        file.close()
        raise
    return file


def _unlock(file: BinaryIO) -> None:
    """Closing is not enough: a worker that is just being started shares the file, and with it the lock."""
    with file:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                fcntl.flock(file, fcntl.LOCK_UN)
