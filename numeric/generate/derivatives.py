"""Derivatives of lowered formulas."""

from __future__ import annotations

from collections.abc import Callable

from derivations import expr as e
from derivations.expr import ONE, ZERO, Expr
from derivations.tree import apply, free_symbols, fresh_name, substitute, walk
from numeric.generate.algebra import UNDEFINED, add, call, choice, div, folded, mul, neg, power, sub, value_of
from numeric.reference.functions.formulas import ARGUMENT_NAMES, SLOPES, as_function

_SLOPES = {
    **SLOPES,
    ("sqrt", 1, 0): "1/(2*sqrt(a))",
    ("abs", 1, 0): "a/abs(a)",
    ("sign", 1, 0): "Piecewise((0, a != 0))",
    ("floor", 1, 0): "Piecewise((0, a != floor(a)))",
    ("ceiling", 1, 0): "Piecewise((0, a != floor(a)))",
    ("Min", 2, 0): "Piecewise((1, a < b), (0, a > b))",
    ("Min", 2, 1): "Piecewise((0, a < b), (1, a > b))",
    ("Max", 2, 0): "Piecewise((0, a < b), (1, a > b))",
    ("Max", 2, 1): "Piecewise((1, a < b), (0, a > b))",
    ("atan2", 2, 0): "b/(a^2 + b^2)",
    ("atan2", 2, 1): "-a/(a^2 + b^2)",
    ("harmonic", 1, 0): "polygamma(1, a + 1)",
}


def derivative(formula: Expr, name: str, lowered: Callable[[Expr], Expr]) -> Expr:
    """It is undefined where pieces meet, so that the function takes its limit there, if it has one.

    A part with no rule stays a `Derivative`, which the function takes numerically.
    """

    def slope(node: Expr) -> Expr:
        if name not in free_symbols(node):
            return ZERO
        match node:
            case e.Sym():
                return ONE
            case e.Neg(operand):
                return neg(slope(operand))
            case e.Add(parts):
                return add(*map(slope, parts))
            case e.Mul(parts):
                return add(*(mul(*parts[:i], slope(part), *parts[i + 1 :]) for i, part in enumerate(parts)))
            case e.Div(top, bottom):
                return div(sub(slope(top), mul(node, slope(bottom))), bottom)
            case e.Pow(base, exponent):
                lower = power(base, sub(exponent, ONE)) if value_of(base) is None else ZERO
                by_exponent = mul(node, e.Call("log", (base,)), slope(exponent))
                return add(mul(exponent, lower, slope(base)), by_exponent)
            case e.Call("re" | "im" | "conjugate" as part, (argument,)):
                return call(part, slope(argument))
            case e.Call(function, arguments) if not (function == "abs" and _may_be_complex(node)):
                varying = [i for i, argument in enumerate(arguments) if name in free_symbols(argument)]
                if all((function, len(arguments), i) in _SLOPES for i in varying):
                    return add(*(mul(_partial(node, i, lowered), slope(arguments[i])) for i in varying))
            case e.Piecewise(values, conditions):
                borders = [
                    (UNDEFINED, e.Relation(part.left, "=", part.right))
                    for part in dict.fromkeys(walk(*conditions))
                    if isinstance(part, e.Relation) and name in free_symbols(part)
                ]
                return choice([*borders, *zip(map(slope, values), conditions, strict=True)])
            case e.Sum(e.Lambda(variables, body), lower, upper) if name not in free_symbols(lower, upper):
                return e.Sum(e.Lambda(variables, slope(body)), lower, upper)
        moving = fresh_name(name, [part.name for part in walk(node) if isinstance(part, e.Sym)])
        return e.Derivative(e.Lambda((moving,), substitute(node, {name: e.Sym(moving)})), e.Sym(name), ONE)

    return slope(formula)


def _partial(node: e.Call, position: int, lowered: Callable[[Expr], Expr]) -> Expr:
    count = len(node.arguments)
    rule = lowered(as_function(_SLOPES[node.name, count, position], count).body)
    return folded(apply(e.Lambda(ARGUMENT_NAMES[:count], rule), *node.arguments))


def _may_be_complex(node: Expr) -> bool:
    return any(
        (isinstance(part, e.Call) and part.name not in ("abs", "exp", "sin", "cos"))
        or (isinstance(part, e.Pow) and (value_of(part.exponent) or 0.5) % 1)
        for part in walk(node)
    )
