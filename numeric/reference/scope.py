"""The values of the symbols, and the state of one evaluation. Every method reaches sub-trees through a `Scope`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar, get_args

from derivations.expr import Expr, Lambda, Num, Sym, Tuple
from derivations.tree import children, map_children
from numeric.deadline import Deadline
from numeric.reference.failures import NoValue
from numeric.reference.numbers import Number
from numeric.reference.outcomes import Quality

T = TypeVar("T")
Route = Literal["first", "second"]
Compiled = Callable[["Scope"], Number]

_QUALITIES = get_args(Quality)
_REMEMBERED_TREES = 20_000


@dataclass(frozen=True, eq=False)
class Known(Expr):
    """A part of a formula that has been evaluated already."""

    number: Number
    # Those of `Expr` compare no fields, and would make any two equal.
    __eq__, __hash__ = object.__eq__, object.__hash__


class PerTree(Generic[T]):
    """Remembers a function of a tree by identity, since hashing a tree walks all of it."""

    def __init__(self, function: Callable[[Expr], T]) -> None:
        self._function = function
        self._results: dict[int, tuple[Expr, T]] = {}

    def __call__(self, tree: Expr) -> T:
        entry = self._results.get(id(tree))
        if entry is None:
            if len(self._results) > _REMEMBERED_TREES:
                self._results.clear()
            entry = self._results[id(tree)] = tree, self._function(tree)
        return entry[1]


@PerTree
def symbols_of(tree: Expr) -> frozenset[str]:
    """The free symbols."""
    if isinstance(tree, Sym):
        return frozenset((tree.name,))
    inner = frozenset[str]().union(*map(symbols_of, children(tree)))
    return inner.difference(tree.variables) if isinstance(tree, Lambda) else inner


@dataclass
class Run:
    """`digits` is what costly methods aim at. Arithmetic runs at `flint.ctx.prec`, which is somewhat more.

    While `analytic` is set, a function fails unless it is holomorphic all over the ball that it is given.
    While `spot_checked` is set, the second route too takes functions from Arb, and its caller compares a few values.
    """

    compiled: Callable[[Expr], Compiled]
    route: Route
    digits: int
    deadline: Deadline
    quality: Quality = "enclosure"
    analytic: bool = False
    integrals_open: int = 0
    spot_checked: bool = False

    def lower_quality(self, quality: Quality) -> None:
        self.quality = max(self.quality, quality, key=_QUALITIES.index)

    @contextmanager
    def using(self, **settings: object) -> Iterator[None]:
        """Change fields for a while, as in `with run.using(digits=10):`."""
        before = {name: getattr(self, name) for name in settings}
        vars(self).update(settings)
        try:
            yield
        finally:
            vars(self).update(before)


class Scope:
    __slots__ = ("run", "variables")

    def __init__(self, run: Run, variables: dict[str, Number]) -> None:
        self.run, self.variables = run, variables

    def bind(self, values: Mapping[str, Number]) -> Scope:
        return Scope(self.run, {**self.variables, **values})

    def value(self, tree: Expr) -> Number:
        """A number, or a bool for a condition, or a tuple for a `Tuple`. Raises `NoValue` where there is none."""
        return self.run.compiled(tree)(self)

    def apply(self, function: Lambda, *arguments: Number) -> Number:
        return self.bind(dict(zip(function.variables, arguments, strict=True))).value(function.body)

    def function(self, function: Lambda) -> Callable[..., Number]:
        """`function` made ready for many calls at the present precision. Each call checks the deadline."""
        body = self.run.compiled(self.specialise(function).body)
        run, variables, names = self.run, self.variables, function.variables

        def call(*arguments: Number) -> Number:
            run.deadline.check()
            inner = variables.copy()
            inner.update(zip(names, arguments, strict=True))
            return body(Scope(run, inner))

        return call

    def specialise(self, function: Lambda) -> Lambda:
        """`function` with each part that does not depend on its variables evaluated, as a `Known`."""
        done: dict[tuple[int, frozenset[str]], Expr] = {}

        def fold(tree: Expr, bound: frozenset[str]) -> Expr:
            if (key := (id(tree), bound)) not in done:
                done[key] = fold_once(tree, bound)
            return done[key]

        def fold_once(tree: Expr, bound: frozenset[str]) -> Expr:
            if isinstance(tree, Known):
                return tree
            if isinstance(tree, Lambda):
                return Lambda(tree.variables, fold(tree.body, bound.union(tree.variables)))
            if not isinstance(tree, Tuple) and bound.isdisjoint(symbols_of(tree)):
                try:
                    return Known(self.value(tree))
                except NoValue:
                    pass  # It may stand in a piece that is never taken.
            return tree if isinstance(tree, Sym | Num) else map_children(tree, lambda child: fold(child, bound))

        return Lambda(function.variables, fold(function.body, frozenset(function.variables)))
