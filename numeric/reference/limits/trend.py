"""Where a function goes as its variable grows, from its values at 2^k for huge k."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from flint import acb, arb, ctx, fmpq

from numeric.reference.limits.probe import Probe
from numeric.reference.numbers import Number, widened

_DEEPEST = 4096
_LARGEST_SCALE_BITS = 1100
_TOWERS = (16, 32, 64, 128, 256, 512, 1024, 2048)


@dataclass(frozen=True)
class Grows:
    """`direction` has modulus 1."""

    direction: acb


# A ball round the limit, or growth without bound, or None where the values do not show which.
Trend: TypeAlias = acb | Grows | None
Sampler = Callable[[int], acb | None]


def trend(probe: Probe, bits: int, offset: fmpq) -> Trend:
    """The variable is taken at 2^k + `offset`."""
    accuracy = bits + min(probe.scale_bits, _LARGEST_SCALE_BITS)
    # The first signs of a late turn are as small as the constant that causes it.
    with ctx.workprec(accuracy + 32):
        return _trend(probe, bits, accuracy, offset)


def _trend(probe: Probe, bits: int, accuracy: int, offset: fmpq) -> Trend:
    scale = probe.scale_bits

    samples: dict[int, acb] = {}

    def sample(k: int) -> acb | None:
        value = probe.attempt(fmpq(2) ** k + offset, accuracy, start=accuracy + k + 32, most=2 * accuracy + 20 * k)
        if value is not None:
            samples[k] = value
        return value

    def tower(j: int) -> acb | None:
        return probe.attempt(acb(arb((1, 1 << j))), accuracy, start=accuracy + j + 32, most=1)

    found = _by_doubling(sample, bits, max(bits // 2, 2 * scale) + 3) if scale <= _LARGEST_SCALE_BITS else None
    first_tower = max(_TOWERS[0], scale.bit_length() + 8)
    if scale > 1 << 20:
        return None
    if isinstance(found, Grows) and not _rises_throughout(probe, min(samples), offset, found):
        return None
    if found is not None:
        # A limit that was extrapolated is not reached even out there, but is much nearer.
        left = arb(0) if isinstance(found, Grows) else (samples[max(samples)] - found).abs_lower()
        checks = [(tower(j), left * arb((1, min(0, 9 - j // 2)))) for j in (first_tower, 64 + scale, 256 + 2 * scale)]
        sharp = [abs(value) for value, _ in checks if value is not None and not is_blurred(value)]
        levels_off = isinstance(found, Grows) and not all(a < b for a, b in pairwise(sharp))
        if not levels_off and not any(_contradicts(value, found, slack) for value, slack in checks):
            return found
    heights = [j + 2 * scale for j in _TOWERS]
    values = [value for j in heights if (value := tower(j)) is not None and not is_blurred(value)]
    if len(values) >= 4 and (limit := settled(values)) is not None:
        return limit
    return growth(values) if len(values) == len(heights) else None


def _rises_throughout(probe: Probe, k: int, offset: fmpq, found: Grows) -> bool:
    """A few values of a wave can rise by chance, so they are also taken close together, on several scales."""
    start = fmpq(2) ** (2 * k) + offset
    gaps = [*range(6), *(2 ** (k * j // 4) for j in range(1, 8)), *(2 ** (2 * k + k * j // 3) for j in range(7))]
    values = [probe.attempt(start + gap, 24, start=4 * k + 128) for gap in gaps]
    along = [(value / found.direction.mid()).real for value in values if value is not None]
    return len(along) == len(gaps) and all(0 < earlier < later * 1.01 for earlier, later in pairwise(along))


def _by_doubling(sample: Sampler, bits: int, k: int) -> Trend:
    values: list[acb] = []
    best = None
    while len(values) < 5 or k <= _DEEPEST:
        if (value := sample(k)) is None or (values and is_blurred(value) and value.rad() > values[-1].rad() * 2**16):
            break
        values.append(value)
        best = settled(values) if len(values) >= 4 else None
        if best is not None and (best.rel_accuracy_bits() >= bits or (best.contains(0) and best.rad() < 4.0**-bits)):
            return best
        if len(values) >= 5 and (grows := growth(values)):
            return grows
        k *= 2
    if best is None and len(values) >= 5 and _halving(values):
        return _in_logarithm(sample, bits, k // 64)
    return best


def is_blurred(value: acb) -> bool:
    return bool(value.rad() > 2.0**-20 and value.rad() > abs(value.mid()) * 2.0**-20)


def _contradicts(value: acb | None, found: acb | Grows, slack: arb) -> bool:
    if value is None:
        return False
    if isinstance(found, Grows):
        return bool(value.abs_upper() < 1 or (value / found.direction).real < 0)
    return not value.overlaps(widened(found, slack))


def settled(values: Sequence[acb], shrink: float = 16) -> acb | None:
    """The last value, widened by its change, if the last two changes each fell by `shrink` or are lost in rounding."""
    changes = [later - earlier for earlier, later in pairwise(values[-4:])]
    for earlier, later in pairwise(changes):
        if not later.contains(0) and not later.abs_upper() * shrink < earlier.abs_upper():
            return None
    if changes[-1].contains(0) and is_blurred(values[-1]):
        return None
    return widened(values[-1], 2 * changes[-1].abs_upper())


def growth(values: Sequence[acb]) -> Grows | None:
    """The values must keep one direction, and they or their repeated logarithms must rise at a steady pace."""
    if any(value.contains(0) for value in values[-5:]):
        return None
    directions = [value.sgn() for value in values[-5:]]
    direction = settled(directions, shrink=1.8)
    if direction is None or direction.rad() > 2.0**-6:
        return None
    sizes = [abs(value) for value in values[-5:]]
    for _ in range(4):
        if _rises_steadily(sizes):
            return Grows(acb(1 if direction.real > 0 else -1) if direction.imag.is_zero() else direction)
        if not all(size > 0 for size in sizes):
            break
        sizes = [size.log() for size in sizes]
    return None


def _rises_steadily(sizes: Sequence[arb]) -> bool:
    """A slowing that gathers pace, however slight as yet, is the first sign of a turn."""
    steps = [later - earlier for earlier, later in pairwise(sizes)]
    if not all(step > 0 for step in steps):
        return False
    ratios = [later / earlier for earlier, later in pairwise(steps)]
    before, last = ratios[-2] - ratios[-3], ratios[-1] - ratios[-2]
    calming = last.contains(0) or abs(last) < abs(before) * 0.6
    at_least_one = (
        ratios[-1] - 4 * abs(last) > 1.02 or abs(ratios[-1] - 1) < (2 * abs(last)).min(arb(2.0**-8)) + 2.0**-60
    )
    return bool(calming and at_least_one and ratios[-1].rad() < 2.0**-30)


def _halving(values: Sequence[acb]) -> bool:
    steps = [abs(later - earlier) for earlier, later in pairwise(values[-4:])]
    return all(later < earlier * 0.6 for earlier, later in pairwise(steps))


def _in_logarithm(sample: Sampler, bits: int, unit: int) -> acb | None:
    """Polynomial extrapolation in 1/k, for a limit that is approached like a power of 1/log(x)."""
    levels = [max(unit, bits // 2) * i for i in range(3, 20)]
    values = [sample(k) for k in levels]
    with ctx.extraprec(64):
        return polynomial_limit([fmpq(1, k) for k in levels], values)


def polynomial_limit(steps: Sequence[Number], values: Sequence[acb | None]) -> acb | None:
    """Neville's table at step 0. Its last entries must agree far better than the values do."""
    column = [value for value in values if value is not None]
    if len(column) < len(values):
        return None
    ends = [column[-1]]
    for span in range(1, len(column)):
        pairs = enumerate(pairwise(column))
        column = [new + (new - old) * (steps[i + span] / (steps[i] - steps[i + span])) for i, (old, new) in pairs]
        ends.append(column[-1])
    return best_of(ends)


def best_of(estimates: Sequence[acb]) -> acb | None:
    """From ever better estimates, the tightest run of three, if it is at least 10 digits tighter than the first."""
    balls = [
        widened(c, 16 * (abs(c - b).upper() + abs(b - a).upper()))
        for a, b, c in zip(estimates, estimates[1:], estimates[2:], strict=False)
        if a.is_finite() and b.is_finite() and c.is_finite()
    ]
    best = min(balls, key=lambda z: z.rad().mid(), default=None)
    if best is None or not best.rad() < max(abs(estimates[0] - best.mid()).upper(), best.abs_upper()) * 1e-10:
        return None
    return best
