"""Whether an integral or a sum converges, and whether a limit or a derivative may be taken inside it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from checks.prover import evaluation
from checks.prover.calculus import derivatives, limits
from checks.prover.calculus.shapes import monomials, shape_of
from checks.prover.complex_parts import real_part
from checks.prover.continuity import is_continuous, is_continuous_at, is_jointly_smooth
from checks.prover.domain import Domain
from checks.prover.terms import (
    INFINITIES,
    POSITIVE,
    Arbitrary,
    Integral,
    Stuck,
    Sum,
    arbitrary,
    depends,
    holds_any,
    name_of,
    power,
    split_factors,
    substitute,
    subterms,
)
from checks.prover.translate import Term

if TYPE_CHECKING:
    from checks.prover.calculus.growth import Growth

CONVERGENCE_NOTE = "integrals and infinite sums of the arbitrary functions are taken to converge absolutely"
EXCHANGE_NOTE = "the arbitrary functions are taken to decay fast enough for a limit or derivative to pass inside"


def for_the_body(term: Term, domain: Domain) -> Domain:
    return domain.at_every_point(term) if INFINITIES.intersection(term.outer) else domain


def opened(term: Term, domain: Domain) -> tuple[Term, Term, Domain]:
    """The variable, the body and the domain inside an integral or a sum."""
    if isinstance(term, Integral) and not domain.in_order(*term.outer):
        variable, inside = domain.fresh()
    else:
        variable, inside = domain.between(*term.outer, integer=not isinstance(term, Integral))
    return variable, term.body(variable), inside


def is_proper(term: Term, domain: Domain) -> bool:
    """Whether an integral has finite ends and a continuous integrand."""
    lower, upper = term.outer
    if lower in INFINITIES or upper in INFINITIES or not domain.is_real(lower) or not domain.is_real(upper):
        return False
    variable, inside = domain.between(lower, upper, closed=True) if domain.in_order(lower, upper) else domain.fresh()
    return is_continuous(term.body(variable), variable, inside)


def _has_arbitrary(body: Term, variable: Term) -> bool:
    return any(isinstance(part, Arbitrary) and depends(part, variable) for part in subterms(body, inside=True))


def _with_stand_ins(body: Term, variables: tuple[Term, ...]) -> Term:
    """An infinite range over arbitrary functions is taken to be one more such function."""
    ranges = (part for part in subterms(body) if isinstance(part, Integral | Sum) and holds_any(part, Arbitrary))
    stand_in = arbitrary("<range>", (0,) * len(variables))(*variables)
    return substitute(body, {part: stand_in for part in ranges if INFINITIES.intersection(part.outer)})


def converges(term: Term, domain: Domain) -> bool:
    """For an integral or a sum whose body is evaluated. Of arbitrary functions, only decay is taken for granted."""
    if not INFINITIES.intersection(term.outer) and (isinstance(term, Sum) or is_proper(term, domain)):
        return True
    variable, body, inside = opened(term, domain)
    with evaluation.binding(variable):
        if not _has_arbitrary(body, variable):
            return domain.in_order(*term.outer) and _is_integrable(body, variable, term, inside)
        body = _with_stand_ins(body, (variable,))
        if isinstance(term, Integral):
            ends = (pair for pair in zip(term.outer, (1, -1), strict=True) if pair[0] not in INFINITIES)
            if not is_continuous(body, variable, inside) or not all(
                is_continuous_at(body, variable, end, inside)
                or limits.is_integrable_near(body, variable, end, side, inside)
                for end, side in ends
            ):
                return False
    domain.work.note(CONVERGENCE_NOTE)
    return True


def _is_integrable(body: Term, variable: Term, term: Term, inside: Domain) -> bool:
    if isinstance(term, Integral) and not is_continuous(body, variable, inside):
        return False
    if any(name_of(factor) == "exp" for factor in sp.Mul.make_args(body)):
        # How fast such a factor falls may depend on whether a parameter is 0, which is beside the point.
        falling = [f for f in sp.Mul.make_args(body) if len(f.free_symbols) > 1 and _falls(f, variable, term, inside)]
        body = sp.Mul(*(factor for factor in sp.Mul.make_args(body) if factor not in falling))
    ends = ((end, side) for end, side in zip(term.outer, (1, -1), strict=True))
    return all(
        limits.is_integrable_near(body, variable, end, side, inside)
        for end, side in ends
        if isinstance(term, Integral) or end in INFINITIES
    )


def _falls(factor: Term, variable: Term, term: Term, inside: Domain) -> bool:
    """Whether `factor` is a negative power of what is nowhere less than its positive value at the lower end."""
    base, exponent = factor.as_base_exp()
    if not base.is_Add or depends(exponent, variable) or term.outer[0] in INFINITIES:
        return False
    least = substitute(base, {variable: term.outer[0]})
    return inside.is_nonnegative(-exponent) and inside.is_positive(least) and inside.is_nonnegative(base - least)


def derivative_inside(term: Term, parameter: Term, domain: Domain) -> Term:
    """Leibniz's rule."""
    variable, body, inside = opened(term, domain)
    total = sp.S.Zero
    for end, sign in zip(term.outer, (-1, 1), strict=True):
        if depends(end, parameter):
            if isinstance(term, Sum) or not is_continuous_at(body, variable, end, inside):
                raise Stuck
            total += sign * term.body(end) * derivatives.differentiate(end, parameter, domain)
    if not depends(body, parameter):
        return total
    with evaluation.binding(variable):
        slope = evaluation.evaluate(derivatives.differentiate(body, parameter, inside), inside)
    result = term.func.of(variable, slope, *term.outer)
    if isinstance(term, Integral) or any(end in INFINITIES for end in term.outer):
        smooth = is_continuous(term, parameter, domain, smooth=True)
        point = dict(domain.near).get(parameter)
        if not smooth and not _is_dominated(result, body, parameter, point, domain):
            raise Stuck
        domain.work.used("differentiation under the integral" if isinstance(term, Integral) else "termwise derivative")
    return total + result


