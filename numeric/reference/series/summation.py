"""A sum over a long or endless range, piece by piece between its landmarks."""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise

from flint import acb, arb, fmpq

from numeric.reference.failures import NoValue, unknown
from numeric.reference.jets import Jet
from numeric.reference.limits.probe import Probe, size
from numeric.reference.numbers import Number, ball, widened
from numeric.reference.outcomes import Unknown
from numeric.reference.series.divergence import check_growth, check_modes
from numeric.reference.series.landmarks import landmarks, spread_out
from numeric.reference.series.modes import Mode, modes
from numeric.reference.series.stretches import margin, stretch
from numeric.reference.series.survey import Survey, terms_needed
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
        self._survey = Survey(terms)
        self._values: dict[int, Number] = {}
        self._total: Number = acb(0)
        self._left_out = arb(0)
        self.largest = self._error = arb(0)

    def total(self) -> Number:
        marks = landmarks(self._terms, self._first, self._last)
        if self._terms.reaches_far and self._last is None and self._add_quickly(max([self._first, *marks])):
            return self._result()
        if self._terms.reaches_far:
            for start, last in list(zip([self._first, *marks], [*marks, self._last], strict=True)):
                tops, height = self._survey.peaks(start, last)
                marks = sorted({*marks, *tops})
                self._note_largest(height)
        ends = [self._first, *marks, *([] if self._last is None else [self._last + 1])]
        if self._last is None and self._modes is not None and self._tail_end(ends[-1]) is None:
            check_modes(self._modes)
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
                    if self._survey.keeps_falling(index, len(sizes), self._error):
                        self._left_out += 8 * self._error
                        return True
                    if (len(sizes) > 4 * self._bits // 3 and self._error > 0) or (
                        not self._survey.oscillates and sizes[-1] > 0
                    ):
                        break
                if len(sizes) in (24, 96) and terms_needed(sizes, self._error) > 4 * max(self._bits, 128):
                    break
        self._total = acb(0)
        return False

    def _result(self) -> Number:
        if type(self._total) is Jet:
            return self._total.map(lambda part: widened(ball(part), self._left_out))
        return widened(ball(self._total), self._left_out)

    def _note_largest(self, height: arb) -> None:
        self.largest = max(self.largest, height)
        self._error = self.largest * arb((1, -self._bits))

    @cached_property
    def _modes(self) -> list[Mode] | None:
        return modes(self._terms) if self._terms.reaches_far else None

    def _tail_end(self, start: int) -> int | None:
        end = self._survey.tail_end(start, self._error)
        return end if end is not None and end - start <= _MOST_TERMS else None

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
        middle = min(range(len(places)), key=lambda i: self._survey.bulk([places[i]]))
        low = high = middle
        while low > 0 and self._is_negligible(places[low - 1 : high + 1]):
            low -= 1
        while high + 1 < len(places) and self._is_negligible(places[low : high + 2]):
            high += 1
        needed = stop - start - (places[high] - places[low])
        if needed > 4 * _TERMS_BEFORE_A_FORMULA and self._add_by_modes(start, stop, optional=needed <= _MOST_TERMS):
            return None
        self._left_out += self._survey.bulk(places[low : high + 1]) if high > low else 0
        self._add_terms(start, places[low])
        return self._add_terms(places[high], stop)

    def _is_negligible(self, places: list[int]) -> bool:
        return bool(self._survey.bulk(places) <= self._error)

    def _add_tail(self, start: int) -> None:
        if not self._terms.reaches_far:
            return self._add_near_tail(start)
        end = self._tail_end(start)
        second = self._terms.scope.run.route == "second"
        if end is None or end - start > max(_TERMS_BEFORE_A_FORMULA, 4 * self._bits) * (8 if second else 2):
            may_transform = second and end is None and self._bits <= _MOST_TRANSFORMED_BITS
            if may_transform and self._add_transformed(start, optional=True):
                return None
            if self._add_by_modes(start, None, optional=True):
                return None
        if end is None:
            check_growth(self._terms, start)
            self._add_transformed(start, optional=False)
            return None
        # The last known place may lie well past the last term that matters.
        index = start
        while index < end:
            self._add_terms(index, stop := min(end, index + max(8, (index - start) // 6)))
            index = stop
            if self._is_negligible([index, end]):
                break
        self._left_out += 2 * self._error
        return None

    def _add_near_tail(self, start: int) -> None:
        """Terms that can only be had nearby are added until they are negligible, unless they fall too slowly."""
        before = self._total
        sizes: list[arb] = []
        is_slow = self._terms.is_costly or self._terms.has_loops
        most = _MOST_COSTLY_TERMS if is_slow else _MOST_TERMS // 10
        while len(sizes) < most:
            sizes.append(self._add_term(start + len(sizes)))
            may_stop = len(sizes) % 4 == 0 and len(sizes) >= (2 if self.largest > 0 else 8) * _QUIET_RUN
            is_quiet = may_stop and max(sizes[-_QUIET_RUN:]) <= self._error
            if is_quiet and self._survey.has_died_away(start, sizes, self._error):
                self._left_out += 4 * len(sizes) * self._error
                return
            if len(sizes) in (32, 128, 512) and terms_needed(sizes, self._error) > min(most, 12 * self._bits):
                total, self._total = self._total, before
                check_growth(self._terms, start)
                rising = max(sizes[-8:]) >= max(sizes[:-8])
                if not rising and self._add_transformed(start, optional=len(sizes) < 128 or not is_slow):
                    return
                self._total = total
        raise unknown("the terms of a sum do not become small, as far as they can be followed")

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
