"""The survey and the trapezoid rule in floats, for many integrals at once. A row that is in any doubt gives NaN."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from numeric.reference.integrals.floats import LOG_OF_ZERO, ROUNDING, Array, Wide

_FAR = 24 * 2.0 ** np.arange(1, 13)
GRID = np.concatenate([-_FAR[::-1], np.arange(-24.0, 25.0, 1.5), _FAR])[None, :] + 3 / 64
_CLOSER = np.arange(-6, 7)[None, :] / 6
_NEGLIGIBLE = 36.0
_LEVELS = 3


def integrate(values: Callable[[Array], Wide], tolerance: float, shift: float) -> tuple[Array, Array, Array]:
    """Of each row over all u: a logarithm of scale and, in that unit, the value and its error. `shift` moves nodes."""
    grid, survey = _surveyed(values)
    peak = survey.log.max(axis=1, keepdims=True)
    centre = np.take_along_axis(grid, survey.log.argmax(axis=1)[:, None], axis=1)
    matters = ~(survey.log + survey.error + np.log1p(np.abs(grid - centre)) < peak - _NEGLIGIBLE)
    is_zero = (survey.sign == 0).all(axis=1)
    usable = ~is_zero & ~matters[:, 0] & ~matters[:, -1] & _has_no_hidden_peak(grid, survey, centre)
    if not usable.any():
        return peak[:, 0], np.zeros(len(peak)), np.where(is_zero, 0.0, np.nan)
    centre, width, peak = _zoomed(values, centre)
    first = np.maximum(matters.argmax(axis=1) - 1, 0)
    last = np.minimum(grid.shape[1] - matters[:, ::-1].argmax(axis=1), grid.shape[1] - 1)
    rows = np.arange(len(grid))
    reaches = [(np.abs(grid[rows, edge] - centre[:, 0]) / width[:, 0])[usable] for edge in (first, last)]
    low, high = (float(np.nan_to_num(reach, nan=1.0).max()) for reach in reaches)
    stretched = high > 14
    span = -np.log(4 * low + 1), np.log(4 * high + 1) if stretched else high + 0.25

    def sums(ts: Array) -> Array:
        below, above = np.exp(-ts) / 4, stretched * np.exp(ts) / 4
        found = values(centre + width * (ts + above - below + (not stretched) / 4 + shift))
        weights = 1 + above + below
        terms, errors = Wide(found.sign, found.log - peak, found.error).plain()
        return np.array([terms @ weights, np.abs(terms) @ weights, errors @ weights])

    def nodes(step: float, offset: float) -> Array:
        return (np.arange(np.floor(span[0] * 4) / 4 / step, np.ceil(span[1] * 4) / 4 / step) + offset) * step

    step = 0.25
    total = sums(nodes(step, 0.0)) * step
    for _ in range(_LEVELS):
        between = sums(nodes(step, 0.5)) * step
        change, total, step = np.abs(between[0] - total[0]) / 2, (total + between) / 2, step / 2
        settled = change <= tolerance * total[1] / 4 + total[2]
        if settled[usable].all():
            break
    error = 2 * change + total[2] + 64 * ROUNDING * total[1]
    good = usable & settled & (error <= 1e-3 * total[1]) & (total[1] > 0.01)
    scale = np.where(is_zero, LOG_OF_ZERO, peak[:, 0])
    value, error = (np.where(is_zero, 0.0, np.where(good, part * width[:, 0], np.nan)) for part in (total[0], error))
    return scale, value, error


def _surveyed(values: Callable[[Array], Wide]) -> tuple[Array, Wide]:
    """The grid of each row, moved until the peak lies in its even part."""
    grid = GRID
    for _ in range(6):
        survey = values(grid)
        grid = np.broadcast_to(grid, survey.log.shape)
        best = survey.log.argmax(axis=1)
        off = (np.abs(best - GRID.shape[1] // 2) > 11) & (best % (GRID.shape[1] - 1) != 0)
        if not off.any():
            break
        moved, surveyed = np.where(off[:, None], grid[np.arange(len(grid)), best][:, None] + GRID, grid), grid
        grid = moved
    else:
        return surveyed, Wide(survey.sign, np.where(off[:, None], np.nan, survey.log), survey.error)
    return grid, survey


def _has_no_hidden_peak(grid: Array, survey: Wide, centre: Array) -> Array:
    """A second local maximum with steep sides may be much higher than its samples."""
    log = np.where(survey.error < 0.3, survey.log, np.nan)
    left, right = log[:, 1:-1] - log[:, :-2], log[:, 1:-1] - log[:, 2:]
    far = np.abs(grid[:, 1:-1] - centre) > 2
    return ~((np.minimum(left, right) > 0) & (left + right > 30) & far).any(axis=1)


def _zoomed(values: Callable[[Array], Wide], centre: Array) -> tuple[Array, Array, Array]:
    """The top of the peak, twice its standard deviation up to 1, and the logarithm of its height."""
    reach = np.full_like(centre, 1.5)
    for _ in range(5):
        log = values(centre + reach * _CLOSER).log
        best = np.clip(log.argmax(axis=1), 1, _CLOSER.size - 2)[:, None]
        before, top, after = (np.take_along_axis(log, best + step, axis=1) for step in (-1, 0, 1))
        centre, step, bend = centre + reach * _CLOSER[0, best], reach / 6, 2 * top - before - after
        if not (bend > 4).any():
            break
        reach = np.where(bend > 4, step, reach)
    return centre, np.minimum(1, 2 * step / np.sqrt(np.maximum(bend, 1e-9))), top


def is_narrow(survey: Wide) -> Array:
    """Whether the values of a row, on `GRID`, have a peak that the grid does not resolve."""
    left, right = survey.log[:, 1:-1] - survey.log[:, :-2], survey.log[:, 1:-1] - survey.log[:, 2:]
    return ((np.minimum(left, right) > 0) & (left + right > 200)).any(axis=1)
