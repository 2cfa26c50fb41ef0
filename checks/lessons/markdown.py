"""A lesson as the Markdown that Jupyter typesets."""

from __future__ import annotations

import base64
import re
from collections.abc import Callable, Iterable

from checks.lessons.model import Block, Card, Lesson, Line, Math, Note, Plot, Prose, Section, Table
from derivations.display import markdown_text

# Gives the address of a plot's picture.
Pictures = Callable[[Plot], str]


def to_markdown(lesson: Lesson) -> str:
    parts = [opening(lesson)]
    for section in lesson.sections:
        parts += [heading(section), *(card_to_markdown(card, _inlined) for card in section.cards)]
    return "\n\n".join(filter(None, parts))


def opening(lesson: Lesson) -> str:
    parts = [f"# {markdown_text(lesson.title)}", markdown_text(lesson.citation), blocks_to_markdown(lesson.blocks)]
    return "\n\n".join(filter(None, parts))


def heading(section: Section) -> str:
    parts = [section.title and f"## {markdown_text(section.title)}", blocks_to_markdown(section.blocks)]
    return "\n\n".join(filter(None, parts))


def png_in_base64(plot: Plot) -> str:
    from checks.lessons.drawing import draw

    return base64.b64encode(draw(plot, "png")).decode("ascii")


def _inlined(plot: Plot) -> str:
    return f"data:image/png;base64,{png_in_base64(plot)}"


def card_to_markdown(card: Card, pictures: Pictures) -> str:
    title = markdown_text(": ".join(filter(None, (card.kind, card.title))))
    head = f"### {title}" if card.checked else f"**{title.strip()}**"
    return f"{head}\n\n{blocks_to_markdown(card.blocks, pictures)}"


def blocks_to_markdown(blocks: Iterable[Block], pictures: Pictures = _inlined) -> str:
    return "\n\n".join(_block(block, pictures) for block in blocks)


def _block(block: Block, pictures: Pictures) -> str:
    match block:
        case Note(lead, prose):
            return (f"**{markdown_text(lead)}:** " if lead else "") + _prose(prose)
        case Line():
            return _line(block)
        case Table(headers, rows):
            cells = [map(markdown_text, headers), ["---"] * len(headers), *(map(_prose, row) for row in rows)]
            return "\n".join(f"| {' | '.join(row)} |" for row in cells)
        case Plot(caption):
            return f"![Plot]({pictures(block)})\n\n{_prose(caption)}"


def _line(line: Line) -> str:
    # Each term is a formula of its own, so that a long line wraps.
    formula = " ".join(rf"$\displaystyle {_math(''.join(term))}$" for side in line.sides for term in side)
    number = f" &emsp; {markdown_text(f'({line.equation})')}" if line.equation else ""
    caption = f"**{markdown_text(line.caption.text)}:** " if line.caption else ""
    why = " · ".join(filter(None, [_prose(line.reason), *(f"**{markdown_text(b.text)}**" for b in line.badges)]))
    remarks = filter(None, [why, *(f"*{markdown_text(note.lead)}:* {_prose(note.prose)}" for note in line.notes)])
    return f"{caption}{formula}{number}\n\n{''.join(f'> {remark}  {chr(10)}' for remark in remarks)}".rstrip()


def _prose(prose: Prose) -> str:
    return "".join(f"${_math(span.latex)}$" if isinstance(span, Math) else markdown_text(str(span)) for span in prose)


def _math(latex: str) -> str:
    """A bar would end the cell of a table."""
    return re.sub(r"(?<!\\)\|", r"\\vert ", latex).strip()
