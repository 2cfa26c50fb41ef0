"""A lesson as a LaTeX document for pdflatex, using only packages that a basic TeX installation has."""

from __future__ import annotations

from collections.abc import Iterable

from checks.lessons.model import Badge, Block, Card, Lesson, Line, Link, Math, Note, Plot, Prose, Table, plain
from checks.lessons.tex_text import escape

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,amssymb,graphicx,longtable,color}
\usepackage[a4paper,margin=24mm]{geometry}
\definecolor{blue}{rgb}{0.04,0.34,0.82}
\definecolor{good}{rgb}{0.09,0.47,0.30}
\definecolor{bad}{rgb}{0.71,0.14,0.09}
\definecolor{open}{rgb}{0.60,0.40,0}
\definecolor{plain}{rgb}{0.35,0.39,0.43}
\usepackage[colorlinks,linkcolor=blue,bookmarks=false]{hyperref}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt plus 2pt}
\raggedright
\raggedbottom
% A piece of a formula, shrunk if it is wider than the line. Lines break between pieces.
\newsavebox{\piecebox}
\newcommand{\piece}[1]{\sbox{\piecebox}{$\displaystyle #1$}%
  \ifdim\wd\piecebox>0.84\linewidth\resizebox{0.84\linewidth}{!}{\usebox{\piecebox}}\else\usebox{\piecebox}\fi}
\newcommand{\formula}[2]{\par\smallskip{\leftskip=1em\hangindent=1.5em\rightskip=3.5em plus 1fil\lineskip=5pt
  \lineskiplimit=3pt\leavevmode#1\nobreak\hskip 0pt plus 1fill\rlap{\makebox[3.5em][r]{#2}}\par}\nopagebreak\smallskip}
\newcommand{\remark}[1]{\nopagebreak{\parskip=1pt\leftskip=2.5em\relax#1\par}}
% Turn the page if little of it is left.
\newcommand{\room}{\par\vskip 0pt plus 7\baselineskip\penalty-100\vskip 0pt plus -7\baselineskip\relax}
\newcommand{\badge}[2]{\textcolor{#1}{\footnotesize\textsf{[#2]}}}
"""


def to_tex(lesson: Lesson, folder: str) -> tuple[str, dict[str, Plot]]:
    """The document, and the plots that it expects to find in `folder` as PDF files, by name."""
    writer = _Writer(folder)
    parts = [
        _PREAMBLE + r"\begin{document}",
        rf"{{\LARGE\bfseries {escape(lesson.title)}\par}}",
        rf"\textcolor{{plain}}{{{escape(lesson.citation)}}}",
        writer.blocks(lesson.blocks),
    ]
    if sum(bool(section.title) for section in lesson.sections) > 1:
        parts.append(r"\tableofcontents")
    for section in lesson.sections:
        parts += [section.title and rf"\section{{{escape(section.title)}}}", writer.blocks(section.blocks)]
        parts += map(writer.card, section.cards)
    return "\n\n".join(filter(None, [*parts, r"\end{document}"])) + "\n", writer.plots


class _Writer:
    def __init__(self, folder: str) -> None:
        self.folder = folder
        self.plots: dict[str, Plot] = {}

    def card(self, card: Card) -> str:
        kind = rf"\hypertarget{{{card.anchor}}}{{\textcolor{{{card.tone}}}{{{escape(card.kind)}}}}}"
        if card.checked:
            head = rf"\subsection*{{{kind}\quad {escape(card.title)}}}"
        else:
            head = rf"\medskip\textbf{{{kind}}}\quad {escape(card.title)}\par\nopagebreak"
        return f"\\room\n{head}\n{self.blocks(card.blocks)}"

    def blocks(self, blocks: Iterable[Block]) -> str:
        return "\n\n".join(map(self.block, blocks))

    def block(self, block: Block) -> str:
        match block:
            case Note(lead, prose):
                return rf"{{\small\textbf{{{escape(lead)}.}} {_prose(prose)}\par}}" if lead else _prose(prose)
            case Line():
                return _line(block)
            case Table():
                return _table(block)
            case Plot(caption):
                name = f"plot-{len(self.plots) + 1}.pdf"
                self.plots[name] = block
                picture = rf"\includegraphics[width=0.62\linewidth]{{{self.folder}/{name}}}"
                return "\n".join(
                    [
                        rf"\medskip\begin{{minipage}}{{\linewidth}}\centering{picture}\par",
                        rf"\footnotesize {_prose(caption)}\end{{minipage}}\medskip",
                    ]
                )


def _line(line: Line) -> str:
    pieces = "\\penalty0\n  ".join(
        "\\penalty100\n  ".join(r"\penalty900".join(rf"\piece{{{piece}}}" for piece in term) for term in side)
        for side in line.sides
    )
    parts = [rf"\formula{{{pieces}}}{{{escape(f'({line.equation})') if line.equation else ''}}}"]
    badges = " ".join(map(_badge, line.badges))
    if caption := line.caption:
        words = rf"\textcolor{{{caption.tone}}}{{\small\bfseries {escape(caption.text)}}}"
        parts.insert(0, rf"{words} {badges}\par\nopagebreak")
    if why := f"{_prose(line.reason)} {'' if caption else badges}".strip():
        parts.append(rf"\remark{{{why}}}")
    for note in line.notes:
        parts.append(
            rf"\remark{{\footnotesize\textcolor{{plain}}{{\textit{{{escape(note.lead)}:}} {_prose(note.prose)}}}}}"
        )
    return "\n".join(parts)


def _table(table: Table) -> str:
    cells = zip(*table.rows, strict=True)
    longest = (
        max(len(header), *(len(plain(cell)) for cell in column))
        for header, column in zip(table.headers, cells, strict=True)
    )
    widths = [min(length, 60) + 6 for length in longest]
    columns = "".join(rf"p{{{0.88 * width / max(sum(widths), 85):.2f}\linewidth}}" for width in widths)
    head = [rf"\textbf{{{escape(header)}}}" for header in table.headers]
    rows = [
        " & ".join(rf"\raggedright {cell}\strut" for cell in cells) + r" \tabularnewline"
        for cells in (head, *(map(_prose, row) for row in table.rows))
    ]
    rows[0] += r" \hline\endhead"
    return "\n".join(
        [
            rf"{{\small\renewcommand{{\arraystretch}}{{1.25}}\begin{{longtable}}[l]{{{columns}}}",
            *rows,
            r"\end{longtable}}",
        ]
    )


def _badge(badge: Badge) -> str:
    return rf"\badge{{{badge.tone}}}{{{escape(badge.text)}}}"


def _prose(prose: Prose) -> str:
    parts = []
    for span in prose:
        if isinstance(span, Math):
            parts.append(r"\allowbreak".join(f"${piece}$" for piece in span.pieces))
        elif isinstance(span, Link) and span.anchor:
            parts.append(rf"\hyperlink{{{span.anchor}}}{{{escape(span.text)}}}")
        else:
            parts.append(escape(str(span)))
    return "".join(parts)
