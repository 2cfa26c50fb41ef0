"""Lives simulated one event at a time, with separate clocks for a new draw, the end of a stage and removal.

None of the paper's results enters, so this is an independent check of them.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from derivations.errors import InputError
from numeric.models.arguments import Array, whole
from numeric.models.romero_severson.parameters import Parameters, checked

Counts = NDArray[np.int64]

_MOST_LIVES = 10**7
_MOST_INTERVALS = 1e9
_MOST_INTERVALS_IN_A_LIFE = 1e4
_MOST_TRANSMISSIONS = 1e15
_MOST_GENERATIONS = 10_000
_LIVES_FOR_AN_ESTIMATE = 200_000
_OUTBREAKS_FOR_AN_ESTIMATE = 20_000


def simulate_offspring(
    k: float,
    theta: float,
    rho: float,
    beta1: float,
    beta2: float,
    delta1: float,
    delta2: float,
    omega: float,
    *,
    lives: int,
    seed: int,
    uniform: bool = False,
) -> Counts:
    """The transmissions of each of `lives` index cases, chosen by contact rate or, if `uniform`, regardless of it.

    >>> counts = simulate_offspring(1.5, 2, 0.7, 0.3, 0.1, 0.5, 0.2, 0.25, lives=100_000, seed=1)
    >>> round(float(counts.mean()), 1)
    2.1
    """
    parameters = checked(k, theta, rho, beta1, beta2, delta1, delta2, omega)
    return _lives(parameters, whole("lives", lives, at_least=1, at_most=_MOST_LIVES), _generator(seed), uniform)


def simulate_outbreaks(
    k: float,
    theta: float,
    rho: float,
    beta1: float,
    beta2: float,
    delta1: float,
    delta2: float,
    omega: float,
    *,
    outbreaks: int,
    seed: int,
    uniform: bool = False,
    established: int = 20,
) -> NDArray[np.bool_]:
    """For each outbreak from one index case, whether some generation reached `established` cases.

    Such an outbreak still dies out with probability up to (1 - p)^established, where p is the chance of an epidemic.
    So raise `established` where p is small.
    """
    parameters, generator = checked(k, theta, rho, beta1, beta2, delta1, delta2, omega), _generator(seed)
    established = whole("established", established, at_least=2)
    sizes = _lives(parameters, whole("outbreaks", outbreaks, at_least=1, at_most=_MOST_LIVES), generator, uniform)
    for _ in range(_MOST_GENERATIONS):
        open_ = np.flatnonzero((sizes > 0) & (sizes < established))
        if not open_.size:
            return sizes > 0
        cases = sizes[open_]
        if cases.sum(dtype=float) > _MOST_LIVES:
            raise InputError(f"a generation has over {_MOST_LIVES:,} cases in all: lower outbreaks or established")
        offspring = _lives(parameters, int(cases.sum()), generator, uniform=False)
        sizes[open_] = np.add.reduceat(offspring, np.cumsum(cases) - cases)
    raise InputError(f"some outbreaks are still open after {_MOST_GENERATIONS:,} generations: lower established")


def mean_offspring(*parameters: float, seed: int) -> tuple[float, float]:
    """An estimate of R* and its standard error."""
    return _estimate(simulate_offspring(*parameters, lives=_LIVES_FOR_AN_ESTIMATE, seed=seed))


def offspring_variance(*parameters: float, seed: int) -> tuple[float, float]:
    counts = simulate_offspring(*parameters, lives=_LIVES_FOR_AN_ESTIMATE, seed=seed)
    return _estimate((counts - counts.mean()) ** 2)


def mean_power(z: float, *parameters: float, seed: int) -> tuple[float, float]:
    return _estimate(float(z) ** simulate_offspring(*parameters, lives=_LIVES_FOR_AN_ESTIMATE, seed=seed))


def share_of_epidemics(*parameters: float, seed: int) -> tuple[float, float]:
    return _estimate(simulate_outbreaks(*parameters, outbreaks=_OUTBREAKS_FOR_AN_ESTIMATE, seed=seed))


def share_of_epidemics_uniform(*parameters: float, seed: int) -> tuple[float, float]:
    return _estimate(simulate_outbreaks(*parameters, outbreaks=_OUTBREAKS_FOR_AN_ESTIMATE, seed=seed, uniform=True))


def _estimate(sample: np.ndarray) -> tuple[float, float]:
    return float(sample.mean()), float(sample.std(ddof=1)) / math.sqrt(sample.size)


def _generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole("seed", seed, at_least=0))


def _lives(parameters: Parameters, count: int, generator: np.random.Generator, uniform: bool) -> Counts:
    k, theta, rho, beta1, beta2, delta1, delta2, omega = parameters
    intervals = 2 + rho / (delta1 + omega) + rho / (delta2 + omega)
    if intervals > _MOST_INTERVALS_IN_A_LIFE or count * intervals > _MOST_INTERVALS:
        raise InputError(f"{count:,} lives of about {intervals:.3g} intervals are too many: lower rho, or the number")

    def clocks(rate: float, size: int) -> Array:
        return generator.standard_exponential(size) / rate if rate else np.full(size, np.inf)

    # Choosing in proportion to a gamma-distributed rate raises its shape by 1.
    rates = generator.gamma(k if uniform else k + 1, theta, count)
    expected, entering = np.zeros(count), np.arange(count)
    for beta, delta in ((beta1, delta1), (beta2, delta2)):
        staying, progressed = entering, [entering[:0]]
        while staying.size:
            with np.errstate(over="ignore", invalid="ignore"):
                draw, end, removal = (clocks(rate, staying.size) for rate in (rho, delta, omega))
                length = np.minimum(draw, np.minimum(end, removal))
                expected[staying] += beta * rates[staying] * length
            progressed.append(staying[end == length])
            staying = staying[(draw < end) & (draw < removal)]
            rates[staying] = generator.gamma(k, theta, staying.size)
        entering = np.concatenate(progressed)
    if not np.all(expected < _MOST_TRANSMISSIONS):
        raise InputError(f"a life has over {_MOST_TRANSMISSIONS:g} transmissions, which is too many to count")
    return generator.poisson(expected)
