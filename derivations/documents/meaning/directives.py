"""The `workings:` comments with which an author says what the prose does not."""

from __future__ import annotations

import re
from dataclasses import dataclass

from derivations import expr as e
from derivations.definitions import parse_head
from derivations.documents.formulas.vocabulary import Vocabulary
from derivations.documents.single import looks_like_latex, read_assumptions, read_formula
from derivations.documents.source.pieces import Directive, Place
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.notation import parse_expression

FOR_ONE_FORMULA = ("name", "skip", "claim")
_VERBS = ("assume", "define", "function", "symbol", *FOR_ONE_FORMULA, "off", "on")


@dataclass(frozen=True)
class Order:
    verb: str
    text: str
    place: Place

    def conditions(self, vocabulary: Vocabulary) -> list[Expr]:
        return read_assumptions(self.text, vocabulary)

    def definition(self, vocabulary: Vocabulary) -> tuple[Expr, Expr]:
        head, sign, body = self.text.replace(":=", "=").strip("$ ").partition("=")
        if not sign:
            raise InputError("write a name, = and a formula, as in `define f(x) = x^2`")
        if _is_latex(self.text):
            return read_formula(head, vocabulary), read_formula(body, vocabulary)
        return parse_expression(head), parse_expression(body)

    def names(self, vocabulary: Vocabulary) -> list[str]:
        """The names in `function f, g(x), \\theta`."""
        names = []
        for text in re.split(r",(?![^{]*\})", re.sub(r"\([^()]*\)", "", self.text)):
            formula = read_formula(text, vocabulary) if _is_latex(text) else e.Sym(text.strip())
            if not isinstance(formula, e.Sym) or not formula.name.isidentifier():
                raise InputError(f"{text.strip()!r} is not a name; write them as in `{self.verb} f, g`")
            names.append(formula.name)
        return names

    def function(self) -> tuple[str, tuple[str, ...]]:
        return parse_head(self.text.replace("-", "_"))


def order_in(directive: Directive) -> Order:
    verb, _, text = directive.text.partition(" ")
    verb = verb.lower().rstrip(":,")
    if verb not in _VERBS:
        raise InputError(f"{directive.place}: {verb!r} is not a directive; they are {', '.join(_VERBS)}")
    if not text and verb in ("assume", "define", "function", "symbol", "name"):
        raise InputError(f"{directive.place}: `workings: {verb}` lacks its argument")
    return Order(verb, text, directive.place)


def _is_latex(text: str) -> bool:
    return looks_like_latex(text) or not text.isascii()
