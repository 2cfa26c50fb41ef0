"""Chooses how a call is evaluated: exactly, through other functions, on a jet, at infinity or on balls."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb

from numeric.reference.failures import unknown
from numeric.reference.functions import formulas, taylor
from numeric.reference.functions.balls import on_balls
from numeric.reference.functions.exact_values import exact_value
from numeric.reference.functions.nonanalytic import NONANALYTIC
from numeric.reference.functions.powers import power
from numeric.reference.jets import Jet
from numeric.reference.numbers import HALF, I, Infinity, Number, is_real, is_scalar, sharpened, sign
from numeric.reference.scope import Scope

_LONGEST_SHARPENED = 48
_OF_INTEGERS = ("fibonacci", "lucas", "factorial2", "bernoulli")


def call(name: str, arguments: Sequence[Number], scope: Scope) -> Number:
    if name == "sqrt":
        return power(arguments[0], HALF, scope)
    if name in NONANALYTIC:
        if scope.run.analytic:
            raise unknown(f"{name} is not holomorphic")
        return NONANALYTIC[name](scope, *arguments)
    if len(arguments) > 1 or type(arguments[0]) is not acb or arguments[0].is_exact() or name in _OF_INTEGERS:
        arguments = [argument if _is_long(argument) else sharpened(argument) for argument in arguments]
        if (value := exact_value(name, arguments)) is not None:
            return value
    if definition := formulas.DEFINITIONS.get((name, len(arguments))):
        return scope.apply(formulas.as_function(definition, len(arguments)), *arguments)
    kinds = {type(part) for a in arguments for part in (a if type(a) is tuple else (a,))}
    if Infinity in kinds:
        return _at_infinity(name, arguments, scope)
    if Jet in kinds:
        return taylor.on_jets(name, arguments, scope, call)
    return on_balls(name, arguments, scope.run)


def _is_long(argument: Number) -> bool:
    """A node of a quadrature is exact, but is best left as a ball: as a rational it would be slow, and be rounded."""
    return type(argument) is acb and argument.bits() > _LONGEST_SHARPENED


def _at_infinity(name: str, arguments: Sequence[Number], scope: Scope) -> Number:
    text, last = None, arguments[-1]
    if len(arguments) == 1 and last.sign:
        text = formulas.AT_INFINITY.get(name, (None, None))[last.sign < 0]
    elif len(arguments) == 1 and is_real(turned := last.direction * -I):
        text = formulas.AT_IMAGINARY_INFINITY.get(name, (None, None))[sign(turned) < 0]
    elif len(arguments) == 2 and is_scalar(arguments[0]) and last.sign > 0:
        text = formulas.AT_INFINITE_SECOND_ARGUMENT.get(name)
    if text is None:
        raise unknown(f"{name} has no known limit at this infinity")
    return scope.apply(formulas.as_function(text, len(arguments)), *arguments)
