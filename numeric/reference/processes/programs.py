"""The numbers that a user's solver or simulation returns."""

from __future__ import annotations

import contextlib
import math
import sys
from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any

from flint import acb, arb

from derivations.errors import InputError
from derivations.expr import Computed
from derivations.loading import load_target
from numeric.reference.failures import unknown
from numeric.reference.limits.differences import differentiated, has_jets, refuse_enclosure
from numeric.reference.numbers import Infinity, Number, ball, integer, is_real
from numeric.reference.scope import Scope

_SEEDS = {"first": 1, "second": 2}
_STANDARD_ERRORS = 5
_FLOAT_ERROR = 2.0**-52


def computed(node: Computed, scope: Scope) -> Number:
    refuse_enclosure(scope, node, "what a program returns")
    if node.kind == "simulation" and has_jets(node, scope):
        raise unknown("a simulation has no derivative")
    good_bits = int(-math.log2(max(node.tolerance, _FLOAT_ERROR)))
    return differentiated(node, scope, partial(_returned, node), good_bits)


def _returned(node: Computed, scope: Scope) -> acb:
    arguments = tuple(_plain(scope.value(argument)) for argument in node.arguments)
    name, simulated = node.target.rpartition(":")[2], node.kind == "simulation"
    scope.run.lower_quality("simulation" if simulated else "estimate")
    scope.run.deadline.check()
    result = _call(node.target, arguments, _SEEDS[scope.run.route] if simulated else None)
    if isinstance(result, BaseException):
        raise unknown(f"{name}{arguments} raised {type(result).__name__}: {result}".replace(",)", ")", 1))
    try:
        value, error = map(float, result) if simulated else (float(result), 0.0)
    except (TypeError, ValueError, OverflowError):
        wanted = "a mean and its standard error" if simulated else "one real number"
        raise InputError(f"{name} must return {wanted}, and returned a {type(result).__name__}") from None
    if not math.isfinite(value) or not 0 <= error < math.inf:
        raise unknown(f"{name} returned {result}")
    radius = _STANDARD_ERRORS * error + abs(value) * (_FLOAT_ERROR if simulated else max(node.tolerance, _FLOAT_ERROR))
    # A float that has underflowed says nothing of the digits below the smallest one.
    return acb(arb(value, max(radius, sys.float_info.min)))


def _plain(value: Number) -> float:
    if type(value) is Infinity and value.sign:
        return value.sign * math.inf
    if not is_real(value):
        raise unknown("a program is given a number that is not real")
    if (count := integer(value)) is not None and abs(count) < 2**53:
        return count
    rounded = float(ball(value).real.mid())
    if not sys.float_info.min <= abs(rounded) < math.inf:
        raise unknown("a program is given a number outside the range of floats")
    return rounded


@lru_cache(maxsize=4096)
def _call(target: str, arguments: tuple[float, ...], seed: int | None) -> Any:
    """What the function returns or raises. More digits would change neither, so it is remembered."""
    function = _loaded(target)
    try:
        # What the function prints must not get into --json output.
        with contextlib.redirect_stdout(sys.stderr):
            return function(*arguments) if seed is None else function(*arguments, seed=seed)
    except (Exception, SystemExit) as error:
        return error.with_traceback(None)


@cache
def _loaded(target: str) -> Callable[..., Any]:
    function: Callable[..., Any] = load_target(target)
    return function
