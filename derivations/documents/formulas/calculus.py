"""The grammar of integrals, sums, products, limits, derivatives and evaluation bars."""

from __future__ import annotations

import re
from typing import Literal

from derivations import expr as e
from derivations.documents.formulas.cursor import UNSTATED, Cursor, sum_of
from derivations.documents.formulas.names import scan_name
from derivations.documents.formulas.symbols import variable
from derivations.documents.formulas.tokens import Token, Tokens, closing, outermost, spelled, split
from derivations.expr import Expr
from derivations.tree import free_symbols, rational_value, walk

_INFINITIES = (e.INFINITY, e.Neg(e.INFINITY))
_ARROWS: dict[str, Literal["+", "-", "+-"]] = {
    "\\to": "+-",
    "\\downarrow": "+",
    "\\searrow": "+",
    "\\uparrow": "-",
    "\\nearrow": "-",
}


def at_differential(cursor: Cursor) -> bool:
    """Whether `dx` comes next, and is not the product of d and x."""
    if cursor.next.kind != "letter" or cursor.next.text != "d" or cursor.peek(1).kind != "letter":
        return False
    if cursor.next.latex != "d":
        return True
    if cursor.integrals:
        return cursor.peek(1).text not in ("d", "e")
    letters = [token.text if token.kind == "letter" else "" for token in cursor.formula]
    alone = any(a == "d" and not b for a, b in zip(letters, [*letters[1:], ""], strict=True))
    operator = any(token.sign in ("\\frac", "\\int") for token in cursor.formula) and "{d}{d" in spelled(cursor.formula)
    coefficient = (
        (alone and not operator) or {"a", "b", "c"} <= set(letters) or "d" in cursor.vocabulary.declared_symbols
    )
    return not coefficient


def differential(cursor: Cursor) -> Expr:
    """`dy/dx`, or else a differential outside an integral, which is a quantity of its own."""
    cursor.take()
    start = cursor.index
    name, power = variable(cursor)
    if cursor.next.sign == "(" and name in cursor.vocabulary.usage.called:
        cursor.group()
    if cursor.next.sign == "/" and cursor.peek(1).text in ("d", "\\partial") and cursor.peek(2).kind == "letter":
        body = cursor.read(cursor.tokens[start : cursor.index])
        cursor.index += 2
        by, power = variable(cursor)
        if power is not None:
            cursor.fail("the orders above and below the line differ")
        return e.Derivative(e.Lambda((by,), body), e.Sym(by), e.ONE)
    result = e.Apply("differential", (e.Sym(name),))
    return result if power is None else e.Pow(result, cursor.read(power))


def integration_variable(cursor: Cursor) -> str:
    cursor.take()
    name, power = variable(cursor)
    stieltjes = cursor.next.sign == "(" and name in cursor.vocabulary.usage.called and cursor.peek(2).sign == ")"
    if power is not None or stieltjes:
        cursor.fail("an integral with respect to a function or a measure is not read")
    return name


def integral(cursor: Cursor) -> Expr:
    sign = cursor.take()
    below, above = cursor.scripts()
    lower: Expr = UNSTATED
    upper: Expr | None = None
    if below is not None and above is None and [token.text for token in below] == ["ℝ"]:
        upper, lower = _INFINITIES
    elif (below is None) != (above is None):
        cursor.fail("an integral over a region, or with one limit, is not read", sign)
    elif below is not None and above is not None:
        lower, upper = cursor.read(split(below, "=")[-1]), cursor.read(split(above, "=")[-1])
    found: list[str] = []
    cursor.integrals.append(found)
    try:
        if at_differential(cursor):
            found.append(integration_variable(cursor))
            if cursor.accept("/"):
                body: Expr = e.Div(e.ONE, cursor.factor())
            else:
                body = cursor.term() if cursor.starts_factor() else e.ONE
        else:
            body = cursor.sum()
            if not found and at_differential(cursor):
                found.append(integration_variable(cursor))
                if cursor.next.sign == "/" and found[0] in (token.text for token in _next_factor(cursor)):
                    cursor.take()
                    body = e.Div(body, cursor.factor())
    finally:
        cursor.integrals.pop()
    if len(found) != 1:
        cursor.fail("the integral does not name its variable, as dx does", sign)
    cursor.integration_variables.append(found[0])
    return e.Integral(e.Lambda((found[0],), body), lower, upper or e.Sym(found[0]))


def _next_factor(cursor: Cursor) -> Tokens:
    return cursor.tokens[cursor.index + 1 : closing(cursor.tokens, cursor.index + 1) + 1]


