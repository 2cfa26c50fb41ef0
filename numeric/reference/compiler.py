"""Turns a tree, once, into a closure that evaluates it in a `Scope`."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any

from flint import acb, arb

from derivations import expr
from derivations.errors import InputError
from derivations.expr import Expr
from numeric.reference import conditions
from numeric.reference.failures import NoValue, diverges, undefined, unknown
from numeric.reference.functions.calls import call
from numeric.reference.functions.powers import power
from numeric.reference.numbers import (
    ONE,
    PI,
    Infinity,
    Number,
    bounded,
    divide,
    from_fraction,
    is_real,
    sign,
)
from numeric.reference.outcomes import Diverges
from numeric.reference.scope import Compiled, Known, PerTree, Scope

# Each is a function (node, scope) -> Number, in a module of this package that is loaded when first needed.
_METHODS: dict[type[Expr], str] = {
    expr.Derivative: "derivatives:derivative",
    expr.Integral: "integrals.api:integral",
    expr.Sum: "finite_sums:sum_or_product",
    expr.Product: "finite_sums:sum_or_product",
    expr.Limit: "limits.limit:limit",
    expr.ChainMean: "processes.chains:chain_mean",
    expr.ChainTotal: "processes.chains:chain_total",
    expr.OdeValue: "processes.equations:ode_value",
    expr.RecurrenceValue: "processes.equations:recurrence_value",
    expr.Root: "processes.equations:root",
    expr.Computed: "processes.programs:computed",
}

_CONSTANTS: dict[str, Callable[[], Number]] = {
    "pi": lambda: PI,
    "oo": Infinity,
    "EulerGamma": lambda: acb(arb.const_euler()),
    "Catalan": lambda: acb(arb.const_catalan()),
}


@PerTree
def compiled(tree: Expr) -> Compiled:
    if build := _BUILDERS.get(type(tree)):
        return build(tree)
    if type(tree) not in _METHODS:
        return _unsupported(tree)
    module, name = _METHODS[type(tree)].split(":")
    method = getattr(import_module(f"numeric.reference.{module}"), name)
    return lambda scope: method(tree, scope)


def _unsupported(tree: Expr) -> Compiled:
    def fail(scope: Scope) -> Number:
        raise unknown(f"{type(tree).__name__} has no numeric value")

    return fail


def _fixed(value: Number) -> Compiled:
    return lambda scope: value


def _symbol(tree: expr.Sym) -> Compiled:
    name = tree.name

    def look_up(scope: Scope) -> Number:
        try:
            return scope.variables[name]
        except KeyError:
            raise InputError(f"the symbol {name} has no value") from None

    return look_up


def _constant(tree: expr.Const) -> Compiled:
    make = _CONSTANTS[tree.name]
    return lambda scope: make()


def _negation(tree: expr.Neg) -> Compiled:
    operand = compiled(tree.operand)

    def negate(scope: Scope) -> Number:
        try:
            return -operand(scope)
        except NoValue as failure:
            raise _redirected(failure, lambda: -1) from None

    return negate


def _addition(tree: expr.Add) -> Compiled:
    first, *rest = terms = [compiled(term) for term in tree.terms] or [_fixed(ONE - 1)]

    def add(scope: Scope) -> Number:
        term = first
        try:
            total = first(scope)
            for term in rest:
                total = total + term(scope)
        except NoValue as failure:
            raise _redirected(failure, lambda: abs(_sign_of_others(terms, term, scope, added=True))) from None
        return bounded(total)

    return add


def _multiplication(tree: expr.Mul) -> Compiled:
    first, *rest = factors = [compiled(factor) for factor in tree.factors] or [_fixed(ONE)]

    def multiply(scope: Scope) -> Number:
        factor = first
        try:
            total = first(scope)
            for factor in rest:
                total = total * factor(scope)
        except NoValue as failure:
            raise _redirected(failure, lambda: _sign_of_others(factors, factor, scope)) from None
        return bounded(total)

    return multiply


def _division(tree: expr.Div) -> Compiled:
    above, below = compiled(tree.numerator), compiled(tree.denominator)

    def quotient(scope: Scope) -> Number:
        part = above
        try:
            numerator = above(scope)
            part = below
            return bounded(divide(numerator, below(scope)))
        except NoValue as failure:
            raise _redirected(failure, lambda: sign(below(scope)) if part is above else None) from None

    return quotient


def _sign_of_others(parts: list[Compiled], failed: Compiled, scope: Scope, added: bool = False) -> int:
    result = 1
    for index, part in enumerate(parts):
        if index != parts.index(failed):
            value = part(scope)
            result *= int(is_real(value)) if added else sign(value)
    return result


def _redirected(failure: NoValue, factor: Callable[[], int | None]) -> NoValue:
    """The failure of a whole formula, from that of a part. `factor` gives the effect on the sign of an infinity.

    Where it gives None, the formula could be read as finite, as in 1/oo, so the divergence must refute nothing.
    """
    outcome = failure.outcome
    if not isinstance(outcome, Diverges):
        return failure
    try:
        effect = factor()
    except NoValue:
        effect = 0
    if effect is None:
        return unknown(f"{outcome.reason}, inside a function that may still have a limit")
    return diverges(outcome.reason, outcome.direction * effect)


def _power(tree: expr.Pow) -> Compiled:
    if tree.base == expr.EULER_NUMBER:
        return _call(expr.Call("exp", (tree.exponent,)))
    base, exponent = compiled(tree.base), compiled(tree.exponent)

    def grows(scope: Scope) -> int | None:
        try:
            return 0 if sign(exponent(scope)) > 0 else None
        except NoValue:
            return None

    def raise_to(scope: Scope) -> Number:
        try:
            return power(base(scope), exponent(scope), scope)
        except NoValue as failure:
            raise _redirected(failure, lambda: grows(scope)) from None

    return raise_to


def _call(tree: expr.Call) -> Compiled:
    name, arguments = tree.name, [compiled(argument) for argument in tree.arguments]
    effect = 0 if name in ("sqrt", "abs", "log") else None

    def apply(scope: Scope) -> Number:
        try:
            return call(name, [argument(scope) for argument in arguments], scope)
        except NoValue as failure:
            raise _redirected(failure, lambda: effect) from None

    return apply


def _tuple(tree: expr.Tuple) -> Compiled:
    items = [compiled(item) for item in tree.items]
    return lambda scope: tuple(item(scope) for item in items)


def _substitution(tree: expr.Subs) -> Compiled:
    at = compiled(tree.at)
    return lambda scope: scope.apply(tree.function, at(scope))


def _piecewise(tree: expr.Piecewise) -> Compiled:
    pieces = [(compiled(test), compiled(value)) for test, value in zip(tree.conditions, tree.values, strict=True)]

    def choose(scope: Scope) -> Number:
        for holds, value in pieces:
            if holds(scope):
                return value(scope)
        raise undefined("no piece of the Piecewise applies")

    return choose


_BUILDERS: dict[type[Expr], Callable[[Any], Compiled]] = {
    expr.Num: lambda tree: _fixed(from_fraction(tree.value)),
    Known: lambda tree: _fixed(tree.number),
    expr.Sym: _symbol,
    expr.Const: _constant,
    expr.Neg: _negation,
    expr.Add: _addition,
    expr.Mul: _multiplication,
    expr.Div: _division,
    expr.Pow: _power,
    expr.Call: _call,
    expr.Tuple: _tuple,
    expr.Subs: _substitution,
    expr.Piecewise: _piecewise,
    expr.Relation: lambda tree: conditions.relation(compiled(tree.left), tree.sign, compiled(tree.right)),
    expr.Member: lambda tree: conditions.membership(compiled(tree.element), tree.number_set),
    expr.And: lambda tree: conditions.junction([compiled(part) for part in tree.conditions], decisive=False),
    expr.Or: lambda tree: conditions.junction([compiled(part) for part in tree.conditions], decisive=True),
    expr.Not: lambda tree: conditions.negation(compiled(tree.condition)),
}
