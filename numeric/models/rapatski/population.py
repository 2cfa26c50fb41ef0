"""Activity groups, and the distribution problem: who is still susceptible at a given accumulated risk."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import expit

from derivations.errors import InputError
from numeric.models.arguments import Array, real, reals

_SIZES_TOLERANCE = 1e-9
_MOST_CONTACTS = 1e100
# The tanh-sinh rule for a continuum. Its outermost ranks are within 1e-15 of 0 and 1.
_RANK_STEP, _RANK_REACH = 1 / 32, 3.1


class Population:
    """Groups with `sizes` F_j that add up to 1, and `contacts` C_j a year.

    `weights` are the B_j of (2.18), and `core` is the index of the most active group.

    >>> round(float(Population([0.1, 0.9], [231, 27]).weights[0]), 3)
    0.487
    """

    def __init__(self, sizes: ArrayLike, contacts: ArrayLike) -> None:
        self.sizes = reals("sizes", sizes, above=0)
        self.contacts = reals("contacts", contacts, at_least=0, at_most=_MOST_CONTACTS)
        if self.sizes.ndim != 1 or self.sizes.shape != self.contacts.shape:
            raise InputError("sizes and contacts must be lists of the same length")
        if abs(self.sizes.sum() - 1) > _SIZES_TOLERANCE:
            raise InputError(f"sizes are shares of the population, so they must add up to 1, not {self.sizes.sum():g}")
        if not self.sizes @ self.contacts > 0:
            raise InputError("contacts must be above 0 in some group")
        self.sizes /= math.fsum(self.sizes)
        self.weights = self.sizes * self.contacts / (self.sizes @ self.contacts)
        self.core = int(np.argmax(self.contacts))
        for array in (self.sizes, self.contacts, self.weights):
            array.flags.writeable = False

    @classmethod
    def continuum(cls, contacts_at_rank: Callable[[Array], ArrayLike]) -> Population:
        """Infinitely many groups (section 2.6), given the contact rate at each rank between 0 and 1.

        The function takes an array, and should be smooth inside that range: a quantile function, for one.

        >>> exponential = Population.continuum(lambda rank: -48 * np.log(rank))
        >>> round(float(exponential.susceptible(1 / 48)), 12)
        0.5
        """
        nodes = np.arange(-_RANK_REACH, _RANK_REACH, _RANK_STEP)
        logits = math.pi * np.sinh(nodes)
        sizes = np.cosh(nodes) * expit(logits) * expit(-logits)
        contacts = reals("the contacts at each rank", contacts_at_rank(expit(logits)), at_least=0)
        if contacts.shape not in ((), sizes.shape):
            raise InputError("contacts_at_rank must return one number for each rank that it is given")
        return cls(sizes / sizes.sum(), np.broadcast_to(contacts, sizes.shape))

    def susceptible(self, risk: ArrayLike) -> Array:
        """S of (2.33), at each accumulated risk."""
        return self.susceptible_by_group(risk) @ self.sizes

    def bathhouse_susceptible(self, risk: ArrayLike) -> Array:
        """S* of (2.35), corrected: the share of all contacts that susceptibles make."""
        return self.susceptible_by_group(risk) @ self.weights

    def susceptible_by_group(self, risk: ArrayLike) -> Array:
        """S_j of (2.30), with the groups along a last axis."""
        with np.errstate(over="ignore"):
            return np.exp(-reals("risk", risk, at_least=0)[..., None] * self.contacts)

    def accumulated_risk(self, susceptible: float) -> float:
        """The A at which this share of the population is susceptible. It must exceed the share with no contacts."""
        active = self.contacts > 0
        sizes, contacts, idle = self.sizes[active], self.contacts[active], math.fsum(self.sizes[~active])
        susceptible = real("the susceptible fraction", susceptible, above=idle, at_most=1)
        infected, at_risk = 1 - susceptible, susceptible - idle
        if not infected:
            return 0.0

        def surplus(log_risk: float) -> float:
            exponents = -contacts * math.exp(log_risk)
            # Whichever of the two shares is the smaller keeps its digits.
            if at_risk < infected:
                return float(sizes @ np.exp(exponents)) - at_risk
            return infected + float(sizes @ np.expm1(exponents))

        # The fastest and the slowest group bound the decay of the whole.
        log_decay = math.log(math.log1p(infected / at_risk) if at_risk > infected else math.log((1 - idle) / at_risk))
        lower, upper = log_decay - math.log(contacts.max()) - 1, log_decay - math.log(contacts.min()) + 1
        return math.exp(brentq(surplus, lower, upper, xtol=1e-16, maxiter=500))

    def __repr__(self) -> str:
        return f"Population(sizes={self.sizes.tolist()}, contacts={self.contacts.tolist()})"


SAN_FRANCISCO = Population([0.10, 0.15, 0.25, 0.25, 0.15, 0.10], [231, 81, 33, 15, 3, 0])
