"""The findings on a document, and how much of it they cover."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from checks.documents.judging import Finding, judge
from checks.documents.paper import build_paper
from checks.status import HOLDS, UNDECIDED, status_of, worst
from checks.verdict import Verdict
from derivations.display import markdown_text
from derivations.documents import read_document
from derivations.documents.model import Document
from derivations.paper import Paper

_MOST_SHOWN = 10
_PLURALS = {
    "definition": "definitions",
    "condition": "conditions",
    "equation": "model equations or equations to solve",
    "approximation": "approximations",
}


@dataclass(frozen=True, repr=False)
class DocumentResult:
    """`findings` has one entry for each relation in the document, checked or not."""

    document: Document
    findings: tuple[Finding, ...]

    @property
    def verdicts(self) -> dict[str, Verdict]:
        """The verdict on each link that was checked, by its id."""
        return {finding.link.id: finding.verdict for finding in self.findings if finding.verdict is not None}

    @cached_property
    def paper(self) -> Paper:
        """The checked links as a paper, whose functions are the results that hold."""
        return build_paper(self.document, self.findings)

    @property
    def exit_status(self) -> int:
        """As on the command line. A document in which nothing was checked is not a pass."""
        return worst(map(status_of, self.verdicts.values())) if self.verdicts else UNDECIDED

    def __bool__(self) -> bool:
        return self.exit_status == HOLDS

    def json_rows(self) -> list[dict[str, Any]]:
        return [
            {
                **finding.verdict.to_json(),
                "paper": self.document.path.stem,
                "equation": finding.link.equation,
                "file": finding.link.place.path,
                "line": finding.link.place.line,
                "latex": finding.link.latex,
            }
            for finding in self.findings
            if finding.verdict is not None
        ]

    def summary(self) -> str:
        counts = Counter(verdict.verdict for verdict in self.verdicts.values())
        parts = (f"{counts[name]} {name}" for name in ("proved", "confirmed", "refuted", "undecided"))
        return f"{counts.total()} checked: {', '.join(parts)}"

    def coverage(self) -> list[str]:
        """How much was found, read and checked, and why the rest was not."""
        document, roles = self.document, Counter(finding.role for finding in self.findings)
        unchecked = [
            f"{n} {_PLURALS.get(role, role) if n > 1 else role}" for role, n in roles.items() if role != "claim"
        ]
        lines = [
            f"Displayed formulas: {document.displays} found, {document.displays - len(document.unread_displays)} read.",
            f"Relations: {roles.total()} found, {roles.total() - roles['not read'] - roles['skipped']} read, "
            f"{self.summary()}.",
        ]
        if unchecked:
            lines.append(f"Not checked: {', '.join(unchecked)}.")
        positive = dict.fromkeys(name for finding in self.findings for name in finding.positive)
        if symbols := [name for name in positive if "(" not in name]:
            lines.append(f"Taken as positive, for want of a declaration: {', '.join(symbols)}.")
        if functions := dict.fromkeys(name.partition("(")[0] for name in positive if "(" in name):
            lines.append(f"Taken as positive, the values of these unknown functions: {', '.join(functions)}.")
        if not self.verdicts:
            lines.append("Nothing was checked, which is not a pass.")
        return lines

    def __repr__(self) -> str:
        return f"<{self.document.path.name}: {self.summary()}>"

    def _repr_markdown_(self) -> str:
        """What does not hold, and the coverage. A short document shows every checked link."""
        from checks.lessons.verdicts import verdict_to_markdown

        blocks = [
            f"**{markdown_text(str(finding.link.place))}**\n\n{verdict_to_markdown(verdict)}"
            for finding in self.findings
            if (verdict := finding.verdict) is not None and (not verdict.holds or len(self.verdicts) <= _MOST_SHOWN)
        ]
        return "\n\n".join([*blocks, *map(markdown_text, self.coverage())])


def check_document(path: Path, *, budget: float | None = None, jobs: int | None = None) -> DocumentResult:
    """Check a .tex or Markdown file. `budget` is in seconds for each link."""
    document = read_document(path)
    return DocumentResult(document, tuple(judge(document.links, budget=budget, jobs=jobs)))


def paper_from_document(path: Path) -> Paper:
    """Only checking tells a document's claims from its other relations, so this takes as long as `check_document`."""
    return check_document(path).paper
