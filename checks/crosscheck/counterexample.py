"""Making a failing point as simple as it can be, and checking it again by a second route."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from checks.crosscheck.compare import Result
from checks.crosscheck.probe import Trial
from checks.verdict import Counterexample
from derivations.expr import Expr, number
from numeric.deadline import Deadline
from numeric.reference.outcomes import Diverges, Infinite, Outcome, Value
from numeric.sampling.sampler import SIMPLE_COMPLEX_NUMBERS, SIMPLE_NUMBERS
from numeric.sampling.values import complex_number, complex_parts

_MOST_COSTLY_TRIALS = 14
_DECADES = (1, 2, 3, 4, 6, 9, 12, 20, 30)


def simplest(failure: Trial, deadline: Deadline) -> Trial:
    """Replace one value at a time by a simpler one, for as long as the claim still fails."""
    probe = failure.probe
    chart = probe.domain.chart_of(failure.point)
    allowance = 400 if probe.effort.is_closed else _MOST_COSTLY_TRIALS + len(chart.free)
    tried = {tuple(failure.point.values())}

    def improved(move: dict[str, Expr]) -> bool:
        nonlocal failure, allowance
        point = probe.domain.complete(chart, {name: failure.point[name] for name in chart.free} | move)
        if point is None or tuple(point.values()) in tried or allowance <= 0 or not deadline.remaining:
            return False
        tried.add(tuple(point.values()))
        allowance -= 1
        trial = probe.trial(point, deadline)
        if trial.result is not Result.FAILS or (_is_finite(failure) and not _is_finite(trial)):
            return False
        if not probe.effort.is_closed and _cancels(trial) and not _cancels(failure):
            return False
        failure = trial
        return True

    # All ones is often enough, and saves a trial for each symbol.
    improved(dict.fromkeys(chart.free, number(1)))
    for _ in range(2):
        for name in chart.free:
            marks = probe.sampler.moves.marks(name, failure.point)
            simpler = _simpler(failure.point[name], probe.domain.kinds[name], marks)
            any(improved({name: value}) for value in simpler)
    return failure


def _is_finite(trial: Trial) -> bool:
    return isinstance(trial.comparison.left, Value) and isinstance(trial.comparison.right, Value)


def _cancels(trial: Trial) -> bool:
    """An integral or sum that cancels to nothing is slow to check again, and shows little."""
    sides = trial.comparison.left, trial.comparison.right
    return any(isinstance(side, Value) and side.ball.contains(0) and not side.ball.is_exact() for side in sides)


def _simpler(value: Expr, kind: str, marks: list[Fraction]) -> Iterator[Expr]:
    """Candidates in order of simplicity, up to the value itself. 1 comes before 0, which often hides the structure."""
    real, imaginary = complex_parts(value) or (Fraction(0), Fraction(0))
    candidates = [SIMPLE_NUMBERS[1], SIMPLE_NUMBERS[0], *SIMPLE_NUMBERS[2:]]
    if kind == "complex":
        candidates += SIMPLE_COMPLEX_NUMBERS
    if kind == "integers":
        candidates = [c for c in candidates if "/" not in str(c)]
        candidates += [number(n if real > 0 else -n) for n in range(3, min(60, int(abs(real))))]
    beside = (Fraction(whole) for mark in marks for whole in (math.floor(mark) + 1, math.ceil(mark) - 1))
    decades = (Fraction(10) ** (power if abs(real) > 1 else -power) for power in _DECADES)
    round_numbers = {*beside, *(size if real > 0 else -size for size in decades)}
    candidates += sorted(map(number, sorted(round_numbers)), key=lambda candidate: len(str(candidate)))
    for figures in (1, 2, 3, 4, 6, 9, 14):
        rounded = _to_figures(real, figures), _to_figures(imaginary, figures)
        if kind != "integers" or rounded[0].denominator == 1:
            candidates.append(complex_number(*rounded))
    for candidate in candidates:
        if candidate == value:
            return
        if len(str(candidate)) <= len(str(value)) + 1:
            yield candidate


def _to_figures(value: Fraction, figures: int) -> Fraction:
    if not value:
        return value
    unit = Fraction(10) ** (math.floor(math.log10(abs(value.numerator)) - math.log10(value.denominator)) - figures + 1)
    return round(value / unit) * unit


def rechecked(failure: Trial, deadline: Deadline) -> Counterexample | Trial:
    """The counterexample if an independent route finds the same values and failure. If not, that route's trial."""
    first = failure.comparison
    enough = max(failure.probe.effort.ladder[0], min(first.digits_apart + 10, 2 * first.working))
    for digits in sorted({enough, max(enough, first.working), 2 * first.working + 10}):
        again = failure.probe.trial(failure.point, deadline, route="second", ladder=(digits,))
        if again.result is Result.FAILS or first.quality == "simulation":
            break
    second = again.comparison
    if again.result is not Result.FAILS:
        return again
    if not (_match(first.left, second.left) and _match(first.right, second.right)):
        return replace(again, comparison=replace(second, result=Result.UNKNOWN, remark="it gives other values"))
    if first.quality == "simulation":
        route = "a simulation with another seed"
    else:
        route = "a second numeric route" if _is_finite(failure) else "a second test of convergence"
    sample = failure.sample()
    return Counterexample(sample.inputs, sample.left, sample.right, route)


def _match(first: Outcome, second: Outcome) -> bool:
    if isinstance(first, Value) and isinstance(second, Value):
        return bool(first.ball.overlaps(second.ball))
    return isinstance(first, Diverges | Infinite) and isinstance(second, Diverges | Infinite)
