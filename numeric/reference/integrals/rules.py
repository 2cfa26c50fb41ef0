"""Two rules for a piece that has been surveyed. Each returns the finer of two sums, widened by their difference."""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, pairwise
from operator import mul

from flint import arb, ctx

from numeric.reference.failures import unknown
from numeric.reference.integrals.integrand import Ball
from numeric.reference.integrals.pieces import Piece, log_size

_SAFETY = 4
_MOST_PANELS, _MOST_PANELS_IF_COSTLY = 250, 30
# Past this many widths from the centre, the nodes thin out exponentially.
_EVEN_REACH = 20


@dataclass(frozen=True)
class Layout:
    """Where the mass lies in u. It matters all over `core`, and nowhere beyond `edges`, but for `remainder`.

    Each of `other_peaks` is a centre and a width.
    """

    centre: float
    width: float
    size: arb
    core: tuple[float, float]
    edges: tuple[float, float]
    remainder: arb
    other_peaks: tuple[tuple[float, float], ...] = ()


def with_error(value: Ball, error: arb) -> Ball:
    spread = arb(0, error.abs_upper())
    return value + spread if type(value) is arb else value + type(value)(spread, spread)


def trapezoids(piece: Piece, layout: Layout) -> Ball | None:
    """The double-exponential rule, centred on the peak. None if its error does not fall as it should."""
    centre, width = arb(layout.centre), arb(layout.width)
    low, high = ((edge - layout.centre) / layout.width for edge in layout.edges)
    stretches = (low < -_EVEN_REACH, high > _EVEN_REACH)
    core = [(u - layout.centre) / layout.width for u in layout.core]
    first, last = (_inverse(edge, *stretches) for edge in (low, high))
    # The step at which the nodes are as close as each other peak is wide.
    gaps = [(at - layout.centre, spread) for at, spread in layout.other_peaks]
    coarsest = min((spread / (layout.width + abs(gap) * stretches[gap > 0]) for gap, spread in gaps), default=1)
    if coarsest < 1 / 64:
        return None
    total, mass, previous, changes = arb(0), arb(0), None, []
    for level in range(1, max(3, round(math.log2(-piece.tolerance))) + 3):
        step = 2.0**-level
        ts = [k * step for k in range(math.ceil(first / step), math.floor(last / step) + 1) if k % 2 or level == 1]
        offsets, slopes = zip(*(_node(t, *stretches, ctx.prec) for t in ts), strict=True) if ts else ((), ())
        terms = list(map(mul, _values(piece, [centre + width * offset for offset in offsets], layout), slopes))
        total, mass = sum(terms, total), sum(map(abs, terms), mass)
        if level < 3:
            floor = piece.epsilon * layout.size / 64
            kept = [t for t, term, x in zip(ts, terms, offsets, strict=True) if not abs(term) < floor or _in(core, x)]
            gap = step * level
            first, last = max(first, min(kept, default=first) - gap), min(last, max(kept, default=last) + gap)
        value, scale = total * width * step, (mass * width * step).abs_upper()
        if previous is not None and step <= coarsest:
            change = (value.mid() - previous.mid()).abs_upper()
            noise = value.rad() + previous.rad() + layout.remainder
            changes.append(log_size(change / scale) if scale > 0 else -math.inf)
            settled = len(changes) > 1 and changes[-2] < piece.tolerance / 6
            if change <= piece.epsilon * scale + noise and (settled or (level > 2 and change <= noise)):
                return with_error(value, _SAFETY * change + piece.epsilon * scale / 4 + layout.remainder)
            if level > 5 and len(changes) > 1 and changes[-1] > 1.3 * changes[-2]:
                return None
        previous = value
    return None


def _in(span: list[float], x: arb) -> bool:
    return span[0] <= float(x) <= span[1]


@lru_cache(maxsize=50_000)
def _node(t: float, left: bool, right: bool, precision: int) -> tuple[arb, arb]:
    """t, plus a term that grows exponentially on each side that is stretched; and the slope of that."""
    below, above = (arb(side * t).exp() / 4 if stretched else arb(0) for side, stretched in ((-1, left), (1, right)))
    return t + above - below + (left - right) / 4, 1 + above + below


