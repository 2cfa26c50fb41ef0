"""Reading text files as people save them, and writing them whole or not at all."""

from __future__ import annotations

import codecs
import io
import os
from collections.abc import Iterator
from pathlib import Path

from derivations.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    return "".join(read_lines(path))


def read_lines(path: Path) -> Iterator[str]:
    """The lines of a file, one at a time, each ending in a plain newline if in any."""
    try:
        with path.open("rb") as raw:
            yield from decode_lines(raw, str(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def decode_lines(raw: io.BufferedReader, name: str) -> Iterator[str]:
    """A byte-order mark or the zero bytes of UTF-16 give the encoding. A line that is not UTF-8 is Windows-1252."""
    encoding = _encoding(raw.peek(4096)[:4096])
    errors = "surrogateescape" if encoding == "utf-8-sig" else "strict"
    try:
        for number, line in enumerate(io.TextIOWrapper(raw, encoding, errors), 1):
            if "\0" in line:
                raise InputError(f"{name}:{number}: this is not a text file")
            yield line if line.isascii() else _repaired(line)
    except UnicodeError:
        raise InputError(f"{name} starts as {encoding} but is damaged: save it again as UTF-8") from None


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


def _repaired(line: str) -> str:
    data = line.encode("utf-8", "surrogateescape")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8"))


def write_bytes(path: Path, data: bytes) -> None:
    """Replace a file in one step, so that a failure leaves the old one as it was."""
    target = path.resolve()
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if partial.exists():
            partial.unlink()
