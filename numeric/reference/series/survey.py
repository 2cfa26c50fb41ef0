"""The sizes of the terms of a sum at places ahead, which show what can be left out."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import pairwise

from flint import arb, ctx, fmpq

from derivations.expr import Call
from numeric.reference.failures import unknown
from numeric.reference.limits.oscillation import STEPPING, envelope
from numeric.reference.limits.probe import Probe, is_vanishing, log2
from numeric.reference.series.divergence import check_growth
from numeric.reference.series.landmarks import spread_out, summits
from numeric.reference.series.modes import has_special_waves

_RUN_OF_TERMS = 6
_WITHOUT_HIDDEN_ZEROS = ("exp", "log", "log1p", "sqrt", "sin", "cos", "harmonic")


class Survey:
    """In each method, `error` is the size below which a part of the sum does not matter."""

    def __init__(self, terms: Probe) -> None:
        self._terms = terms
        self._sizes: dict[int, arb | None] = {}

    @cached_property
    def _bound(self) -> Probe:
        bound = envelope(self._terms)
        return self._terms if bound is self._terms.function.body else self._terms.of(bound)

    @property
    def oscillates(self) -> bool:
        return self._bound is not self._terms

    @cached_property
    def _has_steps(self) -> bool:
        return any(isinstance(node, Call) and node.name in STEPPING for node in self._terms.parts())

    def size(self, index: int) -> arb | None:
        """A bound on the terms near `index`, or None if there is none."""
        if index not in self._sizes:
            # Every other term may be 0 or nearly so, as with 1/gamma(1 - n/2), and the places all have one parity.
            heights = [self._size_at(index + k) for k in range(2 if self._may_skip else 1)]
            self._sizes[index] = None if heights[0] is None else max(h for h in heights if h is not None)
        return self._sizes[index]

    def _size_at(self, index: int) -> arb | None:
        start = 90 + index.bit_length()
        value = self._bound.attempt(fmpq(index), 4, start=start, most=int(self.oscillates))
        if value is None and self.oscillates and not self._has_steps:
            # No envelope, as for a wave in a denominator. A run of terms stands in for it.
            run = [self._terms.attempt(fmpq(index + k), 4, start=start) for k in range(_RUN_OF_TERMS)]
            known = [term.abs_upper() for term in run if term is not None]
            return max(known) if len(known) == len(run) else None
        return None if value is None else value.abs_upper()

    @cached_property
    def _may_skip(self) -> bool:
        calls = (node.name for node in self._terms.parts() if isinstance(node, Call))
        return self._terms.reaches_far and any(name not in _WITHOUT_HIDDEN_ZEROS for name in calls)

    def _least(self, index: int) -> arb:
        value = self._terms.attempt(fmpq(index), 4, start=ctx.prec + index.bit_length())
        return arb(0) if value is None else value.abs_lower()

    def bulk(self, places: list[int]) -> arb:
        """A bound on the terms from the first place to the last, if they rise or fall between neighbouring places."""
        known = [height for place in places if (height := self.size(place)) is not None]
        if len(known) < len(places):
            return arb("inf")
        steps = zip(pairwise(places), pairwise(known), strict=True)
        return sum((max(heights) * (high - low) for (low, high), heights in steps), known[-1]).upper()

    def peaks(self, start: int, last: int | None) -> tuple[list[int], arb]:
        """The tops of the peaks in a stretch, and a size that some term there reaches, unless they keep rising."""
        places = spread_out(start, last, self._terms.scale_bits)
        known = [place for place in places if self.size(place) is not None]
        tops = [] if has_special_waves(self._terms) else summits(self.size, places)
        is_bounded = last is not None or (len(known) > 2 and self.bulk(known[-1:]) <= self.bulk(known[-2:-1]))
        highest = sorted(known, key=lambda place: self.bulk([place]))[-3:] if is_bounded else []
        return tops, max([arb(0), *map(self._least, tops + highest)])

    def keeps_falling(self, index: int, done: int, error: arb) -> bool:
        """After `done` terms, whether those past `index` are negligible and fall faster than 1/n^2 all the way."""
        before = error
        for gap in (1, 3, done // 2 + 4, *(done << k for k in (1, 3, 8, 20, 60, 160 + 3 * self._terms.scale_bits))):
            if (height := self.size(index + gap)) is None:
                return False
            if is_vanishing(height):
                if height > 0 and gap <= 256 * done:
                    return True  # As with exp(-exp(n)), which cannot be evaluated much farther.
                continue
            if not height * gap**2 <= (error if gap <= done else before):
                return False
            before = height * gap**2
        return True

    def tail_end(self, start: int, error: arb) -> int | None:
        """An index past which the terms are seen not to matter."""
        places = spread_out(start, None, self._terms.scale_bits)
        if self.size(places[-1]) is None:
            # Only the steepest of falls is an excuse for that.
            places = [place for place in places if self.size(place) is not None]
            if len(places) < 8 or not is_vanishing(self.bulk(places[-1:])):
                return None
        farthest, before = self.bulk(places[-1:]), self.bulk(places[-3:-2])
        if not is_vanishing(farthest) and not farthest * places[-1] * 16 <= before * places[-3]:
            return None
        end, bulk = None, arb(0)
        for low, high in reversed(list(pairwise(places))):
            if not (bulk := bulk + self.bulk([low, high])) <= error:
                break
            end = low
        return end

    def has_died_away(self, start: int, sizes: list[arb], error: arb) -> bool:
        """For terms that cannot be followed far: whether they stay negligible for a while after those of `sizes`."""
        costly = self._terms.is_costly
        places, heights = [len(sizes) - 2], [max(sizes[-2:])]
        ratio = 1.5 if costly else 2 if len(sizes) <= 48 else 1.26
        for factor in (ratio, ratio**2, ratio**3)[: 2 if costly else 3]:
            places.append(int(factor * len(sizes)))
            heights.append(max(self.bulk([start + places[-1] + k]) for k in range(1 if costly else 2)))
            if not heights[-1] * factor**2 <= error:
                return False
        if self._least(start + places[-1]) * places[-1] ** 1.25 > max(sizes[-8:]) * len(sizes) ** 1.25:
            raise unknown("the terms of a sum are tiny, but fall too slowly to be left out")
        if not costly and all(height > 0 for height in heights):
            # The terms of an asymptotic series fall at a rate that drops by the same amount at each doubling.
            rates = [log2(a / b) / (n - m) for (m, a), (n, b) in pairwise(zip(places, heights, strict=True))]
            if rates[1] - rates[2] > max(0.6 * math.log2(ratio), 0.8 * (rates[0] - rates[1])):
                check_growth(self._terms, start)
                raise unknown("the terms of a sum fall ever more slowly, and may rise again")
        return True


def terms_needed(sizes: list[arb], error: arb) -> float:
    """If the terms went on falling at the rate at which they do now. Where that rate is itself rising, few."""
    quarter = len(sizes) // 4
    early, middle, late = (max(sizes[i * quarter : (i + 1) * quarter]) for i in (1, 2, 3))
    if not (late > 0 and middle > 0 and early > 0):
        return 0.0
    before, rate = float((early / middle).log()), float((middle / late).log())
    if rate > before + 0.5:
        return 0.0
    if rate <= 0:
        return math.inf
    return len(sizes) + quarter * float((late / error).log()) / rate * (1 if rate > 0.9 * before else 1000)
