"""Rules for the elementary and the piecewise functions."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import sympy as sp

from checks.prover import complex_parts, constants
from checks.prover.complex_parts import real_and_imaginary
from checks.prover.domain import Domain
from checks.prover.field import expanded
from checks.prover.terms import (
    INFINITIES,
    NONNEGATIVE,
    POSITIVE,
    ZERO,
    Stuck,
    UnknownResidue,
    inert,
    is_constant,
    name_of,
    ordered,
)
from checks.prover.translate import Term

_LARGEST_MODULUS = 4
_HALF_PI = sp.pi / 2


def _abs(domain: Domain, z: Term) -> Term:
    return sp.oo if z in INFINITIES else complex_parts.modulus(z, domain)


def _sign(domain: Domain, z: Term) -> Term:
    if domain.decide(z, ZERO):
        return sp.S.Zero
    if domain.is_real(z):
        return sp.S.One if domain.decide(z, POSITIVE) else sp.S.NegativeOne
    return z / _abs(domain, z)


def _extreme(direction: int, domain: Domain, *values: Term) -> Term:
    best = values[0]
    for value in values[1:]:
        if value in INFINITIES or best in INFINITIES:
            best = value if value == direction * sp.oo or best == -direction * sp.oo else best
        elif not domain.is_real(value) or not domain.is_real(best):
            raise Stuck
        elif not domain.is_nonnegative(direction * (best - value)):
            best = value if domain.decide(direction * (value - best), NONNEGATIVE) else best
    return best


def _floor(domain: Domain, x: Term) -> Term | None:
    if x.is_Rational:
        return sp.floor(x)
    parts = sp.Add.make_args(expanded(x).expand(deep=False))
    whole = sp.Add(*(part for part in parts if domain.is_integer(part)))
    rest = sp.Add(*parts) - whole
    if rest.is_Rational:
        return whole + sp.floor(rest)
    if not domain.is_real(rest):
        return None
    if is_constant(rest) and (bounds := constants.rational_bounds(rest)):
        return whole + int(bounds[0].floor()) if bounds[0].floor() == bounds[1].floor() else None
    for guess in (0, -1):
        if domain.is_nonnegative(rest - guess) and domain.is_positive(guess + 1 - rest):
            return whole + guess
    for symbol in ordered(rest.free_symbols & domain.integers):
        multiple = rest.coeff(symbol)
        if multiple.is_Rational and 1 < multiple.q <= _LARGEST_MODULUS:
            raise UnknownResidue(symbol, int(multiple.q))
    return whole + inert("floor")(rest)


def _sinc(domain: Domain, z: Term) -> Term:
    if z in INFINITIES:
        return sp.S.Zero
    return sp.sin(z) / z if domain.may_divide(z) else sp.S.One


def _power_of_zero(domain: Domain, exponent: Term) -> Term:
    if domain.decide(exponent, ZERO):
        return sp.S.One
    domain.require(complex_parts.real_part(exponent, domain), POSITIVE)
    return sp.S.Zero


def _within(domain: Domain, x: Term, reach: Term, *, closed: bool = False) -> bool:
    return all(domain.has_sign(reach + side * x, NONNEGATIVE if closed else POSITIVE) for side in (1, -1))


def _log(domain: Domain, z: Term) -> Term | None:
    if name_of(z) == "exp":
        turn = real_and_imaginary(z.args[0], domain)[1]
        if domain.is_nonnegative(sp.pi - turn) and domain.is_positive(sp.pi + turn):
            return z.args[0]
    return None


def _asin(domain: Domain, z: Term) -> Term | None:
    if name_of(z) not in ("sin", "cos"):
        return None
    angles = [z.args[0]] if name_of(z) == "sin" else [_HALF_PI - z.args[0], _HALF_PI + z.args[0]]
    for angle in angles:
        x, y = real_and_imaginary(angle, domain)
        if _within(domain, x, _HALF_PI, closed=y == 0):
            return angle
    return None


def _undo(name: str, part: int, domain: Domain, z: Term) -> Term | None:
    """An inverse undoes its function in the strip where the real (0) or imaginary (1) part is below pi/2 in size."""
    if name_of(z) == name and _within(domain, real_and_imaginary(z.args[0], domain)[part], _HALF_PI):
        return z.args[0]
    return None


def _acosh(domain: Domain, z: Term) -> Term | None:
    return _abs(domain, z.args[0]) if name_of(z) == "cosh" and domain.is_real(z.args[0]) else None


def _atan2(domain: Domain, y: Term, x: Term) -> Term | None:
    return inert("arg")(x + sp.I * y) if domain.is_real(x) and domain.is_real(y) else None


def _lambert(domain: Domain, z: Term, branch: Term = sp.S.Zero) -> Term | None:
    """W undoes x*exp(x) for x >= -1, and its branch -1 does so for x <= -1."""
    for factor in sp.Mul.make_args(z) if branch in (0, -1) else ():
        x = factor.args[0] if name_of(factor) == "exp" else factor if name_of(factor) == "log" else None
        if x is not None and expanded(z - x * sp.exp(x)) == 0 and domain.is_nonnegative((x + 1) * (2 * branch + 1)):
            return x
    return None


def _on_integers(function: Callable[[int, int], int], domain: Domain, a: Term, b: Term) -> Term | None:
    return sp.Integer(function(int(a), int(b))) if a.is_Integer and b.is_Integer else None


RULES: dict[str, Callable[..., Term | None]] = {
    "abs": _abs,
    "sign": _sign,
    "re": lambda domain, z: real_and_imaginary(z, domain)[0],
    "im": lambda domain, z: real_and_imaginary(z, domain)[1],
    "arg": lambda domain, z: complex_parts.argument(z, domain),
    "conjugate": lambda domain, z: complex_parts.conjugate(z, domain),
    "Max": partial(_extreme, 1),
    "Min": partial(_extreme, -1),
    "floor": _floor,
    "sinc": _sinc,
    "power of zero": _power_of_zero,
    "log": _log,
    "asin": _asin,
    "atan": partial(_undo, "tan", 0),
    "asinh": partial(_undo, "sinh", 1),
    "atanh": partial(_undo, "tanh", 1),
    "acosh": _acosh,
    "atan2": _atan2,
    "LambertW": _lambert,
    "gcd": partial(_on_integers, math.gcd),
    "lcm": partial(_on_integers, math.lcm),
}
