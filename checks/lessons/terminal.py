"""A lesson in the terminal. Formulas are in the plain notation, so they can be pasted into `workings verify`."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator

import rich.box
import rich.table
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.text import Text

from checks.lessons.model import Block, Lesson, Line, Note, Plot, Table, plain
from derivations.display import printable

_STYLES = {"good": "green", "bad": "red", "open": "yellow", "plain": "dim"}


def show_lesson(lesson: Lesson, console: Console) -> None:
    _show(console, _text(lesson.title, "bold"))
    if lesson.citation:
        _show(console, _text(lesson.citation, "dim"))
    show_blocks(lesson.blocks, console)
    for section in lesson.sections:
        if section.title:
            console.print()
            _show(console, _text(section.title, "bold underline"))
        show_blocks(section.blocks, console)
        for card in section.cards:
            console.print()
            kind = _text(card.kind, f"bold {_STYLES[card.tone]}")
            label = _text(f"  [{card.label}]" if card.checked else "", "dim")
            _show(console, Text.assemble(kind, _text(card.title and f": {card.title}", "bold"), label))
            show_blocks(card.blocks, console, indent=2)


def show_blocks(blocks: Iterable[Block], console: Console, indent: int = 0) -> None:
    for block in blocks:
        for extra, part in _parts(block):
            _show(console, part, indent + extra)


def to_plain_text(lesson: Lesson) -> str:
    written = io.StringIO()
    show_lesson(lesson, Console(file=written, width=100, color_system=None, force_jupyter=False))
    return written.getvalue()


def _show(console: Console, part: RenderableType, indent: int = 0) -> None:
    """Only words are wrapped, and only on a terminal, so that formulas can be copied and output can be searched."""
    if not isinstance(part, Text):
        console.print(Padding.indent(part, indent))
        return
    wrapped = console.is_terminal and not part.no_wrap
    for row in part.wrap(console, max(console.width - indent, 20)) if wrapped else [part]:
        row.rstrip()
        console.print(Text(" " * indent) + row, soft_wrap=True)


def _parts(block: Block) -> Iterator[tuple[int, RenderableType]]:
    match block:
        case Note():
            yield 0, _note(block)
        case Line():
            yield from _line(block)
        case Table(headers, rows):
            table = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
            for header in headers:
                table.add_column(_text(header), overflow="fold")
            for row in rows:
                table.add_row(*(_text(plain(cell)) for cell in row))
            yield 0, table
        case Plot(caption):
            yield 0, _text(f"Plot: {plain(caption) or block.y.label}", "dim")


def _line(line: Line) -> Iterator[tuple[int, Text]]:
    caption = _text(f"{line.caption.text}: ", f"bold {_STYLES[line.caption.tone]}") if line.caption else Text()
    number = _text(f"   ({line.equation})" if line.equation else "", "dim")
    yield 0, Text.assemble(caption, _text(str(line), "cyan"), number, no_wrap=True)
    badges = (_text(f"[{badge.text}]", _STYLES[badge.tone]) for badge in line.badges)
    if why := Text(" ").join(filter(None, [_text(plain(line.reason)), *badges])):
        yield 4, why
    for note in line.notes:
        yield 4, _note(note, "dim")


def _note(note: Note, style: str = "") -> Text:
    return Text.assemble(_text(note.lead and f"{note.lead}: ", "italic"), _text(plain(note.prose)), style=style)


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style)
