"""Cardell and Kanouse's epidemic with heterogeneous people and a fixed latency, for one group or several."""

from numeric.models.cardell_kanouse.delay import Epidemic, solve_epidemic, solve_groups, uninfected_at
from numeric.models.cardell_kanouse.heterogeneity import Heterogeneity
from numeric.models.cardell_kanouse.simulation import calibrated_rate, simulate

__all__ = [
    "Epidemic",
    "Heterogeneity",
    "calibrated_rate",
    "simulate",
    "solve_epidemic",
    "solve_groups",
    "uninfected_at",
]
