"""`workings check`."""

from __future__ import annotations

import contextlib
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from checks.cli.output import AsJson, Budget, Jobs, print_json, progress, say

if TYPE_CHECKING:
    from checks.results import PaperResult
    from derivations.entries import Entry
    from derivations.paper import Paper


def check(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PAPER | FILE",
            help="Built-in papers, or .py, .md and .tex files.",
            show_default="all five papers",
        ),
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option("--only", metavar="LABEL", help="Check this label or equation number alone.")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Also show what holds.")] = False,
    errata: Annotated[
        Path | None, typer.Option("--errata", metavar="FILE", help="Also write the errata as a Markdown page.")
    ] = None,
    as_json: AsJson = False,
    budget: Budget = None,
    jobs: Jobs = None,
) -> None:
    """Check every formula of a paper."""
    from checks.results import selected
    from checks.sources import is_document, load_paper
    from checks.status import worst
    from derivations.errors import InputError
    from derivations.papers import NAMES
    from derivations.textfiles import write_text

    if only and len(sources or ()) != 1:
        raise InputError("--only picks from one paper: name it, as in `workings check cardell_kanouse --only 26`")
    documents = [Path(source) for source in sources or () if is_document(source) and not only]
    papers = [load_paper(source) for source in sources or NAMES if only or not is_document(source)]
    parts = [(paper, selected(paper, only)) for paper in papers]
    if errata and (documents or errata.suffix.lower() != ".md"):
        raise InputError("--errata writes a .md file, for built-in papers and .py files")
    results = _check_papers(parts, everything or bool(only), as_json, budget, jobs)
    if errata:
        from checks.errata import errata_page

        write_text(errata, errata_page(results))
    statuses = [result.exit_status for result in results]
    statuses += [_check_document(path, everything, as_json, budget, jobs) for path in documents]
    raise typer.Exit(worst(statuses))


def _check_papers(
    parts: list[tuple[Paper, list[Entry]]], everything: bool, as_json: bool, budget: float | None, jobs: int | None
) -> list[PaperResult]:
    """All claims go to the workers as one stream, so that no core waits between papers."""
    from checks.cli.report import show_paper
    from checks.results import PaperResult, claims_of, json_row
    from checks.runner import run_claims

    claims = [claim for _, entries in parts for claim in claims_of(entries)]
    results = []
    with contextlib.closing(run_claims(claims, budget=budget, jobs=jobs, repair=True)) as running:
        stream = progress(running, len(claims), "Checking")
        for paper, entries in parts:
            verdicts = []
            for entry in entries:
                for verdict in islice(stream, len(entry.claims)):
                    verdicts.append(verdict)
                    if as_json:
                        print_json(json_row(paper, entry, verdict))
            results.append(PaperResult.of(paper, entries, verdicts))
        next(stream, None)
    for result in results if not as_json else ():
        show_paper(result, everything=everything)
        if len(results) > 1:
            say()
    for result in results if len(results) > 1 and not as_json else ():
        say((f"{result.paper.name:<22}", "bold"), result.summary())
    return results


def _check_document(path: Path, everything: bool, as_json: bool, budget: float | None, jobs: int | None) -> int:
    from checks.cli.document_report import show_coverage_aside, show_document
    from checks.documents import check_document

    result = check_document(path, budget=budget, jobs=jobs)
    if as_json:
        for row in result.json_rows():
            print_json(row)
        show_coverage_aside(result)
    else:
        show_document(result, everything=everything)
    return result.exit_status
