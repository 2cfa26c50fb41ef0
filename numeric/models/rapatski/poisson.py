"""The stochastic version of the stage model, Appendix C."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from derivations.errors import InputError
from numeric.models.arguments import Array, whole
from numeric.models.rapatski.population import SAN_FRANCISCO, Population
from numeric.models.rapatski.stages import BEST_FIT, StageEpidemic, checked_infectivities, checked_until, run_from

_MOST_ATTEMPTS = 100
# Below this the first case alone is near the prevalence at which the clock is set.
_FEWEST_PEOPLE = 100


def simulate_stages(
    infectivities: ArrayLike = BEST_FIT,
    population: Population = SAN_FRANCISCO,
    *,
    seed: int,
    people: int = 70_000,
    until: float = 1984,
) -> StageEpidemic:
    """One epidemic from one man in the most active group, with a Poisson number making each transition in each step.

    A draw is cut off at the number of men who can move. An outbreak that dies out before 4.5% is started again.

    >>> 0.65 < simulate_stages(seed=1).prevalence(1984).item() < 0.77
    True
    """
    strengths, generator = checked_infectivities(infectivities), np.random.default_rng(whole("seed", seed, at_least=0))
    members = np.rint(whole("people", people, at_least=_FEWEST_PEOPLE, at_most=1e10) * population.sizes)
    if not members.all():
        raise InputError(f"among {people:,} people some group has no member: raise people, or merge the small groups")

    def drawn(flows: Array, available: Array) -> Array:
        counts = generator.poisson(np.maximum(flows, 0) * members)
        return np.minimum(counts, np.rint(available * members)) / members

    for _ in range(_MOST_ATTEMPTS):
        if epidemic := run_from(
            1 / members[population.core], strengths, population, checked_until(until), "capped", drawn
        ):
            return epidemic
    raise InputError(f"none of {_MOST_ATTEMPTS} outbreaks reached a prevalence of 4.5%: raise the infectivities")
