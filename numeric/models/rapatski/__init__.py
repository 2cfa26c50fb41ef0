"""Rapatski's models: stages of infection in activity groups, the fit to San Francisco, and the risk equation."""

from numeric.models.rapatski.fitting import StageFit, fit_infectivities, rms_error
from numeric.models.rapatski.poisson import simulate_stages
from numeric.models.rapatski.population import SAN_FRANCISCO, Population
from numeric.models.rapatski.risk import RiskEpidemic, solve_risk, stage_infectiousness
from numeric.models.rapatski.stages import StageEpidemic, endemic_prevalence, run_stages

__all__ = [
    "SAN_FRANCISCO",
    "Population",
    "RiskEpidemic",
    "StageEpidemic",
    "StageFit",
    "endemic_prevalence",
    "fit_infectivities",
    "rms_error",
    "run_stages",
    "simulate_stages",
    "solve_risk",
    "stage_infectiousness",
]
