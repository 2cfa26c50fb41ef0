"""Giving the names in a formula their meaning: a definition, or else an unknown number.

A call such as `a(t - tau)` is one unknown number, and becomes a symbol. Only under an integral, a sum or a derivative
whose variable it has does it stay an arbitrary function.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from derivations import expr as e
from derivations.definitions import Definition, definitions_used, names_in
from derivations.documents.meaning.definitions import Definitions, Form, Key, as_call, is_rate, quantity_name
from derivations.expr import Expr
from derivations.tree import applied_functions, apply, free_symbols, map_children

_DEEPEST = 25
# A form, with its body as it is needed here.
_Found = tuple[Key, Form, Expr]


@dataclass(frozen=True)
class Choice:
    """Which definitions to use. `forms` picks a form by its index, where the latest is not wanted.

    Without `symbols`, only functions are written out. `original` takes the first form of every name.
    `zero_outside` makes a function 0 where its formula does not apply. The symbols in `kept` are not written out.
    `solved` takes what equations say of a name, and `opaque` takes definitions that rest on unknown functions.
    """

    definitions: bool = True
    symbols: bool = True
    values: bool = False
    original: bool = False
    forms: Mapping[Key, int] = field(default_factory=dict)
    zero_outside: bool = False
    kept: frozenset[str] = frozenset()
    solved: bool = False
    opaque: bool = False


class Resolver:
    """`arbitrary` names the functions whose calls all stay calls. `used` gathers the forms that were needed."""

    def __init__(self, known: Definitions, choice: Choice, arbitrary: frozenset[str] = frozenset()) -> None:
        self.known, self.choice, self.arbitrary = known, choice, arbitrary
        self.used: dict[str, tuple[Key, Form]] = {}
        self.passed_a_value = False
        self._written: dict[str, Definition] = {}
        self._seen: set[str] = set()
        self._open: list[str] = []

    def resolve(self, node: Expr, bound: frozenset[str] = frozenset()) -> Expr:
        if isinstance(node, e.Lambda):
            return e.Lambda(node.variables, self.resolve(node.body, bound.union(node.variables)))
        if isinstance(node, e.Sym):
            return node if node.name in bound else self._symbol(node.name)
        call = as_call(node)
        if call or is_rate(node):
            fixed = not bound.intersection(free_symbols(node))
            if fixed and not self.arbitrary.intersection(applied_functions(node)):
                name = quantity_name(node)
                self._write(name, (), self._preferred(self._stated(Key(name)), self._implied(node)))
                return e.Sym(name)
            if isinstance(node, e.Apply) and (found := self._stated(Key(node.name, len(node.arguments)))):
                # The letter may also be in use as a symbol.
                name = f"{node.name}_fn" if node.name in self.known.symbols else node.name
                self._write(name, found[1].function.variables, found)
                node = e.Apply(name, node.arguments) if name in self._written else node
        return map_children(node, lambda child: self.resolve(child, bound))

    def definitions(self, *formulas: Expr) -> tuple[Definition, ...]:
        return definitions_used(formulas, self._written)

    def _symbol(self, name: str) -> Expr:
        spelling = self.known.spellings.get(name)
        if name in self.choice.kept:
            return e.Sym(name)
        if self.choice.symbols or (spelling and spelling.order):
            self._write(name, (), self._preferred(self._stated(Key(name)), self._spelled(name)))
        return e.Sym(name)

    def _preferred(self, stated: _Found | None, implied: _Found | None) -> _Found | None:
        return (implied or stated) if self.choice.original else (stated or implied)

    def _stated(self, key: Key) -> _Found | None:
        known = self.known.forms.get(key, ()) if self.choice.definitions else ()
        forms = [form for form in known if self.choice.values or not form.is_value]
        self.passed_a_value |= len(forms) < len(known)
        if self.choice.solved and key in self.known.solved:
            forms.append(self.known.solved[key])
        if not forms or self.choice.forms.get(key, 0) >= len(forms):
            return None
        form = forms[self.choice.forms.get(key, 0 if self.choice.original else -1)]
        body = form.function.body
        if self.choice.zero_outside and form.support:
            body = e.Piecewise((body, e.ZERO), (e.And(form.support), e.TRUE))
        return key, form, body

    def _implied(self, node: Expr) -> _Found | None:
        """A value of a defined function, or a derivative of something defined."""
        if call := as_call(node):
            key, arguments = call
            orders = range(key.order + 1)
            for order in orders if self.choice.original else reversed(orders):
                if found := self._stated(key._replace(order=order)):
                    function = e.Lambda(found[1].function.variables, found[2])
                    if order == key.order:
                        return *found[:2], apply(function, *arguments)
                    return *found[:2], e.Derivative(function, arguments[0], e.number(key.order - order))
            return None
        inner = node
        variables: list[str] = []
        while isinstance(inner, e.Derivative):
            variables += inner.function.variables
            inner = inner.function.body
        if isinstance(inner, e.Apply) and (found := self._stated(Key(inner.name, len(inner.arguments)))):
            return *found[:2], _with_body(
                node, apply(e.Lambda(found[1].function.variables, found[2]), *inner.arguments)
            )
        found = self._varying(inner.name, variables) if isinstance(inner, e.Sym) else None
        return found and (*found[:2], _with_body(node, found[2]))

    def _varying(self, name: str, variables: list[str]) -> _Found | None:
        """The formula for the V of `dV/dt`, which may have been defined as `V` or as `V(t)`."""
        if all(self.known.depends_on(name, variable) for variable in variables):
            return self._stated(Key(name))
        functions = filter(None, (self._stated(Key(name, count)) for count in (1, 2, 3)))
        return next((found for found in functions if set(variables) <= set(found[1].function.variables)), None)

    def _spelled(self, name: str) -> _Found | None:
        """`a_3` for a defined sequence, and `y'` for a defined y."""
        spelling = self.known.spellings.get(name)
        if spelling and spelling.indices and "_at_" not in name:
            return self._implied(e.Apply(f"{spelling.stem}_", spelling.indices))
        if not spelling or not spelling.order:
            return None
        variables = [v for v in ("t",) + ("x",) * ("dot" not in name) if self._varying(spelling.stem, [v])]
        if len(variables) != 1:
            return None
        function = e.Lambda((variables[0],), e.Sym(spelling.stem))
        return self._implied(e.Derivative(function, e.Sym(variables[0]), e.number(spelling.order)))

    def _write(self, name: str, parameters: tuple[str, ...], found: _Found | None) -> None:
        """Keep a definition, unless it leads back to itself or to a function of which nothing is known."""
        if name in self._seen or found is None or len(self._open) > _DEEPEST:
            return
        self._seen.add(name)
        self._open.append(name)
        body = self.resolve(found[2], frozenset(parameters))
        circular = not set(self._open).isdisjoint(names_in(e.Lambda(parameters, body)))
        self._open.pop()
        is_known = self.choice.opaque or all(function in self._written for function in applied_functions(body))
        if not circular and is_known:
            self._written[name] = Definition(name, parameters, body)
            self.used[name] = found[:2]


def _with_body(node: Expr, body: Expr) -> Expr:
    if not isinstance(node, e.Derivative):
        return body
    return e.Derivative(e.Lambda(node.function.variables, _with_body(node.function.body, body)), node.at, node.order)
