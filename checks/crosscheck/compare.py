"""Comparing the two sides of a relation at one point."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Literal

from flint import acb, arb

from derivations.expr import Relation
from numeric.deadline import Deadline
from numeric.reference import evaluate
from numeric.reference.outcomes import Diverges, Infinite, Outcome, Quality, Undefined, Unknown, Value
from numeric.sampling import Point

Route = Literal["first", "second"]
QUALITIES: tuple[Quality, ...] = ("enclosure", "estimate", "simulation")

# The signs of left - right for which each relation holds.
_SIGNS_ALLOWED = {"=": {0}, "~=": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
_WIDEST_SIMULATION = 0.25


class Result(Enum):
    HOLDS = auto()
    FAILS = auto()
    UNDEFINED = auto()
    TOUCHES = auto()  # The sides of a strict inequality cannot be told apart.
    UNKNOWN = auto()


@dataclass(frozen=True)
class Comparison:
    """The sides agree to `digits` digits (None if exactly, or beside the point), of the `working` digits used."""

    result: Result
    left: Outcome
    right: Outcome
    working: int
    digits: int | None = None
    remark: str = ""

    @property
    def quality(self) -> Quality:
        sides = (side.quality if isinstance(side, Value | Infinite) else "estimate" for side in (self.left, self.right))
        return max(sides, key=QUALITIES.index)

    @property
    def may_be_zero(self) -> bool:
        return all(isinstance(side, Value) and side.ball.contains(0) for side in (self.left, self.right))

    @property
    def digits_lost(self) -> int:
        """Those that cancellation took, where one side gives the scale and the other is too wide to compare."""
        left, right = self.left, self.right
        if self.result is not Result.UNKNOWN or not (isinstance(left, Value) and isinstance(right, Value)):
            return 0
        if self.may_be_zero or self.quality == "simulation":
            return 0
        return self.working - _digits_shared(left.ball, right.ball, self.working)

    @property
    def digits_apart(self) -> int:
        """The leading digits that two different values share. 0 for any other pair of sides."""
        left, right = self.left, self.right
        if not (isinstance(left, Value) and isinstance(right, Value)):
            return 0
        if left.exact is not None and right.exact is not None and left.exact != right.exact:
            ratio = max(abs(left.exact), abs(right.exact)) / abs(left.exact - right.exact)
            return math.ceil(math.log10(ratio.numerator) - math.log10(ratio.denominator))
        if left.ball.overlaps(right.ball):
            return 0
        size = max(left.ball.abs_upper(), right.ball.abs_upper())
        return math.ceil(log10(size) - log10((left.ball - right.ball).abs_upper()))


def compare(
    relation: Relation,
    point: Point,
    ladder: tuple[int, ...],
    least_digits: int,
    deadline: Deadline,
    route: Route = "first",
) -> Comparison:
    """Climb the ladder of precisions until the sides differ, or agree to `least_digits`."""
    for working in ladder:
        left, right = (
            evaluate(side, point, digits=working, deadline=deadline, route=route)
            for side in (relation.left, relation.right)
        )
        comparison = judge(relation.sign, left, right, working, least_digits)
        if comparison.result not in (Result.UNKNOWN, Result.TOUCHES):
            break
    return comparison


def judge(sign: str, left: Outcome, right: Outcome, working: int, least_digits: int) -> Comparison:
    base = Comparison(Result.UNKNOWN, left, right, working)
    for kind, result in ((Undefined, Result.UNDEFINED), (Unknown, Result.UNKNOWN)):
        for name, side in (("left", left), ("right", right)):
            if isinstance(side, kind):
                return replace(base, result=result, remark=f"the {name} side: {side.reason}")
    if isinstance(left, Value) and isinstance(right, Value):
        return _finite(base, sign, left, right, least_digits)
    return _unbounded(base, sign)


def _finite(base: Comparison, sign: str, left: Value, right: Value, least_digits: int) -> Comparison:
    allowed, ordered = _SIGNS_ALLOWED[sign], sign not in ("=", "!=")
    if left.exact is not None and right.exact is not None:
        return _decided(base, (left.exact > right.exact) - (left.exact < right.exact) in allowed)
    a, b = left.ball, right.ball
    if ordered and not (a.imag.contains(0) and b.imag.contains(0)):
        return replace(base, result=Result.UNDEFINED, remark="a side is not real")
    if not a.overlaps(b):
        return _decided(base, (1 if a.real > b.real else -1) in allowed)
    if a.is_exact() and b.is_exact():
        return _decided(base, 0 in allowed)
    if base.quality == "simulation":
        tight = a.rad() + b.rad() < _WIDEST_SIMULATION * max(abs(a.mid()), abs(b.mid()))
        return _decided(base, True) if tight and 0 in allowed else replace(base, remark="the simulation is too noisy")
    digits = _digits_shared(a, b, base.working)
    if digits < least_digits:
        return replace(base, remark=f"the sides could be compared to {max(0, digits)} digits only")
    if 0 not in allowed:
        return replace(base, result=Result.TOUCHES, remark=f"the sides are equal to {digits} digits")
    return replace(base, result=Result.HOLDS, digits=digits)


def _unbounded(base: Comparison, sign: str) -> Comparison:
    """At least one side is infinite or diverges."""
    sides = base.left, base.right
    left, right = map(_direction, sides)
    if sign == "=" and any(isinstance(side, Value) for side in sides):
        return _decided(base, False)
    if all(isinstance(side, Diverges) for side in sides):
        return replace(base, result=Result.UNDEFINED, remark="both sides diverge")
    if left is None or right is None:
        if any(isinstance(side, Value) for side in sides) and sign != "!=":
            return _decided(base, False)
        if sign == "=" and any(isinstance(side, Diverges) and side.is_erratic for side in sides):
            return _decided(base, False)
        return replace(base, remark="one side diverges and the other is infinite")
    if left.overlaps(right):
        if 0 in _SIGNS_ALLOWED[sign]:
            return _decided(base, True)
        return replace(base, result=Result.UNDEFINED, remark="both sides are infinite")
    if sign not in ("=", "!=") and not (left.imag.is_zero() and right.imag.is_zero()):
        return replace(base, result=Result.UNDEFINED, remark="a side is not real")
    return _decided(base, (1 if left.real > right.real else -1) in _SIGNS_ALLOWED[sign])


def _direction(side: Outcome) -> acb | None:
    """Where a side lies at infinity: 0 for a finite value, and None for a divergence with no direction."""
    if isinstance(side, Diverges):
        return acb(side.direction) if side.direction else None
    return side.direction if isinstance(side, Infinite) else acb(0)


def _decided(base: Comparison, holds: bool) -> Comparison:
    return replace(base, result=Result.HOLDS if holds else Result.FAILS)


def _digits_shared(a: acb, b: acb, working: int) -> int:
    """Relative to the value. Where that may be 0, nothing gives a scale, and the digits are decimal places."""
    radius, size = a.rad() + b.rad(), max(a.abs_lower(), b.abs_lower())
    if not radius.is_finite():
        return 0
    return min(working, math.floor((log10(size) if size > 0 else 0) - log10(radius)))


def log10(size: arb) -> float:
    """Of a positive number, however far outside the range of floats."""
    mantissa, exponent = map(int, size.mid().man_exp())
    return math.log10(mantissa) + max(-(10**300), min(10**300, exponent)) * math.log10(2)
