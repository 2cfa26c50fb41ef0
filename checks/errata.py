"""The errata of checked papers, as a Markdown page."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from checks.results import HEADINGS, PaperResult
from checks.verdict import Verdict
from derivations.claim import Claim
from derivations.display import markdown_text
from derivations.entries import Entry, Erratum, NotCheckable, NotReproduced
from derivations.latex import to_latex

INTRODUCTION = """# Errata

Written by `workings check --errata FILE`. The papers were read as transcribed, so a fault may lie in the transcription
and not in the paper. `workings explain PAPER LABEL` shows an entry with its definitions and steps.

| finding | meaning |
| --- | --- |
| wrong as transcribed | The printed form is refuted and the correction holds, in the same run. |
| probable misprint | Likewise, but the lines around it show that the correction is what was meant. |
| holds only under a condition | Refuted as it stands, and it holds once the condition is added. |
| not reproduced | Our reading of a loosely stated method gives another number. That does not show it to be wrong. |
| not checkable | The paper does not give what a check would need. |
"""


def errata_page(results: Iterable[PaperResult]) -> str:
    return "\n".join([INTRODUCTION, *map(errata_section, results)])


def errata_section(result: PaperResult) -> str:
    paper = result.paper
    parts = [f"## {markdown_text(paper.title)}", markdown_text(paper.citation)]
    for entry in result.entries:
        if isinstance(entry, Erratum) or result.status(entry) == "refuted":
            parts += _finding(result, entry)
    for kind, heading in ((NotReproduced, "Not reproduced"), (NotCheckable, "Not checkable")):
        if lines := [_line(result, entry) for entry in result.entries if isinstance(entry, kind)]:
            parts += [f"### {heading}", "\n".join(lines)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _finding(result: PaperResult, entry: Entry) -> Iterator[str]:
    status, names = result.status(entry), entry.latex_names
    yield f"### {markdown_text(entry.name)}: {HEADINGS.get(status, status)}"
    yield markdown_text(entry.title)
    for verdict in (result.verdicts[claim.id] for claim in entry.claims):
        if verdict.counterexample:
            yield _typeset(verdict.claim, names)
            yield f"Counterexample {markdown_text(str(verdict.counterexample))}."
    if not isinstance(entry, Erratum):
        return
    yield markdown_text(entry.note)
    for claim in entry.corrected:
        outcome = _outcome(result.verdicts[claim.id])
        needs = ", ".join(f"$`{to_latex(condition, names)}`$" for condition in entry.condition)
        if needs and claim.relation == entry.printed.relation:
            yield f"It {outcome} where {needs}."
        else:
            yield f"This {outcome}{f' where {needs}' if needs else ''}:"
            yield _typeset(claim, names)
    for words, entries in (("Inherited by", result.inherit(entry)), ("Survived by", result.survive(entry))):
        if entries:
            yield f"{words} {markdown_text(', '.join(later.name for later in entries))}."


def _outcome(verdict: Verdict) -> str:
    """Whether a proof is found in time depends on the machine, and the page should not."""
    return "holds" if verdict.holds else f"is {verdict.verdict}"


def _typeset(claim: Claim, names: Mapping[str, str]) -> str:
    return f"```math\n{to_latex(claim.relation, names)}\n```"


def _line(result: PaperResult, entry: Entry) -> str:
    if isinstance(entry, NotReproduced):
        reason = result.verdicts[entry.attempt.id].reason.removeprefix("not reproduced: ")
        text = f"{reason[:1].upper()}{reason[1:]}. {entry.note}"
    else:
        assert isinstance(entry, NotCheckable)
        text = entry.reason
    title = f" {entry.title.rstrip('.')}." if entry.title else ""
    return f"- **{markdown_text(entry.name)}.**{markdown_text(f'{title} {text[:1].upper()}{text[1:]}')}"
