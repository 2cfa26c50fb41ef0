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


class NoJets(NoValue):
    """A function has no rule for its Taylor coefficients here, though it may well be smooth."""


def undefined(reason: str) -> NoValue:
    return NoValue(Undefined(reason))


def unknown(reason: str) -> NoValue:
    return NoValue(Unknown(reason))


def diverges(reason: str, direction: int = 0) -> NoValue:
    return NoValue(Diverges(reason, direction))


def combined(failures: list[NoValue]) -> NoValue:
    """For the pieces of a range. One that diverges is enough, whatever the others do: there are no principal values."""
    for kind in (Undefined, Diverges):
        if failure := next((failure for failure in failures if isinstance(failure.outcome, kind)), None):
            directions = {getattr(other.outcome, "direction", 0) for other in failures}
            return failure if len(directions) == 1 else failure.undirected()
    return failures[0]
