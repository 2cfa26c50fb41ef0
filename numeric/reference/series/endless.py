"""Sums and products that have too many terms to be taken one by one."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from flint import acb, arb, ctx, fmpq

from derivations.expr import Add, Call, Lambda, Product, Sum, Sym, number
from derivations.tree import substitute
from numeric.reference.failures import NoValue, diverges, undefined, unknown
from numeric.reference.limits.differences import differentiated, has_jets, refuse_enclosure
from numeric.reference.limits.probe import Probe, log2, radius, size
from numeric.reference.numbers import ONE, ZERO, Infinity, Number, ball, is_zero, whole
from numeric.reference.outcomes import Diverges, Undefined, Unknown
from numeric.reference.scope import Scope
from numeric.reference.series.landmarks import landmarks
from numeric.reference.series.periods import grouped
from numeric.reference.series.summation import SlowTail, Summation

_MOST_EXTRA_BITS = 6000
_MOST_FACTORS = 100_000


def endless(node: Sum | Product, scope: Scope) -> Number:
    refuse_enclosure(scope, node, "an infinite sum or product")
    scope.run.lower_quality("estimate")
    if has_jets(node, scope) and isinstance(node, Sum):
        try:
            return _by_halves(node, scope)
        except SlowTail:
            pass
        except NoValue as failure:
            # A sum can have a derivative although the sum of the derivatives diverges.
            if isinstance(failure.outcome, Undefined):
                raise
    return differentiated(node, scope, partial(_by_halves, node))


def _by_halves(node: Sum | Product, scope: Scope) -> Number:
    """The positive and the negative indices apart, and each half must converge."""
    adding = isinstance(node, Sum)
    lower, upper = scope.value(node.lower), scope.value(node.upper)
    first, last = _limit(lower, -1), _limit(upper, 1)
    if first == "empty" or last == "empty":
        return ZERO if adding else ONE
    assert not isinstance(first, str) and not isinstance(last, str)
    (name,), halves = node.function.variables, []
    if last is None or last >= 0:
        halves.append((node.function, max(first or 0, 0), last))
    if first is None or first < 0:
        mirrored = Lambda((name,), substitute(node.function.body, {name: -Sym(name)}))
        halves.append((mirrored, 1 if last is None else max(1, -last), None if first is None else -first))
    total, failures = ZERO if adding else ONE, []
    for function, start, end in halves:
        try:
            terms = Probe(function, scope)
            total = total + _sum(terms, start, end) if adding else total * _product(terms, start, end)
        except NoValue as failure:
            failures.append(failure)
    if failures:
        raise _combined(failures, keeps_direction=adding or len(halves) == 1)
    return total


def _limit(value: Number, outward: int) -> int | str | None:
    if type(value) is not Infinity:
        return whole(value, "a limit of a sum or product")
    if not value.sign:
        raise undefined("a limit of a sum or product is not real")
    return None if value.sign == outward else "empty"


def _combined(failures: list[NoValue], *, keeps_direction: bool) -> NoValue:
    outcomes = [failure.outcome for failure in failures]
    for kind in (Undefined, Unknown):
        if found := [failure for failure in failures if isinstance(failure.outcome, kind)]:
            return found[0]
    directions = {outcome.direction for outcome in outcomes if isinstance(outcome, Diverges)}
    return diverges(outcomes[0].reason, directions.pop() if len(directions) == 1 and keeps_direction else 0)


def _sum(terms: Probe, first: int, last: int | None) -> Number:
    try:
        return _accurate_sum(terms, first, last)
    except NoValue as failure:
        if not isinstance(failure.outcome, Unknown):
            raise
        if (groups := grouped(terms, first, last)) is not None:
            rest = sum((terms(fmpq(index)) for index in groups.left_over), ZERO)
            return rest + _accurate_sum(groups.terms, groups.first, groups.last)
        if isinstance(body := terms.function.body, Add) and not terms.is_costly:
            # Parts that diverge may cancel, so nothing follows from their failure.
            with suppress(NoValue):
                return sum((_sum(terms.of(part), first, last) for part in body.terms), ZERO)
        raise


def _accurate_sum(terms: Probe, first: int, last: int | None) -> Number:
    """Where the terms cancel, once or twice more with the bits that were lost."""
    wanted, extra, run = ctx.prec - 24, 0, terms.scope.run
    for _ in range(3):
        with ctx.extraprec(extra), run.using(digits=run.digits + extra * 3 // 10):
            summation = Summation(terms, first, last, wanted + extra + 8)
            total = summation.total()
        error, largest = radius(total), summation.largest
        if error <= size(total) * arb((1, 20 - wanted)) or error > largest * arb((1, 32 - wanted - extra)):
            break
        if error * 4 < size(total):
            more = int(log2(largest / size(total))) + 16
        elif largest > 256 and not extra:
            more = int(min(2 * log2(largest), 1e9)) + 16  # As in the series of exp(-x), whose sum is 1/largest.
        else:
            break
        if more <= extra or more > (wanted if terms.is_costly else _MOST_EXTRA_BITS):
            break
        extra = more
    return total


def _product(factors: Probe, first: int, last: int | None) -> Number:
    """The early factors one by one, since they may be 0 or negative, and the rest through their logarithms."""
    marks = [mark for mark in landmarks(factors, first, last) if mark - first < _MOST_FACTORS // 20]
    start = max([first, *marks]) + 8 if last is None or last - first > _MOST_FACTORS // 10 else last + 1
    head = acb(1)
    for index in range(first, start):
        head *= ball(factors.sharp(fmpq(index), ctx.prec - 16))
    if is_zero(head):
        return ZERO
    if last is not None and start > last:
        return head
    body = factors.function.body
    if isinstance(body, Add) and body.terms[0] == number(1):
        logarithm = Call("log1p", (Add(body.terms[1:]),))
    else:
        logarithm = Call("log", (body,))
    try:
        with ctx.extraprec(16):
            exponent = _sum(factors.of(logarithm), start, last)
    except NoValue as failure:
        if isinstance(failure.outcome, Undefined):
            raise unknown("a late factor of a product is 0 or has no value") from None
        if not isinstance(failure.outcome, Diverges):
            raise
        return _runaway_product(factors, start, head)
    value = head * ball(exponent).exp()
    if not value.is_finite():
        raise unknown("a product has no finite enclosure")
    return value


def _runaway_product(factors: Probe, start: int, head: acb) -> Number:
    """The logarithms diverge. If their real parts fall to -oo, the partial products tend to 0."""
    try:
        _sum(factors.of(Call("log", (Call("abs", (factors.function.body,)),))), start, None)
    except NoValue as failure:
        if isinstance(failure.outcome, Diverges) and failure.outcome.direction < 0:
            return ZERO
        if not isinstance(failure.outcome, Diverges) or not failure.outcome.direction or head.contains(0):
            raise unknown("cannot tell whether a product converges") from None
        late = [ball(factors(fmpq(start + k))) for k in range(4)]
        steady = all(z.imag.is_zero() and z.real > 0 for z in late) and head.imag.is_zero()
        raise diverges("a product grows without bound", (1 if head.real > 0 else -1) if steady else 0) from None
    if head.contains(0):
        raise unknown("cannot tell whether a factor of a product is 0")
    raise diverges("the partial products keep turning")
