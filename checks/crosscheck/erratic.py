"""Claims whose value at one point says little about the next, so that no number of samples confirms them."""

from __future__ import annotations

from collections.abc import Iterator

from checks.crosscheck.instances import Instance
from derivations import expr as e
from derivations.expr import Call, Expr, Sym
from derivations.tree import children, contains, free_symbols, walk
from numeric.sampling import Domain
from numeric.sampling.landmarks import PERIODIC

_STEPS = ("floor", "ceiling", "frac", "Mod", "gcd", "lcm")


def why_erratic(instance: Instance, domain: Domain) -> str | None:
    relation, linear = instance.relation, domain.linear_part(domain.conditions)
    if instance.hidden and any(isinstance(node, e.Limit) and e.INFINITY in walk(node.at) for node in walk(relation)):
        return "a limit at infinity depends on how fast the arbitrary functions grow; define them"
    if instance.hidden and relation.sign != "=" and contains(relation, e.Derivative):
        return "a bound on a derivative depends on how fast the arbitrary functions swing; define them"
    ranges = {name: linear.interval(Sym(name), {}) for name in domain.symbols}
    endless = {name for name, interval in ranges.items() if None in (interval.lower, interval.upper)}
    integers = endless.intersection(domain.of_kind("integers"))
    calls = [node for node in _values(relation) if isinstance(node, Call)]
    for call in calls:
        if (
            call.name in _STEPS
            and integers.intersection(free_symbols(call))
            and any(map(_is_irregular, call.arguments))
        ):
            return f"samples of {call} say nothing of other integers; bound the domain"
    greater = {"<": relation.right, "<=": relation.right, ">": relation.left, ">=": relation.left}.get(relation.sign)
    for gap in _gaps(greater) if greater else ():
        if len(integers.intersection(free_symbols(gap))) > 1 and _is_irregular(gap):
            return f"samples cannot tell how near to 0 other integers bring {gap}; bound the domain"
    phases = {c.arguments[0] for c in calls if c.name in PERIODIC and endless.intersection(free_symbols(c))}
    never_repeats = len(phases) > 1 or any(
        integers.intersection(free_symbols(p)) and e.PI not in walk(p) for p in phases
    )
    if relation.sign != "=" and never_repeats and not (free_symbols(relation.left) and free_symbols(relation.right)):
        return "waves may pass the bound anywhere in an endless domain; bound the domain"
    return None


def _values(node: Expr) -> Iterator[Expr]:
    """The parts, but for the limits of sums."""
    yield node
    for child in (node.function,) if isinstance(node, e.Sum | e.Product) else children(node):
        yield from _values(child)


def _gaps(side: Expr) -> Iterator[Expr]:
    """The differences whose size alone counts."""
    for node in _values(side):
        is_size = isinstance(node, e.Pow) or (isinstance(node, Call) and node.name == "abs")
        if is_size and isinstance(inner := children(node)[0], e.Add) and any(isinstance(t, e.Neg) for t in inner.terms):
            yield inner


def _is_irregular(argument: Expr) -> bool:
    """Sums and products of integers repeat their remainders soon. Powers and irrational numbers need not."""
    irrational = (node for node in walk(argument) if isinstance(node, Call) and node.name not in (*_STEPS, "abs"))
    return contains(argument, (e.Pow, e.Const)) or any(irrational)
