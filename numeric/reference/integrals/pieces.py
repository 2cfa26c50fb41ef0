"""A piece of the range of integration, spread over the whole real line.

The coordinate u is the logarithm of the distance from an end, so x^(c - 1) at 0 and a power at infinity both become
exponentials in u, and a change of scale becomes a shift.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from flint import arb, ctx

from numeric.reference.failures import NoValue
from numeric.reference.integrals.columns import NAN
from numeric.reference.integrals.integrand import Ball, Integrand
from numeric.reference.numbers import Number, ball, is_zero

# How near a node may come to an end other than 0, where each halving of the distance costs a bit of precision.
DEEPEST_BITS = 8192
_FREE_BITS = 10
_LOG_2 = math.log(2)
_FRUITLESS_RETRIES = 6
# A value that is all noise must lie this far below the tolerance, so that the survey can see that it does not matter.
_HUSH = 2.0**-20


class Place:
    """A real number that can be found again at a higher precision."""

    def __init__(self, find: Callable[[], Number]) -> None:
        self._find = find
        self._found: dict[int, Number] = {}
        self._values: dict[int, arb] = {}

    @staticmethod
    def fixed(value: Number) -> Place:
        return Place(lambda: value)

    @property
    def number(self) -> Number:
        if ctx.prec not in self._found:
            self._found[ctx.prec] = self._find()
        return self._found[ctx.prec]

    @property
    def value(self) -> arb:
        if ctx.prec not in self._values:
            self._values[ctx.prec] = ball(self.number).real
        return self._values[ctx.prec]


def log_size(size: arb) -> float:
    return float(size.log()) if size > 0 else -math.inf


def tier(bits: float) -> int:
    """The next of a few precisions, at each of which constants are evaluated once."""
    return 1 << math.ceil(math.log2(bits))


class Chart:
    """An end that is None is infinite, and at most one is. A finite end lies at u = -oo, and the lower if both are."""

    def __init__(self, lower: Place | None, upper: Place | None) -> None:
        self.lower, self.upper = lower, upper
        self.is_finite = lower is not None and upper is not None
        self._length = ball(upper.number - lower.number).real if lower and upper else arb(1)
        if lower and upper and self._length.rel_accuracy_bits() < ctx.prec - _FREE_BITS:
            with ctx.workprec(tier(4 * ctx.prec)):
                self._length = ball(upper.number - lower.number).real
        first = (lower, 1) if lower else (upper, -1)
        self._ends = [first, (upper, -1) if self.is_finite else first]
        # The logarithm of each end, in units of the length.
        self._heights = [
            -math.inf if end is None or is_zero(end.number) else log_size((end.value / self._length).abs_upper())
            for end, _ in self._ends
        ]

    def depth(self, u: float) -> float:
        """The bits that it takes to tell the node at `u` from its end."""
        return max(0.0, (self._heights[u > 0] + (abs(u) if self.is_finite else -u)) / _LOG_2)

    def nodes(self, us: list[arb]) -> tuple[list[arb], list[arb]]:
        """x and |dx/du|. A node is exact wherever its end is known well enough, so that it can be an inner limit."""
        if self.is_finite:
            growths = [(-abs(u)).exp() for u in us]
            shares = [1 / (1 + growth) for growth in growths]
            gaps = [self._length * growth * share for growth, share in zip(growths, shares, strict=True)]
            slopes = [gap * share for gap, share in zip(gaps, shares, strict=True)]
        else:
            gaps = slopes = list(map(arb.exp, us))
            if self.lower and self._heights[0] == -math.inf:
                return list(map(arb.mid, gaps)), slopes
        places = list(map(float, us))
        depths = list(map(self.depth, places))
        bits = ctx.prec + max((depth for depth in depths if depth <= DEEPEST_BITS), default=0)
        slack = arb((1, 2 * _FREE_BITS - ctx.prec))
        with ctx.workprec(ctx.prec if bits <= ctx.prec + _FREE_BITS else tier(bits)):
            ends = [(end.value if end else NAN, direction > 0) for end, direction in self._ends]
            nodes = []
            for u, gap, depth in zip(places, gaps, depths, strict=True):
                end, is_lower = ends[u > 0]
                node = NAN if depth > DEEPEST_BITS else end + gap.mid() if is_lower else end - gap.mid()
                nodes.append(node.mid() if node.rad() < gap * slack else node)
        return nodes, slopes


class Piece:
    """The integrand times dx/du. A value that has lost digits, and matters, is found again with more bits."""

    def __init__(self, integrand: Integrand, chart: Chart, tolerance: float) -> None:
        """`tolerance` is the logarithm of the relative error that is aimed at."""
        self.integrand, self.chart, self.tolerance = integrand, chart, tolerance
        self.epsilon = arb(tolerance).exp().mid()
        self.component = 0
        self.failures: dict[float, NoValue] = {}
        self._noise = 32 * self.epsilon if integrand.is_costly else self.epsilon
        self._rows: dict[arb, list[Ball]] = {}
        self._fruitless = 0

    def values(self, us: list[arb], scale: arb | None = None) -> list[Ball]:
        """Errors count against `scale`, or else against the largest value. One that failed is not finite."""
        values = self._values(us)
        if scale is None:
            scale = max((value.abs_lower() for value in values if value.is_finite()), default=arb(0))
        allowed = self._noise * scale * _HUSH
        blunt = [i for i, value in enumerate(values) if not (value.rad() <= allowed or self._is_sharp(value, scale))]
        if len(blunt) > 2 and not self.integrand.is_costly and self._fruitless < _FRUITLESS_RETRIES:
            with ctx.workprec(tier(2 * ctx.prec)):
                again = self._columns([us[position].mid() for position in blunt])[self.component]
            for position, value in zip(blunt, again, strict=True):
                values[position] = value if value.is_finite() else values[position]
        for position in blunt:
            values[position] = self._sharpened(us[position], values[position], scale)
        return values

    def _values(self, us: list[arb]) -> list[Ball]:
        if self.integrand.components == 1:
            return self._columns(us)[0]
        keys = list(map(arb.mid, us))
        if new := [key for key in keys if key not in self._rows]:
            self._rows.update(zip(new, map(list, zip(*self._columns(new), strict=True)), strict=True))
        return [self._rows[key][self.component] for key in keys]

    def _columns(self, us: list[arb]) -> list[list[Ball]]:
        nodes, slopes = self.chart.nodes(us)
        columns, failures = self.integrand.columns(nodes)
        self.failures.update({float(us[position]): failure for position, failure in failures.items()})
        return [[value * slope for value, slope in zip(column, slopes, strict=True)] for column in columns]

    def _is_sharp(self, value: Ball, scale: arb) -> bool:
        is_noise = value.rel_accuracy_bits() < _FREE_BITS and not self.integrand.is_costly
        allowed = scale * _HUSH if is_noise else max(scale, value.abs_lower())
        return bool(value.is_finite() and value.rad() <= self._noise * allowed)

    def _sharpened(self, u: arb, value: Ball, scale: arb) -> Ball:
        depth = self.chart.depth(float(u))
        if self._is_sharp(value, scale) or depth > DEEPEST_BITS or self._fruitless >= _FRUITLESS_RETRIES:
            return value
        # Cancellation near an end, or far out, costs a small multiple of the bits of x.
        lost = min(max(depth, abs(float(u)) / _LOG_2), DEEPEST_BITS)
        ladder = sorted({tier(2 * ctx.prec), *(tier(2 * ctx.prec + times * lost) for times in (1, 2, 5))})
        for bits in ladder[:2] if self.integrand.is_costly else ladder:
            if bits > max(2 * DEEPEST_BITS, 4 * ctx.prec):
                break
            with ctx.workprec(bits):
                better = self._columns([u.mid()])[self.component][0]
            if self._is_sharp(better, scale):
                return better
            if value.is_finite() and not better.rad() < value.rad() / 4 and value.rel_accuracy_bits() > 0:
                break
            value = better if better.is_finite() else value
        self._fruitless += 3 if self.integrand.is_costly else scale > 0
        return value
