"""The conditions that a document has stated so far, and the domain that they give a claim."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from derivations import expr as e
from derivations.documents.meaning.definitions import Position
from derivations.expr import Expr
from derivations.tree import free_symbols, rational_value, walk

_COUNTER = re.compile(r"[i-nN](_\w+)?")
_MOST_IN_A_GROUP = 6
_LATEST_GROUPS = 20


@dataclass(frozen=True)
class Condition:
    """`position` is None for a directive. An `assumed` one was laid down, rather than mentioned or supposed."""

    formula: Expr
    position: Position | None
    batch: int
    assumed: bool = False

    def has_lapsed(self, position: Position) -> bool:
        """That x was complex or negative in one section says nothing about the x of the next."""
        if self.position is None or self.position.section == position.section or self.assumed:
            return False
        if isinstance(self.formula, e.Member):
            return self.formula.number_set != "integers"
        sides = (self.formula.left, self.formula.right) if isinstance(self.formula, e.Relation) else ()
        return any(isinstance(side, e.Neg) for side in sides) or _is_negative(self.formula)

    def is_near(self, position: Position) -> bool:
        if self.position is None or self.position.sentence == position.sentence:
            return True
        return self.assumed and self.position.section == position.section


class Conditions:
    """What is said about some symbols replaces what was said about them before. A directive gives way to no prose."""

    def __init__(self) -> None:
        self.groups: dict[tuple[frozenset[str], bool], list[Condition]] = {}

    def add(self, condition: Condition) -> None:
        key = frozenset(free_symbols(condition.formula)), isinstance(condition.formula, e.Member)
        known = self.groups.pop(key, [])
        if condition.position is None:
            kept = [c for c in known if c.position is None and c.batch == condition.batch]
        else:
            kept = [c for c in known if c.position is None or c.batch == condition.batch]
        self.groups[key] = [*kept[1 - _MOST_IN_A_GROUP :], condition]

    def about(self, names: Collection[str]) -> list[Condition]:
        return [c for (symbols, _), group in self.groups.items() if not symbols.isdisjoint(names) for c in group]

    def latest_names(self) -> set[str]:
        return {name for symbols, _ in islice(reversed(self.groups), _LATEST_GROUPS) for name in symbols}


def _is_negative(condition: Expr) -> bool:
    if not isinstance(condition, e.Relation):
        return False
    return (condition.right == e.ZERO and "<" in condition.sign) or (condition.left == e.ZERO and ">" in condition.sign)


def is_simple(condition: Expr) -> bool:
    """Whether it only compares names and numbers."""
    if not isinstance(condition, e.Relation):
        return True
    sides = (condition.left, condition.right)
    sizes = (side.arguments[0] if isinstance(side, e.Call) and side.name in ("abs", "re") else side for side in sides)
    return all(isinstance(side, e.Sym | e.Apply) or not free_symbols(side) for side in sizes)


def undeclared(symbols: Iterable[str], conditions: Collection[Expr]) -> tuple[str, ...]:
    """The symbols whose sign no condition speaks of. `p < 1` and `a < b` leave p, a and b among them."""
    return tuple(name for name in symbols if not any(_declares(condition, name) for condition in conditions))


def _declares(condition: Expr, name: str) -> bool:
    symbol = e.Sym(name)
    match condition:
        case e.Member(element, number_set):
            return element == symbol and number_set != "integers"
        case e.Or():
            return name in free_symbols(condition)
        case e.Relation(left, ">" | ">=", right):
            return _declares(e.Relation(right, "<", left), name)
        case e.Relation(left, "<" | "<=", right):
            if right == symbol:
                return not free_symbols(left) or isinstance(left, e.Neg)
            if left == symbol:
                return isinstance(right, e.Neg) or right == e.ZERO
            return left == e.Call("abs", (symbol,))
    return False


def counters(*formulas: Expr) -> list[str]:
    """The symbols that must be integers for the formulas to mean anything."""
    free = set(free_symbols(*formulas))
    found: list[str] = []
    for node in walk(*formulas):
        match node:
            case e.Sum(_, lower, upper) | e.Product(_, lower, upper):
                ends = [end for end in (lower, upper) if not any(isinstance(part, e.Call) for part in walk(end))]
                found += free_symbols(*ends)
            case e.Derivative(_, _, order):
                found += free_symbols(order)
            case e.Call("factorial" | "factorial2" | "binomial" | "gcd" | "lcm" | "Mod", arguments):
                found += filter(looks_like_counter, free_symbols(*arguments))
            case e.Pow(base, exponent) if (rational_value(base) or 0) < 0:
                found += filter(looks_like_counter, free_symbols(exponent))
    return [name for name in dict.fromkeys(found) if name in free]


def mode_numbers(formula: Expr) -> list[str]:
    """The n of `sin(n pi x)`, which is an integer by custom."""
    waves = (node for node in walk(formula) if isinstance(node, e.Call) and node.name in ("sin", "cos", "tan", "exp"))
    names = set(free_symbols(*waves)) if e.PI in walk(formula) else set()
    return [name for name in free_symbols(formula) if name in names and looks_like_counter(name)]


def looks_like_counter(name: str) -> bool:
    return bool(_COUNTER.fullmatch(name))


def real_values(*formulas: Expr) -> Iterator[Expr]:
    """The conditions under which roots, logarithms and arcsines are real, where positive symbols do not see to it."""
    free = set(free_symbols(*formulas))
    bound = {name for node in walk(*formulas) if isinstance(node, e.Integral | e.Sum | e.Product | e.Limit | e.Subs)
             for name in node.function.variables}  # fmt: skip
    for node in walk(*formulas):
        match node:
            case e.Call("sqrt" | "log", (inner, *_)) | e.Pow(inner, e.Div()) if _may_be_negative(inner):
                condition = e.Relation(inner, ">", e.ZERO)
            case e.Call("asin" | "acos" | "atanh", (inner,)):
                condition = e.Relation(e.Call("abs", (inner,)), "<", e.ONE)
            case e.Call("acosh", (inner,)):
                condition = e.Relation(inner, ">", e.ONE)
            case _:
                continue
        names = set(free_symbols(inner))
        if names and names <= free - bound and not any(isinstance(part, e.Apply) for part in walk(inner)):
            yield condition


def _may_be_negative(node: Expr) -> bool:
    match node:
        case e.Neg():
            return True
        case e.Add(parts) | e.Mul(parts):
            return any(map(_may_be_negative, parts))
        case e.Div(above, below):
            return _may_be_negative(above) or _may_be_negative(below)
        case e.Pow(base, exponent):
            return _may_be_negative(base) and (rational_value(exponent) or 1) % 2 != 0
        case e.Call(name, _):
            return name in ("log", "sin", "cos", "tan")
    return False