def series(cursor: Cursor) -> Expr:
    """A sum or a product. It takes in the term that follows."""
    sign = cursor.take()
    below, above = cursor.scripts()
    if below and below[0].sign == "\\substack":
        below = below[2:-1]
    below, *left_out = split(below, "\\\\", ",") if below and "!=" in (token.sign for token in below) else [below]
    index, lower, upper = _range(cursor, below, sign)
    if above is not None:
        upper = cursor.read(above)
    cursor.bound.append(index)
    try:
        body = cursor.term()
        if sign.sign == "\\prod" and isinstance(body, e.Mul) and index not in free_symbols(body.factors[-1]):
            cursor.fail("it is unclear whether the last factor is inside the product: add brackets", sign)
        for condition in left_out:
            neutral = e.ZERO if sign.sign == "\\sum" else e.ONE
            body = e.Piecewise((body, neutral), (cursor.condition(condition or ()), e.TRUE))
    finally:
        cursor.bound.pop()
    if _next_term_has(cursor, index):
        cursor.fail(f"the index {index} also stands in the next term: add brackets")
    return (e.Sum if sign.sign == "\\sum" else e.Product)(e.Lambda((index,), body), lower, upper)


def _range(cursor: Cursor, below: Tokens | None, sign: Token) -> tuple[str, Expr, Expr]:
    if below is None:
        rest = spelled(split(cursor.tokens[cursor.index :], "+", "-")[0])
        letters = set(re.findall(r"_\{([a-z])\}", rest))
        if len(letters) != 1:
            cursor.fail(f"{sign.latex} does not name its index", sign)
        return letters.pop(), UNSTATED, UNSTATED
    signs = [token.sign for _, token in outermost(below) if token.sign in ("=", "<=", ">=", "<", ">")]
    parts = split(below, *signs)
    name = parts[1] if len(signs) == 2 else parts[0]
    known = signs in ([], ["="], [">="], ["<=", "<="], ["<=", "<"])
    if not known or not name or name[0].kind != "letter" or scan_name(name, 0).end != len(name):
        cursor.fail(f"the range {spelled(below)[:40]} is not read", sign)
    with cursor.inside(name):
        index = variable(cursor)[0]
    if len(signs) == 2:
        last = cursor.read(parts[2])
        return index, cursor.read(parts[0]), last - 1 if signs[1] == "<" and last != e.INFINITY else last
    return index, cursor.read(parts[1]) if signs else UNSTATED, e.INFINITY if signs == [">="] else UNSTATED


def _next_term_has(cursor: Cursor, name: str) -> bool:
    """Whether the term after the next + or - mentions `name`, other than under an operator of its own."""
    if cursor.next.sign not in ("+", "-"):
        return False
    term = split(cursor.tokens[cursor.index + 1 :], "+", "-")[0]
    operators = ("\\sum", "\\prod", "\\lim", "\\int")
    return any(t.text == name and t.kind == "letter" for t in term) and not any(t.sign in operators for t in term)


def limit(cursor: Cursor) -> Expr:
    sign = cursor.take()
    below = cursor.scripts()[0] or ()
    arrows = [token.sign for _, token in outermost(below) if token.sign in _ARROWS]
    if len(arrows) != 1:
        cursor.fail("the limit does not say what tends to what", sign)
    name, target = split(below, *arrows)
    with cursor.inside(name):
        by = variable(cursor)[0]
    direction = _ARROWS[arrows[0]]
    if side := re.search(r"\^\{[-+]\}$|(?<=.)[-+]$", spelled(target)):
        direction, target = "+" if "+" in side[0] else "-", target[: -len(side[0])]
    at = cursor.read(target)
    cursor.bound.append(by)
    try:
        terms = [cursor.term()]
        # The variable has no meaning outside the limit, so terms that have it are inside.
        while _next_term_has(cursor, by):
            terms.append(e.Neg(cursor.term()) if cursor.take().sign == "-" else cursor.term())
    finally:
        cursor.bound.pop()
    return e.Limit(e.Lambda((by,), sum_of(terms)), at, direction)


def is_derivative(above: Tokens, below: Tokens) -> bool:
    marked = len(below) > 1 and bool(above) and above[0].text == below[0].text in ("d", "\\partial")
    return marked and below[1].kind == "letter" and len(split(below, "+", "-")) == 1


