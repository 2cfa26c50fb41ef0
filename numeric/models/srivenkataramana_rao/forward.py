"""The forward equations of a Markov chain that never returns to a state, solved without subtraction.

Partial fractions and `scipy.linalg.expm` both lose digits where two rates are close. Uniformisation adds only
non-negative terms, so it has no such trouble.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from derivations.errors import InputError
from numeric.models.arguments import Array, real

# Smaller probabilities are set to 0. That avoids subnormal floats, which are slow, and shows when the chain has ended.
_NEGLIGIBLE = 1e-50
_MAX_DENSE_STATES = 2500
_MAX_STATE_UPDATES = 2e10


def checked_rate(name: str, value: float) -> float:
    """A rate small enough that its product with a number of pairs stays finite."""
    return real(name, value, at_least=0, at_most=1e290)


def evolve(jumps: sparse.csr_array, start: int, times: Array) -> Array:
    """The law at each time, along a last axis. `jumps[to, from]` is a rate, and `start` is the first state."""
    law = np.zeros(jumps.shape[0])
    law[start] = 1
    laws, clock = np.empty((times.size, law.size)), 0.0
    for row in np.argsort(times, axis=None):
        law = _advance(jumps, law, float(times.flat[row]) - clock)
        laws[row], clock = law, float(times.flat[row])
    return laws.reshape(*times.shape, law.size)


def _advance(jumps: sparse.csr_array, law: Array, duration: float) -> Array:
    leaving = jumps.sum(axis=0)
    fastest = float(leaving.max())
    ticks, states = fastest * duration, law.size
    if ticks == 0:
        return law
    if not math.isfinite(ticks):
        raise InputError("the rates times the time are too large for floating point")
    step = sparse.csr_array(jumps / fastest + sparse.diags_array((fastest - leaving) / fastest))
    # Rough costs, in updates of one state.
    stepping, squaring = ticks * (states + 2000), (states**3 / 50 + 2000) * (math.log2(1 + ticks) + 20)
    if states <= _MAX_DENSE_STATES and ticks > 1000 and squaring < stepping:
        return _transition_matrix(step, leaving * duration, ticks) @ law
    return _in_stages(step, law, ticks, leaving / fastest)


def _in_stages(step: sparse.csr_array, law: Array, ticks: float, leaving: Array) -> Array:
    """Uniformisation, which stops early if the chain has been absorbed. `leaving` holds the rates for each tick."""
    stage, affordable, transient = 10_000.0, _MAX_STATE_UPDATES / law.size, leaving > 0
    while ticks > 0 and law[transient].any():
        # What never leaves its state in the ticks that we can afford will not have been absorbed by then.
        if ticks > affordable and (law * np.exp(-leaving * affordable))[transient].max() >= _NEGLIGIBLE:
            raise InputError(
                f"with {law.size:,} states, these rates and this time need too many steps: lower N or the time"
            )
        length = min(ticks, stage, affordable)
        law, ticks, affordable = _uniformised(step, law, length), ticks - length, affordable - length
    return law


def _uniformised(step: sparse.csr_array, law: Array, ticks: float) -> Array:
    """The mean of `step^k @ law`, where k is Poisson with mean `ticks`."""
    total = np.zeros_like(law)
    for count, weight in enumerate(_poisson_weights(ticks)):
        if weight:
            total += weight * law
        law = step @ law
        if count % 8 == 0:
            law[law < _NEGLIGIBLE] = 0
    total[total < _NEGLIGIBLE] = 0
    return total / total.sum(axis=0)


def _poisson_weights(mean: float) -> Array:
    """Weights in proportion to the Poisson law. They are built from the mode, since exp(-mean) may underflow."""
    mode = int(mean)
    below = np.cumprod(np.arange(mode, 0, -1) / mean)[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, mode + 16 * math.sqrt(mean) + 60))
    weights = np.concatenate([below, [1], above])
    weights[weights < _NEGLIGIBLE] = 0
    return np.trim_zeros(weights, "b")


def _transition_matrix(step: sparse.csr_array, exponents: Array, ticks: float) -> Array:
    """Repeated squaring, for stiff chains. The chance of staying in state i throughout is exp(-exponents[i])."""
    halvings = math.ceil(math.log2(ticks))
    matrix = _uniformised(step, np.eye(exponents.size), math.ldexp(ticks, -halvings))
    for remaining in reversed(range(halvings)):
        matrix = matrix @ matrix
        # Rounding errors on the diagonal would double with each squaring.
        np.fill_diagonal(matrix, np.exp(-np.ldexp(exponents, -remaining)))
        matrix[matrix < _NEGLIGIBLE] = 0
    return matrix
