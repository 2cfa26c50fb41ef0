"""From a claim to its verdict, in this process."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from checks.crosscheck.compare import Result
from checks.crosscheck.evidence import Evidence
from checks.crosscheck.search import Search
from checks.emptiness import check_not_empty
from checks.prover import Proof, prove
from checks.repair import suggestions
from checks.verdict import NOT_REPRODUCED, Verdict, VerdictName
from checks.workers.task import DEFAULT_BUDGET
from derivations.claim import Claim
from derivations.tree import substitute
from numeric.deadline import Deadline
from numeric.reference.outcomes import Diverges


def decide(
    claim: Claim,
    *,
    budget: float = DEFAULT_BUDGET,
    repair: bool = False,
    so_far: Callable[[Verdict], None] = lambda verdict: None,
) -> Verdict:
    """`so_far` is handed a verdict that can stand if the process is killed during the work that follows."""
    deadline = Deadline(budget)
    stated = claim.expanded()
    search = Search(stated, deadline)
    evidence = search.evidence
    if not all(probe.domain.is_plainly_empty() for probe in search.probes):
        search.first_round(deadline.within(budget * 0.5))
    if not evidence.trials:
        check_not_empty(stated, deadline.within(budget * 0.3))
    proof = None
    if not evidence.counterexample and not evidence.doubts:
        proof = prove(stated, deadline.within(deadline.remaining * 0.5))
    if proof and evidence.agreeing:
        so_far(_verdict(claim, evidence, proof))
        search.special_values(deadline, after_proof=True)
    else:
        search.second_round(deadline)
        so_far(_verdict(claim, evidence, proof))
        search.last_round(deadline)
    if not evidence.counterexample:
        _settle_touches(search, deadline)
    verdict = _verdict(claim, evidence, proof)
    if repair and verdict.counterexample:
        so_far(verdict)
        return replace(verdict, suggestions=suggestions(claim, evidence, deadline, decide))
    return verdict


def _settle_touches(search: Search, deadline: Deadline) -> None:
    """No precision shows two numbers to be equal, so that takes a proof."""
    for touch in search.evidence.touching[:3]:
        relation = touch.probe.instance.relation
        equal = Claim(substitute(relation.left, touch.point), "=", substitute(relation.right, touch.point))
        if touch.probe.instance.can_refute and prove(equal, deadline.within(deadline.remaining / 2)):
            search.refute_by_equality(touch)
            return


def _verdict(claim: Claim, evidence: Evidence, proof: Proof | None) -> Verdict:
    def verdict(name: VerdictName, reason: str) -> Verdict:
        notes = (*(proof.notes if proof and name == "proved" else ()), *evidence.notes())
        return Verdict(
            claim,
            name,
            reason,
            evidence=evidence.quality,
            points=len(evidence.agreeing),
            digits=evidence.digits,
            notes=notes if evidence.agreeing else (),
            samples=evidence.samples(),
        )

    if (found := evidence.counterexample) and claim.expected == "not reproduced":
        reason = f"{NOT_REPRODUCED}: our reading gives {found.left}, where {found.right} is printed"
        return Verdict(claim, "undecided", reason, evidence=evidence.quality, points=1)
    if evidence.counterexample and evidence.failure:
        reason = f"{_failure(claim, evidence)}; checked again by {evidence.counterexample.second_route}"
        return Verdict(claim, "refuted", reason, evidence.counterexample, evidence.quality, points=1)
    if evidence.doubts:
        return verdict("undecided", evidence.doubts[0])
    if not evidence.agreeing and not evidence.touching:
        prefix = f"a symbolic argument closes ({proof.method}), but " if proof else ""
        return verdict("undecided", prefix + evidence.no_agreement())
    if confinement := evidence.confinement():
        return verdict("undecided", confinement)
    if proof and evidence.agreeing:
        return verdict("proved", f"{proof.method}; {evidence.summary()}")
    if obstacle := evidence.obstacle():
        return verdict("undecided", f"no proof and no counterexample: {obstacle}")
    exact = evidence.probes[0].is_printed or evidence.quality == "simulation"
    return verdict("confirmed", evidence.summary() if exact else f"no proof was found; {evidence.summary()}")


def _failure(claim: Claim, evidence: Evidence) -> str:
    assert evidence.failure and evidence.failure.result is Result.FAILS
    comparison = evidence.failure.comparison
    for name, side in (("left", comparison.left), ("right", comparison.right)):
        if isinstance(side, Diverges):
            return f"the {name} side diverges"
    if evidence.failure.probe.is_printed:
        return "the value is outside the printed rounding"
    return "the sides differ" if claim.sign == "=" else "the inequality fails"
