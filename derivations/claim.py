"""The one model of a claim, whether it comes from a paper's file, a command line or a document."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from derivations.definitions import Definition, expand
from derivations.errors import InputError
from derivations.expr import Apply, Expr, Member, Relation, RelationSign, Sym
from derivations.notation import parse_conditions, parse_relations
from derivations.tree import free_symbols, walk

Expectation = Literal["holds", "refuted", "not reproduced"]


@dataclass(frozen=True)
class Claim:
    """One relation, said to hold wherever the assumptions do and both sides are defined.

    A symbol is real unless an assumption says otherwise. Each of `examples` gives a body to the arbitrary functions,
    for the numeric check to try. `added` marks a step that the paper does not print.
    """

    left: Expr
    sign: RelationSign
    right: Expr
    assumptions: tuple[Expr, ...] = ()
    definitions: tuple[Definition, ...] = ()
    examples: tuple[tuple[Definition, ...], ...] = ()
    id: str = "claim"
    reason: str = ""
    equation: str | None = None
    added: bool = False
    expected: Expectation = "holds"

    @property
    def relation(self) -> Relation:
        return Relation(self.left, self.sign, self.right)

    @property
    def symbols(self) -> tuple[str, ...]:
        return free_symbols(self.left, self.right, *self.assumptions)

    def expanded(self) -> Claim:
        """The same claim with every definition written out."""
        return replace(
            self,
            left=expand(self.left, self.definitions),
            right=expand(self.right, self.definitions),
            assumptions=tuple(expand(assumption, self.definitions) for assumption in self.assumptions),
            examples=tuple(
                tuple(replace(f, body=expand(f.body, self.definitions)) for f in example) for example in self.examples
            ),
            definitions=(),
        )

    def __str__(self) -> str:
        return str(self.relation)

    def _repr_latex_(self) -> str:
        from derivations.display import claim_to_latex

        return claim_to_latex(self)


def parse_assumptions(assume: str | Iterable[str]) -> tuple[Expr, ...]:
    texts = [assume] if isinstance(assume, str) else list(assume)
    try:
        return tuple(condition for text in texts for condition in parse_conditions(text))
    except InputError as error:
        raise InputError(f"in the assumptions, {error}") from None


def integer_symbols(assumptions: Iterable[Expr]) -> set[str]:
    declared = (a.element for a in assumptions if isinstance(a, Member) and a.number_set == "integers")
    return {element.name for element in declared if isinstance(element, Sym)}


def link_ids(stem: str, count: int) -> list[str]:
    return [stem] if count == 1 else [f"{stem}:{number}" for number in range(1, count + 1)]


def parse_claims(text: str, assume: str | Iterable[str] = (), *, id: str = "claim") -> list[Claim]:
    """One claim for each link of `a = b = c`."""
    assumptions = parse_assumptions(assume)
    links = parse_relations(text, integer_symbols(assumptions))
    check_names(*links, *assumptions)
    return [
        Claim(link.left, link.sign, link.right, assumptions, id=link_id)
        for link, link_id in zip(links, link_ids(id, len(links)), strict=True)
    ]


def check_names(*formulas: Expr) -> None:
    """Refuse `k(k + 1)`, where a product was meant, and a function whose number of arguments varies."""
    symbols = set(free_symbols(*formulas))
    counts: dict[str, int] = {}
    for node in walk(*formulas):
        if not isinstance(node, Apply):
            continue
        if node.name in symbols:
            raise InputError(
                f"{node.name} is both a symbol and, in {node}, a function: write {node.name}*(...) for a product"
            )
        if counts.setdefault(node.name, len(node.arguments)) != len(node.arguments):
            raise InputError(f"{node.name} is called with {counts[node.name]} and with {len(node.arguments)} arguments")
