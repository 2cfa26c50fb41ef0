"""The classical polynomials at exact numbers and on jets. Balls and high degrees are left to the libraries."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, fmpq, fmpq_poly, fmpz_poly

from numeric.reference.failures import undefined
from numeric.reference.numbers import HALF, ONE, ZERO, Number, bounded, divide, integer

_HIGHEST_DEGREE = 300


def _horner(build: Callable[[int], fmpq_poly], degree: int | None, x: Number) -> Number | None:
    if degree is None or degree > _HIGHEST_DEGREE or (type(x) is acb and degree):
        return None
    total = ZERO
    for coefficient in reversed(build(degree).coeffs()):
        total = bounded(total * x + fmpq(coefficient))
    return total


def bernoulli(degree: int, x: Number) -> Number | None:
    return _horner(fmpq_poly.bernoulli_poly, degree, x)


def _legendre(n: Number, x: Number) -> Number | None:
    degree = integer(n)
    return None if degree is None else _horner(fmpq_poly.legendre_p, max(degree, -1 - degree), x)


def _chebyshev_t(n: Number, x: Number) -> Number | None:
    degree = integer(n)
    return None if degree is None else _horner(fmpz_poly.chebyshev_t, abs(degree), x)


def _chebyshev_u(n: Number, x: Number) -> Number | None:
    if (degree := integer(n)) is None or degree >= 0:
        return _horner(fmpz_poly.chebyshev_u, degree, x)
    return ZERO if degree == -1 else _horner(lambda m: -fmpz_poly.chebyshev_u(m), -2 - degree, x)


def _degree(n: Number, name: str) -> int | None:
    if (degree := integer(n)) is not None and degree < 0:
        raise undefined(f"systems disagree on {name} of negative degree")
    return degree if degree is not None and degree <= _HIGHEST_DEGREE else None


def _recur(degree: int, step: Callable[[int, Number, Number], Number]) -> Number:
    """`step` gives the polynomial of degree k + 1 from those of degrees k and k - 1."""
    before, present = ZERO, ONE
    for k in range(degree):
        before, present = present, bounded(step(k, present, before))
    return present


def _hermite(n: Number, x: Number) -> Number | None:
    if (degree := _degree(n, "hermite")) is None or type(x) is acb:
        return None
    return _recur(degree, lambda k, p, q: 2 * (x * p - k * q))


def _laguerre(n: Number, a: Number, x: Number) -> Number | None:
    if (degree := integer(n)) is not None and degree < 0 and integer(a) == 0:
        return None
    if (degree := _degree(n, "assoc_laguerre")) is None:
        return None
    return _recur(degree, lambda k, p, q: divide((2 * k + 1 + a - x) * p - (k + a) * q, k + 1))


def _gegenbauer(n: Number, a: Number, x: Number) -> Number | None:
    if (degree := _degree(n, "gegenbauer")) is None:
        return None
    return _recur(degree, lambda k, p, q: divide(2 * (k + a) * x * p - (k - 1 + 2 * a) * q, k + 1))


def _jacobi(n: Number, a: Number, b: Number, x: Number) -> Number | None:
    """The sum of binomials, which unlike the recurrence never divides by a parameter."""
    if (degree := _degree(n, "jacobi")) is None:
        return None
    left, right = [ONE], [ONE]
    for k in range(degree):
        left.append(bounded(divide(left[-1] * (degree - k + a) * (x + 1) * HALF, k + 1)))
        right.append(bounded(divide(right[-1] * (degree - k + b) * (x - 1) * HALF, k + 1)))
    return bounded(sum((p * q for p, q in zip(left, reversed(right), strict=True)), ZERO))


def _associated_legendre(n: Number, m: Number, x: Number) -> Number | None:
    degree, order = integer(n), integer(m)
    if degree is None or order is None:
        return None
    if degree < 0 or order < -degree:
        raise undefined("systems disagree on assoc_legendre of negative degree, or of order below minus the degree")
    if order == 0:
        return _legendre(n, x)
    return ZERO if order > degree or integer(x) in (-1, 1) else None


ORTHOGONAL: dict[str, Callable[..., Number | None]] = {
    "legendre": _legendre,
    "chebyshevt": _chebyshev_t,
    "chebyshevu": _chebyshev_u,
    "hermite": _hermite,
    "assoc_laguerre": _laguerre,
    "gegenbauer": _gegenbauer,
    "jacobi": _jacobi,
    "assoc_legendre": _associated_legendre,
}
