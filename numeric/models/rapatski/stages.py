"""The stage model (1.1) to (1.8), in steps of a quarter of a year, with the bookkeeping of Appendix B."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from derivations.errors import InputError
from numeric.models.arguments import Array, real, reals
from numeric.models.rapatski.population import SAN_FRANCISCO, Population

Rule = Literal["linear", "capped", "exponential"]

BEST_FIT = (0.024, 0.002, 0.299)
STEP = 0.25
FIRST_YEAR, FIRST_PREVALENCE = 1978, 0.045
STAGE_YEARS = np.array([2 * STEP, 7, 3])

# A state has S, P1, P2, L1, L2, L3 and A along its first axis. Each feeds the next, and deaths are replaced in S.
_FED_BY = np.arange(7) - 1
# The share of each that moves on in a step. That of S depends on the risk.
_MOVING_ON = np.array([0, 1, 1, 3 * STEP / 7, 3 * STEP / 7, 3 * STEP / 7, STEP / 3])
# What each counts for in each stage when it comes to infecting: P1 twice, and P2 not at all.
_INFECTING = np.array([[0, 2, 0, 0, 0, 0, 0], [0, 0, 0, 1, 1, 1, 0], [0, 0, 0, 0, 0, 0, 1]], dtype=float)
_ROUNDING, _RUNAWAY = 1e-12, 10
_SEED, _EXTINCT = 1e-5, 1e-13
_LONGEST_LEAD_IN = 300
_LONGEST_RUN = 1000


@dataclass(frozen=True)
class StageEpidemic:
    """`compartments[step, compartment, group]` are P1, P2, L1, L2, L3 and A, as shares of each group.

    `years` are shifted so that the prevalence passes 4.5% at 1978. `infections[step, stage]` is the share of the
    population that each stage has infected so far.
    """

    population: Population
    years: Array
    compartments: Array
    infections: Array

    def prevalence(self, years: ArrayLike) -> Array:
        """The infected share of the population: the corrected (1.9). Between steps it is interpolated linearly."""
        return self.at(years, self.compartments.sum(axis=1) @ self.population.sizes)

    def at(self, years: ArrayLike, series: Array) -> Array:
        """Interpolate anything that has one value for each step."""
        return np.interp(reals("years", years, at_least=self.years[0], at_most=self.years[-1]), self.years, series)


def run_stages(
    infectivities: ArrayLike = BEST_FIT,
    population: Population = SAN_FRANCISCO,
    *,
    until: float = 1984,
    rule: Rule = "linear",
) -> StageEpidemic:
    """The epidemic for a primary, an asymptomatic and a symptomatic infectivity, from 1 in 100,000 infected.

    The printed step is "linear": it infects the share x = C*dt*R of a group's susceptibles, and x may exceed 1.
    At the best fit that makes a fraction negative from 1986 on, which is an error here. "capped" takes min(x, 1), and
    "exponential" takes 1 - exp(-x).

    >>> round(float(run_stages().prevalence(1984)), 2)
    0.71
    """
    epidemic = run_expected(checked_infectivities(infectivities), population, checked_until(until), checked_rule(rule))
    if epidemic is None:
        raise InputError("the epidemic dies out or is too slow to reach a prevalence of 4.5%: raise the infectivities")
    if epidemic.compartments.sum(axis=1).max() > 1 + _ROUNDING:
        raise InputError('the linear step infects more men than a group has: stop earlier, or use rule="capped"')
    return epidemic


def checked_until(until: float) -> float:
    return real("until", until, at_least=FIRST_YEAR, at_most=FIRST_YEAR + _LONGEST_RUN)


def checked_rule(rule: Rule) -> Rule:
    if rule not in get_args(Rule):
        raise InputError(f"rule is linear, capped or exponential, not {rule!r}")
    return rule


def checked_infectivities(infectivities: ArrayLike) -> Array:
    strengths = reals("infectivities", infectivities, at_least=0, at_most=1)
    if strengths.shape != (3,):
        raise InputError("infectivities must be three numbers: primary, asymptomatic and symptomatic")
    return strengths


def run_expected(strengths: Array, population: Population, until: float, rule: Rule) -> StageEpidemic | None:
    start = min(0.5, _SEED / population.sizes[population.core])
    return run_from(start, strengths, population, until, rule, lambda flows, available: flows)


def run_from(
    seeded: float,
    strengths: Array,
    population: Population,
    until: float,
    rule: Rule,
    realised: Callable[[Array, Array], Array],
) -> StageEpidemic | None:
    """The epidemic from the share `seeded` of the core in P1, or None if the prevalence never reaches 4.5%.

    `realised` turns the expected flows out of S and each compartment, and what these hold, into the actual flows.
    A linear step that runs away ends the run early.
    """
    sizes, exposures = population.sizes, STEP * population.contacts
    state = np.zeros((len(_MOVING_ON), sizes.size))
    state[0] = 1
    state[:2, population.core] = 1 - seeded, seeded
    states, infections, moving_on = [state], [np.zeros(3)], np.outer(_MOVING_ON, np.ones(sizes.size))
    infecting, prevalence, crossing = strengths[:, None] * _INFECTING, 1 - state[0] @ sizes, math.inf
    while len(states) - 1 <= crossing + (until - FIRST_YEAR) / STEP and abs(prevalence) < _RUNAWAY:
        if math.isinf(crossing) and (prevalence < _EXTINCT or len(states) * STEP > _LONGEST_LEAD_IN):
            return None
        risks = infecting @ (state @ population.weights)
        risk = risks.sum()
        moving_on[0] = _infected_share(exposures * risk, rule)
        flows = realised(moving_on * state, state)
        state = state - flows + flows[_FED_BY]
        states.append(state)
        infections.append(risks * (flows[0] @ sizes / risk if risk else 0))
        before, prevalence = prevalence, 1 - state[0] @ sizes
        if math.isinf(crossing) and prevalence >= FIRST_PREVALENCE:
            crossing = len(states) - 2 + (FIRST_PREVALENCE - before) / (prevalence - before)
    years = FIRST_YEAR + STEP * (np.arange(len(states)) - crossing)
    return StageEpidemic(population, years, np.array(states)[:, 1:], np.cumsum(infections, axis=0))


def _infected_share(exposure: Array, rule: Rule) -> Array:
    if rule == "exponential":
        return -np.expm1(-exposure)
    return np.minimum(exposure, 1) if rule == "capped" else exposure


def endemic_prevalence(infectivities: ArrayLike = BEST_FIT, population: Population = SAN_FRANCISCO) -> float:
    """The prevalence at the fixed point of (1.1) to (1.8), which is 0 at or below the threshold.

    >>> round(endemic_prevalence(), 3)
    0.832
    """
    per_contact, contacts = checked_infectivities(infectivities) @ STAGE_YEARS, population.contacts

    # The exposure is the risk per contact times the length of an infection. A group's odds of being infected are
    # its contacts times that.
    def surplus(exposure: float) -> float:
        return per_contact * population.weights @ (contacts / (1 + contacts * exposure)) - 1

    if surplus(0) <= 0:
        return 0.0
    odds = contacts * brentq(surplus, 0, 2 * per_contact, xtol=1e-300, maxiter=2000)
    return float(population.sizes @ (odds / (1 + odds)))
