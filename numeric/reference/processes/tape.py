"""The Taylor series of an ODE's solution, one coefficient after another, for slopes made of common operations."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import mul

from flint import acb

from derivations import expr as e
from derivations.expr import Expr, Lambda
from derivations.tree import children
from numeric.reference.failures import unknown
from numeric.reference.numbers import ball, integer, is_scalar
from numeric.reference.scope import Known

Series = list[acb]
_ZERO = acb(0)
_HIGHEST_POWER = 8


class Unsupported(Exception):
    """The slopes need the general arithmetic of jets, which costs a whole evaluation for each coefficient."""


class Tape:
    """Each rule gives the next coefficient of one intermediate series, from those that are known."""

    def __init__(self, slopes: Lambda) -> None:
        self._inputs: dict[str, Series] = {name: [] for name in slopes.variables}
        self._rules: list[tuple[Series, Callable[[int], acb]]] = []
        self._slopes = [self._series(part) for part in children(slopes.body)]

    def expand(self, time: acb, state: Sequence[acb], degree: int) -> list[Series]:
        clock, *curves = self._inputs.values()
        clock[:] = [time, acb(1), *[_ZERO] * degree]
        for curve, value in zip(curves, state, strict=True):
            curve[:] = [value]
        for series, _ in self._rules:
            series.clear()
        for k in range(degree):
            for series, rule in self._rules:
                series.append(rule(k))
            for curve, slope in zip(curves, self._slopes, strict=True):
                curve.append((slope[k] / (k + 1)).mid())
        if not all(curve[-1].is_finite() for curve in curves):
            raise unknown("the slopes of an ODE have no Taylor series here")
        return curves

    def _add(self, rule: Callable[[int], acb], series: Series | None = None) -> Series:
        series = [] if series is None else series
        self._rules.append((series, rule))
        return series

    def _series(self, tree: Expr) -> Series:
        match tree:
            case e.Sym(name) if name in self._inputs:
                return self._inputs[name]
            case Known(number) if is_scalar(number):
                value = ball(number)
                return self._add(lambda k: _ZERO if k else value)
            case e.Neg(operand):
                return self._scaled(self._series(operand), acb(-1))
            case e.Add(terms):
                parts = [self._series(term) for term in terms]
                return self._add(lambda k: sum([part[k] for part in parts], _ZERO))
            case e.Mul(factors):
                return self._product(factors)
            case e.Div(above, Known(number)) if is_scalar(number):
                return self._scaled(self._series(above), 1 / ball(number))
            case e.Div(above, below):
                return self._quotient(self._series(above), self._series(below))
            case e.Pow(base, Known(number)) if is_scalar(number):
                if (count := integer(number)) is not None and 0 < count <= _HIGHEST_POWER:
                    return self._product([base] * count)
                return self._power(self._series(base), ball(number))
            case e.Call("exp", (argument,)):
                return self._exponential(self._series(argument))
        raise Unsupported

    def _scaled(self, a: Series, factor: acb) -> Series:
        return self._add(lambda k: a[k] * factor)

    def _product(self, factors: Sequence[Expr]) -> Series:
        constant, total = acb(1), None
        for factor in factors:
            if isinstance(factor, Known) and is_scalar(factor.number):
                constant *= ball(factor.number)
            else:
                total = self._series(factor) if total is None else self._times(total, self._series(factor))
        if total is None:
            raise Unsupported
        return total if constant == 1 else self._scaled(total, constant)

    def _times(self, a: Series, b: Series) -> Series:
        return self._add(lambda k: sum(map(mul, a, b[k::-1]), _ZERO))

    def _quotient(self, a: Series, b: Series) -> Series:
        q: Series = []
        return self._add(lambda k: (a[k] - sum(map(mul, q, b[k:0:-1]), _ZERO)) / b[0], q)

    def _exponential(self, a: Series) -> Series:
        slope = self._add(lambda k: a[k] * k)
        f: Series = []
        return self._add(lambda k: sum(map(mul, f, slope[k:0:-1]), _ZERO) / k if k else a[0].exp(), f)

    def _power(self, a: Series, exponent: acb) -> Series:
        f: Series = []

        def rule(k: int) -> acb:
            if not k:
                return a[0] ** exponent
            return sum((f[j] * a[k - j] * (exponent * (k - j) - j) for j in range(k)), _ZERO) / (a[0] * k)

        return self._add(rule, f)
