"""Adding the terms of a sum in groups, over which whatever is periodic in them becomes constant."""

from __future__ import annotations

from dataclasses import dataclass

from flint import acb, fmpq

from derivations import expr as e
from derivations.expr import Call, Expr, Lambda
from derivations.tree import map_children, substitute
from numeric.reference.failures import NoValue
from numeric.reference.limits.oscillation import CIRCULAR, STEPPING, envelope
from numeric.reference.limits.probe import Probe
from numeric.reference.limits.trend import trend
from numeric.reference.numbers import Number, ball, is_zero, sharpened
from numeric.reference.scope import Known

_PERIODS = (2, 3, 4, 5, 6, 7, 8, 10, 12)
_TESTED_GROUPS = (2, 3, 1009, 10**9 + 7, 10**40 + 121)


@dataclass(frozen=True)
class Groups:
    terms: Probe
    first: int
    last: int | None
    left_over: list[int]


def grouped(terms: Probe, first: int, last: int | None) -> Groups | None:
    """None unless a short period removes all that oscillates, and the terms of an endless sum tend to 0."""
    body, index = terms.function.body, e.Sym(terms.variable)
    if not terms.reaches_far or envelope(terms) is body or (last is not None and last - first < 100):
        return None
    for period in _PERIODS:
        members = []
        for residue in range(period):
            member = _steadied(substitute(body, {terms.variable: index * period + residue}), terms)
            if envelope(terms.of(member)) is not member:
                break
            members.append(member)
        else:
            if last is None and not all(_tends_to_zero(terms.of(member)) for member in members):
                return None
            start, stop = first // period + 1, None if last is None else (last + 1) // period
            left_over = [*range(first, start * period), *(range(stop * period, last + 1) if stop and last else ())]
            return Groups(terms.of(e.Add(tuple(members))), start, stop and stop - 1, left_over)
    return None


def _tends_to_zero(member: Probe) -> bool:
    found = trend(member, 40, fmpq(0))
    return isinstance(found, acb) and bool(found.contains(0))


def _steadied(tree: Expr, terms: Probe) -> Expr:
    """`tree` with each stepping or circular part that is in fact constant or linear written so."""
    if isinstance(tree, Lambda | e.Sym) or not terms.varies(tree):
        return tree
    tree = map_children(tree, lambda child: _steadied(child, terms))
    is_call = isinstance(tree, Call) and tree.name in (*STEPPING, *CIRCULAR, "exp", "gcd")
    if not (is_call or (isinstance(tree, e.Pow) and not terms.varies(tree.base))) or not terms.varies(tree):
        return tree
    function = terms.scope.function(Lambda((terms.variable,), tree))
    try:
        at_one, slope = function(fmpq(1)), sharpened(function(fmpq(2)) - function(fmpq(1)))
        slope = slope if type(slope) is fmpq else fmpq(0)
        tested = _TESTED_GROUPS[:-1] if type(at_one) is acb else _TESTED_GROUPS
        if not all(_vanishes(function(fmpq(m)) - at_one - slope * (m - 1)) for m in tested):
            return tree
    except NoValue:
        return tree
    constant = substitute(tree, {terms.variable: e.ONE})
    return constant if is_zero(slope) else constant + Known(slope) * (e.Sym(terms.variable) - 1)


def _vanishes(difference: Number) -> bool:
    return bool(ball(difference).contains(0) and ball(difference).rad() < 2.0**-40)
