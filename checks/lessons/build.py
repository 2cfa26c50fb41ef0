"""From a checked paper to a lesson: what to show, in which order, and what opens it."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from checks.lessons.cards import ERRATA, CardWriter, conditions_as_prose
from checks.lessons.model import Block, Card, Lesson, Math, Note, Prose, Section, Table
from checks.lessons.plots import cross_check_plot, erratum_plot, figure_blocks, refutation_plot
from checks.results import PaperResult
from checks.status import HOLDS
from checks.verdict import NOT_REPRODUCED
from derivations import expr as e
from derivations.definitions import Definition, names_in
from derivations.entries import Assumed, Chain, ClosedForm, Defined, Entry, Erratum, Notation
from derivations.expr import Expr
from derivations.figures import Figure
from derivations.paper import Paper

Item = Entry | Figure

_UNDRAWN = "(The plot is drawn in a lesson written with -o lesson.html.)"
_MEANINGS = {
    "proved": "a symbolic argument closes, and numbers computed apart from it agree",
    "confirmed": "there is no proof, but it held at every point that was tried",
    "refuted": "there is a counterexample",
    "undecided": "the check could not tell",
    NOT_REPRODUCED: "our reading of the method gives another number, which does not show the printed one to be wrong",
    "filled in": "the paper skips this line, and it is checked like any other",
}


def select(paper: Paper, label: str | None) -> list[Item]:
    """The whole paper, or what `label` names together with the definitions and assumptions that it rests on."""
    if label is None:
        following = {key: [f for f in paper.figures if f.after == key] for key in {f.after for f in paper.figures}}
        items = ([entry, *following.get(entry.label, ())] for entry in paper.entries)
        return [*following.get(None, ()), *itertools.chain.from_iterable(items)]
    figures: list[Item] = [figure for figure in paper.figures if figure.label == label]
    if figures and not any(entry.answers_to(label) for entry in paper.entries):
        return figures
    wanted = {entry.label for entry in paper.find(label)}
    stated = {entry.label for entry in paper.entries if isinstance(entry, Assumed | Defined)}
    for entry in paper.find(label):
        wanted |= stated.intersection(entry.uses)
    for entry in [entry for entry in paper.entries if entry.label in wanted]:
        known, waiting = definitions_at(paper, entry), names_in(*_formulas(entry))
        for name in waiting:
            if name in known and known[name].label not in wanted:
                wanted.add(known[name].label)
                waiting += names_in(*_formulas(known[name]))
    return [*(entry for entry in paper.entries if entry.label in wanted), *figures]


def definitions_at(paper: Paper, entry: Entry) -> dict[str, Defined]:
    """The entries that define the names in force at `entry`. A name that was declared again has lost its own."""
    earlier = itertools.takewhile(lambda other: other is not entry, paper.entries)
    defined = {other.definition.name: other for other in earlier if isinstance(other, Defined)}
    used = {definition for claim in entry.claims for definition in claim.definitions}
    return {
        name: other
        for name, other in defined.items()
        if other.definition in used or other.notation[name] is entry.notation.get(name)
    }


def build_lesson(result: PaperResult, items: Iterable[Item], *, plots: bool = True) -> Lesson:
    """`items` holds the entries of `result`, and figures. Without `plots`, no curve is computed."""
    paper, entries = result.paper, result.entries
    writer, moved, sections = CardWriter(result, entries), _moved(paper, entries), []
    # A defined name has its own card, unless the lesson uses only a later definition of it.
    introduced = {entry.notation[entry.definition.name] for entry in paper.entries if isinstance(entry, Defined)}
    for title, group in itertools.groupby(items, key=lambda item: moved.get(item.label) or item.section):
        opening: list[Block] = [Note("", writer.cited(paper.sections[title]))] if paper.sections.get(title) else []
        members, cards = zip(*((item, _card(item, writer, plots)) for item in group), strict=True)
        opening += _new_notation([item for item in members if isinstance(item, Entry)], introduced)
        sections.append(Section(title, writer.anchors.new(f"section-{title}"), tuple(opening), cards))
    return Lesson(
        title=paper.title,
        citation=paper.citation,
        blocks=tuple(_opening(writer, entries)),
        sections=(*sections, *_errata(writer)),
        summary=result.summary(),
        exit_status=HOLDS if not result.verdicts and len(entries) < len(paper.entries) else result.exit_status,
    )


def _moved(paper: Paper, entries: Sequence[Entry]) -> dict[str, str]:
    """In part of a paper, what a result rests on joins its section, since other sections introduce other cases."""
    moved: dict[str, str] = {}
    for later, entry in itertools.pairwise(reversed(entries) if len(entries) < len(paper.entries) else ()):
        if isinstance(entry, Assumed | Defined):
            moved[entry.label] = moved.get(later.label, later.section)
    return moved


def _opening(writer: CardWriter, entries: Sequence[Entry]) -> Iterator[Block]:
    paper, verdicts = writer.result.paper, writer.result.verdicts
    if len(entries) < len(paper.entries):
        return
    if paper.summary:
        yield Note("", (paper.summary,))
    counts = Counter[str](NOT_REPRODUCED if one.is_not_reproduced else one.verdict for one in verdicts.values())
    counts["filled in"] = sum(link.added for entry in entries if isinstance(entry, Chain) for link in entry.links)
    rows = tuple(((word,), (str(counts[word]),), (meaning,)) for word, meaning in _MEANINGS.items() if counts[word])
    if rows:
        yield Table(("Mark", "Lines", "Meaning"), rows)


def _errata(writer: CardWriter) -> Iterator[Section]:
    result = writer.result
    errata = [entry for entry in result.entries if isinstance(entry, Erratum)]
    if len(errata) > 1 and len(result.entries) == len(result.paper.entries):
        rows = tuple(((writer.link(erratum),), (ERRATA[erratum.kind],)) for erratum in errata)
        yield Section("Errata at a glance", writer.anchors.new("errata"), (Table(("Place", "Kind"), rows),), ())


def _card(item: Item, writer: CardWriter, plots: bool) -> Card:
    if isinstance(item, Figure):
        blocks = figure_blocks(item) if plots else [Note("", (_UNDRAWN,))]
        anchor = writer.anchors.new(item.label)
        return Card(label=item.label, anchor=anchor, kind="Figure", title=item.caption, blocks=tuple(blocks))
    card, result = writer.card(item), writer.result
    functions = [f for f in result.paper.functions.values() if isinstance(f, ClosedForm) and f.label == item.label]
    verdicts, plot = [result.verdicts[claim.id] for claim in item.claims], None
    if plots and isinstance(item, Chain):
        plot = cross_check_plot(item, verdicts, functions[0].parameters if functions else ())
        if refuted := [verdict for verdict in verdicts if verdict.counterexample]:
            plot = refutation_plot(item, refuted[0])
    elif plots and isinstance(item, Erratum):
        plot = erratum_plot(item, verdicts[0])
    offered = (
        Note("Exported as", (f"{function.name}({', '.join(function.parameters)})",))
        for function in functions
        if all(claim.id in result.verdicts and result.verdicts[claim.id].holds for claim in function.evidence)
    )
    return replace(card, blocks=(*card.blocks, *offered, *filter(None, [plot])))


def _new_notation(entries: Sequence[Entry], introduced: set[Notation]) -> list[Table]:
    """The symbols and arbitrary functions that these entries are the first to use."""
    rows: list[tuple[Prose, ...]] = []
    for entry in entries:
        for name in names_in(*_formulas(entry)):
            notation = entry.notation.get(name)
            if notation is None or notation in introduced or not (notation.meaning or notation.domain):
                continue
            introduced.add(notation)
            head = Math(Definition(name, notation.parameters, e.ZERO).head, entry.latex_names)
            rows.append(((head,), (notation.meaning,), conditions_as_prose(notation.domain, entry)))
    return [Table(("Symbol", "Meaning", "Domain"), tuple(rows))] if rows else []


def _formulas(entry: Entry) -> list[Expr]:
    if isinstance(entry, Defined):
        return [e.Lambda(entry.definition.parameters, entry.definition.body)]
    if isinstance(entry, Assumed):
        return list(entry.relations)
    return [formula for claim in entry.claims for formula in (claim.relation, *claim.assumptions)]
