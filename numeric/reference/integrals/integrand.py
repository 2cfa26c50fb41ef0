"""A function of one real variable, ready to be evaluated at many nodes and at any precision."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any, TypeAlias

from flint import acb, arb, ctx

from derivations.expr import Expr, Lambda
from numeric.reference.failures import NoValue, unknown
from numeric.reference.integrals.columns import NAN, Batch, Column, Program, coefficient, entry, program
from numeric.reference.integrals.trees import hoisted, is_costly
from numeric.reference.jets import Jet, orders_by_tag, series_length
from numeric.reference.numbers import ZERO, Number, ball
from numeric.reference.scope import PerTree, Scope, symbols_of

# An `arb`, or an `acb` where it is not known to be real.
Ball: TypeAlias = Any


@dataclass(frozen=True)
class _Plan:
    body: Expr
    constants: dict[str, Expr]
    plain: Program
    on_jets: Program


@PerTree
def _plan(function: Any) -> _Plan:
    body, constants = hoisted(function)
    plain, on_jets = (program(body, function.variables[0], on_jets=flag) for flag in (False, True))
    return _Plan(body, constants, plain, on_jets)


class Integrand:
    """Under a derivative its value is a jet, and each Taylor coefficient is a component. Otherwise it has one."""

    def __init__(self, function: Lambda, scope: Scope, like: Integrand | None = None) -> None:
        """A part of the integrand `like` has the same components."""
        self.function, self.scope, self.run = function, scope, scope.run
        self.variable = function.variables[0]
        # After a change of variable, a place means nothing to the user.
        self.is_as_written: bool = like is None or like.is_as_written
        self._plan = _plan(function)
        self.is_costly = is_costly(self._plan.body)
        values = [scope.variables.get(name) for name in symbols_of(function)]
        self._orders: list[tuple[int, int]] = like._orders if like else sorted(orders_by_tag(values).items())
        self._paths = list(product(*(range(order + 1) for _, order in reversed(self._orders))))
        self._prepared: dict[int, tuple[Scope, Expr, dict[str, Column] | None]] = {}

    @property
    def components(self) -> int:
        return len(self._paths)

    def assembled(self, components: Sequence[Ball]) -> Number:
        values = [acb(component) for component in components]
        for tag, order in self._orders:
            values = [Jet(tag, values[start : start + order + 1]) for start in range(0, len(values), order + 1)]
        return values[0]

    def value(self, x: Number) -> Number:
        self.run.deadline.check()
        scope, body, _ = self._prepare()
        return scope.bind({self.variable: x}).value(body)

    def at(self, x: Number) -> acb:
        """The first component at a real number. It is quicker than `value`."""
        (column, *_), failures = self.columns([ball(x).real])
        if not column[0].is_finite():
            raise failures[0]
        return acb(column[0])

    def columns(self, nodes: list[arb]) -> tuple[list[list[Ball]], dict[int, NoValue]]:
        """A column for each component, and the failures by position. An entry that failed is not finite."""
        self.run.deadline.check()
        columns, failures = self._at_once(nodes)
        for position in sorted({i for column in columns for i, value in enumerate(column) if not value.is_finite()}):
            row = [NAN] * len(columns)
            if position not in failures:
                try:
                    row = self.row(nodes[position])
                except NoValue as failure:
                    failures[position] = failure
            for column, value in zip(columns, row, strict=True):
                column[position] = value
        return columns, failures

    def row(self, node: arb) -> list[Ball]:
        """The components at one node, by the route's own functions."""
        if not node.is_finite():
            raise unknown("a node lies too close to an end of the range")
        value = self.value(acb(node))
        row = [entry(ball(self._component(value, path))) for path in self._paths]
        if not all(part.is_finite() for part in row):
            raise unknown("the integrand has no finite enclosure at a node")
        return row

    def _component(self, value: Number, path: tuple[int, ...]) -> Number:
        for (tag, _), order in zip(reversed(self._orders), path, strict=True):
            value = value.terms[order] if type(value) is Jet and value.tag == tag else ZERO if order else value
        return value

    def _at_once(self, nodes: list[arb]) -> tuple[list[list[Ball]], dict[int, NoValue]]:
        scope, _, entries = self._prepare()
        if entries is not None:
            batch = Batch(scope, self.variable, nodes, entries)
            # Arb refuses some operations on series, such as a division by a series that starts with 0.
            with suppress(ValueError, ZeroDivisionError, TypeError, NoValue), series_length(self.components):
                values = (self._plan.on_jets if self._orders else self._plan.plain)(batch)
                values = list(values) if type(values) is list else [values] * len(nodes)
                if not self._orders:
                    return [values], batch.failures
                return [[coefficient(value, k) for value in values] for k in range(self.components)], batch.failures
        return [[NAN] * len(nodes) for _ in self._paths], {}

    def _prepare(self) -> tuple[Scope, Expr, dict[str, Column] | None]:
        if ctx.prec not in self._prepared:
            self._prepared[ctx.prec] = self._with_constants()
        return self._prepared[ctx.prec]

    def _with_constants(self) -> tuple[Scope, Expr, dict[str, Column] | None]:
        try:
            scope = self.scope.bind({name: self.scope.value(tree) for name, tree in self._plan.constants.items()})
        except NoValue:
            return self.scope, self.function.body, None  # It may stand in a piece that is never taken.
        if len(self._orders) > 1:
            return scope, self._plan.body, None
        entries = {}
        for name in symbols_of(self._plan.body) - {self.variable}:
            try:
                entries[name] = entry(scope.variables.get(name))
            except ValueError:
                entries[name] = NAN
        return scope, self._plan.body, entries
