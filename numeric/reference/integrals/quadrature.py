"""The integral over one piece that has no kink or singularity inside."""

from __future__ import annotations

import math
from itertools import pairwise
from operator import mul

from flint import acb, arb, ctx

from numeric.reference.failures import NoValue, unknown
from numeric.reference.integrals.divergence import check_end
from numeric.reference.integrals.integrand import Ball, Integrand
from numeric.reference.integrals.pieces import Chart, Piece, Place
from numeric.reference.integrals.rules import Layout, gauss_legendre, panels, trapezoids, with_error
from numeric.reference.integrals.survey import Survey
from numeric.reference.integrals.waves import may_oscillate

_DEEPEST_SPLIT = 2


class _SeveralPeaks(Exception):
    def __init__(self, places: list[float]) -> None:
        self.places = places


def over_piece(integrand: Integrand, chart: Chart, tolerance: float, splits: int = 0) -> list[Ball]:
    """One value for each component."""
    piece, values = Piece(integrand, chart, tolerance), []
    previous = None
    try:
        for piece.component in range(integrand.components):
            layout = _layout(piece, previous, may_split=splits < _DEEPEST_SPLIT)
            values.append(arb(0) if layout is None else _by_rule(piece, layout))
            previous = layout or previous
    except _SeveralPeaks as several:
        nodes = sorted(node.mid() for node in chart.nodes(list(map(arb, several.places)))[0] if node.is_finite())
        ends = [chart.lower, *(Place.fixed(acb(node)) for node in nodes), chart.upper]
        parts = [over_piece(integrand, Chart(a, b), tolerance, splits + 1) for a, b in pairwise(ends)]
        return [sum(column) for column in zip(*parts, strict=True)]
    return values


def over_gentle_piece(integrand: Integrand, chart: Chart, tolerance: float) -> list[Ball]:
    """For a finite piece that is known to hide no peak: two plain Gauss rules, if they agree."""
    a, b = (end.value for end in (chart.lower, chart.upper) if end)
    middle, half, points = (a + b) / 2, (b - a) / 2, round(-tolerance / 4.5) + 3
    if half < abs(middle) / 2:
        sums = []
        for roots, weights in (gauss_legendre(count, ctx.prec) for count in (points, points + 5)):
            columns, _ = integrand.columns([middle + half * root for root in roots])
            sums.append([sum(map(mul, column, weights)) * half for column in columns])
        changes = [abs(coarse.mid() - fine.mid()) + fine.rad() for coarse, fine in zip(*sums, strict=True)]
        scales = [max(value.abs_upper() for value in column) * half for column in columns]
        if all(change <= arb(tolerance).exp() * scale for change, scale in zip(changes, scales, strict=True)):
            return [with_error(fine, change) for fine, change in zip(sums[1], changes, strict=True)]
    return over_piece(integrand, chart, tolerance)


def _layout(piece: Piece, previous: Layout | None, *, may_split: bool) -> Layout | None:
    survey = Survey(piece)
    if survey.is_zero:
        return None
    (inner_low, low), (inner_high, high) = survey.edge(-1), survey.edge(1)
    open_sides = [side for side, edge in ((-1, low), (1, high)) if edge is None]
    survey.check_inside(inner_low, inner_high)
    for side in open_sides:
        try:
            check_end(piece, side)
        except NoValue as failure:
            raise failure if len(open_sides) == 1 else _with_other_end(failure, piece, -side) from None
    remainder = sum((survey.remainder(side) for side in open_sides), arb(0))
    top, peaks = survey.top, survey.peaks
    narrow = [peak for peak in peaks if peak.width < abs(peak.at - top.at) / 16]
    if (narrow or (len(peaks) > 1 and top.is_narrow)) and not may_oscillate(piece.integrand.function):
        if not may_split:
            raise unknown("the integrand has too many narrow peaks")
        raise _SeveralPeaks(sorted({peak.at for peak in (top, *narrow)}))
    centre, width = top.at, 2.0 ** min(0, round(math.log2(top.width)) + 1)
    if previous and abs(previous.centre - centre) <= 3 * width and width / 2 <= previous.width <= 2 * width:
        centre, width = previous.centre, previous.width  # The components then share their nodes.
    edges = (inner_low if low is None else low, inner_high if high is None else high)
    return Layout(centre, width, top.size, (inner_low, inner_high), edges, remainder)


def _with_other_end(failure: NoValue, piece: Piece, side: int) -> NoValue:
    """The divergence of the whole piece has a direction only if both ends run the same way."""
    try:
        check_end(piece, side)
    except NoValue as other:
        if getattr(other.outcome, "direction", 0) == getattr(failure.outcome, "direction", 0):
            return failure
    return failure.undirected()


def _by_rule(piece: Piece, layout: Layout) -> Ball:
    run = piece.integrand.run
    if run.route == "first":
        return value if (value := trapezoids(piece, layout)) is not None else panels(piece, layout)
    if run.integrals_open == 1:
        _spot_check(piece, layout)
        return panels(piece, layout, extra_points=1)
    # Panels inside panels would take too long, so an inner integral gets trapezoids with other nodes.
    moved = Layout(**{**vars(layout), "centre": layout.centre + layout.width / 3, "width": layout.width * 0.875})
    return value if (value := trapezoids(piece, moved)) is not None else panels(piece, layout, extra_points=1)


def _spot_check(piece: Piece, layout: Layout) -> None:
    """The values at the nodes come from Arb on either route, so the second compares a few with mpmath's."""
    if piece.integrand.is_costly:
        return
    nodes, _ = piece.chart.nodes([arb(layout.centre + shift * layout.width) for shift in (-1.1, 0.1, 0.7)])
    columns, _ = piece.integrand.columns(nodes)
    for node, value in zip(nodes, columns[piece.component], strict=True):
        try:
            with piece.integrand.run.using(spot_checked=False):
                other = piece.integrand.row(node)[piece.component]
        except NoValue:
            continue
        if not acb(value).overlaps(acb(other)):
            raise unknown("two libraries disagree on the integrand")
