"""`workings practice`."""

from __future__ import annotations

from checks.cli.explain import Label, SourceName
from checks.cli.output import Budget, console


def practice(source: SourceName, label: Label = None, budget: Budget = None) -> None:
    """Hide the next line of a derivation, and check the line that you type."""
    from checks.lessons.api import opened
    from checks.lessons.exercises import exercises
    from checks.lessons.practice import Practice

    paper, _ = opened(source, budget, None)
    Practice(console, budget).run(exercises(paper, label))
