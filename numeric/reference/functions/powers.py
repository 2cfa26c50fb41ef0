"""Powers, on the principal branch."""

from __future__ import annotations

from flint import acb, arb, fmpq

from numeric.reference.failures import undefined, unknown
from numeric.reference.functions.balls import on_balls
from numeric.reference.functions.cuts import check_jet
from numeric.reference.jets import Jet, centre, compose, total_order
from numeric.reference.numbers import (
    ONE,
    ZERO,
    Exact,
    I,
    Infinity,
    Number,
    ball,
    bounded,
    divide,
    exact,
    integer,
    integer_power,
    is_real,
    is_zero,
    real_part,
    sharpened,
    sign,
)
from numeric.reference.scope import Scope

_HIGHEST_EXACT_ROOT = 64


def power(base: Number, exponent: Number, scope: Scope) -> Number:
    if (n := integer(exponent)) is not None:
        return integer_power(base, n)
    if type(base) is Infinity or type(exponent) is Infinity:
        return _with_infinity(base, exponent, scope)
    if type(base) is Jet or type(exponent) is Jet:
        return _of_jets(base, exponent, scope)
    if is_zero(base):
        if sign(real_part(exponent)) > 0:
            return ZERO
        raise undefined("0 is raised to a power whose real part is not positive")
    if type(base) is not acb:
        if type(base) is fmpq and base == 1:
            return ONE
        if type(exponent) is fmpq and (root := _exact_root(base, int(exponent.q))) is not None:
            return integer_power(root, int(exponent.p))
        if scope.run.analytic:
            return (ball(base).log() * ball(exponent)).exp()
    return on_balls("power", (base, exponent), scope.run)


def _exact_root(x: Number, degree: int) -> Number | None:
    if type(x) is Exact:
        if x.imag or x.real < 0 or x.pi_power % degree or (root := _exact_root(x.real, degree)) is None:
            return None
        return exact(root, ZERO, x.pi_power // degree)
    if degree > _HIGHEST_EXACT_ROOT or (x < 0 and degree != 2):
        return None
    root = fmpq(abs(x.p).root(degree), x.q.root(degree))
    if root**degree != abs(x):
        return None
    return root if x > 0 else I * root


def _with_infinity(base: Number, exponent: Number, scope: Scope) -> Number:
    if type(exponent) is not Infinity:
        growth = sign(real_part(exponent))
        if growth < 0:
            return ZERO
        if growth > 0 and is_real(exponent):
            return Infinity(power(base.direction, exponent, scope))
    elif exponent.sign:
        size = 1 if type(base) is Infinity else sign(acb(abs(ball(base)) - arb(1)))
        if size * exponent.sign < 0:
            return ZERO
        if size and (type(base) is Infinity or is_real(base)) and sign(base) > 0:
            return Infinity()
    raise undefined("a power with an infinity has no limit")


def _of_jets(base: Number, exponent: Number, scope: Scope) -> Number:
    middle = sharpened(centre(base))
    value = power(middle, centre(exponent), scope)
    if is_zero(middle):
        if type(base) is not Jet and is_zero(value):
            return ZERO
        raise unknown("a derivative is taken at a branch point")
    if type(base) is Jet:
        check_jet("log", [base], 0, scope.run)
    if type(exponent) is not Jet:
        terms, inverse = [value], divide(ONE, middle)
        for k in range(total_order(base)):
            terms.append(bounded(terms[-1] * inverse * (exponent - k) * fmpq(1, k + 1)))
        return compose(terms, base)
    with scope.run.using(analytic=False):
        logarithm = ZERO if is_zero(middle - 1) else on_balls("log", (middle,), scope.run)
    if type(base) is Jet:
        orders = range(1, total_order(base) + 1)
        logarithm = compose([logarithm, *(-integer_power(-middle, -k) * fmpq(1, k) for k in orders)], base)
    product = logarithm * exponent
    terms = [value]
    for k in range(total_order(product)):
        terms.append(terms[-1] * fmpq(1, k + 1))
    return compose(terms, product)
