"""Working through exercises at a prompt, or from lines that come through a pipe."""

from __future__ import annotations

import contextlib
import itertools
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Literal

from rich.console import Console
from rich.text import Text

from checks.lessons.cards import conditions_as_prose
from checks.lessons.evidence import badge, both_sides
from checks.lessons.exercises import Exercise
from checks.lessons.model import Block, Line, Math, Note
from checks.lessons.processes import ProcessNotes
from checks.lessons.terminal import show_blocks
from checks.runner import run_claims
from checks.verdict import Verdict
from derivations.display import numbered, printable
from derivations.entries import Erratum
from derivations.errors import InputError
from derivations.expr import Expr

Ending = Literal["correct", "shown", "quit"]

_HELP = "Type the next line, in any equivalent form. Or type hint, show or quit."
_OUTCOMES = {
    "right": ("Correct.", "bold green"),
    "wrong": ("Wrong.", "bold red"),
    "repeated": ("No step yet.", "yellow"),
    "undecided": ("Could not tell.", "yellow"),
}


class Practice:
    def __init__(self, console: Console, budget: float | None) -> None:
        self.console, self.budget = console, budget
        self.at_a_terminal = sys.stdin is not None and sys.stdin.isatty()
        self._processes = ProcessNotes()

    def run(self, exercises: Sequence[Exercise]) -> None:
        if self.at_a_terminal:
            with contextlib.suppress(ImportError):
                import readline  # noqa: F401  Importing it gives `input` editing and history.
        self._say(_HELP, "dim")
        endings: Counter[str] = Counter()
        try:
            for ending in itertools.takewhile(lambda ending: ending != "quit", self._endings(exercises)):
                endings[ending] += 1
        except KeyboardInterrupt:
            self._score(endings, len(exercises))
            raise
        self._score(endings, len(exercises))

    def _score(self, endings: Counter[str], total: int) -> None:
        left = total - endings.total()
        rest = [f"{count} {word}" for word, count in endings.items() if word != "correct"]
        rest += [f"{left} left"] * bool(left)
        self.console.print()
        self._say(", ".join([f"{endings['correct']} of {total} solved", *rest]) + ".", "bold")

    def _endings(self, exercises: Sequence[Exercise]) -> Iterator[Ending | Literal["passed over"]]:
        for _, group in itertools.groupby(exercises, key=lambda exercise: exercise.entry.label):
            answers: list[Expr] = []
            on_screen = 0
            for exercise in group:
                if not on_screen:
                    self._introduce(exercise)
                self._show(*exercise.lines_above()[on_screen:])
                # A student is never marked against a line that is itself false.
                (verdict,) = run_claims([exercise.link], budget=self.budget, jobs=1)
                self._warn(verdict)
                ending = "passed over" if verdict.counterexample else self._ask(exercise, answers)
                if ending != "quit":
                    link, badges = exercise.link, () if verdict.holds else (badge(verdict),)
                    self._show(Line(sign=link.sign, right=Math(link.right), reason=(link.reason,), badges=badges))
                on_screen = len(exercise.earlier) + 1
                yield ending

    def _introduce(self, exercise: Exercise) -> None:
        entry = exercise.entry
        self.console.print()
        self._say(numbered(entry.title or entry.label, entry.equation), "bold")
        definitions = exercise.definitions_needed()
        self._show(
            *(Note("Where", (Math(definition.head), " = ", Math(definition.body))) for definition in definitions)
        )
        self._show(*self._processes.behind([exercise.earlier[0], *(one.body for one in definitions)], {}))
        if exercise.link.assumptions:
            self._show(Note("Conditions", conditions_as_prose(exercise.link.assumptions, entry)))
        if isinstance(entry, Erratum):
            self._show(Note("Mend this printed line", (Math(entry.printed.relation),)))

    def _warn(self, verdict: Verdict) -> None:
        if verdict.counterexample:
            self._show(Note("The next line is refuted, so it is passed over", both_sides(verdict.counterexample, {})))
        elif not verdict.holds:
            self._show(Note("The next line could not be checked", (verdict.reason,)))

    def _ask(self, exercise: Exercise, answers: list[Expr]) -> Ending:
        """`answers` holds what the student gave for the lines above, and gains the answer to this one."""
        hints = iter(exercise.hints())
        while True:
            text = self._read(f"  {exercise.link.sign} ? ")
            match text and text.lower():
                case None | "quit" | "exit":
                    return "quit"
                case "show" | "skip":
                    return "shown"
                case "hint" | "?":
                    self._show(Note("Hint", (next(hints, "there are no more, and `show` gives the line"),)))
                case "" | "help":
                    self._say(f"  {_HELP}", "dim")
                case _ if self._accepts(exercise, text or "", answers):
                    return "correct"

    def _accepts(self, exercise: Exercise, text: str, answers: list[Expr]) -> bool:
        try:
            judgement = exercise.judge(text, answers, budget=self.budget)
        except InputError as error:
            for row in f"Cannot read that: {error}".split("\n"):
                self._say(f"  {row}", "yellow")
            return False
        word, style = _OUTCOMES[judgement.outcome]
        self.console.print(
            Text.assemble("  ", (word, style), f" {printable(judgement.detail)}".rstrip()), soft_wrap=True
        )
        if judgement.outcome == "right":
            answers.append(judgement.answer)
        return judgement.outcome == "right"

    def _read(self, prompt: str) -> str | None:
        """None at the end of the input. What comes through a pipe is echoed, so that the output reads as a dialogue."""
        try:
            text = input(prompt if self.at_a_terminal else "") if sys.stdin else None
        except EOFError:
            text = None
        except UnicodeDecodeError:
            raise InputError("the answers are not text in this terminal's encoding") from None
        if not self.at_a_terminal:
            self._say(prompt + (text or ""))
        return text and text.strip().lstrip("\ufeff")

    def _show(self, *blocks: Block) -> None:
        show_blocks(blocks, self.console, indent=2)

    def _say(self, text: str, style: str = "") -> None:
        self.console.print(Text(printable(text), style), soft_wrap=True)
