"""A document's findings in the terminal, as a linter gives them."""

from __future__ import annotations

from checks.cli.output import coloured, errors, printable, say
from checks.cli.report import field
from checks.documents import DocumentResult
from checks.documents.judging import Finding
from checks.verdict import Verdict
from derivations.documents.meaning.definitions import with_quantities

_LONGEST_FORMULA = 160


def show_document(result: DocumentResult, *, everything: bool = False) -> None:
    """`everything` adds what holds and what was not checked, each as it was read."""
    document = result.document
    for notice in document.notices:
        say((f"{notice.place}: ", "bold"), ("warning", "yellow"), f": {notice.text}")
    for finding in result.findings:
        if finding.verdict is not None and (everything or not finding.verdict.holds):
            _show_checked(finding, finding.verdict)
        elif finding.verdict is None and (everything or finding.doubtful):
            _show_unchecked(finding)
    for notice in document.unread_displays:
        say((f"{notice.place}: ", "bold"), ("display not read", "dim"), f": {notice.text}")
    say((str(document.path), "bold"))
    for line in result.coverage():
        say(f"  {line}")


def show_coverage_aside(result: DocumentResult) -> None:
    """On the error stream, so that the output stays JSON."""
    notices = [f"{notice.place}: warning: {notice.text}" for notice in result.document.notices]
    for line in (*notices, str(result.document.path), *(f"  {line}" for line in result.coverage())):
        errors.print(printable(line))


def _heading(finding: Finding, word: str, text: str) -> None:
    link = finding.link
    say((f"{link.place}: ", "bold"), coloured(word), f" ({link.equation})" if link.equation else "", f": {text}")


def _show_checked(finding: Finding, verdict: Verdict) -> None:
    _heading(finding, verdict.verdict, str(verdict.claim))
    for definition in verdict.claim.definitions:
        field("where", str(definition))
    if verdict.claim.assumptions:
        field("assuming", ", ".join(map(str, verdict.claim.assumptions)))
    if verdict.counterexample:
        field("counterexample", str(verdict.counterexample))
    field("why", verdict.reason)
    for note in verdict.notes:
        field("note", note)
    for suggestion in verdict.suggestions:
        field("suggestion", str(suggestion))


def _show_unchecked(finding: Finding) -> None:
    link = finding.link
    latex = " ".join(link.latex.split())
    shortened = latex if len(latex) <= _LONGEST_FORMULA else f"{latex[:_LONGEST_FORMULA]}..."
    _heading(finding, finding.role, str(with_quantities(link.relation)) if link.relation else shortened)
    if finding.why:
        field("why", finding.why)
    if finding.doubtful:
        field("note", "if it is meant to hold for all values, mark it with `workings: claim`")
