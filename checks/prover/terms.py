"""The terms that the prover works on.

They are SymPy expressions over symbols with no assumptions. SymPy does the arithmetic and the functions whose
automatic evaluation is valid at every point. All else is inert until a rule, having checked its conditions,
rewrites it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache

import sympy as sp

from checks.prover import translate
from checks.prover.translate import Term, call

# A set of signs is a sum of these bits.
NEGATIVE, ZERO, POSITIVE, NONREAL = 1, 2, 4, 8
NONNEGATIVE, NONPOSITIVE = POSITIVE | ZERO, NEGATIVE | ZERO
REAL = NEGATIVE | ZERO | POSITIVE
ANYTHING = REAL | NONREAL
NONZERO = ANYTHING & ~ZERO

INFINITIES = frozenset((sp.oo, -sp.oo))
_NOT_FINITE = INFINITIES | {sp.zoo, sp.nan}


class Stuck(Exception):
    """A method does not apply, or one of its conditions could not be shown."""


class Undecided(Stuck):
    """Progress needs to know whether the sign of `term` is among `signs`."""

    def __init__(self, term: Term, signs: int) -> None:
        self.term, self.signs = term, signs


class NoDerivative(Stuck):
    """The slopes on the two sides of a point differ."""


class UnknownResidue(Stuck):
    """Progress needs to know the remainder of the integer `symbol` on division by `modulus`."""

    def __init__(self, symbol: Term, modulus: int) -> None:
        self.symbol, self.modulus = symbol, modulus


class Inert(sp.Function):
    """A call that SymPy leaves alone."""

    is_number = False

    def _eval_evalf(self, precision: int) -> None:
        return None


class Arbitrary(Inert):
    """A smooth function that is real at real arguments, differentiated `orders[i]` times in argument i."""

    label: str
    orders: tuple[int, ...]


@cache
def inert(name: str) -> Term:
    return type(name, (Inert,), {})


@cache
def arbitrary(label: str, orders: tuple[int, ...]) -> Term:
    return type(f"{label}{list(orders)}", (Arbitrary,), {"label": label, "orders": orders})


def power(base: Term, exponent: Term) -> Term:
    """SymPy would turn 0^(-x) into a power of infinity."""
    if base == 0 and not exponent.is_Number:
        return inert("power of zero")(exponent)
    return translate.power(base, exponent)


def name_of(term: Term) -> str:
    return type(term).__name__


class Node(sp.Expr):
    is_commutative = True
    is_number = False

    def _sympystr(self, printer: Term) -> str:
        """SymPy's printer would take some of these for its own classes of the same name."""
        return f"{name_of(self)}({', '.join(map(printer.doprint, self.args))})"


class Test(Node):
    """The condition that the sign of `args[0]` is among `args[1]`."""

    __test__ = False


class Whole(Node):
    """The condition that `args[0]` is an integer."""


class AllOf(Node):
    pass


class AnyOf(Node):
    pass


class Cases(Node):
    """Its arguments are pairs of a value and a condition, and the first condition that holds selects the value."""


class Bound(Node):
    """Its arguments are a tuple of variables, a tuple of terms in their scope, and then terms outside that scope."""

    @classmethod
    def of(cls, variable: Term, body: Term, *outer: Term) -> Term:
        """The variable is named after the depth of nesting, so that a change of its name changes nothing."""
        name = sp.Symbol(f"<bound {_height(body)}>")
        return cls(sp.Tuple(name), sp.Tuple(substitute(body, {variable: name})), *outer)

    @property
    def outer(self) -> tuple[Term, ...]:
        return self.args[2:]

    @property
    def free_symbols(self) -> set[Term]:
        return (self.args[1].free_symbols - set(self.args[0])).union(*(part.free_symbols for part in self.outer))

    def inner(self, *values: Term) -> Term:
        return substitute(self.args[1], dict(zip(self.args[0], values, strict=True)))

    def body(self, value: Term) -> Term:
        return self.inner(value)[0]


class Integral(Bound):
    """Outside: the lower and the upper limit, as for `Sum` and `Product`."""


class Sum(Bound):
    pass


class Product(Bound):
    pass


class Derivative(Bound):
    """Outside: the point and the order."""


class Limit(Bound):
    """Outside: the point, and 1 from above, -1 from below or 0 from both sides."""


