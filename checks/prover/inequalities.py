"""Inequalities: signs of factors, squaring, logarithms, standard bounds and the mean value theorem."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from checks.prover import equality, evaluation, functions
from checks.prover.calculus import derivatives, exchange, merging, uniqueness
from checks.prover.domain import Domain, is_bound
from checks.prover.field import linear_in, rational
from checks.prover.functions.bounds import bounds_of
from checks.prover.terms import (
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Arbitrary,
    Bound,
    Inert,
    Integral,
    Stuck,
    Sum,
    holds_any,
    is_finite,
    name_of,
    ordered,
    substitute,
    subterms,
)
from checks.prover.translate import Term
from numeric.deadline import OutOfTime

_DEPTHS = (1, 2, 4)
_STEPS = 400
_CPU_SECONDS = 0.6
_MOST_PARTS = 45


def holds(left: Term, right: Term, signs: int, domain: Domain) -> bool:
    """Whether the sign of `left - right` is among `signs`, for evaluated sides."""
    if signs == NONZERO:
        return domain.is_nonzero(left - right)
    if signs & NEGATIVE:
        left, right = right, left
    gap, strict = left - right, not signs & ZERO
    if not domain.is_real(left) or not domain.is_real(right):
        return False
    found = domain.has_sign(gap, POSITIVE if strict else NONNEGATIVE)
    if not found and strict and domain.is_nonnegative(gap):
        _ask_about_zeros(gap, domain)
    if not found:
        for inner in _absolute_values(gap, domain):
            if not holds_any(inner, (sp.Function, Bound)):
                domain.decide(inner, NONNEGATIVE)
        found = _search(gap, strict, domain)
    domain.work.used("sign analysis")
    return found


def _search(gap: Term, strict: bool, domain: Domain) -> bool:
    parts = list(subterms(gap))
    if not gap.free_symbols and not holds_any(gap, Arbitrary):
        return False
    calls = (
        part for part in parts if part.is_Function and not (name_of(part) in ("re", "im") and part.args[0].is_Symbol)
    )
    if any(call.free_symbols & domain.complexes or name_of(call) in ("re", "im") for call in calls):
        # No method here gets anywhere with functions of complex arguments.
        return False
    try:
        with domain.work.computing_for(_CPU_SECONDS), domain.work.at_most(_STEPS):
            depths = _DEPTHS if len(parts) <= _MOST_PARTS else _DEPTHS[:1]
            return any(_is_above_zero(gap, strict, domain, depth) for depth in depths)
    except OutOfTime:
        domain.work.deadline.check()
    return False


def _ask_about_zeros(gap: Term, domain: Domain) -> None:
    """Where a + b > 0, the gap may be positive for one reason if a > 0, and for another if a = 0."""
    for fact in domain.facts:
        relevant = fact.signs == POSITIVE and fact.term.is_Add and fact.term.free_symbols <= gap.free_symbols
        if relevant and all(domain.sign(part) == NONNEGATIVE for part in fact.term.args):
            domain.decide(fact.term.args[0], POSITIVE)


def _absolute_values(term: Term, domain: Domain) -> Iterator[Term]:
    for part in subterms(term):
        root_of_square = part.is_Pow and part.exp is sp.S.Half and part.base.is_Pow and part.base.exp == 2
        if root_of_square and domain.is_real(inner := part.base.base) and not domain.is_nonnegative(-inner):
            yield inner


def _is_above_zero(gap: Term, strict: bool, domain: Domain, depth: int) -> bool:
    gap = evaluation.evaluate(gap, domain)
    if not is_finite(gap):
        return gap is sp.oo
    if domain.has_sign(gap, POSITIVE if strict else NONNEGATIVE):
        return True
    if not strict and holds_any(gap, (sp.gamma, Inert)) and equality.is_zero(gap, domain):
        return True
    if not depth or not domain.is_real(gap) or not domain.sign(gap) & POSITIVE:
        return False
    for name, method in _METHODS.items():
        with suppress(Stuck):
            if method(gap, strict, domain, depth - 1):
                domain.work.used(name)
                return True
    return False


def _by_factors(gap: Term, strict: bool, domain: Domain, depth: int) -> bool:
    """Where the signs of all factors but one are known."""
    content, factors = domain.factors(functions.in_common_terms(gap, domain))
    known, unknown = rational(content), []
    for factor, count in factors:
        signs = domain.sign(factor**count)
        if signs in (POSITIVE, NEGATIVE) or (not strict and signs in (NONNEGATIVE, NEGATIVE | ZERO)):
            known *= 1 if signs & POSITIVE else -1
        else:
            unknown.append(factor if count % 2 else factor**2)
    if not unknown:
        return bool(known > 0)
    if len(unknown) > 1 or len(factors) == 1:
        return False
    return _is_above_zero(unknown[0] * sp.sign(known), strict, domain, depth + 1 if gap.is_Mul else depth)


def _as_line(gap: Term, part: Term) -> tuple[Term, Term] | None:
    unknown = sp.Dummy()
    return linear_in(substitute(gap, {part: unknown}), unknown)


def _by_squaring(gap: Term, strict: bool, domain: Domain, depth: int) -> bool:
    roots = (p for p in subterms(gap) if p.is_Pow and p.exp is sp.S.Half and p.base.free_symbols)
    for root in roots:
        line = _as_line(gap, root)
        if line is None or not domain.is_nonnegative(root.base):
            continue
        rest, multiple = line
        if domain.is_nonnegative(-multiple):
            if root.base.is_Pow and root.base.exp == 2 and domain.is_real(inner := root.base.base):
                return all(_is_above_zero(rest + s * multiple * inner, strict, domain, depth + 1) for s in (1, -1))
            squares = rest**2 - multiple**2 * root.base
            return _is_above_zero(rest, False, domain, depth) and _is_above_zero(
                _tidied(squares), strict, domain, depth
            )
        if domain.is_nonnegative(multiple) and not any(p.is_Pow and p.exp is sp.S.Half for p in subterms(rest)):
            return _is_above_zero(_tidied(multiple**2 * root.base - rest**2), strict, domain, depth)
    return False


def _tidied(term: Term) -> Term:
    """With no square of a cosine, so that sin^2 + cos^2 is seen to be 1."""
    term = sp.expand_mul(sp.expand_multinomial(term, deep=False), deep=False)
    squares = (p for p in subterms(term) if p.is_Pow and name_of(p.base) == "cos" and p.exp == 2)
    return substitute(term, {square: 1 - sp.sin(square.base.args[0]) ** 2 for square in squares})


def _by_bounds(gap: Term, strict: bool, domain: Domain, depth: int) -> bool:
    for call in subterms(gap):
        options = list(bounds_of(call, domain)) if call.is_Function else []
        line = _as_line(gap, call) if options else None
        if line is None:
            continue
        for bound, side, open_end in options:
            slope = side * line[1]
            if domain.is_nonnegative(slope):
                still_strict = strict and not (open_end and domain.is_positive(slope))
                if _is_above_zero(line[0] + line[1] * bound, still_strict, domain, min(depth, 2)):
                    return True
    return False


def _by_logarithms(gap: Term, strict: bool, domain: Domain, depth: int) -> bool:
    powers = (p for p in subterms(gap) if name_of(p) == "exp" or (p.is_Pow and not p.exp.is_Rational))
    if not gap.is_Add or len(gap.args) != 2 or not any(powers):
        return False
    for larger, smaller in (gap.args, gap.args[::-1]):
        if domain.is_positive(larger) and domain.is_positive(-smaller):
            return _is_above_zero(equality.simplified(sp.log(-larger / smaller), domain), strict, domain, depth + 1)
    return False


def _by_integrands(gap: Term, strict: bool, domain: Domain, depth: int) -> bool:
    if not any(isinstance(part, Integral | Sum) for part in subterms(gap)):
        return False
    rest, merged = merging.under_one_sign(gap, domain)
    if not _is_above_zero(rest, False, domain, 1):
        return False
    strict = strict and not domain.is_positive(rest)
    for part in merged:
        variable, body, inside = exchange.opened(part, domain)
        if isinstance(part, Integral) and not domain.in_order(*part.outer):
            return False
        with evaluation.binding(variable):
            if strict and merging.is_occupied(part, domain) and _is_above_zero(body, True, inside, depth):
                strict = False
            elif not _is_above_zero(body, False, inside, depth):
                return False
    return not strict


def _by_monotonicity(gap: Term, strict: bool, domain: Domain, depth: int) -> bool:
    """From a point where it holds, the gap only grows."""
    varied = [p for p in subterms(gap) if p.is_Function or isinstance(p, Bound) or (p.is_Pow and not p.exp.is_Integer)]
    symbols = {s for part in varied for s in part.free_symbols} - domain.complexes
    for x in sorted(ordered(symbols - domain.integers), key=lambda s: (not is_bound(s), gap.count(s))):
        ends = [
            end
            for end, _ in uniqueness.ends_of(x, domain)
            if not any(map(is_bound, end.free_symbols)) and not (is_bound(x) and end.is_Symbol)
        ]
        for anchor in dict.fromkeys([*_balance_points(gap, x, domain), *ends[:2], *([sp.oo] if ends else [])]):
            with suppress(Stuck):
                if _grows_from(gap, x, anchor, strict, domain, depth):
                    return True
    return False


def _balance_points(gap: Term, x: Term, domain: Domain) -> Iterator[Term]:
    """Simple values of `x` at which the gap closes."""
    for point in (sp.S.Zero, sp.S.One, *ordered(gap.free_symbols - {x} - domain.complexes)[:2]):
        if substitute(gap, {x: point}) == 0:
            yield point


def _grows_from(gap: Term, x: Term, anchor: Term, strict: bool, domain: Domain, depth: int) -> bool:
    for start, moved, t, along, side in uniqueness.paths(gap, x, anchor, domain):
        spare = strict and is_finite(start) and domain.is_positive(evaluation.evaluate(start, domain))
        if not spare and not _is_above_zero(start, False, domain, min(depth, 1)):
            return False
        if strict and not spare and is_finite(anchor) and not domain.is_nonzero(x - anchor):
            return False
        with evaluation.binding(t):
            slope = derivatives.derivative(moved, t, along)
            if not _is_above_zero(side * slope, strict and not spare, along, depth):
                return False
    return True


_METHODS = {
    "squaring": _by_squaring,
    "a standard bound": _by_bounds,
    "sign analysis": _by_factors,
    "comparison of integrands": _by_integrands,
    "comparison of logarithms": _by_logarithms,
    "monotonicity": _by_monotonicity,
}
