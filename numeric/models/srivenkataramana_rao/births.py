"""Cases A and B: the pure birth process with the rates (N - H)(alpha + beta H) of equation (1)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from numeric.models.arguments import Array, real, reals, whole
from numeric.models.srivenkataramana_rao.forward import checked_rate, evolve

_MAX_POPULATION = 100_000


def infected_distribution(N: int, alpha: float, beta: float, t: ArrayLike) -> Array:
    """P(H(t) = H) for H = 0, ..., N along a last axis, from H(0) = 0. Rates may repeat, unlike in equation (3).

    Probabilities above 1e-30 have a relative error of about 1e-11 or less. Smaller ones may come out as 0.

    >>> infected_distribution(2, 1, 1, 0.5).round(4)
    array([0.3679, 0.3679, 0.2642])
    """
    rates = _rates(N, alpha, beta)
    jumps = sparse.diags_array(rates[:-1], offsets=-1, format="csr")
    return evolve(jumps, 0, reals("t", t, at_least=0))


def infected_probability(N: int, alpha: float, beta: float, t: float, H: int) -> float:
    """P(H(t) = H)."""
    H = whole("H", H, at_least=0, at_most=whole("N", N, at_least=1))
    return float(infected_distribution(N, alpha, beta, real("t", t))[H])


def mean_infected(N: int, alpha: float, beta: float, t: ArrayLike) -> Array:
    """The mean of H(t), with the shape of `t`."""
    law = infected_distribution(N, alpha, beta, t)
    return law @ np.arange(law.shape[-1])


def epidemic_curve(N: int, alpha: float, beta: float, t: ArrayLike) -> Array:
    """The derivative of the mean of H(t), with the shape of `t`. It is found as the mean rate of infection."""
    return infected_distribution(N, alpha, beta, t) @ _rates(N, alpha, beta)


def _rates(N: int, alpha: float, beta: float) -> Array:
    N = whole("N", N, at_least=1, at_most=_MAX_POPULATION)
    infected = np.arange(N + 1.0)
    return (N - infected) * (checked_rate("alpha", alpha) + checked_rate("beta", beta) * infected)
