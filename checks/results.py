"""The verdicts on a paper, entry by entry."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from checks.runner import run_claims
from checks.status import HOLDS, REFUTED, UNDECIDED, status_of, worst
from checks.verdict import Verdict
from derivations.claim import Claim
from derivations.entries import Assumed, Defined, Entry, Erratum, NotCheckable, NotReproduced
from derivations.paper import Paper

HEADINGS = {
    "wrong": "wrong as transcribed",
    "misprint": "probable misprint",
    "conditional": "holds only under a condition",
    "now holds": "recorded as failing, but now holds",
}
_UNCHECKED = {Defined: "definition", Assumed: "assumption", NotCheckable: "not checkable"}


@dataclass(frozen=True, repr=False)
class PaperResult:
    """`verdicts` maps the id of each checked claim to its verdict. `entries` are those that were asked for."""

    paper: Paper
    verdicts: Mapping[str, Verdict]
    entries: tuple[Entry, ...]

    @classmethod
    def of(cls, paper: Paper, entries: Iterable[Entry], verdicts: Iterable[Verdict]) -> PaperResult:
        return cls(paper, {verdict.claim.id: verdict for verdict in verdicts}, tuple(entries))

    def status(self, entry: Entry) -> str:
        """One of: holds, wrong, misprint, conditional, not reproduced, not checkable, definition and assumption.

        Or, where it does not come out as recorded: refuted, now holds and undecided. "not checked" if it was left out.
        """
        if type(entry) in _UNCHECKED:
            return _UNCHECKED[type(entry)]
        if any(claim.id not in self.verdicts for claim in entry.claims):
            return "not checked"
        verdicts = [self.verdicts[claim.id] for claim in entry.claims]
        status = worst(map(status_of, verdicts))
        if status == UNDECIDED:
            return "undecided"
        if status == REFUTED:
            return "now holds" if verdicts[0].holds and verdicts[0].claim.expected != "holds" else "refuted"
        if isinstance(entry, Erratum):
            return entry.kind
        return "not reproduced" if isinstance(entry, NotReproduced) else "holds"

    def inherit(self, erratum: Entry) -> list[Entry]:
        """The later results that build on an erratum through printed results which all fail, and fail too."""
        failing = {erratum.label}
        for entry in self.paper.entries:
            if failing.intersection(entry.uses) and self._fails_as_printed(entry):
                failing.add(entry.label)
        return [entry for entry in self.paper.entries if entry.label in failing and entry is not erratum]

    def survive(self, erratum: Entry) -> list[Entry]:
        """The later results that build on an erratum, or on one that inherits it, and hold as printed."""
        failing = {erratum.label, *(entry.label for entry in self.inherit(erratum))}
        return [
            entry
            for entry in self.paper.entries
            if failing.intersection(entry.uses)
            and self.status(entry) == "holds"
            and not all(c.added for c in entry.claims)
        ]

    @property
    def exit_status(self) -> int:
        """As on the command line. A paper in which nothing was checked is not a pass."""
        return worst(map(status_of, self.verdicts.values())) if self.verdicts else UNDECIDED

    def __bool__(self) -> bool:
        return self.exit_status == HOLDS

    def summary(self) -> str:
        counts = Counter(verdict.verdict for verdict in self.verdicts.values())
        apart = sum(verdict.is_not_reproduced for verdict in self.verdicts.values())
        parts = [f"{counts[name]} {name}" for name in ("proved", "confirmed", "refuted")]
        parts += [f"{apart} not reproduced"] * bool(apart) + [f"{counts['undecided'] - apart} undecided"]
        return f"{len(self.verdicts)} claim{'s' * (len(self.verdicts) != 1)}: {', '.join(parts)}"

    def __repr__(self) -> str:
        return f"<{self.paper.name}: {self.summary()}>"

    def _repr_markdown_(self) -> str:
        from checks.lessons.verdicts import result_to_markdown

        return result_to_markdown(self)

    def _fails_as_printed(self, entry: Entry) -> bool:
        return self.status(entry) in ("wrong", "misprint", "conditional", "refuted") or (
            isinstance(entry, Erratum) and self.status(entry) == "not checked"
        )


def selected(paper: Paper, only: str | Iterable[str] | None) -> list[Entry]:
    if not only:
        return list(paper.entries)
    labels = {entry.label for name in ([only] if isinstance(only, str) else only) for entry in paper.find(name)}
    return [entry for entry in paper.entries if entry.label in labels]


def claims_of(entries: Iterable[Entry]) -> list[Claim]:
    return [claim for entry in entries for claim in entry.claims]


def check_paper(
    paper: Paper, *, only: str | Iterable[str] | None = None, budget: float | None = None, jobs: int | None = None
) -> PaperResult:
    entries = selected(paper, only)
    return PaperResult.of(paper, entries, run_claims(claims_of(entries), budget=budget, jobs=jobs, repair=True))


def json_row(paper: Paper, entry: Entry, verdict: Verdict) -> dict[str, Any]:
    claim = verdict.claim
    recorded = entry.kind if isinstance(entry, Erratum) and claim.expected == "refuted" else None
    return {
        **verdict.to_json(),
        "paper": paper.name,
        "equation": claim.equation,
        "label": entry.label,
        "expected": claim.expected,
        "erratum": recorded,
        "as_recorded": status_of(verdict) == HOLDS,
    }
