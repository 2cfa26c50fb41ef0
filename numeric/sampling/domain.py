"""The set of points that assumptions describe."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from derivations.expr import And, Expr, Member, NumberSet, Relation, Sym, number
from derivations.tree import children, free_symbols, rational_value, size, substitute
from numeric.reference import evaluate, truth
from numeric.reference.outcomes import Value
from numeric.sampling.linear import LinearSystem
from numeric.sampling.solving import folded, solutions, tidied
from numeric.sampling.values import approximate

Point = Mapping[str, Expr]

_COMPARISONS: dict[str, Callable[[Fraction, Fraction], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_MOST_CHARTS = 12
_LARGEST_SOLUTION = 3000


@dataclass(frozen=True)
class Chart:
    """One way to satisfy the equalities: choose the `free` symbols under `conditions`, and the rest follow."""

    free: tuple[str, ...]
    dependent: tuple[tuple[str, Expr], ...]
    conditions: tuple[Expr, ...]

    def conditions_on(self, name: str) -> list[Expr]:
        return [condition for condition in self.conditions if name in free_symbols(condition)]


class Domain:
    def __init__(self, symbols: Iterable[str], assumptions: Iterable[Expr]) -> None:
        assumptions = list(_conjuncts(assumptions))
        self.symbols = tuple(dict.fromkeys([*symbols, *free_symbols(*assumptions)]))
        self.kinds: dict[str, NumberSet] = dict.fromkeys(self.symbols, "reals")
        for kind in ("complex", "reals", "integers"):
            self.kinds.update({name: kind for name in self.symbols if Member(Sym(name), kind) in assumptions})
        self.conditions = [a for a in assumptions if not (isinstance(a, Member) and isinstance(a.element, Sym))]
        self.charts = list(islice(self._charts(Chart(self.symbols, (), tuple(self.conditions))), _MOST_CHARTS))
        self._solved = [c for c in self.conditions if _is_equality(c)]

    @property
    def is_thin(self) -> bool:
        """Whether an equality that could not be solved leaves points that sampling will miss."""
        return any(
            _is_equality(condition) and any(self.kinds[name] != "integers" for name in free_symbols(condition))
            for chart in self.charts
            for condition in chart.conditions
        )

    @property
    def is_single_point(self) -> bool:
        return len(self.charts) == 1 and not self.charts[0].free

    def of_kind(self, kind: NumberSet) -> list[str]:
        return [name for name in self.symbols if self.kinds[name] == kind]

    def linear_part(self, conditions: Iterable[Expr]) -> LinearSystem:
        return LinearSystem(conditions, self.of_kind("integers"), self.of_kind("complex"))

    def is_plainly_empty(self) -> bool:
        if self.linear_part(self.conditions).is_contradictory():
            return True
        # Solving for the only symbol of an equality loses no solution. With more, a coefficient could vanish.
        complete = all(len(free_symbols(equality)) <= 1 for equality in self._solved)
        return complete and all(self._is_ruled_out(chart) for chart in self.charts)

    def holds(self, condition: Expr, point: Point) -> bool:
        """Most conditions compare a symbol with a number or another symbol, which needs no more than fractions."""
        if isinstance(condition, Relation):
            left, right = (rational_value(point[s.name] if type(s) is Sym else s) for s in children(condition))
            if left is not None and right is not None:
                return _COMPARISONS[condition.sign](left, right)
        return bool(truth(condition, point))

    def complete(self, chart: Chart, free_values: Point) -> Point | None:
        """The point that values of a chart's free symbols lead to, if it is in the domain."""
        if not all(self.holds(condition, free_values) for condition in chart.conditions):
            return None
        return self.with_dependents(chart, free_values)

    def with_dependents(self, chart: Chart, free_values: Point) -> Point | None:
        point = dict(free_values)
        for name, formula in chart.dependent:
            value = substitute(formula, free_values)
            point[name] = tidied(value) if rational_value(value) is None else folded(value)
            if not self.can_take(name, point[name]):
                return None
        if chart.dependent and not all(_sides_meet(equality, point) for equality in self._solved):
            return None
        return {name: point[name] for name in self.symbols}

    def can_take(self, name: str, value: Expr) -> bool:
        if (exact := rational_value(value)) is not None:
            return exact.denominator == 1 or self.kinds[name] != "integers"
        if self.kinds[name] == "complex":
            return isinstance(evaluate(value, {}), Value)
        if self.kinds[name] == "integers":
            return bool(truth(Member(value, "integers"), {}))
        return approximate(value) is not None

    def chart_of(self, point: Point) -> Chart:
        def fits(chart: Chart) -> bool:
            return self.with_dependents(chart, {name: point[name] for name in chart.free}) == point

        return next(filter(fits, self.charts), self.charts[0])

    def _is_ruled_out(self, chart: Chart) -> bool:
        fixed = [(name, value) for name, value in chart.dependent if not free_symbols(value)]
        return (
            any(not free_symbols(condition) and truth(condition, {}) is False for condition in chart.conditions)
            or any(truth(Member(value, self.kinds[name]), {}) is False for name, value in fixed)
            or self.linear_part(chart.conditions).is_contradictory()
        )

    def _charts(self, chart: Chart) -> Iterator[Chart]:
        """Solve the equalities one by one, for each symbol that allows it, the easiest first."""
        equalities = sorted(filter(_is_equality, chart.conditions), key=lambda c: len(free_symbols(c)))
        for equality in equalities:
            assert isinstance(equality, Relation)
            rest = tuple(condition for condition in chart.conditions if condition is not equality)
            if self._follows(equality):
                yield from self._charts(Chart(chart.free, chart.dependent, rest))
                return
            branches = [
                self._charts(_eliminated(Chart(chart.free, chart.dependent, rest), name, value))
                for name, value in self._ways_to_solve(equality)
            ]
            if branches:
                yield from _interleaved(branches)
                return
        yield chart

    def _ways_to_solve(self, equality: Relation) -> list[tuple[str, Expr]]:
        names = free_symbols(equality)
        names = tuple(name for name in names if self.kinds[name] != "integers") or names
        for side, other in ((equality.left, equality.right), (equality.right, equality.left)):
            if isinstance(side, Sym) and side.name in names and side.name not in free_symbols(other):
                return [(side.name, other)]
        return [
            (name, value)
            for name in names
            for value in solutions(equality.left - equality.right, name, real=self.kinds[name] != "complex") or ()
            if size(value) < _LARGEST_SOLUTION
        ]

    def _follows(self, equality: Relation) -> bool:
        """Whether an equality looks like an identity, as one does that follows from those already solved.

        It is still checked at each point.
        """
        names = free_symbols(equality)
        if any(self.kinds[name] != "reals" for name in names):
            return False
        trials = (
            {name: number(Fraction(sign * (37 + 11 * i + 5 * i * i), scale)) for i, name in enumerate(names)}
            for sign, scale in ((1, 53), (-1, 17))
        )
        return all(_sides_meet(equality, trial) for trial in trials)


