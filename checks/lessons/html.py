"""A lesson as one HTML file that needs no network: formulas are MathML, and the font and plots are inside it."""

from __future__ import annotations

import base64
import hashlib
import itertools
import re
from collections.abc import Iterable
from html import escape
from importlib.resources import files

from checks.lessons.drawing import draw, size
from checks.lessons.mathml import to_mathml
from checks.lessons.model import Badge, Block, Card, Lesson, Line, Link, Math, Note, Plot, Prose, Section, Table, plain
from derivations.display import printable

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{title}</title>
<style>
/* A subset of STIX Two Math. Copyright 2001-2021 The STIX Fonts Project Authors.
   Licensed under the SIL Open Font License 1.1, https://scripts.sil.org/OFL */
@font-face {{ font-family: "Lesson Math"; src: url(data:font/woff2;base64,{font}) format("woff2"); }}
{style}</style>
</head>
<body>
<header>
<h1>{title}</h1>
<p class="citation">{citation}</p>
{opening}
</header>
{contents}
<main>
{sections}
</main>
<div id="stepper" hidden>
<button id="back" aria-label="Previous line" title="← or k">←</button>
<button id="next" title="→ or j">Step through →</button>
<button id="all" title="Esc">Show all</button>
</div>
<script>{script}</script>
</body>
</html>
"""


def to_html(lesson: Lesson) -> str:
    assets = files("checks.lessons") / "page"
    script = (assets / "lesson.js").read_text(encoding="utf-8")
    digest = _base64(hashlib.sha256(script.encode()).digest())
    return _PAGE.format(
        policy=f"default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'; "
        f"script-src 'sha256-{digest}'",
        title=_text(lesson.title),
        citation=_text(lesson.citation),
        font=_base64((assets / "math.woff2").read_bytes()),
        style=(assets / "lesson.css").read_text(encoding="utf-8"),
        opening=_blocks(lesson.blocks),
        contents=_contents(lesson),
        sections="\n".join(map(_section, lesson.sections)),
        script=script,
    )


def _contents(lesson: Lesson) -> str:
    def items(cards: Iterable[Card]) -> str:
        listed = (card for card in cards if card.checked or card.kind == "Figure")
        return "".join(
            f'<li class="{c.tone}"><a href="#{c.anchor}">{_text(c.title or c.kind)}</a></li>' for c in listed
        )

    sections = "".join(
        f'<li><a href="#{section.anchor}">{_text(section.title)}</a><ul>{items(section.cards)}</ul></li>'
        if section.title
        else f"<li><ul>{items(section.cards)}</ul></li>"
        for section in lesson.sections
    )
    numbered: dict[str, str] = {}
    for card in lesson.cards:
        for line in card.blocks:
            if isinstance(line, Line) and line.equation:
                numbered.setdefault(line.equation, _number(line))
    links = " ".join(numbered[equation] for equation in sorted(numbered, key=_in_natural_order))
    equations = f'<h2>Equations</h2><p class="equations">{links}</p>' if numbered else ""
    return f'<nav aria-label="Contents"><h2>Contents</h2><ol>{sections}</ol>{equations}</nav>'


def _in_natural_order(equation: str) -> list[str]:
    return [part.zfill(9) if part.isdigit() else part for part in re.split(r"(\d+)", equation)]


def _section(section: Section) -> str:
    heading = f"<h2>{_text(section.title)}</h2>" if section.title else ""
    cards = "\n".join(map(_card, section.cards))
    return f'<section id="{section.anchor}">{heading}\n{_blocks(section.blocks)}\n{cards}</section>'


def _card(card: Card) -> str:
    kind = f'<a class="kind" href="#{card.anchor}">{_text(card.kind)}</a>'
    classes = f"{card.tone} {'checked' if card.checked else 'stated'}"
    heading = f"<h3>{kind} {_text(card.title)}</h3>"
    return f'<article id="{card.anchor}" class="{classes}">{heading}\n{_blocks(card.blocks)}</article>'


def _blocks(blocks: Iterable[Block]) -> str:
    return "\n".join(map(_block, blocks))


def _block(block: Block) -> str:
    match block:
        case Note("", prose):
            return f"<p>{_prose(prose)}</p>"
        case Note(lead, prose):
            return f'<p class="note"><b>{_text(lead)}</b> {_prose(prose)}</p>'
        case Line():
            return _line(block)
        case Table(headers, rows):
            head = "".join(f"<th>{_text(header)}</th>" for header in headers)
            body = "".join(f"<tr>{''.join(f'<td>{_prose(cell)}</td>' for cell in row)}</tr>" for row in rows)
            return f'<div class="table"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
        case Plot(caption):
            source = f"data:image/svg+xml;base64,{_base64(draw(block, 'svg'))}"
            width, height = (round(96 * inches) for inches in size(block))
            described = plain(caption) or f"{block.y.label} against {block.x.label}"
            image = f'<img src="{source}" width="{width}" height="{height}" alt="{_text(described)}">'
            return f"<figure>{image}<figcaption>{_prose(caption)}</figcaption></figure>"


def _line(line: Line) -> str:
    formula = "".join(
        _together([_together([to_mathml(piece, display=True) for piece in term]) for term in side])
        for side in line.sides
    )
    badges = " ".join(map(_badge, line.badges))
    caption = f'<p class="caption {line.caption.tone}">{_text(line.caption.text)} {badges}</p>' if line.caption else ""
    why = f"{_prose(line.reason)} {'' if caption else badges}".strip()
    anchor = f' id="{line.anchor}"' if line.anchor else ""
    return (
        f'<div class="line"{anchor}>{caption}<div class="row"><div class="formula"><div>{formula}</div></div>'
        f"{_number(line) if line.equation else ''}</div>"
        + (f'<p class="why">{why}</p>' if why else "")
        + f"{_blocks(line.notes)}</div>"
    )


def _together(parts: list[str]) -> str:
    """The parts move to a new row as one, and break only if they are too long for it."""
    return f"<span>{''.join(parts)}</span>" if len(parts) > 1 else parts[0]


def _number(line: Line) -> str:
    return f'<a class="number" href="#{line.anchor}">({_text(line.equation or "")})</a>'


def _badge(badge: Badge) -> str:
    return f'<span class="badge {badge.tone}">{_text(badge.text)}</span>'


def _prose(prose: Prose) -> str:
    parts: list[str] = []
    for before, span in itertools.pairwise(("", *prose)):
        if isinstance(span, Math):
            parts += (f'<span class="inline">{to_mathml(piece)}</span>' for piece in span.pieces)
        elif isinstance(before, Math) and str(span).startswith((",", ";", ".")):
            parts[-1] = f'<span class="joined">{parts[-1]}{str(span)[0]}</span>{_text(str(span)[1:])}'
        elif isinstance(span, Link) and span.anchor:
            parts.append(f'<a href="#{span.anchor}">{_text(span.text)}</a>')
        else:
            parts.append(_text(str(span)))
    return "".join(parts)


def _text(text: str) -> str:
    return escape(printable(text))


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode("ascii")
