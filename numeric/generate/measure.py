"""The error of a generated function, measured against the high-precision reference."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle, islice
from random import Random
from typing import Any

import numpy as np

from derivations import expr as e
from derivations.tree import free_symbols, walk
from numeric.deadline import Deadline, OutOfTime
from numeric.generate.plan import Plan
from numeric.reference import evaluate, truth
from numeric.reference.outcomes import Value
from numeric.sampling import Domain, Sampler, Style
from numeric.sampling.values import approximate, complex_number, complex_parts

TARGET = 1e-12
_SMALLEST_NORMAL = 2.0**-1022
_SECONDS = 120
# A longer sum could take minutes at each point.
_MOST_TERMS = 20_000

FloatPoint = tuple[complex, ...]


@dataclass(frozen=True)
class Measurement:
    """`worst` is the largest relative error among the points that meet the target, and `missed` lists the others."""

    points: int
    worst: float
    missed: tuple[tuple[FloatPoint, float], ...]


def measure(plan: Plan, function: Callable[..., Any], count: int, seed: int = 0) -> Measurement:
    """Each point is tried alone and in an array, since the two can take different routes."""
    deadline, known = Deadline(_SECONDS), {}
    try:
        for point in islice(_points(plan, Random(seed)), 4 * count):
            if point not in known and (value := reference_value(plan, point, deadline)) is not None:
                known[point] = value
            if len(known) == count:
                break
    except OutOfTime:
        pass
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        together = np.broadcast_to(function(*map(np.array, zip(*known, strict=True))), len(known)) if known else ()
        errors = {
            point: max(relative_error(function(*point), value), relative_error(found, value))
            for (point, value), found in zip(known.items(), together, strict=True)
        }
    missed = tuple((point, error) for point, error in errors.items() if error > TARGET)
    return Measurement(len(errors), max((x for x in errors.values() if x <= TARGET), default=0.0), missed)


def relative_error(found: complex, true: complex) -> float:
    """Below the smallest normal float, the error is taken relative to that."""
    # Python's abs of a complex number can raise OverflowError, even for NaN.
    gap, size = (math.hypot(z.real, z.imag) for z in (complex(found) - true, true))
    error = 0.0 if found == true else gap / max(size, _SMALLEST_NORMAL)
    return math.inf if math.isnan(error) else error


def reference_value(plan: Plan, point: FloatPoint, deadline: Deadline | None = None) -> complex | None:
    """None outside the domain, and where the reference finds no value of the function's type."""
    exact = {name: _exactly(x) for name, x in zip(plan.parameters, point, strict=True)}
    if not all(truth(condition, exact, deadline=deadline) for condition in plan.domain):
        return None
    for digits in 30, 120, 700, 3000:
        found = evaluate(plan.formula, exact, digits=digits, deadline=deadline)
        if not isinstance(found, Value):
            if digits >= 700:
                break
        elif found.ball.rel_accuracy_bits() >= 60 or float(found.ball.abs_upper()) == 0:
            real, imaginary = (0.0 if x.contains(0) else float(x.mid()) for x in (found.ball.real, found.ball.imag))
            return complex(real, imaginary) if plan.result is complex else None if imaginary else real
    return None


def _exactly(x: complex) -> e.Expr:
    return complex_number(Fraction(x.real), Fraction(x.imag)) if x.imag else e.number(Fraction(x.real))


def _points(plan: Plan, random: Random) -> Iterator[FloatPoint]:
    """The sampler's points, and copies of them pushed towards the ends of the range of floats."""
    ends = (
        end for node in walk(plan.formula) if isinstance(node, e.Sum | e.Product) for end in (node.lower, node.upper)
    )
    counts = free_symbols(*ends)
    sampler = Sampler(Domain(plan.parameters, plan.assumptions), [plan.formula], counts)
    for _, style in zip(range(1000), cycle(Style)):
        if (drawn := sampler.draw(style)) is None:
            continue
        point = tuple(_as_float(drawn[name], kind) for name, kind in plan.kinds.items())
        is_long = any(abs(x) > _MOST_TERMS for name, x in zip(plan.parameters, point, strict=True) if name in counts)
        if not is_long and not any(map(np.isnan, point)):
            yield point
            if style in (Style.NEAR, Style.EXTREME):
                scale = 2.0 ** random.randint(-900, 900)
                moved = (
                    x if k is int or random.random() < 0.5 else x * scale
                    for x, k in zip(point, plan.kinds.values(), strict=True)
                )
                yield from filter(lambda x: np.isfinite(x).all(), [tuple(moved)])


def _as_float(value: e.Expr, kind: type) -> complex:
    parts = complex_parts(value) if kind is complex else (approximate(value), Fraction(0))
    if parts is None or parts[0] is None or max(abs(parts[0]), abs(parts[1])) > 1e308:
        return math.nan
    return complex(parts[0], parts[1]) if kind is complex else float(parts[0])
