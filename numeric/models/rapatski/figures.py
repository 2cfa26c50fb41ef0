"""The curves of the dissertation's figures that come from running the stage model. Shares are in per cent."""

from __future__ import annotations

import numpy as np

from derivations.figures import Points
from numeric.models.rapatski.fitting import OBSERVED
from numeric.models.rapatski.population import Population
from numeric.models.rapatski.quantities import best_fit
from numeric.models.rapatski.stages import FIRST_YEAR, STEP, StageEpidemic, run_stages

_LAST_YEAR = FIRST_YEAR + len(OBSERVED) - 1
_YEARS = np.arange(FIRST_YEAR - 1, _LAST_YEAR + STEP / 2, STEP)


def san_francisco_fit() -> list[Points]:
    return [
        _observed(),
        _prevalence(run_stages(), "printed infectivities"),
        _prevalence(run_stages(best_fit().infectivities), "our fit"),
    ]


def fits_compared() -> list[Points]:
    curves = [_observed(), _prevalence(run_stages(best_fit().infectivities), "six groups")]
    for label, contacts in (("two groups, A", (231, 27)), ("two groups, B", (231, 53)), ("one group", (48, 48))):
        curves.append(
            _prevalence(run_stages(best_fit(contacts).infectivities, Population([0.1, 0.9], contacts)), label)
        )
    return curves


def infected_by_group() -> list[Points]:
    epidemic = run_stages()
    groups = zip(epidemic.population.contacts, epidemic.compartments.sum(axis=1).T, strict=True)
    return [_curve(epidemic, infected, f"{contacts:g} contacts") for contacts, infected in groups if contacts]


def two_waves() -> list[Points]:
    epidemic = run_stages()
    yearly = np.diff(epidemic.infections, axis=0, prepend=0) / STEP
    stages = zip(yearly.T, ("primary", "asymptomatic", "symptomatic"), strict=True)
    return [_curve(epidemic, infections, f"by {stage} men") for infections, stage in stages]


def _observed() -> Points:
    return Points(range(FIRST_YEAR, _LAST_YEAR + 1), [100 * share for share in OBSERVED], "cohort")


def _prevalence(epidemic: StageEpidemic, label: str) -> Points:
    return Points(_YEARS.tolist(), (100 * epidemic.prevalence(_YEARS)).tolist(), label, joined=True)


def _curve(epidemic: StageEpidemic, series: np.ndarray, label: str) -> Points:
    return Points(_YEARS.tolist(), (100 * epidemic.at(_YEARS, series)).tolist(), label, joined=True)
