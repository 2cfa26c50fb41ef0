"""Exit statuses."""

from __future__ import annotations

from collections.abc import Iterable

from checks.verdict import Verdict

HOLDS, REFUTED, BAD_INPUT, UNDECIDED = range(4)
BY_VERDICT = {"proved": HOLDS, "confirmed": HOLDS, "refuted": REFUTED, "error": BAD_INPUT, "undecided": UNDECIDED}

_MOST_SERIOUS_FIRST = (BAD_INPUT, REFUTED, UNDECIDED, HOLDS)


def status_of(verdict: Verdict) -> int:
    """0 for what comes out as its paper records it, a refuted erratum included."""
    expected = verdict.claim.expected
    if expected == "holds":
        return BY_VERDICT[verdict.verdict]
    if verdict.holds:
        return REFUTED
    as_recorded = verdict.verdict == "refuted" if expected == "refuted" else verdict.is_not_reproduced
    return HOLDS if as_recorded else UNDECIDED


def worst(statuses: Iterable[int]) -> int:
    return min(statuses, key=_MOST_SERIOUS_FIRST.index, default=HOLDS)
