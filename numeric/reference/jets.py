"""Truncated Taylor series, on which a formula is evaluated to find its derivatives."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count

from flint import acb_series, ctx, fmpq

from numeric.reference.numbers import ONE, ZERO, Infinity, Number, ball, bounded, divide, finite, is_zero

_tags = count()
# Longer series are multiplied by Arb, as balls.
_LONGEST_EXACT = 12


class Jet:
    """terms[0] + terms[1]*h + ..., for a small real h. Each derivative in progress has an h and a `tag` of its own.

    The terms are numbers, or jets with an earlier tag.
    """

    __slots__ = ("tag", "terms")

    def __init__(self, tag: int, terms: list[Number]) -> None:
        self.tag, self.terms = tag, terms

    @staticmethod
    def variable(at: Number, order: int) -> Jet:
        """at + h, kept up to h^order."""
        return Jet(next(_tags), [at, ONE, *[ZERO] * (order - 1)][: order + 1])

    def __repr__(self) -> str:
        return f"Jet({self.tag}, {self.terms})"

    def coefficients(self, value: Number) -> list[Number]:
        """The Taylor coefficients of `value` in this jet's h."""
        if type(value) is Jet and value.tag == self.tag:
            return value.terms
        return [value, *[ZERO] * (len(self.terms) - 1)]

    def map(self, change: Callable[[Number], Number]) -> Jet:
        return Jet(self.tag, [term.map(change) if type(term) is Jet else change(term) for term in self.terms])

    def __neg__(self) -> Jet:
        return Jet(self.tag, [-term for term in self.terms])

    def __add__(self, other: Number) -> Number:
        if type(other) is Jet and other.tag == self.tag:
            return Jet(self.tag, [a + b for a, b in zip(self.terms, other.terms, strict=True)])
        if type(other) is Infinity or (type(other) is Jet and other.tag > self.tag):
            return other + self
        return Jet(self.tag, [self.terms[0] + other, *self.terms[1:]])

    def __mul__(self, other: Number) -> Number:
        if type(other) is Jet and other.tag == self.tag:
            return Jet(self.tag, _product(self.terms, other.terms))
        if type(other) is Infinity or (type(other) is Jet and other.tag > self.tag):
            return other * self
        return Jet(self.tag, [term if is_zero(term) else term * other for term in self.terms])

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __rsub__(self, other: Number) -> Number:
        return -self + other

    __radd__, __rmul__ = __add__, __mul__

    def inverse(self) -> Jet:
        terms = [divide(ONE, self.terms[0])]
        if _is_long(self.terms):
            return Jet(self.tag, terms + with_series(lambda a: 1 / a, self.terms)[1:])
        for k in range(1, len(self.terms)):
            terms.append(bounded(-terms[0] * sum(self.terms[j] * terms[k - j] for j in range(1, k + 1))))
        return Jet(self.tag, terms)


def centre(x: Number) -> Number:
    """The value of `x` where every h is 0."""
    while type(x) is Jet:
        x = x.terms[0]
    return x


def scalars(x: Number) -> Iterator[Number]:
    if type(x) is Jet:
        for term in x.terms:
            yield from scalars(term)
    else:
        yield x


def total_order(x: Number) -> int:
    """A power past which (x - centre(x)) vanishes."""
    return sum(orders_by_tag([x]).values())


def orders_by_tag(numbers: Sequence[Number]) -> dict[int, int]:
    orders: dict[int, int] = {}
    pending = list(numbers)
    while pending:
        if type(jet := pending.pop()) is Jet:
            orders[jet.tag] = len(jet.terms) - 1
            pending.extend(jet.terms)
    return orders


def compose(coefficients: Sequence[Number], x: Jet) -> Number:
    """f(x), from the first `total_order(x) + 1` Taylor coefficients of f at the centre of x."""
    if type(x.terms[0]) is not Jet and all(map(is_zero, x.terms[2:])) and len(coefficients) == len(x.terms):
        terms, power = [coefficients[0]], ONE
        for coefficient in coefficients[1:]:
            power = bounded(power * x.terms[1])
            terms.append(coefficient * power)
        return Jet(x.tag, terms)
    step = _without_centre(x)
    if _is_long(x.terms):
        return Jet(x.tag, [coefficients[0], *with_series(lambda f, h: f(h), coefficients, step.terms)[1:]])
    result = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        result = step * result + coefficient
    return result


def integrated(slope: Sequence[Number], start: Number) -> list[Number]:
    return [start, *(term * fmpq(1, k + 1) for k, term in enumerate(slope))]


def with_series(operation: Callable[..., acb_series], *operands: Sequence[Number]) -> list[Number]:
    """Apply one of Arb's operations on power series to lists of coefficients."""
    length = len(operands[0])
    with series_length(length):
        try:
            terms = operation(*(acb_series([ball(c) for c in terms], prec=length) for terms in operands)).coeffs()
        except (ValueError, ZeroDivisionError):
            terms = [ball(ONE) / 0]
    return [*(finite(term, "a derivative") for term in terms[:length]), *[ZERO] * (length - len(terms))]


@contextmanager
def series_length(length: int) -> Iterator[None]:
    before, ctx.cap = ctx.cap, length
    try:
        yield
    finally:
        ctx.cap = before


def _without_centre(x: Number) -> Number:
    return Jet(x.tag, [_without_centre(x.terms[0]), *x.terms[1:]]) if type(x) is Jet else ZERO


def _is_long(terms: Sequence[Number]) -> bool:
    return len(terms) > _LONGEST_EXACT and Jet not in map(type, terms)


def _product(a: list[Number], b: list[Number]) -> list[Number]:
    if len(a) == 2:
        return [bounded(a[0] * b[0]), bounded(a[0] * b[1] + a[1] * b[0])]
    if _is_long(a) and _is_long(b):
        return [bounded(a[0] * b[0]), *with_series(lambda f, g: f * g, a, b)[1:]]
    terms = [ZERO] * len(a)
    for i, factor in enumerate(a):
        if not is_zero(factor):
            for j in range(len(a) - i):
                terms[i + j] = terms[i + j] + factor * b[j]
    return [bounded(term) for term in terms]
