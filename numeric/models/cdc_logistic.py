"""Least-squares fits of the CDC paper's logistic curve, with two parameters or three."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from scipy.special import stdtrit

from derivations.errors import InputError
from numeric.models.arguments import Array, real, reals

Parameter = Literal["P", "R", "Y0"]
_PARAMETERS: tuple[Parameter, ...] = ("P", "R", "Y0")

# The search covers this many powers of e on either side of its first guess.
_LOG_RANGE = 40.0
_WORST_CONDITION = 1e7


@dataclass(frozen=True)
class LogisticFit:
    """The estimates, and their `covariance` in the order P, R, Y0. A parameter that was held has variance 0.

    Errors come from the curve's linearisation, and assume independent residuals of equal variance. Cumulative counts
    from one cohort are not independent, so for them the errors are too small.
    """

    P: float
    R: float
    Y0: float
    covariance: Array
    residual_sum_of_squares: float
    degrees_of_freedom: int

    def standard_error(self, parameter: Parameter) -> float:
        if parameter not in _PARAMETERS:
            raise InputError(f"the parameters are P, R and Y0, and not {parameter!r}")
        return math.sqrt(self.covariance.diagonal()[_PARAMETERS.index(parameter)])

    def confidence_interval(self, parameter: Parameter, level: float = 0.95) -> tuple[float, float]:
        """The estimate, less and plus its standard error times Student's quantile."""
        quantile = stdtrit(self.degrees_of_freedom, (1 + real("level", level, above=0, below=1)) / 2)
        margin = float(quantile) * self.standard_error(parameter)
        return getattr(self, parameter) - margin, getattr(self, parameter) + margin

    def predict(self, times: ArrayLike) -> Array:
        """The fitted curve, with the shape of `times`."""
        return _curve(reals("times", times, at_least=0), np.array([self.P, self.R, self.Y0]))[0]


def fit_logistic(
    times: ArrayLike, infected: ArrayLike, *, Y0: float | None = None, population: float | None = None
) -> LogisticFit:
    """Fit the curve that solves Y' = 2PY(1 - Y/R) to counts or shares, by unweighted least squares.

    Give `Y0` to hold the start fixed (the paper's Table 1), or leave it out to estimate it (Table 2). If R would
    exceed `population` it is held there, with a standard error of 0 as in Table 3. For counts, the paper's rate KN
    is 2PN/(N - 1), so its P is this P times (N - 1)/N.

    >>> fit = fit_logistic([0, 12, 24, 36, 48, 60, 72], [7, 24, 70, 178, 316, 415, 455])
    >>> round(fit.P, 3), round(fit.R)
    (0.051, 475)
    """
    t, y = reals("times", times, at_least=0), reals("infected", infected, at_least=0)
    if t.ndim != 1 or t.shape != y.shape:
        raise InputError("times and infected must be lists of the same length")
    held: dict[Parameter, float] = {} if Y0 is None else {"Y0": real("Y0", Y0, above=0)}
    unknowns = len(_PARAMETERS) - len(held)
    if t.size <= unknowns or np.unique(t).size < unknowns:
        raise InputError(f"{unknowns} parameters need {unknowns + 1} observations, at {unknowns} different times")
    if y.min() == y.max():
        raise InputError("infected never changes, so it does not determine a curve")
    limit = math.inf if population is None else real("population", population, at_least=max(y.max(), Y0 or 0))
    best = _least_squares(t, y, held)
    if best[_PARAMETERS.index("R")] > limit:
        held["R"] = limit
        best = _least_squares(t, y, held)
    return _with_errors(t, y, best, np.array([name not in held for name in _PARAMETERS]))


def _curve(t: Array, parameters: Array) -> tuple[Array, Array]:
    """The curve, and along a last axis its derivatives by the logarithms of P, R and Y0."""
    P, R, Y0 = parameters
    from_start, from_ceiling = np.exp(-2 * P * t) / Y0, -np.expm1(-2 * P * t) / R
    y = 1 / (from_start + from_ceiling)
    slopes = np.stack([2 * P * t * (1 - y / R), y * from_ceiling, y * from_start], axis=-1)
    return y, y[..., None] * slopes


def _least_squares(t: Array, y: Array, held: dict[Parameter, float]) -> Array:
    """The best of several searches, in logarithms so that the parameters stay positive."""
    free, scale = np.array([name not in held for name in _PARAMETERS]), y.max()

    def parameters(logs: Array) -> Array:
        values = np.array([held.get(name, 0.0) for name in _PARAMETERS])
        values[free] = np.exp(logs)
        return values

    searches = (
        least_squares(
            lambda logs: (_curve(t, parameters(logs))[0] - y) / scale,
            guess[free],
            lambda logs: _curve(t, parameters(logs))[1][:, free] / scale,
            bounds=(guess[free] - _LOG_RANGE, guess[free] + _LOG_RANGE),
            xtol=1e-14,
            ftol=1e-14,
            gtol=1e-14,
        )
        for guess in _first_guesses(t, y, held)
    )
    return parameters(min(searches, key=lambda search: search.cost).x)


def _first_guesses(t: Array, y: Array, held: dict[Parameter, float]) -> list[Array]:
    """Logarithms of P, R and Y0, for slow and fast curves that pass near the middle of the data."""
    middle = t[np.argmin(abs(y - (y.min() + y.max()) / 2))]
    guesses = []
    for P in np.array([0.5, 2, 8]) / np.ptp(t):
        log_start = math.log(y.max()) - min(2 * P * middle, 300)
        guesses.append(np.array([math.log(P), math.log(1.1 * y.max()), log_start]))
    if "Y0" in held and middle > 0 and y.max() > 2 * held["Y0"]:
        guesses.append(np.log([math.log(y.max() / held["Y0"]) / (2 * middle), y.max(), held["Y0"]]))
    return guesses


def _with_errors(t: Array, y: Array, best: Array, free: np.ndarray) -> LogisticFit:
    fitted, slopes = _curve(t, best)
    _, sizes, directions = np.linalg.svd(slopes[:, free], full_matrices=False)
    if sizes[-1] * _WORST_CONDITION <= max(sizes[0], y.max()):
        vague = np.array(_PARAMETERS)[free][np.argmax(abs(directions[-1]))]
        remedy = {"P": "add observations from the rise", "R": "give the population", "Y0": "give Y0"}[vague]
        raise InputError(f"the data do not determine {vague}: {remedy}")
    squares, freedom = float(np.sum((fitted - y) ** 2)), t.size - int(free.sum())
    root = directions.T / sizes * best[free, None]
    covariance = np.zeros((3, 3))
    covariance[np.ix_(free, free)] = squares / freedom * root @ root.T
    P, R, Y0 = map(float, best)
    return LogisticFit(P, R, Y0, covariance, squares, freedom)
