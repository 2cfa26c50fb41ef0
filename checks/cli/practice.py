"""`workings practice`."""

from __future__ import annotations

from checks.cli.explain import Label, SourceName
from checks.cli.output import Budget, console


def practice(source: SourceName, label: Label = None, budget: Budget = None) -> None:
    """Hide the next line of a derivation, and check the line that you type."""
    from checks.lessons.exercises import exercises
    from checks.lessons.practice import Practice
    from checks.sources import load_paper

    Practice(console, budget).run(exercises(load_paper(source), label))
