"""Telling a mistake from a condition that was left unstated, and from an equation that is no identity."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from checks.verdict import Suggestion, Verdict
from derivations import expr as e
from derivations.claim import Claim, integer_symbols
from derivations.documents.meaning.definitions import OPERATORS
from derivations.documents.meaning.domains import looks_like_counter
from derivations.expr import Expr
from derivations.tree import contains, free_symbols, substitute, walk


def _added(suggestion: Suggestion, claim: Claim) -> tuple[Expr, ...]:
    return suggestion.claim.assumptions[len(claim.assumptions) :]


def leaves_a_region(suggestion: Suggestion, claim: Claim) -> bool:
    """`n < 2` or `x = 1` leaves a special case, at which a wrong formula is often right."""
    if suggestion.kind != "assumption":
        return False
    integers = integer_symbols(claim.assumptions)
    bounds = [{c.left, c.right} for c in claim.assumptions if isinstance(c, e.Relation) and c.sign in ("<=", ">=")]
    for condition in _added(suggestion, claim):
        if isinstance(condition, e.Relation):
            few = condition.sign in ("<", "<=") and set(free_symbols(condition)) <= integers
            edge = condition.sign in ("<=", ">=") and {condition.left, condition.right} in bounds
            if condition.sign == "=" or edge or (few and not free_symbols(condition.right)):
                return False
        elif isinstance(condition, e.Member) and condition.number_set == "integers":
            return all(map(looks_like_counter, free_symbols(condition)))
    return True


def fixes_a_value(suggestion: Suggestion, claim: Claim) -> bool:
    """That a formula holds at `theta = 1` excuses nothing, but shows how the slip went unseen."""
    return any(isinstance(c, e.Relation) and c.sign == "=" for c in _added(suggestion, claim))


def changes_a_sign_or_number(suggestion: Suggestion) -> bool:
    """No fact that the author left unstated has the effect of such an edit, as it may have that of removing a term."""
    return suggestion.kind == "edit" and bool(
        re.match(r"(on the left, )?change (the sign|\d+ to [2-9])", suggestion.change)
    )


def excludes_only_a_coincidence(suggestion: Suggestion, claim: Claim) -> bool:
    """That two real numbers differ goes without saying."""
    integers = integer_symbols(claim.assumptions)
    return all(
        isinstance(c, e.Relation) and c.sign == "!=" and integers.isdisjoint(free_symbols(c))
        for c in _added(suggestion, claim)
    )


def says_something(verdict: Verdict) -> bool:
    """Wrong formulas agree with right ones where both vanish."""
    claim = verdict.claim
    return e.ZERO in (claim.left, claim.right) or any(sample.left != "0" for sample in verdict.samples)


def is_telling(edited: Claim) -> bool:
    """An edit that makes one side a copy of the other, or one product a multiple of another, can mend anything."""
    stated = edited.expanded()
    if stated.sign != "=" or contains(stated.relation, OPERATORS):
        return True
    left, right = _ingredients(stated.left), _ingredients(stated.right)
    return contains(stated.relation, (e.Add, e.Call)) and not (left == right and len(left) < 4)


def _ingredients(side: Expr) -> list[str]:
    leaves = (str(node) for node in walk(side) if isinstance(node, e.Sym | e.Num | e.Call) and node != e.ONE)
    return sorted([*leaves, *("/" for node in walk(side) if isinstance(node, e.Div))])


def with_one_negative(claim: Claim, positive: Iterable[str]) -> Iterator[tuple[str, Claim]]:
    """The claim where a symbol that was taken as positive is negative, as a rate of decay may be."""
    for name in positive:
        taken, negative = (e.Relation(e.Sym(name), sign, e.ZERO) for sign in (">", "<"))
        yield name, replace(claim, assumptions=tuple(negative if c == taken else c for c in claim.assumptions))


def is_nonlinear(claim: Claim) -> bool:
    return contains(claim.relation, (e.Pow, e.Call, e.Div, *OPERATORS))


def at_ordinary_points(claim: Claim) -> Iterator[tuple[str, Claim]]:
    """The claim at points with nothing special about them: small and large, and in rising and falling order."""
    stated = claim.expanded()
    if not free_symbols(stated.relation):
        return
    names, integers = stated.symbols, integer_symbols(stated.assumptions)
    counters = integers.union(filter(looks_like_counter, names))
    seen = set()
    for whole, scales, order in product((integers, counters), product((1, 7), repeat=2), (names, names[::-1])):
        values = {
            name: Fraction(7 + 2 * i + scales[0] // 7)
            if name in whole
            else Fraction(29 + 54 * i, 101 + 60 * i) * scales[i % 2]
            for i, name in enumerate(order)
        }
        place = ", ".join(f"{name} = {values[name]}" for name in names)
        if place not in seen:
            seen.add(place)
            point = {name: e.number(value) for name, value in values.items()}
            left, right, *assumptions = (substitute(x, point) for x in (stated.left, stated.right, *stated.assumptions))
            yield place, Claim(left, stated.sign, right, tuple(assumptions))
