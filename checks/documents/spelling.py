"""Names that Python can spell for a document's unknown numbers: `a_t_minus_tau` for a(t - tau)."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from checks.documents.judging import Finding
from derivations.claim import Claim
from derivations.definitions import names_in
from derivations.documents.formulas.names import flattened_text
from derivations.entries import Notation
from derivations.expr import Sym
from derivations.latex import to_latex
from derivations.notation import parse_expression
from derivations.tree import fresh_name, substitute


class Spelling:
    """One spelling for the whole document, so that y(0) stays apart from a y_0 anywhere in it."""

    def __init__(self, findings: Sequence[Finding], latex: Mapping[str, str]) -> None:
        self._latex = latex
        written = dict.fromkeys(name for finding in findings for name in _names(finding))
        taken = {name for name in written if name.isidentifier()}
        self._symbols: dict[str, Sym] = {}
        for name in written:
            if not name.isidentifier():
                plain = flattened_text(name.replace("(", " ", 1).removesuffix(")").replace("'", "_prime"))
                self._symbols[name] = Sym(fresh_name(plain, taken) if plain in taken else plain)
                taken.add(self._symbols[name].name)

    def claim(self, claim: Claim) -> Claim:
        return replace(
            claim,
            left=substitute(claim.left, self._symbols),
            right=substitute(claim.right, self._symbols),
            assumptions=tuple(substitute(condition, self._symbols) for condition in claim.assumptions),
            definitions=tuple(
                replace(d, name=self._name(d.name), body=substitute(d.body, self._symbols)) for d in claim.definitions
            ),
        )

    def notation(self, names: Iterable[str]) -> dict[str, Notation]:
        return {self._name(n): Notation(name=self._name(n), meaning="", latex=self._typeset(n)) for n in names}

    def _name(self, name: str) -> str:
        return self._symbols[name].name if name in self._symbols else name

    def _typeset(self, name: str) -> str | None:
        if name.isidentifier():
            return self._latex.get(name)
        stem, primes, arguments = re.split(r"('*)(?=\()", name, maxsplit=1)
        call = parse_expression(stem + arguments)
        return to_latex(call, {**self._latex, stem: self._latex.get(stem, stem) + primes})


def _names(finding: Finding) -> Iterator[str]:
    if finding.link.relation:
        yield from names_in(finding.link.relation)
    if finding.verdict is not None:
        claim = finding.verdict.claim
        yield from names_in(claim.relation, *claim.assumptions)
        for definition in claim.definitions:
            yield from (definition.name, *definition.parameters, *names_in(definition.body))
