"""What the commands share: options, the console and the progress bar."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator
from typing import Annotated, Any, TypeVar

import typer
from rich.console import Console
from rich.text import Text

T = TypeVar("T")

Budget = Annotated[
    float | None, typer.Option("--budget", metavar="SECONDS", help="Time for each claim.", show_default="20")
]
Jobs = Annotated[int | None, typer.Option("--jobs", metavar="N", help="Claims at a time.", show_default="all cores")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]

console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
errors = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)

STYLES = {
    **dict.fromkeys(("proved", "confirmed", "holds"), "green"),
    **dict.fromkeys(("refuted", "wrong", "error", "now holds"), "bold red"),
    **dict.fromkeys(("misprint", "conditional"), "magenta"),
    **dict.fromkeys(("undecided", "not reproduced"), "yellow"),
}


def printable(text: str) -> str:
    """A user's text with control characters spelled out, so that it cannot drive the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else c.encode("unicode_escape").decode() for c in text)


def say(*parts: str | tuple[str, str]) -> None:
    """Print one line from plain texts and (text, style) pairs."""
    styled = (printable(part) if isinstance(part, str) else (printable(part[0]), part[1]) for part in parts)
    console.print(Text.assemble(*styled))


def coloured(word: str, width: int = 0) -> tuple[str, str]:
    return word.ljust(width), STYLES.get(word, "dim")


def print_json(row: dict[str, Any]) -> None:
    print(json.dumps(row), flush=True)


def progress(items: Iterable[T], total: int | None, label: str) -> Iterator[T]:
    """Show a bar on a terminal while the items are consumed."""
    if not errors.is_terminal:
        yield from items
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    # Where the output shares the terminal with the bar, it must pass through the bar's console.
    shared = sys.stdout.isatty()
    with Progress(*columns, console=console if shared else errors, transient=True, redirect_stdout=shared) as bar:
        yield from bar.track(items, total=total, description=printable(label))
