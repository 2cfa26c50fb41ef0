"""The inequalities that an equation rests on: `abs(u) = u` holds for as long as `u >= 0` does."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from checks.crosscheck.effort import effort_for
from checks.crosscheck.probe import Probe
from derivations.claim import Claim
from derivations.expr import PI, ZERO, Add, Call, Div, Expr, Lambda, Mul, Neg, Pow, Relation, Sym
from derivations.tree import children, free_symbols, rational_value
from numeric.deadline import Deadline
from numeric.reference import evaluate
from numeric.reference.outcomes import Value
from numeric.sampling import Point

_MOST_SWITCHES = 8
_AT_ZERO = {"abs", "sign", "Heaviside", "arg", "sqrt", "cbrt", "log"}
_PRINCIPAL_RANGES = {
    ("asin", "sin"): (-PI / 2, PI / 2),
    ("atan", "tan"): (-PI / 2, PI / 2),
    ("acos", "cos"): (ZERO, PI),
}


def unturned(probe: Probe, points: Sequence[Point], deadline: Deadline) -> Iterator[Claim]:
    """For each switch that has the same sign at all the points, the claim that it always has."""
    relation = probe.instance.relation
    switches = [*_switches(relation.left), *_switches(relation.right)]
    if switches:
        # In sqrt(1 - cos(u)^2) = sin(u), what turns is a side.
        switches += [relation.right, relation.left]
    factors = (factor for switch in switches for factor in _factors(switch))
    cheap = (f for f in dict.fromkeys(factors) if free_symbols(f) and type(f) is not Sym and effort_for(f).is_closed)
    for switch in islice(cheap, _MOST_SWITCHES):
        if sign := _only_sign(switch, points, deadline):
            yield Claim(switch, ">=" if sign > 0 else "<=", ZERO, probe.assumptions)


def _switches(node: Expr) -> Iterator[Expr]:
    match node:
        case Lambda():
            return
        case Relation(left, _, right):
            yield left - right
        case Call("Min" | "Max", arguments):
            yield from (a - b for a, b in combinations(arguments[:4], 2))
        case Call(outer, (Call(inner, (angle,)),)) if (outer, inner) in _PRINCIPAL_RANGES:
            yield from (angle - edge for edge in _PRINCIPAL_RANGES[outer, inner])
        case Call(name, arguments) if name in _AT_ZERO:
            yield from _at_cut(arguments[0])
        case Pow(base, exponent) if (power := rational_value(exponent)) is None or power.denominator > 1:
            yield from _at_cut(base)
    for child in children(node):
        yield from _switches(child)


def _at_cut(argument: Expr) -> Iterator[Expr]:
    """A product of complex numbers crosses the cut where their angles add up to pi."""
    yield argument
    if isinstance(argument, Mul) and len(varying := [part for part in argument.factors if free_symbols(part)]) > 1:
        angle = Add(tuple(Call("arg", (part,)) for part in varying))
        yield from (angle - PI, angle + PI)


def _factors(switch: Expr) -> Iterator[Expr]:
    match switch:
        case Neg() | Mul() | Div():
            for part in children(switch):
                yield from _factors(part)
        case Pow(base, _) | Call("abs" | "sqrt", (base,)):
            yield from _factors(base)
        case Call("exp", _):
            return
        case _:
            yield switch


def _only_sign(switch: Expr, points: Sequence[Point], deadline: Deadline) -> int:
    """0 where it has both signs, or is not real."""
    signs = set()
    for point in points:
        outcome = evaluate(switch, point, digits=15, deadline=deadline)
        if isinstance(outcome, Value) and not outcome.ball.contains(0):
            signs.add(1 if outcome.ball.real > 0 else -1)
            if len(signs) > 1 or not outcome.ball.imag.contains(0):
                return 0
    return sum(signs)
