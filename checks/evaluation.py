"""The value of a paper's function at exact arguments."""

from __future__ import annotations

import difflib
import importlib
import math
import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from checks.crosscheck.compare import log10
from checks.crosscheck.display import value_text
from checks.runner import run_claims
from derivations.entries import ClosedForm, Solver
from derivations.errors import InputError
from derivations.expr import Expr, Lambda, Limit, Sym, number
from derivations.loading import load_target
from derivations.notation import parse_expression
from derivations.paper import Paper
from derivations.tree import applied_functions, free_symbols
from numeric.deadline import Deadline, OutOfTime
from numeric.reference import evaluate, truth
from numeric.reference.outcomes import Undefined, Value
from numeric.sampling import Point
from numeric.sampling.values import approximate

MOST_DIGITS = 10_000
_SECONDS = 120
_FLOAT_DIGITS = 20


def function_named(paper: Paper, name: str) -> ClosedForm | Solver:
    if name not in paper.functions:
        close = difflib.get_close_matches(name, paper.functions, n=1)
        hint = f"Did you mean {close[0]}?" if close else f"Its functions are: {', '.join(paper.functions) or 'none'}."
        raise InputError(f"{paper.name} has no function {name!r}. {hint}")
    return paper.functions[name]


def arguments_for(function: ClosedForm | Solver, texts: Mapping[str, str]) -> Point:
    """Read the values, and check that they are all there and inside the domain."""
    call = f"{function.name}({', '.join(function.parameters)})"
    if unknown := [name for name in texts if name not in function.parameters]:
        raise InputError(f"{call} has no parameter {unknown[0]!r}")
    if missing := [name for name in function.parameters if name not in texts]:
        raise InputError(f"{call} is missing a value for {', '.join(missing)}: add {missing[0]}=VALUE")
    point = {name: _real_value(name, texts[name]) for name in function.parameters}
    for condition in function.assumptions:
        if not truth(condition, point):
            given = ", ".join(f"{name} = {point[name]}" for name in free_symbols(condition))
            raise InputError(f"{given} is outside the domain of {function.name}, which needs {condition}")
    return point


def _real_value(name: str, text: str) -> Expr:
    try:
        value = parse_expression(text)
    except InputError as error:
        raise InputError(f"in the value of {name}, {error}") from None
    if free_symbols(value) or applied_functions(value) or approximate(value) is None:
        raise InputError(f"{name} = {text} is not a finite real number, such as 2, 0.5 or 1/3")
    return value


def value_of(paper: Paper, function: ClosedForm | Solver, point: Point, digits: int | None, *, built_in: bool) -> str:
    """In float64, or to `digits` significant digits. A user's closed form is verified first."""
    if digits is not None and not 1 <= digits <= MOST_DIGITS:
        raise InputError(f"--digits is from 1 to {MOST_DIGITS:,}, not {digits}")
    if isinstance(function, Solver) and digits is None:
        return _called(load_target(function.target), point)
    if function.formula is None:
        raise InputError(f"{function.name} is a float64 solver, so it cannot give --digits")
    if isinstance(function, ClosedForm) and not built_in:
        for verdict in run_claims(function.evidence):
            if not verdict.holds:
                raise InputError(f"{function.name} rests on a claim that is {verdict}")
    if digits is not None:
        return value_text(_precisely(function, function.formula, point, digits), digits, fractions=False)
    if built_in:
        generated = getattr(importlib.import_module(f"numeric.formulas.{paper.name}"), function.name)
        if (value := _if_rounding_is_harmless(generated, point)) is not None:
            return repr(value)
    found = _precisely(function, function.formula, point, None)
    text = "0" if _underflows(found) else value_text(found, _FLOAT_DIGITS, fractions=False)
    if "sqrt" not in text and math.isinf(float(text)):
        raise InputError(f"the value, {text}, is too large for float64: add --digits")
    return text if "sqrt" in text else repr(float(text))


def _if_rounding_is_harmless(function: Callable[..., Any], point: Point) -> float | None:
    """The value at the nearest floats, unless the next ones give another: rounding can cost every digit of a - b."""
    try:
        with warnings.catch_warnings(action="ignore"):
            rounded = {name: float(_as_number(name, value)) for name, value in point.items()}
            value = float(function(*rounded.values()))
            for name, x in rounded.items():
                if (exact := approximate(point[name]) or 0) != x:
                    beside = rounded | {name: math.nextafter(x, math.inf if exact > x else -math.inf)}
                    if not math.isclose(function(*beside.values()), value, rel_tol=2e-13):
                        return None
    except (InputError, ValueError):
        return None
    return value if math.isfinite(value) else None


def _called(function: Callable[..., Any], point: Point) -> str:
    try:
        return repr(float(function(*(_as_number(name, value) for name, value in point.items()))))
    except (ValueError, ArithmeticError) as error:
        raise InputError(str(error)) from None


def _as_number(name: str, value: Expr) -> int | float:
    exact = approximate(value) or Fraction(0)
    if exact and not 1e-323 < abs(exact) < 1.79e308:
        raise InputError(f"{name} = {value} is outside the range of float64: add --digits")
    return int(exact) if exact.denominator == 1 and abs(exact) < 2**53 else float(exact)


def _precisely(function: ClosedForm | Solver, formula: Expr, point: Point, digits: int | None) -> Value:
    """With no `digits`, well enough to fix a float."""
    wanted = digits or _FLOAT_DIGITS
    deadline, working = Deadline(_SECONDS), wanted + 10
    try:
        if isinstance(evaluate(formula, point, deadline=deadline), Undefined):
            formula = _continued(function, formula, point)
        for _ in range(8):
            outcome = evaluate(formula, point, digits=working, deadline=deadline)
            if isinstance(outcome, Value) and (
                _digits_known(outcome) > wanted + 1 or (digits is None and _underflows(outcome))
            ):
                return outcome
            if isinstance(outcome, Undefined):
                raise InputError(f"{function.name} is not defined here: {outcome.reason}")
            working *= 3
    except OutOfTime:
        pass
    raise InputError(f"{function.name} could not be evaluated to {wanted} digits here; ask for fewer")


def _underflows(value: Value) -> bool:
    return float(value.ball.abs_upper()) == 0


def _digits_known(value: Value) -> float:
    if value.exact is not None or value.ball.is_exact():
        return math.inf
    return 0 if value.ball.contains(0) else log10(value.ball.abs_lower()) - log10(value.ball.rad())


def _continued(function: ClosedForm | Solver, formula: Expr, point: Point) -> Expr:
    """The limit from inside the domain, for a point such as a = a_lag where the formula is 0/0."""
    step = number(Fraction(1, 10**30))
    for name, value in point.items():
        for side, moved in (("+", value + step), ("-", value - step)):
            nearby = {**point, name: moved}
            if all(truth(c, nearby) for c in function.assumptions) and isinstance(
                evaluate(formula, nearby, digits=90), Value
            ):
                return Limit(Lambda((name,), formula), Sym(name), "+" if side == "+" else "-")
    return formula
