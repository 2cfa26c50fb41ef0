"""The PGF of one person's transmissions and its fixed point, from the first event in each state.

Everything is written for s = 1 - z and for the complement 1 - h(1 - s), divided by s. Each quantity is then a sum of
positive terms, so nothing cancels as s goes to 0, which is where the fixed point lies when R* is near 1.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from derivations.errors import InputError
from numeric.models.arguments import Array, real
from numeric.models.romero_severson.parameters import Parameters, checked

# Products of a few ratios of the parameters must stay inside float64.
_LARGEST_RATIO = 1e50
_SMALLEST_PROBABILITY = 1e-300
# The quadrature drops weights below exp(-_TAIL). Its step is in standard deviations of the logarithm of the rate.
_TAIL = 50.0
_STEP = 0.2


def epidemic_probability(
    k: float, theta: float, rho: float, beta1: float, beta2: float, delta1: float, delta2: float, omega: float
) -> float:
    """The chance that the line of one index case, chosen in proportion to contact rate, never dies out.

    It is exactly 0 for R* <= 1, and keeps its relative accuracy however little R* exceeds 1.

    >>> round(epidemic_probability(1.5, 2, 0.7, 0.3, 0.1, 0.5, 0.2, 0.25), 12)
    0.550796982025
    """
    return _Life(checked(k, theta, rho, beta1, beta2, delta1, delta2, omega)).survival()


def epidemic_probability_uniform(
    k: float, theta: float, rho: float, beta1: float, beta2: float, delta1: float, delta2: float, omega: float
) -> float:
    """The same chance for an index case who is chosen without regard to contact rate.

    >>> round(epidemic_probability_uniform(1.5, 2, 0.7, 0.3, 0.1, 0.5, 0.2, 0.25), 12)
    0.466140997122
    """
    life = _Life(checked(k, theta, rho, beta1, beta2, delta1, delta2, omega))
    survival = life.survival()
    return min(1.0, survival * life.marked(survival).uniform)


def offspring_pgf(
    z: float, k: float, theta: float, rho: float, beta1: float, beta2: float, delta1: float, delta2: float, omega: float
) -> float:
    """h*(z), the mean of z to the power of the transmissions of an index case, for z from 0 to 1.

    >>> round(offspring_pgf(0.3, 1.5, 2, 0.7, 0.3, 0.1, 0.5, 0.2, 0.25), 12)
    0.387727441407
    """
    s = 1 - real("z", z, at_least=0, at_most=1)
    return min(1.0, _Life(checked(k, theta, rho, beta1, beta2, delta1, delta2, omega)).unmarked(s))


class _Marked(NamedTuple):
    """Mark each transmission with probability s. These are the chances of at least one mark, divided by s.

    `shortfall` is R* less `biased`, worked out without that subtraction.
    """

    biased: float
    uniform: float
    shortfall: float


class _Life:
    """Rates are divided by lambda1 or lambda2. Arrays run over the contact rates of the quadrature."""

    def __init__(self, parameters: Parameters) -> None:
        k, theta, rho, beta1, beta2, delta1, delta2, omega = map(Fraction, parameters)
        exit1, exit2 = delta1 + omega, delta2 + omega
        lambda1, lambda2 = exit1 + rho, exit2 + rho
        lifelong, until_draw = ((beta1 + delta1 * beta2 / (exit2 + r)) / (exit1 + r) for r in (0, rho))
        per_interval = [(k + 1) * theta * beta1 / lambda1, (k + 1) * theta * beta2 / lambda2]
        if max(*per_interval, rho / exit1, rho / exit2, k, 1 / k) > _LARGEST_RATIO:
            raise InputError(
                f"k, 1/k, the draws in a stage and the transmissions in an interval must be below {_LARGEST_RATIO:g}"
            )
        # In exact arithmetic, since a rounding error in R* would swamp a small excess over 1.
        self.excess = float(theta * (k * lifelong + until_draw) - 1)
        self.draw1, self.exit1 = float(rho / lambda1), float(exit1 / lambda1)
        self.draw2, self.exit2 = float(rho / lambda2), float(exit2 / lambda2)
        self.progress, self.removal = float(delta1 / lambda1), float(omega / lambda1)
        rates, self.biased, self.plain = _gamma_rule(parameters.k, float(max(per_interval)))
        self.acute, self.chronic = (float(mean) * rates for mean in per_interval)

    def survival(self) -> float:
        """The s > 0 at which the chance of a mark is s."""
        if self.excess <= 0:
            return 0.0

        def surplus(log_s: float) -> float:
            marked = self.marked(math.exp(log_s))
            return self.excess - marked.shortfall if self.excess < 1 else marked.biased - 1

        lowest = math.log(_SMALLEST_PROBABILITY)
        if surplus(0) >= 0:
            return 1.0
        return math.exp(brentq(surplus, lowest, 0, xtol=1e-16, maxiter=500)) if surplus(lowest) > 0 else 0.0

    def marked(self, s: float) -> _Marked:
        """A stage ends, the rate is drawn again or a mark comes. `fresh` is the chance from a new draw."""
        quiet1, quiet2 = 1 / (1 + s * self.acute), 1 / (1 + s * self.chronic)
        leaves1, leaves2 = self._leaving(s)
        fresh2 = self.plain @ (self.chronic * quiet2) / leaves2
        chronic = (self.chronic + self.draw2 * fresh2) * quiet2
        fresh1 = self.plain @ ((self.acute + self.progress * chronic) * quiet1) / leaves1
        acute = (self.acute + self.progress * chronic + self.draw1 * fresh1) * quiet1

        # R* counts every mark and the chance only the last, so the shortfall counts marks that another follows.
        repeats2 = s * self.chronic * chronic
        short2 = repeats2 + self.draw2 * (self.plain @ repeats2) / self.exit2
        repeats1 = s * self.acute * acute + self.progress * short2
        short1 = repeats1 + self.draw1 * (self.plain @ repeats1) / self.exit1
        return _Marked(float(self.biased @ acute), float(fresh1), float(self.biased @ short1))

    def unmarked(self, s: float) -> float:
        """The chance of no mark, which is h*(1 - s), accurate also where it is tiny."""
        quiet1, quiet2 = 1 / (1 + s * self.acute), 1 / (1 + s * self.chronic)
        leaves1, leaves2 = self._leaving(s)
        before_draw = (self.removal + self.progress * quiet2 * self.exit2 / leaves2) * quiet1
        return float(self.biased @ (before_draw + self.draw1 * quiet1 * (self.plain @ before_draw) / leaves1))

    def _leaving(self, s: float) -> tuple[float, float]:
        """For each stage, the chance that a later interval does not end in a new draw with no mark."""
        marks1, marks2 = (float(self.plain @ (s * mean / (1 + s * mean))) for mean in (self.acute, self.chronic))
        return self.exit1 + self.draw1 * marks1, self.exit2 + self.draw2 * marks2


def _gamma_rule(k: float, steepness: float) -> tuple[Array, Array, Array]:
    """Rates in units of (k + 1)*theta, and their weights under the gamma laws of shape k + 1 and k.

    It is the trapezoid rule in the logarithm of the rate, which converges geometrically for any shape. It reaches well
    below the rate 1/steepness, under which the integrands are constant, and a node at 0 stands for all that is left.
    """
    shape = k + 1
    depth = (_TAIL + 2 * math.log1p(steepness)) / max(1, k)
    step = _STEP / math.sqrt(shape)
    logs = step * np.arange(-math.ceil((depth + math.sqrt(2 * depth)) / step), math.sqrt(2 * _TAIL) / _STEP)
    biased = np.exp(-shape * (np.expm1(logs) - logs))
    biased /= biased.sum()
    plain = biased * np.exp(-logs) * (k / shape)
    # Further down the density is a power of the rate, so the weights there form a geometric series.
    rest = plain[0] / math.expm1(k * step) if k < 1 else 0.0
    return np.append(np.exp(logs), 0), np.append(biased, 0), np.append(plain, rest)
