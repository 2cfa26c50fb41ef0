"""Reading a document from its first line to its last, as a person would."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from derivations import expr as e
from derivations.claim import link_ids
from derivations.documents.formulas.conditions import read_conditions
from derivations.documents.formulas.grammar import Parser
from derivations.documents.formulas.layout import Statement, is_range, with_asides
from derivations.documents.formulas.tokens import Tokens, Unreadable, spelled, split
from derivations.documents.formulas.vocabulary import Vocabulary
from derivations.documents.meaning import declarations
from derivations.documents.meaning.chains import Chain, Member
from derivations.documents.meaning.context import with_context
from derivations.documents.meaning.cues import Cues, cues_of
from derivations.documents.meaning.definitions import OPERATORS, Definitions, Form, Position
from derivations.documents.meaning.directives import Order
from derivations.documents.meaning.domains import Condition, Conditions, is_simple
from derivations.documents.meaning.formula import Formula, formulas_and_orders
from derivations.documents.meaning.readings import Knowledge
from derivations.documents.model import Derivation, Document, Link, Role
from derivations.documents.source.markdown import markdown_pieces
from derivations.documents.source.pieces import Break, Notice, joined
from derivations.documents.source.tex import tex_pieces
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.textfiles import read_text
from derivations.tree import contains, free_symbols

_CONDITION_SIGNS = frozenset({"<", "<=", ">", ">=", "!=", "\\in", "\\ll", "\\gg"})
_SUPPOSING = re.compile(
    r"\b(if|when\w*|for|where|with|provided|since|because|assum\w+|suppos\w+|let|requir\w+|given)\b"
)
_ASSUMING = re.compile(r"\b(assum\w+|throughout|let|fix|suppose)\b")
_UNIT_AFTER = re.compile(r" ?(?!(and|or|then|we|so|in|into|gives?|is|the|to|for|this|it|yields?|one)\b)[a-z%°µ]")
_MOST_QUALIFIERS = 12


def read_document(path: Path) -> Document:
    pieces = tex_pieces(path) if path.suffix.lower() == ".tex" else markdown_pieces(read_text(path), str(path))
    found = with_context(pieces)
    title = next((piece.title for piece in pieces if isinstance(piece, Break) and piece.is_title), path.name)
    document = Document(path, title, notices=[item for item in found if isinstance(item, Notice)])
    _Reader(document, formulas_and_orders(found)).run()
    return document


class _Reader:
    def __init__(self, document: Document, items: list[Formula | Order]) -> None:
        self.document, self.items = document, items
        formulas = [item for item in items if isinstance(item, Formula)]
        self.vocabulary = Vocabulary.survey([s.tokens for formula in formulas for s in formula.statements])
        if any(declarations.makes_e_a_quantity(formula.context, formula.tokens) for formula in formulas):
            self.vocabulary.variables.add("e")
        self.knowledge = Knowledge(self.vocabulary, Definitions(self.vocabulary), Conditions())
        # Conditions of one batch add up. Those of a later batch replace them.
        self.batch = 0
        self.limiting = {formula.position.sentence for formula in formulas if formula.is_a_regime}
        self.is_on = True
        self.last: tuple[Derivation, list[Member]] | None = None
        self.named_in_orders: list[tuple[Order, str]] = []

    def run(self) -> None:
        for item in reversed(self.items):
            if isinstance(item, Order) and item.verb in ("function", "symbol"):
                self.obey(item)
        last = Position(0, 0, -1)
        for index, item in enumerate(self.items):
            if isinstance(item, Order):
                self.obey(item)
            elif not item.done:
                self.batch += item.position.sentence != last.sentence
                if item.position.section != last.section:
                    self.vocabulary.not_numbers = {name for name in self.vocabulary.not_numbers if name[0].isupper()}
                last = item.position
                self.read(item, self.items[index + 1 : index + 1 + _MOST_QUALIFIERS])
        self.finish()

    def obey(self, order: Order) -> None:
        vocabulary, known = self.vocabulary, self.knowledge
        with _blaming(order):
            if order.verb in ("on", "off"):
                self.is_on = order.verb == "on"
            elif order.verb == "assume":
                for condition in order.conditions(vocabulary):
                    known.conditions.add(Condition(condition, None, self.batch))
                    self.named_in_orders += [(order, name) for name in free_symbols(condition)]
            elif order.verb == "define":
                name, body = order.definition(vocabulary)
                if (head := known.definitions.head(name)) is None:
                    raise InputError(f"{name} is not a name, such as S, or a call, such as f(x)")
                if not known.definitions.define(
                    head[0], [Form(e.Lambda(head[1], body), order.place, None)], afresh=True
                ):
                    raise InputError(f"{name} is defined by itself")
                vocabulary.declare(head[0].name, function=bool(head[1]))
            else:
                for letter in order.names(vocabulary):
                    vocabulary.declare(letter, function=order.verb == "function")

    def read(self, formula: Formula, following: list[Formula | Order]) -> None:
        formula.done = True
        place, display = formula.context.math.place, formula.context.math.display
        if not self.is_on or "skip" in formula.orders:
            for statement in formula.statements:
                self.list_unchecked(formula, statement, "skipped", "by a directive")
            return
        causes = [formula.error] if formula.error else []
        if formula.error and "=" in joined(formula.context.math.lexemes):
            link = Link(place, joined(formula.context.math.lexemes), role="not read", why=str(formula.error))
            self.document.derivations.append(Derivation([link], display))
        self.declare(formula)
        asserts = any(s.signs and self.conditions_in(formula, s) is None for s in formula.statements)
        support = self.qualify(formula, following) if asserts else ()
        for statement in formula.statements:
            if statement.signs or display:
                causes += self.statement(formula, statement, support, formula.is_solved_by(statement, following))
        self.batch += asserts
        if display and (formula.tokens or formula.error):
            self.document.displays += 1
            self.document.unread_displays += [Notice(str(cause), place) for cause in causes[:1]]

    def qualify(self, main: Formula, following: list[Formula | Order]) -> tuple[Expr, ...] | None:
        """Read the "where ..." and "for ..." after a formula before the formula itself."""
        support: list[Expr] = []
        word, limited = "", False
        for formula in following:
            if not isinstance(formula, Formula) or not (word := formula.qualifying_word(main, word)):
                break
            found = [self.conditions_in(formula, statement, supposed=True) for statement in formula.statements]
            limited |= word == "on" and not formula.has_relation
            is_value = all(len(s.members) == 2 and len(s.members[1]) < 4 for s in formula.statements)
            if None in found and formula.has_relation and word in ("for", "if", "when", "at") and not is_value:
                break
            support += [condition for conditions in found for condition in conditions or ()]
            formula.context = replace(formula.context, sentence=main.context.sentence)
            batch = self.batch
            self.read(formula, [])
            self.batch = batch
        return None if limited else tuple(support)

    def declare(self, formula: Formula) -> None:
        context, tokens = formula.context, formula.tokens
        if len(parts := split(tokens, "\\sim", ":")) == 2:
            for name in declarations.listed_names(parts[0]):
                self.knowledge.definitions.forget(name)
        subject = split(tokens, *_CONDITION_SIGNS, "=")[0]
        words = declarations.description(context)
        for name in declarations.listed_names(subject):
            if declarations.is_introduced(context) and len(subject) == len(tokens):
                self.knowledge.definitions.forget(name)
            if declarations.is_no_number(words) and (name[0].isupper() or "vector" in words):
                self.vocabulary.not_numbers.add(name)
            elif words.endswith(("function", "functions")):
                self.vocabulary.usage.called.add(name)
            elif words:
                self.vocabulary.not_numbers.discard(name)
            self.assume(formula, declarations.conditions_on(name, words) or declarations.bounds_in_words(name, context))

    def assume(self, formula: Formula, conditions: list[Expr]) -> None:
        assumed = bool(_ASSUMING.search(formula.context.before))
        for condition in conditions:
            self.knowledge.conditions.add(Condition(condition, formula.position, self.batch, assumed))

    def conditions_in(self, formula: Formula, statement: Statement, *, supposed: bool = False) -> list[Expr] | None:
        """What the statement assumes. None if it is no condition."""
        signs = {sign.sign for sign in statement.signs}
        if not signs or not (signs <= _CONDITION_SIGNS or is_range(statement)) or "claim" in formula.orders:
            return None
        tokens = with_asides(statement) if is_range(statement) else statement.tokens
        try:
            conditions = read_conditions(Parser(tokens, self.vocabulary), [*statement.subjects, *tokens])
        except Unreadable:
            return None
        supposed = supposed or bool(_SUPPOSING.search(f"{formula.context.lead[-40:]} {statement.words}"))
        supposed = supposed and not re.search(r"\b(have|then|get|obtain)\b|,\s*$", formula.context.lead)
        if not all(free_symbols(condition) and not contains(condition, OPERATORS) for condition in conditions):
            return None
        return conditions if supposed or is_range(statement) or all(map(is_simple, conditions)) else None

    def statement(
        self, formula: Formula, statement: Statement, support: tuple[Expr, ...] | None, solved: bool
    ) -> list[Unreadable]:
        """Take in a statement, and give the causes for which parts of it could not be read."""
        cues = cues_of(formula.context, statement)
        cues = replace(cues, solving=True, seeking=True) if solved and len(statement.signs) == 1 else cues
        cues = replace(cues, approximating=True) if formula.position.sentence in self.limiting else cues
        beside, understood = self.asides(formula, statement, cues)
        if (conditions := self.conditions_in(formula, statement)) is not None:
            self.assume(formula, [] if cues.denied else conditions)
            self.list_unchecked(formula, statement, "condition", "")
            return []
        parser = Parser(statement.tokens, self.vocabulary)
        members = [_member(parser, tokens) for tokens in statement.members]
        derivation = Derivation([], formula.context.math.display, formula.context.title)
        earlier: list[Member] = []
        if statement.signs and not statement.members[0] and self.last and self.continues(formula):
            derivation, earlier = self.last
            members[0] = earlier[-1]
        elif statement.signs and not statement.members[0]:
            members[0] = Unreadable("its left side is in the prose", statement.signs[0])
        if statement.signs:
            chain = Chain(statement, members, cues, formula.position, self.knowledge, earlier)
            chain.support = None if support is None else (*support, *beside)
            chain.forced, chain.has_unit = "claim" in formula.orders, bool(_UNIT_AFTER.match(formula.context.after))
            # In `f = a, x < 0 \\ = b, x > 0` the rows are cases, and no chain.
            has_cases = len(beside) > 1 and statement.asides[0][0].offset < statement.signs[-1].offset
            chain.is_limited = has_cases or (not understood and len(members) == 2)
            chain.is_supposed = declarations.is_supposed(formula.context)
            links = chain.links()
            self.assume(formula, chain.bound() if not formula.context.math.display or cues.defining else [])
            for link in links:
                link.domain_is_stated = self.domain_is_stated(formula, link, cues)
            derivation.links += links
            self.describe(derivation, formula, statement, members[0] if not earlier else None)
            self.document.derivations += [] if earlier else [derivation]
            self.last = derivation, [*earlier[:1], *members]
        return [member for member in members if isinstance(member, Unreadable)]

    def continues(self, formula: Formula) -> bool:
        """Whether a formula that starts with a relation sign goes on from the one before."""
        context = formula.context
        previous = self.last and self.last[0].links[-1].place
        near = previous and previous.path == context.math.place.path and context.math.place.line - previous.line < 12
        near = near and "=" not in context.lead and len(context.lead.split()) < 8
        return bool(near) and (context.math.display or (not context.lead.strip() and context.before != ""))

    def asides(self, formula: Formula, statement: Statement, cues: Cues) -> tuple[list[Expr], bool]:
        """The conditions beside a statement, and whether all that stands there was understood."""
        conditions: list[Expr] = []
        understood = True
        for aside in () if is_range(statement) else statement.asides:
            parser = Parser(aside, self.vocabulary)
            try:
                found = read_conditions(parser, aside)
            except Unreadable:
                understood &= bool(declarations.listed_names(aside))
                continue
            for condition in found:
                head = None
                if isinstance(condition, e.Relation) and condition.sign == "=":
                    head = self.knowledge.definitions.head(condition.left)
                if head and isinstance(condition, e.Relation):
                    form = Form(e.Lambda(head[1], condition.right), aside[0].place, formula.position)
                    self.knowledge.definitions.define(head[0], [form], afresh=not form.is_value)
                else:
                    conditions.append(condition)
        self.assume(formula, conditions)
        return conditions, understood

    def domain_is_stated(self, formula: Formula, link: Link, cues: Cues) -> bool:
        symbols = set(free_symbols(link.relation)) if link.relation else set()
        near = [c for c in self.knowledge.conditions.about(symbols) if c.is_near(formula.position)]
        declared = {name for c in near if len(names := free_symbols(c.formula)) == 1 for name in names}
        return bool(symbols) and symbols <= declared and (cues.quantified or len(symbols) == 1)

    def describe(self, derivation: Derivation, formula: Formula, statement: Statement, first: Member | None) -> None:
        if isinstance(first, Expr) and self.knowledge.definitions.head(first):
            derivation.subject = first
        derivation.label = derivation.label or next(iter(statement.labels), "")
        if (order := formula.orders.get("name")) and statement is [s for s in formula.statements if s.signs][-1]:
            with _blaming(order):
                derivation.function = order.function()
            derivation.label = derivation.function[0]

    def list_unchecked(self, formula: Formula, statement: Statement, role: Role, why: str) -> None:
        pairs = zip(statement.signs, statement.numbers, strict=True)
        if links := [Link(sign.place, spelled(statement.tokens), n, role=role, why=why) for sign, n in pairs]:
            self.document.derivations.append(Derivation(links, formula.context.math.display, formula.context.title))
        self.last = None if role == "skipped" else self.last

    def finish(self) -> None:
        document, taken = self.document, Counter[str]()
        for derivation in document.derivations:
            first = derivation.links[0]
            stem = derivation.label or first.equation or f"line-{first.place.line}"
            taken[stem] += 1
            derivation.label = stem if taken[stem] == 1 else f"{stem}-{taken[stem]}"
            names = link_ids(f"{document.path.stem}/{derivation.label}", len(derivation.links))
            for link, name in zip(derivation.links, names, strict=True):
                link.id = name
        document.latex = {name: spelling.latex for name, spelling in self.vocabulary.spellings.items()}
        for order, name in dict.fromkeys(self.named_in_orders):
            if name not in document.latex:
                document.notices.append(Notice(f"no formula has the symbol {name}", order.place))


def _member(parser: Parser, tokens: Tokens) -> Member:
    try:
        return parser.expression(tokens)
    except Unreadable as error:
        return error


@contextmanager
def _blaming(order: Order) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{order.place}: in `workings: {order.verb}`, {error}") from None
