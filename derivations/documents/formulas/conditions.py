"""Conditions as papers print them: `0 < p < 1`, `a, b > 0`, `x \\in [0, 1)`, `n = 0, 1, \\dots, N`."""

from __future__ import annotations

import re
from typing import cast

from derivations import expr as e
from derivations.documents.formulas.cursor import Cursor
from derivations.documents.formulas.spellings import RELATION_SIGNS
from derivations.documents.formulas.tokens import Tokens, closing, outermost, spelled, split
from derivations.expr import Expr, NumberSet, RelationSign
from derivations.tree import rational_value

_LEAD_IN = re.compile(r"\W*(if|for|for all|for every|for any|when|whenever|where|with|and|provided( that)?)\W*")
_SETS: dict[str, NumberSet] = {"ℝ": "reals", "ℚ": "reals", "ℤ": "integers", "ℕ": "integers", "ℂ": "complex"}
_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")


def read_conditions(cursor: Cursor, tokens: Tokens) -> list[Expr]:
    """One condition for each link and for each name of a list."""
    tokens = [
        token._replace(kind="sign", text=",")
        if token.sign == "\\forall" or (token.kind == "text" and _LEAD_IN.fullmatch(token.text))
        else token
        for token in tokens
    ]
    parts = [part for part in split(tokens, ",", ";", "\\quad") if part]
    conditions: list[Expr] = []
    subjects: list[Tokens] = []
    while parts:
        part = parts.pop(0)
        if not _signs(part):
            subjects.append(part)
            continue
        listed = next((i for i, later in enumerate(parts) if _signs(later)), len(parts))
        if _signs(part) == ["="] and any(token.sign == "\\dots" for later in parts[:listed] for token in later):
            subject, first = split(part, "=")
            for name in (*subjects, subject):
                conditions += _counting(cursor, cursor.read(name), [first, *parts[:listed]])
            del parts[:listed]
        else:
            conditions += _related(cursor, subjects, part)
        subjects = []
    if subjects or not conditions:
        cursor.fail(f"{spelled(tokens)[:40]} is not a condition", tokens[0] if tokens else None)
    return conditions


def _signs(tokens: Tokens) -> list[str]:
    return [token.sign for _, token in outermost(tokens) if token.sign in RELATION_SIGNS]


def _related(cursor: Cursor, subjects: list[Tokens], part: Tokens) -> list[Expr]:
    signs = _signs(part)
    first, *others = split(part, *signs)
    lefts = [cursor.read(subject) for subject in (*subjects, first)]
    if signs == ["\\in"]:
        return [condition for left in lefts for condition in _membership(cursor, left, others[0])]
    conditions: list[Expr] = []
    for sign, tokens in zip(signs, others, strict=True):
        sign = {"\\ll": "<", "\\gg": ">"}.get(sign, sign)
        if sign not in _COMPARISONS:
            cursor.fail(f"{sign} is not a condition", part[0])
        right = cursor.read(tokens)
        conditions += [e.Relation(left, cast(RelationSign, sign), right) for left in lefts]
        lefts = [right]
    return conditions


def _membership(cursor: Cursor, element: Expr, tokens: Tokens) -> list[Expr]:
    text = re.sub(r"[{}^_]", "", "".join(token.text for token in tokens))
    if found := re.fullmatch(r"([ℝℚℤℕℂ])(\+|>0|>=0|0|\*)?", text):
        conditions: list[Expr] = [e.Member(element, _SETS[found[1]])]
        # Whether the natural numbers start at 0 is a matter of habit, so 0 is left out unless it is printed.
        if found[2] in (">=0", "0"):
            conditions.append(e.Relation(element, ">=", e.ZERO))
        elif found[1] == "ℕ" or found[2]:
            conditions.append(e.Relation(element, "!=" if found[2] == "*" and found[1] != "ℕ" else ">", e.ZERO))
        return conditions
    whole = bool(tokens) and closing(tokens, 0) == len(tokens) - 1
    items = split(tokens[1:-1], ",")
    if whole and tokens[0].sign == "\\{" and any(token.sign == "\\dots" for token in tokens):
        return _counting(cursor, element, items)
    if whole and tokens[0].sign == "\\{":
        return [e.Or(tuple(e.Relation(element, "=", cursor.read(item)) for item in items))]
    if not whole or tokens[0].sign not in ("(", "[") or len(items) != 2:
        cursor.fail(f"the set {spelled(tokens)[:40]} is not read", tokens[0] if tokens else None)
    lower, upper = map(cursor.read, items)
    bounds = [
        e.Relation(lower, "<" if tokens[0].sign == "(" else "<=", element),
        e.Relation(element, "<" if tokens[-1].sign == ")" else "<=", upper),
    ]
    finite = (b for b, end in zip(bounds, (lower, upper), strict=True) if end not in (e.INFINITY, e.Neg(e.INFINITY)))
    return [*finite] or [e.Member(element, "reals")]


def _counting(cursor: Cursor, element: Expr, items: list[Tokens]) -> list[Expr]:
    dots = next(i for i, item in enumerate(items) if any(token.sign == "\\dots" for token in item))
    values = [rational_value(cursor.read(item)) for item in items[:dots]]
    first = values[0] if values else None
    if first is None or first.denominator != 1 or values != [first + step for step in range(len(values))]:
        cursor.fail("the list does not count up in ones", items[dots][0])
    conditions: list[Expr] = [e.Member(element, "integers"), e.Relation(element, ">=", e.number(first))]
    if dots < len(items) - 1:
        conditions.append(e.Relation(element, "<=", cursor.read(items[-1])))
    return conditions
