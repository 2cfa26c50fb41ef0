"""The forward equations of a Markov chain that never returns to a state, solved without subtraction.

Partial fractions and `scipy.linalg.expm` both lose digits where two rates are close. Uniformisation adds only
non-negative terms, so it has no such trouble.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from derivations.errors import InputError
from numeric.models.arguments import Array

# Smaller probabilities are set to 0, since arithmetic on subnormal floats is very slow.
_NEGLIGIBLE = 1e-150
_MAX_DENSE_STATES = 2500
_MAX_STATE_UPDATES = 2e10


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
    return _in_stages(step, law, ticks, leaving > 0)


def _in_stages(step: sparse.csr_array, law: Array, ticks: float, transient: np.ndarray) -> Array:
    """Uniformisation, which stops early if the chain has been absorbed."""
    stage, updates = 50_000.0, 0.0
    while ticks > 0 and law[transient].any():
        updates += min(ticks, stage) * law.size
        if updates > _MAX_STATE_UPDATES:
            raise InputError(
                f"with {law.size:,} states, these rates and this time need too many steps: lower N or the time"
            )
        law, ticks = _uniformised(step, law, min(ticks, stage)), ticks - stage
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
    above = np.cumprod(mean / np.arange(mode + 1, mode + 27 * math.sqrt(mean) + 130))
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
