"""The numbers that LaTeX prints beside equations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from derivations.documents.source.pieces import Lexeme, joined

_ONE_NUMBER = ("equation", "multline", "dmath")
_NUMBERED_ROWS = ("align", "alignat", "flalign", "gather", "eqnarray", "IEEEeqnarray")
_OWN_NUMBER = ("\\nonumber", "\\notag", "\\tag", "\\eqno")


class Numbering:
    """`within` is the counter that restarts the equations, if any does."""

    def __init__(self) -> None:
        self.counters: Counter[str] = Counter()
        self.within = ""
        self.in_appendix = False
        self.subequation: int | None = None

    def start(self, division: str) -> None:
        self.counters[division] += 1
        if division == "chapter":
            self.counters["section"] = 0
            self.within = self.within or "chapter"
        if self.within in (division, "section") and division in ("chapter", "section"):
            self.counters["equation"] = 0

    def start_appendix(self) -> None:
        self.in_appendix = True
        self.counters["chapter" if self.counters["chapter"] else "section"] = 0

    def tagged(self, environment: str, body: Sequence[Lexeme]) -> list[Lexeme]:
        """The body with a `\\tag` at the end of each row that LaTeX numbers."""
        if environment not in (*_ONE_NUMBER, *_NUMBERED_ROWS):
            return list(body)
        result: list[Lexeme] = []
        depth = row_start = 0
        for lexeme in body:
            depth += (lexeme.text in ("{", "\\begin")) - (lexeme.text in ("}", "\\end"))
            if lexeme.text == "\\\\" and depth == 0 and environment in _NUMBERED_ROWS:
                result += self._tag(result[row_start:], lexeme)
                row_start = len(result) + 1
            result.append(lexeme)
        if not body:
            return result
        last = self._tag(result[row_start:], body[-1])
        return result + (last if joined(result[row_start:]).strip() else [])

    def _tag(self, row: Sequence[Lexeme], at: Lexeme) -> list[Lexeme]:
        if any(lexeme.text in _OWN_NUMBER for lexeme in row):
            return []
        return [at._replace(text=text) for text in ("\\tag", "{", *self._next(), "}")]

    def _next(self) -> str:
        if not self.subequation:
            self.counters["equation"] += 1
        suffix = ""
        if self.subequation is not None:
            suffix = _letter(self.subequation).lower()
            self.subequation += 1
        divisions = [self.counters["chapter"]] * bool(self.counters["chapter"])
        divisions += [self.counters["section"]] * (self.within == "section")
        parts = [_letter(n - 1) if self.in_appendix and i == 0 else str(n) for i, n in enumerate(divisions)]
        return ".".join([*parts, f"{self.counters['equation']}{suffix}"])


def _letter(index: int) -> str:
    return chr(ord("A") + index % 26)
