"""One instance of a claim, ready to be tried at points."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import product

from checks.crosscheck.compare import Comparison, Result, Route, compare
from checks.crosscheck.display import both_sides, value_text
from checks.crosscheck.effort import counters, effort_for, whole_numbers
from checks.crosscheck.instances import Instance
from checks.crosscheck.rounding import compare_printed
from checks.verdict import Sample
from derivations.expr import Expr, ForAll, Relation, Rounded, number
from derivations.tree import contains, free_symbols
from numeric.deadline import Deadline, OutOfTime
from numeric.reference import truth
from numeric.reference.outcomes import Diverges, Unknown, Value
from numeric.sampling import Domain, Point, Sampler, Style

_MOST_DIGITS = 2000
_RAN_OUT = "time ran out"
_SPOT_CHECKS = [number(Fraction(text)) for text in ["3/7", "13/11", "17/3", "1/19", "23", "-5/7", "-13/3"]]


@dataclass(frozen=True)
class Trial:
    probe: Probe
    point: Point
    comparison: Comparison
    style: Style = Style.SPECIAL

    @property
    def result(self) -> Result:
        return self.comparison.result

    @property
    def ran_out(self) -> bool:
        return self.comparison.remark == _RAN_OUT

    @property
    def place(self) -> str:
        inputs = ", ".join(f"{name} = {value}" for name, value in self.probe.instance.inputs(self.point))
        return f" at {inputs}" if inputs else ""

    def sample(self) -> Sample:
        left, right = both_sides(self.comparison)
        if isinstance(printed := self.probe.instance.relation.right, Rounded):
            right = printed.text
            if isinstance(value := self.comparison.left, Value) and value.quality != "simulation":
                left = value_text(Value(value.ball.mid()), len(Decimal(printed.text).as_tuple().digits) + 2)
        return Sample(self.probe.instance.inputs(self.point), left, right)


class Probe:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        relation = instance.relation
        self.assumptions = (*instance.assumptions, *whole_numbers(relation))
        self.domain = Domain(free_symbols(relation, *instance.requirements), self.assumptions)
        self.effort = effort_for(relation)
        self.sampler = Sampler(self.domain, [relation], counters(relation), self.effort.largest_count)
        self.is_printed = contains(relation, Rounded)
        self._met: dict[tuple[int, tuple[Expr, ...]], bool] = {}

    def trial(
        self,
        point: Point,
        deadline: Deadline,
        style: Style = Style.SPECIAL,
        *,
        route: Route = "first",
        ladder: tuple[int, ...] = (),
    ) -> Trial:
        """Compare the sides. Running out of time is one more way not to know."""
        try:
            comparison = self._compare(point, deadline, route, ladder or self.effort.ladder)
            enough = comparison.digits_lost + self.effort.least_digits + 5
            if style is Style.ORDINARY and comparison.digits_lost and comparison.working < enough <= _MOST_DIGITS:
                comparison = self._compare(point, deadline, route, (enough,))
        except OutOfTime:
            comparison = _without_values(Result.UNKNOWN, _RAN_OUT)
        return Trial(self, point, comparison, style)

    def _compare(self, point: Point, deadline: Deadline, route: Route, ladder: tuple[int, ...]) -> Comparison:
        for index, requirement in enumerate(self.instance.requirements):
            key = index, tuple(point[name] for name in free_symbols(requirement))
            if key not in self._met:
                self._met[key] = _is_met(requirement, point, deadline)
            if not self._met[key]:
                return _without_values(Result.UNKNOWN, f"the example was not seen to satisfy {requirement}")
        if self.is_printed:
            return compare_printed(self.instance.relation, point, deadline, route)
        comparison = compare(self.instance.relation, point, ladder, self.effort.least_digits, deadline, route)
        if self.instance.hidden and any(isinstance(side, Diverges) for side in (comparison.left, comparison.right)):
            return replace(comparison, result=Result.UNDEFINED, remark="it diverges for this test function")
        return comparison


def _without_values(result: Result, remark: str) -> Comparison:
    return Comparison(result, Unknown(remark), Unknown(remark), 0, remark=remark)


def _is_met(requirement: Expr, point: Point, deadline: Deadline) -> bool:
    if isinstance(requirement, ForAll):
        variables = requirement.holds.variables
        values = product(_SPOT_CHECKS[: None if len(variables) == 1 else 3], repeat=len(variables))
        places = ({**point, **dict(zip(variables, row, strict=True))} for row in values)
        inside = (place for place in places if truth(requirement.where.body, place, deadline=deadline))
        return all(_is_met(requirement.holds.body, place, deadline) for place in inside)
    if isinstance(requirement, Relation):
        effort = effort_for(requirement)
        return compare(requirement, point, effort.ladder, effort.least_digits, deadline).result is Result.HOLDS
    return bool(truth(requirement, point, deadline=deadline))
