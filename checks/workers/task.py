"""One claim and the limits under which it is checked."""

from __future__ import annotations

from dataclasses import dataclass

from derivations.claim import Claim
from derivations.errors import InputError

DEFAULT_BUDGET = 20.0
LONGEST_BUDGET = 1e6
MEMORY_LIMIT_BYTES = 4 * 2**30


def checked_budget(budget: float | None) -> float:
    if budget is not None and not 0 < budget <= LONGEST_BUDGET:
        raise InputError(f"the budget is a number of seconds above 0 and up to {LONGEST_BUDGET:,.0f}, not {budget}")
    return budget or DEFAULT_BUDGET


@dataclass(frozen=True)
class Task:
    claim: Claim
    budget: float = DEFAULT_BUDGET
    repair: bool = False

    @property
    def hard_limit(self) -> float:
        """When a worker that has not stopped by itself is killed."""
        return self.budget * 1.1 + 1

    @property
    def timed_out(self) -> str:
        return f"time ran out after {self.budget:g} s; raise --budget"