def limit_inside(term: Term, sizes: Growth) -> Term:
    """The limit of an integral or a sum, by dominated convergence."""
    u, domain = sizes.u, sizes.domain
    ends = [sizes.limit(end) if depends(end, u) else end for end in term.outer]
    variable, body, _ = opened(term, domain)
    if not is_continuous_at(term, u, sp.S.Zero, domain):
        if not depends(body, u):
            # Where both ends run into one singularity, the limit need not be 0.
            if not domain.in_order(ends[0], ends[1], POSITIVE):
                raise Stuck
        elif ends != list(term.outer) or not _is_dominated(term, body, u, sp.S.Zero, domain):
            raise Stuck
        else:
            domain.work.used("dominated convergence")
    return evaluation.evaluate(term.func.of(variable, substitute(body, {u: sp.S.Zero}), *ends), domain)


def _is_dominated(term: Term, original: Term, parameter: Term, point: Term | None, domain: Domain) -> bool:
    """Whether `original` is smooth in `parameter` near `point`, and the body of `term` has one integrable bound."""
    variable, body, inside = opened(term, domain)
    if holds_any(original, Arbitrary) and _has_arbitrary(body, variable):
        varying = split_factors(_with_stand_ins(original, (variable, parameter)), parameter)[1]
        ends = (
            end if not depends(end, parameter) else side * sp.oo for end, side in zip(term.outer, (-1, 1), strict=True)
        )
        other, closed = domain.between(*ends, closed=True) if domain.in_order(*term.outer) else domain.fresh()
        if not is_jointly_smooth(substitute(varying, {variable: other}), other, parameter, point, closed):
            return False
        domain.work.note(EXCHANGE_NOTE)
        return True
    if point is None or any(depends(end, parameter) for end in term.outer) or not domain.in_order(*term.outer):
        return False
    with evaluation.binding(variable):
        if not is_continuous(original, parameter, inside, smooth=True):
            return False
        if not is_continuous_at(body, parameter, point, inside):
            return False
        for monomial, coefficient in monomials(body, variable).items():
            if not is_continuous_at(coefficient, parameter, point, domain):
                return False
            if not _is_integrable(
                _majorant(monomial, variable, term, parameter, point, inside), variable, term, inside
            ):
                return False
    return True


def _majorant(monomial: Term, variable: Term, term: Term, parameter: Term, point: Term, inside: Domain) -> Term:
    """A term without `parameter`, a multiple of which bounds the size of `monomial` for all values near `point`."""

    def there(part: Term) -> Term:
        if not is_continuous_at(part, parameter, point, inside):
            raise Stuck
        return substitute(part, {parameter: point})

    shape = shape_of(monomial, variable, inside)
    there(shape.coefficient)
    factors = []
    for part, rate in monomials(shape.exponent, variable).items():
        if not depends(rate * part, parameter):
            factors.append(sp.exp(rate * part))
        elif (
            not depends(part, parameter)
            and inside.is_nonnegative(part)
            and inside.is_positive(-real_part(there(rate), inside))
        ):
            factors.append(sp.exp(real_part(there(rate), inside) / 2 * part))
        elif not inside.is_nonnegative(-real_part(rate * part, inside)):
            raise Stuck
    for base, exponent in shape.powers.items():
        if not depends(base, parameter) and (base == variable or not depends(exponent, parameter)):
            # Integrability is shown with a power to spare, which covers the exponents nearby.
            factors.append(power(base, there(exponent)))
        elif name_of(base) in ("sin", "cos") and inside.is_real(base.args[0]) and inside.is_nonnegative(exponent):
            continue
        elif depends(exponent, parameter) or depends(exponent, variable) or not inside.is_nonnegative(-exponent):
            raise Stuck
        else:
            least = (substitute(base, {variable: end}) for end in term.outer if end not in INFINITIES)
            if not any(inside.is_positive(there(low)) and inside.is_nonnegative(base - low) for low in least):
                raise Stuck
    return sp.Mul(*factors)
