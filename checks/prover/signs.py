"""The signs that a term can have on a domain.

The reciprocal of a term that may be 0 is counted as possibly 0. A rule may have divided by that term, and then only a
weak inequality extends to its zeros.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import TYPE_CHECKING

import sympy as sp

from checks.prover import constants
from checks.prover.complex_parts import is_symmetric, real_and_imaginary
from checks.prover.field import Poly, rational, variables_of
from checks.prover.positivity import Positivity, added, multiplied, negated, raised
from checks.prover.terms import (
    ANYTHING,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONREAL,
    NONZERO,
    POSITIVE,
    REAL,
    ZERO,
    Arbitrary,
    ChainMean,
    ChainTotal,
    Integral,
    Node,
    OdeValue,
    Product,
    Root,
    Stuck,
    Sum,
    holds_any,
    is_constant,
    name_of,
    subterms,
)
from checks.prover.translate import Term

if TYPE_CHECKING:
    from checks.prover.domain import Domain
    from checks.prover.tower import Tower

__all__ = ["by_factors", "from_parts", "negated", "refined"]

_KEEP_THE_SIGN = ("sinh", "tanh", "coth", "csch", "asinh", "atan", "erf", "Si", "Shi")
_BOUNDS = {"sin": 1, "cos": 1, "tanh": 1, "erf": 1, "atan": sp.pi / 2, "asin": sp.pi / 2}


def from_parts(term: Term, domain: Domain) -> int:
    if term.is_Rational:
        return POSITIVE if term.p > 0 else NEGATIVE if term.p < 0 else ZERO
    signs = _by_kind(term, domain)
    if signs.bit_count() > 1 and is_constant(term):
        signs &= constants.constant_sign(term)
    return signs & domain.stated.get(term, ANYTHING)


def _by_kind(term: Term, domain: Domain) -> int:
    if term.is_Symbol:
        return ANYTHING if term in domain.complexes else REAL
    if term.is_NumberSymbol:
        return POSITIVE
    if term is sp.I:
        return NONREAL
    if term.is_Add:
        return reduce(added, map(domain.sign, term.args))
    if term.is_Mul:
        return reduce(multiplied, map(domain.sign, term.args))
    if term.is_Pow:
        return _of_power(term.base, term.exp, domain)
    if isinstance(term, Integral | Sum | Product):
        return _of_range(term, domain)
    if isinstance(term, Root | OdeValue | ChainMean | ChainTotal):
        return ANYTHING if term.has(sp.I) or not domain.complexes.isdisjoint(term.free_symbols) else _of_process(term)
    if isinstance(term, Arbitrary):
        signs = REAL if all(map(domain.is_real, term.args)) else ANYTHING
        for fact in domain.instances(term):
            signs &= fact.signs if fact.term == term else negated(fact.signs) if fact.term == -term else ANYTHING
        return signs
    return _of_call(term, domain) if term.is_Function else ANYTHING


def _of_power(base: Term, exponent: Term, domain: Domain) -> int:
    signs = domain.sign(base)
    if exponent.is_Integer:
        return raised(signs, int(exponent))
    if not signs & ~NONNEGATIVE and domain.is_real(exponent):
        return signs | POSITIVE
    if not signs & NONREAL and domain.is_integer(exponent):
        if domain.is_integer(exponent / 2):
            return raised(signs, 2) | POSITIVE
        return signs if domain.is_integer((exponent - 1) / 2) else signs | POSITIVE
    return ANYTHING if signs & ZERO else NONZERO


def _of_range(term: Term, domain: Domain) -> int:
    lower, upper = term.outer
    if isinstance(term, Integral) and not domain.in_order(lower, upper):
        if not all(end.is_infinite or domain.is_real(end) for end in term.outer):
            return ANYTHING
        variable, inside = domain.fresh()
        return REAL if inside.is_real(term.body(variable)) else ANYTHING
    variable, inside = domain.between(lower, upper, integer=not isinstance(term, Integral))
    signs = inside.sign(term.body(variable))
    if signs & NONREAL:
        return ANYTHING
    if isinstance(term, Product):
        return REAL if signs & NEGATIVE else signs | POSITIVE | (ZERO if upper is sp.oo else 0)
    if isinstance(term, Integral) and signs in (NONNEGATIVE, NONPOSITIVE) and _has_mass(term, variable, inside):
        return signs & ~ZERO
    occupied = domain.in_order(lower, upper, POSITIVE if isinstance(term, Integral) else NONNEGATIVE)
    return added(signs, signs) | (0 if occupied and signs else ZERO)


def _has_mass(term: Term, variable: Term, inside: Domain) -> bool:
    """Whether the integrand is 0 only where that of another integral is, whose value is given and is not 0."""
    for fact in inside.facts:
        number, other = fact.term.as_coeff_Add()
        given = fact.signs == ZERO and number != 0 and isinstance(other, Integral) and other.outer == term.outer
        if given and inside.plain_sign(term.body(variable) / other.body(variable)) in (POSITIVE, NEGATIVE):
            return True
    return False


def _of_process(term: Term) -> int:
    """Roots and logarithms could take a process off the real line."""
    parts = subterms(term, inside=True)
    leaves = (
        p for p in parts if (p.is_Pow and not p.exp.is_Integer) or (p.is_Function and not isinstance(p, Arbitrary))
    )
    return (
        REAL if isinstance(term, Root) or all(name_of(leaf) in ("exp", "sin", "cos") for leaf in leaves) else ANYTHING
    )


def _within(term: Term, lower: Term, upper: Term, domain: Domain) -> int:
    """POSITIVE strictly between the bounds, and NONNEGATIVE where it may reach them."""
    signs = domain.sign(upper - term)
    signs |= domain.sign(term - lower) if not signs & ~NONNEGATIVE else 0
    return signs if not signs & ~NONNEGATIVE else REAL


def _of_circular(name: str, x: Term, domain: Domain) -> int:
    if not any(symbol in fact.parts for fact in domain.facts for symbol in x.free_symbols):
        return REAL

    def of_sine(angle: Term) -> int:
        upper_half = _within(angle, 0, sp.pi, domain)
        return upper_half if upper_half != REAL else negated(_within(angle, -sp.pi, 0, domain))

    if name in ("sin", "csc"):
        return of_sine(x)
    cosine = of_sine(sp.pi / 2 - x)
    return cosine if name in ("cos", "sec") or cosine == REAL else multiplied(of_sine(x), cosine)


def _of_call(term: Term, domain: Domain) -> int:
    name, x = name_of(term), term.args[-1]
    if name in ("re", "im", "arg"):
        return REAL
    if any(isinstance(part, sp.Tuple) or not domain.is_real(part) for part in term.args):
        return NONZERO if name == "exp" else ANYTHING
    if name in ("exp", "cosh", "sech"):
        return POSITIVE
    if name in _KEEP_THE_SIGN:
        return domain.sign(x)
    if name in ("sin", "cos", "tan", "cot", "sec", "csc"):
        return _of_circular(name, x, domain)
    if name == "log":
        return domain.sign(x - 1) if domain.is_nonnegative(x) else ANYTHING
    if name in ("asin", "atanh", "acos"):
        inside = _within(x, -1, 1, domain) != REAL
        return domain.sign(1 - x if name == "acos" else x) if inside else ANYTHING
    if name == "acosh":
        return domain.sign(x - 1) if domain.is_nonnegative(x - 1) else ANYTHING
    if name == "gamma":
        return domain.sign(x) if domain.is_nonnegative(x) else REAL
    if name == "LambertW" and len(term.args) == 1 and domain.is_nonnegative(x + sp.exp(-1)):
        return domain.sign(x)
    if name in ("uppergamma", "besselk") and domain.is_positive(x):
        return POSITIVE
    if name == "lowergamma" and domain.is_positive(term.args[0]) and domain.is_nonnegative(x):
        return domain.sign(x)
    if name == "zeta" and domain.is_positive(term.args[0] - 1) and domain.is_positive(x):
        return POSITIVE
    if name in ("besselj", "bessely", "besseli", "loggamma", "Ei", "Ci", "Chi") and domain.is_positive(x):
        return REAL
    return REAL if name == "floor" or is_symmetric(term, domain) else ANYTHING


def refined(term: Term, signs: int, domain: Domain) -> int:
    """Narrow `signs` by the normal form of `term`, and the facts that bear on it."""
    if signs.bit_count() <= 1:
        return signs
    if not term.is_Add and not any(fact.term != term and term in fact.parts for fact in domain.facts):
        products = (fact for fact in domain.facts if term.is_Mul and fact.term.is_Mul)
        if not (isinstance(term, Arbitrary) and domain.laws) and not any(products):
            return signs
    if signs & NONREAL and term.has(sp.I):
        real, imaginary = real_and_imaginary(term, domain)
        if domain.sign(imaginary) == ZERO:
            return signs & domain.sign(real)
    try:
        return signs & _by_normal_form(term, domain)
    except Stuck:
        return signs


def by_factors(term: Term, domain: Domain) -> int:
    try:
        content, factors = domain.factors(term)
    except Stuck:
        return ANYTHING
    if len(factors) == 1:
        return ANYTHING
    return reduce(multiplied, (raised(domain.sign(f), n) for f, n in factors), domain.sign(rational(content)))


@lru_cache(maxsize=4096)
def _unknowns(term: Term) -> frozenset[Term]:
    return frozenset(term.free_symbols | {call.label for call in term.atoms(Arbitrary)})


def _related_facts(term: Term, domain: Domain) -> list[tuple[Term, int]]:
    wanted, waiting, found = set(_unknowns(term)), [(fact, _unknowns(fact.term)) for fact in domain.facts], []
    while related := [(fact, names) for fact, names in waiting if not wanted.isdisjoint(names)]:
        waiting = [(fact, names) for fact, names in waiting if wanted.isdisjoint(names)]
        for fact, names in related:
            found.append((fact.term, fact.signs))
            # That something is not 0 bounds nothing, so it leads to no further facts.
            wanted |= names if fact.signs != NONZERO else set()
    return found


def _by_normal_form(term: Term, domain: Domain) -> int:
    facts = _related_facts(term, domain)
    tower = domain.without_roots.tower(term, *(fact for fact, _ in facts), real=True)
    value = tower.of(term)
    if value.constant is not None:
        return domain.plain_sign(rational(value.constant))
    if is_constant(term):
        return ZERO if tower.is_zero(value.top) else ANYTHING
    positivity = _what_is_known(tower, facts, value.top * value.bottom)
    return multiplied(positivity.sign(value.top), positivity.sign(value.bottom))


def _what_is_known(tower: Tower, facts: list[tuple[Term, int]], goal: Poly) -> Positivity:
    domain = tower.domain
    for index in variables_of(goal):
        facts = [*facts, *_bounds(tower.meanings[index], domain)]
    values = []
    for fact, signs in facts:
        try:
            values.append((tower.of(fact), signs))
        except Stuck:
            continue
    signs_of_variables = {index: domain.plain_sign(meaning) for index, meaning in list(tower.meanings.items())}
    positivity = Positivity(tower.context, signs_of_variables, domain.work)
    for value, signs in sorted(values, key=lambda pair: not pair[0].bottom.is_one()):
        positivity.learn(value.top, value.bottom, signs)
    return positivity


def _bounds(atom: Term, domain: Domain) -> Iterator[tuple[Term, int]]:
    """Facts about one variable of the normal form."""
    if isinstance(atom, Arbitrary):
        yield from ((fact.term, fact.signs) for fact in domain.instances(atom))
    if atom.is_Symbol or not domain.is_plainly_real(atom):
        return
    name = name_of(atom)
    if not holds_any(atom, (sp.Symbol, Arbitrary, Node)):
        if bounds := constants.rational_bounds(atom):
            yield from ((atom - rational(bounds[0]), POSITIVE), (rational(bounds[1]) - atom, POSITIVE))
    elif name in _BOUNDS and domain.is_real(atom.args[0]):
        signs = NONNEGATIVE if name in ("sin", "cos", "asin") else POSITIVE
        yield from ((_BOUNDS[name] - atom, signs), (_BOUNDS[name] + atom, signs))
        if name in ("atan", "asin"):
            yield from _bounds(sp.pi, domain)
    elif name in ("acos", "arg"):
        yield from ((sp.pi - atom, NONNEGATIVE), (sp.pi + atom, POSITIVE))
    elif name == "floor":
        yield from ((atom.args[0] - atom, NONNEGATIVE), (atom + 1 - atom.args[0], POSITIVE))
    elif name == "exp" or (atom.is_Pow and domain.is_positive(atom.base)):
        base, exponent = atom.as_base_exp()
        signs = multiplied(domain.sign(base - 1), domain.sign(exponent))
        if not signs & ~NONNEGATIVE or not signs & ~NONPOSITIVE:
            yield atom - 1, signs
