"""Worked numbers. The check draws awkward points on purpose, so a lesson moves one of them to round numbers."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from checks.lessons.curves import Point, allowed, is_closed_form, real_value
from checks.lessons.evidence import plainest_first
from checks.verdict import Sample, Verdict
from derivations import expr as e
from derivations.claim import Claim
from derivations.entries import Notation
from derivations.expr import Expr
from derivations.notation import parse_expression
from derivations.tree import contains, free_symbols, rational_value, substitute
from numeric.deadline import Deadline, OutOfTime

_SECONDS = 5.0
_WHOLE = ("2", "3", "0.5", "4", "5", "1.5", "0.2", "0.4", "0.8", "2.5", "0.1", "6", "0.3", "0.6", "10", "1")
_SMALL = ("0.5", "0.2", "0.4", "0.3", "0.8", "0.1", "0.6", "2", "3", "4", "1.5", "5", "2.5", "6", "10", "1")
_MIXED = ("3", "0.5", "0.2", "2", "0.4", "5", "0.8", "0.3", "1.5", "4", "0.1", "0.6", "2.5", "6", "10", "1")
# A formula may hold for any P >= 0, but a probability of 3 would teach nothing.
_SHARE = re.compile(r"(the |an? )?(probability|chance|share|fraction|proportion)\b", re.IGNORECASE)


class WorkedNumbers:
    """For the links of one chain, in order. Each keeps the point of the one before, so one value is carried down."""

    def __init__(self, notation: Mapping[str, Notation]) -> None:
        self._shares = {name for name, declared in notation.items() if _SHARE.match(declared.meaning)}
        self._chosen: dict[str, Expr] = {}
        self._values: dict[tuple[Expr, tuple[Expr, ...]], float] = {}

    def sample(self, verdict: Verdict) -> Sample | None:
        """Both sides evaluated at a round point or, failing that, at the plainest point of the check."""
        if not verdict.holds or not verdict.samples:
            return None
        tried = plainest_first(verdict.samples)[0]
        try:
            return self._at_round_numbers(verdict.claim.expanded(), tried) or tried
        except OutOfTime:
            return tried

    def _at_round_numbers(self, claim: Claim, tried: Sample) -> Sample | None:
        point = Point.of(tried)
        written = point.write_out([claim.left, claim.right, *claim.assumptions]) if point else None
        if not point or not written or not point.values or contains(claim.relation, (e.Computed, e.Rounded)):
            return None
        values, deadline = self._telling(point, written[1], written[2:]), Deadline(_SECONDS)
        left, right = (self._value(side, values, deadline) for side in written[:2])
        close = math.isclose(left, right, rel_tol=1e-7)
        if math.isnan(left + right) or close != (claim.sign == "="):
            return None
        self._chosen.update(values)
        inputs = tuple((name, str(values.get(name, text))) for name, text in tried.inputs)
        return Sample(inputs, f"{right if close else left:.7g}", f"{right:.7g}")

    def _telling(self, point: Point, side: Expr, conditions: list[Expr]) -> dict[str, Expr]:
        """Round inputs, if possible such that `side` has neither died away nor levelled off."""
        first, deadline = self._rounded(point, conditions, _WHOLE), Deadline(_SECONDS)
        if self._chosen or not free_symbols(side):
            return first
        with contextlib.suppress(OutOfTime):
            for numbers in (_WHOLE, _MIXED, _SMALL):
                values = self._rounded(point, conditions, numbers)
                size = abs(self._value(side, values, deadline))
                if 0.01 <= size <= 1e4 and size != 1 and not 1e-12 < abs(size - round(size)) < 0.005:
                    return values
        return first

    def _rounded(self, point: Point, conditions: list[Expr], numbers: Sequence[str]) -> dict[str, Expr]:
        values, (tied, conditions) = dict(point.values), _solved(conditions)
        settled = {*tied, *free_symbols(*(c for c in conditions if not is_closed_form(c)))}
        # A symbol that another one hems in can move once that one has.
        for symbol in [*values] * 2:
            own = [condition for condition in conditions if symbol in free_symbols(condition)]
            for candidate in () if symbol in settled else self._candidates(symbol, values, numbers):
                if allowed(replace(point, values=values), symbol, candidate, own):
                    values[symbol] = candidate
                    break
        return values | {symbol: _worked_out(substitute(formula, values)) for symbol, formula in tied.items()}

    def _candidates(self, symbol: str, values: Mapping[str, Expr], numbers: Sequence[str]) -> Iterator[Expr]:
        if symbol in self._chosen:
            yield self._chosen[symbol]
        taken = [value for name, value in values.items() if name != symbol]
        wished = map(parse_expression, _SMALL if symbol in self._shares else numbers)
        yield from (number for number in wished if number not in taken)
        if (size := rational_value(values[symbol])) and 1e-9 < abs(size) < 1e9:
            yield from (parse_expression(_decimal(size, digits)) for digits in (1, 2))

    def _value(self, side: Expr, values: Mapping[str, Expr], deadline: Deadline) -> float:
        key = side, tuple(values[symbol] for symbol in free_symbols(side))
        if key not in self._values:
            self._values[key] = real_value(side, values, deadline, relative_error=1e-8)
        return self._values[key]


def _solved(conditions: list[Expr]) -> tuple[dict[str, Expr], list[Expr]]:
    """The symbols that a condition such as `m = 2*n` ties to the others, and the conditions on those others."""
    for index, condition in enumerate(conditions):
        match condition:
            case e.Relation(e.Sym(name), "=", formula) if name not in free_symbols(formula) and is_closed_form(formula):
                others = conditions[:index] + conditions[index + 1 :]
                tied, rest = _solved([substitute(other, {name: formula}) for other in others])
                return {name: substitute(formula, tied), **tied}, rest
    return {}, conditions


def _worked_out(formula: Expr) -> Expr:
    value = rational_value(formula)
    return formula if value is None or isinstance(formula, e.Num) else e.number(value)


def _decimal(value: Fraction, digits: int) -> str:
    return f"{float(f'{float(value):.{digits}g}'):g}"
