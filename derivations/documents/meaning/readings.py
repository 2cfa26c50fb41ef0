"""The claims that one link may stand for, from the most general to the most particular."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from derivations import expr as e
from derivations.claim import Claim, integer_symbols
from derivations.definitions import expand
from derivations.documents.formulas.vocabulary import Vocabulary
from derivations.documents.meaning import domains
from derivations.documents.meaning.decimals import at_printed_rounding
from derivations.documents.meaning.definitions import OPERATORS, Definitions, Form, Key, Position
from derivations.documents.meaning.resolving import Choice, Resolver
from derivations.documents.meaning.standing import LIKELY, SURE, TENTATIVE, Setting, can_be_identity, standing_of
from derivations.documents.model import Reading, Standing
from derivations.expr import Expr
from derivations.tree import applied_functions, contains, free_symbols, map_children, substitute, walk

_MOST_OTHER_FORMS = 6
_MOST_CONDITIONS = 16
_NEARBY_PARAGRAPHS = 3
_UNKNOWN_FUNCTIONS = frozenset({"f", "u", "v", "y", "psi"})
_CONSTANTS = {
    **dict.fromkeys("ij", (e.IMAGINARY_UNIT, "the imaginary unit")),
    "gamma": (e.Const("EulerGamma"), "Euler's constant"),
}
_BARE, _CALLS, _DEFINED, _VALUED = Choice(definitions=False), Choice(symbols=False), Choice(), Choice(values=True)


@dataclass
class Knowledge:
    """What the document has said up to some point."""

    vocabulary: Vocabulary
    definitions: Definitions
    conditions: domains.Conditions


@dataclass(frozen=True)
class _Resolved:
    """`used` holds the forms behind the relation itself."""

    choice: Choice
    written: e.Relation
    stated: e.Relation
    resolver: Resolver
    used: list[tuple[Key, Form]]


@dataclass
class Interpreter:
    """`plain_log` says that the link has a `\\log` with no base, and `partial` that its derivatives are partial."""

    knowledge: Knowledge
    position: Position
    setting: Setting
    plain_log: bool = False
    partial: bool = False

    def readings(self, relation: e.Relation) -> list[Reading]:
        relation = self._with_dependence(relation)
        found = self._resolved(relation, [_BARE, _CALLS, *self._by_defined_variables(relation), _DEFINED, _VALUED])
        readings = [reading for resolved in found for reading in self._readings(resolved)]
        readings += self._with_constants(relation) if readings else []
        if any(reading.may_refute for reading in readings):
            others = self._resolved(relation, self._other_choices(found))
            readings += self._tentative(others)
            readings += [reading for resolved in found for reading in self._last_resorts(resolved)]
        firm = (r for r in readings if r.standing and not applied_functions(r.claim.expanded().relation))
        if relation.sign == "=" and not any(firm):
            # Many integrals that the link does not show would take long, and seldom verify it.
            most = 2 * _integrals_in(relation) + 1
            wider = self._resolved(relation, self._wider_choices(relation))
            readings += self._tentative([resolved for resolved in wider if _integrals_in(resolved.stated) <= most])
        unique: dict[Claim, Reading] = {}
        for reading in readings:
            unique.setdefault(reading.claim, reading)
        return list(unique.values())

    def _tentative(self, found: list[_Resolved]) -> list[Reading]:
        return [replace(r, standing=TENTATIVE, premise=None) for resolved in found for r in self._readings(resolved)]

    def _by_defined_variables(self, relation: e.Relation) -> list[Choice]:
        """With beta = 1/T, a derivative by beta needs the other names in terms of beta."""
        variables = (node.function.variables[0] for node in walk(relation) if isinstance(node, e.Derivative))
        kept = frozenset(name for name in variables if Key(name) in self.knowledge.definitions.forms)
        return [Choice(kept=kept)] if kept else []

    def _wider_choices(self, relation: e.Relation) -> list[Choice]:
        """More that the document has said, by which a link can be verified but never refuted."""
        known = self.knowledge.definitions
        # The P of X(t)/P = ... may itself be defined by X.
        scales = (node.denominator for node in walk(relation) if isinstance(node, e.Div))
        kept = frozenset(scale.name for scale in scales if isinstance(scale, e.Sym))
        restates = self.setting.subject == "name" and len(known.forms.get(Key(str(relation.left)), ())) > 1
        return [Choice(solved=True, kept=kept), Choice(opaque=True), *[Choice(original=True)] * restates]

    def _with_constants(self, relation: e.Relation) -> Iterator[Reading]:
        """Some letters are symbols in one field and constants in another."""
        for letter, (constant, meaning) in _CONSTANTS.items():
            plausible = letter != "gamma" or contains(relation, (*OPERATORS, e.Call))
            plausible = plausible and letter not in domains.counters(relation)
            if plausible and letter in free_symbols(relation) and Key(letter) not in self.knowledge.definitions.forms:
                left, right = (substitute(side, {letter: constant}) for side in (relation.left, relation.right))
                for resolved in self._resolved(e.Relation(left, relation.sign, right), [_BARE, _DEFINED]):
                    reading = self._reading(resolved)
                    yield replace(reading, notes=(*reading.notes, f"{letter} is taken as {meaning}"))

    def _resolved(self, relation: e.Relation, choices: list[Choice]) -> list[_Resolved]:
        found: list[_Resolved] = []
        has_values = True
        for choice in choices:
            if (choice is _VALUED and not has_values) or (
                choice is _CALLS and not contains(relation, (e.Apply, e.Derivative))
            ):
                continue
            resolved = self._resolve(relation, choice)
            has_values = resolved.resolver.passed_a_value
            possible = can_be_identity(resolved.stated) or (self.setting.forced and choice is not _BARE)
            restates = resolved.stated.left == resolved.stated.right and self.setting.subject
            new = all(resolved.stated != other.stated for other in found)
            # An old value could make a wrong identity true by chance.
            given = [(form, form.position) for _, form in resolved.used if form.is_value and form.position]
            old = any(position.section != self.position.section for _, position in given) or (
                any(self._has_lapsed(*pair) for pair in given) and any(self._is_general(other) for other in found)
            )
            if possible and new and not (restates or old or self._hides_dependence(resolved)):
                found.append(resolved)
        return found

    def _has_lapsed(self, value: Form, position: Position) -> bool:
        distance = self.position.sentence - position.sentence
        supposition_ended = value.supposed and distance > self.setting.cues.resuming
        return supposition_ended or position.paragraph != self.position.paragraph

    def _is_general(self, resolved: _Resolved) -> bool:
        """Whether it stands as a claim in which no symbol was given a value."""
        left, right = (set(free_symbols(side)) for side in (resolved.stated.left, resolved.stated.right))
        return left == right and bool(self._standing(resolved)[0])

    def _resolve(self, relation: e.Relation, choice: Choice, arbitrary: frozenset[str] = frozenset()) -> _Resolved:
        resolver = Resolver(self.knowledge.definitions, choice, arbitrary)
        written = e.Relation(resolver.resolve(relation.left), relation.sign, resolver.resolve(relation.right))
        definitions = resolver.definitions(written)
        stated = e.Relation(expand(written.left, definitions), relation.sign, expand(written.right, definitions))
        if unknown := frozenset(applied_functions(stated)) - arbitrary:
            return self._resolve(relation, choice, arbitrary | unknown)
        return _Resolved(choice, written, stated, resolver, [resolver.used[d.name] for d in definitions])

    def _with_dependence(self, relation: e.Relation) -> e.Relation:
        """In `d/dx (x y)`, y is a function of x if the document differentiates it anywhere."""
        vocabulary, known = self.knowledge.vocabulary, self.knowledge.definitions
        functions: dict[str, Expr] = {}
        for node in () if self.partial else walk(relation):
            if isinstance(node, e.Derivative) and not isinstance(node.function.body, e.Sym | e.Apply):
                (variable,) = node.function.variables
                for name in free_symbols(node.function):
                    dependent = name in vocabulary.dependent or (name, variable) == ("y", "x")
                    if dependent and not (known.depends_on(name, variable) and self._is_current(name)):
                        functions[name] = e.Apply(name, (e.Sym(variable),))
        for name in free_symbols(relation):
            spelling = vocabulary.spellings.get(name)
            if spelling and spelling.order and isinstance(call := functions.get(spelling.stem), e.Apply):
                function = e.Lambda(free_symbols(call), call)
                functions[name] = e.Derivative(function, call.arguments[0], e.number(spelling.order))

        def visit(node: Expr) -> Expr:
            return functions.get(node.name, node) if isinstance(node, e.Sym) else map_children(node, visit)

        return e.Relation(visit(relation.left), relation.sign, visit(relation.right))

    def _hides_dependence(self, resolved: _Resolved) -> bool:
        """Whether a derivative would take for a constant what the document has made a function of its variable."""
        return not self.partial and any(
            self.knowledge.definitions.depends_on(name, node.function.variables[0])
            for node in walk(resolved.stated)
            if isinstance(node, e.Derivative)
            for name in free_symbols(node.function)
        )

    def _is_current(self, name: str) -> bool:
        position = self.knowledge.definitions.forms[Key(name)][-1].position
        return position is None or position.section == self.position.section

    def _trust(self, form: Form, stated: e.Relation) -> Standing:
        """The most that a counterexample can show, if it rests on this form."""
        if form.position is None:
            return SURE
        if form.is_value:
            return SURE if form.position.sentence == self.position.sentence and not form.measured else TENTATIVE
        if form.support is None and e.INFINITY in walk(stated):
            return TENTATIVE
        if not free_symbols(stated):
            near = self.position.paragraph - form.position.paragraph <= _NEARBY_PARAGRAPHS
            inside = form.support == () or contains(stated, (e.Integral, e.Sum))
            return SURE if near and inside and form.position.section == self.position.section else TENTATIVE
        return SURE if form.position.section == self.position.section else LIKELY

    def _ceiling(self, resolved: _Resolved) -> Standing:
        ceiling = min([self.setting.ceiling, *(self._trust(form, resolved.stated) for _, form in resolved.used)])
        if not self.partial and _differentiates_unknown(resolved.stated):
            ceiling = TENTATIVE
        # A symbol that one side lacks may have been given its value long ago.
        gone = set(free_symbols(resolved.stated.left)).symmetric_difference(free_symbols(resolved.stated.right))
        if any(form.is_value for name in gone for form in self.knowledge.definitions.forms.get(Key(name), ())):
            ceiling = TENTATIVE
        return ceiling

    def _standing(self, resolved: _Resolved) -> tuple[Standing, Expr | None]:
        return standing_of(resolved.written, resolved.stated, replace(self.setting, ceiling=self._ceiling(resolved)))

    def _readings(self, resolved: _Resolved) -> Iterator[Reading]:
        standing, steady = self._standing(resolved)
        reading = self._reading(resolved)
        if not free_symbols(resolved.stated) and resolved.stated.sign == "=":
            for claim, excuse in at_printed_rounding(reading.claim, approximate=self.setting.approximate):
                yield replace(reading, claim=claim, excuse=excuse, standing=TENTATIVE if excuse else standing)
        elif not self.setting.approximate:
            premise = _independence(reading.claim, steady) if steady else None
            yield replace(reading, standing=standing, premise=premise, ceiling=self._ceiling(resolved))

    def _reading(self, resolved: _Resolved, *, near_only: bool = False, given: tuple[Expr, ...] = ()) -> Reading:
        written, stated, resolver = resolved.written, resolved.stated, resolved.resolver
        conditions = [*self._conditions(resolved, near_only), *given]
        definitions = resolver.definitions(written, *conditions)
        in_full = [expand(condition, definitions) for condition in conditions]
        whole = [name for name in domains.counters(stated) if name not in integer_symbols(in_full)]
        positive = domains.undeclared(free_symbols(stated, *in_full), in_full)
        conditions += [e.Member(e.Sym(name), "integers") for name in whole]
        conditions += [e.Relation(e.Sym(name), ">", e.ZERO) for name in positive]
        is_complex = e.IMAGINARY_UNIT in walk(stated) or any(" in complex" in str(c) for c in in_full)
        conditions += [] if is_complex or near_only else domains.real_values(stated)
        notes = [f"taken as integers: {', '.join(whole)}"] if whole else []
        notes += [f"uses {d.name} from {resolver.used[d.name][1].place}" for d in resolver.definitions(written)]
        claim = Claim(written.left, written.sign, written.right, tuple(dict.fromkeys(conditions)), definitions)
        return Reading(claim, positive=positive, notes=tuple(notes))

    def _conditions(self, resolved: _Resolved, near_only: bool) -> list[Expr]:
        """Those on the link's own symbols, and the plain bounds on the symbols that these are compared with."""
        known, resolver = self.knowledge, resolved.resolver
        symbols = set(free_symbols(resolved.stated))
        if not symbols:
            return []
        # With rho defined as lambda/mu, `rho < 1` is a condition on lambda and mu.
        latest = known.conditions.latest_names() if resolved.choice.definitions else ()
        defined = [name for name in latest if known.definitions.depends_on(name, *symbols)]
        found: dict[Expr, None] = {}
        seen: set[int] = set()
        reach = set(symbols)
        for _ in range(2):
            for condition in known.conditions.about({*reach, *free_symbols(resolved.written), *defined}):
                is_near = condition.is_near(self.position)
                if id(condition) in seen or condition.has_lapsed(self.position) or (near_only and not is_near):
                    continue
                seen.add(id(condition))
                formula = resolver.resolve(condition.formula)
                in_full = expand(formula, resolver.definitions(formula))
                own = set(free_symbols(in_full))
                linked = is_near and not own.isdisjoint(reach) and domains.is_simple(in_full)
                if own and (own <= reach or linked) and not contains(in_full, (e.Apply, *OPERATORS)):
                    found[formula] = None
                    reach |= own
        return list(found)[-_MOST_CONDITIONS:]

    def _other_choices(self, found: list[_Resolved]) -> list[Choice]:
        """An earlier line may be the wrong one, and this one may go on from either side of it."""
        used = dict(pair for resolved in found for pair in resolved.used)
        values = any(form.is_value for form in used.values())
        forms = self.knowledge.definitions.forms
        single = (Choice(values=values, forms={k: i}) for k in used for i in range(len(forms[k]) - (k.order == 0) + 1))
        choices = [Choice(original=True), Choice(values=values, original=True)] if used else []
        # A derivative may be taken at the edge of the support.
        if not any(contains(resolved.stated, e.Derivative) for resolved in found):
            choices += [Choice(zero_outside=True)] * any(form.support for form in used.values())
        return [*choices, *islice(single, _MOST_OTHER_FORMS)]

    def _last_resorts(self, resolved: _Resolved) -> Iterator[Reading]:
        symbols = set(free_symbols(resolved.stated))
        if symbols:
            yield self._reading(resolved, near_only=True)
        if modes := domains.mode_numbers(resolved.stated):
            reading = self._reading(resolved, given=tuple(e.Member(e.Sym(name), "integers") for name in modes))
            yield replace(reading, notes=(*reading.notes, f"taken as integers: {', '.join(modes)}"))
        equations = self.knowledge.definitions.equations_among(symbols, self.position)
        groups = [[equation] for equation in equations[:3]] + [equations] * (len(equations) > 1)
        for group in groups if resolved.stated.sign == "=" and not self.setting.forced else ():
            given = tuple(resolved.resolver.resolve(equation.relation) for equation in group)
            reading = self._reading(resolved, given=given)
            places = ", ".join(dict.fromkeys(str(equation.place) for equation in group))
            # One symbol has few values left, and an agreement at those verifies little.
            excuse = f"it holds where the equation at {places} does" if len(symbols) <= len(group) else ""
            yield replace(reading, notes=(*reading.notes, f"given the equation at {places}"), excuse=excuse)
        for base in (10, 2) if self.plain_log else ():
            written, stated = (_in_base(relation, base) for relation in (resolved.written, resolved.stated))
            for reading in self._readings(replace(resolved, written=written, stated=stated)):
                yield replace(
                    reading, standing=TENTATIVE, premise=None, excuse=f"it holds if \\log has the base {base}"
                )


