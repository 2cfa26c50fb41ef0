"""From the readings of a link to one finding.

A link holds if any reading does. It is refuted only if all of them fail, it was offered as an identity, and no
condition that the author might have left unstated would mend it.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace

from checks.documents.evidence import (
    at_ordinary_points,
    changes_a_sign_or_number,
    excludes_only_a_coincidence,
    fixes_a_value,
    is_nonlinear,
    is_telling,
    leaves_a_region,
    says_something,
    with_one_negative,
)
from checks.runner import run_each
from checks.verdict import Verdict
from checks.workers.task import checked_budget
from derivations.claim import Claim
from derivations.documents.meaning.definitions import OPERATORS
from derivations.documents.model import Link, Reading, Role, Standing
from derivations.errors import InputError
from derivations.tree import applied_functions, contains, free_symbols

# What is asked only to be sure, or of a relation that may be no claim at all, gets less time.
_GLANCE_SECONDS = 4.0
_MOST_UNDECIDED = 2


@dataclass(frozen=True)
class Finding:
    """What became of a link. It has a `verdict` if its role is "claim".

    Where it only looks like an identity, `suspicion` is the finding that it would have as one.
    """

    link: Link
    role: Role
    why: str = ""
    verdict: Verdict | None = None
    positive: tuple[str, ...] = ()
    suspicion: Finding | None = None

    @property
    def doubtful(self) -> bool:
        verdict = self.suspicion and self.suspicion.verdict
        plain = self.role == "equation" and not self.link.has_contrary_cue
        return plain and isinstance(verdict, Verdict) and is_nonlinear(verdict.claim)


@dataclass(frozen=True)
class _Question:
    claim: Claim
    glance: bool = False
    repair: bool = False


_Inquiry = Generator[_Question, Verdict | InputError, Finding]


def judge(links: Sequence[Link], *, budget: float | None, jobs: int | None) -> list[Finding]:
    seconds = checked_budget(budget)
    findings = _run([_inquire(link) for link in links], seconds, jobs)
    # A slip in one line breaks the links on both sides of it, and is one mistake.
    pairs = [i for i, f in enumerate(findings) if f.link.detour and _fails(f) and _fails(findings[i - 1])]
    for index, mended in zip(pairs, _run([_go_around(findings[i]) for i in pairs], seconds, jobs), strict=True):
        first, second = findings[index - 1 : index + 1]
        if mended is second or not _fails(first):
            continue
        # On one line, the counterexample that rests on no earlier definition is the plainer of the two.
        plainer = not second.suspicion and not _rests_on_definitions(second) and first.link.place == second.link.place
        if plainer and _rests_on_definitions(first.suspicion or first):
            findings[index - 1] = Finding(
                first.link, "not checkable", "its right side is wrong, as the next link shows"
            )
        else:
            findings[index - 1 : index + 1] = first.suspicion or first, mended
    return findings


def _fails(finding: Finding) -> bool:
    verdict = (finding.suspicion or finding).verdict
    return verdict is not None and verdict.verdict == "refuted"


def _rests_on_definitions(finding: Finding) -> bool:
    return finding.verdict is not None and bool(finding.verdict.claim.definitions)


def _run(inquiries: list[_Inquiry], seconds: float, jobs: int | None) -> list[Finding]:
    """Put the next question of every inquiry to the workers, round after round."""
    findings: dict[int, Finding] = {}
    questions: dict[int, _Question] = {}

    def advance(index: int, answer: Verdict | InputError | None) -> None:
        try:
            questions[index] = next(inquiries[index]) if answer is None else inquiries[index].send(answer)
        except StopIteration as end:
            findings[index] = end.value

    for index in range(len(inquiries)):
        advance(index, None)
    while questions:
        for glance, repair in ((False, False), (True, False), (False, True)):
            asked = {i: q.claim for i, q in questions.items() if (q.glance, q.repair) == (glance, repair)}
            budget = min(seconds, _GLANCE_SECONDS) if glance else seconds
            answers = list(run_each(asked.values(), budget=budget, jobs=jobs, repair=repair)) if asked else []
            for index, answer in zip(asked, answers, strict=True):
                del questions[index]
                advance(index, answer)
    return [findings[index] for index in range(len(inquiries))]


def _inquire(link: Link) -> _Inquiry:
    tried: list[tuple[Reading, Verdict]] = []
    errors: list[InputError] = []
    standing = max((reading.standing for reading in link.readings), default=Standing.TENTATIVE)
    for reading in link.readings:
        answer = yield _Question(reading.claim, glance=not standing)
        if isinstance(answer, InputError):
            errors.append(answer)
        elif answer.holds and reading.excuse:
            return Finding(link, "not checkable", reading.excuse)
        elif answer.holds:
            return _checked(link, reading, answer)
        else:
            tried.append((reading, answer))
            if sum(verdict.verdict == "undecided" for _, verdict in tried) == _MOST_UNDECIDED:
                break
    witnesses = []
    for reading, verdict in tried:
        if reading.premise and standing is not Standing.SURE:
            answer = yield _Question(reading.premise, glance=True)
            if isinstance(answer, Verdict) and answer.holds:
                reading = replace(reading, standing=reading.ceiling)
        witnesses += [(reading, verdict)] if reading.standing else []
    if not witnesses:
        return _unchecked(link, tried, errors)
    reading, verdict = max(witnesses, key=lambda pair: pair[0].standing)
    if undecided := [pair for pair in tried if pair[1].verdict == "undecided"]:
        return _checked(link, *undecided[0]) if reading.standing is Standing.SURE else _unchecked(link, tried, [])
    return (yield from _weigh(link, reading, verdict))


def _weigh(link: Link, reading: Reading, verdict: Verdict) -> _Inquiry:
    """Whether a counterexample shows a mistake."""
    repaired = yield _Question(reading.claim, repair=True)
    if isinstance(repaired, Verdict) and repaired.counterexample:
        verdict = repaired
    condition = next((s for s in verdict.suggestions if leaves_a_region(s, reading.claim)), None)
    if condition and excludes_only_a_coincidence(condition, reading.claim):
        answer = yield _Question(condition.claim)
        if isinstance(answer, Verdict) and answer.holds:
            return _checked(link, reading, answer)
    remedy = f"declare it: `workings: {condition.change}`" if condition else ""
    differs = "diverges" not in verdict.reason
    for point, claim in () if condition or link.domain_is_stated else at_ordinary_points(reading.claim):
        answer = yield _Question(claim, glance=True)
        if isinstance(answer, Verdict):
            differs |= answer.verdict == "refuted" and "diverges" not in answer.reason
            if answer.holds and says_something(answer):
                remedy = f"it holds at {point}, so declare where with `workings: assume`"
                break
    for name, claim in () if differs or remedy else with_one_negative(reading.claim, reading.positive):
        answer = yield _Question(claim, glance=True)
        if isinstance(answer, Verdict) and answer.holds:
            remedy = f"declare it: `workings: assume {name} < 0`"
            break
    edits = [s for s in verdict.suggestions if s.kind == "edit"]
    conditions = [s for s in verdict.suggestions if s is condition or fixes_a_value(s, reading.claim)]
    refuted = _checked(link, reading, replace(verdict, suggestions=(*edits, *conditions)))
    if reading.standing is Standing.LIKELY and not (yield from _is_near_identity(link, reading, verdict, bool(remedy))):
        if applied_functions(reading.claim.expanded().relation):
            return _unchecked(link, [(reading, verdict)], [])
        return Finding(link, link.role, link.why, suspicion=None if remedy else refuted)
    # A density may have been given with its support in words.
    has_functions = any(definition.parameters for definition in reading.claim.definitions)
    if not (differs or remedy or any(map(changes_a_sign_or_number, edits))) and (
        has_functions or free_symbols(reading.claim.expanded().relation)
    ):
        remedy = "if it converges elsewhere, declare where with `workings: assume`"
    if remedy and not link.domain_is_stated:
        reason = f"it needs a condition that is not stated, and fails {verdict.counterexample}; {remedy}"
        suggestions = (condition,) if condition else ()
        return _checked(link, reading, Verdict(verdict.claim, "undecided", reason, suggestions=suggestions))
    return refuted


def _is_near_identity(
    link: Link, reading: Reading, verdict: Verdict, holds_somewhere: bool
) -> Generator[_Question, Verdict | InputError, bool]:
    """Whether a relation that fails is more like a slip than like an equation to solve."""
    claim = reading.claim
    edits = [suggestion.claim for suggestion in verdict.suggestions if suggestion.kind == "edit"]
    mended = any(map(is_telling, edits))
    if applied_functions(claim.expanded().relation):
        return any(map(changes_a_sign_or_number, verdict.suggestions))
    if reading.premise and not contains(claim.expanded().relation, OPERATORS):
        # A symbol may have been given a value. It was lost only if the right side can be mended.
        mended = any(edit.left == claim.left for edit in edits)
    if claim.sign != "=":
        return mended and not holds_somewhere
    if mended or link.has_contrary_cue or reading.premise:
        return mended
    if holds_somewhere:
        return True
    if not is_nonlinear(claim) or len(free_symbols(claim.expanded().relation)) < 2:
        return False
    # Nobody writes down a model that has no solution.
    for other in (replace(claim, sign="<"), replace(claim, sign=">")):
        answer = yield _Question(other, glance=True)
        if isinstance(answer, Verdict) and answer.holds:
            return True
    return False


def _go_around(finding: Finding) -> _Inquiry:
    for reading in finding.link.detour:
        answer = yield _Question(reading.claim)
        if isinstance(answer, Verdict) and answer.holds and not reading.excuse:
            note = "compared with the last line before the one that fails"
            return _checked(finding.link, replace(reading, notes=(note, *reading.notes)), answer)
    return finding


def _checked(link: Link, reading: Reading, verdict: Verdict) -> Finding:
    notes = [*verdict.notes, *reading.notes]
    notes += [f"taken as positive: {', '.join(reading.positive)}"] if reading.positive else []
    claim = replace(verdict.claim, id=link.id, equation=link.equation, reason=link.reason)
    return Finding(link, "claim", verdict=replace(verdict, claim=claim, notes=tuple(notes)), positive=reading.positive)


def _unchecked(link: Link, tried: list[tuple[Reading, Verdict]], errors: list[InputError]) -> Finding:
    if errors and any(reading.standing is Standing.SURE for reading in link.readings):
        return _checked(link, link.readings[0], Verdict(link.readings[0].claim, "undecided", str(errors[0])))
    if link.role == "equation" and tried:
        reading, verdict = tried[0]
        if functions := applied_functions(reading.claim.expanded().relation):
            return Finding(link, "not checkable", f"it depends on what {', '.join(functions)} may be")
        if verdict.verdict == "undecided":
            return Finding(link, "not checkable", f"it may be no identity, and {verdict.reason}")
    return Finding(link, link.role, link.why)
