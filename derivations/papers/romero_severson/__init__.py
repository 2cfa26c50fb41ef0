"""Romero-Severson, Meadors and Volz: the transmissions of a person whose contact rate changes over time."""

from derivations.paper import Paper
from derivations.papers.romero_severson import (
    epidemic,
    generating_functions,
    intervals,
    moments,
    offspring,
    process,
    spanning,
    special_functions,
    stable_rates,
    volatility,
)

paper = Paper(
    "romero_severson",
    title="A Generating Function Approach to HIV Transmission with Dynamic Contact Rates",
    citation="E. O. Romero-Severson, G. D. Meadors and E. M. Volz",
    summary="Generating functions give the mean and variance of the number of people that one case infects, and the "
    "chance of an epidemic, when contact rates differ between people and change over time.",
)

for section in (
    process,
    generating_functions,
    intervals,
    spanning,
    special_functions,
    offspring,
    moments,
    stable_rates,
    volatility,
    epidemic,
):
    section.add_to(paper)
