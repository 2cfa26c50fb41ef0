"""An integral to oo that oscillates: each wave is integrated by half-periods, and the alternating sum accelerated."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from derivations import expr as e
from derivations.expr import Expr, Lambda
from numeric.reference.failures import NoValue, diverges, unknown
from numeric.reference.integrals.divergence import bits_of_constants, grows
from numeric.reference.integrals.guards import Guard, guards_of
from numeric.reference.integrals.integrand import Ball, Integrand
from numeric.reference.integrals.marks import cut, order
from numeric.reference.integrals.phases import Phase
from numeric.reference.integrals.pieces import DEEPEST_BITS, Chart, Place, tier
from numeric.reference.integrals.quadrature import gauss, gentle_points, over_gentle_piece, over_piece, total
from numeric.reference.integrals.rotation import can_rotate, rotated
from numeric.reference.integrals.rules import with_error
from numeric.reference.integrals.waves import Expansion
from numeric.reference.numbers import ZERO
from numeric.reference.outcomes import Diverges
from numeric.reference.scope import Scope

# Where the waves take over from the ordinary rule, in half-periods of the fastest.
_HEAD = 4
_DAMPED_WITHIN = 50
_LONGEST_HEAD = 600
_MOST_DOUBLINGS = 3
_FEW_WAVES = 3
_FIRST_CHECKED, _CHECKED_EVERY = 2, 12


def oscillating(
    integrand: Integrand, expansion: Expansion, lower: Place, tolerance: float, head: Callable[[Place], list[Ball]]
) -> list[Ball]:
    """`head` integrates from `lower` to a finite place."""
    variable, scope = integrand.variable, integrand.scope
    phases = [Phase(tree, variable, scope) for tree in expansion.phases]
    nonlinear = {term.phase for term in expansion.terms()} if not all(phase.is_linear for phase in phases) else ()
    start = _past_the_last_mark(expansion, [Phase(tree, variable, scope) for tree in nonlinear], integrand, lower)
    halfway = (start + lower.value) / 2
    if start > halfway and any(abs(p.at(start) - p.at(halfway)) > _LONGEST_HEAD for p in phases):
        raise unknown("the integrand oscillates too often before it settles")
    if scope.run.route == "second":
        start = min(phase.after(start, 1.37) for phase in phases)
    if (end := _where_damped(integrand, phases, lower, start, tolerance)) is not None:
        return head(Place.fixed(acb(end)))
    start = min(phase.after(start, _HEAD) for phase in phases)
    # The routes differ where they can afford to.
    if (scope.run.route == "first" or len(expansion.terms()) > _FEW_WAVES) and can_rotate(integrand, expansion, start):
        parts = [partial(rotated, integrand, expansion, start, tolerance)]
    else:
        waves = _by_frequency(expansion, variable, scope)
        may_cancel = len(phases) > 1 and not all(phase.is_linear for phase in phases)
        parts = []
        for phase, body in waves:
            part = integrand if len(waves) == 1 and phase else Integrand(Lambda((variable,), body), scope, integrand)
            parts.append(partial(_of_one_wave, part, phase, start, tolerance, may_cancel=may_cancel))
    return total([*parts, partial(head, Place.fixed(acb(start)))])


def _of_one_wave(part: Integrand, phase: Phase | None, start: arb, tolerance: float, *, may_cancel: bool) -> list[Ball]:
    """Waves of unlike frequencies cannot cancel, but those with the phases x and x + 1/x may."""
    try:
        if phase is None:
            return over_piece(part, Chart(Place.fixed(acb(start)), None), tolerance)
        _check_convergence(part, phase, start)
        return _by_half_periods(part, phase, start, tolerance)
    except NoValue as failure:
        if may_cancel and isinstance(failure.outcome, Diverges):
            raise unknown("parts of the integrand diverge, and may cancel") from None
        raise


def _by_frequency(expansion: Expansion, variable: str, scope: Scope) -> list[tuple[Phase | None, Expr]]:
    """The waves, with those of one frequency put together. The phase is None for the part that does not oscillate."""
    groups: list[tuple[Phase | None, list[Expr]]] = [(None, [])]
    by_phase: dict[Expr, list[Expr]] = {}
    for term in expansion.terms():
        by_phase.setdefault(term.phase, []).append(term.amplitude * term.wave)
    for tree, terms in by_phase.items():
        phase = Phase(tree, variable, scope)
        if not (_differ(phase, None) if phase.is_linear else expansion.turns_fast(tree)):
            groups[0][1].extend(terms)
        elif alike := [others for other, others in groups[1:] if not _differ(phase, other)]:
            alike[0].extend(terms)
        else:
            groups.append((phase, terms))
    return [(phase, e.Add(tuple(terms))) for phase, terms in groups if terms]


def _differ(phase: Phase, other: Phase | None) -> bool:
    if not phase.is_linear or (other and not other.is_linear):
        return True
    return bool(order(Place(lambda: phase.frequency), Place(lambda: other.frequency if other else ZERO)))


def _past_the_last_mark(expansion: Expansion, phases: list[Phase], integrand: Integrand, lower: Place) -> arb:
    """Beyond this the amplitudes are smooth and the phases monotonic."""
    envelope = Lambda((integrand.variable,), expansion.envelope)
    guards = [*guards_of(envelope), Guard("peak", envelope)]
    for phase in phases:
        if not phase.is_linear:
            slope = e.Derivative(phase.function, e.Sym(integrand.variable), e.ONE)
            guards += [*guards_of(phase.function), Guard("zero", Lambda((integrand.variable,), slope))]
    last = cut(guards, integrand.scope, lower, None)[-2] or lower
    return (last.value if last is lower else last.value + (abs(last.value) + 1) / 2).upper()


def _where_damped(integrand: Integrand, phases: list[Phase], lower: Place, start: arb, tolerance: float) -> arb | None:
    """A place, within a few periods, past which the integrand is negligible."""
    end = min(phase.after(start, _DAMPED_WITHIN) for phase in phases)
    length = end - lower.value
    shares = [arb(0.77) ** k for k in range(1, 40)] + [arb(0.3) ** k for k in range(9, 60, 3)]
    further = [arb(1.07) ** k for k in range(6)] + [arb(1.9) ** (k * k) for k in range(1, 28, 2)]
    shares = [*reversed(shares), *further]
    columns, _ = integrand.columns([(lower.value + length * share).mid() for share in shares])
    last = max(
        _last_that_matters([y * x for y, x in zip(column, shares, strict=True)], tolerance) for column in columns
    )
    if last >= len(shares) - len(further):
        return None
    return max(start, (lower.value + length * shares[min(last + 2, len(shares) - len(further))]).mid())


def _last_that_matters(masses: list[Ball], tolerance: float) -> int:
    """Once the values have all but vanished, one that overflows on the way, as in exp(-cosh(x)), counts for nothing."""
    top = max((mass.abs_lower() for mass in masses if mass.is_finite()), default=arb(0))
    if not top > 0:
        return len(masses) if any(not mass.is_zero() for mass in masses) else 0
    floor, last, vanished = top * arb(tolerance).exp() / 1e4, 0, False
    for position, mass in enumerate(masses):
        if mass.is_finite() or not vanished:
            last = last if abs(mass) <= floor else position
            vanished = bool(abs(mass) <= floor * arb(8 * tolerance).exp())
    return last


def _check_convergence(integrand: Integrand, phase: Phase, start: arb) -> None:
    """Acceleration gives a value to a divergent series too, so the half-periods must be seen to die away."""
    scale = bits_of_constants(integrand, [acb(start)])
    reach = (4 * scale + 200) * (1.0 if integrand.run.route == "first" else 1.125)
    if 8 * reach > 2 * DEEPEST_BITS:
        raise unknown("the constants of an oscillating integrand are too long")
    with ctx.workprec(tier(ctx.prec + 8 * reach)):
        xs = [arb(reach / 2**k).exp().mid() + abs(start) for k in (3, 2, 1, 0)]
        quarters = [phase.after(x.mid(), 0.5) for x in xs]
        for column in integrand.columns([*map(arb.mid, xs), *quarters])[0]:
            pairs = zip(column[:4], column[4:], xs, quarters, strict=True)
            sizes = [abs(acb(abs(a), abs(b))) * (quarter - x) for a, b, x, quarter in pairs]
            if all(size.rel_accuracy_bits() > 16 and size > 0 for size in sizes):
                earlier, later = sizes[2] / sizes[1], sizes[3] / sizes[2]
                if later < 0.9 and (later < earlier * 1.02 or later < 1e-9):
                    continue
                if grows(sizes, scale, least_power=0):
                    raise diverges(f"the integral over {integrand.variable} oscillates without dying away")
            elif sizes[-1].abs_upper() < arb((1, -round(2 * reach))):
                continue
            raise unknown("cannot tell whether the oscillation of the integrand dies away")


def _by_half_periods(integrand: Integrand, phase: Phase, start: arb, tolerance: float) -> list[Ball]:
    epsilon, count = arb(tolerance).exp(), round(-tolerance / 1.7) + 10
    for _ in range(_MOST_DOUBLINGS):
        rows = _between(integrand, phase.edges(start, count), tolerance)
        results = []
        for terms in zip(*rows, strict=True):
            fine, coarse = _accelerated(terms, count // 10 + 2), _accelerated(terms[:-6], count // 10)
            change, scale = (fine.mid() - coarse.mid()).abs_upper(), max(term.abs_upper() for term in terms)
            if change <= epsilon * scale + fine.rad():
                results.append(with_error(fine, 16 * change + epsilon * scale))
        if len(results) == integrand.components:
            return results
        count *= 2
    raise unknown("the sum over the half-periods of the integrand does not settle")


def _between(integrand: Integrand, edges: list[arb], tolerance: float) -> list[list[Ball]]:
    """The amplitude only gets smoother, so once one plain rule has been seen to suffice, it is checked now and then."""
    rows: list[list[Ball]] = []
    errors: list[arb] = []
    trusted = False
    for k, (a, b) in enumerate(pairwise(edges)):
        plain, _ = gauss(integrand, a, b, gentle_points(tolerance))
        if trusted and k % _CHECKED_EVERY and all(value.is_finite() for value in plain):
            rows.append([with_error(value, error) for value, error in zip(plain, errors, strict=True)])
            continue
        rows.append(over_gentle_piece(integrand, Chart(Place.fixed(acb(a)), Place.fixed(acb(b))), tolerance))
        errors = [abs(rough.mid() - fine.mid()) + fine.rad() for rough, fine in zip(plain, rows[-1], strict=True)]
        sizes = [max(abs(value).upper() for value in column) for column in zip(*rows, strict=True)]
        trusted = k >= _FIRST_CHECKED and all(
            x <= size * arb(tolerance).exp() for x, size in zip(errors, sizes, strict=True)
        )
    return rows


def _accelerated(terms: tuple[Ball, ...], plain: int) -> Ball:
    """After `plain` terms, the weights of Cohen, Rodriguez Villegas and Zagier for an alternating series."""
    n = len(terms) - plain
    coefficients = [fmpq(1)]
    for k in range(n):
        coefficients.append(coefficients[-1] * fmpq(2 * (n + k) * (n - k), (2 * k + 1) * (k + 1)))
    whole = left = sum(coefficients, ZERO)
    total = sum(terms[:plain])
    for term, coefficient in zip(terms[plain:], coefficients, strict=False):
        left -= coefficient
        total += term * arb(left / whole)
    return total
