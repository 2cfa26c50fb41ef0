"""Points that differ from a known one in a symbol or two, placed where random draws seldom land."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, combinations, pairwise, permutations, product

from derivations.expr import IMAGINARY_UNIT, Call, Expr, Sym, number
from derivations.tree import rational_value, substitute
from numeric.sampling.domain import Domain, Point
from numeric.sampling.draws import shortened
from numeric.sampling.landmarks import Landmarks
from numeric.sampling.linear import Interval
from numeric.sampling.solving import folded
from numeric.sampling.values import approximate, complex_number, complex_parts

# Points in order of rising cost, so that the rest can be left out once one is slow.
Ray = Iterator[Point]

_FAR_POWERS = (2, 3, 5, 9, 20, 100, 1000)
_FAR_COUNTS = (2, 3, 4, 6, 9)
_MOST_NUMBERS = 3
_LEAST_NOTABLE = 6
_MOST_SYMBOLS_IN_CORNER = 8
_LARGEST_COUNT = 5000


class Moves:
    def __init__(self, domain: Domain, landmarks: Landmarks, counters: Collection[str]) -> None:
        self._domain, self._landmarks, self._counters = domain, landmarks, counters

    def marks(self, name: str, point: Point) -> list[Fraction]:
        """The real values of `name` at which something happens, where the other symbols are as in `point`."""
        values = (approximate(mark, point) for mark in self._landmarks.of(name, set(point) - {name})[:12])
        return [value for value in values if value is not None]

    def unvisited(self, tried: Sequence[Point]) -> Iterator[Point]:
        """The first point tried, with one symbol moved where it has not been: between landmarks, and then onto them."""
        if not tried:
            return
        start, onto_marks = tried[0], []
        for name in self._domain.chart_of(start).free:
            if self._domain.kinds[name] == "complex":
                onto_marks.append(self._moved(start, name, self._on_strips(name, start)))
                continue
            marks, values = self.marks(name, start), {rational_value(point[name]) for point in tried}
            cuts = sorted({*marks, *map(Fraction, (-1, 0, 1))})
            visited = {bisect(cuts, value) for value in values if value is not None and value not in cuts}
            inner = (value for stretch, value in enumerate(_between(cuts)) if stretch not in visited)
            yield from self._moved(start, name, inner)
            exact = (folded(substitute(mark, start)) for mark in self._landmarks.of(name, set(start) - {name}))
            onto_marks.append(self._moved(start, name, (v for v in exact if rational_value(v) not in values - {None})))
        yield from chain(*onto_marks)

    def past_numbers(self, start: Point) -> Iterator[Ray]:
        """Each symbol at and beyond the formula's large numbers, as x^a/x^100 turns at a = 100."""
        sizes = sorted({max(value, 1 / value) for value in self._landmarks.numbers}, reverse=True)
        for size in [size for size in sizes if size >= _LEAST_NOTABLE][:_MOST_NUMBERS]:
            for (name, part), sign in product(self._axes(start), (1, -1)):
                is_whole = self._domain.kinds[name] == "integers"
                if not (is_whole and name in self._counters and size > _LARGEST_COUNT):
                    # A whole number may be a pole.
                    beyond = math.floor(2 * size) + (Fraction(1) if is_whole else Fraction(10, 7))
                    values = size, beyond, 1 / beyond
                    yield self._along(start, name, part, (sign * value for value in values))

    def resonances(self, start: Point) -> Ray:
        """Pairs of integers at the formula's own, as 3m = 7n at m = 7, n = 3."""
        chart = self._domain.chart_of(start)
        integers = [name for name in chart.free if self._domain.kinds[name] == "integers"]
        wholes = [n for n in self._landmarks.numbers if n.denominator == 1 and 1 < n < 100][-_MOST_NUMBERS:]
        for (first, second), (a, b) in product(combinations(integers, 2), permutations(wholes, 2)):
            yield from self._moved({**start, first: number(a)}, second, [number(b)], like=start)

    def to_edges(self, start: Point) -> Iterator[Ray]:
        """Each symbol just inside each of its bounds."""
        linear = self._domain.linear_part(self._domain.chart_of(start).conditions)
        for name, part in self._axes(start):
            others = ((other, rational_value(value)) for other, value in start.items() if other != name)
            known: dict[Expr, Fraction] = {Sym(other): value for other, value in others if value is not None}
            for edge, step in _edges(linear.interval(Call(part, (Sym(name),)) if part else Sym(name), known)):
                if edge:
                    yield self._along(start, name, part, (edge + step / 10**power for power in (2, 4)))

    def to_corners(self, start: Point) -> Iterator[Ray]:
        """Two or more real symbols just inside their bounds at once. Draws come near a bound of 0 often enough."""
        chart = self._domain.chart_of(start)
        linear = self._domain.linear_part(chart.conditions)
        names = [name for name in chart.free if self._domain.kinds[name] == "reals"]

        def corners(known: dict[Expr, Fraction], rest: list[str], off_zero: int) -> Iterator[Point]:
            if not rest:
                values = {name: number(known[Sym(name)]) if Sym(name) in known else start[name] for name in chart.free}
                if off_zero > 1 and (point := self._domain.complete(chart, values)) is not None:
                    yield point
                return
            symbol = Sym(rest[0])
            for edge, step in [end for end in _edges(linear.interval(symbol, known)) if end[0]]:
                yield from corners({**known, symbol: edge + step / 200}, rest[1:], off_zero + 1)
            if not any(edge for edge, _ in _edges(linear.interval(symbol, known))):
                yield from corners(known, rest[1:], off_zero)

        return (iter([point]) for point in corners({}, names[:_MOST_SYMBOLS_IN_CORNER], 0))

    def far_out(self, start: Point, steps: int | None = None, *, counts: bool = True) -> Iterator[Ray]:
        """For each symbol and each way to go, points ever further from `start`."""
        for name, part in self._axes(start):
            powers = (_FAR_POWERS if name not in self._counters else _FAR_COUNTS if counts else ())[:steps]
            for sign, way in product((1, -1), repeat=2):
                yield self._along(start, name, part, [sign * Fraction(10) ** (way * power) for power in powers])

    def _axes(self, start: Point) -> list[tuple[str, str]]:
        """Each free symbol, with "re" and "im" for a complex one and with nothing for any other."""
        names = self._domain.chart_of(start).free
        return [(n, part) for n in names for part in (("re", "im") if self._domain.kinds[n] == "complex" else ("",))]

    def _along(self, start: Point, name: str, part: str, values: Iterable[Fraction]) -> Ray:
        real, imaginary = (part and complex_parts(start[name])) or (Fraction(0), Fraction(0))
        return self._moved(
            start, name, (complex_number(*((real, v) if part == "im" else (v, imaginary))) for v in values)
        )

    def _moved(self, start: Point, name: str, values: Iterable[Expr], like: Point | None = None) -> Iterator[Point]:
        chart = self._domain.chart_of(like or start)
        for value in values:
            free = {**{other: start[other] for other in chart.free}, name: value}
            if self._domain.can_take(name, value) and (point := self._domain.complete(chart, free)) is not None:
                yield point

    def _on_strips(self, name: str, start: Point) -> Iterator[Expr]:
        """Complex values whose real or imaginary part is at a landmark, as on the edge of a strip."""
        real, imaginary = map(number, complex_parts(start[name]) or (0, 0))
        for mark in self._landmarks.of_part("re", name, start):
            yield from (substitute(mark, start), substitute(mark, start) + imaginary * IMAGINARY_UNIT)
        for mark in self._landmarks.of_part("im", name, start):
            yield from (substitute(mark, start) * IMAGINARY_UNIT, real + substitute(mark, start) * IMAGINARY_UNIT)
        for mark in self._landmarks.of_part("abs", name, start):
            if (radius := approximate(mark, start)) and radius > 0:
                inside = shortened(radius * Fraction(9999, 10000), Interval(upper=radius))
                yield from (complex_number(x * inside, y * inside) for x, y in ((0, 1), (0, -1), (-1, 0), (1, 0)))


def _edges(interval: Interval) -> list[tuple[Fraction, Fraction]]:
    """Each end, with a step inward of about the size that matters there."""
    width = Fraction(1) if interval.lower is None or interval.upper is None else interval.upper - interval.lower
    ends = ((interval.lower, 1), (interval.upper, -1))
    return [(edge, inward * min(abs(edge), width, Fraction(1))) for edge, inward in ends if edge is not None]


def _between(cuts: list[Fraction]) -> list[Expr]:
    """A value in each of the stretches into which the cuts divide the line."""
    edges = [cuts[0] - 2 * abs(cuts[0]) - 1, *cuts, cuts[-1] + 2 * abs(cuts[-1]) + 1]
    return [number(shortened((4 * a + 3 * b) / 7, Interval(a, b))) for a, b in pairwise(edges)]
