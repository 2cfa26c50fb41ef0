"""Waves of constant frequency whose amplitudes are powers, as in sinc(x)^n: the path is turned to where they decay.

One integral up the imaginary direction, and one down, then take all the frequencies at once.
"""

from __future__ import annotations

from collections import defaultdict

from flint import acb, arb

from derivations import expr as e
from derivations.expr import Expr, Lambda
from derivations.tree import contains, substitute
from numeric.reference.failures import NoValue
from numeric.reference.integrals.integrand import Ball, Integrand
from numeric.reference.integrals.marks import order
from numeric.reference.integrals.pieces import Chart, Place
from numeric.reference.integrals.quadrature import over_piece
from numeric.reference.integrals.trees import degree, factors
from numeric.reference.integrals.waves import Expansion, Term
from numeric.reference.numbers import ONE, ZERO, I, Number, ball, from_fraction, integer, is_real, real_part
from numeric.reference.scope import Known, Scope, symbols_of


def can_rotate(integrand: Integrand, expansion: Expansion, start: arb) -> bool:
    """Whether each amplitude is holomorphic to the right of `start` and, if it carries a wave, dies away there."""
    variable, scope = integrand.variable, integrand.scope
    if integrand.components > 1 or any(degree(phase, variable) != 1 for phase in expansion.phases):
        return False
    try:
        powers = [_power(amplitude, variable, scope, start) for amplitude in {t.amplitude for t in expansion.terms()}]
    except NoValue:
        return False
    return all(power is not None and power.real < 0 for power in powers)


def _power(tree: Expr, variable: str, scope: Scope, start: arb) -> acb | None:
    """The power of x that `tree` behaves as, if it is a product of powers of real lines that vanish before `start`."""
    total = acb(0)
    for factor, sign in factors(tree):
        if variable not in symbols_of(factor):
            continue
        if isinstance(factor, e.Mul | e.Div | e.Neg):
            power = _power(factor, variable, scope, start)
        else:
            base, exponent = (factor.base, factor.exponent) if isinstance(factor, e.Pow) else (factor, e.ONE)
            if degree(base, variable) != 1 or variable in symbols_of(exponent) or contains(base, e.Call):
                return None
            near, far = (ball(scope.bind({variable: acb(x)}).value(base)) for x in (start, start + 1))
            power = ball(scope.value(exponent))
            on_cut = not near.real > 0 and integer(power) is None
            if on_cut or not (is_real(far) and is_real(near) and (far / near).real > 1):
                return None
        if power is None:
            return None
        total += sign * power
    return total


def rotated(integrand: Integrand, expansion: Expansion, start: arb, tolerance: float) -> list[Ball]:
    """The integral from `start` to oo."""
    variable, scope, x = integrand.variable, integrand.scope, e.Sym(integrand.variable)
    steady: list[Expr] = []
    waves: dict[int, dict[Expr, list[Expr]]] = {side: defaultdict(list) for side in (1, -1)}
    for term in expansion.terms():
        frequency = Place(lambda term=term: _line(term, variable, scope)[1])  # type: ignore[misc]
        if not (sign := order(frequency, Place.fixed(ZERO))):
            steady.append(substitute(term.wave, {variable: e.ZERO}) * term.amplitude)
            continue
        offset = _line(term, variable, scope)[0]
        for side in (1, -1):
            turn = I * (side * sign)
            weight = from_fraction(term.coefficient) / 2 * (-turn if term.is_sine else ONE)
            phase = ball(offset + frequency.number * acb(start))
            decay = e.Call("exp", (Known(-sign * frequency.number) * x,))
            waves[side][term.amplitude].append(Known(weight * (phase * ball(turn)).exp()) * decay)
    parts: list[tuple[Expr, Number]] = [(e.Add(tuple(steady)), acb(start))] if steady else []
    for side, by_amplitude in waves.items():
        path = {variable: Known(acb(start)) + Known(I * side) * x}
        terms = tuple(substitute(amplitude, path) * e.Add(tuple(decays)) for amplitude, decays in by_amplitude.items())
        parts += [(Known(I * side) * e.Add(terms), ZERO)] if terms else []
    pieces = [
        (Integrand(Lambda((variable,), body), scope, integrand), Chart(Place.fixed(lower), None))
        for body, lower in parts
    ]
    total = acb(sum(over_piece(part, chart, tolerance)[0] for part, chart in pieces))
    return [total.real if is_real(integrand.at(acb(start))) and total.imag.contains(0) else total]


def _line(term: Term, variable: str, scope: Scope) -> tuple[Number, Number]:
    offset, further = (real_part(scope.bind({variable: x}).value(term.phase)) for x in (ZERO, ONE))
    return offset, further - offset
