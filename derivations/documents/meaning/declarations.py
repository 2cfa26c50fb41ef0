"""What the prose says about single letters: "a positive integer $n$", "let $A$ be a matrix"."""

from __future__ import annotations

import re
from itertools import pairwise

from derivations import expr as e
from derivations.documents.formulas.names import scan_name, symbol_name
from derivations.documents.formulas.tokens import Tokens, split
from derivations.documents.meaning.context import FORMULA, Context
from derivations.expr import Expr

_ADJECTIVES = r"(?:(?!(?:of|the|in|on|for|with|to|by|that|than|not|at|if|when|is|are|and|part)\b)[\w-]+,? )"
_NOUNS = (
    r"integers?|(?:natural|whole|real|complex) numbers?|reals?|complex|matri(?:x|ces)|vectors?|operators?|tensors?"
    r"|projections?|events?|sets?|permutations?|functions?|constants?|positive|negative|non-?negative|probability"
)
_LIST = rf"(?: ?,? ?(?:and )?{FORMULA})*"
_AFTER = re.compile(
    rf"{_LIST} (?:is|are|be|denotes?) (?:an? |the |any )?(?:{FORMULA} )?({_ADJECTIVES}{{0,3}}(?:{_NOUNS}))\b"
)
_BEFORE = re.compile(rf"\b({_ADJECTIVES}{{0,2}}(?:{_NOUNS})) (?:{FORMULA},? (?:and )?)*$")
_NOT_A_NUMBER = re.compile(r"(matri(x|ces)|vectors?|operators?|tensors?|permutations?|projections?|events?)$")


def listed_names(tokens: Tokens) -> list[str]:
    """The names of a formula that is only a list of them."""
    parts = [part for part in split(tokens, ",", ".") if part]
    written = [scan_name(part, 0) for part in parts if part[0].kind == "letter"]
    if len(written) < len(parts) or any(w.end < len(p) or w.power for w, p in zip(written, parts, strict=True)):
        return []
    return [symbol_name(w.name) for w in written]


def description(context: Context) -> str:
    """Such as "positive integer"."""
    found = _AFTER.match(context.after) or _BEFORE.search(context.before[-80:])
    return found[1] if found else ""


def bounds_in_words(name: str, context: Context) -> list[Expr]:
    found = re.match(r" (?:is|be|lies?) (?:an? \w+ )?(?:strictly )?between (?:0|zero) and (?:1|one)\b", context.after)
    return [e.Relation(e.ZERO, "<", e.Sym(name)), e.Relation(e.Sym(name), "<", e.ONE)] if found else []


def is_supposed(context: Context) -> bool:
    """As in "if $a = b$ there is nothing to prove", where the supposition ends with its sentence."""
    opens = re.search(r"\b(if|when|whenever|for|at|case(?: of| where)?) $", context.before)
    return bool(opens and not context.math.display and re.search(rf"[a-z{FORMULA}]", context.after))


def makes_e_a_quantity(context: Context, tokens: Tokens) -> bool:
    has_e = any(token.text == "e" and following.sign != "^" for token, following in pairwise([*tokens, *tokens[-1:]]))
    return has_e and bool(
        re.search(r"charge|electron|eccentric|restitution|\berror|effort", context.before + context.after)
    )


def is_no_number(words: str) -> bool:
    return bool(_NOT_A_NUMBER.search(words))


def is_introduced(context: Context) -> bool:
    """Whether the letter gets a new meaning here."""
    opens = re.search(rf"\b(let|suppose|assume|if)( that)? ({FORMULA},? (and )?)*$", context.before)
    is_new = opens and re.match(rf"{_LIST} (be|denote|is an?|are|has an?|have|follows?)\b", context.after)
    return bool(
        is_new or re.search(r"\b(any|an?|every|another|arbitrary|general) (\w+ ){0,2}function $", context.before)
    )


def conditions_on(name: str, words: str) -> list[Expr]:
    symbol, said = e.Sym(name), set(re.findall(r"[\w-]+", words.replace("non-neg", "nonneg")))
    if said & {"function", "functions", "set", "sets"}:
        return []
    conditions: list[Expr] = []
    if said & {"integer", "integers", "natural", "whole"}:
        conditions.append(e.Member(symbol, "integers"))
    elif said & {"complex"}:
        conditions.append(e.Member(symbol, "complex"))
    elif said & {"real", "reals"}:
        conditions.append(e.Member(symbol, "reals"))
    if said & {"positive", "natural"}:
        conditions.append(e.Relation(symbol, ">", e.ZERO))
    elif "nonnegative" in said:
        conditions.append(e.Relation(symbol, ">=", e.ZERO))
    elif "negative" in said:
        conditions.append(e.Relation(symbol, "<", e.ZERO))
    if said & {"even", "odd"} and said & {"integer", "integers"}:
        conditions.append(e.Relation(e.Call("Mod", (symbol, e.number(2))), "=", e.number(int("odd" in said))))
    if words == "probability" and re.fullmatch(r"[pq](_\w+)?", name):
        conditions += [e.Relation(e.ZERO, "<", symbol), e.Relation(symbol, "<", e.ONE)]
    return conditions
