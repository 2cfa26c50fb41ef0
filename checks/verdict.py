"""Verdicts and their evidence."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from derivations.claim import Claim

VerdictName = Literal["proved", "confirmed", "refuted", "undecided"]
NOT_REPRODUCED = "not reproduced"


@dataclass(frozen=True)
class Sample:
    """Both sides at one point. `inputs` pairs each symbol or function with its exact value in plain notation."""

    inputs: tuple[tuple[str, str], ...]
    left: str
    right: str

    def __str__(self) -> str:
        place = ", ".join(f"{name} = {value}" for name, value in self.inputs)
        return f"{f'at {place}: ' if place else ''}left {self.left}, right {self.right}"

    def to_json(self) -> dict[str, Any]:
        return {"inputs": dict(self.inputs), "left": self.left, "right": self.right}


@dataclass(frozen=True)
class Counterexample(Sample):
    """A point of the domain where the claim fails. `second_route` says how that was checked again."""

    second_route: str

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "second_route": self.second_route}


@dataclass(frozen=True)
class Suggestion:
    """A repair that has been verified: `claim` is the repaired claim, and `change` says what is different."""

    kind: Literal["edit", "assumption"]
    change: str
    claim: Claim
    verdict: VerdictName

    def __str__(self) -> str:
        repaired = f": {self.claim}" if self.kind == "edit" else ""
        return f"{self.change}{repaired} ({self.verdict})"

    def to_json(self) -> dict[str, Any]:
        assume = [str(condition) for condition in self.claim.assumptions]
        return {
            "kind": self.kind,
            "change": self.change,
            "claim": str(self.claim),
            "assume": assume,
            "verdict": self.verdict,
        }


@dataclass(frozen=True)
class Verdict:
    """What became of one claim.

    `evidence` says whether the numbers are rigorous enclosures, error estimates or simulation. The sides were compared
    at `points` points, and those of an equation agreed to `digits` digits at each. `samples` holds some of the points.
    """

    claim: Claim
    verdict: VerdictName
    reason: str
    counterexample: Counterexample | None = None
    evidence: Literal["enclosure", "estimate", "simulation"] | None = None
    points: int = 0
    digits: int | None = None
    notes: tuple[str, ...] = ()
    suggestions: tuple[Suggestion, ...] = ()
    samples: tuple[Sample, ...] = ()

    def __post_init__(self) -> None:
        if (self.verdict == "refuted") != (self.counterexample is not None):
            raise ValueError("a verdict has a counterexample if it is `refuted`, and only then")

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "confirmed")

    @property
    def is_not_reproduced(self) -> bool:
        """Whether it is undecided because our reading of a method misses the printed number."""
        return self.verdict == "undecided" and self.reason.startswith(NOT_REPRODUCED)

    def __bool__(self) -> bool:
        """Only a claim that holds is true, so that `assert verify(...)` can fail."""
        return self.holds

    def __str__(self) -> str:
        lines = [f"{self.verdict}: {self.claim}", self.reason]
        if self.claim.assumptions:
            lines.insert(1, f"assuming {', '.join(map(str, self.claim.assumptions))}")
        if self.counterexample:
            lines.append(f"counterexample {self.counterexample}")
        lines += [f"note: {note}" for note in self.notes]
        lines += [f"suggestion: {suggestion}" for suggestion in self.suggestions]
        return "\n  ".join(lines)

    def __repr__(self) -> str:
        return f"<Verdict {self}>"

    def _repr_markdown_(self) -> str:
        from checks.lessons.verdicts import verdict_to_markdown

        return verdict_to_markdown(self)

    def to_json(self) -> dict[str, Any]:
        return {
            "id": self.claim.id,
            "claim": str(self.claim),
            "assume": [str(condition) for condition in self.claim.assumptions],
            "verdict": self.verdict,
            "reason": self.reason,
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "evidence": self.evidence,
            "points": self.points,
            "digits": self.digits,
            "notes": list(self.notes),
            "suggestions": [suggestion.to_json() for suggestion in self.suggestions],
        }
