"""Limits. Each side becomes a function of a variable that grows, and the sides must agree."""

from __future__ import annotations

from functools import partial
from itertools import combinations

from flint import acb, arb, ctx, fmpq

from derivations import expr as e
from derivations.expr import Expr, Lambda, Limit, Sym
from derivations.tree import children, fresh_name, map_children, substitute, walk
from numeric.reference.failures import NoValue, unknown
from numeric.reference.limits.differences import differentiated, refuse_enclosure
from numeric.reference.limits.extrapolation import extrapolated
from numeric.reference.limits.oscillation import CIRCULAR, STEPPING, envelope, frozen
from numeric.reference.limits.probe import Probe
from numeric.reference.limits.trend import Grows, Trend, is_blurred, trend
from numeric.reference.numbers import Infinity, Number, ball
from numeric.reference.outcomes import Diverges, Undefined
from numeric.reference.scope import Known, Scope, symbols_of

_MOST_BITS = 700
_OFFSETS = {"first": fmpq(37, 101), "second": fmpq(61, 89)}
# A limit at infinity in one of these may be meant over the integers.
_COUNTING_NAMES = frozenset("ijklmnKLMN")
_STEADY = ("log", "sqrt", "factorial", "atan", "harmonic")
_PHASES = [fmpq(1000 * i * i + 377 * i, 1009) for i in range(1, 9)]


def limit(node: Limit, scope: Scope) -> Number:
    refuse_enclosure(scope, node, "a limit")
    return differentiated(node, scope, partial(_limit, node))


def _limit(node: Limit, scope: Scope) -> Number:
    scope.run.lower_quality("estimate")
    at, (name,), body = scope.value(node.at), node.function.variables, node.function.body
    if name not in symbols_of(body):
        return scope.value(body)
    if type(at) is not Infinity:
        signs = [sign for sign in (1, -1) if "+-"[sign < 0] in node.direction]
        return _from_sides([Probe(_approaching(node, sign), scope) for sign in signs])
    if at.sign > 0 and (series := _as_series(node)) is not None:
        return _sum_in_the_limit(series, scope)
    if at.sign <= 0:
        body = substitute(body, {name: Known(at.direction) * Sym(name)})
    return _number(_at_infinity(Probe(Lambda((name,), body), scope), may_count=name in _COUNTING_NAMES))


def _approaching(node: Limit, sign: int) -> Lambda:
    """In terms of t, where x = at + sign/t. A written x - at stays exact, however small it is."""
    (name,), growing = node.function.variables, fresh_name("t", symbols_of(node) | {*node.function.variables})
    x, step = Sym(name), e.number(sign) / Sym(growing)

    def rewrite(tree: Expr) -> Expr:
        if isinstance(tree, Lambda) or name not in symbols_of(tree) or name in symbols_of(node.at):
            return tree
        if tree in (x - node.at, node.at - x):
            return step if tree == x - node.at else -step
        return map_children(tree, rewrite)

    return Lambda((growing,), substitute(rewrite(node.function.body), {name: node.at + step}))


def _as_series(node: Limit) -> Expr | None:
    (name,), body = node.function.variables, node.function.body
    if not isinstance(body, e.Sum | e.Product | e.Integral) or body.upper != Sym(name):
        return None
    is_partial = name not in symbols_of(body.function) | symbols_of(body.lower)
    return type(body)(body.function, body.lower, e.INFINITY) if is_partial else None


def _sum_in_the_limit(series: Expr, scope: Scope) -> Number:
    try:
        return scope.value(series)
    except NoValue as failure:
        if isinstance(failure.outcome, Diverges) and failure.outcome.direction:
            return Infinity(fmpq(failure.outcome.direction))
        raise


