"""The fundamental theorem of calculus. An antiderivative may come from anywhere, since it is checked before use."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy as sp

from checks.alarm import TimeLimit
from checks.prover import equality, evaluation
from checks.prover.calculus import derivatives, limits, transforms
from checks.prover.calculus.shapes import is_rational, monomials, partial_fractions
from checks.prover.complex_parts import real_and_imaginary
from checks.prover.continuity import is_continuous
from checks.prover.domain import Domain
from checks.prover.field import factored, linear_in
from checks.prover.reading import Reader
from checks.prover.terms import (
    Arbitrary,
    Bound,
    Stuck,
    Undecided,
    arbitrary,
    calls,
    depends,
    is_finite,
    name_of,
    ordered,
    power,
    split_factors,
    substitute,
    subterms,
)
from checks.prover.translate import Term, Untranslatable, from_sympy
from numeric.deadline import OutOfTime

if TYPE_CHECKING:
    from checks.prover.calculus.kernels import Range

_SYMPY_SECONDS = 0.2
_MOST_SYMBOLS_FOR_SYMPY = 3
_DEEPEST_GUESS = 2
_MOST_SUBSTITUTIONS = 12
_SIMPLER_WHEN_DIFFERENTIATED = ("log", "atan", "asin", "atanh", "asinh", "acosh", "erf", "uppergamma")
_ELEMENTARY = frozenset(
    ("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "asin", "atan")
)
_STANDARD = {
    "exp": sp.exp,
    "sin": lambda x: -sp.cos(x),
    "cos": sp.sin,
    "sinh": sp.cosh,
    "cosh": sp.sinh,
    "tan": lambda x: -sp.log(sp.cos(x)),
    "cot": lambda x: sp.log(sp.sin(x)),
    "tanh": lambda x: sp.log(sp.cosh(x)),
    "digamma": sp.loggamma,
}


def is_regular(term: Term, variable: Term, domain: Domain) -> bool:
    """Continuous, and analytic if the variable is complex."""
    if variable in domain.complexes and any(
        depends(c, variable) for n in ("re", "im", "conjugate") for c in calls(term, n)
    ):
        return False
    return is_continuous(term, variable, domain)


def is_hopeless(body: Term, x: Term) -> bool:
    """With an arbitrary function of `x`, but with neither its derivative nor its integral."""
    parts = [part for part in subterms(body, inside=True) if depends(part, x)]
    unknown = [part for part in parts if isinstance(part, Arbitrary)]
    ranges = [part for part in parts if isinstance(part, Bound)]
    if any(depends(end, x) for part in ranges for end in part.outer):
        return False
    return bool(ranges or {call.label for call in unknown} - {call.label for call in unknown if any(call.orders)})


def integral(body: Term, over: Range) -> Term | None:
    variable, inside = over.variable, over.inside
    for guess in _guesses(body, over):
        try:
            candidate = evaluation.evaluate(guess, inside)
            if _is_antiderivative(candidate, body, over):
                ends = (limits.limit(candidate, variable, *end, inside) for end in ((over.upper, -1), (over.lower, 1)))
                if is_finite(value := next(ends) - next(ends)):
                    inside.work.used("an antiderivative checked by differentiation")
                    return value
        except Undecided as question:
            if not depends(question.term, variable):
                raise
        except Stuck:
            continue
    return None


def _is_antiderivative(candidate: Term, body: Term, over: Range) -> bool:
    variable, inside = over.variable, over.inside
    if not is_finite(candidate):
        return False
    for part in subterms(candidate):
        divides = part.is_Pow and part.exp.is_negative and not depends(part, variable) and not body.has(part)
        if divides and not over.outside.may_divide(part.base):
            return False
    if not is_regular(candidate, variable, inside):
        return False
    slope = evaluation.evaluate(derivatives.differentiate(candidate, variable, inside), inside)
    return equality.is_zero(slope - body, inside)


def _guesses(body: Term, over: Range) -> Iterator[Term]:
    work = over.inside.work
    if (guess := _guess(body, over.variable, over.inside, _DEEPEST_GUESS if work.thorough else 0)) is not None:
        yield guess
    work.wants_more = True
    if work.thorough:
        yield from transforms.by_polylogarithms(body, over)
        calls_in_it = (part for part in subterms(body) if part.is_Function or isinstance(part, Bound))
        if len(body.free_symbols) <= _MOST_SYMBOLS_FOR_SYMPY and all(name_of(c) in _ELEMENTARY for c in calls_in_it):
            yield from _from_sympy(body, over)


def _guess(body: Term, x: Term, domain: Domain, depth: int) -> Term | None:
    constant, part = split_factors(body, x)
    try:
        if is_rational(part, x):
            return constant * _of_rational(part, x, domain)
        found = _of_standard(part, x)
        if found is None and depth:
            found = next(_by_substitution(part, x, domain, depth - 1), None)
        if found is None and depth:
            found = _by_parts(part, x, domain, depth - 1)
        if found is None and len(parts := monomials(part, x)) > 1:
            guesses = [_guess(monomial * coefficient, x, domain, depth) for monomial, coefficient in parts.items()]
            found = None if any(guess is None for guess in guesses) else sp.Add(*guesses)
    except Undecided as question:
        if not depends(question.term, x):
            raise
        return None
    except Stuck:
        return None
    return None if found is None else constant * found


def _of_rational(part: Term, x: Term, domain: Domain) -> Term:
    polynomial, fractions = partial_fractions(part, x, domain)
    total = sp.Add(*(coefficient * x ** (n + 1) / (n + 1) for n, coefficient in enumerate(polynomial)))
    for coefficient, pole, order in fractions:
        centre, height = real_and_imaginary(pole, domain)
        line, scale = sp.fraction(factored(x - pole))
        if order > 1:
            total += coefficient * (line / scale) ** (1 - order) / (1 - order)
        elif height != 0 and domain.is_nonzero(height):
            total += coefficient * (sp.log((x - centre) ** 2 + height**2) / 2 + sp.I * sp.atan((x - centre) / height))
        else:
            total += coefficient * sp.log(-line if domain.is_nonnegative(-line) else line)
    parts = monomials(total, x)
    return sp.Add(*(factored(coefficient) * monomial for monomial, coefficient in parts.items()))


def _of_standard(part: Term, x: Term) -> Term | None:
    base, exponent = part.as_base_exp()
    if part.is_Pow and not depends(exponent, x) and (line := linear_in(base, x)):
        return power(base, exponent + 1) / (line[1] * (exponent + 1))
    if exponent != 1 and not depends(base, x) and (line := linear_in(exponent, x)):
        return part / (line[1] * sp.log(base))
    if name_of(part) in _STANDARD and (line := linear_in(part.args[0], x)):
        return _STANDARD[name_of(part)](part.args[0]) / line[1]
    return None


def _by_substitution(part: Term, x: Term, domain: Domain, depth: int) -> Iterator[Term]:
    """For g(u)*u', where u is a subterm, or a lower derivative of an arbitrary function."""
    inners = [p for p in subterms(part) if depends(p, x) and not p.is_Atom and not isinstance(p, sp.Tuple)]
    for call in [p for p in inners if isinstance(p, Arbitrary)]:
        for i in (i for i, order in enumerate(call.orders) if order):
            inners.insert(0, arbitrary(call.label, tuple(n - (i == j) for j, n in enumerate(call.orders)))(*call.args))
    new, wider = domain.fresh()
    for inner in inners[:_MOST_SUBSTITUTIONS]:
        if inner == part or inner.is_Mul or (inner.is_Pow and inner.exp.is_Integer and inner.base != x):
            continue
        try:
            slope = evaluation.evaluate(derivatives.differentiate(inner, x, domain), domain)
        except Stuck:
            continue
        domain.work.spend()
        line = linear_in(inner, x)
        outer = substitute(factored(part / slope) if not line else part / slope, {inner: new})
        outer = substitute(outer, {x: (new - line[0]) / line[1]}) if line else outer
        if not depends(outer, x) and (not line or outer.count_ops() < part.count_ops()):
            positive = wider.assuming(new, domain.sign(inner)) if domain.is_real(inner) else wider
            if (found := _guess(outer, new, positive, depth)) is not None:
                yield substitute(found, {new: inner})


