"""Writing a file so that it is either replaced whole or left as it was."""

import errno
import glob
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_ABANDONED_SECONDS = 3600


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of ``path`` if the block ends well. An `OSError` names ``path``."""
    if _is_device(path):
        with _naming(path), path.open("wb") as device:
            yield device
        return
    target = Path(os.path.realpath(path))
    with _naming(path), _draft_for(target) as draft:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    _remove_abandoned_drafts(target)


def check_writable(path: Path) -> None:
    """Raise now what `replacing` would raise at its start, before long work is spent on the content."""
    if not _is_device(path):
        with _naming(path), _draft_for(Path(os.path.realpath(path))):
            pass


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)


def _is_device(path: Path) -> bool:
    """A pipe or a device is written to, never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


@contextmanager
def _draft_for(target: Path) -> Iterator[Path]:
    """A new empty file beside ``target``, with its permissions. It is removed unless it has been renamed."""
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    if target.exists():  # A read-only file is refused, although its folder would let us replace it.
        target.open("ab").close()
    draft = target.with_name(f"{_draft_prefix(target)}{secrets.token_hex(4)}.tmp")
    draft.touch(exist_ok=False)
    try:
        with suppress(OSError):
            shutil.copymode(target, draft)
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _draft_prefix(target: Path) -> str:
    return f".{target.name[:40]}."


def _remove_abandoned_drafts(target: Path) -> None:
    """A process that was killed in mid-write could not remove its own. A recent one may still be in use."""
    with suppress(OSError):
        for draft in target.parent.glob(f"{glob.escape(_draft_prefix(target))}{'[0-9a-f]' * 8}.tmp"):
            if time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()
