"""Verdicts and papers in the terminal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from checks.cli.output import coloured, say
from checks.results import HEADINGS, PaperResult
from checks.status import HOLDS, status_of
from checks.verdict import Verdict
from derivations.entries import Assumed, Defined, Entry, Erratum, NotCheckable, NotReproduced

_QUIET = ("holds", "definition", "assumption", "not checkable")
_EVIDENCE = {"enclosure": "rigorous enclosures", "estimate": "error estimates", "simulation": "simulation"}


def field(name: str, *parts: str | tuple[str, str]) -> None:
    say((f"  {name:<16}", "dim"), *parts)


def show_verdict(verdict: Verdict) -> None:
    say(coloured(verdict.verdict), f": {verdict.claim}")
    _show_evidence(verdict)


def _show_evidence(verdict: Verdict) -> None:
    if verdict.claim.assumptions:
        field("assuming", ", ".join(map(str, verdict.claim.assumptions)))
    if verdict.counterexample:
        field("counterexample", str(verdict.counterexample))
    field("why", verdict.reason + (f" ({_EVIDENCE[verdict.evidence]})" if verdict.evidence else ""))
    for note in verdict.notes:
        field("note", note)
    for suggestion in verdict.suggestions:
        field("suggestion", str(suggestion))


def show_paper(result: PaperResult, *, everything: bool) -> None:
    say((f"{result.paper.name}: {result.paper.title}", "bold"))
    for entry in result.entries:
        if everything or result.status(entry) not in _QUIET:
            say()
            _show_entry(result, entry, everything)
    say()
    say((result.summary(), "bold"))
    unchecked = Counter(result.status(entry) for entry in result.entries if not entry.claims)
    if unchecked:
        parts = (f"{count} {kind}{'s' * (count > 1 and ' ' not in kind)}" for kind, count in unchecked.items())
        say(f"Listed and not counted: {', '.join(parts)}.")
    surprises = sum(status_of(verdict) != HOLDS for verdict in result.verdicts.values())
    if not result.verdicts:
        say(("Nothing was checked.", "yellow"))
    elif surprises:
        say((f"{surprises} did not come out as recorded.", "bold red"))
    else:
        say(("Everything comes out as recorded.", "green"))


def _show_entry(result: PaperResult, entry: Entry, everything: bool) -> None:
    status = result.status(entry)
    heading = HEADINGS.get(status, status), coloured(status)[1]
    say((entry.name, "bold"), ": ", heading, f". {entry.title}" if entry.title else "")
    verdicts = [result.verdicts[claim.id] for claim in entry.claims]
    match entry:
        case Defined(definition=definition):
            field("", str(definition))
        case Assumed(relations=relations):
            for relation in relations:
                field("", str(relation))
        case NotCheckable(reason=reason):
            field("why", reason)
        case Erratum():
            _show_erratum(result, entry, verdicts)
        case NotReproduced(note=note):
            field("printed", str(entry.attempt))
            field("outcome", verdicts[0].reason)
            field("note", note)
        case _:
            for verdict in verdicts:
                if everything or status_of(verdict) != HOLDS:
                    say("  ", coloured(verdict.verdict, 16), str(verdict.claim))
                    _show_evidence(verdict)


def _show_erratum(result: PaperResult, erratum: Erratum, verdicts: Sequence[Verdict]) -> None:
    printed, *corrections = verdicts
    field("printed", str(printed.claim))
    if printed.counterexample:
        field("counterexample", str(printed.counterexample))
    else:
        field("", coloured(printed.verdict), f": {printed.reason}")
    condition = f", if {', '.join(map(str, erratum.condition))}" if erratum.condition else ""
    for correction in corrections:
        field("correction", f"{correction.claim}{condition}  (", coloured(correction.verdict), ")")
        if not correction.holds:
            _show_evidence(correction)
    field("note", erratum.note)
    for name, entries in (("inherited by", result.inherit(erratum)), ("survived by", result.survive(erratum))):
        if entries:
            field(name, ", ".join(later.name for later in entries))
