"""A test for divergence at an end of a piece. It says so only where the growth follows a steady law, very far out."""

from __future__ import annotations

import math
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from derivations.expr import Num
from derivations.tree import walk
from numeric.reference.failures import NoValue, diverges
from numeric.reference.integrals.integrand import Ball, Integrand
from numeric.reference.integrals.pieces import DEEPEST_BITS, Piece, log_size, tier
from numeric.reference.jets import centre
from numeric.reference.numbers import Exact, Number, ball, height, is_scalar
from numeric.reference.scope import Known, symbols_of

_SIGN_SAMPLES, _SIGN_SAMPLES_IF_COSTLY = 24, 4
_GOLDEN = (math.sqrt(5) - 1) / 2


def check_end(piece: Piece, side: int) -> None:
    """Raise `Diverges` if the integral surely does so at this end."""
    scale = bits_of_constants(piece.integrand, [end.number for end in (piece.chart.lower, piece.chart.upper) if end])
    costly = piece.integrand.is_costly
    nearest = 4.0 * scale + 100
    reaches = [2.0**k for k in (100, 40, 20, 14, 12, 11, 10, 9, 8) if 2**k >= nearest and not (costly and k > 12)]
    if piece.integrand.run.route == "second":
        reaches = [reach * 1.125 for reach in reaches]
    for reach in reaches:
        depth = piece.chart.depth(side * reach)
        if depth > DEEPEST_BITS:
            continue
        # Out to moderate distances there are bits enough for exp(x), and for differences that cancel.
        bits = ctx.prec + 4 * scale + 256 + (0 if reach > 2**13 else 2.5 * reach)
        with ctx.workprec(tier(bits)):
            values = _values(piece, [side * reach / 2**k for k in (3, 2, 1, 0)])
            if values is None:
                continue
            if all(value.rel_accuracy_bits() > 16 for value in values):
                if grows(values, None if costly else scale, least_power=-1):
                    _raise_if_steady(piece, side * reach, values[-1])
                return
            if values[-1].abs_upper() < values[0].abs_lower() or values[-1].abs_upper() < arb((1, -(2**20))):
                return


def _values(piece: Piece, us: list[float] | list[arb]) -> list[Ball] | None:
    nodes, slopes = piece.chart.nodes(list(map(arb, us)))
    column = piece.integrand.columns(nodes)[0][piece.component]
    values = [value * slope for value, slope in zip(column, slopes, strict=True)]
    return values if all(value.is_finite() for value in values) else None


def grows(values: list[Ball], scale: int | None, least_power: int) -> bool:
    """Fit log|value| = a*u + b*log(u) + c at u, 2u, 4u and again at 2u, 4u, 8u.

    True if a > 0, or a = 0 and b >= `least_power`. A law that only holds for a while shows as a change in a.
    `scale` is the bits of the constants, or None for values that are estimates.
    """
    logs = [abs(value).log() for value in values]
    earlier, later = _rates(logs)
    last_step = logs[3] - logs[2]
    if earlier > 0 and later > earlier * 1.2 and last_step > 0:
        # Faster than any power, so the exponent itself must follow a steady law. That of exp(x - x^1.001/9) turns.
        earlier, later = _rates([log.log() for log in logs])
        return bool(later > earlier - 1e-6)
    if earlier > 0 and later > 0 and last_step > 0:
        return bool(later > earlier * 0.999)
    tiny = arb((1, -20 if scale is None else -2 * scale - 64))
    if not abs(later) < tiny:
        return False
    return bool(last_step > (0 if scale is None else least_power * arb(2).log()) - 8 * tiny)


def _rates(logs: list[arb]) -> tuple[arb, arb]:
    """a*u from the first three, and from the last three."""
    steps = [after - before for before, after in pairwise(logs)]
    return steps[1] - steps[0], (steps[2] - steps[1]) / 2


def _raise_if_steady(piece: Piece, u: float, last: Ball) -> None:
    """Growth proves nothing if the values turn, as those of exp(i*x)/sqrt(x) do."""
    samples = _SIGN_SAMPLES_IF_COSTLY if piece.integrand.is_costly else _SIGN_SAMPLES
    nearby = _values(piece, [arb(u) + (k * _GOLDEN % 1) / 2 ** (k % 12 + 10) for k in range(1, samples + 1)])
    if nearby is None or not all(acb(value / last).real > abs(acb(value / last).imag) for value in nearby):
        return
    if type(last) is not arb and not last.imag.is_zero():
        raise diverges(_reason(piece, u))
    before = _values(piece, [u * (0.5 + (k * _GOLDEN % 1) / 2) for k in range(1, samples + 1)])
    steady = before is not None and all(acb(value / last).real > 0 for value in before)
    if steady:
        raise diverges(_reason(piece, u), 1 if acb(last).real > 0 else -1)


def _reason(piece: Piece, u: float) -> str:
    chart = piece.chart
    if not piece.integrand.is_as_written:
        return f"the integral over {piece.integrand.variable} diverges"
    if u > 0 and not chart.is_finite:
        place = "oo" if chart.lower else "-oo"
    else:
        end = chart.lower if chart.lower and u < 0 else chart.upper
        number = end.number if end else None
        place = str(number) if type(number) is fmpq else ball(number).real.mid().str(10, radius=False)
    return f"the integral over {piece.integrand.variable} diverges at {place}"


def bits_of_constants(integrand: Integrand, ends: list[Number]) -> int:
    """A law of growth may change at any scale that the numbers in the formula can spell."""
    numbers = [centre(integrand.scope.variables[name]) for name in symbols_of(integrand.function)]
    for node in walk(integrand.function.body):
        if isinstance(node, Num | Known) or not symbols_of(node):
            try:
                numbers.append(integrand.scope.value(node))
            except NoValue:
                continue
    return max((_bits(number) for number in (*numbers, *ends) if is_scalar(number)), default=0)


def _bits(number: Number) -> int:
    if type(number) in (fmpq, Exact):
        return height(number)
    size = abs(log_size(ball(number).abs_upper()))
    return math.ceil(min(size, 1e6) / math.log(2)) if size < math.inf else 0
