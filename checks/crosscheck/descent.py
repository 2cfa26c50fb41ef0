"""Walking downhill on the margin of an inequality, towards a dip that sampling would miss."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from checks.crosscheck.compare import Result, log10
from checks.crosscheck.probe import Trial
from derivations.tree import rational_value
from numeric.deadline import Deadline
from numeric.reference.outcomes import Value
from numeric.sampling import Style
from numeric.sampling.values import complex_number, complex_parts

# The real or imaginary part of each symbol that can move.
_Place = dict[tuple[str, str], Fraction]
_STARTS = 3
_FLAT_DECADES = 9
_LARGE_INTEGER = 30
_FURTHEST_INTEGER = 200


def descents(trials: list[Trial], steps: int, deadline: Deadline) -> Iterator[Trial]:
    """From the tightest moderate points, the trial at which each walk ends."""
    moderate = [t for t in trials if t.style in (Style.ORDINARY, Style.BROAD) and math.isfinite(margin(t))]
    # A valley may deepen with an integer, in a direction that no single step follows.
    far = sorted(filter(_has_large_integer, moderate), key=margin)[:1]
    for start in [*_valleys(moderate)[:_STARTS], *far] if steps else ():
        yield _Walk(start, steps, deadline).end()


def _has_large_integer(trial: Trial) -> bool:
    integers = (rational_value(trial.point[name]) for name in trial.probe.domain.of_kind("integers"))
    return any(value is not None and abs(value) >= _LARGE_INTEGER for value in integers)


def margin(trial: Trial) -> float:
    """log10 of the gap between the sides, relative to their size where that is above 1."""
    left, right = trial.comparison.left, trial.comparison.right
    if trial.result is Result.FAILS:
        return -math.inf
    if trial.result is not Result.HOLDS or not (isinstance(left, Value) and isinstance(right, Value)):
        return math.inf
    if left.ball.overlaps(right.ball):
        return math.inf
    return log10((left.ball - right.ball).abs_upper()) - log10(left.ball.abs_upper() + right.ball.abs_upper() + 1)


def _valleys(trials: list[Trial]) -> list[Trial]:
    """The tightest first. With one symbol, only those tighter than both neighbours, and inner ones before the ends."""
    places = [[rational_value(value) for value in trial.point.values()] for trial in trials]
    if not all(len(place) == 1 and place[0] is not None for place in places):
        ranked = sorted(trials, key=margin)
        return ranked[:1] + [trial for trial in ranked[1:] if trial.style is Style.ORDINARY]
    row = [trial for _, trial in sorted(zip(places, trials, strict=True), key=lambda pair: pair[0])]
    gaps = [math.inf, *map(margin, row), math.inf]
    lows = [i for i in range(len(row)) if gaps[i] > gaps[i + 1] <= gaps[i + 2]]
    return [row[i] for i in sorted(lows, key=lambda i: (i in (0, len(row) - 1), gaps[i + 1]))]


class _Walk:
    """A compass search: each coordinate in turn moves by a step that grows with success and shrinks without it."""

    def __init__(self, start: Trial, steps: int, deadline: Deadline) -> None:
        self.start = self.best = start
        self.steps, self.deadline, self.domain = steps, deadline, start.probe.domain
        self.chart = self.domain.chart_of(start.point)
        self.place: _Place = {}
        for name in self.chart.free:
            if self.domain.kinds[name] == "complex" and (parts := complex_parts(start.point[name])):
                self.place[name, "re"], self.place[name, "im"] = (part.limit_denominator(10**9) for part in parts)
            elif (value := rational_value(start.point[name])) is not None:
                self.place[name, "re"] = value

    def end(self) -> Trial:
        sizes = {axis: Fraction(2) ** round(math.log2(abs(value) / 4 or 1 / 4)) for axis, value in self.place.items()}
        sizes |= {axis: Fraction(1) for axis in sizes if self._is_whole(axis)}
        while sizes and self.steps > 0 and self.best.result is Result.HOLDS and self.deadline.remaining:
            for axis, size in list(sizes.items()):
                if self._move({axis: self.place[axis] + size}):
                    sizes[axis] *= 2
                elif self._move({axis: self.place[axis] - size}):
                    sizes[axis] *= -1
                else:
                    sizes[axis] /= 4
                finest, furthest = (1, _FURTHEST_INTEGER) if self._is_whole(axis) else (1e-18, 1e6)
                if abs(sizes[axis]) < finest or abs(self.place[axis]) > furthest:
                    del sizes[axis]
        if self.best.result is Result.HOLDS and self.best.probe.instance.relation.sign in ("<", ">"):
            return self._touching() or self.best
        return self.best

    def _is_whole(self, axis: tuple[str, str]) -> bool:
        return self.domain.kinds[axis[0]] == "integers"

    def _try(self, values: _Place) -> Trial | None:
        place = self.place | values
        moved = {name: complex_number(place[name, "re"], place.get((name, "im"), 0)) for name, _ in values}
        point = self.domain.complete(self.chart, {name: self.best.point[name] for name in self.chart.free} | moved)
        return None if point is None else self.start.probe.trial(point, self.deadline, Style.NEAR)

    def _move(self, values: _Place) -> bool:
        self.steps -= 1
        trial = self._try(values)
        if trial is None or margin(trial) >= margin(self.best):
            return False
        self.best = trial
        self.place.update(values)
        return True

    def _touching(self) -> Trial | None:
        """A strict inequality whose margin dives at an inner point may be an equality there."""
        if margin(self.best) > margin(self.start) - _FLAT_DECADES:
            return None
        nearby = self._try({axis: value.limit_denominator(10_000) for axis, value in self.place.items()})
        if nearby is None or nearby.result is Result.UNDEFINED:
            return None
        if nearby.result is not Result.HOLDS:
            return replace(nearby, style=Style.SPECIAL)
        for axis, value in self.place.items():
            if self._is_whole(axis):
                continue
            sides = [self._try({axis: value * Fraction(1000 + sign, 1000)}) for sign in (-1, 1)]
            if all(side and margin(side) > margin(self.best) + 4 for side in sides):
                touch = replace(self.best.comparison, result=Result.TOUCHES, remark="the sides nearly meet")
                return replace(self.best, comparison=touch, style=Style.SPECIAL)
        return None
