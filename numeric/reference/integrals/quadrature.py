"""The integral over one piece that has no kink or singularity inside."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import mul

from flint import acb, arb, ctx

from numeric.reference.failures import NoValue, combined, unknown
from numeric.reference.integrals.divergence import check_end
from numeric.reference.integrals.integrand import Ball, Integrand
from numeric.reference.integrals.pieces import Chart, Piece
from numeric.reference.integrals.rules import Layout, gauss_legendre, panels, trapezoids, with_error
from numeric.reference.integrals.survey import Survey


def total(parts: Sequence[Callable[[], list[Ball]]]) -> list[Ball]:
    values, failures = [], []
    for part in parts:
        try:
            values.append(part())
        except NoValue as failure:
            failures.append(failure)
    if failures:
        raise combined(failures)
    return [sum(column) for column in zip(*values, strict=True)]


def over_piece(integrand: Integrand, chart: Chart, tolerance: float) -> list[Ball]:
    """One value for each component."""
    piece, values, previous = Piece(integrand, chart, tolerance), [], None
    for piece.component in range(integrand.components):
        layout = _layout(piece, previous)
        values.append(arb(0) if layout is None else _by_rule(piece, layout))
        previous = layout or previous
    return values


def gentle_points(tolerance: float) -> int:
    """Those that Gauss's rule needs for half a period of a wave."""
    return round(-tolerance / 5.5) + 4


def gauss(integrand: Integrand, a: arb, b: arb, points: int) -> tuple[list[Ball], list[arb]]:
    """For each component, the sum and a rough size."""
    middle, half, (roots, weights) = (a + b) / 2, (b - a) / 2, gauss_legendre(points, ctx.prec)
    columns, _ = integrand.columns([middle + half * root for root in roots])
    sizes = [max(value.abs_upper() for value in column[1::3]) * half for column in columns]
    return [sum(map(mul, column, weights)) * half for column in columns], sizes


def over_gentle_piece(integrand: Integrand, chart: Chart, tolerance: float) -> list[Ball]:
    """For a finite piece that is known to hide no peak: two plain Gauss rules, if they agree."""
    a, b = (end.value for end in (chart.lower, chart.upper) if end)
    if b - a < abs(a + b) / 2:
        points, epsilon = gentle_points(tolerance), arb(tolerance).exp()
        coarse, _ = gauss(integrand, a, b, points + 2)
        for more in (points + 7, 2 * points + 7, 3 * points + 7):
            fine, sizes = gauss(integrand, a, b, more)
            changes = [abs(x.mid() - y.mid()) + y.rad() for x, y in zip(coarse, fine, strict=True)]
            if all(change <= epsilon * size for change, size in zip(changes, sizes, strict=True)):
                return [with_error(value, change) for value, change in zip(fine, changes, strict=True)]
            coarse = fine
    return over_piece(integrand, chart, tolerance)


def _layout(piece: Piece, previous: Layout | None) -> Layout | None:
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
    top = survey.top
    if not all(peak.is_resolved for peak in survey.peaks):
        raise unknown("the integrand has a peak that is too narrow to be found")
    others = tuple((peak.at, min(1, peak.width)) for peak in survey.peaks if peak.width < abs(peak.at - top.at) / 16)
    centre, width = top.at, 2.0 ** min(0, round(math.log2(top.width)) + 1)
    if previous and abs(previous.centre - centre) <= 3 * width and width / 2 <= previous.width <= 2 * width:
        centre, width = previous.centre, previous.width  # The components then share their nodes.
    edges = (inner_low if low is None else low, inner_high if high is None else high)
    return Layout(centre, width, top.size, (inner_low, inner_high), edges, remainder, others)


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
    second = run.route == "second"
    if second and run.integrals_open == 1:
        _spot_check(piece, layout)
    else:
        # Panels inside panels would take too long, so on the second route an inner integral gets other trapezoids.
        moved = replace(layout, centre=layout.centre + layout.width / 3, width=layout.width * 0.875)
        if (value := trapezoids(piece, moved if second else layout)) is not None:
            return value
    return panels(piece, layout, extra_points=int(second))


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
