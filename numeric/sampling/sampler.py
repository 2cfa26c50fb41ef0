"""Seeded sampling of a domain, one symbol at a time."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator
from enum import Enum
from fractions import Fraction
from itertools import cycle, islice, product
from random import Random

from derivations.expr import PI, Call, Expr, Sym, number
from derivations.tree import free_symbols, substitute
from numeric.reference import truth
from numeric.sampling.domain import Chart, Domain, Point
from numeric.sampling.draws import ordinary_size, placed, shortened, whole, wide_size
from numeric.sampling.landmarks import Landmarks
from numeric.sampling.linear import Interval
from numeric.sampling.moves import Moves
from numeric.sampling.solving import folded
from numeric.sampling.values import approximate, complex_number, complex_parts

SIMPLE_NUMBERS = [number(Fraction(text)) for text in ["0", "1", "2", "-1", "3", "1/2", "-2", "4", "-1/2", "5", "1/3"]]
SIMPLE_COMPLEX_NUMBERS = [
    complex_number(a, b) for a, b in [(0, 1), (0, -1), (1, 1), (-1, 1), (-1, -1), (0, 2), (0, -2)]
]
_ANGLES = [PI, PI / 2, -PI, -(PI / 2), number(2) * PI, PI / 4, number(3) * PI / 2]

_TRIES_PER_SYMBOL = 12
_TRIES_PER_POINT = 6


class Style(Enum):
    ORDINARY = "moderate values with nothing special about them"
    SPECIAL = "small and equal numbers, edges of the domain, kinks, poles and branch cuts"
    NEAR = "close beside the special values"
    BROAD = "a few orders of magnitude either way"
    EXTREME = "up to forty orders of magnitude either way"


class Sampler:
    """`counters` are symbols whose size sets the cost of evaluation. They stay within `largest_count`."""

    def __init__(
        self, domain: Domain, formulas: Iterable[Expr], counters: Collection[str] = (), largest_count: int = 100
    ) -> None:
        self.domain = domain
        self._counters, self._largest_count = counters, largest_count
        self._landmarks = Landmarks([*domain.conditions, *formulas])
        self.moves = Moves(domain, self._landmarks, counters)
        self._random = Random(0)
        self._charts = cycle((chart, domain.linear_part(chart.conditions)) for chart in domain.charts)

    def draw(self, style: Style) -> Point | None:
        """None where no point was found, which for a narrow domain is no sign that it is empty."""
        for _ in range(_TRIES_PER_POINT):
            if (point := self._attempt(style)) is not None:
                return point
        return None

    def grid(self, size: int) -> Iterator[Point]:
        """Every combination of the simplest values and the fixed landmarks, for as many values as `size` allows."""
        for chart in self.domain.charts:
            per_symbol = math.floor((size / len(self.domain.charts)) ** (1 / max(1, len(chart.free))) + 1e-9)
            if per_symbol < 2:
                continue
            axes = [list(islice(self._axis(chart, name, per_symbol), per_symbol)) for name in chart.free]
            for values in product(*axes):
                if (point := self.domain.complete(chart, dict(zip(chart.free, values, strict=True)))) is not None:
                    yield point

    def _axis(self, chart: Chart, name: str, size: int) -> Iterator[Expr]:
        kind = self.domain.kinds[name]
        marks = self._landmarks.of(name, ())
        values = [*SIMPLE_NUMBERS[:4], *marks[:12]]
        if kind == "integers":
            reach = min(size, self._largest_count) if name in self._counters else size
            start = whole(0, self.domain.linear_part(chart.conditions).interval(Sym(name), {}), self._random)
            values = [number(start + sign * step) for step in range(reach) for sign in (1, -1)]
        elif kind == "complex":
            values += [*SIMPLE_COMPLEX_NUMBERS[:2], *SIMPLE_NUMBERS[4:], *SIMPLE_COMPLEX_NUMBERS[2:], *_ANGLES]
        else:
            values += [*SIMPLE_NUMBERS[4:], *_ANGLES]
        own = [condition for condition in chart.conditions if free_symbols(condition) == (name,)]
        for value in dict.fromkeys(values):
            if self.domain.can_take(name, value) and all(
                self.domain.holds(condition, {name: value}) for condition in own
            ):
                yield value

    def _attempt(self, style: Style) -> Point | None:
        chart, linear = next(self._charts)
        order = self._random.sample(chart.free, len(chart.free))
        # With many symbols, most should stay ordinary, or nearly every point is degenerate.
        share = self._random.choice((1, 1 / 2, 1 / max(1, len(order))))
        unusual = {name for name in order if self._random.random() < share} or set(order[-1:])
        point: dict[str, Expr] = {}
        known: dict[Expr, Fraction] = {}
        for name in order:
            symbol = Sym(name)
            ready = [c for c in chart.conditions_on(name) if all(n == name or n in point for n in free_symbols(c))]
            is_complex = self.domain.kinds[name] == "complex"
            parts: list[Expr] = [Call(f, (symbol,)) for f in ("re", "im", "abs")] if is_complex else [symbol]
            intervals = [linear.interval(unknown, known) for unknown in parts]
            for attempt in range(_TRIES_PER_SYMBOL):
                # Late tries look where a domain that is far away or narrow must lie: at its landmarks.
                rescue = self._random.choice(list(Style)) if attempt >= _TRIES_PER_SYMBOL // 2 else None
                value = self._value(name, rescue or (style if name in unusual else Style.ORDINARY), intervals, point)
                if self.domain.can_take(name, value) and all(
                    self.domain.holds(c, {**point, name: value}) for c in ready
                ):
                    break
            else:
                return None
            point[name] = value
            if not is_complex and (size := approximate(value)) is not None:
                known[symbol] = size
        if not all(truth(condition, {}) for condition in chart.conditions if not free_symbols(condition)):
            return None
        return self.domain.with_dependents(chart, point)

    def _value(self, name: str, style: Style, intervals: list[Interval], point: Point) -> Expr:
        kind = self.domain.kinds[name]
        if name in self._counters and style is Style.EXTREME:
            style = Style.BROAD
        if kind == "integers":
            return self._integer(name, style, intervals[0], point)
        if style is Style.SPECIAL:
            return self._special(name, intervals, point)
        if style is Style.NEAR:
            return self._near(self._special(name, intervals, point), kind == "complex")
        if kind == "complex":
            return self._complex(style, *intervals)
        return number(self._real(style, intervals[0]))

    def _real(self, style: Style, interval: Interval) -> Fraction:
        random = self._random
        if style is Style.ORDINARY:
            size = ordinary_size(random)
        elif style is Style.BROAD:
            size = wide_size(random, 1.7)
        elif self._landmarks.numbers and random.random() < 0.3:
            size = random.choice(self._landmarks.numbers) ** random.choice((1, -1)) * ordinary_size(random)
        else:
            size = wide_size(random, random.choice((3, 6, 12, 40)))
        return shortened(placed(size, interval, random), interval)

    def _complex(self, style: Style, real: Interval, imaginary: Interval, modulus: Interval) -> Expr:
        random = self._random
        if modulus.upper is None:
            x, y = (self._real(random.choice((style, Style.ORDINARY)), part) for part in (real, imaginary))
            on_axis = random.random() < (0 if style is Style.ORDINARY else 0.4)
            return complex_number(*(random.choice(((x, 0), (0, y))) if on_axis else (x, y)))
        radius = self._real(style, Interval(modulus.lower or Fraction(0), modulus.upper))
        return self._on_circle(radius)

    def _on_circle(self, radius: Fraction) -> Expr:
        slope = Fraction(self._random.randint(-12, 12), 5)
        x, y = (1 - slope**2) / (1 + slope**2), 2 * slope / (1 + slope**2)
        return complex_number(radius * x * self._random.choice((1, -1)), radius * y)

    def _integer(self, name: str, style: Style, interval: Interval, point: Point) -> Expr:
        random, counts = self._random, name in self._counters
        if style in (Style.SPECIAL, Style.NEAR) and random.random() < 0.6:
            mark = approximate(self._special(name, [interval], point))
            if mark is not None and not (counts and abs(mark) > self._largest_count):
                return number(round(mark) + (random.choice((-1, 1)) if style is Style.NEAR else 0))
        reach = {Style.ORDINARY: 9, Style.BROAD: 60, Style.EXTREME: 10 ** random.randint(2, 4)}.get(style, 3)
        return number(whole(min(reach, self._largest_count) if counts else reach, interval, random))

    def _special(self, name: str, intervals: list[Interval], point: Point) -> Expr:
        random, is_complex = self._random, len(intervals) > 1
        groups = [SIMPLE_NUMBERS[:4], SIMPLE_NUMBERS, _ANGLES]
        if marks := self._landmarks.of(name, point):
            groups += [[folded(substitute(random.choice(marks), point))]] * 3
        if point:
            other = random.choice(list(point.values()))
            groups += [[other, other, folded(-other), folded(number(1) / other)]] * 2
        if is_complex:
            along = self._real(Style.ORDINARY, intervals[0])
            groups += [SIMPLE_COMPLEX_NUMBERS, [number(along), complex_number(0, along)], [number(-abs(along))]]
            groups += [[self._on_circle(intervals[2].upper or Fraction(1))]]
        return random.choice(random.choice(groups))

    def _near(self, anchor: Expr, is_complex: bool) -> Expr:
        random = self._random
        real, imaginary = complex_parts(anchor) or (Fraction(0), Fraction(0))
        step = ordinary_size(random) / 10 ** random.choice((0, 1, 2, 3, 6, 12)) * random.choice((1, -1))
        if random.random() < 0.3:
            step *= abs(real) or 1
        if is_complex and random.random() < 0.6:
            return complex_number(real, imaginary + step)
        return complex_number(shortened(real + step, Interval(real)), imaginary)
