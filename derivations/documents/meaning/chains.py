"""One statement of a document: what each of its links is, and what it adds to the definitions."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import cast

from derivations import expr as e
from derivations.documents.formulas.cursor import UNSTATED
from derivations.documents.formulas.layout import Statement
from derivations.documents.formulas.tokens import Unreadable, spelled
from derivations.documents.meaning import antiderivatives
from derivations.documents.meaning.cues import Cues
from derivations.documents.meaning.definitions import (
    OPERATORS,
    Equation,
    Form,
    Key,
    Position,
    as_call,
    is_rate,
    quantity_name,
)
from derivations.documents.meaning.readings import Interpreter, Knowledge
from derivations.documents.meaning.resolving import Choice, Resolver
from derivations.documents.meaning.standing import LIKELY, SURE, TENTATIVE, Setting
from derivations.documents.model import Link, Reading, Role
from derivations.errors import InputError
from derivations.expr import Expr, RelationSign
from derivations.tree import applied_functions, contains, free_symbols, map_children, walk

Member = Expr | Unreadable

_EQUALS = ("=", "\\equiv", ":=", "=:", "?=")
_ORDERS = ("<", "<=", ">", ">=")
# A step that cites an earlier fact need not be an identity.
_APPEAL = re.compile(r"\(\w{0,2}\d|\\(eq|c)?ref|hypothes|assum|condition|constraint|since|because")
# With any other unit, the last step may hide a conversion.
_COHERENT_UNIT = re.compile(r"((m|s|kg|N|J|W|V|A|C|K|Pa|Hz|T|F|H|mol|rad|years?|days?)([/ *·^-]+|\d|$))+")


@dataclass
class Chain:
    """`members` are those of the statement, read. A chain that goes on from an earlier display has `earlier` ones.

    `support` holds the conditions beside it, and is None where the text limits it in a way that was not read.
    """

    statement: Statement
    members: list[Member]
    cues: Cues
    position: Position
    knowledge: Knowledge
    earlier: list[Member]
    support: tuple[Expr, ...] | None = ()
    forced: bool = False
    has_unit: bool = False
    is_limited: bool = False
    is_supposed: bool = False

    def links(self) -> list[Link]:
        links = [self._link(0)]
        # In `V = u + b V = u + b u + b^2 V`, the first link is put into itself.
        if (first := links[0].relation) and first.sign == "=" and len(self.members) > 2 and _is_recursive(first):
            self._keep_equation(links[0], first)
        links += map(self._link, range(1, len(self.statement.signs)))
        if not self.cues.denied:
            self._remember(links)
        return links

    def bound(self) -> list[Expr]:
        """The condition in `rho = lambda/mu < 1`."""
        match [sign.sign for sign in self.statement.signs], self.members:
            case [first, second], [e.Sym() as name, Expr(), Expr() as limit] if first in _EQUALS and second in _ORDERS:
                return (
                    []
                    if self.cues.denied or free_symbols(limit)
                    else [e.Relation(name, cast(RelationSign, second), limit)]
                )
        return []

    @property
    def _whole(self) -> list[Expr]:
        return [member for member in (*self.earlier, *self.members) if isinstance(member, Expr)]

    def _link(self, index: int) -> Link:
        statement, sign = self.statement, self.statement.signs[index]
        latex = f"{spelled(statement.members[index])} {sign.latex} {spelled(statement.members[index + 1])}".strip()
        link = Link(sign.place, latex, statement.numbers[index], statement.reasons.get(index, ""))
        left, right = self.members[index : index + 2]
        before = self.members[index - 1] if index and statement.signs[index - 1].sign in _EQUALS else None
        link.has_contrary_cue = self.cues.solving or self.cues.near_approximation
        if isinstance(left, Unreadable) and isinstance(before, Expr) and isinstance(right, Expr):
            left, before = before, None
        if isinstance(left, Unreadable) or isinstance(right, Unreadable):
            link.role, link.why = "not read", str(left if isinstance(left, Unreadable) else right)
            return link
        if sign.sign not in (*_EQUALS, *_ORDERS, "\\approx", "!="):
            link.role, link.why = "not checkable", f"{sign.latex} is no equation or inequality"
            return link
        plain = "=" if sign.sign in _EQUALS else "~=" if sign.sign == "\\approx" else sign.sign
        link.relation = e.Relation(left, cast(RelationSign, plain), right)
        link.role, link.why = self._role(index, link.relation)
        if link.role not in ("skipped", "not checkable") and not self._only_defines(index, left):
            try:
                link.readings = self._readings(index, link.relation)
                if isinstance(before, Expr) and any(reading.may_refute for reading in link.readings):
                    link.detour = self._readings(index, replace(link.relation, left=before))
            except InputError as error:
                link.role, link.why = "not checkable", str(error)
        if link.role == "equation" and UNSTATED in walk(link.relation) and not any(r.standing for r in link.readings):
            link.role, link.why = "not checkable", "an integral or a sum has no limits"
        return link

    def _only_defines(self, index: int, left: Expr) -> bool:
        sign = self.statement.signs[index].sign
        named = index == 0 and not self.earlier and self.knowledge.definitions.head(left) is not None
        follows = is_rate(left) or (named and self._is_value_of_known_function(left))
        by_words = named and (self.cues.defining or sign == "\\equiv") and not follows and not self.forced
        return sign in (":=", "=:", "!=") or by_words

    def _is_value_of_known_function(self, left: Expr) -> bool:
        known, call = self.knowledge.definitions, as_call(left)
        head = known.head(left)
        return bool(call and head and not head[1] and call[0]._replace(order=0) in known.forms)

    def _role(self, index: int, relation: e.Relation) -> tuple[Role, str]:
        """What the link is if it proves to be no identity."""
        head = self.knowledge.definitions.head
        if self.cues.denied and not self.forced and not self.earlier and len(self.members) == 2:
            return "skipped", "the text does not assert it"
        if "differential" in applied_functions(relation):
            return "not checkable", "it has a differential"
        if any(_is_indeterminate(node) for node in walk(relation)):
            return "not checkable", "it has an indeterminate form"
        if relation.sign == "~=":
            return "approximation", "it does not say how close the sides are"
        if relation.sign != "=":
            return "condition", "it is taken as a condition"
        if self.statement.signs[index].sign == "=:" or (index == 0 and not self.earlier and head(relation.left)):
            return "definition", ""
        if self.cues.approximating:
            return "approximation", "the text speaks of approximating"
        return "equation", "it is no identity, so it is taken as a model or an equation to solve"

    def _readings(self, index: int, relation: e.Relation) -> list[Reading]:
        setting = self._setting(index, relation)
        relation = replace(relation, sign="=") if setting.approximate else relation
        so_far = [m for m in (*self.earlier, *self.members[: index + 2]) if isinstance(m, Expr)]
        notes: tuple[str, ...] = ()
        if (variables := antiderivatives.integration_variables(*so_far)) and relation.sign == "=":
            slopes = self._slopes(relation, variables)
            if slopes is not None:
                relation, notes = slopes, (antiderivatives.NOTE,)
                ceiling = setting.ceiling if self._finds_antiderivative(variables) else TENTATIVE
                setting = replace(setting, ceiling=ceiling)
        if UNSTATED in walk(relation):
            return []
        tokens = self.statement.tokens
        plain_log = any(token.kind == "function" and token.text == "log" for token in tokens)
        partial = any(token.sign == "\\partial" for token in tokens) or bool(notes and len(variables) == 1)
        readings = Interpreter(self.knowledge, self.position, setting, plain_log, partial).readings(relation)
        return [replace(reading, notes=(*notes, *reading.notes)) for reading in readings]

    def _slopes(self, relation: e.Relation, variables: list[str]) -> e.Relation | None:
        depends = self.knowledge.definitions.depends_on
        sides = [antiderivatives.without_constant(side, self._whole) for side in (relation.left, relation.right)]
        variable = next((name for name in variables if name in free_symbols(*sides)), None)
        if variable is None or not all(
            any(name == variable or depends(name, variable) for name in free_symbols(side)) for side in sides
        ):
            return None
        left, right = (antiderivatives.differentiated(side, variable, depends) for side in sides)
        return e.Relation(left, "=", right) if left and right else None

    def _finds_antiderivative(self, variables: list[str]) -> bool:
        """Otherwise the limits may be understood, and equal integrals need not have equal integrands."""
        last = self._whole[-1]
        terms = last.terms if isinstance(last, e.Add) else (last,)
        return any(UNSTATED not in walk(term) and set(variables) & set(free_symbols(term)) for term in terms)

    def _setting(self, index: int, relation: e.Relation) -> Setting:
        statement, cues = self.statement, self.cues
        setting = Setting(
            cues,
            in_chain=bool(self.earlier) or len(self.members) > 2,
            ends_chain=index == len(statement.signs) - 1,
            is_sole_step=index == 1 and len(self.members) == 3 and not self.earlier,
            forced=self.forced,
            approximate=relation.sign == "~=",
        )
        left_unit, right_unit = statement.units.get(index), statement.units.get(index + 1)
        converts = left_unit != right_unit and bool(left_unit or not _COHERENT_UNIT.fullmatch(right_unit or ""))
        doubted = statement.signs[index].sign == "?=" or cues.other_algebra or cues.denied or converts
        doubted = doubted or self.is_limited
        appeals = _APPEAL.search(statement.reasons.get(index, ""))
        setting = replace(setting, ceiling=TENTATIVE if doubted else LIKELY if appeals else SURE)
        head = self.knowledge.definitions.head(relation.left)
        if index or self.earlier or head is None:
            return setting
        spelling = self.knowledge.vocabulary.spellings.get(head[0].name)
        call = as_call(relation.left)
        if is_rate(relation.left) or (call and call[0].order) or (spelling and spelling.order):
            return replace(setting, subject="derivative")
        term = spelling and spelling.indices and head[0] not in self.knowledge.definitions.forms
        if term and spelling and e.ZERO in spelling.indices:
            setting = replace(setting, ceiling=TENTATIVE)
        return replace(setting, subject="value" if term or (call and not head[1]) else "name")

    def _remember(self, links: list[Link]) -> None:
        """Define the name on the left by the members that equal it, and keep the other equations as hypotheses."""
        known, signs = self.knowledge.definitions, self.statement.signs
        members = [*self.earlier[:1], *self.members[bool(self.earlier) :]]
        reach = next((i for i, sign in enumerate(signs) if sign.sign not in _EQUALS), len(signs))
        if reach == 0 and signs[0].sign == "\\approx" and isinstance(members[1], e.Num):
            reach = 1
        equal = [member for member in members[: reach + 1] if isinstance(member, Expr)]
        last_names = len(equal) > 1 and isinstance(equal[-1], e.Sym) and known.head(equal[0]) is None
        if last_names and (signs[reach - 1].sign in ("=:", "\\equiv") or contains(equal[0], OPERATORS)):
            equal.reverse()
            links[reach - 1].role, links[reach - 1].why = "definition", ""
        head = known.head(equal[0]) if len(equal) > 1 else None
        if head and not self._define(head, equal[1:], links[0]) and links[0].role == "definition":
            links[0].role, links[0].why = "equation", "it gives no formula for its left side"
        for link in links:
            if link.role == "equation" and link.relation and link.relation.sign == "=":
                self._keep_equation(link, link.relation)
        if not head and len(equal) > 1:
            known.solve(equal[0], equal[-1], links[0].place, self.position)
        if len(equal) > 2:
            known.solve(equal[-1], equal[-2], links[reach - 1].place, self.position)

    def _define(self, head: tuple[Key, tuple[str, ...]], bodies: list[Expr], link: Link) -> bool:
        (key, parameters), known, cues = head, self.knowledge.definitions, self.cues
        before = known.forms.get(key) or known.forms.get(key._replace(order=0))
        explicit = cues.defining or self.statement.signs[0].sign in (":=", "=:", "\\equiv")
        if parameters and (before or len(bodies) > 1 or cues.solving) and not (explicit and not cues.solving):
            bodies = [body for body in bodies if free_symbols(body)]
        if not bodies:
            return False
        if before and cues.solving and not cues.consequence and parameters and not explicit and not key.order:
            known.add_alternative(key, Form(e.Lambda(parameters, bodies[0]), link.place, self.position))
            return False
        support = self.support and tuple(c for c in self.support if set(parameters) & set(free_symbols(c)))
        measured = self.has_unit or bool(self.statement.units)
        bodies = [_with_initial_values(body, key) for body in bodies]
        symbolic = [body for body in bodies if free_symbols(body) or contains(body, OPERATORS)]
        supposed = self.is_supposed and not parameters and (isinstance(bodies[0], e.Sym) or not symbolic)
        support = support if parameters else ()
        forms = [
            Form(e.Lambda(parameters, body), link.place, self.position, support, measured, supposed)
            for body in dict.fromkeys([bodies[0], *symbolic[-1:], bodies[-1]])
        ]
        if before and before[-1].position is None:
            return True
        if before and forms[-1].support and _is_other_case(before[-1], forms[-1]):
            return known.define(key, [_joined_cases(before[-1], forms[-1])], afresh=True)
        stale = before and before[-1].position and before[-1].position.section != self.position.section
        value = forms[0].is_value and not (before and not before[0].is_value and not explicit)
        afresh = not self.earlier and bool((explicit and not forms[0].is_value) or stale or value)
        defined = known.define(key, forms, afresh=afresh)
        return defined or UNSTATED in walk(*bodies)

    def _keep_equation(self, link: Link, relation: e.Relation) -> None:
        if not contains(relation, OPERATORS) and not any(reading.standing for reading in link.readings):
            resolved = Resolver(self.knowledge.definitions, Choice(definitions=False)).resolve(relation)
            if isinstance(resolved, e.Relation) and not contains(resolved, e.Apply):
                self.knowledge.definitions.add_equation(Equation(resolved, link.place, self.position))


def _is_recursive(relation: e.Relation) -> bool:
    return isinstance(relation.left, e.Sym) and relation.left.name in free_symbols(relation.right)


def _is_other_case(earlier: Form, later: Form) -> bool:
    together = earlier.position and later.position and later.position.paragraph - earlier.position.paragraph < 2
    alike = earlier.function.variables == later.function.variables
    return bool(together and alike and earlier.support and earlier.support != later.support)


def _joined_cases(earlier: Form, later: Form) -> Form:
    """`f(x) = ... for x < 1` and then `f(x) = ... for x >= 1`."""
    cases = tuple(e.And(form.support or ()) for form in (earlier, later))
    body = e.Piecewise((earlier.function.body, later.function.body), cases)
    return replace(later, function=e.Lambda(later.function.variables, body), support=(e.Or(cases),))


def _with_initial_values(node: Expr, key: Key) -> Expr:
    """`y(t) = y(0) e^t` defines y, since y(0) is just a number."""
    if (call := as_call(node)) and call[0].name == key.name and key.arguments and not free_symbols(*call[1]):
        return e.Sym(quantity_name(node))
    return map_children(node, lambda child: _with_initial_values(child, key))


def _is_indeterminate(node: Expr) -> bool:
    match node:
        case e.Div(above, below):
            return below == e.ZERO or e.INFINITY in (above, below)
        case e.Add(parts) | e.Mul(parts):
            return e.INFINITY in parts or e.Neg(e.INFINITY) in parts
        case e.Pow(base, exponent):
            return e.INFINITY in (base, exponent) or e.Neg(e.INFINITY) == exponent or base == exponent == e.ZERO
        case e.Call(_, arguments):
            return e.INFINITY in arguments or e.Neg(e.INFINITY) in arguments
    return False
