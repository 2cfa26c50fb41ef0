"""Cardell and Kanouse (1989): heterogeneity in susceptibility and infectivity."""

from derivations.paper import Paper
from derivations.papers.cardell_kanouse import (
    consequences,
    dynamics,
    gamma_uniform,
    groups,
    one_factor,
    ordering,
    simulation,
    two_factors,
)

paper = Paper(
    "cardell_kanouse",
    title="Modeling Heterogeneity in Susceptibility and Infectivity for HIV Infection",
    citation="N. S. Cardell and D. E. Kanouse, Lecture Notes in Biomathematics 83 (1989), 138-156; RAND Note N-3134-RC",
    summary="An epidemic takes the most susceptible people first, so those who are left are harder to infect. "
    "The paper puts a number on this selection, and reduces it to two functions of the share still uninfected.",
)

dynamics.add_to(paper)
one_factor.add_to(paper)
two_factors.add_shares(paper)
gamma_uniform.add_to(paper)
two_factors.add_aggregates(paper)
ordering.add_to(paper)
groups.add_to(paper)
consequences.add_to(paper)
simulation.add_to(paper)
