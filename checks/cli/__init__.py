"""The command line. Each command imports what it needs when it runs, so that `--help` is quick."""

from __future__ import annotations

import io
import os
import signal
import sys
import traceback
from typing import Annotated

import typer

from checks.cli.check import check
from checks.cli.evaluate import evaluate
from checks.cli.explain import explain
from checks.cli.export import export
from checks.cli.listing import list_contents
from checks.cli.output import errors, printable
from checks.cli.practice import practice
from checks.cli.verify import verify
from checks.status import BAD_INPUT, UNDECIDED
from derivations.errors import InputError

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
app.command()(check)
# A claim may start with a minus sign.
app.command(context_settings={"ignore_unknown_options": True})(verify)
app.command("list")(list_contents)
app.command("eval")(evaluate)
app.command()(export)
app.command()(explain)
app.command()(practice)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"workings {version('workings')}")
        raise typer.Exit


@app.callback()
def _workings(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Check the formulas in a paper, then turn those that hold into fast functions and lessons.

    Exit status: 0 holds, 1 refuted, 2 bad input, 3 undecided.
    """


def run(arguments: list[str]) -> int:
    """Carry out one command line and give its exit status."""
    try:
        app(arguments, prog_name="workings")
    except InputError as error:
        errors.print(f"error: {printable(str(error))}")
        return BAD_INPUT
    except SystemExit as end:
        return int(end.code or 0)
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        sys.exit(run(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
    except Exception as error:
        # Python's own status for a crash is 1, which here would say that something is refuted.
        place = traceback.extract_tb(error.__traceback__)[-1]
        cause = f"{type(error).__name__}: {error}, at {place.filename}:{place.lineno}"
        errors.print(f"error: workings failed, which is a bug worth reporting ({printable(cause)})")
        sys.exit(UNDECIDED)
