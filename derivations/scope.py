"""The names in force at one place in a paper, and the claims that they give meaning to."""

from __future__ import annotations

from collections.abc import Iterable

from derivations.claim import Claim, check_names
from derivations.definitions import Definition, definitions_used, expand
from derivations.entries import Notation
from derivations.expr import Apply, Expr, Lambda, Relation, Sym
from derivations.tree import children

# Names with their numbers of arguments, in order of appearance.
_Uses = dict[tuple[str, int], None]


class Scope:
    """A name can be declared again. Formulas that mention it, in earlier definitions too, then get the new meaning."""

    def __init__(self) -> None:
        self.notation: dict[str, Notation] = {}
        self.definitions: dict[str, Definition] = {}
        self._behind: dict[str, _Uses] = {}
        self._mentioned: set[str] = set()

    def declare(self, notation: Notation, definition: Definition | None = None) -> None:
        self.notation[notation.name] = notation
        if notation.name in self._mentioned:
            self._behind.clear()
        self.definitions.pop(notation.name, None)
        if definition:
            self.definitions[notation.name] = definition

    def expand(self, formula: Expr) -> Expr:
        return expand(formula, definitions_used([formula], self.definitions))

    def notation_behind(self, formulas: Iterable[Expr]) -> list[Notation]:
        """The declared names that the formulas depend on, with those that their domains and examples mention."""
        found: dict[str, Notation] = {}
        waiting = [name for name, _ in self._uses(formulas)]
        for name in waiting:
            if name in self.notation and name not in found:
                found[name] = notation = self.notation[name]
                examples = (Lambda(notation.parameters, example) for example in notation.examples)
                waiting += [name for name, _ in self._uses((*notation.domain, *examples))]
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
        uses = self._uses((relation, *domain))
        if len(dict(list(uses))) < len(uses):
            check_names(*map(self.expand, (relation, *domain)))
        return Claim(relation.left, relation.sign, relation.right, domain, definitions, examples)

    def _uses(self, formulas: Iterable[Expr], bound: tuple[str, ...] = (), within: tuple[str, ...] = ()) -> _Uses:
        """What would be left if the definitions were written out, which in a long paper is slow."""
        found: _Uses = {}
        for node in formulas:
            if isinstance(node, Lambda):
                inner = self._uses([node.body], (*bound, *node.variables), within)
                found |= {use: None for use in inner if use[1] or use[0] not in node.variables}
                continue
            if isinstance(node, Apply) or (isinstance(node, Sym) and node.name not in bound):
                found |= self._uses_of_name(node, within)
            found |= self._uses(children(node), bound, within)
        return found

    def _uses_of_name(self, node: Sym | Apply, within: tuple[str, ...]) -> _Uses:
        name, count = node.name, len(node.arguments) if isinstance(node, Apply) else 0
        self._mentioned.add(name)
        if (definition := self.definitions.get(name)) is None:
            return {(name, count): None}
        if name in within or count != len(definition.parameters):
            self.expand(node)  # This says what is wrong.
        if name not in self._behind:
            self._behind[name] = self._uses([Lambda(definition.parameters, definition.body)], (), (*within, name))
        return self._behind[name]
