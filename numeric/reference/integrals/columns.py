"""Evaluates a formula at many nodes at once, with the loops in C.

A `Column` is a list with one entry for each node, or one entry for all. An entry is an `arb`, an `acb`, or an
`arb_series` under a derivative. Whatever goes wrong gives a ball that is not finite, and is left to `Scope`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from itertools import repeat
from math import factorial
from typing import Any, TypeAlias

from flint import acb, arb, arb_series, ctx, fmpq

from derivations import expr as e
from derivations.expr import Expr
from derivations.tree import children, contains, rational_value
from numeric.reference.failures import NoValue
from numeric.reference.jets import Jet, series_length
from numeric.reference.numbers import Number, ball, from_fraction, is_real, is_scalar
from numeric.reference.scope import Scope, symbols_of

Column: TypeAlias = Any
NAN = arb("nan")

_METHODS = {name: operator.methodcaller(name) for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "atan")}
_SCALAR_METHODS: dict[str, Callable[[Any], Any]] = {
    **{name: operator.methodcaller(name) for name in ("sinh", "cosh", "tanh", "sinc", "expm1", "log1p")},
    "abs": abs,
    "re": operator.attrgetter("real"),
    "im": operator.attrgetter("imag"),
    "floor": lambda x: x.floor() if type(x) is arb else NAN,
    "frac": lambda x: x - x.floor() if type(x) is arb else NAN,
}
_ARITHMETIC = {e.Add: operator.add, e.Mul: operator.mul, e.Div: operator.truediv, e.Pow: operator.pow}
_EXTREMES = {"Min": arb.min, "Max": arb.max}
# Each comparison and its opposite. On balls that overlap, neither holds.
_ORDERS = {
    "<": (operator.lt, operator.ge),
    "<=": (operator.le, operator.gt),
    ">": (operator.gt, operator.le),
    ">=": (operator.ge, operator.lt),
}
_HIGHEST_ORDER = 12
_MOST_DIGITS_IN_FLOATS, _MOST_BITS_IN_FLOATS = 15, 127


class Batch:
    """The nodes, the other symbols' values, and the failures met so far, by position."""

    def __init__(self, scope: Scope, variable: str, nodes: list[arb], entries: dict[str, Column]) -> None:
        self.scope, self.variable, self.nodes = scope, variable, nodes
        self.columns = {**entries, variable: nodes}
        self.failures: dict[int, NoValue] = {}
        self.done: dict[int, Column] = {}

    def only(self, rows: list[int]) -> Batch:
        columns = {name: [c[row] for row in rows] if type(c) is list else c for name, c in self.columns.items()}
        return Batch(self.scope, self.variable, columns[self.variable], columns)


Program = Callable[[Batch], Column]


def entry(value: Number) -> Column:
    """The entry that stands for a number. Raises ValueError for one that columns cannot hold."""
    if type(value) is acb:
        return value.real if value.imag.is_zero() else value
    if is_scalar(value):
        return arb(value) if type(value) is fmpq else entry(ball(value))
    if type(value) is Jet and all(map(is_real, value.terms)):
        return arb_series([entry(term) for term in value.terms], prec=len(value.terms))
    raise ValueError(value)


def coefficient(value: Column, order: int) -> arb:
    if type(value) is arb_series:
        return value[order] if order < value.prec else NAN
    if type(value) is not arb:
        return NAN
    return arb(0) if order and value.is_finite() else value


def program(tree: Expr, variable: str, *, on_jets: bool) -> Program:
    """With `on_jets`, the symbols other than `variable` may have series as values."""

    alike: dict[Expr, Expr] = {}

    def build(node: Expr) -> Program:
        if not _is_direct(node, on_jets):
            shared = alike.setdefault(node, node)
            return lambda batch: _once(shared, batch)
        match node:
            case e.Sym(name):
                return lambda batch: batch.columns[name]
            case e.Num(value):
                exact = from_fraction(value)
                return lambda batch: arb(exact)
            case e.Const():
                return lambda batch: entry(batch.scope.value(node))
            case e.Integral():
                return lambda batch: _integral(node, batch)
            case e.Derivative(function, at, order):
                return _derivative(function, build(at), int(rational_value(order) or 0), variable)
            case e.Piecewise(values, conditions):
                pieces = [(_condition(test, build), build(v)) for test, v in zip(conditions, values, strict=True)]
                return lambda batch: _piecewise(pieces, batch)
        parts = [build(child) for child in children(node)]
        if isinstance(node, e.Neg | e.Call) and len(parts) == 1:
            method: Any = operator.neg if isinstance(node, e.Neg) else {**_METHODS, **_SCALAR_METHODS}[node.name]
            return lambda batch: _each(method, parts[0](batch))
        operation = _EXTREMES[node.name] if isinstance(node, e.Call) else _ARITHMETIC[type(node)]
        return lambda batch: reduce(lambda a, b: _pairs(operation, a, b), [part(batch) for part in parts])

    return build(tree)


