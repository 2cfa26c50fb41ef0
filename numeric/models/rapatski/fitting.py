"""Fitting the three infectivities to yearly prevalences, by the least RMS error (1.11)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from derivations.errors import InputError
from numeric.models.arguments import Array, real, reals
from numeric.models.rapatski.population import SAN_FRANCISCO, Population
from numeric.models.rapatski.stages import FIRST_YEAR, Rule, checked_rule, checked_until, run_expected, run_stages

OBSERVED = (0.045, 0.141, 0.262, 0.314, 0.485, 0.607, 0.674)

# First guesses for each stage, as infections a year by a typical partner. The best few are refined.
_GUESSES = ((1.2, 3.0), (0.1, 0.6), (3.0, 10.0, 30.0))
_REFINED = 2
_WORST_CONDITION = 1e7


@dataclass(frozen=True)
class StageFit:
    """`slopes[year, stage]` is the derivative of the fitted prevalence by an infectivity."""

    infectivities: Array
    rms_error: float
    slopes: Array

    def margins(self, change: float) -> Array:
        """How far each infectivity can move, to first order, when the data change by this root mean square."""
        change = real("change", change, at_least=0)
        if np.linalg.cond(self.slopes) > _WORST_CONDITION:
            raise InputError("the data do not determine all three infectivities: add later years")
        return change * math.sqrt(len(self.slopes)) * np.linalg.norm(np.linalg.pinv(self.slopes), axis=1)


def rms_error(
    infectivities: ArrayLike,
    population: Population = SAN_FRANCISCO,
    observed: ArrayLike = OBSERVED,
    *,
    rule: Rule = "linear",
) -> float:
    """(1.11), for prevalences that are `observed` once a year from the time when they pass 4.5%."""
    data, years = _yearly(observed)
    epidemic = run_stages(infectivities, population, until=years[-1], rule=rule)
    return math.sqrt(np.mean((epidemic.prevalence(years) - data) ** 2))


def fit_infectivities(
    population: Population = SAN_FRANCISCO,
    observed: ArrayLike = OBSERVED,
    *,
    rule: Rule = "linear",
    tied: bool = False,
) -> StageFit:
    """The infectivities from 0 to 1 with the least `rms_error`. `tied` keeps the first and the last equal.

    Interpolation between steps puts small kinks in the error, so a weakly determined infectivity is good to a few per
    cent only.

    >>> fit_infectivities().infectivities.round(3).tolist()
    [0.022, 0.002, 0.278]
    """
    (data, years), rule = _yearly(observed), checked_rule(rule)
    if data.size < 4:
        raise InputError("three infectivities need at least four observed years, since the first only sets the clock")
    partner_contacts = population.weights @ population.contacts
    spread = np.eye(3)[[0, 1, 0], :2] if tied else np.eye(3)

    def misses(infectivities: Array) -> Array:
        epidemic = run_expected(infectivities, population, years[-1], rule)
        if epidemic is None or epidemic.years[-1] < years[-1]:
            return np.full(data.size, 10.0)
        return epidemic.prevalence(years) - data

    def free_misses(free: Array) -> Array:
        return misses(spread @ free)

    guesses = [np.minimum(np.array(rates) / partner_contacts, 0.9) for rates in product(*_GUESSES[: spread.shape[1]])]
    guesses.sort(key=lambda guess: np.sum(free_misses(guess) ** 2))
    searches = (
        least_squares(free_misses, guess, bounds=(0, 1), x_scale=guess, ftol=1e-5, xtol=1e-5, max_nfev=60)
        for guess in guesses[:_REFINED]
    )
    search = min(searches, key=lambda search: search.cost)
    best = spread @ np.where(search.active_mask < 0, 0, search.x)
    step, base = 1e-6 / partner_contacts, misses(best)
    slopes = np.column_stack([(misses(best + step * unit) - base) / step for unit in np.eye(3)])
    return StageFit(best, rms_error(best, population, data, rule=rule), slopes)


def _yearly(observed: ArrayLike) -> tuple[Array, Array]:
    data = reals("observed", observed, at_least=0, at_most=1)
    if data.ndim != 1 or not data.size:
        raise InputError("observed must be a list of prevalences, one a year")
    return data, np.arange(FIRST_YEAR, checked_until(FIRST_YEAR + data.size - 1) + 1)
