"""Rapatski (2004): how infectious each stage of HIV is, and a model of an epidemic in terms of risk."""

from derivations.paper import Paper
from derivations.papers.rapatski import (
    bathhouse,
    behaviour,
    best_fit,
    cohort,
    continuum,
    distribution,
    implications,
    infectiousness,
    risk,
    stages,
)

paper = Paper(
    "rapatski",
    title="The Non-Linear Transmission Dynamics of HIV/AIDS",
    citation="B. Rapatski, doctoral dissertation, University of Maryland, College Park (2004)",
    summary="A model with six activity groups and three stages of infection is fitted to the San Francisco epidemic, "
    "and finds the last the most infectious. A second model needs only one function of time: the risk per contact.",
)

for section in (
    cohort,
    stages,
    best_fit,
    implications,
    behaviour,
    infectiousness,
    risk,
    continuum,
    distribution,
    bathhouse,
):
    section.add_to(paper)
