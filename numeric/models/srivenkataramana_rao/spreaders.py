"""Case C: s susceptibles are infected at the rate s(alpha + beta i), and i spreaders retire at the rate mu i."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from numeric.models.arguments import Array, reals, whole
from numeric.models.srivenkataramana_rao.forward import checked_rate, evolve

_MAX_POPULATION_IN_TIME = 1_000
_MAX_POPULATION_AT_END = 20_000


def state_distribution(N: int, alpha: float, beta: float, mu: float, t: ArrayLike, *, spreaders: int = 0) -> Array:
    """The solution of the corrected equations (4): entry [..., i, s] is the probability of the state (i, s).

    At time 0, `spreaders` of the N people are spreading and the others are susceptible.

    >>> round(float(state_distribution(4, 0.5, 1, 2, 1)[0, 4]), 4)
    0.1353
    """
    N = whole("N", N, at_least=1, at_most=_MAX_POPULATION_IN_TIME)
    spreaders = whole("spreaders", spreaders, at_least=0, at_most=N)
    alpha, beta, mu = _checked_rates(alpha, beta, mu)
    times = reals("t", t, at_least=0)
    i, s = np.nonzero(np.add.outer(np.arange(N + 1), np.arange(N + 1)) <= N)
    position = np.zeros((N + 1, N + 1), dtype=int)
    position[i, s] = np.arange(i.size)
    infect, retire = np.flatnonzero(s), np.flatnonzero(i)
    rates = np.concatenate([(s * (alpha + beta * i))[infect], mu * i[retire]])
    targets = np.concatenate([position[i[infect] + 1, s[infect] - 1], position[i[retire] - 1, s[retire]]])
    jumps = sparse.csr_array((rates, (targets, np.concatenate([infect, retire]))), shape=(i.size, i.size))
    table = np.zeros((*times.shape, N + 1, N + 1))
    table[..., i, s] = evolve(jumps, position[spreaders, N - spreaders], times)
    return table


def mean_ever_infected(N: int, alpha: float, beta: float, mu: float, t: ArrayLike) -> Array:
    """The mean of N - s(t) when everyone starts susceptible, with the shape of `t`."""
    susceptibles = state_distribution(N, alpha, beta, mu, t).sum(axis=-2)
    return susceptibles @ np.arange(susceptibles.shape[-1])[::-1]


def final_size_distribution(N: int, alpha: float, beta: float, mu: float, *, spreaders: int = 0) -> Array:
    """The probability that 0, ..., N people are ever infected, the first `spreaders` among them.

    It follows the embedded walk one jump at a time. With alpha > 0 the source reaches everyone in the end.

    >>> final_size_distribution(2, 0, 1, 3, spreaders=1)
    array([0.  , 0.75, 0.25])
    """
    N = whole("N", N, at_least=1, at_most=_MAX_POPULATION_AT_END)
    spreaders = whole("spreaders", spreaders, at_least=0, at_most=N)
    alpha, beta, mu = _checked_rates(alpha, beta, mu)
    ever = np.arange(N + 1)
    walking, stopped = np.zeros((2, N + 1))
    walking[spreaders] = 1
    # Each jump adds 1 to the number ever infected or to the number retired, so their total is a clock.
    for total in range(spreaders, 2 * N + 1):
        active = np.maximum(2 * ever - total, 0)
        infection, retirement = (N - ever) * (alpha + beta * active), mu * active
        leaving = infection + retirement
        stopped += np.where(leaving > 0, 0, walking)
        flow = np.divide(walking, leaving, out=np.zeros(N + 1), where=leaving > 0)
        walking = flow * retirement
        walking[1:] += (flow * infection)[:-1]
    return stopped


def mean_final_size(N: int, f: float, spreaders: int) -> float:
    """The mean number ever infected when there is no source, and `f` is the relative removal rate mu/beta."""
    law = final_size_distribution(N, 0, 1, checked_rate("f", f), spreaders=spreaders)
    return float(law @ np.arange(law.size))


def _checked_rates(alpha: float, beta: float, mu: float) -> tuple[float, float, float]:
    return checked_rate("alpha", alpha), checked_rate("beta", beta), checked_rate("mu", mu)
