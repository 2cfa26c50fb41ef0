"""A checked document as a `Paper`, to be explained and exported like any other."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterable, Sequence
from typing import Any

from checks.documents.judging import Finding
from checks.documents.spelling import Spelling
from derivations import expr as e
from derivations.claim import Claim
from derivations.definitions import Definition, names_in
from derivations.documents.formulas.cursor import UNSTATED
from derivations.documents.meaning.antiderivatives import NOTE
from derivations.documents.meaning.definitions import as_call
from derivations.documents.model import Derivation, Document
from derivations.entries import Assumed, Chain, ClosedForm, Defined, Entry, NotCheckable
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.paper import Paper
from derivations.tree import contains, free_symbols, walk


def build_paper(document: Document, findings: Sequence[Finding]) -> Paper:
    paper = Paper(_identifier(document.path.stem), title=document.title)
    spelling = Spelling(findings, document.latex)
    by_link = {id(finding.link): finding for finding in findings}
    for derivation in document.derivations:
        own = [by_link[id(link)] for link in derivation.links]
        for entry in _entries(derivation, own, spelling):
            paper.sections.setdefault(entry.section, "")
            paper.entries.append(entry)
            paper.notation.update(entry.notation)
        _offer_function(paper, derivation, own, spelling)
    return paper


def _entries(derivation: Derivation, findings: list[Finding], spelling: Spelling) -> Iterable[Entry]:
    """One chain for each run of checked links. A display with none is listed as a definition or an assumption."""
    runs: list[list[Claim]] = [[]]
    for finding in findings:
        if finding.verdict is None:
            runs += [[]] if runs[-1] else []
            continue
        claim = spelling.claim(finding.verdict.claim)
        if runs[-1] and runs[-1][-1].right != claim.left:
            runs.append([])
        runs[-1].append(claim)
    originals = [f.verdict.claim.relation for f in findings if f.verdict is not None]
    first, label, section = findings[0].link, derivation.label, derivation.section
    relations = tuple(f.link.relation for f in findings if f.link.relation and UNSTATED not in walk(f.link.relation))
    notation = spelling.notation(names_in(*originals, *relations))
    title = f"line {first.place.line}"
    for number, run in enumerate(filter(None, runs), 1):
        yield Chain(
            label=label if number == 1 else f"{label}-part-{number}",
            title=title,
            equation=run[-1].equation,
            section=section,
            notation=notation,
            links=tuple(run),
        )
    if derivation.display and not originals and (unread := [f for f in findings if f.role == "not read"]):
        yield NotCheckable(label=label, title=title, equation=first.equation, section=section, reason=unread[0].why)
    if originals or not derivation.display or len(relations) < len(findings):
        return
    head = first.relation and first.relation.left
    parameters = head.arguments if isinstance(head, e.Apply) else ()
    entry: dict[str, Any] = {"label": label, "title": title, "equation": first.equation, "section": section}
    if findings[0].role == "definition" and isinstance(head, e.Sym | e.Apply) and _are_names(parameters):
        definition = Definition(head.name, free_symbols(*parameters), relations[0].right)
        yield Defined(**entry, notation=notation, definition=definition)
    else:
        yield Assumed(**entry, notation=notation, relations=relations)


def _are_names(arguments: Sequence[Expr]) -> bool:
    return len({argument for argument in arguments if isinstance(argument, e.Sym)}) == len(arguments)


def _offer_function(paper: Paper, derivation: Derivation, findings: list[Finding], spelling: Spelling) -> None:
    """The last formula of a chain of equalities becomes a function, if no link of the chain is in doubt."""
    verdicts = [finding.verdict for finding in findings if finding.verdict is not None]
    if not verdicts or not all(v.holds and v.claim.sign in ("=", "~=") and NOTE not in v.notes for v in verdicts):
        return
    evidence = tuple(spelling.claim(v.claim) for v in verdicts if v.claim.sign == "=")
    if not evidence or not (derivation.display or derivation.function):
        return
    last = evidence[-1].expanded()
    symbols = free_symbols(last.right)
    name, parameters = derivation.function or (_default_name(derivation, paper), ())
    if contains(last.right, e.Apply) or not (symbols or derivation.function):
        return
    parameters = parameters or tuple(sorted(symbols))
    if missing := [symbol for symbol in symbols if symbol not in parameters]:
        raise InputError(f"{findings[0].link.place}: the name {name} lacks the parameter {missing[0]}")
    if name in paper.functions:
        raise InputError(f"{findings[0].link.place}: an earlier result has the name {name}")
    conditions = (condition for claim in evidence for condition in claim.expanded().assumptions)
    paper.functions[name] = ClosedForm(
        name=name,
        meaning=f"The result at line {findings[-1].link.place.line}",
        parameters=parameters,
        formula=last.right,
        assumptions=tuple(dict.fromkeys(c for c in conditions if set(free_symbols(c)) <= set(parameters))),
        evidence=evidence,
        label=next(entry.label for entry in reversed(paper.entries) if evidence[-1] in entry.claims),
        equation=last.equation,
    )


def _default_name(derivation: Derivation, paper: Paper) -> str:
    """The LaTeX label, else the name on the left, else the equation's number."""
    label = _identifier(re.sub(r"^eqn?[:-]", "", derivation.label))
    subject = derivation.subject
    call = as_call(subject) if subject else None
    plain = (
        subject.name if isinstance(subject, e.Sym) else call[0].name.rstrip("_") if call and not call[0].order else ""
    )
    numbered = label.startswith(("eq_", "line_"))
    names = [plain, f"{plain}_{label}"] if plain and numbered else [label]
    usable = (name for name in names if name not in paper.functions and not keyword.iskeyword(name))
    return next(usable, f"{label}_{len(paper.functions) + 1}")


def _identifier(text: str) -> str:
    name = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")
    return name if name[:1].isalpha() and not re.match(r"[A-Z]_\d", name) else f"eq_{name}"
