"""A formula of the document, cut into statements, with the directives that point at it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from derivations.documents.formulas.layout import Statement, attach_ranges, statements
from derivations.documents.formulas.spellings import RELATION_SIGNS
from derivations.documents.formulas.tokens import Token, Unreadable, outermost, tokenize
from derivations.documents.meaning.context import Context
from derivations.documents.meaning.definitions import Position
from derivations.documents.meaning.directives import FOR_ONE_FORMULA, Order, order_in
from derivations.documents.source.pieces import Directive, Notice
from derivations.errors import InputError

_QUALIFIER = re.compile(
    r"[\s,;(]*(?:(?:which|this|and) )?(?:(?:is )?(?:valid|true|holds|converges|convergent) )?(?:only )?"
    r"(?P<word>where|with|for|if|when|whenever|provided|assuming|as long as|so long as|since|because|on|at|using|given)"
    r"(?: (?!then|we\b)[\w-]+){0,4}\s*"
)
_GIVES_A_VALUE = re.compile(r"\b(let|define|put\w*|set\w*|tak\w+|with|where|at|for|if|when|assume|suppose|provided)\b")
_LATE_QUALIFIER = re.compile(
    r"\s*(here,?|(this|it|the \w+) (holds|is valid|is true|converges|requires|needs)\b[\w\s]{0,30})\s*"
)


@dataclass
class Formula:
    context: Context
    tokens: list[Token] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    error: Unreadable | None = None
    orders: dict[str, Order] = field(default_factory=dict)
    done: bool = False

    @classmethod
    def of(cls, context: Context) -> Formula:
        try:
            tokens = tokenize(context.math.lexemes)
        except Unreadable as error:
            return cls(context, error=error)
        return cls(context, tokens, attach_ranges(statements(tokens)))

    @property
    def position(self) -> Position:
        return Position(self.context.section, self.context.paragraph, self.context.sentence)

    @property
    def has_relation(self) -> bool:
        return any(token.sign in RELATION_SIGNS for token in self.tokens)

    @property
    def is_a_regime(self) -> bool:
        """`x \\ll 1` or `t \\to \\infty`, in whose sentence = may mean "nearly"."""
        signs = {token.sign for _, token in outermost(self.tokens)}
        return bool(signs & {"\\ll", "\\gg"}) or bool(
            re.fullmatch(r"[^=]+\\to(0|\\infty)", "".join(t.text for t in self.tokens))
        )

    def is_solved_by(self, statement: Statement, following: Sequence[Formula | Order]) -> bool:
        """Whether one of the next lines says `x = ...` for a letter of this equation."""
        letters = {token.text for token in statement.tokens if token.kind == "letter"}
        later = self.statements[next(i for i, s in enumerate(self.statements) if s is statement) + 1 :][:8]
        for formula in [item for item in following if isinstance(item, Formula) and item.has_relation][:3]:
            if formula.context.section != self.context.section or _GIVES_A_VALUE.search(formula.context.before):
                break
            later += formula.statements
        solutions = (s.members for s in later if s.signs and s.signs[0].sign in ("=", "\\approx", "<", ">", "<=", ">="))
        return any(
            len(left) == 1 and left[0].text in letters and all(t.text in letters for t in right if t.kind == "letter")
            for left, right, *_ in solutions
        )

    def qualifying_word(self, main: Formula, previous: str) -> str:
        """The "where" or "for" by which this formula belongs to `main`, or "" if it does not."""
        lead, distance = self.context.lead, self.context.sentence - main.context.sentence
        if distance == 1 and not previous and (found := _LATE_QUALIFIER.fullmatch(self.context.before)):
            return "where" if found[1].startswith("here") else "for"
        if distance > (1 if previous else 0):
            return ""
        if previous and re.fullmatch(r"(\s*(is|are|denotes?) [^.]{0,60}?)?(\s*,\s*(and)?|\s*and)\s*", lead):
            return previous
        found = _QUALIFIER.fullmatch(lead)
        return found["word"] if found and (distance == 0 or previous) else ""


def formulas_and_orders(items: list[Context | Directive | Notice]) -> list[Formula | Order]:
    """A directive for one formula is handed to it. The others keep their places."""
    found: list[Formula | Order] = [
        Formula.of(item) if isinstance(item, Context) else order_in(item)
        for item in items
        if not isinstance(item, Notice)
    ]
    for index, item in enumerate(found):
        if isinstance(item, Order) and item.verb in FOR_ONE_FORMULA:
            _target(found, index, item).orders[item.verb] = item
    return [item for item in found if isinstance(item, Formula) or item.verb not in FOR_ONE_FORMULA]


def _target(items: list[Formula | Order], index: int, order: Order) -> Formula:
    """The formula that ends on the directive's line, else the paragraph's next display, else the next relation."""
    for item in reversed(items[max(0, index - 20) : index]):
        ends_here = isinstance(item, Formula) and item.tokens and item.tokens[-1].place == order.place
        if ends_here and isinstance(item, Formula) and item.has_relation:
            return item
    later = [item for item in items[index : index + 200] if isinstance(item, Formula)]
    if candidates := [item for item in later if item.has_relation or item.context.math.display]:
        paragraph = [item for item in candidates if item.context.paragraph == candidates[0].context.paragraph]
        return next((item for item in paragraph if item.context.math.display), candidates[0])
    raise InputError(f"{order.place}: no formula follows `workings: {order.verb}`")
