"""Romero-Severson, Meadors and Volz's branching process: the chance of an epidemic, and a simulation of it."""

from numeric.models.romero_severson.branching import epidemic_probability, epidemic_probability_uniform, offspring_pgf
from numeric.models.romero_severson.simulation import simulate_offspring, simulate_outbreaks

__all__ = [
    "epidemic_probability",
    "epidemic_probability_uniform",
    "offspring_pgf",
    "simulate_offspring",
    "simulate_outbreaks",
]
