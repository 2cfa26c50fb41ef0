"""Numbers to plot: a formula along one symbol, from the same evaluator that checks claims."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from checks.verdict import Sample
from derivations import expr as e
from derivations.claim import integer_symbols
from derivations.definitions import Definition, expand, parse_head
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.notation import parse_expression
from derivations.tree import applied_functions, contains, free_symbols, map_children, rational_value, walk
from numeric.deadline import Deadline, OutOfTime
from numeric.reference import evaluate, truth
from numeric.reference.outcomes import Value

_OPERATORS = (e.Integral, e.Limit, e.Derivative, e.Root)
_PROCESSES = (e.ChainMean, e.ChainTotal, e.OdeValue, e.RecurrenceValue, e.Computed)
_SECONDS_FOR_A_CURVE = 60.0
_FIRST_STEPS = 12
_HALVINGS = 4
# How far a curve may stray from a straight segment, as a share of its height.
_SAG = 0.004

# The values of a formula at some places. NaN, which leaves a gap, stands where there is no real value to show.
Values = dict[Fraction, float]


def is_closed_form(formula: Expr, *, with_sums: bool = False) -> bool:
    """`with_sums` admits sums and products of finitely many terms."""
    series = (node for node in walk(formula) if isinstance(node, e.Sum | e.Product))
    if any(not with_sums or e.INFINITY in walk(node.lower, node.upper) for node in series):
        return False
    return not contains(formula, _OPERATORS + _PROCESSES)


def spaced(lower: float, upper: float, steps: int, *, log: bool = False) -> list[Fraction]:
    """Short decimals, since exact arithmetic on all the bits of a float is slow."""
    shares = (i / steps for i in range(steps + 1))
    places = (lower * (upper / lower) ** s if log else lower + (upper - lower) * s for s in shares)
    return [Fraction(f"{place:.10g}") for place in places]


def values_along(
    formula: Expr, symbol: str, places: Iterable[Fraction], fixed: Mapping[str, Expr], deadline: Deadline | None = None
) -> Values:
    formula, values = _at_face_value(formula), dict.fromkeys(places, math.nan)
    deadline = deadline or Deadline(_SECONDS_FOR_A_CURVE)
    with contextlib.suppress(OutOfTime):
        for place in values:
            values[place] = real_value(formula, {**fixed, symbol: e.number(place)}, deadline)
    return values


def smooth_curve(
    formula: Expr, symbol: str, lower: float, upper: float, fixed: Mapping[str, Expr], *, log: bool = False
) -> Values:
    """Even steps, halved where the curve bends or breaks off."""
    steps = _FIRST_STEPS * (4 if is_closed_form(formula) else 1)
    deadline = Deadline(_SECONDS_FOR_A_CURVE)
    values = values_along(formula, symbol, spaced(lower, upper, steps, log=log), fixed, deadline)
    for _ in range(_HALVINGS):
        halves = (spaced(float(start), float(end), 2, log=log)[1] for start, end in _rough(values, log))
        values = dict(sorted((values | values_along(formula, symbol, halves, fixed, deadline)).items()))
    return values


def _rough(values: Values, log: bool) -> set[tuple[Fraction, Fraction]]:
    finite = [value for value in values.values() if math.isfinite(value)]
    allowance = _SAG * (max(finite, default=0) - min(finite, default=0)) + 1e-4 * max(map(abs, finite), default=0)
    places, rough = list(values), set()
    for before, here, after in zip(places, places[1:], places[2:], strict=False):
        share = math.log(here / before) / math.log(after / before) if log else (here - before) / (after - before)
        if abs(values[before] + share * (values[after] - values[before]) - values[here]) > 2 * allowance:
            rough |= {(before, here), (here, after)}
    return rough | {(a, b) for a, b in itertools.pairwise(places) if math.isnan(values[a]) != math.isnan(values[b])}


def real_value(formula: Expr, point: Mapping[str, Expr], deadline: Deadline, relative_error: float = 1e-4) -> float:
    """NaN if there is none, or if it is not known that well."""
    for digits in (4 - round(math.log10(relative_error)), 40):
        outcome = evaluate(formula, point, digits=digits, deadline=deadline)
        if not isinstance(outcome, Value):
            break
        value, error = float(outcome.ball.real.mid()), float(outcome.ball.real.rad() + abs(outcome.ball.imag).upper())
        if math.isfinite(value) and (error <= relative_error * abs(value) or outcome.quality == "simulation"):
            return value
        if abs(value) + error < 1e-30:
            return 0.0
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

    def curve(self, formula: Expr) -> Values:
        if self.whole_numbers:
            return self.at(formula, self.places)
        ends = float(self.places[0]), float(self.places[-1])
        return smooth_curve(formula, self.symbol, *ends, self.point.values)

    def at(self, formula: Expr, places: Iterable[Fraction]) -> Values:
        return values_along(formula, self.symbol, places, self.point.values)

    def dots(self, formula: Expr, count: int) -> Values:
        chosen = {round((i + 0.5) / count * (len(self.places) - 1)) for i in range(count)}
        return self.at(formula, (self.places[index] for index in sorted(chosen)))


def slice_along(point: Point, symbol: str, assumptions: Sequence[Expr]) -> Slice | None:
    """None if the symbol cannot move without leaving the domain."""
    centre, whole = rational_value(point.values[symbol]), symbol in integer_symbols(assumptions)
    conditions = point.write_out(c for c in assumptions if symbol in free_symbols(c))
    if centre is None or conditions is None or not (centre == 0 or 1e-9 < abs(centre) < 1e9):
        return None
    reach, count = max(2 * abs(centre), Fraction(2)), 8 if whole else 20
    for step in [Fraction(1)] if whole else [reach / 20, reach / 400]:
        below, above = (_walk(point, symbol, centre, sign * step, count, conditions) for sign in (-1, 1))
        if len(below) + len(above) >= 5:
            return Slice(point, symbol, centre, (*reversed(below), centre, *above), whole)
    return None


def _walk(
    point: Point, symbol: str, start: Fraction, step: Fraction, count: int, conditions: list[Expr]
) -> list[Fraction]:
    places = (start + (i + 1) * step for i in range(count))
    return list(itertools.takewhile(lambda place: allowed(point, symbol, e.number(place), conditions), places))


def allowed(point: Point, symbol: str, value: Expr, conditions: Iterable[Expr]) -> bool:
    """Whether the conditions are known to hold once `symbol` has moved to `value`."""
    try:
        return all(truth(condition, {**point.values, symbol: value}, deadline=Deadline(5)) for condition in conditions)
    except OutOfTime:
        return False
