"""How many points and digits a claim gets. That depends on its shape and not on a clock, so verdicts repeat."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from derivations import expr as e
from derivations.expr import Expr
from derivations.tree import children, free_symbols, rational_value, walk
from numeric.sampling import Style

_MOST_DIGITS = 30_000
_COSTLY_NODES = (e.Integral, e.Limit, e.Root, e.ChainMean, e.ChainTotal, e.OdeValue)
_POLYNOMIALS = {"legendre", "hermite", "laguerre", "gegenbauer", "jacobi", "assoc_laguerre", "assoc_legendre"}


@dataclass(frozen=True, kw_only=True)
class Effort:
    """`first` is tried before the prover and `second` after it. `ladder` lists the digits to try at one point.

    `depths` are the digits of a last look at one or two points. `rays` lead away from an ordinary point, and
    for an equation those that go far out take `far_steps`. With `far_counts` they also raise numbers of terms or
    states. A point on one may take the share `ray_patience` of the budget, since a divergence is slow to see.
    A formula `is_closed` if it has finitely many terms.
    """

    first: dict[Style, int]
    second: dict[Style, int]
    ladder: tuple[int, ...]
    least_digits: int
    largest_count: int
    depths: tuple[int, ...] = ()
    grid: int = 0
    grid_after_proof: int = 0
    descent_steps: int = 0
    rays: int = 0
    far_steps: int = 1
    far_counts: bool = True
    ray_patience: float = 0.02
    is_closed: bool = False

    def depths_for(self, needed: int) -> tuple[int, ...]:
        """Where a part of the formula lies `needed` digits below the rest."""
        if self.is_closed and needed < _MOST_DIGITS:
            return (max(*self.depths, 2 * needed + 100),)
        return self.depths


def _plan(*counts: int) -> dict[Style, int]:
    """The counts are of ordinary, special, near, broad and extreme points."""
    return dict(zip(Style, counts, strict=True))


CLOSED = Effort(
    first=_plan(6, 10, 2, 6, 3),
    second=_plan(14, 30, 24, 30, 30),
    ladder=(40, 160, 700),
    least_digits=30,
    largest_count=60,
    depths=(1000,),
    grid=100,
    grid_after_proof=36,
    descent_steps=160,
    rays=60,
    far_steps=4,
    is_closed=True,
)
SUMMED = replace(
    CLOSED, first=_plan(6, 6, 1, 2, 0), second=_plan(8, 12, 6, 8, 6), grid=50, descent_steps=120, far_steps=1
)
SUMMED_TWICE = replace(
    SUMMED, first=_plan(4, 4, 0, 1, 0), second=_plan(6, 6, 2, 4, 2), grid=16, grid_after_proof=16, largest_count=12
)
SINGLE = Effort(
    first=_plan(3, 2, 0, 1, 0),
    second=_plan(5, 4, 1, 4, 1),
    ladder=(20, 50),
    least_digits=15,
    largest_count=16,
    depths=(60, 140, 320, 1000),
    grid=9,
    grid_after_proof=4,
    descent_steps=14,
    rays=14,
    ray_patience=0.05,
)
NESTED = Effort(
    first=_plan(2, 0, 0, 0, 0),
    second=_plan(2, 2, 0, 1, 0),
    ladder=(15, 30),
    least_digits=10,
    largest_count=8,
    grid=4,
    rays=4,
    ray_patience=0.5,
)
SOLVED = Effort(first=_plan(2, 0, 0, 0, 0), second=_plan(3, 1, 0, 0, 0), ladder=(15,), least_digits=2, largest_count=8)


def effort_for(formula: Expr) -> Effort:
    nodes = list(walk(formula))
    if any(isinstance(node, e.Computed) for node in nodes):
        return SOLVED
    if not (depth := _nesting(formula, _is_costly)):
        return (CLOSED, SUMMED, SUMMED_TWICE)[min(2, _nesting(formula, _is_counted))]
    effort = SINGLE if depth == 1 else NESTED if free_symbols(formula) else replace(NESTED, depths=(30, 100))
    has_many_states = any(isinstance(node, e.ChainMean | e.ChainTotal) and len(node.start) > 1 for node in nodes)
    return replace(effort, largest_count=6, far_counts=False) if has_many_states else effort


def _nesting(node: Expr, counts: Callable[[Expr], bool]) -> int:
    return counts(node) + max((_nesting(child, counts) for child in children(node)), default=0)


def _is_costly(node: Expr) -> bool:
    endless = isinstance(node, e.Sum | e.Product) and e.INFINITY in walk(node.lower, node.upper)
    return endless or isinstance(node, _COSTLY_NODES)


def _is_counted(node: Expr) -> bool:
    return isinstance(node, e.Sum | e.Product | e.RecurrenceValue)


def whole_numbers(formula: Expr) -> list[Expr]:
    """Conditions that lose nothing, since a sum up to `n` or `n - 1` is undefined unless `n` is an integer."""
    counts: list[Expr] = []
    for node in _always_evaluated(formula):
        if isinstance(node, e.Sum | e.Product):
            counts += [node.lower, node.upper]
        elif isinstance(node, e.Derivative):
            counts.append(node.order)
    return [e.Member(symbol, "integers") for symbol in dict.fromkeys(map(_shifted_symbol, counts)) if symbol]


def _always_evaluated(node: Expr) -> Iterator[Expr]:
    yield node
    for child in () if isinstance(node, e.Lambda | e.Piecewise) else children(node):
        yield from _always_evaluated(child)


def _shifted_symbol(count: Expr) -> e.Sym | None:
    terms = count.terms if isinstance(count, e.Add) else (count,)
    rest = [term for term in terms if (value := rational_value(term)) is None or value.denominator > 1]
    return rest[0] if len(rest) == 1 and isinstance(rest[0], e.Sym) else None


def counters(*formulas: Expr) -> set[str]:
    """The symbols that set a number of terms, steps or states."""
    counts: list[Expr] = []
    for node in walk(*formulas):
        match node:
            case e.Sum(_, lower, upper) | e.Product(_, lower, upper):
                counts += [lower, upper]
            case e.Derivative(order=count) | e.RecurrenceValue(steps=count):
                counts.append(count)
            case e.Call(name, arguments) if name in _POLYNOMIALS:
                counts.append(arguments[0])
            case e.Integral() | e.ChainMean() | e.ChainTotal() | e.Computed():
                counts.append(node)
    return set(free_symbols(*counts))
