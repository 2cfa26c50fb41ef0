"""The indices near which the terms of a sum may do something sudden."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from flint import arb, fmpq

from derivations import expr as e
from derivations.expr import Call, Expr
from derivations.tree import substitute, walk
from numeric.reference.failures import NoValue, unknown
from numeric.reference.jets import centre
from numeric.reference.limits.oscillation import envelope
from numeric.reference.limits.probe import Probe
from numeric.reference.numbers import ball
from numeric.reference.scope import Known, PerTree

_COMPARING = ("KroneckerDelta", "Min", "Max", "binomial", "ff")
_ROUNDING = ("floor", "ceiling", "frac")
_MOST_BITS = 1500
_MOST_LANDMARKS = 60
_MOST_PEAKS = 4
_NARROWEST_PEAK = 60
_LINES: PerTree[dict[str, tuple[Expr, Expr] | None]] = PerTree(lambda tree: {})


def linear_parts(tree: Expr, probe: Probe) -> tuple[Expr, Expr] | None:
    """The slope and the value at 0, where `tree` is linear in the variable."""

    def slope(part: Expr) -> Expr | None:
        if not probe.varies(part):
            return e.ZERO
        match part:
            case e.Sym():
                return e.ONE
            case e.Neg(operand) if (inner := slope(operand)) is not None:
                return -inner
            case e.Add(terms):
                slopes = [inner for term in terms if (inner := slope(term)) is not None]
                return e.Add(tuple(slopes)) if len(slopes) == len(terms) else None
            case e.Div(above, below) if not probe.varies(below) and (inner := slope(above)) is not None:
                return inner / below
            case e.Mul(factors):
                varying = [factor for factor in factors if probe.varies(factor)]
                if len(varying) == 1 and (inner := slope(varying[0])) is not None:
                    return e.Mul((inner, *(factor for factor in factors if factor is not varying[0])))
        return None

    known = _LINES(tree)
    if probe.variable not in known:
        found = slope(tree)
        known[probe.variable] = None if found is None else (found, substitute(tree, {probe.variable: e.ZERO}))
    return known[probe.variable]


def landmarks(terms: Probe, first: int, last: int | None) -> list[int]:
    """Where one part of an addition or comparison overtakes another. Poles, kinks and narrow peaks lie near these."""
    found: set[int] = set()
    for parts in _rivals(terms):
        lines = [linear_parts(part, terms) for part in parts]
        if len(parts) == 2 and lines[0] is not None and lines[1] is not None:
            found.update(_meeting_of_lines(lines[0], lines[1], terms))
        else:
            probes = [terms.of(envelope(terms.of(part))) for part in parts]
            if all(probe.reaches_far for probe in probes):
                found.update(_changes_of_lead(probes, first, last, terms.scale_bits))
    inside = sorted(index for index in found if first < index and (last is None or index < last))
    if len(inside) > _MOST_LANDMARKS:
        raise unknown("the terms of a sum change their behaviour in too many places")
    return inside


def _rivals(terms: Probe) -> Iterator[Sequence[Expr]]:
    for node in terms.parts():
        match node:
            case e.Add(parts):
                steady = [part for part in parts if not terms.varies(part)]
                varying = [part for part in parts if terms.varies(part)]
                yield [*varying, *steady] if len(steady) < 2 else [*varying, e.Add(tuple(steady))]
            case e.Relation(left, _, right) | e.Sum(_, left, right) | e.Product(_, left, right):
                yield left, right
            case Call(name, arguments) if name in _COMPARING:
                yield arguments
            case Call("rf", (a, b)):
                yield a, -b
            case Call(name, (a,)) if name in _ROUNDING or name in ("log", "log1p"):
                yield a, e.ONE
    # The index may meet a constant inside an inner sum or integral too.
    bound = {name for node in walk(terms.function.body) if isinstance(node, e.Lambda) for name in node.variables}
    if bound:
        index = e.Sym(terms.variable)
        yield from ((index, Known(z)) for z in terms.constants if abs(z) > 16)


def _meeting_of_lines(one: tuple[Expr, Expr], other: tuple[Expr, Expr], terms: Probe) -> Iterator[int]:
    try:
        a, b, c, d = (ball(centre(terms.scope.value(part))) for part in (*one, *other))
    except NoValue:
        return
    for slope, offset in ((a + c, b + d), (a - c, b - d)):
        if slope.contains(0):
            continue
        root = -offset / slope
        if not root.rad() < 1:
            raise unknown("the terms of a sum change their behaviour too far out")
        # A root off the real line is felt as a slow change at about its modulus.
        for place in {int(root.real.mid().floor().unique_fmpz()), int(abs(root).mid().floor().unique_fmpz())}:
            if not (root.real < 0 and root.imag.is_zero() and place > 0):
                yield place


def _changes_of_lead(parts: list[Probe], first: int, last: int | None, scale_bits: int) -> Iterator[int]:
    def leader(index: int) -> set[int]:
        bits = 24 + index.bit_length()
        values = [part.attempt(fmpq(index), bits, start=64 + 2 * bits, most=1) for part in parts]
        sizes = [
            abs(value) if value.rel_accuracy_bits() > 8 else value.abs_upper() for value in values if value is not None
        ]
        if len(sizes) < len(parts):
            return set()
        # Parts of equal size must not seem to take turns.
        largest = max(sizes, key=lambda size: size.mid())
        return {i for i, size in enumerate(sizes) if size.overlaps(largest)}

    places = spread_out(first, last, scale_bits, coarse=True)
    # One part may lead only near its own peak.
    varying = (part for part in parts if part.varies(part.function.body))
    places = sorted({*places, *(top for part in varying for top in summits(partial(_size, part), places))})
    low, before = first, set[int]()
    for high in places:
        after = leader(high)
        if before and after and before.isdisjoint(after):
            yield _bisected(leader, before, low, high)
        if after and not (before and before < after):
            low, before = high, after


def _size(part: Probe, index: int) -> arb | None:
    value = part.attempt(fmpq(index), 4, start=112 + 2 * index.bit_length(), most=1)
    return None if value is None else value.abs_upper()


def _bisected(leader: Callable[[int], set[int]], before: set[int], low: int, high: int) -> int:
    while high - low > 1:
        far_apart = low > 0 and high > 16 * low
        middle = 1 << (low.bit_length() + high.bit_length()) // 2 - 1 if far_apart else (low + high) // 2
        low, high = (middle, high) if leader(middle) <= before else (low, middle)
    return high


def spread_out(first: int, last: int | None, scale_bits: int, *, coarse: bool = False) -> list[int]:
    """Indices that lie ever farther apart, from each end inwards, or out to well past the scale of the constants."""
    if last is None and scale_bits > _MOST_BITS:
        raise unknown("a constant in a sum is too large or too small")
    top = 160 + 3 * scale_bits if last is None else (last - first).bit_length()
    exponents, k = [], 0
    while k < top:
        exponents.append(k)
        k += max(2, k // 2) if coarse else max(1, k // 4)
    gaps = [0, *(1 << k for k in exponents)]
    if last is None:
        return [first + gap for gap in (*gaps, 1 << top)]
    gaps.append((last - first) // 2)
    return sorted({place for gap in gaps for place in (first + gap, last - gap) if first <= place <= last})


def summits(size: Callable[[int], arb | None], places: list[int]) -> list[int]:
    """The tops of the wide peaks that the sizes at the places show, or none if there are so many as to be waves."""
    known = [(place, height) for place in places if (height := size(place)) is not None]
    brackets = [
        (low, high)
        for (low, before), (_, here), (high, after) in zip(known, known[1:], known[2:], strict=False)
        if high - low > _NARROWEST_PEAK and before * 1.01 < here >= after
    ]
    if len(brackets) > _MOST_PEAKS:
        return []
    return [_summit(lambda index: size(index) or arb(0), low, high) for low, high in brackets]


def _summit(height: Callable[[int], arb], low: int, high: int) -> int:
    """Near the top of a single peak between two indices."""
    while high - low > 3:
        if low > 0 and high > 16 * low:
            span = high.bit_length() - low.bit_length()
            left, right = low << span // 3, low << 2 * span // 3
        else:
            left, right = low + (high - low) * 7 // 16, high - (high - low) * 7 // 16
        heights = height(left), height(right)
        low, high = (left, high) if heights[0] < heights[1] else (low, right)
    return (low + high) // 2
