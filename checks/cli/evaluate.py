"""`workings eval`."""

from __future__ import annotations

from typing import Annotated

import typer

from derivations.errors import InputError


def evaluate(
    name: Annotated[str, typer.Argument(metavar="PAPER.FUNCTION", help="Or FILE.py.FUNCTION, for a file of your own.")],
    values: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME=VALUE", help="Exact values, as in a=2 c=1/3.", show_default=False),
    ] = None,
    digits: Annotated[int | None, typer.Option("--digits", metavar="N", help="Give N digits, not float64.")] = None,
) -> None:
    """Print the value of one of a paper's functions."""
    from checks.evaluation import arguments_for, function_named, value_of
    from checks.sources import load_paper
    from derivations.papers import NAMES

    source, _, function_name = name.rpartition(".")
    if not source:
        raise InputError(f"{name!r} is not PAPER.FUNCTION, such as cdc_logistic.prevalence; `workings list` shows them")
    paper = load_paper(source)
    function = function_named(paper, function_name)
    point = arguments_for(function, _by_name(values or []))
    print(value_of(paper, function, point, digits, built_in=source in NAMES))


def _by_name(assignments: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in assignments:
        name, sign, text = assignment.partition("=")
        if not (name and sign and text):
            raise InputError(f"{assignment!r} is not NAME=VALUE, such as c=1/3, with no spaces around the sign")
        if name in values:
            raise InputError(f"{name} is given twice")
        values[name] = text
    return values