def _inverse(offset: float, left: bool, right: bool) -> float:
    """A t that reaches `offset`, and little further."""
    low, high = (0.0, min(abs(offset), 200.0) + 1)
    near, far = (left, right) if offset > 0 else (right, left)
    for _ in range(12):
        t = (low + high) / 2
        low, high = (t, high) if t + (far * math.expm1(t) - near * math.expm1(-t)) / 4 < abs(offset) else (low, t)
    return math.copysign(low, offset)


def _values(piece: Piece, us: list[arb], layout: Layout) -> list[Ball]:
    values = piece.values(us, layout.size)
    for position in [i for i, value in enumerate(values) if not value.is_finite()]:
        failure = piece.failures.get(float(us[position]))
        raise unknown(failure.outcome.reason if failure else "the integrand cannot be evaluated at a node")
    return values


@lru_cache(maxsize=32)
def gauss_legendre(points: int, precision: int) -> tuple[list[arb], list[arb]]:
    roots = [arb.legendre_p_root(points, k, weight=True) for k in range(points)]
    return [root for root, _ in roots], [weight for _, weight in roots]


def panels(piece: Piece, layout: Layout, extra_points: int = 0) -> Ball:
    """Gauss-Legendre on panels that grow away from the peak. The worst is halved, which copes with a hidden kink."""
    costly = piece.integrand.is_costly
    roots, weights = gauss_legendre(round(-piece.tolerance / 4.5) + 4 + extra_points, ctx.prec)
    order = count()

    def rule(spans: list[tuple[arb, arb]]) -> list[Ball]:
        values = _values(piece, [(a + b) / 2 + (b - a) / 2 * root for a, b in spans for root in roots], layout)
        sums = (sum(map(mul, values[k * len(roots) : (k + 1) * len(roots)], weights)) for k in range(len(spans)))
        return [total * (b - a) / 2 for total, (a, b) in zip(sums, spans, strict=True)]

    def halved(spans: list[tuple[arb, arb]], wholes: list[Ball]) -> list[tuple[arb, int, arb, arb, Ball, Ball]]:
        halves = rule([half for a, b in spans for half in ((a, (a + b) / 2), ((a + b) / 2, b))])
        return [
            (-(whole.mid() - (left + right).mid()).abs_upper(), next(order), a, b, left, right)
            for (a, b), whole, left, right in zip(spans, wholes, halves[::2], halves[1::2], strict=True)
        ]

    first = list(pairwise(map(arb, _marks(layout))))
    heap = halved(first, rule(first))
    heapq.heapify(heap)
    for remaining in reversed(range(_MOST_PANELS_IF_COSTLY if costly else _MOST_PANELS)):
        value = sum((left + right for *_, left, right in heap), arb(0))
        scale = sum((abs(left) + abs(right) for *_, left, right in heap), arb(0)).abs_upper()
        error = -sum(entry[0] for entry in heap)
        if error <= piece.epsilon * scale + 2 * value.rad() + layout.remainder:
            break
        if not remaining and not error < piece.epsilon.sqrt() * scale:
            raise unknown("the quadrature does not settle: the integrand may oscillate or have a hidden singularity")
        _, _, a, b, left, right = heapq.heappop(heap)
        for entry in halved([(a, (a + b) / 2), ((a + b) / 2, b)], [left, right]):
            heapq.heappush(heap, entry)
    # At a singularity the sums creep towards the value, and lie much further from it than from each other.
    return with_error(value, 1000 * error + piece.epsilon * scale / 4 + layout.remainder)


def _marks(layout: Layout) -> list[float]:
    """Each peak has panels of its own, as far as halfway to the next."""
    peaks = sorted([(layout.centre, layout.width), *layout.other_peaks])
    borders = [layout.edges[0], *((a + b) / 2 for (a, _), (b, _) in pairwise(peaks)), layout.edges[1]]
    marks = set(borders)
    for (centre, width), ends in zip(peaks, pairwise(borders), strict=True):
        for side, end in zip((-1, 1), ends, strict=True):
            offset = 1.25 * width
            while offset * 1.2 < side * (end - centre):
                marks.add(centre + side * offset)
                offset *= 3
    return sorted(marks)