class Root(Bound):
    """Outside: the ends of the interval."""


class ChainMean(Bound):
    """Inside: the jumps and the observable. Outside: the start and the time."""


class ChainTotal(Bound):
    """Inside: the jumps and the reward. Outside: the start."""


class OdeValue(Bound):
    """Inside: the slopes and the observable. Outside: the start and the time."""


class RecurrenceValue(Bound):
    """Inside: the update and the observable. Outside: the start and the number of steps."""


def _height(term: Term) -> int:
    return max((1 + _height(part.args[1]) for part in subterms(term) if isinstance(part, Bound)), default=0)


def subterms(term: Term, *, inside: bool = False) -> Iterator[Term]:
    """Each distinct subterm once, parents first. Those under a bound variable are left out unless `inside`."""
    seen, waiting = set(), [term]
    while waiting:
        part = waiting.pop()
        if part not in seen:
            seen.add(part)
            yield part
            waiting.extend(reversed(part.outer if isinstance(part, Bound) and not inside else part.args))


@lru_cache(maxsize=16_384)
def holds_any(term: Term, kinds: type | tuple[type, ...]) -> bool:
    return isinstance(term, kinds) or any(holds_any(part, kinds) for part in term.args)


@lru_cache(maxsize=16_384)
def symbols_in(term: Term) -> frozenset[Term]:
    """Bound ones too."""
    return frozenset([term] if term.is_Symbol else ()).union(*map(symbols_in, term.args))


def depends(term: Term, variable: Term) -> bool:
    return variable in symbols_in(term)


def is_constant(term: Term) -> bool:
    return not holds_any(term, (sp.Symbol, Arbitrary))


@lru_cache(maxsize=16_384)
def is_finite(term: Term) -> bool:
    """Whether `term` is free of what SymPy writes for a pole or a missing limit."""
    if term.is_Atom:
        return term not in _NOT_FINITE
    return isinstance(term, Bound) or (not isinstance(term, sp.AccumBounds) and all(map(is_finite, term.args)))


def with_arguments(term: Term, arguments: list[Term]) -> Term:
    if all(new is old for new, old in zip(arguments, term.args, strict=True)):
        return term
    if term.is_Pow:
        return power(*arguments)
    if term.is_Function and not isinstance(term, Inert):
        return call(name_of(term), *arguments)
    return term.func(*arguments)


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replace subterms, all at once. No free symbol is ever named like a bound one, so nothing is captured."""
    done, only_symbols = dict(values), all(old.is_Symbol for old in values)

    def visit(part: Term) -> Term:
        if part not in done:
            if only_symbols and symbols_in(part).isdisjoint(values):
                return part
            if isinstance(part, Bound) and any(variable in values for variable in part.args[0]):
                unshadowed = {old: new for old, new in values.items() if old not in part.args[0]}
                arguments = [part.args[0], substitute(part.args[1], unshadowed), *map(visit, part.outer)]
            else:
                arguments = [visit(argument) for argument in part.args]
            done[part] = with_arguments(part, arguments)
        return done[part]

    return visit(term)


def calls(term: Term, name: str) -> list[Term]:
    """The calls of one function, outside the scope of bound variables."""
    return [part for part in subterms(term) if part.is_Function and name_of(part) == name]


def rewrite(term: Term, rule: Callable[[Term], Term | None]) -> Term:
    """Apply `rule` to each subterm, innermost first, outside the scope of bound variables."""
    done: dict[Term, Term] = {}

    def visit(part: Term) -> Term:
        if part not in done:
            rebuilt = part if isinstance(part, Bound) else with_arguments(part, [visit(a) for a in part.args])
            changed = rule(rebuilt)
            done[part] = rebuilt if changed is None else changed
        return done[part]

    return visit(term)


def split_factors(term: Term, variable: Term) -> tuple[Term, Term]:
    """The factors of `term` that lack `variable`, and those that have it."""
    factors = sp.Mul.make_args(term)
    varying = [factor for factor in factors if depends(factor, variable)]
    return sp.Mul(*(factor for factor in factors if factor not in varying)), sp.Mul(*varying)


def ordered(terms: set[Term]) -> list[Term]:
    """Sets have no fixed order, and proofs must be repeatable."""
    return sorted(terms, key=sp.default_sort_key)
