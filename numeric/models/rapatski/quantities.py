"""The models as functions from numbers to one number, for `workings eval` and for the paper's claims.

Stages are numbered from 1 to 3. Where no infectivities or groups are given, they are the dissertation's.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from numeric.models.arguments import real, whole
from numeric.models.rapatski import fitting
from numeric.models.rapatski.poisson import simulate_stages
from numeric.models.rapatski.population import SAN_FRANCISCO, Population
from numeric.models.rapatski.risk import solve_risk
from numeric.models.rapatski.stages import BEST_FIT, FIRST_YEAR, endemic_prevalence, run_stages

_SIMULATED_EPIDEMICS = 10
_PAST_THE_PEAK = 2010


def accumulated_risk(S: float) -> float:
    return SAN_FRANCISCO.accumulated_risk(S)


def bathhouse_from_total(S: float) -> float:
    return float(SAN_FRANCISCO.bathhouse_susceptible(accumulated_risk(S)))


def group_from_total(S: float, C: float) -> float:
    return math.exp(-real("C", C, at_least=0) * accumulated_risk(S))


def prevalence(year: float, primary: float, asymptomatic: float, symptomatic: float) -> float:
    year = real("year", year, at_least=FIRST_YEAR)
    return float(run_stages((primary, asymptomatic, symptomatic), until=year).prevalence(year))


def rms_error(primary: float, asymptomatic: float, symptomatic: float) -> float:
    return fitting.rms_error((primary, asymptomatic, symptomatic))


def symptomatic_share(year: float) -> float:
    epidemic = run_stages(until=real("year", year, at_least=FIRST_YEAR))
    return float(epidemic.at(year, epidemic.compartments[:, -1] @ SAN_FRANCISCO.sizes))


def symptomatic_bathhouse_share(year: float) -> float:
    epidemic = run_stages(until=real("year", year, at_least=FIRST_YEAR))
    return float(epidemic.at(year, epidemic.compartments[:, -1] @ SAN_FRANCISCO.weights))


def primary_attribution(year: float) -> float:
    """The share of all infections so far that men in the primary stage caused."""
    epidemic = run_stages(until=real("year", year, at_least=FIRST_YEAR))
    return float(epidemic.at(year, epidemic.infections[:, 0]) / epidemic.at(year, epidemic.infections.sum(axis=1)))


def peak_prevalence() -> float:
    """With the capped step, since the linear one fails before the peak."""
    epidemic = run_stages(until=_PAST_THE_PEAK, rule="capped")
    return float(np.max(epidemic.compartments.sum(axis=1) @ SAN_FRANCISCO.sizes))


def equilibrium_prevalence(reduction: float) -> float:
    """With all contact rates divided by `reduction`, which is the same as dividing the infectivities."""
    return endemic_prevalence(np.array(BEST_FIT) / real("reduction", reduction, at_least=1))


def simulated_prevalence(year: float, *, seed: int) -> tuple[float, float]:
    """The mean over Poisson epidemics, and its standard error."""
    seeds = np.random.default_rng(seed).integers(2**32, size=_SIMULATED_EPIDEMICS)
    sample = np.array([simulate_stages(seed=one, until=year).prevalence(year) for one in seeds])
    return float(sample.mean()), float(sample.std(ddof=1)) / math.sqrt(sample.size)


@lru_cache(maxsize=32)
def best_fit(two_groups: tuple[float, float] | None = None, *, tied: bool = False) -> fitting.StageFit:
    """For the six groups, or for a core of 10% and the rest with these two contact rates."""
    return fitting.fit_infectivities(Population([0.1, 0.9], two_groups) if two_groups else SAN_FRANCISCO, tied=tied)


def fitted_infectivity(stage: int) -> float:
    return float(best_fit().infectivities[_index(stage)])


def fitted_error() -> float:
    return best_fit().rms_error


def infectivity_margin(stage: int, change: float) -> float:
    return float(best_fit().margins(change)[_index(stage)])


def two_group_infectivity(stage: int, core: float, rest: float) -> float:
    return float(best_fit((core, rest)).infectivities[_index(stage)])


def two_group_error(core: float, rest: float) -> float:
    return best_fit((core, rest)).rms_error


def tied_infectivity(stage: int) -> float:
    return float(best_fit(tied=True).infectivities[_index(stage)])


def tied_error() -> float:
    return best_fit(tied=True).rms_error


def risk_model_susceptible(t: float, a: float) -> float:
    return float(solve_risk(real("t", t), impulse=a).susceptible)


def one_group_susceptible(t: float, a: float, C: float) -> float:
    return float(solve_risk(real("t", t), Population([1], [C]), impulse=a).susceptible)


def exponential_groups_susceptible(t: float, a: float, C: float) -> float:
    """For a continuum of contact rates, exponentially distributed with the mean C."""
    mean = real("C", C, above=0)
    population = Population.continuum(lambda rank: -mean * np.log(rank))
    return float(solve_risk(real("t", t), population, impulse=a).susceptible)


@lru_cache(maxsize=32)
def lagged_susceptible(t: float, a: float, delta: float) -> float:
    return float(solve_risk(real("t", t), impulse=a, lag=delta).susceptible)


def _index(stage: int) -> int:
    return whole("stage", stage, at_least=1, at_most=3) - 1
