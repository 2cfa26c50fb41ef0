"""A document's entries as a class should see them: named by their subject, with the words free of markup."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from markdown_it import MarkdownIt
from pylatexenc.latex2text import LatexNodes2Text

from checks.documents import DocumentResult
from checks.lessons.model import Card, Lesson, Math, Note, Tone
from checks.verdict import Sample, Verdict
from derivations import expr as e
from derivations.claim import Claim
from derivations.definitions import Definition, names_in
from derivations.entries import Assumed, Chain, Defined, Entry, Notation
from derivations.expr import Expr
from derivations.latex import to_latex
from derivations.notation import parse_expression
from derivations.paper import Paper
from derivations.tree import children, free_symbols, substitute

AnySample = TypeVar("AnySample", bound=Sample)

_REFERENCE = re.compile(r"\\(eq)?ref\{([^{}]*)\}")


def as_taught(result: DocumentResult) -> Paper:
    document, paper = result.document, copy.copy(result.paper)
    heading = str if document.path.suffix.lower() == ".tex" else _from_markdown
    numbers = {entry.label: entry.equation for entry in paper.entries if entry.equation}
    paper.title, paper.entries = heading(paper.title), []
    for entry in result.paper.entries:
        section = "" if entry.section == document.title else heading(entry.section)
        entry = replace(entry, section=section, title=entry.title.capitalize() if entry.claims else "")
        paper.entries += _chain(entry, result, numbers) if isinstance(entry, Chain) else [entry]
    return paper


def verdict_on(claim: Claim, result: DocumentResult) -> Verdict:
    """In the lesson's names. A lesson shows the definitions themselves, and no path to the author's files."""
    verdict = result.verdicts[claim.id]
    names = _renaming(verdict.claim, claim)
    symbols = {old: e.Sym(new) for old, new in names.items()}
    notes = [note for note in verdict.notes if not note.startswith("uses ")]
    for path in {str(finding.link.place.path) for finding in result.findings}:
        notes = [note.replace(f" {path}:", f" {Path(path).name}:") for note in notes]

    def renamed(sample: AnySample) -> AnySample:
        return replace(sample, inputs=tuple((names.get(name, name), value) for name, value in sample.inputs))

    def repaired(old: Claim) -> Claim:
        return replace(old, left=substitute(old.left, symbols), right=substitute(old.right, symbols))

    return replace(
        verdict,
        claim=claim,
        notes=tuple(notes),
        samples=tuple(map(renamed, verdict.samples)),
        counterexample=verdict.counterexample and renamed(verdict.counterexample),
        suggestions=tuple(replace(one, claim=repaired(one.claim)) for one in verdict.suggestions),
    )


def _renaming(checked: Claim, shown: Claim) -> dict[str, str]:
    """The check calls an unknown number `a(t)`, and the paper made from the document calls it `a_t`."""
    old, new = (free_symbols(c.relation, *c.assumptions, *(d.body for d in c.definitions)) for c in (checked, shown))
    return dict(zip(old, new, strict=True)) if len(old) == len(new) else {}


def with_limits(lesson: Lesson, paper: Paper, result: DocumentResult, *, whole: bool) -> Lesson:
    """Say what was not checked. Only an author can call such a formula an assumption: it may as well be a mistake."""
    assumed = {entry.label for entry in paper.entries if isinstance(entry, Assumed)}
    why = {id(finding.link): finding.why for finding in result.findings}
    causes = {one.label: why[id(one.links[0])] for one in result.document.derivations}

    doubts = _inherited_doubts(paper, result)

    def marked(card: Card) -> Card:
        if card.label in doubts:
            tone: Tone = "bad" if card.tone == "bad" else "open"
            return replace(card, tone=tone, blocks=(doubts[card.label], *card.blocks))
        return replace(card, kind="Not checked", title=causes.get(card.label, "")) if card.label in assumed else card

    sections = tuple(replace(section, cards=tuple(map(marked, section.cards))) for section in lesson.sections)
    coverage = [Note("", (" ".join(result.coverage()),))] if whole else []
    return replace(lesson, blocks=(*coverage, *lesson.blocks), sections=sections)


def _inherited_doubts(paper: Paper, result: DocumentResult) -> dict[str, Note]:
    """A document's later lines are checked with what its earlier ones arrived at, even if that was wrong."""
    subjects = {entry.label: entry.definition.name for entry in paper.entries if isinstance(entry, Defined)}
    doubtful: set[tuple[str, Expr]] = set()
    warnings = {}
    for chain in (entry for entry in paper.entries if isinstance(entry, Chain)):
        sound = True
        for link in chain.links:
            for used in (one for one in link.definitions if (one.name, one.body) in doubtful):
                sound, formula = False, Math(e.Relation(used.head, "=", used.body), chain.latex_names)
                warnings[chain.label] = Note("Warning", ("this rests on ", formula, ", which is not established"))
            sound = sound and result.verdicts[link.id].holds
            doubtful.update((subjects[label], link.right) for label in chain.uses if not sound)
    return warnings


