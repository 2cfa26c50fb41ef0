"""The one-population simulation of the paper's section 4, in months."""

from __future__ import annotations

import math

from numpy.typing import ArrayLike
from scipy.integrate import quad

from derivations.errors import InputError
from numeric.models.arguments import real
from numeric.models.cardell_kanouse.delay import Epidemic, solve_epidemic
from numeric.models.cardell_kanouse.heterogeneity import Heterogeneity

_NO_VARIATION = Heterogeneity.power_law(1, 1)


def calibrated_rate(
    heterogeneity: Heterogeneity = _NO_VARIATION, *, prevalence: float = 0.01, growth: float = 0.23
) -> float:
    """The value of alpha P at which `prevalence` grows by the fraction `growth` in one month, with no deaths.

    >>> round(calibrated_rate(), 6)
    0.20934
    """
    if not isinstance(heterogeneity, Heterogeneity):
        raise InputError("the population needs a Heterogeneity, such as Heterogeneity.power_law(4, 2)")
    prevalence, growth = real("prevalence", prevalence, above=0, below=1), real("growth", growth, at_least=0)
    if prevalence * (1 + growth) >= 1:
        raise InputError(f"a prevalence of {prevalence:g} cannot grow by {growth:g}: it would reach everyone")

    def slowness(depletion: float) -> float:
        return 1 / (heterogeneity.susceptibility(depletion) * heterogeneity.released(depletion))

    # The rate only scales time, so it equals the time that this growth takes at rate 1.
    start, end = -math.log1p(-prevalence), -math.log1p(-prevalence * (1 + growth))
    return float(quad(slowness, start, end, epsabs=0, epsrel=1e-11)[0])


def simulate(
    months: ArrayLike, heterogeneity: Heterogeneity, *, normalised: bool = False, latency: float = math.inf
) -> Epidemic:
    """An epidemic from a prevalence of 1%, with the rate that gives 23% growth in the first month.

    That growth is set for a population with no variation (Figure 1) or, if `normalised`, for this one (Figure 2).
    The paper prints no latency, so by default nobody dies.

    >>> round(float(simulate(36, Heterogeneity.power_law(1, 1)).infected), 3)
    0.95
    """
    latency = real("latency", latency, at_least=1, infinite=True)
    rate = calibrated_rate(heterogeneity if normalised else _NO_VARIATION)
    return solve_epidemic(months, heterogeneity, rate=rate, prevalence=0.01, latency=latency)
