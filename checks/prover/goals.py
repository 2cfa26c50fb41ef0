"""A claim as a goal with hypotheses, proved case by case."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from checks.prover import inequalities
from checks.prover.calculus import uniqueness
from checks.prover.domain import Domain, Fact, Law
from checks.prover.equality import is_zero, vanishes
from checks.prover.evaluation import chosen, evaluate
from checks.prover.field import linear_in
from checks.prover.reading import test
from checks.prover.terms import (
    INFINITIES,
    NEGATIVE,
    NONREAL,
    NONZERO,
    POSITIVE,
    ZERO,
    AllOf,
    AnyOf,
    Arbitrary,
    Bound,
    Cases,
    Integral,
    NoDerivative,
    OdeValue,
    RecurrenceValue,
    Root,
    Stuck,
    Test,
    Undecided,
    UnknownResidue,
    Whole,
    holds_any,
    inert,
    is_finite,
    ordered,
    substitute,
    subterms,
)
from checks.prover.translate import Term
from checks.prover.work import Work

_DEEPEST_CASES = 8
_MOST_VALUES = 12
_PROCESSES = (OdeValue, RecurrenceValue, Root)
_JUMPS = tuple(map(inert, ("floor", "sign", "arg", "atan2")))


@dataclass(frozen=True)
class Goal:
    """`sides` has the left side, the right side and then what must converge. `signs` are allowed to the difference."""

    sides: Term
    signs: int
    hypotheses: tuple[Term, ...]
    laws: tuple[Law, ...]
    integers: frozenset[Term]
    complexes: frozenset[Term]
    tied: frozenset[Term]

    def given(self, *conditions: Term) -> Goal:
        return replace(self, hypotheses=(*self.hypotheses, *conditions))

    def with_value(self, symbol: Term, value: Term) -> Goal:
        def changed(term: Term) -> Term:
            return substitute(term, {symbol: value})

        laws = (
            Law(law.variables, changed(law.where), Fact(changed(law.fact.term), law.fact.signs)) for law in self.laws
        )
        tied = self.tied | value.free_symbols if symbol in self.tied else self.tied
        hypotheses = tuple(map(changed, self.hypotheses))
        return replace(self, sides=changed(self.sides), hypotheses=hypotheses, laws=tuple(laws), tied=tied)


def establish(goal: Goal, work: Work, depth: int = 0) -> bool:
    work.spend()
    goal, domain = _solved(goal, work), None
    if goal.signs != ZERO and not goal.sides.free_symbols and holds_any(goal.sides, _PROCESSES):
        # Two numbers that have no closed form are best compared by computing them.
        return False
    try:
        with work.off_the_record():
            domain = _domain(goal, work)
        if domain is None:
            return bool(depth)
        if pinned := next((h for h in goal.hypotheses if _is_pinned(h, domain)), None):
            others = tuple(h for h in goal.hypotheses if h != pinned)
            return establish(replace(goal, hypotheses=(*others, test(pinned.args[0], ZERO))), work, depth)
        if depth and (only := _few_values(goal, domain, 1)) is not None:
            return all(establish(case, work, depth) for case in only)
        return _settle(goal, domain, depth)
    except Undecided as question:
        cases = list(_sign_cases(goal, question, domain)) if domain else []
    except UnknownResidue as question:
        symbol, modulus = question.symbol, question.modulus
        cases = [goal.with_value(symbol, modulus * symbol + remainder) for remainder in range(modulus)]
    except Stuck:
        cases = list(_alternatives(goal)) or (domain and _few_values(goal, domain, _MOST_VALUES)) or []
    if not cases or depth >= _DEEPEST_CASES:
        return False
    work.used("cases")
    return all(establish(case, work, depth + 1) for case in cases)


def _is_pinned(hypothesis: Term, domain: Domain) -> bool:
    """An inequality whose opposite is assumed too."""
    weak = isinstance(hypothesis, Test) and hypothesis.args[1] in (ZERO | POSITIVE, ZERO | NEGATIVE)
    return weak and domain.stated.get(hypothesis.args[0]) == ZERO


def _settle(goal: Goal, domain: Domain, depth: int) -> bool:
    """Raises `Stuck` for want of a proof."""
    sides = _with_cases_chosen(goal.sides, domain)
    try:
        left, right, *_ = evaluate(sides, domain)
        with suppress(NoDerivative):
            if _is_true(left, right, goal.signs, domain):
                return True
    except NoDerivative:
        if not depth:
            raise
        return True
    except Stuck:
        if not depth or not any(_is_undefined(side, domain) for side in sides[:2]):
            raise
        return True
    if depth and any(_is_undefined(side, domain) for side in sides[:2]):
        return True
    raise Stuck


def _is_true(left: Term, right: Term, signs: int, domain: Domain) -> bool:
    if left in INFINITIES or right in INFINITIES:
        return bool(signs & ZERO) if left == right else not signs & NONREAL and _ordered(left, right, signs, domain)
    if not is_finite(left) or not is_finite(right):
        return False
    if signs != ZERO:
        return inequalities.holds(left, right, signs, domain)
    try:
        if vanishes(left - right, domain):
            return True
    except Undecided:
        if uniqueness.vanishes(left - right, domain):
            return True
        raise
    return uniqueness.vanishes(left - right, domain)


def _ordered(left: Term, right: Term, signs: int, domain: Domain) -> bool:
    return bool(
        (signs & NEGATIVE and domain.in_order(left, right)) or (signs & POSITIVE and domain.in_order(right, left))
    )


def _with_cases_chosen(term: Term, domain: Domain) -> Term:
    for part in subterms(term):
        if isinstance(part, Cases):
            return _with_cases_chosen(substitute(term, {part: chosen(part, domain)}), domain)
    return term


def _denominators(side: Term) -> list[Term]:
    return [part.base for part in subterms(side) if part.is_Pow and part.exp.is_Rational and part.exp < 0]


def _is_undefined(side: Term, domain: Domain) -> bool:
    """For a side as it was written. A claim says nothing about such points."""
    for part in subterms(side):
        if part is sp.nan or part is sp.zoo:
            return True
        occupied = isinstance(part, Integral) and all(end.is_number for end in part.outer) and len(set(part.outer)) > 1
        if occupied and not holds_any(part, Cases) and part.has(sp.nan, sp.zoo):
            return True
    return any(is_zero(evaluate(base, domain), domain) for base in _denominators(side))


def _solved(goal: Goal, work: Work) -> Goal:
    """Use each equation that gives a symbol in terms of others."""
    for position, hypothesis in enumerate(goal.hypotheses):
        if isinstance(hypothesis, AllOf):
            others = goal.hypotheses[:position] + goal.hypotheses[position + 1 :]
            return _solved(replace(goal, hypotheses=(*others, *hypothesis.args)), work)
        if isinstance(hypothesis, Test) and hypothesis.args[1] == ZERO:
            for symbol, value in _solutions(hypothesis.args[0], goal, work):
                others = goal.hypotheses[:position] + goal.hypotheses[position + 1 :]
                return _solved(replace(goal, hypotheses=others).with_value(symbol, value), work)
    return goal


def _solutions(equation: Term, goal: Goal, work: Work) -> Iterator[tuple[Term, Term]]:
    if not is_finite(equation) or holds_any(equation, Cases):
        return
    plain = [
        h for h in goal.hypotheses if isinstance(h, Test) and not holds_any(h.args[0], (Bound, sp.Function, Cases))
    ]
    domain = Domain(work, integers=goal.integers, complexes=goal.complexes).given(AllOf(*plain))
    for symbol in sorted(ordered(equation.free_symbols), key=lambda s: (s in goal.integers, s not in equation.args)):
        line = linear_in(equation, symbol)
        if line and domain.is_nonzero(line[1]):
            value = -line[0] / line[1]
            if (
                domain.is_integer(value)
                if symbol in goal.integers
                else symbol in goal.complexes or domain.is_real(value)
            ):
                yield symbol, value


def _domain(goal: Goal, work: Work) -> Domain | None:
    """None if the hypotheses contradict one another."""
    symbols = frozenset(sp.Tuple(goal.sides, *goal.hypotheses).free_symbols)
    # Hypotheses, strict inequalities and jumps are sensitive to single points, so no rule may pass over any.
    domain = Domain(work, integers=goal.integers, complexes=goal.complexes, tied=symbols)
    domain, tied = replace(domain, laws=tuple(_evaluated_laws(goal, domain))), set(goal.tied)
    for hypothesis in sorted(goal.hypotheses, key=lambda h: holds_any(h, (Bound, Arbitrary))):
        try:
            condition = evaluate(hypothesis, domain)
        except Stuck:
            condition = sp.nan
        if not is_finite(condition):
            tied |= set() if _is_an_infinite_bound(condition) else hypothesis.free_symbols
            continue
        if _is_contradicted(condition, domain):
            return None
        domain = domain.given(condition)
        if not isinstance(condition, Test) or condition.args[1] == ZERO or holds_any(condition, _JUMPS):
            tied |= condition.free_symbols
    for part in subterms(goal.sides, inside=True):
        if type(part) in (Test, Whole, *_JUMPS) and holds_any(sp.Tuple(*part.args), (sp.Function, Bound)):
            tied |= part.free_symbols
    return replace(domain, tied=frozenset(tied)) if goal.signs & ZERO else domain


def _evaluated_laws(goal: Goal, domain: Domain) -> Iterator[Law]:
    for law in goal.laws:
        variables, inside = [], domain
        for _ in law.variables:
            variable, inside = inside.fresh()
            variables.append(variable)
        try:
            parts = substitute(sp.Tuple(law.where, law.fact.term), dict(zip(law.variables, variables, strict=True)))
            parts = evaluate(parts, replace(inside, tied=inside.tied.union(variables)))
        except Stuck:
            continue
        where, term = substitute(parts, dict(zip(variables, law.variables, strict=True)))
        yield Law(law.variables, where, Fact(term, law.fact.signs))


def _is_an_infinite_bound(condition: Term) -> bool:
    return isinstance(condition, Test) and condition.args[0].as_coeff_Add(rational=False)[0] in INFINITIES


def _is_contradicted(condition: Term, domain: Domain) -> bool:
    """Only what is quick to see: cases arise from questions that were open."""
    if isinstance(condition, Test):
        return not domain.plain_sign(condition.args[0]) & int(condition.args[1])
    return isinstance(condition, Whole) and domain.is_never_integer(condition.args[0])


def _sign_cases(goal: Goal, question: Undecided, domain: Domain) -> Iterator[Goal]:
    """The cases in which the question has the answer no come first, since a proof is likelier to fail there."""
    term, wanted = question.term, question.signs
    known = sp.Tuple(goal.sides, *goal.hypotheses).free_symbols
    if not term.free_symbols or not term.free_symbols <= known or not is_finite(term):
        return
    possible = domain.sign(term)
    if not possible & wanted or not possible & ~wanted:
        return
    if any(isinstance(h, Test) and h.args[0] == term and possible & ~int(h.args[1]) for h in goal.hypotheses):
        return
    if possible & NONREAL and wanted not in (ZERO, NONZERO):
        return
    others = possible & ~wanted
    if others == NEGATIVE and domain.is_integer(term) and domain.is_nonnegative(term + 1):
        yield goal.given(test(term + 1, ZERO))
        others = 0
    for signs in (others & ~ZERO, others & ZERO, possible & wanted):
        if signs:
            yield goal.given(test(term, signs))


def _few_values(goal: Goal, domain: Domain, most: int) -> list[Goal] | None:
    """One case for each value of an integer that has at most so many."""
    for symbol in ordered(goal.integers & goal.sides.free_symbols):
        ends = [(end, side) for end, side in uniqueness.ends_of(symbol, domain) if end.is_Rational]
        lowers, uppers = ([end for end, side in ends if side == wanted] for wanted in (1, -1))
        if lowers and uppers and min(uppers) - max(lowers) < most:
            values = range(sp.ceiling(max(lowers)), sp.floor(min(uppers)) + 1)
            return [goal.with_value(symbol, sp.Integer(value)) for value in values]
    return None


def _alternatives(goal: Goal) -> Iterator[Goal]:
    for position, hypothesis in enumerate(goal.hypotheses):
        if isinstance(hypothesis, AnyOf):
            rest = replace(goal, hypotheses=goal.hypotheses[:position] + goal.hypotheses[position + 1 :])
            yield from map(rest.given, hypothesis.args)
            return
