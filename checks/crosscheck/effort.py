"""How many points and digits a claim gets. That depends on its shape and not on a clock, so verdicts repeat."""

from __future__ import annotations

from dataclasses import dataclass

from derivations import expr as e
from derivations.expr import Expr
from derivations.tree import children, free_symbols, walk
from numeric.sampling import Style

_COSTLY_NODES = (e.Integral, e.Limit, e.Root, e.ChainMean, e.ChainTotal, e.OdeValue)
_POLYNOMIALS = {"legendre", "hermite", "laguerre", "gegenbauer", "jacobi", "assoc_laguerre", "assoc_legendre"}


@dataclass(frozen=True)
class Effort:
    """`first` is tried before the prover and `second` after it. `ladder` lists the digits to try at one point."""

    first: dict[Style, int]
    second: dict[Style, int]
    grid: int
    ladder: tuple[int, ...]
    least_digits: int
    deep_digits: int
    largest_count: int
    descent_steps: int


def _plan(*counts: int) -> dict[Style, int]:
    return dict(zip(Style, counts, strict=True))


# The counts are of ordinary, special, near, broad and extreme points.
CLOSED = Effort(_plan(10, 14, 4, 10, 6), _plan(16, 40, 30, 40, 40), 130, (40, 160, 700), 30, 1000, 60, 160)
SINGLE = Effort(_plan(4, 3, 0, 1, 0), _plan(6, 6, 2, 5, 2), 12, (30, 70), 20, 100, 16, 25)
NESTED = Effort(_plan(2, 1, 0, 0, 0), _plan(3, 2, 0, 2, 0), 4, (15, 30), 10, 30, 8, 0)
SOLVED = Effort(_plan(2, 0, 0, 0, 0), _plan(3, 1, 0, 0, 0), 0, (15,), 2, 15, 8, 0)


def effort_for(*formulas: Expr) -> Effort:
    if any(isinstance(node, e.Computed) for node in walk(*formulas)):
        return SOLVED
    return (CLOSED, SINGLE, NESTED)[min(2, max(map(_depth, formulas)))]


def _depth(node: Expr) -> int:
    endless = isinstance(node, e.Sum | e.Product) and e.INFINITY in walk(node.lower, node.upper)
    return (endless or isinstance(node, _COSTLY_NODES)) + max(map(_depth, children(node)), default=0)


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
