"""Cardell and Kanouse (1989): heterogeneity in susceptibility and infectivity."""

from derivations.paper import Paper
from derivations.papers.cardell_kanouse import one_factor

paper = Paper(
    "cardell_kanouse",
    title="Modeling Heterogeneity in Susceptibility and Infectivity for HIV Infection",
    citation="N. S. Cardell and D. E. Kanouse, Lecture Notes in Biomathematics 83 (1989), 138-156; RAND Note N-3134-RC",
    summary="An epidemic takes the most susceptible people first, so those who are left are harder to infect. "
    "The paper puts a number on this selection, and reduces it to two functions of the share still uninfected.",
)
paper.symbol("P", "size of the population, counting the dead", "P > 0")

for section in (one_factor,):
    section.add_to(paper)
