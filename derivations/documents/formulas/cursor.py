"""A position in a formula's tokens, shared by the parts of the grammar."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from derivations import expr as e
from derivations.documents.formulas.spellings import BRACKETS
from derivations.documents.formulas.tokens import Token, Tokens, Unreadable, closing, spelled
from derivations.documents.formulas.vocabulary import Usage, Vocabulary
from derivations.expr import Expr
from derivations.limits import MAX_NESTING

# A limit that is not printed. An indefinite integral runs from here to its own variable.
UNSTATED = e.Const("unstated")


class Cursor(ABC):
    """`bound` holds the indices of the enclosing sums and limits.

    `integrals` has an entry for each enclosing integral, which takes its variable if that stands in a numerator.
    `integration_variables` holds those met so far in the chain, of which an evaluation bar means the last.
    """

    def __init__(self, formula: Tokens, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.formula = formula
        self.usage = Usage()
        self.usage.note(formula, vocabulary.step_letters)
        self.tokens: Tokens = formula
        self.index = 0
        self.depth = 0
        self.open_bars = 0
        self.bound: list[str] = []
        self.integrals: list[list[str]] = []
        self.integration_variables: list[str] = []

    @abstractmethod
    def sum(self) -> Expr: ...

    @abstractmethod
    def term(self) -> Expr: ...

    @abstractmethod
    def factor(self) -> Expr: ...

    @abstractmethod
    def starts_factor(self) -> bool: ...

    @abstractmethod
    def condition(self, tokens: Tokens) -> Expr: ...

    def peek(self, offset: int = 0) -> Token:
        if self.index + offset < len(self.tokens):
            return self.tokens[self.index + offset]
        last = (self.tokens or self.formula)[-1]
        return Token("sign", "", "", last.place, last.offset + len(last.latex))

    @property
    def next(self) -> Token:
        return self.peek()

    @property
    def finished(self) -> bool:
        return self.index >= len(self.tokens)

    def take(self) -> Token:
        self.index += 1
        return self.peek(-1)

    def accept(self, *signs: str) -> str | None:
        return self.take().sign if self.next.sign in signs else None

    def fail(self, cause: str, at: Token | None = None) -> NoReturn:
        raise Unreadable(cause, at or self.next)

    def group(self) -> Tokens:
        """Take a bracket, and give what it holds."""
        opening, end = self.next, closing(self.tokens, self.index)
        if opening.sign not in BRACKETS:
            self.fail("a superscript or subscript of more than one character needs braces")
        if end == len(self.tokens) or self.tokens[end].sign != BRACKETS[opening.sign]:
            self.fail(f"this {opening.latex} is not closed by {BRACKETS[opening.sign]}")
        inside, self.index = self.tokens[self.index + 1 : end], end + 1
        return inside

    def scripts(self) -> tuple[Tokens | None, Tokens | None]:
        """Take a subscript and a superscript, in either order."""
        found: dict[str, Tokens] = {}
        while self.next.sign in ("_", "^") and self.next.sign not in found:
            sign = self.take().sign
            found[sign] = self.group()
        return found.get("_"), found.get("^")

    @contextmanager
    def inside(self, tokens: Tokens) -> Iterator[None]:
        """Read all of `tokens`, then go on from where we were."""
        saved = self.tokens, self.index, self.open_bars
        self.tokens, self.index, self.open_bars = tokens, 0, 0
        try:
            yield
            if not self.finished:
                self.unexpected()
        finally:
            self.tokens, self.index, self.open_bars = saved

    @contextmanager
    def deeper(self) -> Iterator[None]:
        # A level of a formula takes a dozen frames of Python's stack.
        if self.depth >= MAX_NESTING // 2:
            self.fail(f"the formula is nested more than {MAX_NESTING // 2} levels deep")
        self.depth += 1
        try:
            yield
        finally:
            self.depth -= 1

    def read(self, tokens: Tokens) -> Expr:
        if not tokens:
            self.fail("a formula is missing")
        with self.inside(tokens):
            return self.sum()

    def unexpected(self) -> NoReturn:
        token = self.next
        if self.finished:
            self.fail("the formula stops short")
        if token.kind == "vector":
            self.fail(f"{token.latex} is a vector, a matrix or a set, and only numbers are read")
        if token.kind == "text":
            self.fail(f"the words {token.text[:40]!r} stand inside the formula")
        self.fail(_CAUSES.get(token.sign) or f"{spelled([token])} is not known here")


def product_of(factors: list[Expr]) -> Expr:
    return e.ONE if not factors else factors[0] if len(factors) == 1 else e.Mul(tuple(factors))


def sum_of(terms: list[Expr]) -> Expr:
    return e.ZERO if not terms else terms[0] if len(terms) == 1 else e.Add(tuple(terms))


_CAUSES = {
    "\\dots": "the dots leave terms unstated",
    "\\pm": "\\pm stands for two values",
    "\\mp": "\\mp stands for two values",
    ",": "a list or a pair is not a number",
    "\\|": "a norm is not read",
    "\\nabla": "vector calculus is not read",
    **dict.fromkeys(("\\pmod", "\\bmod", "\\mod"), "modular arithmetic is not read"),
    **dict.fromkeys(("\\iint", "\\iiint", "\\oint"), "an integral over a region or a path is not read"),
}
