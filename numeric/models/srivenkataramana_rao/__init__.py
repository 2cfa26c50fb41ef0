"""Srivenkataramana and Rao's Markov epidemics: the pure birth process, and spreaders who retire."""

from numeric.models.srivenkataramana_rao.births import (
    epidemic_curve,
    infected_distribution,
    infected_probability,
    mean_infected,
)
from numeric.models.srivenkataramana_rao.spreaders import (
    final_size_distribution,
    mean_ever_infected,
    mean_final_size,
    state_distribution,
)

__all__ = [
    "epidemic_curve",
    "final_size_distribution",
    "infected_distribution",
    "infected_probability",
    "mean_ever_infected",
    "mean_final_size",
    "mean_infected",
    "state_distribution",
]
