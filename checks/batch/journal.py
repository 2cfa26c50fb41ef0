"""The file in which finished rows are kept, so that an interrupted run can go on."""

from __future__ import annotations

import contextlib
import json
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from checks.batch.rows import Answer, Row
from derivations.errors import InputError


class Journal:
    """Rows are added as they finish. Of those from an earlier run, only the place in the file is held in memory."""

    def __init__(self, path: Path, *, resume: bool) -> None:
        self._path = path
        self._lock = threading.Lock()
        try:
            self._file: BinaryIO = path.open("a+b")
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None
        try:
            if self._file.tell() and not resume:
                raise InputError(f"{path} exists: add --resume to go on from it, or name another file")
            self._offsets = dict(self._finished())
        except InputError:
            self._file.close()
            raise

    def earlier(self, row: Row) -> Answer | None:
        if (offset := self._offsets.get((row.line, row.digest))) is None:
            return None
        with self._lock:
            self._file.seek(offset)
            first = json.loads(self._file.readline())
            return [first, *(json.loads(self._file.readline()) for _ in range(first.get("links", 1) - 1))]

    def add(self, answer: Answer) -> None:
        with self._lock:
            if self._file.closed:
                return
            try:
                self._file.write("".join(json.dumps(link) + "\n" for link in answer).encode())
                self._file.flush()
            except OSError as error:
                raise InputError(f"cannot write {self._path}: {error.strerror}") from None

    def close(self) -> None:
        with self._lock, contextlib.suppress(OSError):
            self._file.close()

    def _finished(self) -> Iterator[tuple[tuple[int, str], int]]:
        """The place of the first link of each row whose last link is there."""
        offset = start = 0
        self._file.seek(0)
        for number, line in enumerate(self._file, 1):
            try:
                link = json.loads(line)
                row = link["line"], link["digest"]
                start = offset if link.get("link", 1) == 1 else start
                if link.get("link") == link.get("links"):
                    yield row, start
            except (ValueError, KeyError, TypeError):
                # A run that was killed may leave half a row, but only as the last line.
                if line.endswith(b"\n") or not b'{"id": '.startswith(line[:7]) or _is_json(line):
                    raise InputError(f"{self._path}:{number}: this is not a verdict from `verify --batch`") from None
                self._file.truncate(offset)
                return
            offset += len(line)
            if not line.endswith(b"\n"):
                self._file.write(b"\n")


def _is_json(line: bytes) -> bool:
    try:
        json.loads(line)
    except ValueError:
        return False
    return True
