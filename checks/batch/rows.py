"""Reading one row of a claim file, and giving its answer."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from checks.api import read_claims, weakest
from checks.runner import Run
from checks.workers.task import Task
from derivations.errors import InputError

# One JSON object for each link of the row's claim.
Answer = list[dict[str, Any]]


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
    fields: dict[str, Any] = {}
    place = {"line": row.line, "digest": row.digest}
    try:
        fields = _fields(row.text)
        verdicts = []
        for claim in read_claims(_claim(fields), _assumptions(fields)):
            outcome = run(Task(claim, budget, repair))
            if isinstance(outcome, InputError):
                raise outcome
            verdicts.append(outcome)
    except InputError as error:
        text = fields.get("claim")
        failure = {
            "id": _name(row, fields),
            "claim": text[:1000] if isinstance(text, str) else None,
            "verdict": "error",
            "reason": f"line {row.line}: {error}",
            "counterexample": None,
        }
        return [failure | place]
    name, speaker = _name(row, fields), weakest(verdicts)
    # Only the weakest link has the row's own id, so that looking up that id never passes a chain that fails.
    return [
        verdict.to_json()
        | {"id": name if verdict is speaker else f"{name}:{link}", "link": link, "links": len(verdicts)}
        | place
        for link, verdict in enumerate(verdicts, 1)
    ]


def _name(row: Row, fields: dict[str, Any]) -> str | int | float:
    name = fields.get("id")
    return name if isinstance(name, str | int) or (type(name) is float and math.isfinite(name)) else f"line-{row.line}"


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