def _chain(chain: Chain, result: DocumentResult, numbers: Mapping[str, str]) -> Iterator[Entry]:
    """The definition with which the display opens, as in `L = ... = ...`, and then its checked lines."""
    # Names that only a definition or a condition brings in need their spelling too.
    bodies = [e.Relation(one.head, "=", one.body) for link in chain.links for one in link.definitions]
    spelt = {name: Notation(name=name, meaning="", latex=result.document.latex.get(name)) for name in names_in(*bodies)}
    for link in chain.links:
        for old, new in _renaming(result.verdicts[link.id].claim, link).items():
            if old != new and "'" not in old:
                spelt[new] = Notation(
                    name=new, meaning="", latex=to_latex(parse_expression(old), result.document.latex)
                )
    links = tuple(replace(link, reason=_from_latex(link.reason, numbers)) for link in chain.links)
    chain = replace(chain, links=links, notation={**spelt, **chain.notation})
    openings = [one.links[0] for one in result.document.derivations if one.label == chain.label]
    for opening in (one.link for one in result.findings if one.role == "definition" and one.link in openings):
        if (subject := _as_definition(opening.relation)) and subject.name in chain.notation:
            label = f"{chain.label}-subject"
            number = None if any(link.equation == opening.equation for link in links) else opening.equation
            yield Defined(
                label=label, equation=number, section=chain.section, notation=chain.notation, definition=subject
            )
            title = _from_latex(f"${to_latex(subject.head, chain.latex_names)}$", {})
            chain = replace(chain, title=title, uses=(label,))
    yield chain


def _as_definition(relation: e.Relation | None) -> Definition | None:
    if relation is None or not isinstance(relation.left, e.Sym | e.Apply):
        return None
    definition = Definition(relation.left.name, free_symbols(*children(relation.left)), relation.right)
    return definition if definition.head == relation.left else None


def _from_latex(text: str, numbers: Mapping[str, str]) -> str:
    def cited(found: re.Match[str]) -> str:
        number = numbers.get(found[2], found[2])
        return f"({number})" if found[1] else number

    if not re.search(r"[\\$]", text):
        return text
    text = re.sub(r"(?<!\\)[%&]", r"\\\g<0>", _REFERENCE.sub(cited, text))
    return " ".join(LatexNodes2Text().latex_to_text(text).split())


def _from_markdown(text: str) -> str:
    def literal(formula: re.Match[str]) -> str:
        return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", _from_latex(formula[0], {}))

    text = re.sub(r"(?<!\\)\$(?=\S)[^$`]*[^\s$`]\$(?!\d)", literal, text)
    (line,) = MarkdownIt("commonmark", {"html": False}).parseInline(text)
    return "".join(token.content for token in line.children or ())