def _is_direct(node: Expr, on_jets: bool) -> bool:
    if isinstance(node, e.Piecewise):
        plain = all(map(_is_all_direct, node.values)) and not contains(node, e.Integral)
        return not on_jets and plain and all(map(_is_comparison, node.conditions))
    if isinstance(node, e.Call) and node.name in _EXTREMES:
        return not on_jets and len(node.arguments) > 1
    if isinstance(node, e.Call):
        return len(node.arguments) == 1 and (node.name in _METHODS or (node.name in _SCALAR_METHODS and not on_jets))
    if isinstance(node, e.Derivative):
        order = rational_value(node.order)
        return not on_jets and order in range(1, _HIGHEST_ORDER) and _is_all_direct(node.function.body)
    if isinstance(node, e.Sym | e.Num | e.Const | e.Neg | e.Integral | e.Lambda):
        return True
    return type(node) in _ARITHMETIC and any(children(node))


def _is_all_direct(tree: Expr) -> bool:
    return _is_direct(tree, on_jets=True) and all(map(_is_all_direct, children(tree)))


def _is_comparison(condition: Expr) -> bool:
    if isinstance(condition, e.And):
        return all(map(_is_comparison, condition.conditions))
    return isinstance(condition, e.Relation) and condition.sign in _ORDERS


def _condition(condition: Expr, build: Callable[[Expr], Program]) -> Program:
    """Its entries are True, False, or None where the balls cannot tell."""
    if not isinstance(condition, e.Relation):
        parts = [_condition(part, build) for part in children(condition)]
        return lambda batch: reduce(lambda a, b: _pairs(lambda p, q: p and q, a, b), [p(batch) for p in parts], True)
    left, right, (holds, fails) = build(condition.left), build(condition.right), _ORDERS[condition.sign]
    return lambda batch: _pairs(lambda a, b: holds(a, b) or (False if fails(a, b) else None), left(batch), right(batch))


def _piecewise(pieces: list[tuple[Program, Program]], batch: Batch) -> Column:
    values: list[Any] = [None] * len(batch.nodes)
    for condition, value in pieces:
        answers = spread(condition(batch), len(values))
        found = spread(value(batch), len(values)) if any(answers) else answers
        for position, answer in enumerate(answers):
            if values[position] is None and answer is not False:
                values[position] = found[position] if answer else NAN
    return [NAN if value is None else value for value in values]


def spread(column: Column, length: int) -> list[Any]:
    return column if type(column) is list else [column] * length


def _derivative(function: e.Lambda, at: Program, order: int, variable: str) -> Program:
    body, name = program(function.body, variable, on_jets=True), function.variables[0]

    def differentiate(batch: Batch) -> Column:
        outer = batch.columns
        with series_length(order + 1):
            batch.columns = {**outer, name: _each(lambda x: arb_series([x, 1], prec=order + 1), at(batch))}
            values = body(batch)
        batch.columns = outer
        return _each(lambda value: coefficient(value, order) * factorial(order), values)

    return differentiate


def _integral(node: e.Integral, batch: Batch) -> Column:
    if batch.scope.run.digits > _MOST_DIGITS_IN_FLOATS or ctx.prec > _MOST_BITS_IN_FLOATS:
        return [NAN] * len(batch.nodes)
    from numeric.reference.integrals.inner import inner_integral  # It loads NumPy.

    return inner_integral(node, batch)


def _each(method: Callable[[Any], Any], column: Column) -> Column:
    return list(map(method, column)) if type(column) is list else method(column)


def _pairs(operation: Callable[[Any, Any], Any], left: Column, right: Column) -> Column:
    if type(left) is list:
        return list(map(operation, left, right if type(right) is list else repeat(right)))
    return list(map(operation, repeat(left), right)) if type(right) is list else operation(left, right)


def _once(tree: Expr, batch: Batch) -> Column:
    if id(tree) not in batch.done:
        batch.done[id(tree)] = _one_by_one(tree, batch)
    return batch.done[id(tree)]


def _one_by_one(tree: Expr, batch: Batch) -> Column:
    if batch.variable not in symbols_of(tree):
        return entry(batch.scope.value(tree))
    evaluate, values = batch.scope.run.compiled(tree), []
    for position, node in enumerate(batch.nodes):
        batch.scope.run.deadline.check()
        try:
            values.append(entry(evaluate(batch.scope.bind({batch.variable: acb(node)}))))
        except NoValue as failure:
            batch.failures[position] = failure
            values.append(NAN)
    return values