def _from_sides(probes: list[Probe]) -> Number:
    sides, failures = [], []
    for probe in probes:
        try:
            sides.append(_at_infinity(probe, may_count=False))
        except NoValue as failure:
            failures.append(failure)
    # A formula that has values on one side only, as one with a Piecewise may, has its limit from that side.
    if obstacles := [failure for failure in failures if not sides or not isinstance(failure.outcome, Undefined)]:
        raise obstacles[0]
    above, below = sides[0], sides[-1]
    if _are_apart(above, below):
        if (
            isinstance(above, acb)
            and isinstance(below, acb)
            and abs(above - below) < (above.rad() + below.rad()) * 2**20
        ):
            raise unknown("the limits from the two sides are too close to tell apart")
        if any(_leaves_real_line(probe) for probe in probes) != all(_leaves_real_line(probe) for probe in probes):
            raise unknown('the formula is real on one side only, and the two limits differ; say "+" or "-"')
        raise _no_limit("the limits from the two sides differ")
    return _number(above.union(below) if isinstance(above, acb) and isinstance(below, acb) else above)


def _no_limit(reason: str) -> NoValue:
    return NoValue(Diverges(reason, is_erratic=True))


def _leaves_real_line(probe: Probe) -> bool:
    value = probe.attempt(fmpq(2**40) + _OFFSETS["first"], 20)
    return value is not None and not value.imag.contains(0)


def _are_apart(a: acb | Grows, b: acb | Grows) -> bool:
    if isinstance(a, Grows) and isinstance(b, Grows):
        return not a.direction.overlaps(b.direction)
    return isinstance(a, Grows) or isinstance(b, Grows) or not a.overlaps(b)


def _number(found: acb | Grows) -> Number:
    if not isinstance(found, Grows):
        return found
    # The direction is known only nearly, and an imaginary part that grows more slowly does not count.
    near_axis = found.direction.imag.contains(0)
    return Infinity(fmpq(1 if found.direction.real > 0 else -1) if near_axis else found.direction)


def _at_infinity(probe: Probe, *, may_count: bool) -> acb | Grows:
    run = probe.scope.run
    bits, offset = min(ctx.prec - 24, _MOST_BITS), _OFFSETS[run.route]
    whole = _needs_integers(probe, offset)
    bound = envelope(probe)
    if bound is not probe.function.body:
        found = _oscillating(probe, bound, bits, whole=whole, may_count=may_count)
    elif whole:
        found = _over_integers(probe, bits)
    else:
        found = _smooth(probe, bits, offset, whole=False)
    if found is None:
        raise unknown("the values near a limit neither settle nor grow steadily")
    return found


def _needs_integers(probe: Probe, offset: fmpq) -> bool:
    """Raises where the formula has no value far out at all."""
    near = 2 ** min(probe.scale_bits + 3, 1 << 12 if probe.reaches_far else 7)
    with probe.scope.run.using(digits=10):
        try:
            probe(near + offset)
        except NoValue as failure:
            if not isinstance(failure.outcome, Undefined):
                return False
            try:
                probe(fmpq(near + 1))
            except NoValue:
                raise failure from None
            return True
    return False


def _over_integers(probe: Probe, bits: int) -> Trend:
    even = _smooth(probe, bits, fmpq(0), whole=True)
    odd = _smooth(probe, bits, fmpq(1), whole=True) if even is not None and _may_alternate(probe) else even
    if even is None or odd is None:
        return None
    if _are_apart(even, odd):
        raise _no_limit("the limits over the even and the odd integers differ")
    return even.union(odd) if isinstance(even, acb) and isinstance(odd, acb) else even


def _may_alternate(probe: Probe) -> bool:
    def is_plain(node: Expr) -> bool:
        if isinstance(node, e.Pow):
            return isinstance(node.base, e.Num) or isinstance(node.exponent, e.Num)
        return node.name in _STEADY if isinstance(node, e.Call) else not isinstance(node, e.Piecewise | Known)

    return not all(map(is_plain, walk(probe.function.body)))


def _smooth(probe: Probe, bits: int, offset: fmpq, *, whole: bool) -> Trend:
    counting = whole or (probe.has_loops and not probe.is_costly)
    nearby = partial(extrapolated, probe, bits, int(2 * offset > 1), whole=counting)
    if probe.is_costly or probe.has_loops:
        return nearby()
    found = trend(probe, bits, offset)
    if found is None:
        # Far values that show no trend overrule whatever near ones suggest.
        far = probe.attempt(fmpq(2**300) + offset, 20, start=512)
        return nearby() if far is None or is_blurred(far) else None
    if probe.scope.run.route == "second" and isinstance(found, acb) and isinstance(other := nearby(), acb):
        return found if found.overlaps(other) else None
    return found