def _conjuncts(conditions: Iterable[Expr]) -> Iterator[Expr]:
    for condition in conditions:
        yield from _conjuncts(condition.conditions) if isinstance(condition, And) else [condition]


def _is_equality(condition: Expr) -> bool:
    return isinstance(condition, Relation) and condition.sign == "="


def _sides_meet(equality: Expr, point: Point) -> bool:
    assert isinstance(equality, Relation)
    left, right = (evaluate(side, point, digits=60) for side in (equality.left, equality.right))
    if not (isinstance(left, Value) and isinstance(right, Value)):
        return False
    if left.exact is not None and right.exact is not None:
        return left.exact == right.exact
    return bool(left.ball.overlaps(right.ball))


def _eliminated(chart: Chart, name: str, value: Expr) -> Chart:
    dependent = tuple((other, substitute(formula, {name: value})) for other, formula in chart.dependent)
    conditions = tuple(substitute(condition, {name: value}) for condition in chart.conditions)
    return Chart(tuple(other for other in chart.free if other != name), (*dependent, (name, value)), conditions)


def _interleaved(branches: list[Iterator[Chart]]) -> Iterator[Chart]:
    while branches:
        branch = branches.pop(0)
        if (chart := next(branch, None)) is not None:
            yield chart
            branches.append(branch)
