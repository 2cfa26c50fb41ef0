"""A verdict and its numbers, in words for a student."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Context, Decimal
from fractions import Fraction

from checks.lessons.model import Badge, Math, Note, Prose, Span, Tone, joined
from checks.verdict import Sample, Suggestion, Verdict
from derivations import expr as e
from derivations.claim import Claim
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.notation import parse_expression
from derivations.tree import free_symbols, substitute, walk

_TONES: dict[str, Tone] = {"proved": "good", "confirmed": "good", "refuted": "bad", "undecided": "open"}
_DECIMAL = re.compile(r"(?<![\w.])\d+\.\d+(?:e[-+]?\d{1,6}(?!\d))?(?![\de])")
# The inputs that a verdict's own words give, as in "not defined at a = 0, c = 1/3 (...)".
_INPUT = re.compile(r"(?:(?<=\bat )|(?<=, ))([^\W\d]\w*) = (-?[\w./]+)(?=, | \(|$)")
_ROUNDING_RANGE = 10**7
_DIGITS_SHOWN = 7
_ARITHMETIC = (e.Num, e.Sym, e.Const, e.Neg, e.Add, e.Mul, e.Div, e.Pow, e.Call)
_MOST_NODES_WORKED = 24


def badge(verdict: Verdict) -> Badge:
    return Badge(verdict.verdict, _TONES[verdict.verdict])


def evidence_notes(verdict: Verdict, names: Mapping[str, str], sample: Sample | None = None) -> list[Note]:
    """The counterexample or a number worked at `sample`, then how the verdict was reached."""
    notes = []
    if verdict.counterexample:
        notes.append(Note("Counterexample", both_sides(verdict.counterexample, names)))
    elif verdict.samples and verdict.holds:
        sample = sample or plainest_first(verdict.samples)[0]
        # A check stops at the digits that settle an inequality, and they may be too few to show it.
        if verdict.claim.sign not in ("<", ">", "!=") or sample.left != sample.right:
            notes.append(Note("Worked number", _worked(verdict.claim, sample, names)))
    notes.append(Note("Check", _with_inputs_typeset(verdict.reason, names)))
    notes += (Note("Note", _with_inputs_typeset(note, names)) for note in verdict.notes)
    return notes + [Note("Repair", _repair(suggestion, names)) for suggestion in verdict.suggestions]


def _with_inputs_typeset(text: str, names: Mapping[str, str]) -> Prose:
    first, *rest = _INPUT.split(text)
    spans: list[Span] = [first]
    for name, value, words in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        spans += [_input(name, value, names), words]
    return tuple(spans)


def _repair(suggestion: Suggestion, names: Mapping[str, str]) -> Prose:
    repaired = (": ", Math(suggestion.claim.relation, names)) if suggestion.kind == "edit" else ()
    return suggestion.change, *repaired, f" ({suggestion.verdict})"


def both_sides(sample: Sample, names: Mapping[str, str]) -> Prose:
    left, right = shortened(sample.left, sample.right)
    values = f"both sides are {left}" if left == right else f"the left side {is_(left)} and the right side {is_(right)}"
    return *place_of(sample, names), values


def _worked(claim: Claim, sample: Sample, names: Mapping[str, str]) -> Prose:
    left, right = as_float(sample.left), as_float(sample.right)
    if claim.sign != "=" or not math.isclose(left, right, rel_tol=10**-_DIGITS_SHOWN):
        return both_sides(sample, names)
    value = _rounded(sample.right, _DIGITS_SHOWN)
    with_numbers = _with_numbers(claim.right, sample)
    working = (Math(with_numbers), " = ") if with_numbers and str(with_numbers) != value else ()
    return *place_of(sample, names), "both sides are ", *working, value


def _with_numbers(formula: Expr, sample: Sample) -> Expr | None:
    """The formula with the inputs put in, if it is short enough to be worked by hand."""
    nodes, values, symbols = list(walk(formula)), dict(sample.inputs), free_symbols(formula)
    if len(nodes) > _MOST_NODES_WORKED or not all(isinstance(node, _ARITHMETIC) for node in nodes):
        return None
    if not symbols or not all(re.fullmatch(r"-?[\d.]{1,5}", values.get(symbol, "")) for symbol in symbols):
        return None
    return substitute(formula, {symbol: parse_expression(values[symbol]) for symbol in symbols})


def as_float(text: str) -> float:
    """NaN for a value that is no plain real number within the range of floats."""
    try:
        value = float(Fraction(text) if "/" in text else text)
    except (ValueError, ArithmeticError):
        return math.nan
    return value if math.isfinite(value) and (value != 0 or text == "0") else math.nan


def is_(value: str) -> str:
    return value if value.startswith("diverges") else f"has {value}" if value.startswith("no value") else f"is {value}"


def shortened(left: str, right: str) -> tuple[str, str]:
    """Round both values, but never so far that two which differ look the same."""
    left, right = _in_the_form_of(right, left), _in_the_form_of(left, right)
    for digits in range(_DIGITS_SHOWN, max(len(left), len(right)), 3):
        short = _rounded(left, digits), _rounded(right, digits)
        if short[0] != short[1] or left == right:
            return short
    return left, right


def _in_the_form_of(other: str, value: str) -> str:
    """A fraction is hard to compare with a decimal."""
    fraction = re.fullmatch(r"(-?\d+)/(\d+)", value)
    if not fraction or "." not in other:
        return value
    return f"{Context(prec=len(other) + _DIGITS_SHOWN).divide(Decimal(fraction[1]), Decimal(fraction[2])):g}"


def _rounded(value: str, digits: int) -> str:
    context = Context(prec=digits, Emin=-_ROUNDING_RANGE, Emax=_ROUNDING_RANGE)
    return _DECIMAL.sub(lambda found: f"{context.plus(Decimal(found[0])):g}", value)


def place_of(sample: Sample, names: Mapping[str, str]) -> Prose:
    return ("at ", *inputs_as_prose(sample.inputs, names), ", ") if sample.inputs else ()


def inputs_as_prose(inputs: Iterable[tuple[str, str]], names: Mapping[str, str]) -> Prose:
    """In one order on every line: numbers by name, and then functions."""
    ordered = sorted(inputs, key=lambda pair: ("(" in pair[0], pair[0].lower(), pair[0]))
    return joined(_input(name, value, names) for name, value in ordered)


def _input(name: str, value: str, names: Mapping[str, str]) -> Math | str:
    with contextlib.suppress(InputError):
        # A slash reads better than a stacked fraction in running text.
        number = e.Num(Fraction(value), value) if re.fullmatch(r"\d+/[1-9]\d*", value) else parse_expression(value)
        return Math(e.Relation(parse_expression(name), "=", number), names)
    return f"{name} = {value}"


def plainest_first(samples: Sequence[Sample]) -> list[Sample]:
    """Short inputs and a moderate value first. At 0, 1 and repeated inputs, too much cancels to show anything."""

    def awkwardness(sample: Sample) -> tuple[float, tuple[tuple[str, str], ...]]:
        values, size = [value for _, value in sample.inputs], abs(as_float(sample.right))
        trivial = 3 * values.count("0") + values.count("1") + len(values) - len(set(values)) + 3 * (size == 0)
        extreme = max(abs(math.log10(size)) - 1.5, 0) if size > 0 else 0
        length = sum(len(value) + ("-" in value) for value in values)
        return 4 * trivial + 2 * extreme + length, tuple(sorted(sample.inputs))

    return sorted(samples, key=awkwardness)
