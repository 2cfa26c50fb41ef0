"""The leading behaviour of a term as a variable u falls to 0."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce

import sympy as sp

from checks.prover import equality, evaluation
from checks.prover.calculus import derivatives, exchange
from checks.prover.calculus.shapes import as_exponentials
from checks.prover.complex_parts import is_off_the_cut, real_and_imaginary, real_part
from checks.prover.continuity import is_continuous_at
from checks.prover.domain import Domain
from checks.prover.field import expanded, linear_in
from checks.prover.terms import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Integral,
    Stuck,
    Sum,
    calls,
    depends,
    is_finite,
    name_of,
    power,
    substitute,
    with_arguments,
)
from checks.prover.tower import AS_LOGARITHM, SINE_AND_COSINE
from checks.prover.translate import Term

_DEEPEST_CANCELLATION = 8
_HALF = sp.S.Half
# Each function, as its last argument x goes to infinity, is asymptotic to the term that is given.
_AT_INFINITY: dict[str, Callable[..., Term]] = {
    "atan": lambda x: sp.pi / 2,
    "atanh": lambda x: -sp.I * sp.pi / 2,
    "erf": lambda x: sp.S.One,
    "Si": lambda x: sp.pi / 2,
    "fresnels": lambda x: _HALF,
    "fresnelc": lambda x: _HALF,
    "asinh": sp.log,
    "acosh": sp.log,
    "digamma": sp.log,
    "LambertW": lambda x, *branch: sp.log(x),
    "floor": lambda x: x,
    "loggamma": lambda x: x * sp.log(x),
    "Ei": lambda x: sp.exp(x) / x,
    "gamma": lambda x: sp.sqrt(2 * sp.pi) * sp.exp((x - _HALF) * sp.log(x) - x),
    "uppergamma": lambda a, x: power(x, a - 1) * sp.exp(-x),
    "zeta": lambda s, x: power(x, 1 - s) / (s - 1),
    "besselk": lambda order, x: sp.sqrt(sp.pi / 2) * sp.exp(-x) / sp.sqrt(x),
    "besseli": lambda order, x: sp.exp(x) / sp.sqrt(2 * sp.pi * x),
}
_ODD = ("atan", "atanh", "erf", "Si", "fresnels", "fresnelc", "asinh")


@dataclass(frozen=True)
class Lead:
    """(coefficient + o(1)) * u^order * L^logs * exp(sum of r * u^-k * L^m over rates), where L is -log(u).

    The coefficient may be 0. Where it is None, the term is only known to be at most a multiple of the rest in size.
    """

    coefficient: Term | None
    order: Term = sp.S.Zero
    logs: Term = sp.S.Zero
    rates: tuple[tuple[tuple[Term, Term], Term], ...] = ()

    def __mul__(self, other: Lead) -> Lead:
        rates = dict(self.rates)
        for scale, rate in other.rates:
            rates[scale] = expanded(rates.get(scale, 0) + rate)
        known = self.coefficient is not None and other.coefficient is not None
        return Lead(
            self.coefficient * other.coefficient if known else None,  # type: ignore[operator]
            expanded(self.order + other.order),
            self.logs + other.logs,
            tuple((scale, rate) for scale, rate in rates.items() if rate != 0),
        )

    def scale_to(self, exponent: Term | int) -> Lead:
        rates = tuple((scale, rate * exponent) for scale, rate in self.rates)
        return Lead(sp.S.One, self.order * exponent, self.logs * exponent, rates)

    @property
    def is_level(self) -> bool:
        return self.order == 0 and self.logs == 0 and not self.rates


class Growth:
    """`domain` has u as its newest variable, just above 0."""

    def __init__(self, u: Term, domain: Domain) -> None:
        self.u, self.domain = u, domain
        self._known: dict[Term, Lead] = {}
        self._simplified: set[Term] = set()
        self._depth = 0

    def trend(self, lead: Lead) -> int:
        """1 if the size of the scale goes to infinity, -1 if it goes to 0, and 0 if it is 1."""
        for exponent in (*(rate for _, rate in self._fastest_first(lead)), -lead.order, lead.logs):
            size = real_part(exponent, self.domain)
            if not self.domain.decide(size, ZERO):
                return 1 if self.domain.decide(size, POSITIVE) else -1
        return 0

    def _fastest_first(self, lead: Lead) -> list[tuple[tuple[Term, Term], Term]]:
        if len(lead.rates) > 1 and not all(k.is_Rational and m.is_Rational for (k, m), _ in lead.rates):
            raise Stuck
        return sorted(lead.rates, key=lambda pair: pair[0], reverse=True) if len(lead.rates) > 1 else list(lead.rates)

    def limit(self, term: Term) -> Term:
        if term.is_Add:
            # Sizes need not be compared where each part has a limit of its own.
            try:
                if is_finite(total := sp.Add(*map(self.limit, term.args))):
                    return total
            except Stuck:
                pass
        for call in calls(term, "digamma"):
            line = linear_in(substitute(term, {call: (unknown := sp.Dummy())}), unknown)
            if line and not depends(line[1], self.u) and self.limit(call.args[0]) is sp.oo:
                return self.limit(line[0] + line[1] * sp.log(call.args[0]))
        lead = self.lead(term)
        trend = -1 if lead.coefficient == 0 and lead.is_level else self.trend(lead)
        if trend < 0:
            return sp.S.Zero
        if lead.coefficient is not None and lead.is_level:
            return lead.coefficient
        exponents = (lead.order, lead.logs, *(rate for _, rate in lead.rates))
        if lead.coefficient is None or not trend or not all(map(self.domain.is_real, exponents)):
            raise Stuck
        if self.domain.decide(lead.coefficient, POSITIVE):
            return sp.oo
        self.domain.require(lead.coefficient, NEGATIVE)
        return -sp.oo

    def lead(self, term: Term) -> Lead:
        if not depends(term, self.u):
            if not is_finite(term):
                raise Stuck
            return Lead(term)
        if term not in self._known:
            self.domain.work.spend()
            self._known[term] = self._lead(term)
        return self._known[term]

    def _lead(self, term: Term) -> Lead:
        if term == self.u:
            return Lead(sp.S.One, sp.S.One)
        if term.is_Mul:
            return reduce(Lead.__mul__, map(self.lead, term.args))
        if term.is_Add:
            return self._of_sum(term)
        if term.is_Pow and not depends(term.exp, self.u):
            return self._of_power(*term.args)
        if term.is_Pow:
            self.domain.require(term.base, NONZERO)
            return self._of_exponential(term.exp * sp.log(term.base))
        if isinstance(term, Integral | Sum):
            return Lead(exchange.limit_inside(term, self))
        if not term.is_Function:
            raise Stuck
        name = name_of(term)
        if name == "exp":
            return self._of_exponential(term.args[0])
        return self._of_logarithm(term) if name == "log" else self._of_call(term)

    def _coefficient(self, term: Term) -> Term:
        """The leading one, which must not be 0."""
        coefficient = self.lead(term).coefficient
        if coefficient is None:
            raise Stuck
        self.domain.require(coefficient, NONZERO)
        return coefficient

    def _of_power(self, base: Term, exponent: Term) -> Lead:
        if exponent.is_Integer and exponent > 0:
            lead = self.lead(base)
            return replace(lead.scale_to(exponent), coefficient=lead.coefficient and lead.coefficient**exponent)
        lead = self.lead(base)
        if lead.coefficient is None and self.domain.is_positive(exponent):
            return replace(lead.scale_to(exponent), coefficient=None)
        if not self.domain.is_integer(exponent):
            self._check_branch(base, lead)
        return replace(lead.scale_to(exponent), coefficient=power(self._coefficient(base), exponent))

    def _check_branch(self, term: Term, lead: Lead) -> None:
        """The argument of `term` must tend to that of its leading coefficient."""
        steady = all(map(self.domain.is_real, (lead.order, lead.logs, *(rate for _, rate in lead.rates))))
        if lead.coefficient is None or not steady:
            raise Stuck
        if not self.domain.is_real(term) and not is_off_the_cut(lead.coefficient, self.domain):
            raise Stuck

    def _of_sum(self, term: Term) -> Lead:
        best, *others = map(self.lead, term.args)
        cancels = False
        for lead in others:
            ratio = lead * best.scale_to(-1)
            if trend := self.trend(ratio):
                best, cancels = (lead, False) if trend > 0 else (best, cancels)
            elif ratio.is_level and best.coefficient is not None and lead.coefficient is not None:
                best, cancels = replace(best, coefficient=best.coefficient + lead.coefficient), True
            else:
                best = replace(best, coefficient=None)
        if not cancels or best.coefficient is None or not equality.is_zero(best.coefficient, self.domain):
            return best
        if best.logs != 0 and (simpler := equality.simplified(term, self.domain)) not in self._simplified:
            self._simplified.add(simpler)
            return self.lead(simpler)
        if not best.rates and self.trend(best) < 0:
            return self._of_vanishing(term)
        scale = self.scale(best)
        return self._of_vanishing(sp.Add(*(part / scale for part in term.args))) * best.scale_to(1)

    def scale(self, lead: Lead) -> Term:
        u, logarithm = self.u, -sp.log(self.u)
        exponent = sp.Add(*(rate * u**-k * logarithm**m for (k, m), rate in lead.rates))
        return u**lead.order * logarithm**lead.logs * sp.exp(exponent)

    def _of_vanishing(self, term: Term) -> Lead:
        """A term that tends to 0 is the integral of its derivative."""
        if self._depth >= _DEEPEST_CANCELLATION:
            raise Stuck
        self._depth += 1
        try:
            slope = equality.simplified(derivatives.differentiate(term, self.u, self.domain), self.domain)
            if slope == 0:
                return Lead(sp.S.Zero, sp.Integer(_DEEPEST_CANCELLATION))
            lead = self.lead(slope)
        finally:
            self._depth -= 1
        if lead.rates:
            (k, m), rate = self._fastest_first(lead)[0]
            self.domain.require(real_part(rate, self.domain), NEGATIVE)
            if not self.domain.is_real(rate):
                raise Stuck
            return lead * Lead(-1 / (k * rate), k + 1, -m)
        self.domain.require(lead.order + 1, POSITIVE)
        return lead * Lead(1 / (lead.order + 1), sp.S.One)

    def _of_exponential(self, exponent: Term) -> Lead:
        exponent = evaluation.evaluate(exponent, self.domain)
        result = Lead(sp.S.One)
        for part in sp.Add.make_args(exponent):
            for _ in range(_DEEPEST_CANCELLATION):
                lead = self.lead(part)
                if (trend := self.trend(lead)) <= 0:
                    known = lead.coefficient is not None and lead.is_level
                    result *= Lead(sp.S.One if trend else sp.exp(lead.coefficient) if known else None)
                    break
                result *= self._of_divergent_exponent(lead)
                part = equality.simplified(part - lead.coefficient * self.scale(lead), self.domain)
            else:
                raise Stuck
        return result

    def _of_divergent_exponent(self, lead: Lead) -> Lead:
        if lead.coefficient is None or lead.rates:
            raise Stuck
        if lead.order == 0 and lead.logs == 1:
            return Lead(sp.S.One, -lead.coefficient)
        self.domain.require(lead.order, NEGATIVE)
        return Lead(sp.S.One, rates=(((-lead.order, lead.logs), lead.coefficient),))

    def _of_logarithm(self, term: Term) -> Lead:
        (inner,) = term.args
        lead, value = self.lead(inner), self._coefficient(inner)
        self._check_branch(inner, lead)
        if lead.rates:
            (k, m), rate = self._fastest_first(lead)[0]
            return Lead(rate, -k, m)
        if lead.order != 0:
            return Lead(-lead.order, logs=sp.S.One)
        if lead.logs != 0:
            return Lead(None, logs=_HALF)
        return self.lead(inner - 1) if equality.is_zero(value - 1, self.domain) else Lead(sp.log(value))

    def _of_call(self, term: Term) -> Lead:
        name, x, domain = name_of(term), term.args[-1], self.domain
        if is_continuous_at(term, self.u, sp.S.Zero, domain):
            return self._with_value(term, substitute(term, {self.u: sp.S.Zero}))
        if name.removesuffix("h") in SINE_AND_COSINE and name[:3] not in ("sin", "cos"):
            sines, cosines = SINE_AND_COSINE[name[:3]]
            sine, cosine = (sp.sinh, sp.cosh) if name.endswith("h") else (sp.sin, sp.cos)
            return self.lead(sine(x) ** sines * cosine(x) ** cosines)
        if name in ("sin", "cos") and self.trend(self.lead(x)) > 0:
            imaginary = real_and_imaginary(x, domain)[1]
            return Lead(None) if not depends(imaginary, self.u) else self.lead(as_exponentials(term, self.u))
        if name in ("sinh", "cosh") and self.trend(self.lead(x)) > 0:
            return self.lead((sp.exp(x) + (1 if name == "cosh" else -1) * sp.exp(-x)) / 2)
        if name == "zeta" and not depends(x, self.u):
            return self._of_zeta(*term.args)
        if any(depends(part, self.u) for part in term.args[:-1]):
            raise Stuck
        end = self.limit(x)
        if not is_finite(end):
            return self._at_infinity(term, end)
        variable, nearby = domain.fresh(real=domain.is_real(x))
        if is_continuous_at(term.func(*term.args[:-1], variable), variable, end, nearby):
            return self._with_value(term, with_arguments(term, [*term.args[:-1], end]))
        if name in ("gamma", "digamma") and end.is_Rational and end > -_DEEPEST_CANCELLATION:
            return self.lead(term.func(x + 1) / x if name == "gamma" else term.func(x + 1) - 1 / x)
        if name in AS_LOGARITHM:
            return self.lead(AS_LOGARITHM[name](x))
        if name == "uppergamma" and term.args[0] == 0 and end == 0:
            return self.lead(-sp.log(x))
        raise Stuck

    def _with_value(self, term: Term, value: Term) -> Lead:
        value = evaluation.evaluate(value, self.domain)
        if not is_finite(value):
            raise Stuck
        return self._of_vanishing(term) if equality.is_zero(value, self.domain) else Lead(value)

    def _of_zeta(self, s: Term, a: Term) -> Lead:
        self.domain.require(a, POSITIVE)
        end = self.limit(s)
        if end is sp.oo and self.domain.is_real(s):
            return self.lead(power(a, -s))
        if end == 1:
            return self.lead(1 / (s - 1))
        raise Stuck

    def _at_infinity(self, term: Term, end: Term) -> Lead:
        name, x = name_of(term), term.args[-1]
        if not self.domain.is_real(x) and name not in ("gamma", "digamma", "zeta", "uppergamma"):
            raise Stuck
        if end is -sp.oo and name in _ODD:
            return self.lead(-_AT_INFINITY[name](-x))
        if end is sp.oo and name in ("besselj", "bessely"):
            return replace(self.lead(1 / sp.sqrt(x)), coefficient=None)
        if end is -sp.oo or name not in _AT_INFINITY or (name == "LambertW" and len(term.args) > 1):
            raise Stuck
        if name == "zeta":
            self.domain.require(term.args[0] - 1, NONZERO)
        return self.lead(_AT_INFINITY[name](*term.args))
