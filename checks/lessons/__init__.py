"""Lessons and exercises, drawn from the same claims and verdicts that `workings check` reports."""

from checks.lessons.api import explain
from checks.lessons.model import Lesson

__all__ = ["Lesson", "explain"]
