"""Exercises: the next line of a derivation is hidden, and an answer is checked like any other claim."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from checks.lessons.answers import read_answer
from checks.lessons.build import definitions_at
from checks.lessons.changes import Change, same_but_for_order
from checks.lessons.evidence import inputs_as_prose, shortened
from checks.lessons.model import plain
from checks.lessons.processes import PROCESSES
from checks.runner import run_claims
from derivations import expr as e
from derivations.claim import Claim, check_names
from derivations.definitions import Definition, definitions_used, expand, names_in
from derivations.entries import Chain, Entry, Erratum
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.paper import Paper
from derivations.tree import contains, map_children, walk

_BLANK = e.Sym("___")


@dataclass(frozen=True)
class Judgement:
    """An "undecided" answer is neither right nor wrong. A "repeated" one is a line that is already there."""

    outcome: Literal["right", "wrong", "undecided", "repeated"]
    detail: str


@dataclass(frozen=True)
class Exercise:
    """The right side of `link` is hidden. `earlier` holds the lines above it, and ends with its left side."""

    entry: Entry
    link: Claim
    earlier: tuple[Expr, ...]
    definitions: tuple[Definition, ...]

    def hints(self) -> list[str]:
        """Each gives more away than the one before."""
        start = self.entry.printed.right if isinstance(self.entry, Erratum) else self.link.left
        change, hints = Change(start, self.link.right), [self.link.reason]
        if self.link.sign == "~=":
            return [*filter(None, hints), f"work out {self.link.expanded().left}"]
        if change.old_parts:
            hints.append(f"look at {'; '.join(dict.fromkeys(map(str, change.old_parts)))}")
        hidden = change.new_parts or tuple(_leaves(change.after))
        if (shape := _blanked(change.after, hidden)) not in (_BLANK, change.after):
            hints.append(f"the line has the form {shape}")
        return [hint for hint in hints if hint]

    def judge(self, text: str, *, budget: float | None = None) -> Judgement:
        """Raises `InputError` if the answer cannot be read."""
        answer = read_answer(text, self.entry, self.link, self.earlier)
        if self._repeats(answer):
            return Judgement("repeated", "that line is already there, so take the next step from it")
        (verdict,) = run_claims([self._claim(answer)], budget=budget, jobs=1)
        if verdict.holds:
            return Judgement("right", verdict.verdict)
        if verdict.counterexample is None:
            return Judgement("undecided", verdict.reason)
        found = verdict.counterexample
        if self.link.sign == "~=":
            return Judgement("wrong", f"your line is {found.left}, which does not round to the printed number")
        place = f"at {plain(inputs_as_prose(found.inputs, {}))}, " if found.inputs else ""
        yours, wanted = shortened(found.left, found.right)
        yours = yours if yours.startswith("diverges") else f"is {yours}"
        return Judgement("wrong", f"{place}your line {yours}, but the next line is {wanted}")

    def _repeats(self, answer: Expr) -> bool:
        # Where the step itself only rearranges, a rearrangement is an answer.
        if any(same_but_for_order(self.link.right, line) for line in self.earlier):
            return answer != self.link.right and answer in self.earlier
        return any(same_but_for_order(answer, line) for line in self.earlier)

    def _claim(self, answer: Expr) -> Claim:
        link = self.link
        needed = definitions_used([answer], {definition.name: definition for definition in self.definitions})
        claim = replace(
            link,
            left=answer,
            sign="~=" if link.sign == "~=" else "=",
            definitions=tuple(dict.fromkeys([*link.definitions, *needed])),
            id=f"{link.id}:answer",
        )
        stated, written = link.expanded(), expand(answer, claim.definitions)
        check_names(written, stated.relation)
        known = names_in(stated.relation, *stated.assumptions)
        domain: list[Expr] = []
        for name in names_in(written):
            if name not in known and name not in self.entry.notation:
                usable = ", ".join(dict.fromkeys(names_in(link.relation, stated.relation)))
                raise InputError(f"{name} is not a name in this derivation" + (usable and f", which uses {usable}"))
            domain += () if name in known else self.entry.notation[name].domain
        return replace(claim, assumptions=(*claim.assumptions, *domain))


def exercises(paper: Paper, label: str | None = None) -> list[Exercise]:
    """One for each line that a student could type, in the paper or in the part that `label` names."""
    found = []
    for entry in paper.entries if label is None else paper.find(label):
        links = _links(entry)
        definitions = tuple(defined.definition for defined in definitions_at(paper, entry).values())
        for index, link in enumerate(links):
            if _can_be_typed(link):
                found.append(Exercise(entry, link, tuple(one.left for one in links[: index + 1]), definitions))
    if not found:
        raise InputError(f"{label or paper.name} has no line to hide: it needs a chain, a claim or a corrected erratum")
    return found


def _links(entry: Entry) -> Sequence[Claim]:
    if isinstance(entry, Erratum) and entry.printed.right != entry.corrected[-1].right:
        return entry.corrected
    return entry.links if isinstance(entry, Chain) else ()


def _can_be_typed(link: Claim) -> bool:
    stated = link.expanded()
    # With a rounded input, a line has a range of right values.
    if contains(stated.left, e.Rounded) or contains(link.right, (*PROCESSES, e.Root)):
        return False
    if link.sign == "~=":
        return not contains(stated.left, (*PROCESSES, e.Root))
    return not contains(stated.right, e.Rounded) and (link.sign == "=" or not isinstance(link.right, e.Num))


def _leaves(formula: Expr) -> Iterator[Expr]:
    return (node for node in walk(formula) if isinstance(node, e.Num | e.Sym))


def _blanked(node: Expr, hidden: Sequence[Expr]) -> Expr:
    if any(node is part for part in hidden):
        return _BLANK
    return map_children(node, lambda child: _blanked(child, hidden))
