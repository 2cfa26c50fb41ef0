"""Each formula with the words around it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from derivations.documents.source.pieces import Break, Directive, Math, Notice, Piece, Prose, joined

# Stands in the text for a formula.
FORMULA = "§"

_WINDOW = 500
_ABBREVIATION = re.compile(r"\b(i\.e|e\.g|eqn?s?|figs?|cf|vs|resp|sec|et al|w\.r\.t|viz)\.", re.IGNORECASE)
_BOUNDARY = re.compile(r"(?P<item>\n\s*(?:[-*+|]|\d+\.)\s)|(?P<paragraph>\n\s*\n\s*?(?=\n?[^\n]|$))|[.!?]\)?(?=\s|$)")


@dataclass
class Context:
    """`lead` is the text since the last formula, and `before` and `after` are the two parts of the sentence.

    `earlier` is the rest of the paragraph so far, and `next_sentence` is the one that follows.
    """

    math: Math
    section: int
    paragraph: int
    sentence: int
    title: str
    lead: str
    before: str
    earlier: str
    after: str = ""
    next_sentence: str = ""


def with_context(pieces: Iterable[Piece]) -> list[Context | Directive | Notice]:
    tracker = _Tracker()
    for piece in pieces:
        tracker.add(piece)
    tracker.add(Break())
    return tracker.found


class _Tracker:
    def __init__(self) -> None:
        self.found: list[Context | Directive | Notice] = []
        self.section = self.paragraph = self.sentence = 0
        self.title = self.earlier = self.before = ""
        self.prose: list[str] = []
        self.this_sentence: list[Context] = []
        self.last_sentence: list[Context] = []
        self.after_display = False

    def add(self, piece: Piece) -> None:
        if isinstance(piece, Prose):
            self.prose.append(piece.text)
        elif isinstance(piece, Break):
            self.take_prose(before_display=False)
            self.end_sentence(paragraph=True)
            self.section, self.title = self.section + 1, piece.title or self.title
        elif isinstance(piece, Math):
            self.take_prose(before_display=piece.display)
            self.add_math(piece)
        else:
            self.found.append(piece)

    def add_math(self, math: Math) -> None:
        lead = self.before.rpartition(FORMULA)[2]
        context = Context(
            math, self.section, self.paragraph, self.sentence, self.title, lead, self.before, self.earlier
        )
        self.write(FORMULA)
        self.found.append(context)
        self.this_sentence = [*self.this_sentence[-30:], context]
        self.after_display = math.display
        if re.search(r"\.\s*(\\(end|tag|label|quad)(\{[^{}]*\})?\s*|\(\w+\)\s*)*$", joined(math.lexemes[-80:])):
            self.end_sentence(paragraph=False)

    def take_prose(self, *, before_display: bool) -> None:
        """A display belongs to the paragraph around it, whatever blank lines set it apart."""
        text = _ABBREVIATION.sub(lambda found: found[0].replace(".", ""), "".join(self.prose))
        text = re.sub(r"\*\*|__|^>", "", text.replace(FORMULA, ""), flags=re.MULTILINE)
        self.prose = []
        if before_display:
            text = text.rstrip()
        if self.after_display and text.lstrip()[:1].islower():
            text = text.lstrip()
        elif self.after_display and text.strip():
            self.end_sentence(paragraph=False)
        start = 0
        for boundary in _BOUNDARY.finditer(text):
            self.write(text[start : boundary.start()])
            self.end_sentence(paragraph=bool(boundary["paragraph"]))
            start = boundary.end()
        self.write(text[start:])
        self.after_display = False

    def write(self, text: str) -> None:
        text = re.sub(r"\s+", " ", text).lower()
        self.before = (self.before + text)[-_WINDOW:]
        for context in self.this_sentence:
            context.after = (context.after + text)[:_WINDOW]

    def end_sentence(self, *, paragraph: bool) -> None:
        if self.before.strip():
            for context in self.last_sentence:
                context.next_sentence = self.before.strip()
            self.last_sentence, self.this_sentence = self.this_sentence, []
            self.earlier, self.before = f"{self.earlier}{self.before}."[-_WINDOW:], ""
            self.sentence += 1
        if paragraph:
            self.earlier, self.paragraph = "", self.paragraph + 1
