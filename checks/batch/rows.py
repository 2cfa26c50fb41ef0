"""Reading one row of a claim file, and giving its answer."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from checks.api import read_claims, weakest
from checks.runner import Run
from checks.workers.task import Task
from derivations.errors import InputError

Answer = dict[str, Any]


@dataclass(frozen=True)
class Row:
    """`line` counts from 1."""

    line: int
    text: str

    @property
    def digest(self) -> str:
        """Tells a resumed run whether a row is one that it has done."""
        return hashlib.sha256(self.text.encode("utf-8", "replace")).hexdigest()[:16]


def rows(lines: Iterable[str]) -> Iterator[Row]:
    stripped = (line.strip().strip("\ufeff\x1a") for line in lines)
    return (Row(number, text) for number, text in enumerate(stripped, 1) if text)


def answer(row: Row, run: Run, budget: float, repair: bool) -> Answer:
    """One object for each row. For a chain it is that of the weakest link, with all of them under `links`."""
    fields: dict[str, Any] = {}
    try:
        fields = _fields(row.text)
        verdicts = []
        for claim in read_claims(_claim(fields), _assumptions(fields)):
            outcome = run(Task(claim, budget, repair))
            if isinstance(outcome, InputError):
                raise outcome
            verdicts.append(outcome)
        result = weakest(verdicts).to_json()
        if len(verdicts) > 1:
            result["links"] = [verdict.to_json() for verdict in verdicts]
    except InputError as error:
        text = fields.get("claim")
        result = {
            "id": None,
            "claim": text[:1000] if isinstance(text, str) else None,
            "verdict": "error",
            "reason": f"line {row.line}: {error}",
            "counterexample": None,
        }
    name = fields.get("id")
    return {
        **result,
        "id": name if isinstance(name, str | int) else f"line-{row.line}",
        "line": row.line,
        "digest": row.digest,
    }


def _fields(text: str) -> dict[str, Any]:
    try:
        fields = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"column {error.colno}: not valid JSON ({error.msg})") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply or holds too long a number") from None
    if not isinstance(fields, dict):
        raise InputError('a row is an object, such as {"id": "a", "claim": "x + x = 2*x", "assume": []}')
    return fields


def _claim(fields: dict[str, Any]) -> str:
    if not isinstance(claim := fields.get("claim"), str):
        raise InputError('the row needs a "claim" that is text')
    return claim


def _assumptions(fields: dict[str, Any]) -> list[str] | str:
    assume = fields.get("assume")
    if not isinstance(assume, list | str | None):
        raise InputError('"assume" is a list of texts, such as ["a > 0"]')
    return assume or []
