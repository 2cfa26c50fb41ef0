"""Each entry of a paper, with its verdicts, as a card of a lesson."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from checks.lessons.changes import Change, counterpart
from checks.lessons.evidence import badge, evidence_notes
from checks.lessons.model import Badge, Block, Card, Line, Link, Math, Note, Prose, Tone, joined
from checks.lessons.processes import ProcessNotes
from checks.lessons.worked import WorkedNumbers
from checks.results import PaperResult
from checks.verdict import NOT_REPRODUCED, Verdict
from derivations import expr as e
from derivations.claim import Claim
from derivations.definitions import names_in
from derivations.display import numbered
from derivations.entries import Assumed, Chain, Defined, Entry, Erratum, NotCheckable, NotReproduced
from derivations.expr import Expr

ERRATA = {"wrong": "Erratum", "misprint": "Misprint", "conditional": "Missing condition"}
_FILLED_IN = Badge("filled in")
_SIGNS = {"<=": "≤", ">=": "≥", "~=": "≈", "!=": "≠"}


class Anchors:
    """Names for places in a lesson, each given out once, and safe in a URL and in LaTeX."""

    def __init__(self) -> None:
        self._taken = {"stepper", "back", "next", "all"}

    def new(self, wish: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9.]+", "-", wish).strip("-") or "item"
        name, count = stem, 1
        while name in self._taken:
            count += 1
            name = f"{stem}-{count}"
        self._taken.add(name)
        return name


class CardWriter:
    def __init__(self, result: PaperResult, shown: Sequence[Entry]) -> None:
        self.result = result
        self.anchors = Anchors()
        self._entries = {entry.label: entry for entry in result.paper.entries}
        self._places = {entry.label: self.anchors.new(entry.label) for entry in shown}
        self._processes = ProcessNotes()
        self._defined = {entry.definition for entry in shown if isinstance(entry, Defined)}
        self._equations: dict[str, str] = {}
        for entry in shown:
            for equation in filter(None, [entry.equation, *(claim.equation for claim in entry.claims)]):
                self._equations.setdefault(f"({equation})", self._places[entry.label])

    def cited(self, text: str) -> Prose:
        """The text, with a link wherever it cites an equation that the lesson shows."""
        parts = filter(None, re.split(r"((?<![^\s])\([\w.]+\))", text))
        return tuple(Link(part, self._equations[part]) if part in self._equations else part for part in parts)

    def link(self, entry: Entry) -> Link:
        return Link(numbered(entry.title or entry.label, entry.equation), self._places.get(entry.label))

    def card(self, entry: Entry) -> Card:
        blocks: Iterable[Block]
        tone: Tone = "plain"
        match entry:
            case Defined():
                kind, blocks = "Definition", self._definition(entry)
            case Assumed():
                kind, blocks = "Modelling assumption", self._assumption(entry)
            case Chain():
                kind = "Derivation" if len(entry.links) > 1 else "Claim"
                tone, blocks = self._tone(entry), self._chain(entry)
            case Erratum():
                kind, tone, blocks = ERRATA[entry.kind], "bad", self._erratum(entry)
            case NotReproduced():
                kind, tone, blocks = "Not reproduced", "open", self._not_reproduced(entry)
            case NotCheckable():
                kind, blocks = "Not checkable", [Note("", self.cited(entry.reason))]
            case _:
                raise TypeError(f"no lesson can show a {type(entry).__name__}")
        title = entry.title or (entry.label if entry.claims else "")
        blocks = tuple(blocks)
        if not any(isinstance(block, Line) and block.equation for block in blocks):
            title = numbered(title, entry.equation)
        return Card(
            label=entry.label,
            anchor=self._places[entry.label],
            kind=kind,
            title=title,
            blocks=blocks,
            tone=tone,
            checked=bool(entry.claims),
        )

    def _tone(self, chain: Chain) -> Tone:
        tones = {badge(self.result.verdicts[link.id]).tone for link in chain.links}
        return "bad" if "bad" in tones else "open" if "open" in tones else "good"

    def _anchor(self, equation: str | None) -> str | None:
        return equation and self.anchors.new(f"eq-{equation}")

    def _definition(self, entry: Defined) -> Iterator[Block]:
        head, body, names = entry.definition.head, entry.definition.body, entry.latex_names
        if rows := _rows(entry):
            yield Note("", joined(Math(row, names) for row in rows))
        else:
            place = self._anchor(entry.equation)
            yield Line(left=Math(head, names), sign="=", right=Math(body, names), equation=entry.equation, anchor=place)
        yield from self._processes.behind([body], names)

    def _assumption(self, entry: Assumed) -> Iterator[Block]:
        for count, relation in enumerate(entry.relations, 1):
            equation = entry.equation if count == len(entry.relations) else None
            yield Line(right=Math(relation, entry.latex_names), equation=equation, anchor=self._anchor(equation))
        yield from self._processes.behind(entry.relations, entry.latex_names)

    def _chain(self, chain: Chain) -> Iterator[Block]:
        yield from self._setting(chain, chain.links)
        yield from self._steps(chain, chain.links)

    def _setting(self, entry: Entry, claims: Sequence[Claim]) -> Iterator[Block]:
        """What all the claims rest on: earlier entries, definitions with no card, conditions and processes."""
        conditions, given, used = _common(entry, claims), [], []
        for earlier in map(self._entries.__getitem__, dict.fromkeys(entry.uses)):
            stated = _relations(earlier)
            if stated and all(relation in _common(entry, claims) for relation in stated):
                conditions = [condition for condition in conditions if condition not in stated]
                given.append(self.link(earlier))
            elif earlier.title or not isinstance(earlier, Defined):
                used.append(self.link(earlier))
        if given:
            yield Note("Given", joined(given, "; "))
        if used:
            yield Note("Builds on", joined(used, "; "))
        needed = dict.fromkeys(one for claim in claims for one in claim.definitions if one not in self._defined)
        if needed:
            yield Note("Where", joined(Math(e.Relation(d.head, "=", d.body), entry.latex_names) for d in needed))
        if conditions:
            yield Note("Conditions", conditions_as_prose(conditions, entry))
        yield from self._processes.behind([claim.relation for claim in claims], entry.latex_names)

    def _steps(self, entry: Entry, links: Sequence[Claim], *, corrected: bool = False) -> Iterator[Line]:
        names, shared, worked = entry.latex_names, _common(entry, links), WorkedNumbers(entry.notation)
        said: list[Note] = []
        for index, link in enumerate(links):
            verdict, change, notes = self.result.verdicts[link.id], Change(link.left, link.right, names), []
            if extra := [condition for condition in link.assumptions if condition not in shared]:
                notes.append(Note("This line needs", conditions_as_prose(extra, entry)))
            repeated = index > 0 and len({one.reason for one in links}) == 1
            # The two sides of a lone claim, or a formula and its bound, are no earlier and later form.
            rewritten = index > 0 and link.sign == "=" and not (repeated and link.reason)
            tweaked = len(links) > 1 and change.is_local and (link.sign == "=" or (index > 0 and not repeated))
            if (rewritten or tweaked) and (changed := change.describe()):
                notes.append(Note("Changed", changed))
            if verdict.holds and (gap := _weakest([self.result.verdicts[one.id] for one in links[:index]])):
                notes.append(
                    Note("Warning", (f"only this step holds: one above it is {gap}, so the result is not established",))
                )
            notes += (note for note in evidence_notes(verdict, names, worked.sample(verdict)) if note not in said)
            said += (note for note in notes if note.lead == "Note")
            # A run of lines with one number carries it at the end, as a paper prints it.
            last_of_run = index + 1 == len(links) or links[index + 1].equation != link.equation
            equation = link.equation if last_of_run and not corrected else None
            yield Line(
                left=None if index else Math(link.left, names),
                sign=link.sign,
                right=Math(change.after, names, change.new_parts if rewritten or tweaked else ()),
                equation=equation,
                anchor=self._anchor(equation),
                reason=() if corrected or repeated else self.cited(link.reason),
                badges=(badge(verdict), *[_FILLED_IN] * (link.added and not corrected)),
                notes=tuple(notes),
            )

    def _erratum(self, erratum: Erratum) -> Iterator[Block]:
        names, printed, first = erratum.latex_names, erratum.printed, erratum.corrected[0]
        verdict, end = self.result.verdicts[printed.id], counterpart(erratum)
        last = erratum.corrected[end]
        left, right = Change(printed.left, first.left, names), Change(printed.right, last.right, names)
        yield from self._setting(erratum, erratum.claims)
        surprise = [] if verdict.counterexample else [Note("Warning", ("this check did not refute the printed line",))]
        yield Line(
            caption=Badge("As printed", "bad"),
            left=Math(left.before, names, left.old_parts),
            sign=printed.sign,
            right=Math(right.before, names, right.old_parts),
            equation=erratum.equation,
            anchor=self._anchor(erratum.equation),
            badges=(badge(verdict),),
            notes=(*surprise, *evidence_notes(verdict, names)),
        )
        lines = list(self._steps(erratum, erratum.corrected, corrected=True))
        changed = [left.describe_side("left"), right.describe_side("right")]
        if end == 0 and printed.sign != first.sign:
            changed.insert(
                1, (f"{_SIGNS.get(printed.sign, printed.sign)} becomes {_SIGNS.get(first.sign, first.sign)}",)
            )
        notes = [Note("Changed from the printed line", joined(filter(None, changed), "; "))] if any(changed) else []
        lines[0] = replace(
            lines[0],
            caption=Badge("With its condition" if erratum.condition else "Corrected", "good"),
            left=Math(left.after, names, left.new_parts),
            reason=("provided that ", *conditions_as_prose(erratum.condition, erratum)) if erratum.condition else (),
        )
        lines[end] = replace(
            lines[end], right=Math(right.after, names, right.new_parts), notes=(*notes, *lines[end].notes)
        )
        yield from lines
        yield Note("Why", self.cited(erratum.note))
        yield from self._consequences(erratum)

    def _consequences(self, erratum: Erratum) -> Iterator[Note]:
        inherit, survive = self.result.inherit(erratum), self.result.survive(erratum)
        sorted_out = {entry.label for entry in (*inherit, *survive)}
        others = [one for one in self._entries.values() if erratum.label in one.uses and one.label not in sorted_out]
        groups = {"Inherits the error": inherit, "Builds on it and still holds": survive, "Used by": others}
        yield from (Note(lead, joined(map(self.link, group), "; ")) for lead, group in groups.items() if group)
        if not any(groups.values()):
            yield Note("What depends on it", ("nothing later is recorded as building on it",))

    def _not_reproduced(self, entry: NotReproduced) -> Iterator[Block]:
        attempt, names = entry.attempt, entry.latex_names
        verdict = self.result.verdicts[attempt.id]
        yield from self._setting(entry, entry.claims)
        missed = verdict.is_not_reproduced
        yield Line(
            left=Math(attempt.left, names),
            sign=attempt.sign,
            right=Math(attempt.right, names),
            equation=entry.equation,
            anchor=self._anchor(entry.equation),
            badges=(Badge("not reproduced", "open") if missed else badge(verdict),),
            notes=(Note("Check", (verdict.reason.removeprefix(f"{NOT_REPRODUCED}: "),)),)
            if missed
            else tuple(evidence_notes(verdict, names)),
        )
        yield Note("Our reading", self.cited(entry.note))


def conditions_as_prose(conditions: Sequence[Expr], entry: Entry) -> Prose:
    """`0 < z` and `z < 1` become `0 < z < 1`, and `z >= 0` is left out beside `z > 0` or `z = 2`."""
    implied = {weaker for condition in conditions for weaker in _weaker_forms(condition)}
    values = [c for c in conditions if isinstance(c, e.Relation) and c.sign == "=" and isinstance(c.left, e.Sym)]
    fixed = {value.left for value in values if not names_in(value.right)}
    for condition in conditions:
        if condition not in values and (used := names_in(condition)) and all(e.Sym(name) in fixed for name in used):
            implied.add(condition)
    shown: list[Expr] = []
    for condition in (condition for condition in conditions if condition not in implied):
        match shown[-1:], condition:
            case [e.Relation(_, "<" | "<=", middle) as lower], e.Relation(left, "<" | "<=" as sign, upper) if (
                middle == left
            ):
                shown[-1] = e.Relation(lower, sign, upper)
            case _:
                shown.append(condition)
    return joined(Math(condition, entry.latex_names) for condition in shown)


def _weakest(verdicts: Sequence[Verdict]) -> str | None:
    found = {verdict.verdict for verdict in verdicts}
    return next((word for word in ("refuted", "undecided") if word in found), None)


def _common(entry: Entry, claims: Sequence[Claim]) -> list[Expr]:
    """The conditions that all the claims have, and the declared domains of the symbols that any of them uses."""
    used = {condition for claim in claims for condition in claim.assumptions}
    declared = (condition for name in entry.notation.values() for condition in name.domain if condition in used)
    shared = (one for one in claims[0].assumptions if all(one in claim.assumptions for claim in claims))
    return list(dict.fromkeys([*declared, *shared]))


def _weaker_forms(condition: Expr) -> list[Expr]:
    if isinstance(condition, e.Relation) and condition.sign in ("<", ">"):
        return [replace(condition, sign="<=" if condition.sign == "<" else ">=")]
    return []


def _relations(entry: Entry) -> list[Expr]:
    if isinstance(entry, Assumed):
        return list(entry.relations)
    return [claim.relation for claim in entry.claims if claim.expected == "holds"]


def _rows(entry: Defined) -> list[Expr]:
    """The values of a definition that only lists them, as `Paper.table` does."""
    name, parameters, body = entry.definition.name, entry.definition.parameters, entry.definition.body
    if len(parameters) != 1 or not isinstance(body, e.Piecewise):
        return []
    rows: list[Expr] = []
    for value, condition in zip(body.values, body.conditions, strict=True):
        if not isinstance(condition, e.Relation) or (condition.left, condition.sign) != (e.Sym(parameters[0]), "="):
            return []
        rows.append(e.Relation(e.Apply(name, (condition.right,)), "=", value))
    return rows
