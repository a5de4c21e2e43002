"""Which encoding a text file is in. The whole file is checked, so that no row is read before a doubt arises."""

import codecs
import locale
from typing import BinaryIO, NamedTuple

from nsgui.core.errors import InputError

_CHUNK_BYTES = 1 << 20
# UTF-32 comes first, since its mark begins like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_ADVICE = "Save it as “CSV UTF-8”, or name its encoding (on the command line, as in --encoding cp1250)."


class _Damage(NamedTuple):
    line: int
    follows_good_text: bool
    """Whether something beyond ASCII was decoded before it."""


def choose_encoding(file: BinaryIO, named: str | None = None) -> tuple[str, list[str]]:
    """The encoding, and a note if it is an assumption. A byte-order mark overrules the ``named`` one."""
    file.seek(0)
    start = file.read(4096)
    marked = next((encoding for mark, encoding in _MARKS if start.startswith(mark)), None)
    declared = marked or _checked(named) or _unmarked_utf16(start)
    damage = _first_damage(file, declared or "utf-8")
    if damage is None:
        return declared or "utf-8", []
    if declared or damage.follows_good_text:
        name = (declared or "utf-8").removesuffix("-sig").upper()
        raise InputError(f"Line {damage.line} is not valid {name}, so the file cannot be read. {_ADVICE}")
    page = _code_page()
    if _first_damage(file, page):
        raise InputError(f"Line {damage.line} is neither UTF-8 nor the Windows code page {page}. {_ADVICE}")
    return page, [
        f"Line {damage.line} is not UTF-8, so the file is read in the Windows code page {page}. "
        f"Do letters look wrong? {_ADVICE}"
    ]


def _checked(name: str | None) -> str | None:
    try:
        if name is not None:
            "a".encode(name)
    except (LookupError, ValueError):
        raise InputError(
            f"There is no encoding {name!r}. Use a name such as utf-8, cp1252 or cp932."
        ) from None
    return name


def _unmarked_utf16(start: bytes) -> str | None:
    """In UTF-16, every other byte of ASCII text is zero."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) < max(len(start) // 8, 4 * min(even, odd), 1):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page() -> str:
    """The one that a spreadsheet on this machine saves in, or else the Western one."""
    system = locale.getencoding()
    return system if system.startswith(("cp12", "cp9", "cp874")) else "cp1252"


def _first_damage(file: BinaryIO, encoding: str) -> _Damage | None:
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    line, is_ascii = 1, True
    while True:
        chunk = file.read(_CHUNK_BYTES)
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            before = error.object[: error.start]
            return _Damage(line + before.count(b"\n"), not (is_ascii and before.isascii()))
        except UnicodeError:  # UTF-16 was named, but the file has no mark.
            return _Damage(line, False)
        if not chunk:
            return None
        line, is_ascii = line + text.count("\n"), is_ascii and text.isascii()
