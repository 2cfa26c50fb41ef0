"""The delay equations (11) and (48), closed by (33) and (34) and solved one latency at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from derivations.errors import InputError
from numeric.models.arguments import Array, real, reals
from numeric.models.cardell_kanouse.heterogeneity import Heterogeneity

_MAX_LATENCIES = 10_000


@dataclass(frozen=True)
class Epidemic:
    """Shares of a group's population, each with the shape of `times`. `incidence` is -d(X/P)/dt."""

    times: Array
    uninfected: Array
    infected: Array
    dead: Array
    incidence: Array


def solve_epidemic(
    times: ArrayLike, heterogeneity: Heterogeneity, *, rate: float, prevalence: float, latency: float = math.inf
) -> Epidemic:
    """One population under (11), where `rate` is the paper's alpha times P. Good to about 1e-10.

    The share `prevalence` is infected at time 0, selected by susceptibility as in (4), and nobody before that.
    Everyone dies one `latency` after infection, and counts as dead from that instant.

    >>> epidemic = solve_epidemic(96, Heterogeneity.power_law(4, 1), rate=0.20934, prevalence=0.01)
    >>> round(float(epidemic.uninfected), 3)
    0.332
    """
    rate, prevalence = real("rate", rate, at_least=0), real("prevalence", prevalence, at_least=0, below=1)
    return solve_groups(times, [heterogeneity], rates=rate, mixing=[[1]], prevalence=prevalence, latency=latency)[0]


def uninfected_at(t: float, rate: float, q: float, r: float, prevalence: float, tau: float) -> float:
    """X/P at time `t`, with Q = (X/P)^q, R = (X/P)^r and the latency `tau`."""
    heterogeneity, t = Heterogeneity.power_law(q, r), real("t", t, at_least=0)
    return float(solve_epidemic(t, heterogeneity, rate=rate, prevalence=prevalence, latency=tau).uninfected)


def solve_groups(
    times: ArrayLike,
    heterogeneities: Sequence[Heterogeneity],
    *,
    rates: ArrayLike,
    mixing: ArrayLike,
    prevalence: ArrayLike,
    latency: float = math.inf,
    sizes: ArrayLike = 1,
) -> list[Epidemic]:
    """J groups under (48), each started as in `solve_epidemic`. Row j of `mixing` holds theta_jk and sums to 1.

    By default Y_k is read as a share of group k, so that splitting a group in two changes nothing. Give the `sizes`
    P_k to read it as a head count, as (48) is printed. `rates`, `prevalence` and `sizes` take one number or J.
    """
    count = len(heterogeneities)
    if not count or not all(isinstance(group, Heterogeneity) for group in heterogeneities):
        raise InputError("each group needs a Heterogeneity, such as Heterogeneity.power_law(4, 2)")
    times, latency = reals("times", times, at_least=0), real("latency", latency, above=0, infinite=True)
    theta = reals("mixing", mixing, at_least=0)
    if theta.shape != (count, count) or not np.allclose(theta.sum(axis=1), 1, rtol=0, atol=1e-9):
        raise InputError(f"mixing must have {count} rows of {count} shares, and each row must sum to 1")
    alpha = _for_each_group("rates", reals("rates", rates, at_least=0), count)
    people = _for_each_group("sizes", reals("sizes", sizes, above=0), count)
    seeds = _for_each_group("prevalence", reals("prevalence", prevalence, at_least=0, below=1), count)

    def hazard(now: Array, lagged: Array) -> Array:
        now, lagged = np.maximum(now, 0), np.maximum(lagged, 0)
        infectivity = [g.released(d) - g.released(b) for g, d, b in zip(heterogeneities, now, lagged, strict=True)]
        susceptibility = [g.susceptibility(d) for g, d in zip(heterogeneities, now, strict=True)]
        return alpha * susceptibility * (theta @ (people * np.maximum(infectivity, 0)))

    now, lagged = _method_of_steps(hazard, -np.log1p(-seeds), latency, times.ravel())
    hazards = np.reshape([hazard(*pair) for pair in zip(now, lagged, strict=True)], now.shape)
    columns = (np.exp(-now), np.exp(-lagged) * -np.expm1(lagged - now), -np.expm1(-lagged), np.exp(-now) * hazards)
    return [Epidemic(times, *(column[:, j].reshape(times.shape) for column in columns)) for j in range(count)]


def _for_each_group(name: str, values: Array, count: int) -> Array:
    if values.shape not in ((), (count,)):
        raise InputError(f"{name} must be one number, or one for each of the {count} groups")
    return np.broadcast_to(values, count)


def _method_of_steps(
    slope: Callable[[Array, Array], Array], start: Array, latency: float, times: Array
) -> tuple[Array, Array]:
    """The state at each time and one latency earlier, a row for each time. The state is 0 before time 0."""
    horizon = times.max(initial=0)
    if horizon / latency > _MAX_LATENCIES:
        raise InputError(f"the times span more than {_MAX_LATENCIES:,} latencies; check that their units agree")
    stretches, offsets = np.divmod(times, latency)
    now, lagged = np.empty((2, times.size, start.size))
    tolerance = max(1e-14 * start.max(), 1e-300)

    def nobody(offset: float) -> Array:
        return np.zeros_like(start)

    def slope_after(earlier: Callable[[float], Array], offset: float, state: Array) -> Array:
        return slope(state, earlier(offset))

    previous = nobody
    for stretch in range(int(stretches.max(initial=0)) + 1):
        span = (0, min(latency, horizon))
        solution = solve_ivp(
            partial(slope_after, previous), span, start, "DOP853", rtol=1e-12, atol=tolerance, dense_output=True
        )
        if not solution.success:
            raise InputError(f"the delay equation cannot be solved for these parameters: {solution.message}")
        for row in np.flatnonzero(stretches == stretch):
            lagged[row] = np.maximum(previous(offsets[row]), 0)
            now[row] = np.maximum(solution.sol(offsets[row]), lagged[row])
        previous, start = solution.sol, solution.y[:, -1]
    return now, lagged
