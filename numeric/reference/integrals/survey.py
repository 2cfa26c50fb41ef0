"""Finds where the mass of a piece lies, at any scale, before a rule is applied."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

from flint import arb

from numeric.reference.failures import NoValue, diverges, unknown
from numeric.reference.integrals.pieces import Piece, log_size
from numeric.reference.outcomes import Diverges, Undefined

# Off 0, so that no node is a round number, where a formula tends to have a removable singularity.
_ORIGIN = 3 / 64
_FURTHEST, _FURTHEST_IF_COSTLY = 2.0**124, 2.0**26
# A peak is resolved once its neighbours lie within this many e-folds of it.
_RESOLVED = 3.0
_FINEST = 2.0**-44
_MOST_PEAKS = 12


@dataclass(frozen=True)
class Peak:
    at: float
    width: float
    size: arb

    @property
    def is_resolved(self) -> bool:
        return self.width > _FINEST * max(1, abs(self.at)) / 2

    @property
    def is_narrow(self) -> bool:
        """Whether a rule that is centred elsewhere could step over it."""
        return self.width < max(1, abs(self.at)) / 16


class Survey:
    """The size of the values on a grid in u that doubles outward, and is refined round each peak."""

    def __init__(self, piece: Piece, *, far: bool = True) -> None:
        """With `far`, it goes on outward for as long as the values do not die away."""
        self._piece, self._costly = piece, piece.integrand.is_costly
        self._sizes: dict[float, arb] = {}
        self._failed: list[float] = []
        self._noisy: set[float] = set()
        self._sure = arb(0)
        self._found: list[Peak] = []
        self.top = Peak(_ORIGIN, 1, arb(0))
        near = [_ORIGIN, *(_ORIGIN + side * 2**k for side in (-1, 1) for k in range(4))]
        self._add(near)
        if len(self._sizes) < 2:
            raise self._failure()
        self._reach = {side: self._first_reach(side) for side in (-1, 1)}
        self._add([_ORIGIN + side * 2**k for side in (-1, 1) for k in range(4, 10) if 2**k <= self._reach[side]])
        self._climb()
        while far and [side for side in (-1, 1) if self._extend(side)]:
            self._climb()

    @property
    def is_zero(self) -> bool:
        return self.top.size.is_zero() and not self._failed

    @property
    def peaks(self) -> list[Peak]:
        return [peak for peak in self._found if not self._is_negligible(peak.at)]

    def edge(self, side: int) -> tuple[float, float | None]:
        """The last node on this side that matters, and the next, if it could be evaluated."""
        outward = sorted(self._sizes, reverse=side < 0)
        if not self._is_dying(side):
            return outward[-1], None
        last = next((i for i in reversed(range(len(outward))) if not self._is_negligible(outward[i])), 0)
        return outward[last], outward[last + 1] if last + 1 < len(outward) else None

    def remainder(self, side: int) -> arb:
        """What may lie beyond the last node, where the values have not died away but fall steadily."""
        us = sorted(self._sizes, reverse=side < 0)[-3:]
        rates = [self._drop(u, v) / abs(v - u) for u, v in pairwise(us)]
        if len(rates) < 2 or not 0 < 0.9 * rates[0] < rates[1] < math.inf or side * (us[-1] - self.top.at) < 100:
            raise self._failure() if self._failed else unknown("the integrand does not die away at an end of the range")
        return 4 * self._sizes[us[-1]] / rates[1]

    def check_inside(self, lowest: float, highest: float) -> None:
        """Fail if a node between the edges did, or if an inner integral diverges all along one side."""
        if any(lowest < u < highest for u in self._failed):
            raise self._failure()
        if isinstance((failure := self._failure()).outcome, Diverges | Undefined):
            raise failure

    def _failure(self) -> NoValue:
        """One node is a set of measure zero, so it takes two, at a moderate scale, to say anything of the integral."""
        failures = [self._piece.failures[u] for u in self._failed if u in self._piece.failures]
        moderate = [self._piece.failures.get(u) for u in self._failed if abs(u) < 40]
        for kind in (Diverges, Undefined):
            found = [failure for failure in moderate if failure and isinstance(failure.outcome, kind)]
            if len(found) > 1:
                return diverges(found[0].outcome.reason) if kind is Diverges else found[0]
        return unknown(failures[0].outcome.reason if failures else "the integrand cannot be evaluated")

    def _add(self, us: list[float]) -> None:
        if not us:
            return
        values = self._piece.values(list(map(arb, us)), self._sure if self._sure > 0 else None)
        for u, value in zip(us, values, strict=True):
            if not value.is_finite():
                self._failed.append(u)
                continue
            size = self._sizes[u] = value.abs_upper()
            if not value.contains(0):
                self._sure = max(self._sure, value.abs_lower()) if size > self._sure else self._sure
            elif abs(u) > 20 and size > self._piece.epsilon * self._sure > 0:
                # Far out, a ball that is all noise marks the end of what can be evaluated.
                del self._sizes[u]
                self._failed.append(u)
            else:
                self._noisy.add(u)

    def _drop(self, high: float, low: float) -> float:
        return log_size(self._sizes[high] / self._sizes[low]) if self._sizes[low] > 0 else math.inf

    def _is_negligible(self, u: float) -> bool:
        return bool(self._sizes[u] * (1 + abs(u - self.top.at)) <= self._floor)

    def _first_reach(self, side: int) -> float:
        """Far nodes are slow for an inner integral, and near an end other than 0."""
        if not self._costly:
            return 128 if self._piece.chart.depth(side * 128) > 64 else 512
        outermost = self._sizes[side * max(side * u for u in self._sizes)]
        return 8 if outermost < self._piece.epsilon**2 * self._sure else 32

    def _is_dying(self, side: int) -> bool:
        """However small the values are, their integral is not, unless they fall faster than 1/u."""
        last = side * max(side * u for u in self._sizes)
        before = min((u for u in self._sizes if u != last), key=lambda u: abs(u - last / 2))
        return last in self._noisy or bool(self._sizes[last] * 2.5 <= self._sizes[before])

    def _extend(self, side: int) -> bool:
        last = side * max(side * u for u in self._sizes)
        furthest = _FURTHEST_IF_COSTLY if self._costly else _FURTHEST
        if self._reach[side] >= furthest or any(side * (u - last) > 0 for u in self._failed):
            return False
        if self._is_dying(side) and self._is_negligible(last):
            return False
        for _ in range(1 if self._costly else 4):
            self._reach[side] *= 2 if self._reach[side] < 2**13 else 8
            self._add([_ORIGIN + side * self._reach[side]])
            if any(side * (u - last) > 0 for u in self._failed):
                break
        return True

    def _climb(self) -> None:
        us = sorted(self._sizes)
        sizes = [self._sizes[u] for u in us]
        tops = [i for i in range(1, len(us) - 1) if sizes[i - 1] < sizes[i] >= sizes[i + 1]]
        tops = [i for i in tops if us[i] not in self._noisy or not self._sure > 0]
        tops.sort(key=sizes.__getitem__, reverse=True)
        self._found = [self._refined(*us[i - 1 : i + 2]) for i in tops[:_MOST_PEAKS]]
        ends = [Peak(us[i], 1, sizes[i]) for i in (0, -1)]
        self.top = max([*self._found, *ends], key=lambda peak: peak.size)
        self._floor = self._piece.epsilon * self.top.size * min(1, self.top.width) / 16

    def _refined(self, left: float, middle: float, right: float) -> Peak:
        while steep := [u for u in (left, right) if self._drop(middle, u) > _RESOLVED]:
            halves = [(u + middle) / 2 for u in steep if abs(u - middle) > _FINEST * max(1, abs(middle))]
            self._add(halves)
            if not halves or not all(u in self._sizes for u in halves):
                break
            if self._sure > 0 and any(u in self._noisy and self._sizes[u] > self._sizes[middle] for u in halves):
                break
            us = sorted([left, middle, right, *halves])
            middle = max([middle, *halves], key=self._sizes.__getitem__)
            left, right = (us[bisect_left(us, middle) + step] for step in (-1, 1))
        # For a bell curve, this is its standard deviation.
        bend = sum(min(self._drop(middle, u), 50) / abs(u - middle) for u in (left, right)) * 2 / (right - left)
        return Peak(middle, min(bend**-0.5 if bend > 0 else math.inf, right - left), self._sizes[middle])
