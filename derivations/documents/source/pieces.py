"""What a document is made of, once its markup is gone: prose, mathematics, directives and breaks."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

DISPLAY_ENVIRONMENTS = frozenset(
    {"equation", "align", "alignat", "flalign", "gather", "multline", "eqnarray", "displaymath", "dmath"}
    | {"IEEEeqnarray", "aligned", "gathered", "split", "empheq"}
)

_LEXEME = re.compile(r"\\[A-Za-z]+|\\.|%[^\n]*|[ \t]+|#[1-9]|.", re.DOTALL)
_DIRECTIVE = re.compile(r"[%\s]*workings\s*:(.*)", re.DOTALL | re.IGNORECASE)


class Place(NamedTuple):
    path: str
    line: int

    def __str__(self) -> str:
        return f"{self.path}:{self.line}"


class Lexeme(NamedTuple):
    """A control sequence, a comment, some blanks or one character. What a macro gives stands where it was used."""

    text: str
    place: Place
    offset: int


@dataclass(frozen=True)
class Prose:
    text: str


@dataclass(frozen=True)
class Math:
    lexemes: tuple[Lexeme, ...]
    place: Place
    display: bool


@dataclass(frozen=True)
class Directive:
    """The text after `workings:` in a comment."""

    text: str
    place: Place


@dataclass(frozen=True)
class Break:
    """A heading, or the start of a theorem or an example. A letter may mean something else after it.

    `is_title` marks the title of the whole document.
    """

    title: str = ""
    is_title: bool = False


@dataclass(frozen=True)
class Notice:
    """A part of the document that could not be looked at."""

    text: str
    place: Place


Piece = Prose | Math | Directive | Break | Notice


def lex(text: str, start: Place) -> list[Lexeme]:
    lexemes, place = [], start
    for found in _LEXEME.finditer(text):
        lexemes.append(Lexeme(found[0], place, found.start()))
        if found[0][-1] == "\n":
            place = Place(place.path, place.line + 1)
    return lexemes


def joined(lexemes: Iterable[Lexeme]) -> str:
    return "".join(lexeme.text for lexeme in lexemes)


def directive_in(comment: str, place: Place) -> list[Directive]:
    found = _DIRECTIVE.fullmatch(comment)
    return [Directive(" ".join(found[1].split()), place)] if found else []


def math_pieces(lexemes: Iterable[Lexeme], place: Place, *, display: bool) -> list[Piece]:
    """A formula, after the directives that stand inside it."""
    pieces: list[Piece] = []
    kept = []
    for lexeme in lexemes:
        if lexeme.text[0] == "%":
            pieces += directive_in(lexeme.text, lexeme.place)
        else:
            kept.append(lexeme)
    return [*pieces, Math(tuple(kept), place, display)]
