"""`workings explain`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from checks.cli.output import Budget, Jobs, console, progress, say

SourceName = Annotated[
    str, typer.Argument(metavar="PAPER | FILE", help="A built-in paper, or a .py, .md or .tex file.")
]
Label = Annotated[
    str | None, typer.Argument(metavar="LABEL", help="A label or an equation number.", show_default="all of it")
]


def explain(
    source: SourceName,
    label: Label = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write an .html, .ipynb, .tex or .txt file."),
    ] = None,
    plots: Annotated[bool, typer.Option("--plots/--no-plots", help="Whether a file has plots.")] = True,
    budget: Budget = None,
    jobs: Jobs = None,
) -> None:
    """Check a paper and set it out as a lesson, step by step."""
    from checks.lessons.api import make_lesson
    from checks.lessons.terminal import show_lesson

    lesson = make_lesson(source, label, output, plots and output is not None, budget, jobs, progress)
    if output is None:
        show_lesson(lesson, console)
    else:
        say(f"Wrote {output}. {lesson.summary}.")
    raise typer.Exit(lesson.exit_status)
