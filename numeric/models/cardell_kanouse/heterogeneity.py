"""The functions Q and R of (31) and (32), which are all that the dynamics need to know of a population."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import logsumexp, softmax

from derivations.errors import InputError
from numeric.models.arguments import Array, real, reals


@dataclass(frozen=True)
class Heterogeneity:
    """How susceptibility and infectivity vary in a population. Build one with a class method.

    Both fields are functions of the depletion -log(X/P), which keeps its digits at either end of an epidemic.
    `susceptibility` gives S = Q/(X/P), and `released` gives 1 - R.

    >>> base_case = Heterogeneity.power_law(4, 2)
    >>> round(base_case.Q(0.5), 12), round(base_case.R(0.5), 12)
    (0.0625, 0.25)
    """

    susceptibility: Callable[[float], float]
    released: Callable[[float], float]

    def Q(self, share: float) -> float:
        """The part of all susceptibility that the uninfected hold, when they are `share` of the population."""
        share = real("share", share, above=0, at_most=1)
        return share * self.susceptibility(-math.log(share))

    def R(self, share: float) -> float:
        """The part of all latent infectivity that the uninfected hold, to an absolute error of about 1e-16."""
        return 1 - self.released(-math.log(real("share", share, above=0, at_most=1)))

    @classmethod
    def power_law(cls, q: float, r: float) -> Heterogeneity:
        """Q = (X/P)^q and R = (X/P)^r, with 1 <= r <= q. No variation is (1, 1), and the paper's base case (4, 2)."""
        q, r = real("q", q, at_least=1), real("r", r, at_least=1)
        if r > q:
            raise InputError(f"r must be at most q, since Q <= R, but r = {r:g} and q = {q:g}")
        return cls(lambda depletion: math.exp((1 - q) * depletion), lambda depletion: -math.expm1(-r * depletion))

    @classmethod
    def gamma(cls, c: float) -> Heterogeneity:
        """Infectivity equal to susceptibility, which is gamma with shape `c`: equations (15) to (18)."""
        power = 1 + 1 / real("c", c, above=0)
        return cls.power_law(power, power)

    @classmethod
    def from_functions(cls, Q: Callable[[float], float], R: Callable[[float], float]) -> Heterogeneity:
        """Any two functions of X/P. They are tested on a grid for rising to 1, and for 0 <= Q <= R <= X/P.

        Rounding in 1 - R limits the relative accuracy to about 1e-16 divided by the share infected.
        """
        shares, slack = np.linspace(0.01, 1, 100), 1e-12
        q, r = (reals(name, [f(float(x)) for x in shares], at_least=0) for name, f in (("Q", Q), ("R", R)))
        if abs(q[-1] - 1) > slack:
            raise InputError(f"Q must be 1 when nobody is infected, not {q[-1]:g}")
        if (disorder := (q > r + slack) | (r > shares + slack)).any():
            raise InputError(f"Q <= R <= X/P must hold, and fails at X/P = {shares[disorder][0]:g}")
        if min(np.diff(q).min(), np.diff(r).min()) < -slack:
            raise InputError("Q and R must rise with X/P")

        def share(depletion: float) -> float:
            return math.exp(-min(depletion, 700))

        return cls(lambda d: Q(share(d)) / share(d), lambda d: 1 - R(share(d)))

    @classmethod
    def from_types(cls, weights: ArrayLike, susceptibility: ArrayLike, infectivity: ArrayLike) -> Heterogeneity:
        """A population of finitely many types, correlated in any way. Each of the three is rescaled to mean 1."""
        p = reals("weights", weights, above=0)
        s, h = reals("susceptibility", susceptibility, above=0), reals("infectivity", infectivity, at_least=0)
        if p.ndim != 1 or not p.size or not p.shape == s.shape == h.shape:
            raise InputError("weights, susceptibility and infectivity must be lists with one value for each type")
        if not h.any():
            raise InputError("infectivity must be above 0 for at least one type")
        p = p / p.sum()
        s, h = s / (p @ s), h / (p @ h)
        return cls(
            lambda depletion: float(s @ softmax(np.log(p) - _exposure(depletion, p, s) * s)),
            lambda depletion: float(-(p * h) @ np.expm1(-_exposure(depletion, p, s) * s)),
        )


def _exposure(depletion: float, p: Array, s: Array) -> float:
    """The exposure a at which the share uninfected, the mean of exp(-a s), is exp(-depletion)."""

    def excess(a: float) -> float:
        infected = -p @ np.expm1(-a * s)
        return float(-(math.log1p(-infected) if infected < 0.5 else logsumexp(-a * s, b=p)) - depletion)

    if depletion <= 0:
        return 0.0
    # The depletion lies between a min(s) and a mean(s). The factors of 2 allow for rounding.
    return float(brentq(excess, depletion / 2, 2 * depletion / s.min(), xtol=1e-300, rtol=1e-15, maxiter=500))
