"""The risk equations (2.3), (2.12) and (2.25), and the lagged form (2.26), with their limits and signs corrected.

Let N(A) = 1 - S*(A) be the infected share in the bathhouse. Integrating any of them once gives the Volterra equation
A(t) = a + (the integral of I(tau)*N(A(t - tau)) from 0 to t), in which the impulse is only a starting value.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.special import gammainc

from derivations.errors import InputError
from numeric.models.arguments import Array, real, reals
from numeric.models.rapatski.population import SAN_FRANCISCO, Population
from numeric.models.rapatski.stages import BEST_FIT, checked_infectivities

Infectiousness = Callable[[Array], ArrayLike]

_FEWEST_STEPS, _MOST_STEPS = 32, 2**16
_MOST_NEWTON_STEPS = 50
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(6)
_PRIMARY_RATE, _LATENT_RATE, _DEATH_RATE = 2, 3 / 7, 1 / 3


@dataclass(frozen=True)
class RiskEpidemic:
    """Each array has the shape of the times asked for."""

    accumulated_risk: Array
    susceptible: Array
    bathhouse_susceptible: Array


def stage_infectiousness(ages: ArrayLike, infectivities: ArrayLike = BEST_FIT) -> Array:
    """I_0 of (2.1), for exponential stays with means of 1/2, three times 7/3, and 3 years.

    >>> float(stage_infectiousness(0))
    0.024
    """
    tau, (primary, latent, symptomatic) = reals("ages", ages, at_least=0), checked_infectivities(infectivities)

    def after_primary(rate: float, stays: int) -> Array:
        """The convolution of exp(-rate*tau) with the density of `stays` latent stays."""
        gap = _LATENT_RATE - rate
        if gap > 0:
            return (_LATENT_RATE / gap) ** stays * np.exp(-rate * tau) * gammainc(stays, gap * tau)
        head = sum((gap * tau) ** n / math.factorial(n) for n in range(stays))
        return (_LATENT_RATE / gap) ** stays * (np.exp(-rate * tau) - np.exp(-_LATENT_RATE * tau) * head)

    in_latent = _PRIMARY_RATE / _LATENT_RATE * sum(after_primary(_PRIMARY_RATE, stays) for stays in (1, 2, 3))
    in_last = (after_primary(_DEATH_RATE, 3) - after_primary(_PRIMARY_RATE, 3)) / (1 - _DEATH_RATE / _PRIMARY_RATE)
    return (
        primary * np.exp(-_PRIMARY_RATE * tau)
        + latent * np.maximum(in_latent, 0)
        + symptomatic * np.maximum(in_last, 0)
    )


def solve_risk(
    times: ArrayLike,
    population: Population = SAN_FRANCISCO,
    infectiousness: Infectiousness = stage_infectiousness,
    *,
    impulse: float = 1e-5,
    lag: float = 0,
    jumps: ArrayLike = (),
    tolerance: float = 1e-7,
) -> RiskEpidemic:
    """The epidemic at `times`, in years after an outside risk of total weight `impulse`.

    `infectiousness` maps an array of ages of infection to risks per contact; list in `jumps` the ages at which it is
    not continuous. With a `lag`, this solves (2.26) for that delta. The step is halved until the accumulated risk
    changes by less than the relative `tolerance`.

    >>> solve_risk([1, 4]).susceptible.round(5).tolist()
    [0.99565, 0.77681]
    """
    times, jumps = reals("times", times, at_least=0), reals("jumps", jumps, at_least=0).ravel()
    impulse, lag = real("impulse", impulse, above=0, at_most=1), real("lag", lag, at_least=0)
    tolerance = real("tolerance", tolerance, at_least=1e-12, below=1)
    if not callable(infectiousness):
        raise InputError("infectiousness must be a function of the age of infection")
    equation = _Equation(population, infectiousness, impulse, lag, jumps)
    risk = equation.outside(times) + (equation.inside(times, tolerance) if np.any(times > lag) else 0)
    return RiskEpidemic(risk, population.susceptible(risk), population.bathhouse_susceptible(risk))


@dataclass(frozen=True)
class _Equation:
    population: Population
    infectiousness: Infectiousness
    impulse: float
    lag: float
    jumps: Array

    def outside(self, times: Array) -> Array:
        """The accumulated risk from the impulse, which a lag spreads evenly over its own length."""
        return self.impulse * (np.minimum(times, self.lag) / self.lag if self.lag else np.ones_like(times))

    def inside(self, times: Array, tolerance: float) -> Array:
        """The accumulated risk from the infected, by Richardson extrapolation of a rule of second order."""
        horizon = float(times.max())
        step = min(horizon / _FEWEST_STEPS, 1 / 8)
        if self.lag:
            # The kinks at multiples of the lag must lie on the grid.
            step = self.lag / math.ceil(self.lag / step)
        coarse = previous = None
        while horizon <= _MOST_STEPS * step:
            count = math.ceil(horizon / step) + 3 if coarse is None else 2 * (coarse.size - 1)
            fine = self._on_grid(step, count)
            if coarse is not None:
                grid, values = 2 * step * np.arange(coarse.size), (4 * fine[::2] - coarse) / 3
                late = grid >= self.lag - step
                risk = np.where(times > self.lag, CubicSpline(grid[late], values[late])(times), 0)
                if previous is not None and np.all(abs(risk - previous) <= tolerance * (self.outside(times) + risk)):
                    return np.maximum(risk, 0)
                previous = risk
            coarse, step = fine, step / 2
        raise InputError(
            f"{_MOST_STEPS:,} steps do not reach a tolerance of {tolerance:g}: raise it, ask for earlier times or a "
            "longer lag, or list the jumps of the infectiousness"
        )

    def _on_grid(self, step: float, count: int) -> Array:
        """N is linear between the nodes, and is integrated against I exactly."""
        near, far = self._cell_weights(step, count)
        backwards = (near[1:] + far[:-1])[::-1].copy()
        contacts, weights = self.population.contacts, self.population.weights
        slopes, outside = weights * contacts, self.outside(np.linspace(0, step * count, count + 1))
        risk, infected = outside.copy(), np.empty(count + 1)
        infected[0] = -weights @ np.expm1(-contacts * risk[0])
        for n in range(1, count + 1):
            known = outside[n] + backwards[count - n :] @ infected[1:n] + far[n - 1] * infected[0]
            # N is concave, so Newton's method closes in from above, starting where everyone is infected or at its
            # tangent at 0.
            gain = near[0] * slopes.sum()
            guess = min(known + near[0], known / (1 - gain)) if gain < 1 else known + near[0]
            for _ in range(_MOST_NEWTON_STEPS):
                changes = np.expm1(-contacts * guess)
                infected[n], slope = -weights @ changes, slopes @ (1 + changes)
                correction = (known + near[0] * infected[n] - guess) / (1 - near[0] * slope)
                guess += correction
                if abs(correction) <= 1e-7 * guess:
                    infected[n] += slope * correction
                    break
            risk[n] = guess
        return risk - outside

    def _cell_weights(self, step: float, count: int) -> tuple[Array, Array]:
        """For each cell of age, the integrals of I times the hat functions of its younger and its older end."""
        nodes = step * np.arange(count + 1)
        edges = np.union1d(nodes, np.minimum(self.jumps + self.lag, nodes[-1]))
        middles, halves = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
        cells = np.minimum(middles // step, count - 1).astype(int)
        ages = middles[:, None] + halves[:, None] * _GAUSS_NODES
        values = reals("infectiousness", self.infectiousness(np.maximum(ages - self.lag, 0)), at_least=0, at_most=1)
        if values.shape not in ((), ages.shape):
            raise InputError("infectiousness must return one number for each age that it is given")
        masses = values * (ages > self.lag) * halves[:, None] * _GAUSS_WEIGHTS
        far = np.bincount(cells, (masses * (ages / step - cells[:, None])).sum(axis=1), count).astype(float)
        return np.bincount(cells, masses.sum(axis=1), count) - far, far
