"""One formula in LaTeX, as `workings verify` and the directives take it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import cast

from derivations import expr as e
from derivations.claim import Claim, check_names, link_ids, parse_assumptions, parse_claims
from derivations.documents.formulas.conditions import read_conditions
from derivations.documents.formulas.cursor import UNSTATED
from derivations.documents.formulas.grammar import Parser
from derivations.documents.formulas.layout import attach_ranges, statements
from derivations.documents.formulas.tokens import Token, Unreadable, tokenize
from derivations.documents.formulas.vocabulary import Vocabulary
from derivations.documents.meaning import antiderivatives
from derivations.documents.meaning.decimals import at_printed_rounding
from derivations.documents.meaning.definitions import is_rate
from derivations.documents.source.macros import Macros
from derivations.documents.source.pieces import Place, lex
from derivations.errors import InputError, NotationError
from derivations.expr import Expr, RelationSign
from derivations.notation import parse_conditions
from derivations.tree import contains, free_symbols, walk

_DELIMITER = re.compile(r"^\s*(\$\$?|\\[\[(])|(\$\$?|\\[\])])[\s.,]*$")
_SPECIAL_FUNCTION = re.compile(r"(?!phi$|theta$|rho$)([A-Za-z]{2,}|[BEKW]|[BCEFHIJKLPTUYj]_)\w*")
_SIGNS = {"\\equiv": "=", "\\approx": "~=", **{sign: sign for sign in ("=", "<", "<=", ">", ">=", "!=")}}


def looks_like_latex(text: str) -> bool:
    return bool(re.search(r"\\|\$|[\^_]\s*\{", text))


def parse_latex_claims(text: str, assume: str | Iterable[str] = ()) -> list[Claim]:
    """One claim for each link of a chain. As in the plain notation, a symbol is real unless declared otherwise.

    >>> print(*parse_latex_claims(r"\\int_0^\\infty e^{-a x}\\,dx = \\frac{1}{a}", "a > 0"))
    Integral(exp(-a*x), (x, 0, oo)) = 1/a
    """
    texts = [assume] if isinstance(assume, str) else list(assume)
    if not looks_like_latex(text):
        return parse_claims(text, [str(c) for part in texts for c in _assumptions(part, Vocabulary())])
    with _pointing_into(text):
        tokens = _tokens(text)
        vocabulary = Vocabulary.survey([tokens])
        assumptions = [condition for part in texts for condition in _assumptions(part, vocabulary)]
        vocabulary.declared_symbols |= set(free_symbols(*assumptions))
        found = attach_ranges(statements(tokens))
        if not found or not found[0].signs:
            raise NotationError("a claim needs a relation sign, such as =", text, len(text))
        statement, *others = found
        if others:
            raise Unreadable("a second formula starts here: give one at a time", others[0].tokens[0])
        parser = Parser(tokens, vocabulary)
        if statement.units or statement.words or (statement.remarks and not statement.asides):
            raise Unreadable("words stand in the formula", next(t for t in tokens if t.kind == "text"))
        members = [parser.expression(member) for member in statement.members]
        assumptions += [condition for aside in statement.asides for condition in read_conditions(parser, aside)]
        links = [_link(members, index, sign) for index, sign in enumerate(statement.signs)]
    check_names(*links, *assumptions)
    claims = [
        Claim(link.left, link.sign, link.right, tuple(assumptions), id=name)
        for link, name in zip(links, link_ids(Claim.id, len(links)), strict=True)
    ]
    return [at_printed_rounding(c, approximate=True)[0][0] if c.sign == "~=" else c for c in claims]


def _link(members: list[Expr], index: int, sign: Token) -> e.Relation:
    if sign.sign not in _SIGNS:
        raise Unreadable(f"{sign.latex} is not a relation that can be checked", sign)
    sides = members[index : index + 2]
    if sign.sign == "\\approx" and (free_symbols(*sides) or not contains(sides[1], e.Num)):
        raise Unreadable("\\approx is checked only against a printed number", sign)
    if variables := antiderivatives.integration_variables(*members[: index + 2]):
        bare = (antiderivatives.without_constant(side, members) for side in sides)
        slopes = [antiderivatives.differentiated(side, variables[0], lambda *_: False) for side in bare]
        if sign.sign == "=" and variables[0] in set(free_symbols(sides[0])) & set(free_symbols(sides[1])):
            sides = [slope or UNSTATED for slope in slopes]
    for node in walk(*sides):
        if node == UNSTATED:
            raise Unreadable("an integral or a sum here needs its limits", sign)
        if isinstance(node, e.Apply) and node.name == "differential":
            raise Unreadable("a differential stands outside an integral", sign)
        # Taken for an arbitrary function, a special one would get a true claim refuted.
        if isinstance(node, e.Apply) and _SPECIAL_FUNCTION.fullmatch(node.name):
            raise Unreadable(
                f"{node.name.removesuffix('_fn').rstrip('_')} may be a special function: use its SymPy name, as in "
                "\\operatorname{besselj}(n, x), or call an arbitrary function f or g",
                sign,
            )
        if isinstance(node, e.Derivative) and is_rate(node) and isinstance(node.function.body, e.Sym):
            name, variable = node.function.body, node.function.variables[0]
            raise Unreadable(f"write {name}({variable}) if {name} depends on {variable}", sign)
    return e.Relation(sides[0], cast(RelationSign, _SIGNS[sign.sign]), sides[1])


def read_formula(text: str, vocabulary: Vocabulary) -> Expr:
    with _pointing_into(text):
        tokens = _tokens(text)
        return Parser(tokens, vocabulary).expression(tokens)


def read_assumptions(text: str, vocabulary: Vocabulary) -> list[Expr]:
    """Conditions in LaTeX or in plain notation."""
    if not looks_like_latex(text):
        return list(parse_conditions(text))
    with _pointing_into(text):
        tokens = _tokens(text.replace("$", " "))
        return read_conditions(Parser(tokens, vocabulary), tokens)


def _assumptions(text: str, vocabulary: Vocabulary) -> list[Expr]:
    if not looks_like_latex(text):
        return list(parse_assumptions(text))
    try:
        return read_assumptions(text, vocabulary)
    except InputError as error:
        raise InputError(f"in the assumptions, {error}") from None


def _tokens(text: str) -> list[Token]:
    bare = _DELIMITER.sub(lambda found: " " * len(found[0]), text)
    lexemes = Macros().expanded(lex(bare, Place("the formula", 1)))
    if comment := next((lexeme for lexeme in lexemes if lexeme.text[0] == "%"), None):
        raise Unreadable("% starts a comment: write \\% for percent", comment)
    if not (tokens := tokenize(lexemes)):
        raise NotationError("a formula is missing", text, 0)
    return tokens


@contextmanager
def _pointing_into(text: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise NotationError(error.cause, text, min(error.offset, len(text))) from None
