"""From the readings of a link to one finding.

A link holds if any reading does. It is refuted only if all of them fail, it was offered as an identity, and no
condition that the author might have left unstated would mend it.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from checks.runner import run_each
from checks.verdict import Suggestion, Verdict
from checks.workers.task import checked_budget
from derivations import expr as e
from derivations.claim import Claim, integer_symbols
from derivations.documents.meaning.domains import looks_like_counter
from derivations.documents.model import Link, Reading, Role, Standing
from derivations.errors import InputError
from derivations.tree import applied_functions, free_symbols, substitute, walk

# What is asked only to be sure, or of a relation that may be no claim at all, gets less time.
_GLANCE_SECONDS = 4.0
_MOST_UNDECIDED = 2


@dataclass(frozen=True)
class Finding:
    """What became of a link. It has a `verdict` if its role is "claim". A `doubtful` one looks like an identity."""

    link: Link
    role: Role
    why: str = ""
    verdict: Verdict | None = None
    positive: tuple[str, ...] = ()
    doubtful: bool = False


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
    second = [i for i, f in enumerate(findings) if f.link.detour and _fails(f) and _fails(findings[i - 1])]
    for index, finding in zip(second, _run([_go_around(findings[i]) for i in second], seconds, jobs), strict=True):
        findings[index] = finding
    return findings


def _fails(finding: Finding) -> bool:
    return finding.doubtful or (finding.verdict is not None and not finding.verdict.holds)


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
                reading = replace(reading, standing=Standing.SURE)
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
    condition = next((s for s in verdict.suggestions if _leaves_a_region(s, reading.claim)), None)
    holds_somewhere, differs_somewhere = condition is not None, "diverges" not in verdict.reason
    for claim in () if holds_somewhere or link.domain_is_stated else _at_ordinary_points(reading.claim):
        answer = yield _Question(claim, glance=True)
        if isinstance(answer, Verdict):
            differs_somewhere |= answer.verdict == "refuted" and "diverges" not in answer.reason
            if holds_somewhere := answer.holds:
                break
    edits = tuple(s for s in verdict.suggestions if s.kind == "edit" and not _is_trivial(s.claim))
    if reading.standing is Standing.LIKELY and (not edits or (holds_somewhere and verdict.claim.sign != "=")):
        return Finding(link, link.role, link.why, doubtful=link.role == "equation")
    may_converge = not differs_somewhere and bool(reading.claim.definitions or free_symbols(reading.claim.relation))
    if (holds_somewhere or may_converge) and not link.domain_is_stated:
        needed = condition.change if condition else "assume ..."
        reason = f"it fails {verdict.counterexample}, but may hold under a condition that is not stated"
        if holds_somewhere:
            reason = f"it holds only under a condition that is not stated, and fails {verdict.counterexample}"
        reason += f"; declare it with `workings: {needed}`"
        suggestions = (condition,) if condition else ()
        return _checked(link, reading, Verdict(verdict.claim, "undecided", reason, suggestions=suggestions))
    return _checked(link, reading, replace(verdict, suggestions=(*edits, *([condition] if condition else []))))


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
    claim = replace(verdict.claim, id=link.id, equation=link.equation)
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


def _leaves_a_region(suggestion: Suggestion, claim: Claim) -> bool:
    """`n < 2` or `x = 1` leaves a special case, at which a wrong formula is often right."""
    if suggestion.kind != "assumption":
        return False
    integers = integer_symbols(claim.assumptions)
    for condition in suggestion.claim.assumptions[len(claim.assumptions) :]:
        if isinstance(condition, e.Relation):
            few = condition.sign in ("<", "<=") and set(free_symbols(condition)) <= integers
            bounds = (old for old in claim.assumptions if isinstance(old, e.Relation) and old.sign in ("<=", ">="))
            edge = condition.sign in ("<=", ">=") and any(
                {old.left, old.right} == {condition.left, condition.right} for old in bounds
            )
            if condition.sign == "=" or edge or (few and not free_symbols(condition.right)):
                return False
        elif isinstance(condition, e.Member) and condition.number_set == "integers":
            return all(map(looks_like_counter, free_symbols(condition)))
    return True


def _is_trivial(claim: Claim) -> bool:
    """Whether the edit only makes one side a copy of the other."""
    stated = claim.expanded()
    left, right = (
        sorted(str(node) for node in walk(side) if isinstance(node, e.Sym | e.Num | e.Call) and node != e.ONE)
        for side in (stated.left, stated.right)
    )
    return claim.sign == "=" and left == right and len(left) < 4


def _at_ordinary_points(claim: Claim) -> Iterator[Claim]:
    """The claim at points with nothing special about them: small and large, and in rising and falling order."""
    stated = claim.expanded()
    names, integers = stated.symbols, integer_symbols(stated.assumptions)
    counters = set(filter(looks_like_counter, names)) - integers
    seen = set()
    for whole in [integers, integers | counters] if free_symbols(stated.relation) else []:
        for first, second in ((0, 0), (1, 1), (0, 1), (1, 0)):
            for order in (names, names[::-1]):
                sizes = [
                    Fraction(29 + 54 * i, 101 + 60 * i) * (7 if (first, second)[i % 2] else 1)
                    for i in range(len(names))
                ]
                values = {n: 7 + 2 * i + first if n in whole else sizes[i] for i, n in enumerate(order)}
                if (key := frozenset(values.items())) not in seen:
                    seen.add(key)
                    point = {name: e.number(value) for name, value in values.items()}
                    assumptions = tuple(substitute(condition, point) for condition in stated.assumptions)
                    yield Claim(
                        substitute(stated.left, point), stated.sign, substitute(stated.right, point), assumptions
                    )
