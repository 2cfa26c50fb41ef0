"""The names that a document has defined so far, and what it has said to be equal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from derivations import expr as e
from derivations.documents.formulas.cursor import UNSTATED
from derivations.documents.formulas.vocabulary import Vocabulary
from derivations.documents.source.pieces import Place
from derivations.expr import Expr
from derivations.tree import apply, contains, free_symbols, map_children, rational_value, walk

OPERATORS = (e.Integral, e.Sum, e.Product, e.Limit, e.Derivative, e.Subs)

_MOST_FORMS = 4
_MOST_EQUATIONS = 6


class Position(NamedTuple):
    """How far into the document something stands."""

    section: int
    paragraph: int
    sentence: int


class Key(NamedTuple):
    """A symbol, which has no arguments, or a derivative of a function."""

    name: str
    arguments: int = 0
    order: int = 0


@dataclass(frozen=True)
class Form:
    """One formula for a name. `support` is None where it is known only that it does not hold for all arguments.

    `position` is None for a directive, which holds everywhere. A `measured` value had a unit. A `supposed`
    one is a case that its sentence looks at.
    """

    function: e.Lambda
    place: Place
    position: Position | None
    support: tuple[Expr, ...] | None = ()
    measured: bool = False
    supposed: bool = False

    @cached_property
    def keys(self) -> frozenset[Key]:
        """The names that it mentions."""
        return frozenset(_keys_in(self.function))

    @cached_property
    def is_value(self) -> bool:
        """A number given to a symbol is seldom meant for the whole document."""
        body = self.function.body
        plain = not (self.function.variables or free_symbols(body) or contains(body, (e.Apply, *OPERATORS)))
        return (plain or self.supposed) and self.position is not None


@dataclass(frozen=True)
class Equation:
    relation: e.Relation
    place: Place
    position: Position


class Definitions:
    """A name keeps several forms: those of its chain, and those that later lines give it.

    `solved` holds what an equation such as `X(t)/P = ...` or `\\sigma^2 = ...` says of a name.
    """

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.spellings, self.symbols = vocabulary.spellings, vocabulary.symbols
        self.forms: dict[Key, list[Form]] = {}
        self.solved: dict[Key, Form] = {}
        self.equations: dict[frozenset[str], list[Equation]] = {}

    def head(self, formula: Expr) -> tuple[Key, tuple[str, ...]] | None:
        """What `formula = ...` would define, with its parameters. None if it is more than a name."""
        if isinstance(formula, e.Sym):
            return Key(formula.name), ()
        if (call := as_call(formula)) is None:
            return (Key(quantity_name(formula)), ()) if is_rate(formula) else None
        key, arguments = call
        names = tuple(argument.name for argument in arguments if isinstance(argument, e.Sym))
        if len(set(names)) < len(arguments) or self._is_at_a_point(key, names):
            return Key(quantity_name(formula)), ()
        return key, names

    def _is_at_a_point(self, key: Key, names: tuple[str, ...]) -> bool:
        """`f(x^*)` is a value of a known f, where x^* has a formula. A bare letter is a new parameter."""
        known = self.forms.get(key._replace(order=0))
        new = {name for name in names if "_" in name}.difference(known[-1].function.variables) if known else ()
        return any(not form.is_value for name in new for form in self.forms.get(Key(name), ()))

    def define(self, key: Key, forms: list[Form], *, afresh: bool) -> bool:
        """False, with nothing changed, if the name would be defined by itself."""
        forms = [form for form in forms if UNSTATED not in walk(form.function)]
        if afresh:
            for other in self._leading_to(key, forms):
                del self.forms[other]
        forms = [form for form in forms if key not in self._reach(form)]
        if afresh:
            self.forget(key.name if key.order == 0 else "")
            self.forms.pop(key, None)
        if forms:
            known = [*self.forms.get(key, ()), *forms]
            self.solved.pop(key, None)
            self.forms[key] = known if len(known) <= _MOST_FORMS else [known[0], *known[1 - _MOST_FORMS :]]
            self._define_sequence(key)
        return bool(forms)

    def add_alternative(self, key: Key, form: Form) -> None:
        """Keep what may be a new definition as a form that is tried after the current one."""
        if key not in self._reach(form) and UNSTATED not in walk(form.function):
            self.forms[key] = [form, *self.forms[key][1 - _MOST_FORMS :]]

    def solve(self, side: Expr, other: Expr, place: Place, position: Position) -> None:
        match side:
            case e.Div(above, name) if above == e.ONE:
                value: Expr = e.Div(e.ONE, other)
            case e.Div(name, e.Sym() as scale):
                value = e.Mul((scale, other))
            case e.Pow(name, exponent) if rational_value(exponent) == 2:
                value = e.Call("sqrt", (other,))
            case e.Call("log", (name,)):
                value = e.Call("exp", (other,))
            case _:
                return
        if (head := self.head(name)) and free_symbols(other) and UNSTATED not in walk(other):
            form = Form(e.Lambda(head[1], value), place, position)
            if head[0] not in form.keys:
                self.solved[head[0]] = form

    def forget(self, name: str) -> None:
        """The name means something new, and so do its derivatives, its values and its moments."""
        self.solved = {key: form for key, form in self.solved.items() if key.name != name}
        for key in [key for key in self.forms if name and name in key.name and _concerns(key.name, name)]:
            if self.forms[key][0].position is not None or key.name == name:
                del self.forms[key]

    def add_equation(self, equation: Equation) -> None:
        known = self.equations.setdefault(frozenset(free_symbols(equation.relation)), [])
        known[:] = [*known[1 - _MOST_EQUATIONS :], equation]

    def equations_among(self, symbols: set[str], position: Position) -> list[Equation]:
        """An equation in one symbol is forgotten with its section."""
        found = [
            equation
            for names, equations in self.equations.items()
            if names and names <= symbols
            for equation in equations
            if len(names) > 1 or equation.position.section == position.section
        ]
        return sorted(found, key=lambda equation: equation.position, reverse=True)[:_MOST_EQUATIONS]

    def depends_on(self, name: str, *variables: str) -> bool:
        """Whether the name is defined by any of the variables."""
        return any(not self._reach(form).isdisjoint(map(Key, variables)) for form in self.forms.get(Key(name), ()))

    def _define_sequence(self, key: Key) -> None:
        """`a_n = 2^n` also says what `a_3` is."""
        spelling = self.spellings.get(key.name)
        if key.arguments or spelling is None or not spelling.indices:
            return
        indices = tuple(index.name for index in spelling.indices if isinstance(index, e.Sym))
        sequence = Key(f"{spelling.stem}_", len(indices))
        forms = [
            replace(form, function=e.Lambda(indices, form.function.body))
            for form in self.forms[key]
            if set(indices) <= set(free_symbols(form.function)) and not self._mentions(form, spelling.stem)
        ]
        if len(set(indices)) == len(spelling.indices) and forms:
            self.forms[sequence] = forms
        elif indices:
            self.forms.pop(sequence, None)

    def _mentions(self, form: Form, stem: str) -> bool:
        names = (key.name for key in self._reach(form))
        return any(
            name == f"{stem}_" or (name in self.spellings and self.spellings[name].stem == stem) for name in names
        )

    def _reach(self, form: Form) -> set[Key]:
        """Every name on which the form depends, directly or through other definitions."""
        reached: set[Key] = set()
        waiting = list(form.keys)
        for key in waiting:
            if key not in reached:
                reached.add(key)
                waiting += (inner for other in self.forms.get(key, ()) for inner in other.keys)
        return reached

    def _leading_to(self, key: Key, forms: list[Form]) -> set[Key]:
        mentioned = {inner for form in forms for inner in form.keys if inner != key}
        return {name for name in mentioned if any(key in self._reach(form) for form in self.forms.get(name, ()))}


def as_call(formula: Expr) -> tuple[Key, tuple[Expr, ...]] | None:
    """The function and the arguments of `f(a, b)` or `f''(a)`."""
    match formula:
        case e.Apply(name, arguments):
            return Key(name, len(arguments)), arguments
        case e.Derivative(e.Lambda((variable,), e.Apply(name, (e.Sym(inner),))), at, order) if inner == variable:
            if (times := rational_value(order)) is not None and times in range(1, 10):
                return Key(name, 1, int(times)), (at,)
        case e.Subs(function, at) if as_call(function.body):
            return as_call(apply(function, at))
    return None


def is_rate(formula: Expr) -> bool:
    """`dy/dx`, or a partial derivative of a name."""
    if not isinstance(formula, e.Derivative):
        return False
    body = formula.function.body
    return is_rate(body) or (isinstance(body, e.Sym | e.Apply) and body != e.Sym(formula.function.variables[0]))


def quantity_name(formula: Expr) -> str:
    """A call that stands for one unknown number is a symbol, which is named by its text."""
    if (call := as_call(formula)) is None:
        return str(formula)
    key, arguments = call
    primes = "'" * key.order
    return f"{key.name}{primes}({', '.join(map(str, arguments))})"


def with_quantities(node: Expr) -> Expr:
    """For display: `f'(1)` in the place of its tree."""
    return e.Sym(quantity_name(node)) if as_call(node) else map_children(node, with_quantities)


def _keys_in(function: e.Lambda) -> Iterator[Key]:
    yield from map(Key, free_symbols(function))
    for node in walk(function):
        if call := as_call(node):
            yield from (call[0], Key(quantity_name(node)))
        elif is_rate(node):
            yield Key(quantity_name(node))


def _concerns(other: str, name: str) -> bool:
    if other == name or other.startswith((f"{name}(", f"{name}'", f"{name}_prime", f"{name}_dot", f"{name}_ddot")):
        return True
    if other.startswith("Derivative("):
        return other.replace("Derivative(", "").startswith(f"{name},")
    return other.startswith(("E_", "P_", "Var_", "V_", "Cov_")) and f"_{name}_" in f"{other}_"
