"""Reading the line that a student types, and telling whether it is a line that is already there."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from checks.api import read_claims
from derivations import expr as e
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.notation import parse_expression
from derivations.tree import apply, children, map_children, rational_value, walk

_SIGN = r"[<>~]=|[=<>≤≥≈]|\\(?:[lg]eq?|approx)\b"
_MINUS, _INVERSE = e.Neg(e.ONE), e.Num(Fraction(-1))
_INNERMOST_BRACKETS = re.compile(r"\([^()]*\)|\{[^{}]*\}")


def read_answer(text: str, earlier: Sequence[Expr]) -> Expr:
    """A formula in plain notation or LaTeX. It may follow its relation sign, or an `earlier` line and that sign."""
    text = re.sub(rf"^\s*(?:{_SIGN})", "", text.strip().strip("$")).strip()
    if not re.search(_SIGN, _outside_brackets(text)):
        return read_claims(f"0 = {text}")[0].right if re.search(r"[\\{]", text) else parse_expression(text)
    first, *more = read_claims(text)
    if more or not any(same_but_for_order(first.left, line) for line in earlier):
        raise InputError("type the next line alone: one formula, with no relation sign inside it")
    return first.right


def _outside_brackets(text: str) -> str:
    while (shorter := _INNERMOST_BRACKETS.sub("", text)) != text:
        text = shorter
    return text


def same_but_for_order(first: Expr, second: Expr) -> bool:
    """Whether two formulas differ only in order, grouping or dummy variables, or by adding 0 or multiplying by 1."""
    return _tidy(first, 0) == _tidy(second, 0)


def same_once_cancelled(first: Expr, second: Expr) -> bool:
    """Whether they are the same once numbers are worked out, like terms collected and common factors cancelled."""
    return _cancelled(_tidy(first, 0)) == _cancelled(_tidy(second, 0))


def wraps(formula: Expr, line: Expr) -> bool:
    """Whether the whole of `line` stands in `formula`, in any order."""
    line = _tidy(line, 0)
    parts = Counter(children(line))
    return any(
        node == line
        or (isinstance(line, e.Add | e.Mul) and type(node) is type(line) and parts <= Counter(children(node)))
        for node in walk(_tidy(formula, 0))
    )


def _cancelled(node: Expr) -> Expr:
    """Only to be compared: unlike those of a formula, its numbers may be negative."""
    node = map_children(node, _cancelled)
    if (value := rational_value(node)) is not None:
        return e.Num(value)
    if isinstance(node, e.Add):
        counts: dict[Expr, Fraction] = {}
        for term in (inner for one in node.terms for inner in (one.terms if isinstance(one, e.Add) else [one])):
            number, rest = _coefficient(term)
            counts[rest] = counts.get(rest, Fraction(0)) + number
        return _gathered(e.Add, [_scaled(number, [rest]) for rest, number in counts.items() if number])
    if not isinstance(node, e.Mul):
        return node
    number, rest = _coefficient(_gathered(e.Mul, node.factors))
    # Writing a square as a product can be a step, so equal factors are not made into a power.
    factors = rest.factors if isinstance(rest, e.Mul) else (rest,)
    inverses = {factor: factor.base for factor in factors if isinstance(factor, e.Pow) and factor.exponent == _INVERSE}
    above = Counter(factor for factor in factors if factor not in inverses)
    below = Counter(inverses[factor] for factor in factors if factor in inverses)
    return _scaled(
        number, [*(above - below).elements(), *(e.Pow(base, _INVERSE) for base in (below - above).elements())]
    )


def _coefficient(term: Expr) -> tuple[Fraction, Expr]:
    factors = term.factors if isinstance(term, e.Mul) else (term,)
    number = math.prod((factor.value for factor in factors if isinstance(factor, e.Num)), start=Fraction(1))
    return number, _gathered(e.Mul, [factor for factor in factors if not isinstance(factor, e.Num)])


def _scaled(number: Fraction, factors: Sequence[Expr]) -> Expr:
    return _gathered(e.Mul, [e.Num(number), *factors])


def _tidy(node: Expr, depth: int) -> Expr:
    if isinstance(node, e.Lambda):
        dummies = tuple(f"#{depth}.{index}" for index in range(len(node.variables)))
        return e.Lambda(dummies, _tidy(apply(node, *map(e.Sym, dummies)), depth + 1))
    match node := map_children(node, lambda child: _tidy(child, depth)):
        case e.Pow(base, e.ONE):
            return base
        case e.Neg(e.ZERO):
            return e.ZERO
        case e.Neg(operand):
            return _gathered(e.Mul, [_MINUS, operand])
        case e.Div(above, below):
            divisors = below.factors if isinstance(below, e.Mul) else (below,)
            return _gathered(e.Mul, [above, *(d if d in (e.ONE, _MINUS) else e.Pow(d, _MINUS) for d in divisors)])
        case e.Add(parts) | e.Mul(parts):
            return _gathered(type(node), parts)
    return node


def _gathered(kind: type[e.Add | e.Mul], parts: Sequence[Expr]) -> Expr:
    neutral = e.ZERO if kind is e.Add else e.ONE
    flat = [inner for part in parts for inner in (children(part) if isinstance(part, kind) else [part])]
    if kind is e.Mul:
        flat = [part for part in flat if part != _MINUS] + [_MINUS] * (flat.count(_MINUS) % 2)
    kept = sorted((part for part in flat if part != neutral), key=str) or [neutral]
    return kept[0] if len(kept) == 1 else kind(tuple(kept))
