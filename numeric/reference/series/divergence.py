"""The tests of convergence, which never look at a partial sum."""

from __future__ import annotations

import math
from itertools import pairwise

from flint import acb, fmpq

from derivations.expr import Call, Expr, Sym
from numeric.reference.failures import diverges, unknown
from numeric.reference.limits.oscillation import envelope
from numeric.reference.limits.probe import Probe, is_vanishing, log2
from numeric.reference.limits.trend import Grows, Trend, trend
from numeric.reference.series.modes import Mode

_BITS = 40
_STEEP_FALL = 1 / 16
_OFFSETS = {"first": fmpq(0), "second": fmpq(12345)}
_LARGEST_SCALE_BITS_NEAR = 9


def check_modes(modes: list[Mode]) -> None:
    """Raises unless each mode is seen to fall as it must. Modes of different frequencies cannot cancel."""
    doubt = False
    for mode in sorted(modes, key=lambda mode: mode.frequency is None):
        probe = Probe(mode.amplitude.function, mode.amplitude.scope)
        power = 1 if mode.frequency is None else 0
        fall = _bits_fallen(probe, power)
        if fall > _STEEP_FALL:
            continue
        if mode.frequency is None:
            _check_still(probe, alone=not doubt)
        elif _stays_away_from_zero(_trend(probe, Call("abs", (probe.function.body,)))):
            raise diverges("the terms of a sum do not tend to 0")
        found = _trend(probe, Call("abs", (envelope(probe) * Sym(probe.variable) ** power,)))
        doubt = doubt or not (fall > 0 and isinstance(found, acb) and found.contains(0))
    if doubt:
        raise unknown("cannot tell whether the terms of a sum fall fast enough")


def _bits_fallen(probe: Probe, power: int) -> float:
    """By how much the terms times n^power fall for each doubling of n, far out."""
    bits, bound = 200 + 4 * probe.scale_bits, probe.of(envelope(probe))
    for source in (bound, probe):
        near, far = (source.attempt(fmpq(2) ** k, 8, start=k + 128, most=4 * k) for k in (bits, 2 * bits))
        if near is not None and far is not None:
            break
    else:
        return -math.inf
    if is_vanishing(far.abs_upper()):
        return math.inf
    return log2(near.abs_upper() / far.abs_upper()) / bits - power if near.abs_upper() > 0 else -math.inf


def _check_still(probe: Probe, *, alone: bool) -> None:
    """Compares the terms with 1/n, and then with 1/(n log n log log n). Smaller ones are left to the integral."""
    term, index = probe.function.body, Sym(probe.variable)
    logarithm = Call("log", (index,))
    for weight in (index, index * logarithm * Call("log", (logarithm,))):
        found = _trend(probe, term * weight)
        if _stays_away_from_zero(found) and alone:
            direction = found.direction if isinstance(found, Grows) else found
            assert direction is not None
            sign = (1 if direction.real > 0 else -1) if direction.imag.is_zero() else 0
            raise diverges("the terms of a sum fall too slowly, or not at all", sign)
    if alone and _turns_slowly(probe) and _stays_away_from_zero(_trend(probe, Call("abs", (term * index,)))):
        raise diverges("the terms of a sum fall too slowly, or not at all")
    if _stays_away_from_zero(_trend(probe, Call("abs", (term,)))):
        raise diverges("the terms of a sum do not tend to 0")


def _turns_slowly(probe: Probe) -> bool:
    k = 400 + 4 * probe.scale_bits
    here, there = (probe.attempt(fmpq(2) ** k * stretch, 40, start=k + 128) for stretch in (1, 1 + fmpq(1, 2) ** 64))
    return here is not None and there is not None and bool(abs(there - here) < abs(here) * 2.0**-20)


def _trend(probe: Probe, tree: Expr) -> Trend:
    return trend(probe.of(tree), _BITS, _OFFSETS[probe.scope.run.route])


def _stays_away_from_zero(found: Trend) -> bool:
    return isinstance(found, Grows) or (isinstance(found, acb) and found.rel_accuracy_bits() > 16)


def check_growth(terms: Probe, start: int) -> None:
    """For terms that cannot be followed far: raises if they grow at a steady exponential rate, or faster."""
    if terms.scale_bits > _LARGEST_SCALE_BITS_NEAR or terms.is_costly:
        return
    places, heights, signs = [start + (256 << k) for k in range(5)], list[float](), set[int]()
    for place in places:
        values = [terms.attempt(fmpq(place + k), 8, most=8 * place) for k in range(4)]
        sizes = [value.abs_lower() for value in values if value is not None]
        if len(sizes) < len(values) or not max(sizes) > 0 or (heights and log2(max(sizes)) < heights[-1] + 8):
            return
        heights.append(log2(max(sizes)))
        signs.update(int(z.real > 0) - int(z.real < 0) if z.imag.is_zero() else 0 for z in values if z is not None)
    rates = [(b - a) / (n - m) for (m, a), (n, b) in pairwise(zip(places, heights, strict=True))]
    if rates[-1] > 0.99 * rates[-2] and rates[-1] > 0.97 * rates[-3]:
        raise diverges("the terms of a sum grow", signs.pop() if len(signs) == 1 else 0)
