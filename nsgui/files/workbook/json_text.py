"""JSON within limits. Whatever is written here can be read back, and nothing that is read exhausts the machine."""

import json
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nsgui.core.errors import InputError, LimitError
from nsgui.files.atomic import replacing

MAX_BYTES = 500_000_000
MAX_MARKS = 4_000_000
"""Commas and opening brackets: a bound on the number of values that is known before they are parsed."""

_SLICE = 1 << 20
_ADVICE = "Clear the history or forget some sweeps; Export results can keep the values."


def read_json(path: Path) -> Any:
    """The file's value. It may be in UTF-8, UTF-16 or UTF-32. An `InputError` says what is wrong, in a clause."""
    if path.exists() and not path.is_file():
        raise InputError("it is a folder" if path.is_dir() else "it is not an ordinary file")
    with path.open("rb") as file:
        _check_size(os.fstat(file.fileno()).st_size, 0)
        blocks, marks = [], 0
        while block := file.read(_SLICE):
            blocks.append(block)
            _check_size(0, marks := marks + _count_marks(block))
    data = b"".join(blocks)
    del blocks
    return _parse(data)


def write_json(path: Path, value: object) -> None:
    """Replace the file, in ASCII. No single step is long, so a thread can do this beside the window's."""
    size = marks = 0
    with replacing(path) as file:
        for block in _blocks(value):
            size, marks = size + len(block), marks + _count_marks(block)
            _check_size(size, marks, _ADVICE)
            file.write(block)


def slices(text: str) -> Iterator[str]:
    """The text in parts that are each quick to encode."""
    return (text[start : start + _SLICE] for start in range(0, len(text), _SLICE))


def _count_marks(block: bytes) -> int:
    return sum(block.count(mark) for mark in (b",", b"[", b"{") if mark in block)


def _check_size(size: int, marks: int, advice: str = "") -> None:
    if size > MAX_BYTES or marks > MAX_MARKS:
        limit = f"{MAX_BYTES // 10**6} MB" if size > MAX_BYTES else f"{MAX_MARKS:,} fields"
        raise LimitError(f"A workbook can hold at most {limit}. {advice}".rstrip())


def _parse(data: bytes) -> Any:
    try:
        return json.loads(data, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line:,} is not Unicode text (if you edited it, save it as UTF-8)") from None
    except json.JSONDecodeError as error:
        raise InputError(_complaint(error)) from None
    except RecursionError:
        raise InputError("it is nested too deeply") from None
    except ValueError:
        raise InputError("it has a number with thousands of digits outside quotation marks") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        ((name, _),) = Counter(name for name, _ in pairs).most_common(1)
        raise InputError(f"it has {json.dumps(name[:40])} twice in one place")
    return record


def _complaint(error: json.JSONDecodeError) -> str:
    if not error.doc or error.doc.isspace():
        return "it is empty"
    if error.msg.startswith("Unterminated") or error.pos >= len(error.doc):
        return "it is cut short, as by a copy or a download that did not finish"
    return f"it is not valid JSON at line {error.lineno:,}, column {error.colno:,}"


def _blocks(value: object) -> Iterator[bytes]:
    pending: list[str] = []
    for piece in _pieces(value, "\n"):
        pending.append(piece)
        if len(pending) > 1000 or len(piece) > 1000:
            yield "".join(pending).encode("ascii")
            pending.clear()
    yield "".join([*pending, "\n"]).encode("ascii")


def _pieces(value: object, margin: str) -> Iterator[str]:
    if isinstance(value, str):
        yield '"'
        yield from (json.dumps(part)[1:-1] for part in slices(value))
        yield '"'
    elif isinstance(value, dict):
        yield from _members("{}", [(f"{json.dumps(name)}: ", item) for name, item in value.items()], margin)
    elif isinstance(value, list):
        yield from _members("[]", [("", item) for item in value], margin)
    else:
        yield json.dumps(value)


def _members(brackets: str, members: list[tuple[str, object]], margin: str) -> Iterator[str]:
    """On one line if none of them has members of its own."""
    is_flat = not any(isinstance(item, dict | list) for _, item in members)
    inner = margin + "  "
    yield brackets[0] if is_flat else brackets[0] + inner
    for position, (label, item) in enumerate(members):
        yield label if position == 0 else f",{' ' if is_flat else inner}{label}"
        yield from _pieces(item, inner)
    yield brackets[1] if is_flat else margin + brackets[1]
