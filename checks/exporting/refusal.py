"""The error for a formula that does not hold."""

from __future__ import annotations

from collections.abc import Sequence

from checks.verdict import Verdict
from derivations.errors import InputError


class RefusedError(InputError):
    """A formula was not exported, because `verdicts` on the claims that it rests on are refuted or undecided."""

    def __init__(self, message: str, verdicts: Sequence[Verdict] = ()) -> None:
        super().__init__(message)
        self.verdicts = tuple(verdicts)
