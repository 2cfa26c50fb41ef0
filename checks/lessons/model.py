"""What a lesson is made of. Every form is drawn from these blocks, whose formulas are the trees that were checked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from derivations.display import as_quantities
from derivations.expr import Expr, RelationSign, Sym
from derivations.figures import Axis
from derivations.latex import SIGNS, to_latex, to_latex_terms

Tone = Literal["good", "bad", "open", "plain"]
TraceStyle = Literal["curve", "dashed", "data", "printed", "corrected", "evaluated", "sample"]


@dataclass(frozen=True)
class Math:
    """A formula, with the LaTeX of the paper's `names`. The nodes in `marked` are those that changed."""

    formula: Expr
    names: Mapping[str, str] = field(default_factory=dict, repr=False)
    marked: tuple[Expr, ...] = ()

    def __str__(self) -> str:
        return str(as_quantities(self.formula))

    @property
    def latex(self) -> str:
        return to_latex(self.formula, self.names)

    @property
    def terms(self) -> list[list[str]]:
        return to_latex_terms(self.formula, self.names, self.marked)

    @property
    def pieces(self) -> list[str]:
        """For running text, where a short formula stays whole."""
        return [self.latex] if len(str(self)) <= 20 else [piece for term in self.terms for piece in term]


@dataclass(frozen=True)
class Link:
    """A mention of another card. `anchor` is None where the lesson does not show that card."""

    text: str
    anchor: str | None

    def __str__(self) -> str:
        return self.text


# A string is always plain text, never markup.
Span = str | Math | Link
Prose = tuple[Span, ...]


@dataclass(frozen=True)
class Badge:
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Note:
    """A paragraph, which may open with a `lead` of a word or two."""

    lead: str
    prose: Prose


@dataclass(frozen=True, kw_only=True)
class Line:
    """One displayed formula: `left sign right`, `sign right` where it continues a chain, or `right` alone."""

    right: Math
    left: Math | None = None
    sign: RelationSign | None = None
    caption: Badge | None = None
    equation: str | None = None
    anchor: str | None = None
    reason: Prose = ()
    badges: tuple[Badge, ...] = ()
    notes: tuple[Note, ...] = ()

    def __str__(self) -> str:
        return " ".join(str(part) for part in (self.left, self.sign, self.right) if part is not None)

    @property
    def sides(self) -> list[list[list[str]]]:
        """The terms of each side. A line is best broken between sides, then between terms, then between pieces."""
        right = self.right.terms
        if self.sign:
            right[0][0] = f"{{}}{SIGNS[self.sign]} {right[0][0]}"
        # A lone symbol never gets a row to itself.
        if self.left and isinstance(self.left.formula, Sym):
            right[0][0] = f"{self.left.terms[0][0]} {right[0][0]}"
            return [right]
        return [self.left.terms, right] if self.left else [right]


@dataclass(frozen=True)
class Table:
    headers: tuple[str, ...]
    rows: tuple[tuple[Prose, ...], ...]


@dataclass(frozen=True)
class Trace:
    """`y` is NaN where there is no value. The style is named by what the trace stands for."""

    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    style: TraceStyle = "curve"


@dataclass(frozen=True)
class Plot:
    """`x_latex` and `y_latex` typeset what is on each axis, after its label."""

    caption: Prose
    x: Axis
    y: Axis
    traces: tuple[Trace, ...]
    x_latex: str | None = None
    y_latex: str | None = None
    whole_x: bool = False


Block = Note | Line | Table | Plot


@dataclass(frozen=True, kw_only=True)
class Card:
    """One entry or figure of the paper. `checked` says that it has claims, to be found again by `label`."""

    label: str
    anchor: str
    kind: str
    title: str
    blocks: tuple[Block, ...]
    tone: Tone = "plain"
    checked: bool = False


@dataclass(frozen=True)
class Section:
    title: str
    anchor: str
    blocks: tuple[Block, ...]
    cards: tuple[Card, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Lesson:
    """A paper's derivations, step by step. `str` gives plain text, and Jupyter shows it typeset.

    `summary` and `exit_status` are those of `workings check` for the claims that are shown.
    """

    title: str
    citation: str
    blocks: tuple[Block, ...]
    sections: tuple[Section, ...]
    summary: str
    exit_status: int

    @property
    def cards(self) -> Iterator[Card]:
        return (card for section in self.sections for card in section.cards)

    def __repr__(self) -> str:
        return f"<Lesson {self.title!r}>"

    def __str__(self) -> str:
        from checks.lessons.terminal import to_plain_text

        return to_plain_text(self)

    def _repr_markdown_(self) -> str:
        from checks.lessons.markdown import to_markdown

        return to_markdown(self)


def joined(items: Iterable[Span | Prose], separator: str = ", ") -> Prose:
    spans: list[Span] = []
    for item in items:
        spans += [separator, *(item if isinstance(item, tuple) else (item,))]
    return tuple(spans[1:])


def plain(prose: Prose) -> str:
    return "".join(map(str, prose))
