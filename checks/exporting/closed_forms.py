"""Finding what there is to export in a paper, a document or a one-line claim."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from checks.api import read_claims
from checks.exporting.refusal import RefusedError
from checks.sources import Source, is_document, load_paper
from checks.verdict import Verdict
from derivations.claim import Claim
from derivations.entries import ClosedForm, Entry, Solver
from derivations.errors import InputError
from derivations.expr import Expr, Relation, Sym
from derivations.paper import Paper
from derivations.tree import applied_functions, free_symbols
from numeric.generate.lowering import NotClosedError, is_closed, lowered
from numeric.generate.ranges import conjuncts


class Contents(NamedTuple):
    """`known` holds the verdicts that have been reached already, and `left_out` those that kept a result out."""

    title: str
    citation: str
    forms: list[ClosedForm]
    known: Sequence[Verdict] = ()
    left_out: Sequence[Verdict] = ()


def source_contents(
    source: Source, only: str | Iterable[str] | None, budget: float | None, jobs: int | None
) -> Contents:
    """A paper gives the functions that it declares or, if it has none, one for each equation that gives one.

    A document declares nothing in advance, so it gives those of its results that hold.
    """
    verdicts: list[Verdict] = []
    if is_document(source):
        from checks.documents import check_document

        result = check_document(Path(str(source)), budget=budget, jobs=jobs)
        paper, verdicts = result.paper, list(result.verdicts.values())
        forms = [form for form in _declared(paper) if is_closed(form.formula)]
    else:
        paper = load_paper(source)
        forms = _declared(paper) or _derived(paper.entries)
    failed = [verdict for verdict in verdicts if not verdict.holds and verdict.claim.sign == "=" and not only]
    if only:
        names = [only] if isinstance(only, str) else only
        forms = list({form.name: form for name in names for form in _named(paper, forms, name)}.values())
    if not forms and failed:
        raise RefusedError("\n".join([f"nothing in {source} can be exported", *map(left_out_text, failed)]), failed)
    if not forms:
        raise InputError(f"{paper.name} has no checked equation that ends in a closed form, so nothing to export")
    return Contents(paper.title, paper.citation or paper.title, forms, verdicts, failed)


def left_out_text(verdict: Verdict) -> str:
    return f"not exported: the result that rests on {verdict.claim.id}, which is {verdict}"


def _declared(paper: Paper) -> list[ClosedForm]:
    return [function for function in paper.functions.values() if isinstance(function, ClosedForm)]


def _named(paper: Paper, declared: list[ClosedForm], name: str) -> list[ClosedForm]:
    if isinstance(paper.functions.get(name), Solver):
        raise InputError(f"{name} is a solver, not a closed form; call it with `workings eval`")
    if named := [form for form in declared if form.name == name]:
        return named
    entries = paper.find(name)
    labels = {entry.label for entry in entries}
    if found := [form for form in declared if form.label in labels] or _derived(entries):
        return found
    raise InputError(f"{name} in {paper.name} is not an equation that ends in a closed form")


def _derived(entries: Iterable[Entry]) -> list[ClosedForm]:
    forms: dict[str, ClosedForm] = {}
    for entry in entries:
        evidence = [claim for claim in entry.claims if claim.expected == "holds"]
        with contextlib.suppress(NotClosedError):
            form = _from_chain(evidence, _name_for(entry), None)
            while form.name in forms:
                form = replace(form, name=f"{form.name}_")
            if form.parameters:
                meaning = entry.title or form.meaning
                forms[form.name] = replace(form, meaning=meaning, label=entry.label, equation=entry.equation)
    return list(forms.values())


def _name_for(entry: Entry) -> str:
    name = re.sub(r"\W+", "_", re.sub(r"^eqn?:", "", entry.label)).strip("_")
    return name if name[:1].isalpha() else f"equation_{name}"


def claim_contents(
    claim: str | Verdict | ClosedForm,
    assume: str | Iterable[str] = (),
    parameters: str | Sequence[str] | None = None,
    name: str | None = None,
) -> Contents:
    known = [claim] if isinstance(claim, Verdict) else []
    return Contents("A verified formula.", "", [_closed_form(claim, assume, parameters, name)], known)


def _closed_form(
    claim: str | Verdict | ClosedForm,
    assume: str | Iterable[str],
    parameters: str | Sequence[str] | None,
    name: str | None,
) -> ClosedForm:
    order = parameters.replace(",", " ").split() if isinstance(parameters, str) else parameters
    if isinstance(claim, Solver):
        raise InputError(f"{claim.name} is a solver, not a closed form")
    if assume and isinstance(claim, Verdict | ClosedForm):
        raise InputError("assumptions go with a claim that is given as text")
    if isinstance(claim, ClosedForm):
        chosen = claim.parameters if order is None else _checked(order, claim.parameters, claim.parameters)
        return replace(claim, name=name or claim.name, parameters=chosen)
    links = [claim.claim] if isinstance(claim, Verdict) else read_claims(claim, assume)
    return _from_chain(links, name or "formula", order)


def _from_chain(links: Sequence[Claim], name: str, order: Sequence[str] | None) -> ClosedForm:
    """The function is the last line that is a closed form. Another such line is offered as a stable form."""
    if not links or any(link.sign != "=" for link in links):
        raise NotClosedError("only an equation, or a chain of them, gives a function")
    stated = [link.expanded() for link in links]
    lines = [stated[0].left, *(link.right for link in stated)]
    # In `y = a/b`, where y is given by a hypothesis, the result is the side that is worth computing.
    closed = sorted((line for line in reversed(lines) if is_closed(line)), key=lambda line: isinstance(line, Sym))
    if not closed:
        lowered(lines[-1])
    formula, needed = closed[0], set(free_symbols(closed[0]))
    conditions = list(dict.fromkeys(conjuncts(c for link in stated for c in link.assumptions)))
    checkable = [c for c in conditions if is_closed(c) and not _defines_another(c, needed)]
    symbols = set(needed)
    for _ in checkable:
        symbols.update(s for c in checkable if symbols.intersection(free_symbols(c)) for s in free_symbols(c))
    everything = free_symbols(*lines, *conditions)
    named = {name for c in conditions if _defines_another(c, needed) for name in free_symbols(c)[:1]}
    usual = sorted(symbols | set(free_symbols(*lines)) - named, key=lambda s: (s.lower(), s))
    parameters = tuple(usual) if order is None else _checked(order, sorted(symbols), everything)
    domain = tuple(c for c in conditions if set(free_symbols(c)) <= set(parameters) and not applied_functions(c))
    others = [line for line in closed[1:] if set(free_symbols(line)) <= set(parameters) and line != formula]
    start = links[0].left
    return ClosedForm(
        name=name,
        meaning=f"The value of {start}" if len(str(start)) < 200 else "",
        parameters=parameters,
        formula=formula,
        assumptions=domain,
        evidence=tuple(links),
        label="",
        stable=Claim(formula, "=", others[0], tuple(conditions)) if others else None,
    )


def _defines_another(condition: Expr, needed: set[str]) -> bool:
    """Whether it is a hypothesis such as `y = a/b`, which names a quantity and restricts nothing."""
    match condition:
        case Relation(Sym(name), "=", _):
            return name not in needed
    return False


def _checked(order: Sequence[str], needed: Sequence[str], allowed: Sequence[str]) -> tuple[str, ...]:
    if missing := [symbol for symbol in needed if symbol not in order]:
        raise InputError(f"the parameters lack {missing[0]}, on which the formula or its domain depends")
    if unknown := [symbol for symbol in order if symbol not in allowed]:
        raise InputError(f"the parameter {unknown[0]!r} is not a symbol of the claim")
    if len(set(order)) < len(order):
        raise InputError(f"a parameter is named twice in {', '.join(order)}")
    return tuple(order)
