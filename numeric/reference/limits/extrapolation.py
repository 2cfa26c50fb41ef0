"""Limits from values at moderate arguments, for formulas that cannot be evaluated far out."""

from __future__ import annotations

from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from numeric.reference.failures import NoValue
from numeric.reference.limits.probe import Probe
from numeric.reference.limits.trend import Trend, best_of, growth, is_blurred, polynomial_limit, settled
from numeric.reference.numbers import ball, widened

_LAST_PLACE_FOR_SECOND_LIBRARY = 100
_LARGEST_SCALE_BITS = 24
_LARGEST_SCALE_BITS_FOR_LOOPS = 7


def extrapolated(probe: Probe, bits: int, parity: int, *, whole: bool) -> Trend:
    """With `whole`, the variable is an integer of the given parity, and a value may cost as much as it is large."""
    scale = probe.scale_bits
    if scale > (_LARGEST_SCALE_BITS_FOR_LOOPS if whole else _LARGEST_SCALE_BITS):
        return None
    bits = min(bits, 110 if probe.scope.run.route == "first" else 60)
    digits = probe.scope.run.digits
    with ctx.workprec(2 * bits + 100), probe.scope.run.using(digits=digits + min(digits, 15)):
        if whole:
            return _over_integers(probe, bits, parity, max(16, 2**scale))
        start = fmpq(2 ** (scale + 3)) * fmpq(37 + 6 * parity, 41)
        return _by_doubling(probe, bits, [start * (4 if probe.is_costly else 2) ** i for i in range(24)])


def _over_integers(probe: Probe, bits: int, parity: int, start: int) -> Trend:
    places = [fmpq(start + 2 * (start // 8 * i + i * i // 16) + parity) for i in range(24)]
    values = [_value(probe, place, bits) for place in places]
    for power in (1, 0.5):
        if (limit := polynomial_limit([arb(place) ** -power for place in places], values)) is not None:
            return limit
    # The places that follow are too regular to show a period.
    known = [value for value in values[12:] if value is not None]
    steps = [(later - earlier).real for earlier, later in pairwise(known)]
    if len(known) < 12 or (any(step > 0 for step in steps) and any(step < 0 for step in steps)):
        return settled(known[::3], 2**6) if len(known) == 12 and settled(known[2::3], 2**6) is not None else None
    # Sums this long are found from a formula for their terms, at a cost that hardly grows.
    if probe.has_loops and (found := _by_long_sums(probe, parity)) is not None:
        return found
    return _by_doubling(probe, bits, [fmpq((start << i) + parity) for i in range(9)])


def _by_long_sums(probe: Probe, parity: int) -> Trend:
    exponents, values = [], []
    with ctx.workprec(160), probe.scope.run.using(digits=38):
        for k in range(40, 440, 40):
            if (value := _value(probe, fmpq(2**k + parity), 0)) is None or is_blurred(value):
                break
            exponents.append(k)
            values.append(value)
            if len(values) >= 4 and (limit := settled(values, 2**10)) is not None:
                return limit
            if len(values) >= 5 and (grows := growth(values)):
                return grows
    if len(values) < 8:
        return None
    return polynomial_limit([fmpq(1, k) for k in exponents[1:]], values[1:])


def _by_doubling(probe: Probe, bits: int, places: list[fmpq]) -> Trend:
    values: list[acb] = []
    estimates: list[acb | None] = [None, None]
    best = None
    for place in places:
        if (value := _value(probe, place, bits)) is None or is_blurred(value):
            break
        values.append(value)
        if len(values) < 5:
            continue
        steps = [abs(later - earlier) for earlier, later in pairwise(values[-4:])]
        if all(later.contains(0) or later < earlier * 0.95 for earlier, later in pairwise(steps)):
            halving = polynomial_limit([1 / place for place in places[: len(values)]], values)
            before, estimates = estimates, [halving, _epsilon_limit(values)]
            # All orders lean on the last value, and can share its error. So each is set against the step before.
            pairs = zip(estimates, before, strict=True)
            found = [widened(a, 4 * abs(a.mid() - b.mid())) for a, b in pairs if a is not None and b is not None]
            found += [] if (plain := settled(values, 2**10)) is None else [plain]
            best = min(found, key=lambda z: z.rad().mid(), default=None)
            if best is not None and best.rad() < max(abs(values[0]).upper() * 2**-20, abs(best).upper()) * 2.0**-bits:
                return best
        elif len(values) >= 9 and (grows := growth(values)):
            return grows
        else:
            best = None
    return best if best is not None or len(values) < 5 else growth(values)


def _epsilon_limit(values: list[acb]) -> acb | None:
    """Wynn's algorithm, which removes powers of unknown exponent, and their products with logarithms."""
    before, column, ends = [acb(0)] * len(values), values, [values[-1]]
    for order in range(1, len(values)):
        before, column = column, [before[i + 1] + 1 / (new - old) for i, (old, new) in enumerate(pairwise(column))]
        if order % 2 == 0:
            ends.append(column[-1])
    return best_of(ends)


def _value(probe: Probe, place: fmpq, bits: int) -> acb | None:
    run = probe.scope.run
    try:
        # The second library can take minutes at a large argument, and cannot be stopped.
        with run.using(spot_checked=run.spot_checked or place > _LAST_PLACE_FOR_SECOND_LIBRARY):
            return ball(probe.sharp(place, 2 * bits, most=ctx.prec * (1 if probe.is_costly or probe.has_loops else 64)))
    except NoValue:
        return None
