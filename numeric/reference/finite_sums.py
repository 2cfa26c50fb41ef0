"""Sums and products, term by term."""

from __future__ import annotations

from functools import partial

from flint import fmpq

from derivations.expr import Product, Sum
from numeric.reference.failures import NoValue, diverges
from numeric.reference.numbers import ONE, ZERO, Infinity, Number, bounded, whole
from numeric.reference.outcomes import Diverges
from numeric.reference.scope import Scope
from numeric.reference.series.endless import endless

_MOST_TERMS = 1_000_000
_MOST_TERMS_AT_FIRST = 30_000
_TERMS_WORTH_SPECIALISING = 12


def sum_or_product(node: Sum | Product, scope: Scope) -> Number:
    lower, upper = scope.value(node.lower), scope.value(node.upper)
    if Infinity in (type(lower), type(upper)):
        return endless(node, scope)
    first, last = (whole(limit, "a limit of a sum or product") for limit in (lower, upper))
    if last - first >= _MOST_TERMS_AT_FIRST:
        try:
            return endless(node, scope)
        except NoValue:
            if last - first >= _MOST_TERMS:
                raise
    many = last - first >= _TERMS_WORTH_SPECIALISING
    term = scope.function(node.function) if many else partial(scope.apply, node.function)
    adding = isinstance(node, Sum)
    total = ZERO if adding else ONE
    scope.run.deadline.check()
    try:
        for index in range(first, last + 1):
            total = bounded(total + term(fmpq(index)) if adding else total * term(fmpq(index)))
    except NoValue as failure:
        if isinstance(failure.outcome, Diverges):
            raise diverges(failure.outcome.reason) from None
        raise
    return total
