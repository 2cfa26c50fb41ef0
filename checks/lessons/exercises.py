"""Exercises: the next line of a derivation is hidden, and an answer is checked like any other claim."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from checks.lessons.answers import read_answer, same_but_for_order, same_once_cancelled, wraps
from checks.lessons.build import definitions_at
from checks.lessons.changes import Change
from checks.lessons.evidence import is_, place_of, shortened
from checks.lessons.model import Line, Math, plain
from checks.lessons.processes import PROCESSES
from checks.runner import run_each
from derivations import expr as e
from derivations.claim import Claim, check_names
from derivations.definitions import Definition, definitions_used, expand, names_in
from derivations.entries import Chain, Entry, Erratum
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.paper import Paper
from derivations.tree import contains, map_children, walk

_BLANK = e.Sym("___")
_MOST_DEFINITIONS = 6


@dataclass(frozen=True)
class Judgement:
    """An "undecided" answer is neither right nor wrong. A "repeated" one is a line that is already there."""

    outcome: Literal["right", "wrong", "undecided", "repeated"]
    answer: Expr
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
        change, hints = Change(start, self.link.right, {}), [self.link.reason]
        if self.link.sign == "~=":
            return [*filter(None, hints), f"work out {self.link.expanded().left}"]
        if change.old_parts:
            hints.append(f"look at {' and '.join(dict.fromkeys(map(str, change.old_parts)))}")
        hidden = change.new_parts or tuple(_leaves(change.after))
        if (shape := _blanked(change.after, hidden)) not in (_BLANK, change.after):
            hints.append(f"the line has the form {shape}")
        return [hint for hint in hints if hint]

    def lines_above(self) -> list[Line]:
        links = self.entry.claims[: len(self.earlier) - 1] if isinstance(self.entry, Chain) else ()
        steps = (Line(sign=link.sign, right=Math(link.right), reason=(link.reason,)) for link in links)
        return [Line(right=Math(self.earlier[0])), *steps]

    def definitions_needed(self) -> tuple[Definition, ...]:
        """Those that the lines of the entry mention, and those behind its first line."""
        known = {definition.name: definition for definition in self.definitions}
        mentioned = (known[name] for name in names_in(*(c.relation for c in self.entry.claims)) if name in known)
        behind = definitions_used(self.earlier[:1], known)
        return tuple(dict.fromkeys([*behind[:_MOST_DEFINITIONS], *mentioned]))

    def judge(self, text: str, answers: Sequence[Expr] = (), *, budget: float | None = None) -> Judgement:
        """`answers` holds the student's own forms of the lines above. Raises `InputError` if `text` cannot be read."""
        answer = read_answer(text, self.earlier)
        above = [*self.earlier, *(one.head for one in self.definitions if one.body in self.earlier)]
        if any(self._repeats(answer, line) for line in above):
            return Judgement("repeated", answer, "That line is already there, so take the next step from it.")
        if any(self._repeats(answer, line) for line in answers):
            return Judgement("repeated", answer, "You gave that above. Find the line between, or type show.")
        if answer == self.link.right:
            return Judgement("right", answer, "")
        (outcome,) = run_each([self._claim(answer)], budget=budget, jobs=1)
        if isinstance(outcome, InputError):
            raise outcome
        if outcome.holds and any(self._only_wraps(answer, line) for line in above):
            return Judgement("repeated", answer, "That is true, but a line from above still stands in it unchanged.")
        if outcome.holds:
            return Judgement("right", answer, f"It is equivalent to the next line ({outcome.verdict}).")
        if (found := outcome.counterexample) is None:
            return Judgement("undecided", answer, f"Try another form: {outcome.reason}.")
        if self.link.sign == "~=":
            return Judgement("wrong", answer, f"Your line is {found.left}, which does not round to the printed number.")
        place = plain(place_of(found, {}))
        yours, wanted = shortened(found.left, found.right)
        return Judgement(
            "wrong", answer, f"Counterexample: {place}your line {is_(yours)}, but the next line {is_(wanted)}."
        )

    def _repeats(self, answer: Expr, line: Expr) -> bool:
        """Where the step itself only cancels or rearranges, doing so is an answer."""
        for same in (same_once_cancelled, same_but_for_order, operator.eq):
            if not same(self.link.right, line):
                return bool(same(answer, line))
        return False

    def _only_wraps(self, answer: Expr, line: Expr) -> bool:
        """As `sqrt(line^2)` does. A bare number may turn up anywhere."""
        return not isinstance(line, e.Num) and wraps(answer, line) and not wraps(self.link.right, line)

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
        known = {name: defined.definition for name, defined in definitions_at(paper, entry).items()}
        # A document also defines names in its running text.
        definitions = tuple((known | {one.name: one for link in links for one in link.definitions}).values())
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
