"""Walking and rewriting formula trees."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from itertools import count
from math import prod
from typing import Any

from derivations.expr import Add, Apply, Div, Expr, Lambda, Mul, Neg, Num, Pow, Sym

_LARGEST_EXACT_POWER_BITS = 100_000


def children(node: Expr) -> tuple[Expr, ...]:
    return node._children


def map_children(node: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """A copy of `node` with `change` applied to each child, in the order of `children`."""
    if not node._children:
        return node
    parts: list[Any] = []
    for name in node.__dataclass_fields__:
        part = getattr(node, name)
        if type(part) is tuple:
            parts.append(tuple([change(item) if isinstance(item, Expr) else item for item in part]))
        else:
            parts.append(change(part) if isinstance(part, Expr) else part)
    return type(node)(*parts)


def walk(*roots: Expr) -> Iterator[Expr]:
    """Every node, parents first and left to right."""
    stack = list(reversed(roots))
    while stack:
        node = stack.pop()
        yield node
        stack.extend(reversed(node._children))


def size(node: Expr) -> int:
    """The number of nodes."""
    return node._size


def contains(node: Expr, kinds: type[Expr] | tuple[type[Expr], ...]) -> bool:
    return any(isinstance(part, kinds) for part in walk(node))


def free_symbols(*roots: Expr) -> tuple[str, ...]:
    """The names that nothing binds, in order of first appearance."""
    if len(roots) == 1:
        return roots[0]._free_symbols
    return tuple({name: None for root in roots for name in root._free_symbols})


def applied_functions(*roots: Expr) -> dict[str, int]:
    """The defined or arbitrary functions that are called, each with its number of arguments."""
    return {node.name: len(node.arguments) for node in walk(*roots) if isinstance(node, Apply)}


def fresh_name(stem: str, taken: Collection[str]) -> str:
    return next(name for i in count(1) if (name := f"{stem}_{i}") not in taken)


def substitute(node: Expr, values: Mapping[str, Expr]) -> Expr:
    """Replace free symbols, all at once. A bound variable is renamed where it would capture a symbol of a value."""
    if values.keys().isdisjoint(node._free_symbols):
        return node
    if isinstance(node, Sym):
        return values.get(node.name, node)
    if not isinstance(node, Lambda):
        return map_children(node, lambda child: substitute(child, values))
    inner = {name: values[name] for name in free_symbols(node) if name in values}
    incoming = set(free_symbols(*inner.values()))
    taken = incoming.union(free_symbols(node.body), node.variables)
    variables = []
    for variable in node.variables:
        variables.append(fresh_name(variable, taken) if variable in incoming else variable)
        if variables[-1] != variable:
            taken.add(variables[-1])
            inner[variable] = Sym(variables[-1])
    return Lambda(tuple(variables), substitute(node.body, inner))


def apply(function: Lambda, *arguments: Expr) -> Expr:
    return substitute(function.body, dict(zip(function.variables, arguments, strict=True)))


def replace_nodes(node: Expr, replacements: Mapping[Expr, Expr]) -> Expr:
    """Replace whole subtrees, outermost first, with no regard to what binds their symbols."""
    if node in replacements:
        return replacements[node]
    return map_children(node, lambda child: replace_nodes(child, replacements))


def rational_value(node: Expr) -> Fraction | None:
    """The value of plain arithmetic on numbers, or None for anything else."""
    if isinstance(node, Num):
        return node.value
    if node._free_symbols or not isinstance(node, Neg | Add | Mul | Div | Pow):
        return None
    if "_rational" not in (memory := vars(node)):
        memory["_rational"] = _arithmetic(node)
    value: Fraction | None = memory["_rational"]
    return value


def _arithmetic(node: Expr) -> Fraction | None:
    parts = []
    for child in children(node):
        if (part := rational_value(child)) is None:
            return None
        parts.append(part)
    match node:
        case Neg():
            return -parts[0]
        case Add():
            return sum(parts, Fraction(0))
        case Mul():
            return Fraction(prod(parts))
        case Div():
            return parts[0] / parts[1] if parts[1] else None
    base, exponent = parts
    bits = max(base.numerator.bit_length(), base.denominator.bit_length()) * abs(exponent)
    if exponent.denominator != 1 or bits > _LARGEST_EXACT_POWER_BITS or (base == 0 and exponent < 0):
        return None
    return base**exponent.numerator
