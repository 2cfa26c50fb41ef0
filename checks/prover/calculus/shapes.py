"""Taking a term apart by the way in which it depends on one variable."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

import sympy as sp

from checks.prover.domain import Domain
from checks.prover.field import expanded, factored, linear_in, polynomial_in, rational
from checks.prover.terms import NONZERO, Stuck, depends, name_of, power, rewrite, split_factors
from checks.prover.translate import Term

_MOST_TERMS = 300
_HIGHEST_POWER = 24


def monomials(term: Term, variable: Term) -> dict[Term, Term]:
    """`term` multiplied out: products of factors that have `variable`, each with its coefficient."""
    if not depends(term, variable):
        return {sp.S.One: term}
    found: dict[Term, Term] = defaultdict(lambda: sp.S.Zero)
    if term.is_Add:
        for part in term.args:
            for monomial, coefficient in monomials(part, variable).items():
                found[monomial] += coefficient
        return found
    if term.is_Pow and term.base.is_Add and term.exp.is_Integer and 0 < term.exp <= _HIGHEST_POWER:
        factors = [term.base] * int(term.exp)
    elif term.is_Mul:
        factors = term.args
    else:
        return {term: sp.S.One}
    found[sp.S.One] = sp.S.One
    for factor in factors:
        earlier, found = found, defaultdict(lambda: sp.S.Zero)
        for second, b in monomials(factor, variable).items():
            for first, a in earlier.items():
                constant, monomial = split_factors(first * second, variable)
                found[monomial] += a * b * constant
        if len(found) > _MOST_TERMS:
            raise Stuck
    return found


def as_exponentials(term: Term, variable: Term) -> Term:
    """With the sines and cosines of `variable`, circular and hyperbolic, written out."""

    def rule(part: Term) -> Term | None:
        name = name_of(part)
        if name not in ("sin", "cos", "sinh", "cosh") or not depends(part, variable):
            return None
        unit = sp.S.One if name.endswith("h") else sp.I
        rising, falling = sp.exp(unit * part.args[0]), sp.exp(-unit * part.args[0])
        return (rising + falling) / 2 if name.startswith("cos") else (rising - falling) / (2 * unit)

    return rewrite(term, rule)


@dataclass
class Shape:
    """`coefficient * exp(exponent)` times each base to its power. Bases are positive wherever their sign is known."""

    coefficient: Term = sp.S.One
    exponent: Term = sp.S.Zero
    powers: dict[Term, Term] = field(default_factory=dict)

    @property
    def varying(self) -> Term:
        return sp.Mul(sp.exp(self.exponent), *(power(base, n) for base, n in self.powers.items()))

    def without(self, *bases: Term) -> dict[Term, Term]:
        return {base: n for base, n in self.powers.items() if base not in bases}


def shape_of(term: Term, variable: Term, domain: Domain) -> Shape:
    """The result is shared, and must not be changed."""
    key = "shape", sp.Tuple(term, variable)
    if key not in domain.memory:
        domain.memory[key] = _shape_of(term, variable, domain)
    return domain.memory[key]


def _shape_of(term: Term, variable: Term, domain: Domain) -> Shape:
    shape = Shape()
    _absorb(shape, term, sp.S.One, variable, domain)
    exponents = monomials(shape.exponent, variable)
    shape.coefficient *= sp.exp(exponents.pop(sp.S.One, 0))
    shape.exponent = sp.Add(*(expanded(rate) * part for part, rate in exponents.items()))
    shape.powers = {base: total for base, n in shape.powers.items() if (total := expanded(n)) != 0}
    return shape


def _absorb(shape: Shape, term: Term, count: Term, variable: Term, domain: Domain) -> None:
    """Multiply by `term` to the power `count`, where `count` is whole or `term` is not negative."""
    base, exponent = term.as_base_exp()
    if not depends(term, variable):
        shape.coefficient *= power(term, count)
    elif term.is_Mul and (domain.is_integer(count) or all(map(domain.is_nonnegative, term.args))):
        for factor in term.args:
            _absorb(shape, factor, count, variable, domain)
    elif exponent != 1 and (domain.is_integer(count) or (domain.is_nonnegative(base) and domain.is_real(exponent))):
        _absorb_power(shape, base, exponent * count, variable, domain)
    else:
        _absorb_power(shape, term, count, variable, domain)


def _absorb_power(shape: Shape, base: Term, exponent: Term, variable: Term, domain: Domain) -> None:
    if depends(exponent, variable):
        if name_of(base) == "exp" and domain.is_real(base.args[0]):
            shape.exponent += exponent * base.args[0]
        elif domain.is_nonzero(base):
            shape.exponent += exponent * sp.log(base)
        else:
            shape.powers[base] = shape.powers.get(base, 0) + exponent
        return
    whole = domain.is_integer(exponent)
    if base.is_Add or base.is_Mul:
        content, factors = domain.factors(base)
    elif base.as_base_exp()[1] != 1 and (whole or _is_plain_power(base, domain)):
        _absorb(shape, base, exponent, variable, domain)
        return
    else:
        content, factors = 1, [(base, 1)]
    constant, varying = sp.S.One if content == 1 else rational(content), []
    for factor, count in factors:
        if not depends(factor, variable):
            constant *= factor**count
        elif (factor.is_Add or not whole) and not domain.is_nonnegative(factor) and domain.is_nonnegative(-factor):
            constant *= (-1) ** (count % 2)
            varying.append((-factor, count))
        else:
            varying.append((factor, count))
    if not whole and not all(domain.is_nonnegative(factor) for factor, _ in varying):
        constant, varying = sp.S.One, [(base, 1)]
    shape.coefficient *= power(constant, exponent)
    for factor, count in varying:
        if factor != base and _is_plain_power(factor, domain):
            _absorb(shape, factor, count * exponent, variable, domain)
        else:
            shape.powers[factor] = shape.powers.get(factor, 0) + count * exponent


def _is_plain_power(term: Term, domain: Domain) -> bool:
    base, exponent = term.as_base_exp()
    return exponent != 1 and domain.is_nonnegative(base) and domain.is_real(exponent)


def is_rational(term: Term, variable: Term) -> bool:
    if term.is_Add or term.is_Mul:
        return all(is_rational(part, variable) for part in term.args)
    if term.is_Pow and term.exp.is_Integer:
        return is_rational(term.base, variable)
    return term == variable or not depends(term, variable)


def zeros(polynomial: Term, variable: Term, domain: Domain) -> tuple[Term, list[Term]]:
    """The leading coefficient and the zeros of a polynomial of degree 1 or 2."""
    parts = polynomial_in(polynomial, variable)
    if parts is None or len(parts) not in (2, 3) or not domain.decide(parts[-1], NONZERO):
        raise Stuck
    if len(parts) == 2:
        return parts[1], [factored(-parts[0] / parts[1])]
    c, b, a = parts
    root = any_square_root(b**2 - 4 * a * c, domain)
    return a, [(-b + sign * root) / (2 * a) for sign in (1, -1)]


def any_square_root(term: Term, domain: Domain) -> Term:
    """One of the two, with as little as possible under the root."""
    content, factors = domain.factors(term)
    outside = sp.Mul(*(factor ** (count // 2) for factor, count in factors))
    inside = sp.Mul(*(factor for factor, count in factors if count % 2))
    if domain.is_nonnegative(-inside):
        content, inside = -content, -inside
    return sp.sqrt(rational(content)) * outside * sp.sqrt(inside)


def partial_fractions(term: Term, variable: Term, domain: Domain) -> tuple[list[Term], list[tuple[Term, Term, int]]]:
    """The coefficients of a polynomial, and each (c, p, m) of the terms c/(variable - p)^m that are added to it."""
    content, factors = domain.factors(term)
    top, poles = rational(content), {}
    for factor, count in factors:
        if count > 0 or not depends(factor, variable):
            top *= factor**count
        else:
            leading, points = zeros(factor, variable, domain)
            top *= leading**count
            poles.update(dict.fromkeys(points, -count))
    fractions = []
    for pole, order in poles.items():
        others = {other: n for other, n in poles.items() if other != pole}
        if not all(domain.may_divide(pole - other) for other in others):
            raise Stuck
        regular = top * sp.Mul(*((variable - other) ** -n for other, n in others.items()))
        for j in range(order):
            domain.work.spend()
            fractions.append((factored(regular.xreplace({variable: pole})) / sp.factorial(j), pole, order - j))
            regular = factored(_rational_slope(regular, variable)) if j + 1 < order else regular
    parts = polynomial_in(top, variable)
    if parts is None:
        raise Stuck
    for pole, order in poles.items():
        for _ in range(order):
            parts = _quotient(parts, pole)
    return [factored(part) for part in parts], fractions


def _quotient(parts: list[Term], zero: Term) -> list[Term]:
    """On division by the variable minus `zero`."""
    quotient = [sp.S.Zero]
    for part in reversed(parts[1:]):
        quotient.append(expanded(part + quotient[-1] * zero))
    return quotient[:0:-1]


def _rational_slope(term: Term, variable: Term) -> Term:
    if not depends(term, variable) or term == variable:
        return sp.Integer(term == variable)
    if term.is_Pow:
        return term.exp * term.base ** (term.exp - 1) * _rational_slope(term.base, variable)
    parts = term.args
    slopes = (_rational_slope(part, variable) for part in parts)
    return sp.Add(*(s if term.is_Add else sp.Mul(*parts[:i], s, *parts[i + 1 :]) for i, s in enumerate(slopes)))


def break_point(term: Term, variable: Term, domain: Domain) -> Term:
    """Where a linear factor of `term`, whose sign is not known, is 0."""
    for factor, _ in domain.factors(term)[1]:
        line = linear_in(factor, variable) if depends(factor, variable) else None
        if line and domain.sign(factor).bit_count() > 1 and domain.is_nonzero(line[1]):
            return factored(-line[0] / line[1])
    raise Stuck
