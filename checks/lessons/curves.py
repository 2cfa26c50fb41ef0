"""Numbers to plot: a formula along one symbol, from the same evaluator that checks claims."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from checks.verdict import Sample
from derivations import expr as e
from derivations.claim import integer_symbols
from derivations.definitions import Definition, expand, parse_head
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.notation import parse_expression
from derivations.tree import applied_functions, contains, free_symbols, map_children, rational_value
from numeric.deadline import Deadline, OutOfTime
from numeric.reference import evaluate, truth
from numeric.reference.outcomes import Value

_OPERATORS = (e.Integral, e.Sum, e.Product, e.Limit, e.Derivative, e.Root)
_PROCESSES = (e.ChainMean, e.ChainTotal, e.OdeValue, e.RecurrenceValue, e.Computed)
_SECONDS_FOR_A_CURVE = 60.0
_STEPS = 60


def is_closed_form(formula: Expr) -> bool:
    return not contains(formula, _OPERATORS + _PROCESSES)


def spaced(lower: float, upper: float, steps: int, *, log: bool = False) -> list[Fraction]:
    """Short decimals, since exact arithmetic on all the bits of a float is slow."""
    shares = (i / steps for i in range(steps + 1))
    places = (lower * (upper / lower) ** s if log else lower + (upper - lower) * s for s in shares)
    return [Fraction(f"{place:.10g}") for place in places]


def values_along(
    formula: Expr, symbol: str, places: Sequence[Fraction], fixed: Mapping[str, Expr]
) -> tuple[float, ...]:
    """NaN, which leaves a gap, stands wherever there is no real value to show or time ran out."""
    formula, deadline, values = _at_face_value(formula), Deadline(_SECONDS_FOR_A_CURVE), []
    with contextlib.suppress(OutOfTime):
        for place in places:
            values.append(_real_value(formula, {**fixed, symbol: e.number(place)}, deadline))
    return (*values, *[math.nan] * (len(places) - len(values)))


def _real_value(formula: Expr, point: Mapping[str, Expr], deadline: Deadline) -> float:
    for digits in (8, 40):
        outcome = evaluate(formula, point, digits=digits, deadline=deadline)
        if not isinstance(outcome, Value):
            break
        value, error = float(outcome.ball.real.mid()), float(outcome.ball.real.rad() + abs(outcome.ball.imag).upper())
        if math.isfinite(value) and (error <= 1e-4 * abs(value) or error < 1e-30 or outcome.quality == "simulation"):
            return value
    return math.nan


def _at_face_value(node: Expr) -> Expr:
    return e.number(node.value) if isinstance(node, e.Rounded) else map_children(node, _at_face_value)


@dataclass(frozen=True)
class Point:
    """The inputs of a sample, as trees: values of symbols, and bodies of arbitrary functions."""

    values: Mapping[str, Expr]
    functions: tuple[Definition, ...]

    @classmethod
    def of(cls, sample: Sample) -> Point | None:
        """None where an input is no name, as when an integral of an arbitrary function stands for a number."""
        try:
            inputs = [Definition(*parse_head(name), parse_expression(value)) for name, value in sample.inputs]
        except InputError:
            return None
        return cls({i.name: i.body for i in inputs if not i.parameters}, tuple(i for i in inputs if i.parameters))

    def write_out(self, formulas: Iterable[Expr]) -> list[Expr] | None:
        """The formulas with this point's functions put in, or None if the point leaves one of their names open."""
        written = [expand(formula, self.functions) for formula in formulas]
        return None if applied_functions(*written) or set(free_symbols(*written)) - set(self.values) else written


@dataclass(frozen=True)
class Slice:
    """A stretch of the domain through a point, along which only `symbol` varies."""

    point: Point
    symbol: str
    centre: Fraction
    places: tuple[Fraction, ...]
    whole_numbers: bool

    def along(self, formula: Expr, places: Sequence[Fraction]) -> tuple[float, ...]:
        return values_along(formula, self.symbol, places, self.point.values)

    def few_places(self, count: int) -> list[Fraction]:
        return sorted({self.places[round((i + 0.5) / count * (len(self.places) - 1))] for i in range(count)})


def slices(point: Point, symbols: Iterable[str], assumptions: Sequence[Expr]) -> Iterator[Slice]:
    """A slice for each symbol that can move without leaving the domain."""
    for symbol in symbols:
        centre = rational_value(point.values[symbol])
        conditions = point.write_out(c for c in assumptions if symbol in free_symbols(c))
        if centre is None or conditions is None or not (centre == 0 or 1e-9 < abs(centre) < 1e9):
            continue
        whole = symbol in integer_symbols(assumptions)
        reach = max(2 * abs(centre), 2)
        for step in [Fraction(1)] if whole else [reach / Fraction(20), reach / Fraction(400)]:
            count = 8 if whole else 20
            below, above = (_reach(point, symbol, centre, sign * step, count, conditions) for sign in (-1, 1))
            if above - below >= 5 * step:
                places = spaced(float(below), float(above), int(above - below) if whole else _STEPS)
                inside = (place for place in places if _allowed(point, symbol, place, conditions))
                yield Slice(point, symbol, centre, tuple(inside), whole)
                break


def _reach(point: Point, symbol: str, start: Fraction, step: Fraction, count: int, conditions: list[Expr]) -> Fraction:
    steps = next((i for i in range(count) if not _allowed(point, symbol, start + (i + 1) * step, conditions)), count)
    return start + steps * step


def _allowed(point: Point, symbol: str, place: Fraction, conditions: Iterable[Expr]) -> bool:
    values = {**point.values, symbol: e.number(place)}
    try:
        return all(truth(condition, values, deadline=Deadline(5)) for condition in conditions)
    except OutOfTime:
        return False
