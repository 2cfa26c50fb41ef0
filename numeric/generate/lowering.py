"""From a formula as written to the few kinds of node that generated code has."""

from __future__ import annotations

import functools

from derivations import expr as e
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.tree import apply, free_symbols, map_children
from numeric.generate.algebra import FALSE, UNDEFINED, add, call, choice, mul, num, rebuilt, value_of
from numeric.generate.derivatives import derivative
from numeric.reference import truth
from numeric.reference.functions.formulas import DEFINITIONS, as_function

_MOST_UNROLLED = 24
_GOLDEN = "((1 + sqrt(5))/2)"
_DEFINITIONS = {
    **{key: text for key, text in DEFINITIONS.items() if key != ("harmonic", 1)},
    ("harmonic", 2): "Piecewise((harmonic(a), b = 1), (zeta(b) - zeta(b, a + 1), True))",
    ("sinc", 1): "Piecewise((1, a = 0), (sin(a)/a, True))",
    ("acot", 1): "Piecewise((pi/2, a = 0), (atan(1/a), True))",
    ("KroneckerDelta", 2): "Piecewise((1, a = b), (0, True))",
    ("Heaviside", 1): "Heaviside(a, 1/2)",
    ("Heaviside", 2): "Piecewise((0, a < 0), (1, a > 0), (b, a = 0))",
    ("ff", 2): "rf(a - b + 1, b)",
    ("lcm", 2): "Piecewise((0, a*b = 0), (abs(a*b)/gcd(a, b), True))",
    ("bernoulli", 1): "bernoulli(a, 1)",
    ("fibonacci", 1): f"({_GOLDEN}^a - cos(pi*a)/{_GOLDEN}^a)/sqrt(5)",
    ("lucas", 1): f"{_GOLDEN}^a + cos(pi*a)/{_GOLDEN}^a",
}


class NotClosedError(InputError):
    """The formula has an integral, a limit or some other part that a generated function cannot evaluate."""


def is_closed(formula: Expr) -> bool:
    try:
        lowered(formula)
    except NotClosedError:
        return False
    return True


@functools.lru_cache(maxsize=4096)
def lowered(node: Expr) -> Expr:
    """Write out short sums, derivatives and the functions that are defined by others, and fold the numbers."""
    match node:
        case e.Num(value):
            return num(value)
        case e.Sym() | e.Const("pi" | "EulerGamma" | "Catalan"):
            return node
        case e.Call(name, arguments):
            return _call(name, arguments)
        case e.Subs(function, at):
            return lowered(apply(function, at))
        case e.Derivative(e.Lambda((name,), body), at, order):
            count = value_of(lowered(order))
            if count is not None and count in range(21):
                body = lowered(body)
                for _ in range(int(count)):
                    body = derivative(body, name, lowered)
                return _refolded(apply(e.Lambda((name,), body), lowered(at)))
        case e.Sum() | e.Product():
            return _fold(node)
        case e.Piecewise(values, conditions):
            pieces = zip(values, map(lowered, conditions), strict=True)
            return choice((lowered(value), condition) for value, condition in pieces if condition != FALSE)
        case e.Relation(_, "<" | "<=" | "=" | "!=" | ">=" | ">", _) | e.Member() | e.And() | e.Or() | e.Not():
            return _condition(node)
        case e.Neg() | e.Add() | e.Mul() | e.Div() | e.Pow():
            return _defined(map_children(node, lowered))
    raise NotClosedError(f"{node} is not a closed form")


def as_written(node: Expr) -> Expr:
    """A lowered formula in the notation again, for the engine and for people."""
    node = map_children(node, as_written)
    match node:
        case e.Num(value):
            return e.number(value)
        case e.Mul((e.Div(e.Num(top), e.Num() as bottom), *rest)):
            return e.Div(mul(e.Num(top), *rest), bottom)
        case e.Call("hyper", (e.Num(count), *rest, z)):
            return e.Call("hyper", (e.Tuple(tuple(rest[: int(count)])), e.Tuple(tuple(rest[int(count) :])), z))
        case e.Piecewise((), ()):
            return e.Div(e.ZERO, e.ZERO)
    return node


def _refolded(node: Expr) -> Expr:
    return _defined(map_children(node, _refolded))


def _defined(node: Expr) -> Expr:
    try:
        return rebuilt(node)
    except ZeroDivisionError:
        return UNDEFINED


def _call(name: str, arguments: tuple[Expr, ...]) -> Expr:
    match name, arguments:
        case "hyper", (e.Tuple(upper), e.Tuple(lower), z):
            # The first argument counts the upper parameters.
            return e.Call(name, (num(len(upper)), *map(lowered, (*upper, *lower, z))))
        case "Min" | "Max", _:
            return functools.reduce(lambda x, y: call(name, x, y), map(lowered, arguments))
    if (name, len(arguments)) in _DEFINITIONS:
        return lowered(apply(as_function(_DEFINITIONS[name, len(arguments)], len(arguments)), *arguments))
    return _defined(e.Call(name, tuple(map(lowered, arguments))))


def _fold(node: e.Sum | e.Product) -> Expr:
    try:
        lower, upper = lowered(node.lower), lowered(node.upper)
    except NotClosedError:
        raise NotClosedError(f"{node} is not a closed form") from None
    first, last = value_of(lower), value_of(upper)
    if first is None or last is None or first % 1 or last % 1 or last - first >= _MOST_UNROLLED:
        return type(node)(e.Lambda(node.function.variables, lowered(node.function.body)), lower, upper)
    parts = [lowered(apply(node.function, e.number(index))) for index in range(int(first), int(last) + 1)]
    return add(*parts) if isinstance(node, e.Sum) else mul(*parts)


def _condition(node: Expr) -> Expr:
    match node:
        case e.Member(_, "complex"):
            return e.TRUE
        case e.Member(element, "reals"):
            return lowered(e.Relation(e.Call("im", (element,)), "=", e.ZERO))
        case e.Member(element, _):
            return lowered(e.Relation(e.Call("floor", (e.Call("re", (element,)),)), "=", element))
    if not free_symbols(node) and (known := truth(node)) is not None:
        return e.TRUE if known else FALSE
    node = map_children(node, lowered)
    if isinstance(node, e.And | e.Or):
        neutral, decisive = (e.TRUE, FALSE) if isinstance(node, e.And) else (FALSE, e.TRUE)
        kept = tuple(condition for condition in node.conditions if condition != neutral)
        return decisive if decisive in kept else kept[0] if len(kept) == 1 else type(node)(kept)
    return node
