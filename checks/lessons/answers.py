"""Reading the line that a student types."""

from __future__ import annotations

import re
from collections.abc import Sequence

from checks.api import read_claims
from checks.lessons.changes import same_but_for_order
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.notation import parse_expression

_SIGN = r"[<>~]=|[=<>≤≥≈]|\\(?:[lg]eq?|approx)\b"
_INNERMOST_BRACKETS = re.compile(r"\([^()]*\)|\{[^{}]*\}")


def read_answer(text: str, earlier: Sequence[Expr]) -> Expr:
    """A formula in plain notation or LaTeX. It may follow its relation sign, or an `earlier` line and that sign."""
    text = re.sub(rf"^\s*(?:{_SIGN})", "", text.strip().strip("$")).strip()
    if not re.search(_SIGN, _outside_brackets(text)):
        return read_claims(f"0 = {text}")[0].right if re.search(r"[\\{]", text) else parse_expression(text)
    first, *more = read_claims(text)
    if more or not any(same_but_for_order(first.left, line) for line in earlier):
        raise InputError("type the next line alone: one formula, with no relation sign inside it")
    return first.right


def _outside_brackets(text: str) -> str:
    while (shorter := _INNERMOST_BRACKETS.sub("", text)) != text:
        text = shorter
    return text
