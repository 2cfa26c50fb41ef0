"""Showing a paper before it is checked, as Jupyter does, and keeping users' text as text wherever it is shown."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from derivations import expr as e
from derivations.claim import Claim
from derivations.entries import Assumed, Defined, Entry, Erratum, NotCheckable
from derivations.expr import Expr, Relation
from derivations.latex import SIGNS, to_latex, unused_clock
from derivations.tree import map_children, substitute

if TYPE_CHECKING:
    from derivations.paper import Paper

_UNPRINTABLE = ("Cc", "Cs", "Zl", "Zp")
_REORDERING = ("LRO", "RLO", "LRE", "RLE", "PDF", "LRI", "RLI", "FSI", "PDI")


def printable(text: str) -> str:
    """One line, in which control characters and the marks that reverse the direction of text have become spaces."""
    return "".join(
        " " if unicodedata.category(c) in _UNPRINTABLE or unicodedata.bidirectional(c) in _REORDERING else c
        for c in text
    )


def markdown_text(text: str) -> str:
    """Text that neither Markdown nor MathJax reads as markup."""
    text = re.sub(r"[#&`*_\[\]<>|~$\\]|^[-+=]|^ (?= )|(?<=\d)[.)](?= |$)", _entity, printable(text))
    # MathJax reads the finished page, where only an element of its own hides a delimiter.
    return re.sub(r"&#(36|92);", r"<span>\g<0></span>", text)


def _entity(found: re.Match[str]) -> str:
    opens_a_list = found.string[: found.start()].strip().isdigit()
    return found[0] if found[0] in ".)" and not opens_a_list else f"&#{ord(found[0])};"


def numbered(title: str, equation: str | None) -> str:
    return title if not equation or f"({equation})" in title else f"{title} ({equation})".lstrip()


def as_quantities(node: Expr) -> Expr:
    """For plain text: each process gives way to the quantity taken from it, such as `E(n - h(t))`."""

    def observed(body: Expr, state: Sequence[str], time: Expr) -> Expr:
        return substitute(body, {name: e.Apply(name, (time,)) for name in state})

    match node := map_children(node, as_quantities):
        case e.ChainMean(_, _, e.Lambda(state, body), time):
            return e.Apply("E", (observed(body, state, time),))
        case e.ChainTotal(_, _, e.Lambda(state, body)):
            clock = unused_clock(node)
            over_time = e.Lambda((clock,), observed(body, state, e.Sym(clock)))
            return e.Apply("E", (e.Integral(over_time, e.ZERO, e.INFINITY),))
        case e.OdeValue(_, _, e.Lambda(names, body), time) | e.RecurrenceValue(_, _, e.Lambda(names, body), time):
            return observed(substitute(body, {names[0]: time}), names[1:], time)
    return node


def claim_to_latex(claim: Claim) -> str:
    conditions = r",\ ".join(map(to_latex, claim.assumptions))
    return rf"$\displaystyle {to_latex(claim.relation)}" + (
        rf"\qquad\text{{for }} {conditions}$" if conditions else "$"
    )


def paper_to_markdown(paper: Paper) -> str:
    parts, section = [f"# {markdown_text(paper.title)}", markdown_text(paper.citation)], ""
    for entry in paper.entries:
        if entry.section != section:
            section = entry.section
            parts.append(f"## {markdown_text(section)}")
        parts.append(entry_to_markdown(entry))
    return "\n\n".join(filter(None, parts))


def entry_to_markdown(entry: Entry) -> str:
    names = entry.latex_names
    head = numbered(entry.title or entry.label, entry.equation)
    match entry:
        case Defined(definition=definition):
            body = _displayed([Relation(definition.head, "=", definition.body)], names)
        case Assumed(relations=relations):
            body = _displayed(relations, names)
        case Erratum(printed=printed, corrected=corrected, condition=condition, note=note):
            needs = ", ".join(f"${to_latex(one, names)}$" for one in condition)
            lines = ["Printed:", _chain([printed], names), f"Holds where {needs}:" if needs else "Corrected:"]
            body = "\n\n".join([*lines, _chain(corrected, names), markdown_text(note)])
        case NotCheckable(reason=reason):
            body = f"Not checkable: {markdown_text(reason)}"
        case _:
            body = _chain(entry.claims, names)
    return f"**{markdown_text(head.strip())}**\n\n{body}"


def _displayed(formulas: Iterable[Expr], names: Mapping[str, str]) -> str:
    return "\n\n".join(f"$${to_latex(formula, names)}$$" for formula in formulas)


def _chain(links: Sequence[Claim], names: Mapping[str, str]) -> str:
    rows = r" \\ ".join(f"&{SIGNS[link.sign]} {to_latex(link.right, names)}" for link in links)
    return rf"$$\begin{{aligned}} {to_latex(links[0].left, names)} {rows} \end{{aligned}}$$"