def derivative(cursor: Cursor, above: Tokens, below: Tokens) -> Expr:
    """`\\frac{d^2 y}{dx^2}`, or the operator `\\frac{d}{dx}` with what follows it."""
    steps: list[tuple[str, Expr]] = []
    with cursor.inside(below):
        while cursor.next.text == below[0].text:
            cursor.take()
            name, power = variable(cursor)
            steps.append((name, e.ONE if power is None else cursor.read(power)))
    with cursor.inside(above):
        cursor.take()
        power = cursor.scripts()[1]
        total = e.ONE if power is None else cursor.read(power)
        body = None if cursor.finished else cursor.sum()
    orders = sum_of([order for _, order in steps])
    if (rational_value(total) or total) != (rational_value(orders) or orders):
        cursor.fail("the orders above and below the line differ", above[0])
    body = body or _operand(cursor, [name for name, _ in steps])
    # In d/dz [f]_{z=1} the value is put in after differentiating.
    outer = body if isinstance(body, e.Subs) and body.function.variables[0] in dict(steps) else None
    result = outer.function.body if outer else body
    for name, order in reversed(steps):
        result = e.Derivative(e.Lambda((name,), result), e.Sym(name), order)
    return e.Subs(e.Lambda(outer.function.variables, result), outer.at) if outer else result


def subscripted_derivative(cursor: Cursor) -> Expr:
    """`\\partial_x^2 u`."""
    sign = cursor.take()
    below, above = cursor.scripts()
    with cursor.inside(below or ()):
        name = variable(cursor)[0]
    if name in ("i", "j", "k", "mu", "nu"):
        cursor.fail("the subscript of \\partial may be a variable or an index: write \\frac", sign)
    order = e.ONE if above is None else cursor.read(above)
    return e.Derivative(e.Lambda((name,), _operand(cursor, [name])), e.Sym(name), order)


def _operand(cursor: Cursor, names: list[str]) -> Expr:
    start, bracket = cursor.index, cursor.next.sign
    first = cursor.factor()
    closed = bracket in ("(", "[", "\\{") and cursor.index == closing(cursor.tokens, start) + 1
    if not cursor.starts_factor() and cursor.next.sign not in ("*", "/"):
        return first
    after_first, cursor.index = cursor.index, start
    whole = cursor.term()
    rest = cursor.tokens[after_first : cursor.index]
    dotted = any(token.sign == "*" for _, token in outermost(rest))
    if closed and (bracket != "(" or rest[0].sign == "*" or rest[0].gap == 2):
        cursor.index = after_first
        return first
    if (closed or dotted) and set(names) & set(free_symbols(first)) and any(token.text in names for token in rest):
        cursor.fail("it is unclear how much of the product is differentiated: add brackets", rest[0])
    return whole


def bar_variable(cursor: Cursor, body: Expr, below: Tokens) -> str:
    if len(parts := split(below, "=")) == 2:
        with cursor.inside(parts[0]):
            return variable(cursor)[0]
    symbols = free_symbols(body)
    if isinstance(body, e.Derivative):
        return body.function.variables[0]
    text = " ".join(token.text for token in cursor.formula)
    inner_first = [*reversed(cursor.integration_variables), *re.findall(r"\bd (\w+)", text)]
    pending = re.findall(r"\bd (\w+)", " ".join(token.text for token in cursor.tokens[cursor.index :]))
    candidates = [name for name in dict.fromkeys(inner_first) if name in symbols] or list(symbols)
    if len(candidates) > 1 and cursor.integrals:
        candidates = [name for name in candidates if name not in pending]
    if len(candidates) != 1:
        cursor.fail("the evaluation bar does not name its variable: write x=a below it", below[0] if below else None)
    return candidates[0]


def evaluated(cursor: Cursor, body: Expr, below: Tokens, above: Tokens | None) -> Expr:
    """`[F]_a^b` or `F|_{x=a}`."""
    function = e.Lambda((bar_variable(cursor, body, below),), body)
    lower = cursor.read(split(below, "=")[-1])
    if above is None:
        return e.Limit(function, lower) if lower in _INFINITIES else e.Subs(function, lower)
    upper = cursor.read(split(above, "=")[-1])
    return e.Add((_end_value(function, upper, "-"), e.Neg(_end_value(function, lower, "+"))))


def _end_value(function: e.Lambda, at: Expr, side: Literal["+", "-"]) -> Expr:
    if at in _INFINITIES:
        return e.Limit(function, at)
    logarithms = (node for node in walk(function.body) if isinstance(node, e.Call) and node.name == "log")
    if at == e.ZERO and any(node.arguments[0] == e.Sym(function.variables[0]) for node in logarithms):
        return e.Limit(function, at, side)
    return e.Subs(function, at)
