"""Formula trees as plain notation. What the parser built is printed so that it parses to the same tree."""

from __future__ import annotations

from collections.abc import Iterable

from derivations import expr as e
from derivations.expr import Expr
from derivations.tree import apply, free_symbols, fresh_name

_SUM, _NEGATION, _PRODUCT, _POWER, _ATOM = range(5)


def to_text(node: Expr) -> str:
    match node:
        case e.Num(value, text):
            return text or str(value)
        case e.Rounded(text):
            return f"Rounded({text})"
        case e.Sym(name) | e.Const(name):
            return name
        case e.Neg(operand):
            return "-" + _bracketed(operand, _PRODUCT)
        case e.Add((first, *rest)):
            return _bracketed(first, _NEGATION) + "".join(map(_following_term, rest))
        case e.Mul((first, *rest)):
            head = _bracketed(first, _PRODUCT if isinstance(first, e.Div) else _POWER)
            return "*".join([head, *(_bracketed(factor, _POWER) for factor in rest)])
        case e.Div(numerator, denominator):
            return f"{_bracketed(numerator, _PRODUCT)}/{_bracketed(denominator, _POWER)}"
        case e.Pow(base, exponent):
            return f"{_bracketed(base, _ATOM)}^{_bracketed(exponent, _ATOM)}"
        case e.Call(name, arguments) | e.Apply(name, arguments):
            return f"{name}({_listed(arguments)})"
        case e.Tuple(items):
            return f"({_listed(items)}{',' * (len(items) == 1)})"
        case e.Lambda(variables, body):
            return f"({', '.join(variables)}) -> {body}"
        case e.Relation() | e.Member() | e.And() | e.Or() | e.Not() | e.ForAll():
            return _condition(node)
    return _operator(node)


def _operator(node: Expr) -> str:
    kind = type(node).__name__
    match node:
        case (
            e.Integral(f, lower, upper) | e.Sum(f, lower, upper) | e.Product(f, lower, upper) | e.Root(f, lower, upper)
        ):
            inner = to_text(f.body)
            if type(f.body) is type(node) and not isinstance(node, e.Root):
                inner = inner[len(kind) + 1 : -1]
            return f"{kind}({inner}, ({f.variables[0]}, {lower}, {upper}))"
        case e.Derivative():
            return _derivative(node)
        case e.Subs(e.Lambda((variable,), body), at):
            return f"Subs({body}, {variable}, {at})"
        case e.Limit(e.Lambda((variable,), body), at, direction):
            side = "" if direction == "+-" else f', "{direction}"'
            return f"Limit({body}, {variable}, {at}{side})"
        case e.Piecewise(values, conditions):
            return f"Piecewise({_listed(map(e.Tuple, zip(values, conditions, strict=True)))})"
        case (
            e.ChainMean(start, rule, value, end)
            | e.OdeValue(start, rule, value, end)
            | e.RecurrenceValue(start, rule, value, end)
        ):
            return f"{kind}({value.body} at {end}; start {e.Tuple(start)}; {rule})"
        case e.ChainTotal(start, jumps, reward):
            return f"{kind}({reward.body}; start {e.Tuple(start)}; {jumps})"
        case e.Computed(target, arguments):
            return f"{target.rpartition(':')[2]}({_listed(arguments)})"
    raise TypeError(f"cannot print a {kind}")


def _derivative(node: e.Derivative) -> str:
    (variable,), body = node.function.variables, node.function.body
    elsewhere = node.at != e.Sym(variable)
    if elsewhere and variable in free_symbols(node.order):
        variable = fresh_name(variable, free_symbols(body, node.order))
        body = apply(node.function, e.Sym(variable))
    if node.order == e.ONE:
        text = f"Derivative({body}, {variable})"
    elif isinstance(node.order, e.Num):
        text = f"Derivative({body}, {variable}, {node.order})"
    else:
        text = f"Derivative({body}, ({variable}, {node.order}))"
    return f"Subs({text}, {variable}, {node.at})" if elsewhere else text


def _condition(node: Expr) -> str:
    match node:
        case e.Relation(left, "~=", e.Rounded(text)):
            return f"{left} ~= {text}"
        case e.Relation(left, sign, right):
            return f"{left} {sign} {right}"
        case e.Member(element, number_set):
            return f"{element} in {number_set}"
        case e.And(()):
            return "True"
        case e.And(conditions) | e.Or(conditions):
            return f"{type(node).__name__}({_listed(conditions)})"
        case e.Not(condition):
            return f"Not({condition})"
        case e.ForAll(where, holds):
            return f"{holds.body} for all {', '.join(holds.variables) if where.body == e.TRUE else where.body}"
    raise TypeError(f"{type(node).__name__} is no condition")


def _following_term(term: Expr) -> str:
    return f" - {_bracketed(term.operand, _PRODUCT)}" if isinstance(term, e.Neg) else f" + {_bracketed(term, _PRODUCT)}"


def _listed(nodes: Iterable[Expr]) -> str:
    return ", ".join(map(to_text, nodes))


def _bracketed(node: Expr, least: int) -> str:
    return to_text(node) if _binding(node) >= least else f"({to_text(node)})"


def _binding(node: Expr) -> int:
    if isinstance(node, e.Num) and node.text is None and node.value.denominator != 1:
        return _PRODUCT
    return {e.Add: _SUM, e.Neg: _NEGATION, e.Mul: _PRODUCT, e.Div: _PRODUCT, e.Pow: _POWER}.get(type(node), _ATOM)
