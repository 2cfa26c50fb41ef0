"""Whether an evaluated term is 0 on a domain."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from checks.prover import evaluation, functions
from checks.prover.complex_parts import conjugate
from checks.prover.domain import Domain
from checks.prover.field import Field, Poly, coefficients, variables_of
from checks.prover.terms import NONNEGATIVE, ZERO, Stuck, Undecided, calls, is_finite, name_of, substitute, subterms
from checks.prover.tower import Tower
from checks.prover.translate import Term

_MOST_ROOTS_OF_EITHER_SIGN = 3


def is_zero(term: Term, domain: Domain) -> bool:
    """False where it cannot be shown."""
    try:
        return vanishes(term, domain)
    except Stuck:
        return False


def vanishes(term: Term, domain: Domain) -> bool:
    """As `is_zero`, but it may ask for cases."""
    if term.is_Number or not is_finite(term):
        return term == 0
    field = Field(Field.size_for(term))
    if field.of(term).top.is_zero():
        return True
    equations = [fact.term for fact in domain.facts if fact.signs == ZERO]
    if not equations and all(meaning.is_Symbol for meaning in field.meanings.values()):
        return False
    term, *equations = functions.in_common_terms(_by_conjugates(sp.Tuple(term, *equations), domain), domain)
    cartesian = any(calls(term, name) for name in ("re", "im"))
    tower = domain.tower(term, *equations, cartesian=cartesian)
    top = _numerator(term, tower)
    if tower.is_zero(top) or _follows(top, [tower.of(equation).top for equation in equations], tower):
        domain.work.used("normal form of exponentials, logarithms and roots")
        return True
    if _vanishes_with_either_root(term, domain):
        domain.work.used("normal form of exponentials, logarithms and roots")
        return True
    for factor in tower.unsigned:
        raise Undecided(factor, NONNEGATIVE)
    return False


def _by_conjugates(term: Term, domain: Domain) -> Term:
    """The real and imaginary parts of a call, by that call and its mirror image."""
    changes = {}
    for part in (*calls(term, "re"), *calls(term, "im")):
        if (call := part.args[0]).is_Function and not calls(mirrored := conjugate(call, domain), "conjugate"):
            changes[part] = (call + mirrored) / 2 if name_of(part) == "re" else (call - mirrored) / (2 * sp.I)
    return substitute(term, changes) if changes else term


def _numerator(term: Term, tower: Tower) -> Poly:
    """Principal logarithms come first, since a whole power can make do with them but not they with its."""
    for part in calls(term, "asin") + calls(term, "log"):
        tower.of(part)
    return tower.of(term).top


def _follows(goal: Poly, equations: list[Poly], tower: Tower) -> bool:
    """Eliminate one variable by each equation in turn."""
    while equations:
        equation, *equations = equations
        for index in _pivots(equation, goal, tower):
            goal, *equations = (_remainder(poly, equation, index, tower) for poly in (goal, *equations))
            break
        else:
            goal = goal if equation.is_constant() else goal % equation
        if tower.is_zero(goal):
            tower.domain.work.used("the given equations")
            return True
    return False


def _pivots(equation: Poly, goal: Poly, tower: Tower) -> Iterator[int]:
    """Variables whose leading coefficient is not 0, those of low degree and those in the goal first."""
    degrees, wanted = equation.degrees(), variables_of(goal)
    for index in sorted(variables_of(equation), key=lambda i: (degrees[i], i not in wanted)):
        if index not in tower.roots and tower.domain.is_rarely_zero(tower.term(coefficients(equation, index)[-1])):
            yield index


def _remainder(poly: Poly, divisor: Poly, index: int, tower: Tower) -> Poly:
    parts, variable = coefficients(divisor, index), tower.context.gen(index)
    while (excess := int(poly.degrees()[index]) - len(parts) + 1) >= 0:
        tower.domain.work.spend()
        poly = poly * parts[-1] - divisor * coefficients(poly, index)[-1] * variable**excess
    return tower.reduce(poly)


def _vanishes_with_either_root(term: Term, domain: Domain, depth: int = 0) -> bool:
    """The square root of u*w^2 is w*sqrt(u) or its negative, and some identities hold either way."""
    powers = [p for p in subterms(term) if p.is_Pow and p.exp.is_Rational and p.exp.q == 2 and p.base.free_symbols]
    hidden = [1 - call.args[0] ** 2 for call in calls(term, "asin")]
    radicands = list(dict.fromkeys(part.base for part in powers if part.base not in hidden))
    for position, radicand in enumerate(radicands if depth < _MOST_ROOTS_OF_EITHER_SIGN else ()):
        for other in (sp.S.One, *hidden, *radicands[:position]):
            content, factors = domain.factors(radicand / other)
            if all(count % 2 == 0 for _, count in factors) and (factors or content < 0):
                root = sp.sqrt(sp.Rational(int(content.p), int(content.q))) * sp.sqrt(other)
                root *= sp.Mul(*(factor ** (count // 2) for factor, count in factors))
                if not domain.is_rarely_zero(other):
                    continue
                choices = ({p: (s * root) ** p.exp.p for p in powers if p.base == radicand} for s in (1, -1))
                return all(_vanishes_now(substitute(term, choice), domain, depth + 1) for choice in choices)
    return False


def _vanishes_now(term: Term, domain: Domain, depth: int) -> bool:
    tower = domain.tower(term)
    try:
        return tower.is_zero(_numerator(term, tower)) or _vanishes_with_either_root(term, domain, depth)
    except Stuck:
        return False


def simplified(term: Term, domain: Domain) -> Term:
    """`term` as a product of irreducible factors, with its powers and gamma functions combined."""
    if term.is_Atom:
        return term
    term = functions.in_common_terms(evaluation.evaluate(term, domain), domain)
    tower = domain.tower(term, real=True)
    return tower.factored(tower.of(term))
