"""Rigorous integration by Arb, along a finite path on which the integrand is holomorphic."""

from __future__ import annotations

from flint import acb, arb, ctx

from numeric.deadline import OutOfTime
from numeric.reference.failures import NoValue
from numeric.reference.integrals.integrand import Integrand
from numeric.reference.numbers import ball

_NAN = acb("nan")
_CALLS_PER_BIT = 12
_SLACK_BITS = 20


def enclosure(integrand: Integrand, lower: acb, upper: acb) -> acb | None:
    """None where Arb cannot reach the precision within its allowance of calls."""
    run = integrand.run
    stopped: list[BaseException] = []

    def value(x: acb, analytic: bool) -> acb:
        if stopped:
            return acb(0)
        before, run.analytic = run.analytic, analytic
        try:
            return ball(integrand.value(x))
        except NoValue:
            return _NAN
        except (OutOfTime, KeyboardInterrupt) as error:  # An exception cannot pass through Arb.
            stopped.append(error)
            return _NAN
        finally:
            run.analytic = before

    length = upper - lower
    # The constants are evaluated first, since they need not be holomorphic.
    samples = [value(lower + length * share, False) for share in (0.07, 0.31, 0.53, 0.89)]
    margin = arb(0, (length * arb((1, -16))).abs_upper())
    if all(z.is_finite() for z in (*samples, *(value(end + acb(margin, margin), True) for end in (lower, upper)))):
        size = max(sample.abs_upper() for sample in samples) * abs(length)
        goal = arb((1, _SLACK_BITS - ctx.prec))
        limits = {"eval_limit": 1000 + _CALLS_PER_BIT * ctx.prec, "depth_limit": 60}
        result = acb.integral(value, lower, upper, rel_tol=goal, abs_tol=(goal * size).mid(), **limits)
        if not stopped and result.is_finite() and result.rad() <= 1024 * goal * max(size.mid(), result.abs_lower()):
            return result
    if stopped:
        raise stopped[0]
    return None
