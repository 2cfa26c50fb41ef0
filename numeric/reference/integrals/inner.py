"""An inner integral at all the nodes of the outer one at once, in floats. That gives about 12 digits, very fast.

It takes the plain cases only. A row that it leaves as NaN is evaluated on balls, like any other integral.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cache, partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np
from flint import arb, arb_series

from derivations import expr
from derivations.expr import Expr, Integral, Lambda
from derivations.tree import apply
from numeric.reference.failures import NoValue
from numeric.reference.integrals import float_rule, floats
from numeric.reference.integrals.columns import NAN, Batch, Column, Program, coefficient, entry, program, spread
from numeric.reference.integrals.float_formulas import Table, Unsupported
from numeric.reference.integrals.floats import ROUNDING, ZERO, Array, Series, Wide
from numeric.reference.integrals.guards import Guard, guards_of
from numeric.reference.integrals.marks import cut, order
from numeric.reference.integrals.pieces import Place
from numeric.reference.integrals.trees import hoisted
from numeric.reference.numbers import Infinity, is_real
from numeric.reference.scope import PerTree, symbols_of

_TOLERANCE = 2e-13
_MOST_PIECES = 12
# x and dx/du, from u.
FloatChart = Callable[[Array], tuple[Wide, Wide]]


def inner_integral(node: Integral, batch: Batch) -> Column:
    try:
        with np.errstate(all="ignore"):
            return _in_floats(node, batch)
    except (Unsupported, NoValue, OverflowError):
        return [NAN] * len(batch.nodes)


@PerTree
def _programs(function: Any) -> tuple[Expr, dict[str, Callable[[str], Program]]]:
    """The body, and programs for its constants by the name of the outer variable."""
    body, constants = hoisted(function)
    return body, {name: cache(partial(program, tree, on_jets=True)) for name, tree in constants.items()}


class _Formula:
    """A function of the inner variable, with its other symbols bound to their columns."""

    def __init__(self, function: Lambda, batch: Batch, *, on_jets: bool) -> None:
        self._body, constants = _programs(function)
        self._variable, self._rows = function.variables[0], len(batch.nodes)
        names = symbols_of(self._body) - {self._variable}
        columns = {n: constants[n](batch.variable)(batch) if n in constants else batch.columns[n] for n in names}
        self._values = {name: _series(column)[: None if on_jets else 1] for name, column in columns.items()}
        self.length = max(map(len, self._values.values()), default=1)

    def on(self, chart: FloatChart, us: Array, component: int = 0, *, weighted: bool = True) -> Wide:
        x, slope = chart(np.concatenate([np.full((len(us), 1), 0.1), us], axis=1))
        values = {name: series[: component + 1] for name, series in self._values.items()}
        found = floats.term(Table({**values, self._variable: [x]}, component + 1).value(self._body), component) or ZERO
        found = found * slope if weighted else found
        shape = self._rows, us.shape[1] + 1
        sign, log, error = (np.broadcast_to(part, shape)[:, 1:] for part in (found.sign, found.log, found.error))
        return Wide(sign, log, error)


def _series(column: Column) -> Series:
    entries = column if type(column) is list else [column]
    length = max(value.prec if type(value) is arb_series else 1 for value in entries)
    return [_wide([coefficient(value, k) for value in entries]) for k in range(length)]


def _wide(values: list[arb]) -> Wide | None:
    if all(map(arb.is_zero, values)):
        return None
    rows = np.array([_parts(value) for value in values])
    signs = rows[:, :1]
    return Wide(float(signs[0, 0]) if (signs == signs[0, 0]).all() else signs, rows[:, 1:2], rows[:, 2:3])


def _parts(value: arb) -> tuple[float, float, float]:
    if value.is_zero():
        return 0.0, floats.LOG_OF_ZERO, 0.0
    accuracy, plain = value.rel_accuracy_bits(), float(value)
    if accuracy < 20 or not value.is_finite():
        return math.nan, math.nan, math.nan
    log = math.log(abs(plain)) if 1e-300 < abs(plain) < 1e300 else float(abs(value).log())
    rounding = 0.0 if plain == 1 and value.is_exact() else ROUNDING * (1 + abs(log))
    return 1.0 if value > 0 else -1.0, log, rounding + 2.0 ** (1 - min(accuracy, 2000))


def _in_floats(node: Integral, batch: Batch) -> Column:
    varying = {name for name, column in batch.columns.items() if type(column) in (list, arb_series)}
    guards = guards_of(node.function)
    moving = [guard for guard in guards if not varying.isdisjoint(symbols_of(guard.function))]
    if varying.isdisjoint(symbols_of(node.lower) | symbols_of(node.upper)):
        ends = _fixed_ends(node, batch, [guard for guard in guards if guard not in moving])
    else:
        ends, moving = [_moving_end(node.lower, batch, -1), _moving_end(node.upper, batch, 1)], guards
    lines = [guard for guard in moving if guard.is_linear and not guard.lattice]
    others = [guard for guard in moving if guard not in lines]
    results = [NAN] * len(batch.nodes)
    for rows, row_ends in _with_roots(ends, lines, batch):
        part = batch if len(rows) == len(results) else batch.only(rows)
        for row, value in zip(rows, _over_pieces(node, part, row_ends, others), strict=True):
            results[row] = value
    return results


def _with_roots(ends: list[Column], lines: list[Guard], batch: Batch) -> Iterator[tuple[list[int], list[Column]]]:
    """Each row is cut at its own roots of the lines. Rows with equally many pieces go together."""
    count = len(batch.nodes)
    if not lines:
        yield list(range(count)), ends
        return
    values = [[spread(at(batch.variable)(batch), count) for at in _line(guard.function)] for guard in lines]
    groups: dict[int, dict[int, list[arb | None]]] = {}
    for row, (lower, *marks, upper) in enumerate(zip(*(spread(end, count) for end in ends), strict=True)):
        for at_zero, at_one in values:
            start, slope = coefficient(at_zero[row], 0), coefficient(at_one[row] - at_zero[row], 0)
            root = -start / slope
            if slope.is_zero() or (lower is not None and root <= lower) or (upper is not None and root >= upper):
                continue
            if not root.is_finite() or arb_series in (type(at_zero[row]), type(at_one[row])):
                break
            if not any(end is not None and root.overlaps(end) for end in (lower, *marks, upper)):
                marks.append(root)
        else:
            groups.setdefault(len(marks), {})[row] = [lower, *sorted(marks), upper]
    for group in groups.values():
        columns = zip(*group.values(), strict=True)
        yield list(group), [None if column[0] is None else list(column) for column in columns]


@PerTree
def _line(function: Any) -> list[Callable[[str], Program]]:
    """Programs for its values at 0 and 1, by the name of the outer variable."""
    return [cache(partial(program, apply(function, x), on_jets=True)) for x in (expr.ZERO, expr.ONE)]


def _over_pieces(node: Integral, batch: Batch, ends: list[Column], guards: list[Guard]) -> Column:
    formula = _Formula(node.function, batch, on_jets=True)
    shift = 0.0 if batch.scope.run.route == "first" else 0.3
    totals = [[arb(0)] * len(batch.nodes) for _ in range(formula.length)]
    for lower, upper in pairwise(ends):
        batch.scope.run.deadline.check()
        chart = _chart(lower, upper)
        marked = reduce(np.logical_or, (_has_mark(guard, batch, chart) for guard in guards), np.False_)
        if marked.all():
            raise Unsupported
        for k in range(formula.length):
            logs, values, errors = float_rule.integrate(lambda us: formula.on(chart, us, k), _TOLERANCE, shift)  # noqa: B023
            rows = zip(
                totals[k], logs.tolist(), values.tolist(), np.where(marked, np.nan, errors).tolist(), strict=True
            )
            totals[k] = [total + arb(y, r) * arb(log).exp() if r >= 0 else NAN for total, log, y, r in rows]
    batch.scope.run.lower_quality("estimate")
    if formula.length == 1:
        return totals[0]
    return [arb_series(list(row), prec=formula.length) for row in zip(*totals, strict=True)]


def _fixed_ends(node: Integral, batch: Batch, guards: list[Guard]) -> list[Column | None]:
    places = []
    for tree, side in ((node.lower, -1), (node.upper, 1)):
        value = batch.scope.value(tree)
        if not (value.sign == side if type(value) is Infinity else is_real(value)):
            raise Unsupported
        places.append(None if type(value) is Infinity else Place.fixed(value))
    lower, upper = places
    if lower and upper and order(lower, upper) >= 0:
        raise Unsupported
    ends = cut(guards, batch.scope, lower, upper)
    if len(ends) > _MOST_PIECES:
        raise Unsupported
    return [None if end is None else end.value for end in ends]


def _moving_end(tree: Expr, batch: Batch, side: int) -> Column | None:
    if symbols_of(tree):
        return program(tree, batch.variable, on_jets=True)(batch)
    value = batch.scope.value(tree)
    if type(value) is Infinity and value.sign != side:
        raise Unsupported
    return None if type(value) is Infinity else entry(value)


def _plain(column: Column) -> Wide | None:
    series = _series(column)
    if len(series) > 1:
        raise Unsupported
    return series[0]


def _chart(lower: Column | None, upper: Column | None) -> FloatChart:
    if lower is None and upper is None:
        raise Unsupported
    start = _plain(upper if lower is None else lower)
    length = None
    if lower is not None and upper is not None:
        rows = max(len(end) if type(end) is list else 1 for end in (lower, upper))
        lows, highs = (end if type(end) is list else [end] * rows for end in (lower, upper))
        length = _plain([high - low for low, high in zip(lows, highs, strict=True)])
        if length is None or not np.all(length.sign > 0):
            raise Unsupported

    def chart(us: Array) -> tuple[Wide, Wide]:
        gap = slope = Wide(1.0, us, 0.0)
        if length is not None:
            log = -np.logaddexp(0, -us)
            gap = length * Wide(1.0, log, 2 * ROUNDING * np.abs(log))
            slope = gap * Wide(1.0, log - us, 2 * ROUNDING * np.abs(us))
        gap = -gap if lower is None else gap
        return gap if start is None else start + gap, slope

    return chart


def _has_mark(guard: Guard, batch: Batch, chart: FloatChart) -> Array:
    """For each row, whether the piece may have to be cut."""
    if guard.lattice:
        raise Unsupported
    values = _Formula(guard.function, batch, on_jets=False).on(chart, float_rule.GRID, weighted=guard.kind == "peak")
    if guard.kind == "peak":
        return float_rule.is_narrow(values)
    signs = np.where(values.error < 0.3, values.sign, 0)
    return ((signs > 0).any(axis=1) & (signs < 0).any(axis=1)) | ~signs.any(axis=1)
