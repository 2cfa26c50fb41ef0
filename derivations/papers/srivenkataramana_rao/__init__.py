"""Srivenkataramana and Nagaraja Rao: HIV spread as a pure birth process."""

from derivations.paper import Paper
from derivations.papers.srivenkataramana_rao import births, haskey, source_alone, spreaders

paper = Paper(
    "srivenkataramana_rao",
    title="Modelling for HIV Spread in Homosexual Population",
    citation="T. Srivenkataramana and C. Nagaraja Rao, Modelling for HIV Spread in Homosexual Population",
    summary="A model for the spread of news is applied to HIV in a closed group. People are infected by an outside "
    "source and by one another (case A), by the source alone (case B), or by spreaders who later stop (case C).",
)

for section in (births, haskey, source_alone, spreaders):
    section.add_to(paper)
