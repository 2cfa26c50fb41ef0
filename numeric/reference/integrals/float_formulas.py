"""An elementary formula on a table of floats: a row for each node of an outer integral, a column for each inner one."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from math import factorial

import numpy as np

from derivations import expr as e
from derivations.expr import Expr
from derivations.tree import rational_value
from numeric.reference.integrals import floats
from numeric.reference.integrals.floats import ONE, ZERO, Array, Series, Wide
from numeric.reference.integrals.trees import small_power
from numeric.reference.scope import PerTree

_GENTLE = {"sin": np.sin, "cos": np.cos, "atan": np.arctan, "tanh": np.tanh}
_ORDERS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
_HIGHEST_POWER = 12
_rational = PerTree(rational_value)


class Unsupported(Exception):
    """The formula has a part that only balls can evaluate."""


class Table:
    """`length` is that of the series. The first column decides every comparison, so no row may cross a kink."""

    def __init__(self, values: Mapping[str, Series], length: int) -> None:
        self._values, self._length = values, length

    def value(self, tree: Expr) -> Series:
        length = self._length
        match tree:
            case e.Sym(name):
                return self._values[name]
            case e.Num(number):
                return [Wide(1.0, *_logarithm_of(float(number)))] if number else [None]
            case e.Const("pi"):
                return [Wide(1.0, *_logarithm_of(np.pi))]
            case e.Neg(operand):
                return _negated(self.value(operand))
            case e.Add(terms):
                return reduce(floats.added, map(self.value, terms))
            case e.Mul(factors):
                return reduce(lambda a, b: floats.multiplied(a, b, length), map(self.value, factors), [ONE])
            case e.Div(above, below):
                return floats.multiplied(self.value(above), floats.integer_power(self.value(below), -1, length), length)
            case e.Pow(base, exponent):
                n = _rational(exponent)
                if n and n.denominator == 1 and abs(n) <= _HIGHEST_POWER:
                    return floats.integer_power(self.value(base), int(n), length)
                return floats.power(self.value(base), self.value(exponent), length)
            case e.Call(name, arguments):
                return self._call(name, [self.value(argument) for argument in arguments])
            case e.Piecewise(values, conditions):
                result: Series = [Wide(np.nan, np.nan, np.nan)]
                for value, condition in zip(reversed(values), reversed(conditions), strict=True):
                    result = _chosen(self._holds(condition), self.value(value), result)
                return result
            case e.Derivative(function, at, order) if length == 1 and (k := small_power(order)):
                inner = Table({**self._values, function.variables[0]: [self.value(at)[0], ONE]}, k + 1)
                found = floats.term(inner.value(function.body), k)
                return [found and found * Wide(1.0, *_logarithm_of(factorial(k)))]
        raise Unsupported

    def _call(self, name: str, arguments: list[Series]) -> Series:
        first, length = arguments[0], self._length
        if name == "exp":
            return floats.exponential(first, length)
        if name == "sqrt":
            return floats.power(first, [Wide(1.0, *_logarithm_of(0.5))], length)
        if name == "log" and len(arguments) == 1:
            return [(first[0] or ZERO).logarithm(), *floats.log_of_ratio(first, length)[1:]]
        if name == "abs":
            return _chosen(_sign(first) > 0, first, _negated(first))
        if name in ("Min", "Max"):
            wanted = 1 if name == "Max" else -1
            return reduce(lambda a, b: _chosen(_sign(floats.added(a, _negated(b))) == wanted, a, b), arguments)
        if name in _GENTLE and len(first) == 1:
            return [(first[0] or ZERO).through(_GENTLE[name])]
        raise Unsupported

    def _holds(self, condition: Expr) -> Array:
        match condition:
            case e.Relation(left, sign, right) if sign in _ORDERS:
                return np.isin(_sign(self.value(left - right)), _ORDERS[sign])
            case e.And(parts):
                return reduce(np.logical_and, map(self._holds, parts), np.True_)
            case e.Or(parts):
                return reduce(np.logical_or, map(self._holds, parts), np.False_)
        raise Unsupported


def _logarithm_of(number: float) -> tuple[float, float]:
    log = float(np.log(number))
    return log, floats.ROUNDING * (1 + abs(log)) if number != 1 else 0.0


def _negated(series: Series) -> Series:
    return [part and -part for part in series]


def _sign(series: Series) -> Array:
    value = series[0] or ZERO
    sign, error = (part[:, :1] if np.ndim(part) else part for part in (value.sign, value.error))
    if not np.all(error < 0.3):
        raise Unsupported
    return sign


def _chosen(condition: Array, a: Series, b: Series) -> Series:
    if np.all(condition) or not np.any(condition):
        return a if np.all(condition) else b
    orders = range(max(len(a), len(b)))
    return [(floats.term(a, k) or ZERO).where(condition, floats.term(b, k) or ZERO) for k in orders]
