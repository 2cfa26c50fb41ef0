"""How evaluation stops where a formula has no finite value, or none that can be found."""

from __future__ import annotations

from numeric.reference.outcomes import Diverges, Undefined, Unknown


class NoValue(Exception):
    """Carries the outcome up to `evaluate`."""

    def __init__(self, outcome: Diverges | Undefined | Unknown) -> None:
        super().__init__(outcome.reason)
        self.outcome = outcome

    def undirected(self) -> NoValue:
        """The same failure, for a formula that need not run to infinity the way its part does."""
        return diverges(self.outcome.reason) if isinstance(self.outcome, Diverges) else self


def undefined(reason: str) -> NoValue:
    return NoValue(Undefined(reason))


def unknown(reason: str) -> NoValue:
    return NoValue(Unknown(reason))


def diverges(reason: str, direction: int = 0) -> NoValue:
    return NoValue(Diverges(reason, direction))
