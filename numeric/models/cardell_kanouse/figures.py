"""The curves of the paper's two figures, for lessons to draw."""

from __future__ import annotations

from derivations.figures import Points
from numeric.models.cardell_kanouse.heterogeneity import Heterogeneity
from numeric.models.cardell_kanouse.simulation import simulate

_MONTHS = range(97)
_EXPONENTS = {
    "no variation": (1, 1),
    "only susceptibility varies": (4, 1),
    "base case": (4, 2),
    "infectivity equals susceptibility": (4, 4),
}


def same_rate() -> list[Points]:
    return _curves(normalised=False)


def same_first_month() -> list[Points]:
    return _curves(normalised=True)


def _curves(*, normalised: bool) -> list[Points]:
    curves = []
    for label, exponents in _EXPONENTS.items():
        epidemic = simulate(_MONTHS, Heterogeneity.power_law(*exponents), normalised=normalised)
        curves.append(Points(_MONTHS, epidemic.infected.tolist(), label, joined=True))
    return curves
