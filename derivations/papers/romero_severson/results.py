"""What the sections share: the parameters, the layout of the figures, and naming a result without repeating it."""

from __future__ import annotations

from derivations.figures import Axis, Curve
from derivations.paper import Paper

PARAMETERS = ("k", "theta", "rho", "beta1", "beta2", "delta1", "delta2", "omega")
SIGNATURE = f"({', '.join(PARAMETERS)})"
MODELS = "numeric.models.romero_severson"
SIMULATION = f"{MODELS}.simulation"

SUB = "₀₁₂"

# Our own choice, for checks that are too costly to repeat. Removal is fast enough here to show in a simulation.
EXAMPLE = "k = 3/2, theta = 2, rho = 7/10, beta1 = 3/10, beta2 = 1/10, delta1 = 1/2, delta2 = 1/5, omega = 1/4"
# The stages of Figures 2 to 4, by the month. The paper does not give omega.
_FIGURE_VALUES = {"beta1": "0.05", "beta2": "0.001", "delta1": "1/2", "delta2": "1/146", "omega": "0"}
FIGURE_STAGES = ", ".join(f"{name} = {value}" for name, value in _FIGURE_VALUES.items())
_FIGURE_MEAN = 4


def name_result(paper: Paper, head: str, label: str, meaning: str, latex: str | None = None) -> None:
    """Let `head` stand for the last line of the entry `label` in all that follows."""
    paper.define(head, paper.find(label)[0].claims[-1].right, meaning, latex=latex)


def volatility_figure(paper: Paper, number: int, formula: str, quantity: str) -> None:
    """One of Figures 2 to 4, as a curve against volatility for each of several spreads of the contact rate."""
    curves = (
        Curve(formula, f"SD {sd}", at={"k": f"({_FIGURE_MEAN}/{sd})^2", "theta": f"{sd}^2/{_FIGURE_MEAN}"})
        for sd in (2, 4, 6, 8)
    )
    paper.figure(
        f"figure-{number}",
        f"After Figure {number}: the {quantity} against volatility, from the corrected formulas. The stages are the "
        f"paper's. We chose ω = 0 and a mean of {_FIGURE_MEAN} contacts a month, with four standard deviations.",
        *curves,
        x=Axis("volatility ρ (new draws a month)", "rho", 0.0001, 10, log=True),
        y=quantity,
        at=_FIGURE_VALUES,
    )
