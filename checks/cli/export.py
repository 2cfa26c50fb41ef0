"""`workings export`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from checks.cli.output import Budget, Jobs, errors, printable, say
from checks.status import BY_VERDICT, REFUTED, worst
from derivations.errors import InputError


def export(
    source: Annotated[
        str, typer.Argument(metavar="PAPER | FILE | CLAIM", help='A paper, a .py, .md or .tex file, or "LHS = RHS".')
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="MODULE.py", help="Where to write.", show_default="stdout")
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option("--only", metavar="NAME", help="A function, label or equation number.")
    ] = None,
    gradient: Annotated[bool, typer.Option("--gradient", help="Add NAME_gradient for each function.")] = False,
    check: Annotated[bool, typer.Option("--check", help="Write nothing; exit 1 if the module is out of date.")] = False,
    assume: Annotated[list[str] | None, typer.Option("--assume", metavar="TEXT", help="The domain of a claim.")] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar='"f(x, y)"', help="The function for a claim.", show_default=False)
    ] = None,
    budget: Budget = None,
    jobs: Jobs = None,
) -> None:
    """Write verified closed forms as a standalone module of NumPy functions."""
    from checks.exporting.api import checked_output
    from checks.exporting.build import build_module, is_fresh
    from checks.exporting.closed_forms import claim_contents, left_out_text, source_contents
    from checks.exporting.refusal import RefusedError
    from derivations.definitions import parse_head
    from derivations.textfiles import read_text, write_text
    from numeric.generate.module import is_same_module

    is_claim = "=" in source and not source.lower().endswith((".py", ".md", ".markdown", ".tex"))
    if only if is_claim else assume or name:
        raise InputError("--assume and --name go with a claim, and --only with a paper or a file")
    if check and output is None:
        raise InputError("--check needs -o MODULE.py, the module to compare")
    path = output and checked_output(output, None if is_claim else source)
    old = read_text(path) if path and check else None
    try:
        if is_claim:
            function, parameters = parse_head(name) if name else (None, ())
            contents = claim_contents(source, assume or (), parameters or None, function)
        else:
            contents = source_contents(source, only, budget, jobs)
        is_unchanged = old and is_fresh(old, contents, gradient)
        text = old if old and is_unchanged else build_module(contents, gradient, budget, jobs).source
    except RefusedError as error:
        errors.print(printable(str(error)))
        raise typer.Exit(worst(BY_VERDICT[verdict.verdict] for verdict in error.verdicts)) from None
    for verdict in contents.left_out:
        errors.print(printable(left_out_text(verdict)))
    if path is None:
        print(text, end="")
    elif old is None:
        write_text(path, text)
        say(f"wrote {path}")
    elif is_same_module(old, text):
        say(f"{path} is up to date")
    else:
        say(f"{path} is out of date: run this again without --check")
        raise typer.Exit(REFUTED)
    raise typer.Exit(worst(BY_VERDICT[verdict.verdict] for verdict in contents.left_out))