def _integrals_in(formula: Expr) -> int:
    return sum(isinstance(node, e.Integral) for node in walk(formula))


def _differentiates_unknown(stated: Expr) -> bool:
    """These letters often stand for the unknown function of a differential equation."""
    derivatives = (node for node in walk(stated) if isinstance(node, e.Derivative))
    return any(_UNKNOWN_FUNCTIONS.intersection(free_symbols(node.function)) for node in derivatives)


def _in_base(relation: e.Relation, base: int) -> e.Relation:
    def visit(node: Expr) -> Expr:
        node = map_children(node, visit)
        plain = isinstance(node, e.Call) and node.name == "log" and len(node.arguments) == 1
        return e.Call("log", (*node.arguments, e.number(base))) if plain and isinstance(node, e.Call) else node

    return e.Relation(visit(relation.left), relation.sign, visit(relation.right))


def _independence(claim: Claim, side: Expr) -> Claim:
    """That `side` does not depend on the symbols which the other side lacks."""
    stated = claim.expanded()
    shared = set(free_symbols(stated.left)) & set(free_symbols(stated.right))
    others: dict[str, Expr] = {name: e.Sym(f"other {name}") for name in free_symbols(side) if name not in shared}
    assumptions = (*stated.assumptions, *(substitute(condition, others) for condition in stated.assumptions))
    return Claim(side, "=", substitute(side, others), tuple(dict.fromkeys(assumptions)))
