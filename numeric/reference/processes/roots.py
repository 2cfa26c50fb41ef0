"""The only zero of a real function in an interval."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from flint import acb, arb

from numeric.deadline import Deadline
from numeric.reference.outcomes import Undefined, Unknown, Value

# It gives None where the function has no real value.
RealFunction = Callable[[arb], arb | None]

_EVEN_SAMPLES = 16
_END_EXPONENTS = (5, 6, 7, 8, 10, 12, 16, 22, 30, 44, 64)
_DIP_STEPS = 40


class _Sample(NamedTuple):
    place: arb
    value: arb

    @property
    def sign(self) -> int:
        return 1 if self.value > 0 else -1 if self.value < 0 else 0


def only_root(
    function: RealFunction, lower: arb, upper: arb, bits: int, deadline: Deadline, *, by_ridders: bool = False
) -> Value | Undefined | Unknown:
    """The zero strictly between the bounds or, where there is none, at one of them. Uniqueness rests on samples."""

    def sample(place: arb) -> _Sample | None:
        deadline.check()
        value = function(place.mid())
        return None if value is None or not value.is_finite() else _Sample(place.mid(), value)

    signed = [found for place in _places(lower, upper) if (found := sample(place)) and found.sign]
    if len(signed) < _EVEN_SAMPLES // 2:
        return Unknown("the function has no clear sign at most points between the bounds")
    brackets = [(left, right) for left, right in pairwise(signed) if left.sign != right.sign]
    for left, middle, right in zip(signed, signed[1:], signed[2:], strict=False):
        is_dip = left.sign == middle.sign == right.sign and abs(left.value) > abs(middle.value) < abs(right.value)
        if is_dip and (bottom := _bottom(sample, left, middle, right)):
            if not bottom.sign:
                return Unknown("the function comes too close to 0 to count its zeros")
            brackets += [(left, bottom), (bottom, right)]
    roots: list[arb] = []
    for left, right in brackets:
        if (root := _narrow(sample, left, right, bits, by_ridders)) is None:
            return Unknown("the function changes sign where it may not be continuous")
        if roots:
            return Undefined("the function has more than one zero between the bounds")
        roots.append(root)
    if not roots:
        return _root_at_bound(function, lower, upper, bits)
    return Value(acb(roots[0]), "estimate")


def _places(lower: arb, upper: arb) -> list[arb]:
    """Points in increasing order, spread evenly and then crowding towards both bounds and, if it is inside, 0."""
    near = [arb((1, -exponent)) for exponent in _END_EXPONENTS]
    # The offset keeps the samples off simple numbers, where zeros and poles are apt to lie.
    even = [(index + arb(0.381966)) / _EVEN_SAMPLES for index in range(1, _EVEN_SAMPLES - 1)]
    shares = [*near, arb(0.0625), *even, arb(0.9375), *(1 - share for share in near)]
    sizes = [share / (1 - share) for share in shares]
    if lower.is_finite() and upper.is_finite():
        places = [lower + (upper - lower) * share for share in shares]
    elif lower.is_finite() or upper.is_finite():
        places = [lower + size if lower.is_finite() else upper - size for size in sizes]
    else:
        places = []
    if lower < 0 < upper:
        places += [place for size in sizes for place in (size, -size)]
    return sorted(place.mid() for place in places if lower < place < upper)


def _bottom(sample: Callable[[arb], _Sample | None], left: _Sample, middle: _Sample, right: _Sample) -> _Sample | None:
    """A point of a dip at which the sign is lost or changes, or None if the dip stays clear of 0."""
    for _ in range(_DIP_STEPS):
        if abs(middle.value) > abs(left.value - middle.value) + abs(right.value - middle.value):
            return None
        on_right = right.place - middle.place > middle.place - left.place
        trial = sample(middle.place + ((right if on_right else left).place - middle.place) * 0.381966)
        if trial is None or trial.sign != middle.sign:
            return trial
        if abs(trial.value) < abs(middle.value):
            left, middle, right = (middle, trial, right) if on_right else (left, trial, middle)
        else:
            left, right = (left, trial) if on_right else (trial, right)
    return _Sample(middle.place, arb(0))


def _narrow(
    sample: Callable[[arb], _Sample | None], left: _Sample, right: _Sample, bits: int, by_ridders: bool
) -> arb | None:
    """A ball round the change of sign, or None unless the function tends to 0 there."""
    first_size = abs(left.value).max(abs(right.value))
    floor = (right.place - left.place) * arb((1, -bits))
    recent = (left, right)
    widths: list[arb] = []
    while (width := right.place - left.place) > (goal := (abs(left.place) + floor) * arb((1, -bits))):
        widths.append(width)
        place = (left.place + right.place) / 2
        if by_ridders and (middle := sample(place)):
            root = (middle.value**2 - left.value * right.value).sqrt()
            place += width / 2 * left.sign * middle.value / root
            if middle.sign:
                left, right = (middle, right) if middle.sign == left.sign else (left, middle)
        elif len(widths) < 6 or width < widths[-6] / 4:
            older, newer = recent
            place = newer.place - newer.value * (newer.place - older.place) / (newer.value.mid() - older.value.mid())
        if not left.place - goal < place.mid() < right.place + goal:
            place = (left.place + right.place) / 2
        # A step of at least this size closes the bracket from the far side too.
        trial = sample(place.mid().max(left.place + goal / 4).min(right.place - goal / 4))
        if trial is None:
            return None
        if not trial.sign:
            return _widen(sample, left, trial, right, goal)
        left, right = (trial, right) if trial.sign == left.sign else (left, trial)
        recent = (recent[1], trial)
    tends_to_zero = abs(left.value).max(abs(right.value)) < first_size * arb((1, -bits // 4))
    return left.place.union(right.place) if tends_to_zero else None


def _widen(sample: Callable[[arb], _Sample | None], left: _Sample, hit: _Sample, right: _Sample, radius: arb) -> arb:
    """The smallest ball round a point of no clear sign whose two ends have clear signs."""
    while radius < right.place - left.place:
        below, above = sample((hit.place - radius).max(left.place)), sample((hit.place + radius).min(right.place))
        if below and above and (below.sign, above.sign) == (left.sign, right.sign):
            return below.place.union(above.place)
        radius *= 256
    return left.place.union(right.place)


def _root_at_bound(function: RealFunction, lower: arb, upper: arb, bits: int) -> Value | Unknown:
    zeros = []
    for bound, other in ((lower, upper), (upper, lower)):
        if bound.is_finite() and (value := function(bound)) is not None and value.is_finite() and value.contains(0):
            # A zero nearer to the bound than any sample was would count instead.
            inward = other - bound if other.is_finite() else other.sgn()
            clear, signs = _END_EXPONENTS[-1], set[bool]()
            for exponent in range(clear, bits + 16, 16):
                near = function((bound + inward * arb((1, -exponent))).mid())
                if near is None or near.contains(0) or len(signs := signs | {near > 0}) > 1:
                    break
                clear = exponent
            zeros.append(bound + arb(0, abs(inward) * arb((1, -clear))))
    if len(zeros) == 1:
        return Value(acb(zeros[0]), "estimate")
    return Unknown("no zero was found strictly between the bounds")
