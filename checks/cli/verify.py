"""`workings verify`."""

from __future__ import annotations

import contextlib
import io
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, cast

import typer

from checks.cli.output import AsJson, Budget, Jobs, coloured, print_json, progress, say
from checks.status import BY_VERDICT, worst
from derivations.errors import InputError

_LONGEST_ECHO = 200


def _batch_option(name: str, description: str, metavar: str | None = None) -> Any:
    return typer.Option(name, metavar=metavar, help=description, show_default=False)


def verify(
    claim: Annotated[
        str | None, typer.Argument(metavar='"LHS = RHS"', help="Plain notation or LaTeX.", show_default=False)
    ] = None,
    assume: Annotated[
        list[str] | None, typer.Option("--assume", metavar="TEXT", help='Such as "a > 0, n in integers".')
    ] = None,
    batch: Annotated[Path | None, _batch_option("--batch", "Rows of JSON with id, claim and assume.", "FILE")] = None,
    output: Annotated[Path | None, _batch_option("--output", "Keep each finished row in this file.", "FILE")] = None,
    resume: Annotated[bool, _batch_option("--resume", "Skip the rows that --output already has.")] = False,
    suggest: Annotated[bool, _batch_option("--suggest", "Look for repairs, as for a single claim.")] = False,
    scheduler: Annotated[str | None, _batch_option("--scheduler", "Run on this Dask cluster.", "ADDRESS")] = None,
    as_json: AsJson = False,
    budget: Budget = None,
    jobs: Jobs = None,
) -> None:
    """Check one formula, or a file of them."""
    if batch is not None:
        if claim is not None or assume:
            raise InputError("with --batch, the claims and their assumptions all come from the file")
        if resume and output is None:
            raise InputError("--resume needs --output FILE, the file in which the earlier run kept its rows")
        raise typer.Exit(_verify_batch(batch, output, resume, suggest, scheduler, as_json, budget, jobs))
    if claim is None:
        raise InputError('give a claim, as in `workings verify "sqrt(x^2) = abs(x)"`, or --batch FILE')
    if output or resume or scheduler:
        raise InputError("--output, --resume and --scheduler go with --batch")
    raise typer.Exit(_verify_one(claim, assume or [], as_json, budget, jobs))


def _verify_one(text: str, assume: list[str], as_json: bool, budget: float | None, jobs: int | None) -> int:
    from checks.api import read_claims
    from checks.cli.report import show_verdict
    from checks.runner import run_claims

    verdicts = list(run_claims(read_claims(text, assume), budget=budget, jobs=jobs, repair=True))
    for verdict in verdicts:
        print_json(verdict.to_json()) if as_json else show_verdict(verdict)
    return worst(BY_VERDICT[verdict.verdict] for verdict in verdicts)


def _verify_batch(
    path: Path,
    output: Path | None,
    resume: bool,
    suggest: bool,
    scheduler: str | None,
    as_json: bool,
    budget: float | None,
    jobs: int | None,
) -> int:
    from checks.batch.journal import Journal
    from checks.batch.run import run_batch

    lines, total = _lines(path)
    journal = Journal(output, resume=resume) if output else None
    counts: Counter[str] = Counter()
    answers = run_batch(lines, budget=budget, jobs=jobs, repair=suggest, journal=journal, scheduler=scheduler)
    with contextlib.closing(answers):
        for answer in progress(answers, total, "Verifying"):
            for link in answer:
                counts[link["verdict"]] += 1
                print_json(link) if as_json else _show_answer(link)
    if not counts:
        raise InputError(f"{path} has no rows")
    if not as_json:
        tally = ", ".join(f"{counts[name]} {name}" for name in BY_VERDICT if counts[name])
        say((f"{counts.total()} claim{'s' * (counts.total() > 1)}: {tally}", "bold"))
    return worst(BY_VERDICT[name] for name in counts)


def _lines(path: Path) -> tuple[Iterator[str], int | None]:
    """The lines, and the number of rows where they can be counted first, which also shows a bad file at once."""
    from checks.batch.rows import rows
    from derivations.textfiles import decode_lines, read_lines

    if str(path) == "-":
        return decode_lines(cast(io.BufferedReader, sys.stdin.buffer), "standard input"), None
    is_stream = path.exists() and not path.is_file() and not path.is_dir()
    return read_lines(path), None if is_stream else sum(1 for _ in rows(read_lines(path)))


def _show_answer(answer: dict[str, Any]) -> None:
    from checks.cli.report import field
    from checks.verdict import Sample

    claim = answer["claim"] or ""
    if answer["verdict"] == "error" and len(claim) > _LONGEST_ECHO:
        claim = f"{claim[:_LONGEST_ECHO]}..."
    say(coloured(answer["verdict"], 10), f"{answer['id']}: {claim}")
    if found := answer["counterexample"]:
        field("counterexample", str(Sample(tuple(found["inputs"].items()), found["left"], found["right"])))
    elif BY_VERDICT[answer["verdict"]]:
        field("why", answer["reason"])
    for suggestion in answer.get("suggestions", ()):
        field("suggestion", f"{suggestion['change']}: {suggestion['claim']}")
