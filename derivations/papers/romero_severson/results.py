"""What the sections share: the parameters, and giving a name to a result without writing it down a second time."""

from __future__ import annotations

from derivations.paper import Paper

PARAMETERS = ("k", "theta", "rho", "beta1", "beta2", "delta1", "delta2", "omega")
SIGNATURE = f"({', '.join(PARAMETERS)})"
MODELS = "numeric.models.romero_severson"

# Our own choice, for checks that are too costly to repeat. Removal is fast enough here to show in a simulation.
EXAMPLE = "k = 3/2, theta = 2, rho = 7/10, beta1 = 3/10, beta2 = 1/10, delta1 = 1/2, delta2 = 1/5, omega = 1/4"
# The stages of Figures 2 to 4, by the month. The paper does not give omega.
FIGURE_STAGES = "beta1 = 0.05, beta2 = 0.001, delta1 = 1/2, delta2 = 1/146, omega = 0"


def name_result(paper: Paper, head: str, label: str, meaning: str, latex: str | None = None) -> None:
    """Let `head` stand for the last line of the entry `label` in all that follows."""
    paper.define(head, paper.find(label)[0].claims[-1].right, meaning, latex=latex)
