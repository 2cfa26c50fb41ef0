"""Standard bounds on the functions (DLMF 4.5, 5.6, 5.11, 7.8, 10.14 and 18.14)."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from checks.prover.domain import Domain
from checks.prover.terms import name_of
from checks.prover.translate import Term

BELOW, ABOVE = 1, -1
_HALF = sp.S.Half


def bounds_of(call: Term, domain: Domain) -> Iterator[tuple[Term, int, bool]]:
    """Each bound, whether it is BELOW or ABOVE the call, and whether it is never reached."""
    name, x = name_of(call), call.args[-1]
    if not all(not isinstance(part, sp.Tuple) and domain.is_real(part) for part in call.args):
        return
    if name == "exp":
        yield 1 + x, BELOW, domain.is_nonzero(x)
    if _is_at_most_one(call, domain):
        yield from ((sp.S.One, ABOVE, False), (sp.S.NegativeOne, BELOW, False))
    if name in ("sin", "atan", "tanh", "asinh") and domain.is_nonnegative(x):
        yield x, ABOVE, domain.is_positive(x)
    if not domain.is_positive(x):
        return
    if name == "log":
        yield from ((x - 1, ABOVE, domain.is_nonzero(x - 1)), (1 - 1 / x, BELOW, domain.is_nonzero(x - 1)))
    elif name == "digamma":
        yield from ((sp.log(x) - 1 / x, BELOW, True), (sp.log(x) - 1 / (2 * x), ABOVE, True))
    elif name == "zeta" and domain.is_positive((s := call.args[0]) - 1):
        tail = x ** (1 - s) / (s - 1) + x**-s / 2
        yield from ((tail, BELOW, True), (tail + s * x ** (-s - 1) / 12, ABOVE, True), (tail + x**-s / 2, ABOVE, True))
    elif name == "erf":
        yield 1 - sp.exp(-(x**2)), BELOW, True
        yield 1 - sp.exp(-(x**2)) / (x * sp.sqrt(sp.pi)), BELOW, True
    elif name == "gamma":
        for y, factor in ((x - 1, x - 1), (x, 1)):
            if domain.is_positive(y):
                stirling = factor * sp.sqrt(2 * sp.pi) * y ** (y - _HALF) * sp.exp(-y)
                yield stirling * sp.exp(1 / (12 * y)), ABOVE, True
                yield stirling, BELOW, True
                if domain.is_nonnegative(y - _HALF):
                    yield stirling * sp.exp(1 / (12 * y + 1)), BELOW, True


def _is_at_most_one(call: Term, domain: Domain) -> bool:
    """In size, for a call with real arguments."""
    name, x = name_of(call), call.args[-1]
    if name == "besselj":
        return domain.is_integer(call.args[0]) or all(map(domain.is_nonnegative, call.args))
    return name == "legendre" and domain.is_integer(call.args[0]) and domain.is_nonnegative(1 - x**2)
