"""Named formulas, and writing them out in full."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from derivations.errors import InputError
from derivations.expr import Apply, Expr, Lambda, Sym
from derivations.limits import MAX_EXPANDED_NODES, MAX_NESTING
from derivations.notation import parse_expression
from derivations.tree import applied_functions, apply, free_symbols, map_children, size


@dataclass(frozen=True)
class Definition:
    """`name(parameters) = body`, or `name = body` with no parameters."""

    name: str
    parameters: tuple[str, ...]
    body: Expr

    @property
    def head(self) -> Expr:
        return Apply(self.name, tuple(map(Sym, self.parameters))) if self.parameters else Sym(self.name)

    def __str__(self) -> str:
        return f"{self.head} = {self.body}"


def parse_head(text: str) -> tuple[str, tuple[str, ...]]:
    """The name and the parameters in `S` or `f(s, h)`."""
    match parse_expression(text):
        case Sym(name):
            return name, ()
        case Apply(name, arguments) if len({a for a in arguments if isinstance(a, Sym)}) == len(arguments):
            return name, free_symbols(*arguments)
    raise InputError(
        f"cannot declare {text!r}: write a name that is not built in, such as S, or a call such as f(s, h)"
    )


def names_in(*formulas: Expr) -> list[str]:
    return [*free_symbols(*formulas), *applied_functions(*formulas)]


def definitions_used(formulas: Iterable[Expr], known: Mapping[str, Definition]) -> tuple[Definition, ...]:
    """The definitions that the formulas need, directly or through one another."""
    used: dict[str, Definition] = {}
    waiting = names_in(*formulas)
    for name in waiting:
        if name in known and name not in used:
            used[name] = known[name]
            waiting += names_in(Lambda(known[name].parameters, known[name].body))
    return tuple(used.values())


def expand(formula: Expr, definitions: Iterable[Definition]) -> Expr:
    """Write out every defined name.

    As in a paper, a name depends on the symbols of its body: with `S = c/(c + a)`, `Derivative(S, a)` is not 0.
    """
    known = {definition.name: definition for definition in definitions}
    return _Expander(known).visit(formula, frozenset()) if known else formula


class _Expander:
    def __init__(self, known: Mapping[str, Definition]) -> None:
        self.known = known
        self.in_progress: list[str] = []
        self.finished: dict[str, Lambda] = {}
        self.nodes = 0

    def visit(self, node: Expr, bound: frozenset[str]) -> Expr:
        match node:
            case Lambda(variables, body):
                return Lambda(variables, self.visit(body, bound.union(variables)))
            case Sym(name) if name in self.known and name not in bound:
                return self.use(name, ())
            case Apply(name, arguments) if name in self.known:
                return self.use(name, tuple(self.visit(argument, bound) for argument in arguments))
        return map_children(node, lambda child: self.visit(child, bound))

    def use(self, name: str, arguments: tuple[Expr, ...]) -> Expr:
        definition = self.known[name]
        if len(arguments) != len(definition.parameters):
            raise InputError(f"{name} is defined as {definition.head}, but is used with {len(arguments)} argument(s)")
        if name not in self.finished:
            self.finished[name] = self.written_out(definition)
        result = apply(self.finished[name], *arguments)
        self.nodes += size(result)
        if self.nodes > MAX_EXPANDED_NODES:
            raise InputError(f"written out in full, {name} has more than {MAX_EXPANDED_NODES:,} parts")
        return result

    def written_out(self, definition: Definition) -> Lambda:
        if definition.name in self.in_progress:
            raise InputError(
                f"the definitions go round in a circle: {' -> '.join([*self.in_progress, definition.name])}"
            )
        if len(self.in_progress) > MAX_NESTING:
            raise InputError(f"the definition of {self.in_progress[0]} is nested more than {MAX_NESTING} levels deep")
        self.in_progress.append(definition.name)
        body = self.visit(definition.body, frozenset(definition.parameters))
        self.in_progress.pop()
        return Lambda(definition.parameters, body)
