"""Closed forms of hypergeometric functions (DLMF 10.39, 13.6, 15.4, 15.5 and 15.9)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import permutations

import sympy as sp

from checks.prover import equality, evaluation
from checks.prover.calculus import derivatives, shapes
from checks.prover.complex_parts import is_off_the_cut, real_part
from checks.prover.domain import Domain
from checks.prover.field import expanded
from checks.prover.functions.gamma import gamma, is_rarely_a_pole, is_small_integer, rising
from checks.prover.terms import NONNEGATIVE, inert, power, substitute
from checks.prover.translate import Term

_MOST_TERMS = 60
_MOST_STEPS = 6
_HALF = sp.S.Half
_hyper, _legendre = inert("hyper"), inert("legendre")
# Parameters, the power of w that is the argument, and the value as a function of w.
Known = tuple[tuple[Term, Term, Term], int, Callable[[Term], Term]]


def hyper(domain: Domain, above: Term, below: Term, z: Term) -> Term | None:
    upper, lower = list(map(expanded, above)), list(map(expanded, below))
    if not all(is_rarely_a_pole(domain, b) for b in lower):
        return None
    if z == 0:
        return sp.S.One
    for a in upper:
        if is_small_integer(a, _MOST_TERMS) and a <= 0:
            return sp.Add(*(_term(upper, lower, z, j) for j in range(1 - a)))
    for b in [b for b in lower if b in upper]:
        if b in upper:
            upper.remove(b)
            lower.remove(b)
    method = _BY_COUNTS.get((len(upper), len(lower)))
    value = method(domain, *upper, *lower, z) if method else None
    return _as_a_tail(domain, upper, lower, z) if value is None else value


def _term(upper: list[Term], lower: list[Term], z: Term, j: int) -> Term:
    return sp.Mul(*(rising(a, j) for a in upper), *(1 / rising(b, j) for b in lower)) * z**j / gamma(j + 1)


def _as_a_tail(domain: Domain, upper: list[Term], lower: list[Term], z: Term) -> Term | None:
    """With a 1 above and an integer below, the series is what is left of a simpler one."""
    counts = [int(b) - 1 for b in lower if is_small_integer(b, _MOST_STEPS) and b > 1]
    if 1 not in upper or not counts or not domain.may_divide(z):
        return None
    m, upper, lower = min(counts), list(upper), list(lower)
    upper.remove(1)
    lower.remove(m + 1)
    upper, lower = [a - m for a in upper], [b - m for b in lower]
    if not all(domain.is_rarely_zero(x + i) for x in (*upper, *lower) for i in range(m)):
        return None
    head = sp.Add(*(_term(upper, lower, z, j) for j in range(m)))
    return (_hyper(sp.Tuple(*upper), sp.Tuple(*lower), z) - head) / _term(upper, lower, z, m)


def _bessel(domain: Domain, b: Term, z: Term) -> Term | None:
    if not domain.may_divide(z):
        return None
    circular = z.could_extract_minus_sign()
    root = shapes.any_square_root(-z if circular else z, domain)
    return gamma(b) * power(root, 1 - b) * inert("besselj" if circular else "besseli")(b - 1, 2 * root)


def _confluent(domain: Domain, a: Term, b: Term, z: Term) -> Term | None:
    if domain.is_integer(a) and domain.is_nonnegative(-a):
        return gamma(1 - a) / rising(b, -a) * inert("assoc_laguerre")(-a, b - 1, z)
    if expanded(b - 2 * a) == 0 and a != 1 and is_rarely_a_pole(domain, a + _HALF):
        return sp.exp(z / 2) * _hyper(sp.Tuple(), sp.Tuple(a + _HALF), z**2 / 16)
    if a == 1 and not b.is_Integer and is_rarely_a_pole(domain, b - 1):
        return sp.exp(z) * _hyper(sp.Tuple(b - 1), sp.Tuple(b), -z)
    if a == 1 or expanded(b - a) != 1 or not domain.may_divide(z):
        return None
    if a == _HALF:
        root = shapes.any_square_root(-z, domain)
        return sp.sqrt(sp.pi) * sp.erf(root) / (2 * root)
    return a * power(-z, -a) * inert("lowergamma")(a, -z)


def _terminates(domain: Domain, a: Term) -> bool:
    return domain.is_integer(a) and not domain.is_positive(a) and domain.decide(-a, NONNEGATIVE)


def _gauss(domain: Domain, a: Term, b: Term, c: Term, z: Term) -> Term | None:
    orders = ((a, b), (b, a))
    if equality.is_zero(z - 1, domain):
        if domain.is_positive(real_part(c - a - b, domain)):
            return gamma(c) * gamma(c - a - b) / (gamma(c - a) * gamma(c - b))
        return next((rising(c - y, -x) / rising(c, -x) for x, y in orders if _terminates(domain, x)), None)
    if not domain.may_divide(z):
        return sp.S.One
    neighbours = []
    for x, y in orders:
        for known in _known(x, z, domain):
            steps = [expanded(wanted - start) for wanted, start in zip((x, y, c), known[0], strict=True)]
            if all(step.is_Integer for step in steps) and sum(map(abs, steps)) <= _MOST_STEPS:
                neighbours.append((known, steps))
    for (start, degree, function), steps in sorted(neighbours, key=lambda pair: sum(map(abs, pair[1]))):
        w, inside = domain.fresh(real=False)
        if (value := _contiguous(function(w), list(start), steps, w, degree, inside)) is not None:
            return substitute(value, {w: z if degree == 1 else shapes.any_square_root(z, domain)})
    return None


def _known(a: Term, z: Term, domain: Domain) -> Iterator[Known]:
    """Polynomials serve at any argument, and the others off the cut from 1 to infinity."""
    one, off_the_cut = sp.S.One, is_off_the_cut(1 - z, domain)
    falls = domain.is_integer(2 * a) and domain.is_nonnegative(-a) and domain.may_divide(1 - z)
    finite = falls and domain.is_integer(a)
    if falls or off_the_cut:
        yield (a, a + _HALF, _HALF), 2, lambda w: ((1 + w) ** (-2 * a) + (1 - w) ** (-2 * a)) / 2
    if finite:
        yield (a, -a, _HALF), 2, lambda w: (-1) ** a * inert("chebyshevt")(-2 * a, w)
        yield (a, 1 - a, one), 1, lambda w: _legendre(-a, 1 - 2 * w)
        yield (a, a, one), 1, lambda w: (1 - w) ** -a * _legendre(-a, (1 + w) / (1 - w))
        yield (a, _HALF - a, _HALF), 2, lambda w: _legendre(-2 * a, w) / _legendre(-2 * a, 0)
        yield (
            (a, 3 * _HALF - a, 3 * _HALF),
            2,
            lambda w: _legendre(1 - 2 * a, w) / (w * (1 - 2 * a) * _legendre(-2 * a, 0)),
        )
    if not off_the_cut:
        return
    yield (one, one, 2 * one), 1, lambda w: -sp.log(1 - w) / w
    yield (_HALF, one, 3 * _HALF), 2, lambda w: sp.atanh(w) / w
    yield (_HALF, _HALF, 3 * _HALF), 2, lambda w: sp.asin(w) / w
    yield (one, one, 3 * _HALF), 2, lambda w: sp.asin(w) / (w * sp.sqrt(1 - w**2))
    yield (_HALF, _HALF, one), 1, lambda w: 2 / sp.pi * sp.elliptic_k(w)
    yield (a, -a, _HALF), 2, lambda w: sp.cos(2 * a * sp.asin(w))
    if not finite:
        yield (a, a + _HALF, 2 * a + 1), 1, lambda w: (2 / (1 + sp.sqrt(1 - w))) ** (2 * a)


def _contiguous(value: Term, start: list[Term], steps: list[Term], w: Term, degree: int, domain: Domain) -> Term | None:
    """Move the parameters one step at a time, in an order that never divides by 0."""
    z = w**degree
    for order in permutations(range(3)):
        at, moves = list(start), []
        for which in order:
            for _ in range(abs(steps[which])):
                moves.append(_move(which, steps[which] > 0, at, z))
                at[which] += sp.sign(steps[which])
                moves += [] if domain.is_positive(at[2]) or domain.is_rarely_integer(at[2]) else [(0, 0, sp.S.Zero)]
        if all(divisor != 0 for _, _, divisor in moves) and all(domain.may_divide(move[2]) for move in moves):
            for by_slope, by_value, divisor in moves:
                value = evaluation.evaluate(value, domain)
                slope = derivatives.differentiate(value, w, domain) * w / (degree * z)
                value = (by_slope * slope + by_value * value) / divisor
            return value
    return None


def _move(which: int, up: bool, parameters: list[Term], z: Term) -> tuple[Term, Term, Term]:
    """p, q and r such that the neighbouring function is (p*F' + q*F)/r."""
    a, b, c = parameters
    if which == 2:
        return (c * (1 - z), c * (c - a - b), (c - a) * (c - b)) if up else (z, c - 1, c - 1)
    moved, other = (a, b) if which == 0 else (b, a)
    return (z, moved, moved) if up else (z * (1 - z), c - moved - other * z, c - moved)


_BY_COUNTS: dict[tuple[int, int], Callable[..., Term | None]] = {
    (0, 0): lambda domain, z: sp.exp(z),
    (1, 0): lambda domain, a, z: power(expanded(1 - z), -a),
    (0, 1): _bessel,
    (1, 1): _confluent,
    (2, 1): _gauss,
}
