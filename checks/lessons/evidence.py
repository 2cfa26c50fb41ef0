"""A verdict and its numbers, in words for a student."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Context, Decimal

from checks.lessons.model import Badge, Math, Note, Prose, Tone, joined
from checks.verdict import Sample, Verdict
from derivations.errors import InputError
from derivations.expr import Relation
from derivations.notation import parse_expression

TONES: dict[str, Tone] = {"proved": "good", "confirmed": "good", "refuted": "bad", "undecided": "open"}

_DECIMAL = re.compile(r"(?<![\w.])\d+\.\d+(?:e[-+]?\d{1,6}(?!\d))?(?![\de])")
_DIGITS_SHOWN = 7


def badge(verdict: Verdict) -> Badge:
    return Badge(verdict.verdict, TONES[verdict.verdict])


def evidence_notes(verdict: Verdict, names: Mapping[str, str]) -> list[Note]:
    """A worked number or the counterexample, then how the verdict was reached."""
    notes = []
    if verdict.counterexample:
        notes.append(Note("Counterexample", both_sides(verdict.counterexample, names)))
    elif verdict.samples and verdict.holds:
        notes.append(Note("Worked number", both_sides(plainest_first(verdict.samples)[0], names)))
    notes.append(Note("Check", ("; ".join(text.rstrip(".") for text in (verdict.reason, *verdict.notes)),)))
    return notes + [Note("Repair", (str(suggestion),)) for suggestion in verdict.suggestions]


def both_sides(sample: Sample, names: Mapping[str, str]) -> Prose:
    left, right = shortened(sample.left, sample.right)
    values = f"both sides are {left}" if left == right else f"the left side {is_(left)} and the right side {is_(right)}"
    return ("at ", *inputs_as_prose(sample.inputs, names), f", {values}") if sample.inputs else (values,)


def is_(value: str) -> str:
    return value if value.startswith("diverges") else f"has {value}" if value.startswith("no value") else f"is {value}"


def shortened(left: str, right: str) -> tuple[str, str]:
    """Round both values, but never so far that two which differ look the same."""
    for digits in range(_DIGITS_SHOWN, max(len(left), len(right)), 3):
        short = _rounded(left, digits), _rounded(right, digits)
        if short[0] != short[1] or left == right:
            return short
    return left, right


def _rounded(value: str, digits: int) -> str:
    return _DECIMAL.sub(
        lambda found: f"{Context(prec=digits, Emin=-(10**7), Emax=10**7).plus(Decimal(found[0])):g}", value
    )


def inputs_as_prose(inputs: Iterable[tuple[str, str]], names: Mapping[str, str]) -> Prose:
    return joined(_input(name, value, names) for name, value in inputs)


def _input(name: str, value: str, names: Mapping[str, str]) -> Math | str:
    with contextlib.suppress(InputError):
        return Math(Relation(parse_expression(name), "=", parse_expression(value)), names)
    return f"{name} = {value}"


def plainest_first(samples: Sequence[Sample]) -> list[Sample]:
    """Short inputs first, except for 0, 1 and repeated values, at which too much cancels to show anything."""

    def awkwardness(sample: Sample) -> tuple[int, tuple[tuple[str, str], ...]]:
        values = [value for _, value in sample.inputs]
        trivial = 3 * values.count("0") + values.count("1") + len(values) - len(set(values))
        trivial += 3 * (sample.right in ("0", "0.0"))
        return 4 * trivial + sum(len(value) + ("-" in value) for value in values), tuple(sorted(sample.inputs))

    return sorted(samples, key=awkwardness)
