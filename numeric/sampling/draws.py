"""Random fractions inside an interval."""

from __future__ import annotations

import math
from fractions import Fraction
from random import Random

from numeric.sampling.linear import Interval

_PRIMES = (7, 11, 13, 17, 19, 23, 29, 31, 37)


def ordinary_size(random: Random) -> Fraction:
    """From about 1/5 to 5, and never a whole or half number, at which a false formula may hold by luck."""
    denominator = random.choice(_PRIMES)
    numerator = round(denominator * 5 ** random.uniform(-1, 1))
    return Fraction(numerator + (numerator % denominator == 0), denominator)


def wide_size(random: Random, decades: float) -> Fraction:
    exponent = random.uniform(-decades, decades)
    return Fraction(round(100 * 10 ** (exponent % 1)), 100) * Fraction(10) ** math.floor(exponent)


def placed(size: Fraction, interval: Interval, random: Random) -> Fraction:
    """A positive size carried into the interval, so that small and large sizes reach its ends and the origin."""
    lower, upper = interval.lower, interval.upper
    signed = size * random.choice((1, -1))
    spans_zero = (lower is None or lower < 0) and (upper is None or upper > 0)
    if spans_zero and signed in interval and (lower is None or upper is None or random.random() < 0.5):
        return signed
    if lower is not None and upper is not None:
        return lower + (upper - lower) * size / (1 + size)
    if lower is not None:
        return lower + size * (max(Fraction(1), lower) if random.random() < 0.5 else 1)
    return signed if upper is None else upper - size * (max(Fraction(1), -upper) if random.random() < 0.5 else 1)


def shortened(value: Fraction, interval: Interval) -> Fraction:
    """A fraction that is quicker to read and about as far from the ends of the interval."""
    if value.denominator < 10**4:
        return value
    room = min(abs(value - end) for end in (interval.lower, interval.upper, Fraction(0)) if end is not None)
    if not room:
        return value
    scale = 10 ** max(0, math.ceil(3 + math.log10(room.denominator) - math.log10(room.numerator)))
    return Fraction(round(value * scale), scale)


def whole(reach: int, interval: Interval, random: Random) -> int:
    """An integer within `reach` of the one in the interval that is nearest to 0."""
    lower = -math.inf if interval.lower is None else math.ceil(interval.lower)
    upper = math.inf if interval.upper is None else math.floor(interval.upper)
    centre = min(max(0, lower), upper)
    first, last = int(max(lower, centre - reach)), int(min(upper, centre + reach))
    return random.randint(first, max(first, last))
