"""Trying repairs: a quick look at a few points first, and then the whole engine."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from checks.crosscheck.compare import Result, judge
from checks.crosscheck.evidence import Evidence
from checks.crosscheck.instances import instances
from checks.crosscheck.probe import Trial
from checks.repair.conditions import Conditions, regions, special_cases
from checks.repair.edits import edits, limit_edits
from checks.repair.fitting import fitted_edits
from checks.verdict import Suggestion, Verdict
from derivations.claim import Claim
from derivations.definitions import expand
from derivations.errors import InputError
from derivations.expr import EULER_NUMBER, IMAGINARY_UNIT, ZERO, Apply, Expr, Integral, Relation, RelationSign, Sym
from derivations.tree import contains, free_symbols, substitute
from numeric.deadline import Deadline, OutOfTime
from numeric.reference import evaluate, truth
from numeric.reference.outcomes import Value
from numeric.sampling import Style
from numeric.sampling.solving import folded

_USUAL_SECONDS = 6.0
_MOST_EDITS = 1500
_QUICK_DIGITS = 15
# These are ordinary symbols in the notation, which not everyone expects.
_CONSTANTS = {"e": EULER_NUMBER, "E": EULER_NUMBER, "i": IMAGINARY_UNIT, "I": IMAGINARY_UNIT}
_OTHER_SIGNS: dict[str, tuple[RelationSign, ...]] = {"<": ("<=", ">"), ">": (">=", "<"), "<=": (">=",), ">=": ("<=",)}


def suggestions(
    claim: Claim, evidence: Evidence, deadline: Deadline, decide: Callable[..., Verdict]
) -> tuple[Suggestion, ...]:
    """At most one edit and one assumption, each verified by `decide`."""
    if evidence.failure is None or evidence.failure.probe.is_printed:
        return ()
    deadline = deadline.within(max(_USUAL_SECONDS, deadline.remaining / 3))
    repairs = _Repairs(claim, evidence, decide)
    found: list[Suggestion] = []
    for kind, share in ((repairs.added_assumptions, 0.4), (repairs.small_edits, 1.0)):
        with contextlib.suppress(OutOfTime):
            found += islice(kind(deadline.within(deadline.remaining * share)), 1)
    if len(found) == 2 and not _is_special_case(found[0]):
        return tuple(found)
    return tuple(reversed(found))


def _is_special_case(suggestion: Suggestion) -> bool:
    added = suggestion.claim.assumptions[-1]
    return isinstance(added, Relation) and added.sign == "="


def _strict(condition: Expr) -> Expr:
    assert isinstance(condition, Relation)
    return replace(condition, sign="<" if condition.sign == "<=" else ">")


class _Repairs:
    def __init__(self, claim: Claim, evidence: Evidence, decide: Callable[..., Verdict]) -> None:
        assert evidence.failure
        self.claim, self.decide, self.failure = replace(claim, expected="holds"), decide, evidence.failure
        self.probe = self.failure.probe
        self.failures = [self.failure, *evidence.where(Result.FAILS)]

    def verified(self, candidate: Claim, deadline: Deadline) -> Verdict | None:
        deadline.check()
        try:
            verdict = self.decide(candidate, budget=deadline.remaining)
        except InputError:
            return None
        return verdict if verdict.holds else None

    def added_assumptions(self, deadline: Deadline) -> Iterator[Suggestion]:
        relation = self.claim.expanded().relation
        if not set(free_symbols(relation)) <= set(self.failure.point):
            return
        candidates = list(regions(relation, self.probe.domain))
        # With one symbol, fixing it leaves nothing of the claim.
        if len(free_symbols(relation)) > 1:
            candidates += special_cases(relation)
        for style in (Style.ORDINARY, Style.ORDINARY, Style.BROAD, Style.ORDINARY):
            if (point := self.probe.sampler.draw(style)) is not None:
                trial = self.probe.trial(point, deadline.within(deadline.remaining / 6), style)
                self.failures += [trial] * (trial.result is Result.FAILS)
        for conditions in candidates:
            if self._worth_trying(conditions, deadline):
                candidate = replace(self.claim, assumptions=(*self.claim.assumptions, *conditions))
                verdict = self.verified(candidate, deadline)
                if verdict and _says_something(verdict, self.claim):
                    if self._is_undefined_at_edge(conditions, deadline):
                        conditions = tuple(map(_strict, conditions))
                        candidate = replace(self.claim, assumptions=(*self.claim.assumptions, *conditions))
                    change = f"assume {', '.join(map(str, conditions))}"
                    yield Suggestion("assumption", change, candidate, verdict.verdict)

    def _is_undefined_at_edge(self, conditions: Conditions, deadline: Deadline) -> bool:
        """Then the strict condition is the one that a reader expects, and it holds since it lets in less."""
        match conditions:
            case (Relation(Sym(name), "<=" | ">=", edge),):
                start = self.failures[-1].point
                point = {**start, name: folded(substitute(edge, start))}
                return self.probe.trial(point, deadline).result is Result.UNDEFINED
        return False

    def _worth_trying(self, conditions: Conditions, deadline: Deadline) -> bool:
        """Whether the conditions shut out every failure so far, and a point that they let in holds."""
        deadline.check()
        if any(all(truth(c, trial.point) for c in conditions) for trial in self.failures):
            return False
        # A bound that is nowhere defined shuts out everything, which takes the engine long to find.
        bounds = [c.right for c in conditions if isinstance(c, Relation)]
        if not all(any(isinstance(evaluate(b, t.point), Value) for t in self.failures) for b in bounds):
            return False
        domain = self.probe.domain
        match conditions:
            case (Relation(Sym(name), "=", value),):
                start = self.failures[-1].point
                chart = domain.chart_of(start)
                moved = {**start, name: folded(substitute(value, start))}
                points = [domain.complete(chart, {free: moved[free] for free in chart.free})]
            case _:
                drawn = (self.probe.sampler.draw(style) for style in [Style.ORDINARY] * 4 + [Style.BROAD] * 2)
                points = list(islice((p for p in drawn if p and all(truth(c, p) for c in conditions)), 1))
        for point in points:
            if point is None:
                return False
            trial = self.probe.trial(point, deadline)
            if trial.result is Result.FAILS:
                self.failures.insert(1, trial)
                return False
        return True

    def small_edits(self, deadline: Deadline) -> Iterator[Suggestion]:
        for name, constant in _CONSTANTS.items():
            if name in set(self.claim.symbols) - set(free_symbols(*self.claim.assumptions)):
                left, right = (substitute(side, {name: constant}) for side in (self.claim.left, self.claim.right))
                if verdict := self.verified(candidate := replace(self.claim, left=left, right=right), deadline):
                    yield Suggestion("edit", f"write {constant} for the symbol {name}", candidate, verdict.verdict)
        for sign in _OTHER_SIGNS.get(self.claim.sign, ()):
            candidate = replace(self.claim, sign=sign)
            if verdict := self.verified(candidate, deadline):
                yield Suggestion("edit", f"change {self.claim.sign} to {sign}", candidate, verdict.verdict)
        if self.claim.sign != "=":
            return
        for change, candidate in islice(self._candidates(deadline), _MOST_EDITS):
            deadline.check()
            if candidate.left != candidate.right and all(self._mends(candidate, t, deadline) for t in self._witnesses):
                verdict = self.verified(candidate, deadline)
                if verdict and _says_something(verdict, self.claim):
                    yield Suggestion("edit", change, candidate, verdict.verdict)

    @property
    def _witnesses(self) -> list[Trial]:
        """An ordinary point tells edits apart better than the simplest one does."""
        return sorted(self.failures, key=lambda trial: trial.style is not Style.ORDINARY)[:2]

    def _candidates(self, deadline: Deadline) -> Iterator[tuple[str, Claim]]:
        claim = self.claim
        symbols = free_symbols(claim.left, claim.right)
        # Time allows only a few edits of an integral, so its limits come first.
        if contains(claim.right, Integral):
            yield from ((change, replace(claim, right=side)) for change, side in limit_edits(claim.right))
            yield from ((f"on the left, {c}", replace(claim, left=side)) for c, side in limit_edits(claim.left))
        yield from ((change, replace(claim, right=side)) for change, side in edits(claim.right, symbols))
        witness = self._witnesses[0]
        left, right = witness.comparison.left, witness.comparison.right
        if isinstance(left, Value) and isinstance(right, Value) and not contains(claim.right, Apply):
            point = {name: value for name, value in witness.point.items() if name.isidentifier()}
            for change, side in fitted_edits(claim.right, left.ball, right.ball, point, deadline):
                yield change, replace(claim, right=side)
        for change, side in edits(claim.left, symbols):
            yield f"on the left, {change}", replace(claim, left=side)

    def _mends(self, candidate: Claim, failure: Trial, deadline: Deadline) -> bool:
        """Only the edited side is evaluated again."""
        on_right = candidate.left == self.claim.left
        edited = self._as_numbers(candidate, on_right)
        if edited is None or not set(free_symbols(edited)) <= set(failure.point):
            return False
        try:
            value = evaluate(edited, failure.point, digits=_QUICK_DIGITS, deadline=deadline.within(0.5))
        except OutOfTime:
            return False
        other = failure.comparison.left if on_right else failure.comparison.right
        return judge("=", value, other, _QUICK_DIGITS, 6).result is Result.HOLDS

    def _as_numbers(self, candidate: Claim, on_right: bool) -> Expr | None:
        try:
            side = expand(candidate.right if on_right else candidate.left, candidate.definitions)
            side = expand(side, self.probe.instance.functions)
            if contains(side, Apply):
                relation = instances(candidate.expanded())[0].relation
                return relation.right if on_right else relation.left
        except InputError:
            return None
        return side


def _says_something(verdict: Verdict, original: Claim) -> bool:
    """A repair that only turns both sides into 0 helps nobody."""
    return ZERO in (original.left, original.right) or any(sample.left != "0" for sample in verdict.samples)
