"""Poles, and the values that are exact. Each rule returns None where it has nothing to say."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import prod

from flint import acb, fmpq, fmpz

from numeric.reference.failures import undefined, unknown
from numeric.reference.functions import polynomials
from numeric.reference.jets import Jet, centre
from numeric.reference.numbers import (
    HALF,
    ONE,
    PI,
    ZERO,
    Exact,
    I,
    Infinity,
    Number,
    ball,
    bounded,
    divide,
    integer,
    integer_power,
    is_real,
    is_scalar,
    is_zero,
    may_be_integer,
    real_part,
    sign,
    whole,
)

_LONGEST_PRODUCT = 2000
_LARGEST_INDEX = 100_000

# By the last argument. None marks a singularity.
_SPECIAL_POINTS: dict[str, dict[int, Number]] = {
    **{name: {0: ZERO} for name in ("expm1", "erf", "erfi", "Si", "Shi", "fresnels", "fresnelc", "asinh")},
    **{name: {0: ONE} for name in ("sinc", "erfc")},
    **{name: {0: None} for name in ("Ei", "Ci", "Chi", "bessely", "besselk")},
    "log1p": {0: ZERO, -1: None},
    "asin": {0: ZERO, 1: PI * HALF, -1: -PI * HALF},
    "acos": {0: PI * HALF, 1: ZERO, -1: PI},
    "acosh": {0: I * PI * HALF, 1: ZERO, -1: I * PI},
    "atanh": {0: ZERO, 1: None, -1: None},
    "acot": {0: PI * HALF},
    "acoth": {0: I * PI * HALF},
    "erfinv": {0: ZERO, 1: None, -1: None},
    "erfcinv": {0: None, 1: ZERO, 2: None},
    "li": {0: ZERO, 1: None},
    "elliptic_k": {0: PI * HALF, 1: None},
    "dirichlet_eta": {0: HALF},
}
_SINES_BY_SIXTHS_OF_PI = {0: ZERO, 1: HALF, 3: ONE, 5: HALF}


def exact_value(name: str, arguments: Sequence[Number]) -> Number | None:
    if name in _SPECIAL_POINTS and (point := integer(arguments[-1])) in _SPECIAL_POINTS[name]:
        _refuse_if(_SPECIAL_POINTS[name][point] is None, name)
        return _SPECIAL_POINTS[name][point]
    if name in _RULES and (name == "harmonic" or Infinity not in map(type, arguments)):
        return _RULES[name](*arguments)
    return None


def _refuse_if(singular: bool, name: str) -> None:
    if singular:
        raise undefined(f"{name} is singular here")


def _is_pole_of_gamma(z: Number) -> bool:
    return (n := integer(z)) is not None and n <= 0


def _in_turns(x: Number) -> fmpq | None:
    """x/pi, where that is rational."""
    if type(x) is Exact:
        return x.real if x.pi_power == 1 and not x.imag else None
    return ZERO if is_zero(x) else None


def _sine(shift: fmpq, x: Number) -> Number | None:
    """sin(x + shift*pi)."""
    if (turns := _in_turns(x)) is None or (sixths := integer(6 * (turns + shift))) is None:
        return None
    value = _SINES_BY_SIXTHS_OF_PI.get(sixths % 6)
    return -value if value is not None and sixths % 12 > 6 else value


def _tangent(x: Number) -> Number | None:
    if (turns := _in_turns(x)) is None or (quarters := integer(4 * turns)) is None:
        return None
    _refuse_if(quarters % 4 == 2, "tan")
    return (ZERO, ONE, None, -ONE)[quarters % 4]


def _hyperbolic(circular: Callable[[Number], Number | None], factor: Number, x: Number) -> Number | None:
    value = circular(x * -I) if type(x) in (fmpq, Exact) else None
    return None if value is None else value * factor


def _exponential(x: Number) -> Number | None:
    turns = _in_turns(x * -I) if type(x) in (fmpq, Exact) else None
    return None if turns is None or (n := integer(2 * turns)) is None else integer_power(I, n % 4)


def _logarithm(x: Number, base: Number = None) -> Number | None:
    _refuse_if(is_zero(x) or is_zero(base), "log")
    if base is None:
        units = ((ONE, ZERO), (-ONE, ONE), (I, HALF), (-I, -HALF)) if type(x) in (fmpq, Exact) else ()
        return next((I * PI * turns for unit, turns in units if is_zero(x - unit)), None)
    if type(x) is not fmpq or type(base) is not fmpq or x < 0 or base < 0 or base == 1:
        return None
    guess = (ball(x).log() / ball(base).log()).unique_fmpz()
    return fmpq(guess) if guess is not None and is_zero(integer_power(base, int(guess)) - x) else None


def _arctangent(x: Number) -> Number | None:
    _refuse_if(type(x) is Exact and is_zero(x * x + 1), "atan")
    return PI * fmpq(n, 4) if (n := integer(x)) in (-1, 0, 1) else None


def _gamma(z: Number) -> Number | None:
    _refuse_if(_is_pole_of_gamma(z), "gamma")
    return fmpq(fmpz.fac_ui(n - 1)) if (n := integer(z)) is not None and n <= _LONGEST_PRODUCT else None


def _loggamma(z: Number) -> Number | None:
    _refuse_if(_is_pole_of_gamma(z), "loggamma")
    return ZERO if integer(z) in (1, 2) else None


def _polygamma(order: Number, z: Number) -> None:
    if whole(order, "the order of polygamma") < 0:
        raise undefined("systems disagree on polygamma of negative order")
    _refuse_if(_is_pole_of_gamma(z), "polygamma")


def _rising(x: Number, count: Number) -> Number | None:
    k = integer(count)
    if k is None:
        _refuse_if(_is_pole_of_gamma(x + count), "rf")
        return None
    if abs(k) > _LONGEST_PRODUCT or (type(x) is acb and k > 0):
        return None
    total = ONE
    for j in range(min(k, 0), max(k, 0)):
        total = bounded(total * (x + j))
    return total if k >= 0 else divide(ONE, total)


def _binomial(n: Number, k: Number) -> Number | None:
    top, bottom = integer(n), integer(k)
    if bottom is None:
        _refuse_if(top is not None and top < 0 and not may_be_integer(centre(k)), "binomial")
        return ZERO if _is_pole_of_gamma(n - k + 1) else None
    if bottom < 0:
        if top is not None and bottom <= top < 0:
            raise undefined("systems disagree on binomial(n, k) for integers k <= n < 0")
        if top is None and may_be_integer(centre(n)):
            raise unknown("cannot tell whether an argument of binomial is an integer")
        return ZERO
    if top is not None:
        if top < 0:
            mirrored = _binomial(fmpq(bottom - top - 1), k)
            return None if mirrored is None else mirrored * (-1) ** (bottom % 2)
        if bottom > top:
            return ZERO
        bottom = min(bottom, top - bottom)
        if bottom <= _LONGEST_PRODUCT and top.bit_length() < 64:
            return fmpq(fmpz.bin_uiui(top, bottom))
    if bottom > _LONGEST_PRODUCT:
        return None
    start = n - bottom + 1
    product = start.rising(bottom) if type(start) is acb else _rising(start, bottom)
    return divide(product, fmpq(fmpz.fac_ui(bottom)))


def _beta(a: Number, b: Number) -> Number | None:
    _refuse_if(_is_pole_of_gamma(a) or _is_pole_of_gamma(b), "beta")
    for x, count in ((a, b), (b, a)):
        if (n := integer(count)) is not None and n <= _LONGEST_PRODUCT and type(x) is not acb:
            return divide(_gamma(count), _rising(x, count))
    return None


def _index(n: Number, name: str) -> int:
    if abs(index := whole(n, f"the index of {name}")) > _LARGEST_INDEX:
        raise unknown(f"the index of {name} is too large")
    return index


def _double_factorial(n: Number) -> Number:
    index = _index(n, "factorial2")
    _refuse_if(index < 0 and index % 2 == 0, "factorial2")
    return bounded(fmpq(prod(range(index, 0, -2))) if index >= 0 else fmpq(1, prod(range(index + 2, 0, 2))))


def _fibonacci(index: int) -> Number:
    return bounded(fmpq(fmpz.fib_ui(abs(index))) * (-1 if index < 0 and index % 2 == 0 else 1))


def _bernoulli(n: Number, x: Number = None) -> Number | None:
    index = _index(n, "bernoulli")
    if index < 0 or (index == 1 and x is None):
        raise undefined(f"systems disagree on bernoulli({index})")
    if x is None:
        return bounded(fmpq.bernoulli(index)) if index <= _LONGEST_PRODUCT else -index * acb(1 - index).zeta()
    return polynomials.bernoulli(index, x)


def _harmonic(n: Number, order: Number = ONE) -> Number | None:
    if type(n) is Infinity:
        if n.sign > 0 and is_real(order):
            return ball(order).zeta() if sign(order - 1) > 0 else Infinity()
        raise unknown("harmonic has no known limit at this infinity")
    count, power = integer(n), integer(order)
    if count is not None and 0 <= count <= _LONGEST_PRODUCT and power is not None:
        if power == 1:
            return fmpq.harmonic(count)
        total = ZERO
        for j in range(1, count + 1):
            total = bounded(total + integer_power(fmpq(j), -power))
        return total
    if count == 0:
        return ZERO
    return None


def _zeta(s: Number, shift: Number = ONE) -> Number | None:
    n = integer(s)
    _refuse_if(n == 1, "zeta")
    if n is not None and n <= 0 and (value := polynomials.bernoulli(1 - n, shift)) is not None:
        return value * fmpq(1, n - 1)
    _refuse_if(_is_pole_of_gamma(shift), "zeta")
    return None


def _at_zero(rule: Callable[[Number], Number | None]) -> Callable[[Number, Number], Number | None]:
    return lambda order, z: rule(order) if is_zero(z) and is_scalar(order) else None


def _bessel_at_zero(order: Number) -> Number:
    if integer(order) is None:
        if may_be_integer(order):
            raise unknown("cannot tell whether the order of a Bessel function is an integer")
        _refuse_if(sign(real_part(order)) <= 0, "the Bessel function")
    return ONE if is_zero(order) else ZERO


def _lower_gamma(s: Number, z: Number) -> Number | None:
    _refuse_if(_is_pole_of_gamma(s), "lowergamma")
    if is_zero(z):
        _refuse_if(sign(real_part(centre(s))) <= 0, "lowergamma")
        return ZERO
    return None


def _upper_gamma_at_zero(s: Number) -> None:
    _refuse_if(sign(real_part(s)) <= 0, "uppergamma")


def _expint_at_zero(order: Number) -> Number:
    _refuse_if(sign(real_part(order) - 1) <= 0, "expint")
    return divide(ONE, order - 1)


def _polylog(s: Number, z: Number) -> Number | None:
    _refuse_if(integer(z) == 1 and sign(real_part(centre(s)) - 1) <= 0, "polylog")
    return ZERO if is_zero(z) else None


def _lerch(z: Number, s: Number, a: Number) -> None:
    _refuse_if(_is_pole_of_gamma(a) or (integer(z) == 1 and sign(real_part(centre(s)) - 1) <= 0), "lerchphi")


def _lambert(z: Number, branch: Number = ZERO) -> Number | None:
    _refuse_if(is_zero(z) and not is_zero(branch), "LambertW")
    return ZERO if is_zero(z) else None


def _elliptic_e(z: Number, m: Number = None) -> Number | None:
    if m is None:
        return {0: PI * HALF, 1: ONE}.get(integer(z))  # type: ignore[arg-type]
    return z if is_zero(z) or is_zero(m) else None


def _hypergeometric(above: Sequence[Number], below: Sequence[Number], z: Number) -> Number | None:
    lengths = [-whole(a, "a parameter") for a in above if _is_pole_of_gamma(a)]
    poles = [-whole(b, "a parameter") for b in below if _is_pole_of_gamma(b)]
    _refuse_if(bool(poles) and (not lengths or min(lengths) >= min(poles)), "hyper")
    if is_zero(z):
        return ONE
    if lengths and min(lengths) <= _LONGEST_PRODUCT:
        total = term = ONE
        for k in range(min(lengths)):
            ratio = divide(prod((a + k for a in above), start=ONE), prod((b + k for b in below), start=ONE + k))
            term = bounded(term * ratio * z)
            total = bounded(total + term)
        return total
    if integer(z) == 1 and len(above) == len(below) + 1 and not lengths and Jet not in map(type, (*above, *below)):
        _refuse_if(sign(real_part(sum(below, ZERO) - sum(above, ZERO))) <= 0, "hyper")
    return None


_RULES: dict[str, Callable[..., Number | None]] = {
    "exp": _exponential,
    "log": _logarithm,
    "sin": partial(_sine, ZERO),
    "cos": partial(_sine, HALF),
    "tan": _tangent,
    "sinc": lambda x: None if (sine := _sine(ZERO, x)) is None else divide(sine, x),
    "sinh": partial(_hyperbolic, partial(_sine, ZERO), I),
    "cosh": partial(_hyperbolic, partial(_sine, HALF), ONE),
    "tanh": partial(_hyperbolic, _tangent, I),
    "atan": _arctangent,
    "gamma": _gamma,
    "loggamma": _loggamma,
    "digamma": partial(_polygamma, ZERO),
    "polygamma": _polygamma,
    "rf": _rising,
    "ff": lambda x, k: _rising(x - k + 1, k),
    "binomial": _binomial,
    "beta": _beta,
    "factorial2": _double_factorial,
    "fibonacci": lambda n: _fibonacci(_index(n, "fibonacci")),
    "lucas": lambda n: _fibonacci(_index(n, "lucas") - 1) + _fibonacci(_index(n, "lucas") + 1),
    "bernoulli": _bernoulli,
    "harmonic": _harmonic,
    "zeta": _zeta,
    "besselj": _at_zero(_bessel_at_zero),
    "besseli": _at_zero(_bessel_at_zero),
    "jn": _at_zero(lambda n: _bessel_at_zero(n) if sign(real_part(n)) >= 0 else None),
    "lowergamma": _lower_gamma,
    "uppergamma": _at_zero(_upper_gamma_at_zero),
    "expint": _at_zero(_expint_at_zero),
    "polylog": _polylog,
    "lerchphi": _lerch,
    "LambertW": _lambert,
    "elliptic_e": _elliptic_e,
    "elliptic_f": _elliptic_e,
    "hyper": _hypergeometric,
    **polynomials.ORTHOGONAL,
}
