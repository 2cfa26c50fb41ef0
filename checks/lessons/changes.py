"""What is different between one line and the next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from checks.lessons.model import Math, Prose, joined
from derivations import expr as e
from derivations.entries import Erratum
from derivations.expr import Expr
from derivations.tree import children, map_children, size, walk

_OPERATORS = {
    e.Integral: "integral",
    e.Sum: "sum",
    e.Product: "product",
    e.Derivative: "derivative",
    e.Limit: "limit",
}
# Beyond these, quoting the parts says less than the two lines do.
_MOST_EDITS = 3
_MOST_QUOTED_NODES = 32
_MOST_NODES_OF_A_QUOTED_SIDE = 5


@dataclass(frozen=True)
class Edit:
    """`new` stands where `old` stood. Both are terms or factors of one sum or product, or else single parts."""

    old: tuple[Expr, ...]
    new: tuple[Expr, ...]
    within: type[e.Add | e.Mul] = e.Mul

    def together(self, parts: tuple[Expr, ...]) -> Expr:
        return parts[0] if len(parts) == 1 else self.within(parts)

    def shows(self, names: Mapping[str, str]) -> bool:
        """Two names may be typeset alike."""
        return [Math(part, names).latex for part in self.old] != [Math(part, names).latex for part in self.new]


class Change:
    """`before` and `after` are copies that share no nodes, so that a node can be marked by its identity."""

    def __init__(self, before: Expr, after: Expr, names: Mapping[str, str]) -> None:
        self.before, self.after, self.names = _copy(before), _copy(after), names
        edits = _edits(self.before, self.after)
        self.edits = [edit for edit in edits if edit.shows(names)]
        self.is_reordering = not edits and before != after
        self.is_local = not any(edit.new and edit.new[0] is self.after for edit in self.edits)

    @property
    def old_parts(self) -> tuple[Expr, ...]:
        return tuple(part for edit in self.edits for part in edit.old) if self.is_local else ()

    @property
    def new_parts(self) -> tuple[Expr, ...]:
        return tuple(part for edit in self.edits for part in edit.new) if self.is_local else ()

    @property
    def is_of_sign(self) -> bool:
        return self.before == e.Neg(self.after) or self.after == e.Neg(self.before)

    def describe(self) -> Prose:
        """Empty where the two lines look the same."""
        if not self.edits:
            return ("only the order",) if self.is_reordering else ()
        distinct = list(dict.fromkeys(self.edits))
        nodes = sum(1 for edit in distinct for _ in walk(*edit.old, *edit.new))
        if self.is_local and len(distinct) <= _MOST_EDITS and nodes <= _MOST_QUOTED_NODES:
            return joined((_quoted(edit, self.names) for edit in distinct), "; ")
        return joined(self._outline(self.names), "; ")

    def describe_side(self, side: str) -> Prose:
        """As a correction, where even a side that is new as a whole has to be pointed out."""
        if self.is_local:
            return self.describe() if self.edits else ()
        if self.is_of_sign:
            return (f"the sign of the {side} side",)
        if max(size(self.before), size(self.after)) <= _MOST_NODES_OF_A_QUOTED_SIDE:
            return _quoted(self.edits[0], self.names)
        return (f"the whole {side} side",)

    def _place(self) -> str:
        """How many parts changed and, if they lie together, where."""
        count = "one part" if len(self.edits) == 1 else f"{len(self.edits)} parts"
        if not all(edit.new for edit in self.edits):
            return count
        for node in reversed(list(walk(self.after))):
            for word, region in _regions(node):
                if set(map(id, self.new_parts)) <= set(map(id, walk(region))):
                    return f"the {word}" if self.new_parts[0] is region else f"{count} of the {word}"
        return count

    def _outline(self, names: Mapping[str, str]) -> list[Prose]:
        found: list[Prose] = [(self._place(),)] if self.is_local else []
        before, after = (Counter(type(node) for node in walk(side)) for side in (self.before, self.after))
        for kind, word in _OPERATORS.items():
            if before[kind] and not after[kind]:
                found.append((f"the {word} is gone" if before[kind] == 1 else f"the {word}s are gone",))
            elif before[kind] != after[kind]:
                count = f"{after[kind]} {word}{'s' * (after[kind] > 1)}"
                found.append((f"{count} in place of {before[kind]}" if before[kind] else f"it now has {count}",))
        old, new = _named(self.before), _named(self.after)
        if gone := [Math(node, names) for name, node in old.items() if name not in new]:
            found.append((*joined(gone), " no longer appears" if len(gone) == 1 else " no longer appear"))
        if come := [Math(node, names) for name, node in new.items() if name not in old]:
            found.append((*joined(come), " comes in" if len(come) == 1 else " come in"))
        return found or [("the whole line",)]


def counterpart(erratum: Erratum) -> int:
    """The link of the correction that ends where the printed line does: the last, unless another keeps its end."""
    ends = [link.right for link in erratum.corrected]
    return ends.index(erratum.printed.right) if erratum.printed.right in ends else len(ends) - 1


def _regions(node: Expr) -> list[tuple[str, Expr]]:
    match node:
        case e.Integral(function) | e.Sum(function):
            return [("integrand" if isinstance(node, e.Integral) else "summand", function.body)]
        case e.Div(above, below):
            return [("numerator", above), ("denominator", below)]
        case e.Pow(_, exponent) | e.Call("exp", (exponent,)):
            return [("exponent", exponent)]
    return []


def _quoted(edit: Edit, names: Mapping[str, str]) -> Prose:
    noun = "term" if edit.within is e.Add else "factor"
    if edit.old and edit.new:
        return Math(edit.together(edit.old), names), " becomes ", Math(edit.together(edit.new), names)
    parts = edit.old or edit.new
    verb = ("goes" if edit.old else "comes in") if len(parts) == 1 else ("go" if edit.old else "come in")
    return f"the {noun}{'s' * (len(parts) > 1)} ", Math(edit.together(parts), names), f" {verb}"


def _edits(old: Expr, new: Expr) -> list[Edit]:
    if old == new:
        return []
    for kind in (e.Add, e.Mul):
        if isinstance(old, kind) or isinstance(new, kind):
            olds, news = (list(children(side)) if isinstance(side, kind) else [side] for side in (old, new))
            gone, come = _without(olds, news), _without(news, olds)
            if len(gone) == len(olds) and len(olds) != len(news):
                continue
            if len(gone) == len(come):
                edits = _pairwise(gone, come)
                if not _all_replaced(edits, come):
                    return edits
            if len(gone) < len(olds):
                return [Edit(tuple(gone), tuple(come), kind)] if gone or come else []
    if _outer_layer(old) == _outer_layer(new) and not isinstance(old, e.Add | e.Mul) and _bound(old) == _bound(new):
        news = list(children(new))
        edits = _pairwise(list(children(old)), news)
        if isinstance(new, e.Lambda) or not _all_replaced(edits, news):
            return edits
    return [Edit((old,), (new,))]


def _pairwise(olds: Sequence[Expr], news: Sequence[Expr]) -> list[Edit]:
    return [edit for old, new in zip(olds, news, strict=True) for edit in _edits(old, new)]


def _bound(node: Expr) -> list[tuple[str, ...]]:
    """Two integrals over different variables have no parts that correspond."""
    return [child.variables for child in children(node) if isinstance(child, e.Lambda)]


def _all_replaced(edits: list[Edit], parts: Sequence[Expr]) -> bool:
    return all(any(edit.new and edit.new[0] is part for edit in edits) for part in parts)


def _without(parts: list[Expr], others: list[Expr]) -> list[Expr]:
    spare, left = Counter(others), []
    for part in parts:
        spare[part] -= 1
        if spare[part] < 0:
            left.append(part)
    return left


def _outer_layer(node: Expr) -> Expr:
    return map_children(node, lambda _: e.ZERO)


def _copy(node: Expr) -> Expr:
    return map_children(node, _copy)


def _named(formula: Expr) -> dict[str, Expr]:
    """The functions that are called and the symbols that are free."""
    bound = {name for node in walk(formula) if isinstance(node, e.Lambda) for name in node.variables}
    return {n.name: n for n in walk(formula) if isinstance(n, e.Sym | e.Apply) and n.name not in bound}
