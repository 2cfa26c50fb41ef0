"""The sum of one mode over a long stretch: Gregory's formula where it turns slowly, and Euler's where it turns fast."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import cache
from itertools import count

from flint import acb, arb, ctx, fmpq, fmpq_poly

from numeric.reference.failures import unknown
from numeric.reference.limits.probe import log2
from numeric.reference.numbers import ball, widened
from numeric.reference.series.modes import Mode
from numeric.reference.series.quadrature import integral

_SLOW_ANGLE = 0.08


def margin(modes: Iterable[Mode], bits: int) -> int:
    """How many terms next to a landmark must be added one by one."""
    fast = [angle for mode in modes if (angle := abs(float(mode.angle()))) >= _SLOW_ANGLE]
    return max([bits * 2 // 3 + 8, *(int(0.9 * bits / angle) + 8 for angle in fast)])


def stretch(mode: Mode, start: int, stop: int | None, gap: int, bits: int, error: arb) -> acb:
    """The sum from `start` up to but without `stop`. Both lie `gap` or more from a landmark. `error` will do."""
    with ctx.extraprec(2 * min(mode.amplitude.scale_bits, 2000)):
        angle = abs(mode.angle())
    if angle >= _SLOW_ANGLE:
        total = _by_euler(mode, start, stop, bits, error)
    elif mode.frequency is None:
        total = _by_gregory(mode, start, stop, gap, bits, error)
    else:
        reach = int((2 * bits / angle).mid().floor().unique_fmpz())
        if stop is not None and stop - start < 3 * reach:
            return _by_gregory(mode, start, stop, gap, bits, error)
        total = _by_gregory(mode, start, start + reach, gap, bits, error, ends_at_landmark=False)
        total += _by_euler(mode, start + reach, None if stop is None else stop - reach, bits, error)
        if stop is not None:
            total += _by_gregory(mode, stop - reach, stop, gap, bits, error)
    return widened(total, abs(total) * mode.amplitude.input_error * arb((1, 12 + mode.amplitude.scale_bits)))


def _by_euler(mode: Mode, start: int, stop: int | None, bits: int, error: arb) -> acb:
    """Summation by parts, again and again. Each time the amplitude gives way to its differences."""
    with ctx.extraprec(2 * min(mode.amplitude.scale_bits, 2000)):
        loss = max(0.0, 1.5 - log2(abs(mode.angle())))

    def onwards(index: int) -> acb:
        with ctx.workprec(bits + 64 + int(loss * bits * (1 if loss < 6 else 0.6)) + 2 * index.bit_length()):
            angle = mode.angle()
            turn = acb(0, angle).exp()
            front, ratio = acb(0, angle * index).exp() / (1 - turn), turn / (1 - turn)
            weights = (front * ratio**k for k in count())
            return _differences(lambda n: _amplitude(mode, fmpq(n)), index, weights, bits, error)

    return onwards(start) if stop is None else onwards(start) - onwards(stop)


def _by_gregory(
    mode: Mode, start: int, stop: int | None, gap: int, bits: int, error: arb, *, ends_at_landmark: bool = True
) -> acb:
    """An integral, corrected at each end by differences."""

    def value(x: arb | fmpq, floor: arb | None = None) -> acb:
        place = acb(x) if type(x) is arb else x
        if floor is None:
            amplitude = _amplitude(mode, place)
        else:
            # Farther out takes no less precision.
            known = min(mode.amplitude.last_precision, ctx.prec + 4 * int(min(log2(abs(x) + 1), 1e6)))
            amplitude = ball(
                mode.amplitude.sharp(place, bits + 8, floor, start=known * (known > ctx.prec + 64), most=24 * ctx.prec)
            )
        return amplitude if mode.frequency is None else amplitude * acb(0, angle * x).exp()

    def correction(index: int) -> acb:
        with ctx.workprec(128 * ((7 * bits // 4 + 2 * index.bit_length()) // 128 + 1)):
            _check_smooth(value, index, error)
            return _differences(lambda n: value(fmpq(n)), index, _gregory_weights(bits), bits, error)

    with ctx.workprec(2 * bits + 64 + 2 * max(abs(start), abs(stop or 0)).bit_length()):
        angle = mode.angle()
    ends = correction(start) if stop is None else correction(start) - correction(stop)
    mode.amplitude.last_precision = 0
    error = error.max(ends.abs_lower() * arb((1, -bits))).lower()
    if stop is None or not ends_at_landmark:
        return ends + integral(value, start, stop, start - gap, bits, error)
    middle = (start + stop) // 2
    rising = integral(value, start, middle, start - gap, bits, error)
    return ends + rising - integral(value, stop, middle, stop + gap, bits, error)


def _amplitude(mode: Mode, place: acb | fmpq) -> acb:
    return ball(mode.amplitude.sharp(place, ctx.prec - 64))


def _check_smooth(value: Callable[[fmpq], acb], index: int, error: arb) -> None:
    """The formula between the integers must be the smooth curve through its values at them."""
    values = [value(fmpq(index + k)) for k in range(8)]
    weights = (-5, 49, -245, 1225, 1225, -245, 49, -5)
    expected = sum((part * weight for part, weight in zip(values, weights, strict=True)), acb(0)) / 2048
    if abs(value(fmpq(2 * index + 7, 2)) - expected) > max(part.abs_upper() for part in values) * 2.0**-10 + error:
        raise unknown("the terms of a sum do not follow a smooth curve")


def _differences(value: Callable[[int], acb], index: int, weights: Iterable[acb | fmpq], bits: int, error: arb) -> acb:
    """The sum of the forward differences at `index`, each with its weight, until they no longer matter."""
    diagonal: list[acb] = []
    total, recent, best = acb(0), [arb("inf")] * 3, None
    for order, weight in zip(range(bits + 8), weights, strict=False):
        entry = value(index + order)
        for k, older in enumerate(diagonal):
            diagonal[k], entry = entry, entry - older
        diagonal.append(entry)
        term = entry * weight
        total += term
        recent = [*recent[1:], term.abs_upper()]
        left = 8 * max(recent)
        if best is None or left < best[1]:
            best = total, left
        if left <= error or left <= abs(total) * arb((1, -bits)):
            return widened(total, left)
        if left > best[1] * 2**20 and order > 12:
            break
    assert best is not None
    if not best[1] < (abs(best[0]) * 2.0**-40).max(error * arb((1, bits // 2))):
        raise unknown("the differences of the terms of a sum do not become small")
    return widened(best[0], 4 * best[1])


@cache
def _gregory_weights(bits: int) -> list[fmpq]:
    """The coefficients of 1/log(1 + x) - 1/x."""
    length = 1 << math.ceil(math.log2(bits + 10))
    series, inverse = fmpq_poly([fmpq((-1) ** k, k + 1) for k in range(length)]), fmpq_poly([1])
    for known in range(1, length.bit_length()):
        inverse = (inverse * (2 - (series * inverse).truncate(1 << known))).truncate(1 << known)
    return list(inverse.coeffs()[1:])