def _by_parts(part: Term, x: Term, domain: Domain, depth: int) -> Term | None:
    for factor in sp.Mul.make_args(part):
        base, exponent = factor.as_base_exp()
        simplifies = name_of(base) in _SIMPLER_WHEN_DIFFERENTIATED and exponent.is_Integer and exponent > 0
        if simplifies and (first := _guess(part / factor, x, domain, 0)) is not None:
            slope = evaluation.evaluate(derivatives.differentiate(factor, x, domain), domain)
            second = _guess(equality.simplified(first * slope, domain), x, domain, depth)
            return None if second is None else first * factor - second
    return None


def _from_sympy(body: Term, over: Range) -> Iterator[Term]:
    """SymPy does better with symbols whose signs it knows."""
    symbols = ordered(body.free_symbols | {over.variable})
    facts = (
        {"positive": True} if over.inside.is_positive(s) else {"real": over.inside.is_real(s) or None} for s in symbols
    )
    named = {symbol: sp.Symbol(f"s{i}", **known) for i, (symbol, known) in enumerate(zip(symbols, facts, strict=True))}
    try:
        with TimeLimit(_SYMPY_SECONDS, cpu=True):
            found = sp.integrate(body.xreplace(named), named[over.variable], conds="none", meijerg=False)
        if not found.has(sp.Integral):
            yield Reader().visit(from_sympy(found), {new.name: old for old, new in named.items()})
    except OutOfTime:
        over.inside.work.deadline.check()
    except (Untranslatable, Stuck, sp.PolynomialError, NotImplementedError):
        return