def _oscillating(probe: Probe, bound: Expr, bits: int, *, whole: bool, may_count: bool) -> Trend:
    offset = fmpq(0) if whole else _OFFSETS[probe.scope.run.route]
    if (squeezed := _squeezed(probe.of(bound), bits, offset)) is not None:
        return squeezed
    if not probe.reaches_far or whole:
        # Two parities cover a change of sign, but no longer period.
        is_periodic = any(isinstance(n, e.Call) and n.name in (*CIRCULAR, *STEPPING, "gcd") for n in probe.parts())
        return _over_integers(probe, bits) if whole and probe.has_loops and not is_periodic else None
    spreads = [_spread(probe, k + 2 * probe.scale_bits, _PHASES) for k in (96, 384)]
    if spreads[0] is None or spreads[1] is None:
        return None
    if spreads[1] < spreads[0] * 2.0**-32 or spreads[1].is_zero():
        found = trend(probe, bits, offset) if _is_tame(probe) else None
        return None if isinstance(found, Grows) else found
    if may_count:
        on_integers = _spread(probe, 12 if probe.scale_bits < 8 else 96, [fmpq(i * i) for i in range(12)])
        if on_integers is None or not on_integers > spreads[0].min(arb(1)) / 8:
            raise unknown("a limit may exist over the integers, and seems not to over the reals")
    start = fmpq(2) ** (64 + 2 * probe.scale_bits)
    limits = [
        trend(probe.of(frozen(probe, start * 32**i + phase)), 40 + probe.scale_bits, offset)
        for i, phase in enumerate(_PHASES)
    ]
    known = [found for found in limits if found is not None]
    if spreads[1] > spreads[0] / 8 and any(_are_apart(a, b) for a, b in combinations(known, 2)):
        raise _no_limit("the formula keeps oscillating near the limit")
    return None


def _squeezed(bound: Probe, bits: int, offset: fmpq) -> Trend:
    """The limit of a formula whose balls hold all phases."""
    if not bound.reaches_far:
        return None
    found = trend(bound, bits, offset)
    near = bound.attempt(fmpq(2) ** (bound.scale_bits + 8) + offset, 8, most=1)
    if isinstance(found, acb) and near is not None and found.rad() <= near.rad() * 2.0**-40:
        return found
    # Wide balls hide steady growth, so the nearer ends are followed.
    found = trend(_NearerEnds(bound.function, bound.scope), bits, offset)
    return found if isinstance(found, Grows) else None


class _NearerEnds(Probe):
    """In place of a real ball, its end that is nearer to 0."""

    def __call__(self, x: Number) -> Number:
        value = ball(super().__call__(x))
        if value.contains(0) or not value.imag.is_zero():
            raise unknown("a bound does not keep clear of 0")
        return value.mid() if value.rad() * 2**20 < abs(value) else acb(value.abs_lower()) * value.real.sgn()


def _spread(probe: Probe, k: int, offsets: list[fmpq]) -> arb | None:
    """How far apart values near 2^k lie. Slow phases such as log(x) are seen by stretching as well as shifting."""
    whole = all(offset.q == 1 for offset in offsets)
    values = [
        probe.attempt(fmpq(2) ** (k + (i if whole else 5 * i)) + offset, 60 + probe.scale_bits, start=k + 200)
        for i, offset in enumerate(offsets)
    ]
    known = [value for value in values if value is not None]
    return max((a - b).abs_lower() for a, b in combinations(known, 2)) if len(known) == len(values) else None


def _is_tame(probe: Probe) -> bool:
    """Whether what oscillates stands only in sums and products, so that it has no spikes for samples to miss."""

    def oscillates(tree: Expr) -> bool:
        return probe.varies(tree) and envelope(probe.of(tree)) is not tree

    for node in probe.parts():
        if isinstance(node, e.Div) and oscillates(node.denominator):
            return False
        if isinstance(node, e.Pow) and oscillates(node.base) and not isinstance(node.exponent, e.Num):
            return False
        if isinstance(node, e.Call | e.Piecewise) and any(map(oscillates, children(node))):
            return False
        if isinstance(node, e.Call) and node.name in ("tan", "cot", "sec", "csc") and oscillates(node):
            return False
    return True
