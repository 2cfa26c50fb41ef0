"""A sum over a long or endless range, piece by piece between its landmarks."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from derivations.expr import Call
from numeric.reference.failures import NoValue, unknown
from numeric.reference.jets import Jet
from numeric.reference.limits.oscillation import STEPPING, envelope
from numeric.reference.limits.probe import Probe, is_vanishing, log2, size
from numeric.reference.numbers import Number, ball, widened
from numeric.reference.outcomes import Unknown
from numeric.reference.series import divergence
from numeric.reference.series.landmarks import landmarks, spread_out, summits
from numeric.reference.series.modes import Mode, has_special_waves, modes
from numeric.reference.series.stretches import margin, stretch
from numeric.reference.series.transformation import transformed_tail

_MOST_TERMS = 60_000
_MOST_COSTLY_TERMS = 1500
_TERMS_BEFORE_A_FORMULA = 500
_MOST_FORMULA_BITS = 380
_MOST_TRANSFORMED_BITS = 130
_QUIET_RUN = 8


class SlowTail(Exception):
    """The terms are jets and fall slowly, so that the sum may not be differentiated term by term."""


class Summation:
    """`last` is None for no end. Terms below 2^-bits of the largest are bounded and not added."""

    def __init__(self, terms: Probe, first: int, last: int | None, bits: int) -> None:
        self._terms, self._first, self._last, self._bits = terms, first, last, bits
        self._sizes: dict[int, arb | None] = {}
        self._values: dict[int, Number] = {}
        self._total: Number = acb(0)
        self._left_out = arb(0)
        self.largest = self._error = arb(0)

    def total(self) -> Number:
        marks = landmarks(self._terms, self._first, self._last)
        if self._terms.reaches_far and self._last is None and self._add_quickly(max([self._first, *marks])):
            return self._result()
        if self._terms.reaches_far:
            marks = sorted({*marks, *self._summits(marks)})
        ends = [self._first, *marks, *([] if self._last is None else [self._last + 1])]
        endless = self._last is None and self._tail_end(ends[-1]) is None
        if endless:
            self._check_tail(ends[-1])
        for start, stop in pairwise(ends):
            self._add_between(start, stop)
        if self._last is None:
            self._add_tail(ends[-1])
        return self._result()

    def _add_quickly(self, last_mark: int) -> bool:
        """The usual case: the terms soon become negligible, and a few looks ahead show that they keep falling."""
        sizes: list[arb] = []
        if last_mark - self._first < _TERMS_BEFORE_A_FORMULA:
            while len(sizes) < max(_TERMS_BEFORE_A_FORMULA, 4 * self._bits):
                sizes.append(self._add_term(index := self._first + len(sizes)))
                is_quiet = max(sizes[-4:]) <= self._error and (self._error > 0 or len(sizes) >= 2 * _QUIET_RUN)
                if len(sizes) % 4 == 0 and index > last_mark + 1 and is_quiet:
                    if self._keeps_falling(index, len(sizes)):
                        self._left_out += 8 * self._error
                        return True
                    if len(sizes) > 4 * self._bits // 3 or (self._bound is self._terms and sizes[-1] > 0):
                        break
                if len(sizes) in (24, 96) and _terms_needed(sizes, self._error) > 4 * max(self._bits, 128):
                    break
        self._total = acb(0)
        return False

    def _keeps_falling(self, index: int, done: int) -> bool:
        gaps = [1, 3, done // 2 + 4, *(done << k for k in (1, 3, 8, 20, 60, 160 + 3 * self._terms.scale_bits))]
        before = self._error
        for gap in gaps:
            height = self._size(index + gap)
            if height is not None and height > 0 and is_vanishing(height) and gap <= 256 * done:
                return True  # As with exp(-exp(n)), which cannot be evaluated much farther.
            if height is not None and is_vanishing(height):
                continue
            if height is None or not height * gap**2 <= (self._error if gap <= done else before):
                return False
            before = height * gap**2
        return True

    def _result(self) -> Number:
        if type(self._total) is Jet:
            return self._total.map(lambda part: widened(ball(part), self._left_out))
        return widened(ball(self._total), self._left_out)

    def _note_largest(self, *sizes: arb) -> None:
        self.largest = max([self.largest, *sizes])
        self._error = self.largest * arb((1, -self._bits))

    @cached_property
    def _modes(self) -> list[Mode] | None:
        return modes(self._terms) if self._terms.reaches_far else None

    @cached_property
    def _bound(self) -> Probe:
        bound = envelope(self._terms)
        return self._terms if bound is self._terms.function.body else self._terms.of(bound)

    def _size(self, index: int) -> arb | None:
        """A bound on the terms near `index`, or None if there is none."""
        if index not in self._sizes:
            start = 90 + index.bit_length()
            value = self._bound.attempt(fmpq(index), 4, start=start, most=1 if self._bound is not self._terms else 0)
            if value is None and self._bound is not self._terms and not self._has_steps:
                value = self._terms.attempt(fmpq(index), 4, start=start)
            self._sizes[index] = None if value is None else value.abs_upper()
        return self._sizes[index]

    @cached_property
    def _has_steps(self) -> bool:
        return any(isinstance(node, Call) and node.name in STEPPING for node in self._terms.parts())

    def _summits(self, marks: list[int]) -> list[int]:
        """The tops of the peaks that the sizes of the terms show."""
        found = []
        ends = [self._first, *marks]
        for start, stop in zip(ends, [*marks, self._last], strict=True):
            places = spread_out(start, stop, self._terms.scale_bits)
            known = [(place, height) for place in places if (height := self._size(place)) is not None]
            if stop is not None or (len(known) > 2 and known[-1][1] <= known[-2][1]):
                self._note_largest(*(self._least(place) for place, _ in _highest(known)))
            found += [] if has_special_waves(self._terms) else summits(self._size, places)
        self._note_largest(*map(self._least, found))
        return found

    def _least(self, index: int) -> arb:
        value = self._terms.attempt(fmpq(index), 4, start=ctx.prec + index.bit_length())
        return arb(0) if value is None else value.abs_lower()

    def _bulk(self, places: list[int]) -> arb | None:
        """A bound on the terms from the first place to the last, if they rise or fall between neighbouring places."""
        sizes = [self._size(place) for place in places]
        known = [height for height in sizes if height is not None]
        if len(known) < len(sizes):
            return None
        steps = zip(pairwise(places), pairwise(known), strict=True)
        return sum((max(heights) * (high - low) for (low, high), heights in steps), known[-1]).upper()

    def _tail_end(self, start: int) -> int | None:
        """An index, not too far on, past which the terms are seen not to matter."""
        if not self._terms.reaches_far:
            return None
        places = spread_out(start, None, self._terms.scale_bits)
        # Steep falls, as of exp(-exp(n)), cannot be evaluated all the way.
        while len(places) > 8 and self._size(places[-1]) is None:
            places.pop()
        if len(places) < len(spread_out(start, None, self._terms.scale_bits)):
            steep = self._size(places[-1])
            if steep is None or not steep * places[-1] ** 2 <= self._error * arb((1, -self._bits)):
                return None
        farthest, before = self._size(places[-1]), self._size(places[-3])
        if farthest is None or before is None:
            return None
        if not is_vanishing(farthest) and not farthest * places[-1] * 16 <= before * places[-3]:
            return None
        end, bulk = None, arb(0)
        for low, high in reversed(list(pairwise(places))):
            if (part := self._bulk([low, high])) is None or not (bulk := bulk + part) <= self._error:
                break
            end = low
        return end if end is not None and end - start <= _MOST_TERMS else None

    def _check_tail(self, start: int) -> None:
        if self._modes is not None:
            divergence.check_modes(self._modes)

    def _add_terms(self, start: int, stop: int) -> None:
        if stop - start > (_MOST_COSTLY_TERMS if self._terms.is_costly else _MOST_TERMS):
            raise unknown("a sum needs too many terms")
        for index in range(start, stop):
            self._add_term(index)

    def _add_term(self, index: int) -> arb:
        try:
            if (value := self._values.get(index)) is None:
                value = self._values[index] = self._term(index)
        except NoValue as failure:
            raise failure.undirected() from None
        self._total = value + self._total
        magnitude = size(value)
        if magnitude > self.largest:
            self._note_largest(magnitude)
        return magnitude

    def _term(self, index: int) -> Number:
        """On the second route, the slower library takes the first terms and then every sixteenth."""
        run, count = self._terms.scope.run, len(self._values)
        if run.route == "first" or count < 16 or count % 16 == 0:
            return self._terms.sharp(fmpq(index), self._bits, self._error)
        with run.using(spot_checked=True):
            return self._terms.sharp(fmpq(index), self._bits, self._error)

    def _add_between(self, start: int, stop: int) -> None:
        if stop - start <= _TERMS_BEFORE_A_FORMULA or not self._terms.reaches_far:
            return self._add_terms(start, stop)
        places = spread_out(start, stop - 1, 0)
        middle = min(range(len(places)), key=lambda i: (self._size(places[i]) or arb(0)).mid())
        low = high = middle
        while low > 0 and self._is_negligible(places[low - 1 : high + 1]):
            low -= 1
        while high + 1 < len(places) and self._is_negligible(places[low : high + 2]):
            high += 1
        needed = stop - start - (places[high] - places[low])
        if needed > 4 * _TERMS_BEFORE_A_FORMULA and self._add_by_modes(start, stop, optional=needed <= _MOST_TERMS):
            return None
        self._left_out += self._bulk(places[low : high + 1]) if high > low else 0
        self._add_terms(start, places[low])
        return self._add_terms(places[high], stop)

    def _is_negligible(self, places: list[int]) -> bool:
        return (bulk := self._bulk(places)) is not None and bool(bulk <= self._error)

    def _add_tail(self, start: int) -> None:
        if not self._terms.reaches_far:
            return self._add_near_tail(start)
        end = self._tail_end(start)
        second = self._terms.scope.run.route == "second"
        if end is None or end - start > max(_TERMS_BEFORE_A_FORMULA, 4 * self._bits) * (8 if second else 2):
            if (
                second
                and end is None
                and self._bits <= _MOST_TRANSFORMED_BITS
                and self._add_transformed(start, optional=True)
            ):
                return None
            if self._add_by_modes(start, None, optional=True):
                return None
        if end is None:
            divergence.check_growth(self._terms, start)
            self._add_transformed(start, optional=False)
            return None
        # The last known place may lie well past the last term that matters.
        index = start
        while index < end:
            self._add_terms(index, stop := min(end, index + max(8, (index - start) // 6)))
            index = stop
            if self._is_negligible([index, end]):
                break
        bulks = self._bulk([index, end]) if index < end else arb(0)
        self._left_out += 2 * self._error + (bulks or 0)
        return None

    def _add_near_tail(self, start: int) -> None:
        """Terms that can only be had nearby are added until they are negligible, unless they fall too slowly."""
        before = self._total
        sizes: list[arb] = []
        is_slow = self._terms.is_costly or self._terms.has_loops
        most = _MOST_COSTLY_TERMS if is_slow else _MOST_TERMS // 10
        while len(sizes) < most:
            sizes.append(self._add_term(start + len(sizes)))
            if len(sizes) >= 2 * _QUIET_RUN and len(sizes) % 4 == 0 and self._has_died_away(start, sizes):
                self._left_out += 4 * len(sizes) * self._error
                return
            if len(sizes) in (32, 128, 512) and _terms_needed(sizes, self._error) > min(most, 12 * self._bits):
                total, self._total = self._total, before
                divergence.check_growth(self._terms, start)
                rising = max(sizes[-8:]) >= max(sizes[:-8])
                if not rising and self._add_transformed(start, optional=len(sizes) < 128 or not is_slow):
                    return
                self._total = total
        raise unknown("the terms of a sum do not become small, as far as they can be followed")

    def _has_died_away(self, start: int, sizes: list[arb]) -> bool:
        if not ((self.largest > 0 or len(sizes) >= 64) and max(sizes[-_QUIET_RUN:]) <= self._error):
            return False
        places, heights = [len(sizes) - 2], [max(sizes[-2:])]
        ratio = 1.5 if self._terms.is_costly else 2 if len(sizes) <= 48 else 1.26
        for factor in (ratio, ratio**2, ratio**3)[: 2 if self._terms.is_costly else 3]:
            places.append(int(factor * len(sizes)))
            ahead = [self._size(start + places[-1] + k) for k in range(1 if self._terms.is_costly else 2)]
            if any(height is None or height * factor**2 > self._error for height in ahead):
                return False
            heights.append(max(height for height in ahead if height is not None))
        if len(heights) == 4 and all(height > 0 for height in heights):
            # The terms of an asymptotic series fall at a rate that drops by the same amount at each doubling.
            rates = [log2(a / b) / (n - m) for (m, a), (n, b) in pairwise(zip(places, heights, strict=True))]
            if rates[1] - rates[2] > max(0.6 * math.log2(ratio), 0.8 * (rates[0] - rates[1])):
                divergence.check_growth(self._terms, start)
                raise unknown("the terms of a sum fall ever more slowly, and may rise again")
        return True

    def _add_by_modes(self, start: int, stop: int | None, *, optional: bool) -> bool:
        self._refuse_jets(start)
        if self._modes is None:
            if optional:
                return False
            raise unknown("a long sum has terms that oscillate irregularly")
        bits, before = min(self._bits - 8, _MOST_FORMULA_BITS), self._total
        gap = margin(self._modes, bits) * (3 if self._terms.scope.run.route == "second" else 2) // 2
        if stop is not None and stop - start < 4 * gap + 2 * bits:
            self._add_terms(start, stop)
            return True
        inner = None if stop is None else stop - gap - bits
        self._add_terms(start, start + gap)
        if inner is not None and stop is not None:
            self._add_terms(inner, stop)
        try:
            error = (self.largest * arb((1, -bits))).lower()
            with self._terms.scope.run.using(spot_checked=True):
                parts = [stretch(mode, start + gap, inner, gap, bits, error) for mode in self._modes]
        except NoValue as failure:
            if not optional:
                raise unknown(failure.outcome.reason) from None
            self._total = before
            return False
        rest = sum(parts, acb(0))
        is_real = all(ball(self._terms(fmpq(start + gap + k))).imag.is_zero() for k in range(3))
        self._total += acb(rest.real) if is_real and rest.imag.contains(0) else rest
        return True

    def _add_transformed(self, start: int, *, optional: bool) -> bool:
        self._refuse_jets(start)
        before, lead = self._total, 8 if self._terms.is_costly else 12 + min(abs(start), 600)
        self._add_terms(start, start + lead)
        try:
            self._total += transformed_tail(self._terms, start + lead, min(start, 1) - 1, self._bits, self.largest)
        except NoValue as failure:
            if not optional or not isinstance(failure.outcome, Unknown):
                raise
            self._total = before
            return False
        return True

    def _refuse_jets(self, index: int) -> None:
        if type(self._total) is Jet or type(self._terms(fmpq(index + 1))) is Jet:
            raise SlowTail


def _highest(known: list[tuple[int, arb]]) -> list[tuple[int, arb]]:
    return sorted(known, key=lambda pair: pair[1].mid())[-3:]


def _terms_needed(sizes: list[arb], error: arb) -> float:
    """If the terms went on falling at the rate at which they do now. Where that rate is itself rising, few."""
    quarter = len(sizes) // 4
    early, middle, late = (max(sizes[i * quarter : (i + 1) * quarter]) for i in (1, 2, 3))
    if not (late > 0 and middle > 0 and early > 0):
        return 0.0
    before, rate = float((early / middle).log()), float((middle / late).log())
    if rate > before + 0.5:
        return 0.0
    if rate <= 0:
        return float("inf")
    return len(sizes) + quarter * float((late / error).log()) / rate * (1 if rate > 0.9 * before else 1000)
