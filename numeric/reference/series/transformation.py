"""The tail of a sum from its terms at a few hundred integers, by Levin and Sidi's d-transformation."""

from __future__ import annotations

from itertools import accumulate, pairwise
from operator import mul

from flint import acb, acb_mat, arb, ctx, fmpq

from derivations.expr import Call, Expr
from numeric.reference.failures import unknown
from numeric.reference.limits.oscillation import CIRCULAR, runs_away
from numeric.reference.limits.probe import Probe, log2
from numeric.reference.numbers import ball, widened
from numeric.reference.series.landmarks import linear_parts

_LARGEST_CONSTANT = 300
_NEAREST_MISS = 2.0**-9
_LATEST_START = 5000
_MOST_BITS = 110
# The order of the recurrence that the terms are taken to obey, and the terms of each asymptotic series.
_MODELS = ((1, 26), (2, 18), (3, 14), (4, 11))
_MODELS_FOR_COSTLY_TERMS = ((1, 14), (2, 11), (3, 8))


def transformed_tail(terms: Probe, start: int, origin: int, bits: int, scale: arb) -> acb:
    """The sum from `start` on. The terms are taken to have expansions in 1/(n - origin) that hold from there."""
    if not _is_moderate(terms) or start - origin > _LATEST_START:
        raise unknown("the terms of a sum cannot be followed far, and a constant in them is extreme")
    if any(_is_slow_wave(node, terms) for node in terms.parts()):
        raise unknown("the terms of a sum oscillate too slowly for a pattern to show")
    bits, run = min(bits, _MOST_BITS), terms.scope.run
    stride, models = (1, _MODELS_FOR_COSTLY_TERMS) if terms.is_costly else (3, _MODELS)
    values: list[acb] = []
    best = None
    digits = min(2 * run.digits + 15, 60) if terms.is_costly else run.digits
    with (
        ctx.workprec(int(digits * 3.33) + 32 if terms.is_costly else 4 * bits + 64),
        run.using(digits=digits, spot_checked=True),
    ):
        for order, length in models:
            needed = stride * order * length + order + 8
            values += [ball(terms.sharp(fmpq(start + k), ctx.prec - 64)) for k in range(len(values), needed)]
            _check_falling(values)
            with ctx.workprec(6 * bits + 64):
                found = _by_model(values, start - origin, order, length, stride, terms)
            if found is not None and (best is None or found.rad() < best.rad()):
                best = found
            if best is not None and best.rad() < (abs(best) + scale) * arb((1, -bits * 3 // 4)):
                break
    if best is None or not best.rad() < (abs(best) + scale) * 1e-9:
        raise unknown("the tail of a sum follows no pattern that can be extrapolated")
    _check_convergent(values, start - origin, best)
    return widened(best, abs(best) * terms.input_error * 2**16)


def _is_moderate(terms: Probe) -> bool:
    """A constant that is large, small or nearly special can change the terms beyond those that are seen."""
    for z in terms.constants:
        misses = (z, abs(z) - 1, z.real.sin(), z.imag.sin())
        if abs(z) > _LARGEST_CONSTANT or any(not m.contains(0) and abs(m) < _NEAREST_MISS for m in misses):
            return False
    return True


def _is_slow_wave(node: Expr, terms: Probe) -> bool:
    """As sin(log(n)) is. Any wave whose frequency drifts is taken for one."""
    if not (isinstance(node, Call) and node.name in CIRCULAR):
        return False
    return linear_parts(node.arguments[0], terms) is None and runs_away(terms, node.arguments[0])


def _by_model(values: list[acb], first: int, order: int, length: int, stride: int, terms: Probe) -> acb | None:
    estimates = []
    for shift, size in ((0, length), (5, length - 1), (2, length - 2)):
        terms.scope.run.deadline.check()
        estimates.append(_solved(values, first, order, size, [shift + stride * i for i in range(order * size + 1)]))
    if not all(estimate.is_finite() for estimate in estimates):
        return None
    error = 16 * sum(abs(estimates[0] - other).upper() for other in estimates[1:]) + sum(z.rad() for z in values)
    return widened(acb(estimates[0].real) if all(z.imag.is_zero() for z in values) else estimates[0], error)


def _solved(values: list[acb], first: int, order: int, length: int, places: list[int]) -> acb:
    """Fits partial sum = total + the sum over k of n^(k+1) * (k-th difference of the terms) * (a polynomial in 1/n)."""
    middles = [value.mid() for value in values]
    partial_sums = list(accumulate(middles, initial=acb(0)))
    rows = []
    for place in places:
        n, window, row = arb(first + place), middles[place : place + order], [acb(1)]
        powers = list(accumulate([first / n] * (length - 1), mul, initial=arb(1)))
        for k in range(order):
            lead = window[0] * n ** (k + 1)
            row += [lead * power for power in powers]
            window = [b - a for a, b in pairwise(window)]
        rows.append(row)
    try:
        solution = acb_mat(rows).solve(acb_mat([[partial_sums[place]] for place in places]), algorithm="approx")
    except ZeroDivisionError:
        return acb("nan")
    return solution[0, 0].mid()


def _check_falling(values: list[acb]) -> None:
    third = len(values) // 3
    middle, late = (max(value.abs_upper() for value in part) for part in (values[third:-third], values[-third:]))
    if not late < middle:
        raise unknown("the terms of a sum do not fall, as far as they can be followed")


def _check_convergent(values: list[acb], first: int, total: acb) -> None:
    """The transformation gives numbers to divergent sums too, so the partial sums must be seen to close in on it."""
    gaps = [abs(total - partial).upper() for partial in accumulate(values)]
    marks = [len(gaps) // 4, len(gaps) // 2, len(gaps) * 3 // 4]
    widths = [max(gaps[mark:]) for mark in marks]
    if widths[-1] < total.rad() * 4:
        return
    rates = [
        (log2(widths[i]) - log2(widths[i + 1])) / (log2(arb(first + marks[i + 1])) - log2(arb(first + marks[i])))
        for i in range(2)
    ]
    # A power that is still flattening may end at none.
    if not (rates[1] > 0.2 and rates[1] > 0.7 * rates[0]):
        raise unknown("the partial sums of a series are not seen to converge")
