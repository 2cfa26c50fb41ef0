"""The record of one proof, and the limits on it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field

from checks.alarm import TimeLimit
from checks.prover.terms import Stuck
from checks.prover.translate import Term
from numeric.deadline import Deadline


class OutOfSteps(Exception):
    """Work is counted in steps as well as seconds, so that a proof is found, or not, on every machine alike."""


@dataclass
class Work:
    deadline: Deadline
    steps_left: int
    patience: float = 1.0
    methods: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    memories: dict[object, dict[tuple[str, Term], Term]] = field(default_factory=dict)
    # Searching for antiderivatives is slow, so it waits for a second attempt, which is made only if it was wanted.
    thorough: bool = False
    wants_more: bool = False

    def spend(self, steps: int = 1) -> None:
        self.deadline.check()
        self.steps_left -= steps
        if self.steps_left < 0:
            raise OutOfSteps

    def computing_for(self, seconds: float) -> AbstractContextManager[None]:
        return TimeLimit(seconds * self.patience, cpu=True)

    def used(self, method: str) -> None:
        if method not in self.methods:
            self.methods.append(method)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    @contextmanager
    def off_the_record(self) -> Iterator[None]:
        """What is done to the hypotheses is no part of the proof that is reported."""
        methods, notes, wants_more = self.methods[:], self.notes[:], self.wants_more
        try:
            yield
        finally:
            self.methods, self.notes, self.wants_more = methods, notes, wants_more

    @contextmanager
    def at_most(self, steps: int) -> Iterator[None]:
        """Abandon the block after so many steps, or when it is stuck, and go on."""
        reserve = max(0, self.steps_left - steps)
        self.steps_left -= reserve
        try:
            yield
        except (OutOfSteps, Stuck):
            pass
        finally:
            self.steps_left = max(0, self.steps_left) + reserve
