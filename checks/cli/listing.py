"""`workings list`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from checks.cli.output import say

if TYPE_CHECKING:
    from derivations.entries import Entry
    from derivations.paper import Paper


def list_contents(
    source: Annotated[
        str | None, typer.Argument(metavar="PAPER | FILE", help="List this paper's claims.", show_default=False)
    ] = None,
) -> None:
    """List the papers and their functions, or the claims of one paper."""
    from checks.sources import load_paper
    from derivations.papers import NAMES

    if source is not None:
        _show_contents(load_paper(source))
        return
    for paper in map(load_paper, NAMES):
        say((paper.name, "bold"), f": {paper.title} ({len(paper.claims)} claims)")
        for function in paper.functions.values():
            say(f"  {paper.name}.{function.name}({', '.join(function.parameters)})")
        say()
    say("`workings list PAPER` shows a paper's claims, and what the parameters mean.")


def _show_contents(paper: Paper) -> None:
    say((f"{paper.name}: {paper.title}", "bold"))
    if paper.citation:
        say(paper.citation)
    section = None
    width = min(44, max((len(entry.name) for entry in paper.entries), default=0))
    for entry in paper.entries:
        if entry.section != section:
            say(("\n" + (entry.section or "Claims"), "bold"))
            section = entry.section
        say(f"  {entry.name:<{width}}  ", (f"{_kind(entry):<14}  ", "dim"), _description(entry))
    if paper.functions:
        say(("\nFunctions", "bold"))
    for function in paper.functions.values():
        say(f"  {function.name}({', '.join(function.parameters)}): {function.meaning}")
        if function.assumptions:
            say((f"    for {', '.join(map(str, function.assumptions))}", "dim"))
    parameters = dict.fromkeys(name for function in paper.functions.values() for name in function.parameters)
    if known := [paper.notation[name] for name in parameters if name in paper.notation]:
        say(("\nParameters", "bold"))
    for notation in known:
        say(f"  {notation.name:<10}  {notation.meaning}")


def _kind(entry: Entry) -> str:
    from derivations.entries import Assumed, Defined, Erratum, NotCheckable, NotReproduced

    if isinstance(entry, Erratum):
        return entry.kind
    names = {
        Defined: "definition",
        Assumed: "assumption",
        NotCheckable: "not checkable",
        NotReproduced: "not reproduced",
    }
    return names.get(type(entry), f"{len(entry.claims)} steps" if len(entry.claims) > 1 else "claim")


def _description(entry: Entry) -> str:
    from derivations.entries import Defined

    if entry.title or not (entry.claims or isinstance(entry, Defined)):
        return entry.title
    return str(entry.definition if isinstance(entry, Defined) else entry.claims[-1])
