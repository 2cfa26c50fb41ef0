"""The names in force at one place in a paper, and the claims that they give meaning to."""

from __future__ import annotations

from collections.abc import Iterable

from derivations.claim import Claim, check_names
from derivations.definitions import Definition, definitions_used, expand, names_in
from derivations.entries import Notation
from derivations.expr import Expr, Lambda, Relation


class Scope:
    """A name can be declared again. Formulas that mention it, in earlier definitions too, then get the new meaning."""

    def __init__(self) -> None:
        self.notation: dict[str, Notation] = {}
        self.definitions: dict[str, Definition] = {}

    def declare(self, notation: Notation, definition: Definition | None = None) -> None:
        self.notation[notation.name] = notation
        self.definitions.pop(notation.name, None)
        if definition:
            self.definitions[notation.name] = definition

    def expand(self, formula: Expr) -> Expr:
        return expand(formula, definitions_used([formula], self.definitions))

    def notation_behind(self, formulas: Iterable[Expr]) -> list[Notation]:
        """The declared names that the formulas depend on, with those that their domains and examples mention."""
        found: dict[str, Notation] = {}
        waiting = names_in(*map(self.expand, formulas))
        for name in waiting:
            if name in self.notation and name not in found:
                found[name] = notation = self.notation[name]
                examples = (Lambda(notation.parameters, example) for example in notation.examples)
                waiting += names_in(*map(self.expand, (*notation.domain, *examples)))
        return list(found.values())

    def domain(self, formulas: Iterable[Expr], assumptions: tuple[Expr, ...] = ()) -> tuple[Expr, ...]:
        declared = self.notation_behind([*formulas, *assumptions])
        return tuple(dict.fromkeys([*(condition for name in declared for condition in name.domain), *assumptions]))

    def claim(self, relation: Relation, assumptions: tuple[Expr, ...] = ()) -> Claim:
        functions = [name for name in self.notation_behind([relation, *assumptions]) if name.examples]
        examples = tuple(
            tuple(Definition(f.name, f.parameters, f.examples[i % len(f.examples)]) for f in functions)
            for i in range(max((len(f.examples) for f in functions), default=0))
        )
        domain = self.domain([relation], assumptions)
        bodies = (function.body for example in examples for function in example)
        definitions = definitions_used([relation, *domain, *bodies], self.definitions)
        check_names(*map(self.expand, (relation, *domain)))
        return Claim(relation.left, relation.sign, relation.right, domain, definitions, examples)
