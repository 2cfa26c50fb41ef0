"""The linear part of a set of assumptions, by Fourier-Motzkin elimination.

Whatever is not linear, such as `abs(z)` or `x*y`, counts as one more unknown. That only loosens the conditions, so a
contradiction among the loosened ones is a contradiction among the real ones.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from derivations.expr import INFINITY, Add, Call, Div, Expr, Mul, Neg, Pow, Relation, Sym
from derivations.tree import free_symbols, rational_value, walk
from numeric.sampling.values import approximate

_MOST_INEQUALITIES = 400
_Form = dict[Expr | None, Fraction]


@dataclass(frozen=True)
class Interval:
    """None stands for no bound."""

    lower: Fraction | None = None
    upper: Fraction | None = None

    def __contains__(self, value: Fraction) -> bool:
        return (self.lower is None or self.lower <= value) and (self.upper is None or value <= self.upper)


@dataclass(frozen=True)
class _Inequality:
    """The sum of `constant` and the weighted unknowns is at least 0, or above 0 if `strict`."""

    weights: frozenset[tuple[Expr, Fraction]]
    constant: Fraction
    strict: bool

    @staticmethod
    def of(form: _Form, strict: bool) -> _Inequality:
        weights = {unknown: weight for unknown, weight in form.items() if unknown is not None and weight}
        scale = max(map(abs, weights.values()), default=Fraction(1))
        scaled = frozenset((unknown, weight / scale) for unknown, weight in weights.items())
        return _Inequality(scaled, form.get(None, Fraction(0)) / scale, strict)

    @cached_property
    def form(self) -> _Form:
        return {None: self.constant, **dict(self.weights)}


class LinearSystem:
    def __init__(self, conditions: Iterable[Expr], integers: Collection[str], complexes: Collection[str]) -> None:
        self._rows: list[_Inequality] = []
        self._linked: dict[Expr, tuple[list[_Inequality], frozenset[Expr]]] = {}
        self._projections: dict[tuple[Expr, frozenset[Expr]], list[_Inequality]] = {}
        for condition in conditions:
            if isinstance(condition, Relation) and condition.sign != "!=" and INFINITY not in walk(condition):
                form = _form(condition.left - condition.right)
                strict = condition.sign in ("<", ">")
                signs = {"<": [-1], "<=": [-1], "=": [1, -1]}.get(condition.sign, [1])
                self._rows += [_tightened(_Inequality.of(_scaled(form, s), strict), integers) for s in signs]
        for unknown in _unknowns(self._rows):
            self._rows += _known_range(unknown, real=not set(free_symbols(unknown)) & set(complexes))

    def is_contradictory(self) -> bool:
        return any(
            row.constant < 0 or (row.strict and row.constant == 0) for row in _projected(self._rows, frozenset())
        )

    def interval(self, unknown: Expr, known: Mapping[Expr, Fraction]) -> Interval:
        """The values that `unknown` can take, given those of others."""
        if unknown not in self._linked:
            self._linked[unknown] = self._rows_linked_to(unknown)
        rows, unknowns = self._linked[unknown]
        key = unknown, unknowns.intersection(known)
        if key not in self._projections:
            rows = _projected(rows, key[1] | {unknown})
            self._projections[key] = [row for row in rows if unknown in row.form]
        lower: list[Fraction] = []
        upper: list[Fraction] = []
        for row in self._projections[key]:
            rest = row.constant + sum(weight * known[other] for other, weight in row.weights if other != unknown)
            weight = row.form[unknown]
            (lower if weight > 0 else upper).append(-rest / weight)
        return Interval(max(lower, default=None), min(upper, default=None))

    def _rows_linked_to(self, unknown: Expr) -> tuple[list[_Inequality], frozenset[Expr]]:
        """The rows that bear on an unknown, directly or through others, and the unknowns in them."""
        unknowns = {unknown}
        while True:
            rows = [row for row in self._rows if not unknowns.isdisjoint(row.form)]
            if unknowns.issuperset(found := _unknowns(rows)):
                return rows, frozenset(unknowns)
            unknowns.update(found)


def _unknowns(rows: list[_Inequality]) -> list[Expr]:
    return sorted({unknown for row in rows for unknown, _ in row.weights}, key=str)


def _projected(rows: list[_Inequality], kept: frozenset[Expr]) -> list[_Inequality]:
    for unknown in _unknowns(rows):
        if unknown in kept:
            continue
        above = [row for row in rows if row.form.get(unknown, 0) > 0]
        below = [row for row in rows if row.form.get(unknown, 0) < 0]
        rows = [row for row in rows if unknown not in row.form]
        for a in above:
            for b in below:
                total = _added([_scaled(a.form, -b.form[unknown]), _scaled(b.form, a.form[unknown])])
                rows.append(_Inequality.of(total, a.strict or b.strict))
        rows = list(dict.fromkeys(rows))[:_MOST_INEQUALITIES]
    return rows


def _form(formula: Expr) -> _Form:
    if not free_symbols(formula) and (value := approximate(formula)) is not None:
        return {None: value}
    match formula:
        case Neg(operand):
            return _scaled(_form(operand), -1)
        case Add(terms):
            return _added(map(_form, terms))
        case Mul(factors):
            forms = list(map(_form, factors))
            varying = [form for form in forms if set(form) != {None}]
            if len(varying) == 1:
                return _scaled(varying[0], math.prod(form[None] for form in forms if form is not varying[0]))
        case Div(numerator, denominator) if set(below := _form(denominator)) == {None} and below[None]:
            return _scaled(_form(numerator), 1 / below[None])
    return {formula: Fraction(1)}


def _scaled(form: _Form, factor: Fraction | int) -> _Form:
    return {unknown: weight * factor for unknown, weight in form.items()}


def _added(forms: Iterable[_Form]) -> _Form:
    total: _Form = {}
    for form in forms:
        for unknown, weight in form.items():
            total[unknown] = total.get(unknown, 0) + weight
    return total


def _tightened(row: _Inequality, integers: Collection[str]) -> _Inequality:
    """Among integers, `n > 0` is `n >= 1`."""
    if not all(isinstance(u, Sym) and u.name in integers and weight.denominator == 1 for u, weight in row.weights):
        return row
    constant = math.ceil(row.constant) - 1 if row.strict else math.floor(row.constant)
    return _Inequality(row.weights, Fraction(constant), strict=False)


def _known_range(unknown: Expr, *, real: bool) -> list[_Inequality]:
    one = Fraction(1)
    match unknown:
        case Call("abs" | "sqrt"):
            return [_Inequality.of({unknown: one}, strict=False)]
        case Pow(Sym(), exponent) if real and (rational_value(exponent) or 1) % 2 == 0:
            return [_Inequality.of({unknown: one}, strict=False)]
        case Call("exp", (Sym(),)) if real:
            return [_Inequality.of({unknown: one}, strict=True)]
        case Call("sin" | "cos", (Sym(),)) if real:
            return [_Inequality.of({unknown: sign * one, None: one}, strict=False) for sign in (1, -1)]
    return []
