"""The functions with kinks or jumps, and those that take a complex number apart."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce

from flint import acb, arb, fmpq

from numeric.reference.conditions import compare, equal
from numeric.reference.failures import NoValue, undefined, unknown
from numeric.reference.functions.formulas import as_function
from numeric.reference.functions.powers import power
from numeric.reference.jets import Jet, centre, scalars
from numeric.reference.numbers import (
    HALF,
    ONE,
    PI,
    ZERO,
    I,
    Infinity,
    Number,
    ball,
    divide,
    imaginary_part,
    is_real,
    is_zero,
    real_part,
    sharpened,
    whole,
)
from numeric.reference.scope import Scope


def _part(take: Callable[[Number], Number], scope: Scope, z: Number) -> Number:
    if type(z) is Infinity:
        return ZERO if is_zero(part := take(z.direction)) else Infinity(part)
    return z.map(take) if type(z) is Jet else take(z)


def _conjugate(z: Number) -> Number:
    return z.conjugate() if type(z) is acb else real_part(z) - I * imaginary_part(z)


def _all_real(z: Number) -> bool:
    return all(map(is_real, scalars(z)))


def _modulus(scope: Scope, z: Number) -> Number:
    if type(z) is Infinity:
        return Infinity()
    if type(z) is acb:
        return acb(abs(z).nonnegative_part())
    if _all_real(z):
        return z * compare(z, ZERO)
    real, imag = _part(real_part, scope, z), _part(imaginary_part, scope, z)
    return _modulus(scope, imag) if is_zero(real) else power(real * real + imag * imag, HALF, scope)


def _sign(scope: Scope, z: Number) -> Number:
    z = z.direction if type(z) is Infinity else z
    return fmpq(compare(z, ZERO)) if _all_real(z) else divide(z, _modulus(scope, z))


def _argument(scope: Scope, z: Number) -> Number:
    z = z.direction if type(z) is Infinity else z
    if is_zero(centre(z)):
        raise undefined("0 has no argument")
    if _all_real(z):
        return ZERO if compare(z, ZERO) > 0 else PI
    if _all_real(turned := z * -I):
        return PI * fmpq(compare(turned, ZERO), 2)
    return scope.apply(as_function("im(log(a))", 1), z)


def _atan2(scope: Scope, y: Number, x: Number) -> Number:
    if not (_all_real(y) and _all_real(x)):
        raise unknown("atan2 is evaluated only for finite real arguments")
    return _argument(scope, x + I * y)


def _floor(scope: Scope, z: Number) -> Number:
    if type(z) is Infinity:
        return z
    if not _all_real(z):
        return _floor(scope, _part(real_part, scope, z)) + I * _floor(scope, _part(imaginary_part, scope, z))
    middle = sharpened(centre(z))
    if type(middle) is fmpq and (type(z) is not Jet or middle.q != 1):
        return fmpq(middle.floor())
    if type(z) is Jet and ball(middle).contains_integer():
        raise unknown("a derivative is taken at a jump")
    return sharpened(acb(ball(middle).real.floor()))


def _heaviside(scope: Scope, x: Number, at_zero: Number = HALF) -> Number:
    return (ZERO, at_zero, ONE)[compare(x, ZERO) + 1]


def _extreme(wanted: int, scope: Scope, *arguments: Number) -> Number:
    def better(a: Number, b: Number) -> Number:
        try:
            return a if compare(a, b) == wanted else b
        except NoValue:
            if not (is_real(a) and is_real(b)):
                raise
            return acb((arb.max if wanted > 0 else arb.min)(ball(a).real, ball(b).real))

    return reduce(better, arguments)


def _gcd(scope: Scope, a: Number, b: Number) -> Number:
    return fmpq(whole(a, "an argument of gcd or lcm")).gcd(fmpq(whole(b, "an argument of gcd or lcm")))


def _lcm(scope: Scope, a: Number, b: Number) -> Number:
    return ZERO if is_zero(common := _gcd(scope, a, b)) else abs(sharpened(a) * sharpened(b)) / common


NONANALYTIC: dict[str, Callable[..., Number]] = {
    "re": partial(_part, real_part),
    "im": partial(_part, imaginary_part),
    "conjugate": partial(_part, _conjugate),
    "abs": _modulus,
    "sign": _sign,
    "arg": _argument,
    "atan2": _atan2,
    "floor": _floor,
    "ceiling": lambda scope, z: -_floor(scope, -z),
    "Heaviside": _heaviside,
    "Min": partial(_extreme, -1),
    "Max": partial(_extreme, 1),
    "KroneckerDelta": lambda scope, a, b: fmpq(int(equal(a, b))),
    "gcd": _gcd,
    "lcm": _lcm,
}
