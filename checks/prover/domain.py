"""What is known about the symbols, and the questions that rules ask of it. No is the answer to what cannot be shown."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp
from flint import fmpq

from checks.prover import continuity, signs
from checks.prover.complex_parts import real_and_imaginary
from checks.prover.field import is_arithmetic, polynomial_in
from checks.prover.terms import (
    ANYTHING,
    INFINITIES,
    NEGATIVE,
    NONNEGATIVE,
    NONREAL,
    NONZERO,
    POSITIVE,
    REAL,
    ZERO,
    AllOf,
    AnyOf,
    Stuck,
    Test,
    Undecided,
    Whole,
    name_of,
    ordered,
    substitute,
    subterms,
    symbols_in,
)
from checks.prover.tower import Tower
from checks.prover.translate import Term
from checks.prover.work import Work

_NOWHERE_CONSTANT = ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")


@dataclass(frozen=True)
class Fact:
    term: Term
    signs: int

    @cached_property
    def opposite(self) -> Term:
        return -self.term

    @cached_property
    def parts(self) -> frozenset[Term]:
        return frozenset(subterms(self.term))


@dataclass(frozen=True)
class Law:
    """`fact` holds at all real values of `variables` that meet the condition `where`."""

    variables: tuple[Term, ...]
    where: Term
    fact: Fact


@dataclass(frozen=True, eq=False)
class Domain:
    """`tied` has the symbols that an equation, or a condition that could not be read, may hold to isolated values."""

    work: Work
    facts: tuple[Fact, ...] = ()
    laws: tuple[Law, ...] = ()
    integers: frozenset[Term] = frozenset()
    complexes: frozenset[Term] = frozenset()
    tied: frozenset[Term] = frozenset()
    depth: int = 0
    # Variables that are as close as need be to a point, each with that point.
    near: tuple[tuple[Term, Term], ...] = ()
    # The domain before the newest variables were opened, which knows all that is known about the older symbols.
    parent: Domain | None = None

    @cached_property
    def memory(self) -> dict[tuple[str, Term], Term]:
        key = self.facts, self.laws, self.integers, self.complexes, self.tied, self.depth, self.near
        return self.work.memories.setdefault(key, {})

    def home_of(self, term: Term) -> Domain:
        """The outermost domain that has all the symbols of `term`."""
        domain, newest = self, max(map(_age, symbols_in(term)), default=-1)
        while domain.parent is not None and newest < domain.parent.depth:
            domain = domain.parent
        return domain

    @cached_property
    def stated(self) -> dict[Term, int]:
        """The signs that the facts give outright, to their terms and to the negatives of those."""
        found: dict[Term, int] = {}
        for fact in self.facts:
            for term, allowed in ((fact.term, fact.signs), (fact.opposite, signs.negated(fact.signs))):
                found[term] = found.get(term, ANYTHING) & allowed
        return found

    @cached_property
    def without_roots(self) -> Domain:
        """Without the facts that have roots, powers or logarithms, whose normal forms ask about signs in their turn."""
        kept = tuple(
            fact
            for fact in self.facts
            if not any(name_of(p) == "log" or (p.is_Pow and not p.exp.is_Integer) for p in fact.parts)
        )
        return self if kept == self.facts else replace(self, facts=kept, parent=None)

    def assuming(self, term: Term, allowed: int) -> Domain:
        if term in INFINITIES or term.is_Rational:
            return self
        if allowed in (NEGATIVE, NEGATIVE | ZERO):
            term, allowed = -term, signs.negated(allowed)
        facts = [Fact(term, allowed)]
        number, rest = term.as_coeff_Add()
        scale, whole = rest.primitive()
        if allowed in (POSITIVE, NONNEGATIVE) and self.is_integer(whole):
            least = sp.floor(-number / scale) + 1 if allowed == POSITIVE else sp.ceiling(-number / scale)
            facts.append(Fact(whole - least, NONNEGATIVE))
        if allowed in (POSITIVE, NONNEGATIVE):
            facts += [Fact(squared, allowed) for squared in _without_square_root(term, self)]
        parent = self.parent if self.home_of(term) is self else None
        tied = self.tied | term.free_symbols if allowed == ZERO else self.tied
        return replace(self, facts=tuple(dict.fromkeys((*self.facts, *facts))), tied=tied, parent=parent)

    def at_every_point(self, term: Term) -> Domain:
        """For the body of a limit or an infinite range, whose value need not be continuous in its symbols."""
        return replace(self, tied=self.tied | term.free_symbols)

    def fresh(self, *, integer: bool = False, real: bool = True) -> tuple[Term, Domain]:
        variable = sp.Symbol(f"<variable {self.depth}>")
        integers = self.integers | {variable} if integer else self.integers
        complexes = self.complexes if real else self.complexes | {variable}
        return variable, replace(self, depth=self.depth + 1, integers=integers, complexes=complexes, parent=self)

    def between(self, lower: Term, upper: Term, *, closed: bool = False, integer: bool = False) -> tuple[Term, Domain]:
        """A new variable in a range with real or infinite ends."""
        variable, domain = self.fresh(integer=integer)
        for end, gap in ((lower, variable - lower), (upper, upper - variable)):
            if end not in INFINITIES:
                domain = domain.assuming(gap, NONNEGATIVE if closed or integer else POSITIVE)
        return variable, domain

    def around(self, point: Term, side: int = 0) -> tuple[Term, Domain]:
        """A new variable that tends to a finite `point`, from above if `side` is 1 and from below if it is -1."""
        variable, domain = self.fresh(real=self.is_real(point))
        domain = replace(domain, near=(*self.near, (variable, point)))
        return variable, domain.assuming(side * (variable - point), POSITIVE) if side else domain

    def sign(self, term: Term) -> int:
        """The signs that `term` can have, where it is defined."""
        key = "sign", term
        if key not in self.memory and (home := self.home_of(term)) is not self:
            self.memory[key] = home.sign(term)
        elif key not in self.memory and term.is_Add and ("sign", -term) in self.memory:
            return signs.negated(self.memory["sign", -term])
        elif key not in self.memory:
            # The plain answer stands in while the better one, which may come back to this question, is sought.
            self.memory[key] = self.plain_sign(term)
            self.memory[key] = signs.refined(term, self.memory[key], self)
            if self.near and self.memory[key].bit_count() > 1:
                self.memory[key] &= self._sign_nearby(term, self.memory[key])
        return self.memory[key]

    def _sign_nearby(self, term: Term, known: int) -> int:
        """A continuous term keeps a strict sign near a point, though not uniformly in variables bound later."""
        newest = max(term.free_symbols, key=_age, default=None)
        point = dict(self.near).get(newest)
        if point is None:
            return ANYTHING
        if not continuity.is_continuous_at(term, newest, point, self):
            return signs.by_factors(term, self) if term.is_Add else ANYTHING
        there = self.sign(substitute(term, {newest: point}))
        return ANYTHING if there & ZERO else NONZERO if (known | there) & NONREAL else there

    def is_nonzero_nearby(self, term: Term) -> bool:
        """Perhaps not at the point itself, whose value neither a limit nor a derivative depends on."""
        newest = max(term.free_symbols, key=_age, default=None)
        if newest not in dict(self.near):
            return False
        exact = replace(self, tied=self.tied | (term.free_symbols - {newest}))
        return exact.is_rarely_zero(term)

    def decide(self, term: Term, allowed: int) -> bool:
        """Whether the sign of `term` is among `allowed`. Where that varies, the caller is asked for cases."""
        answer = self.truth(Test(term, sp.Integer(allowed)))
        if answer is None:
            raise self._question(term, allowed)
        return answer

    def _question(self, term: Term, allowed: int) -> Undecided:
        """Cases are taken on one factor at a time, and first on those by which a rule may have divided."""
        factors = self.factors(term)[1]
        if len(factors) > 1 or any(count != 1 for _, count in factors):
            zeros = [(f, n) for f, n in factors if self.sign(f) & ZERO and not isinstance(f, sp.gamma)]
            turns = [f for f, n in factors if n % 2 and self.sign(f) | ZERO == REAL and allowed not in (ZERO, NONZERO)]
            for factor in (f for f, n in zeros if n < 0):
                return Undecided(factor, NONZERO)
            if turns or zeros:
                return Undecided(turns[0], NONNEGATIVE) if turns else Undecided(zeros[0][0], NONZERO)
        return Undecided(term, allowed)

    def require(self, term: Term, allowed: int) -> None:
        if not self.decide(term, allowed):
            raise Stuck

    def may_divide(self, term: Term) -> bool:
        """True if a rule may divide by `term`, and False if `term` is 0. In between, the caller is asked for cases."""
        if term == 0 or self.is_rarely_zero(term):
            return term != 0
        content, factors = self.factors(term)
        return content != 0 and all(n < 0 or self.is_rarely_zero(f) or self.decide(f, NONZERO) for f, n in factors)

    def plain_sign(self, term: Term) -> int:
        """What follows from the signs of the parts of `term`."""
        key = "plain sign", term
        if key not in self.memory and (home := self.home_of(term)) is not self:
            self.memory[key] = home.plain_sign(term)
        elif key not in self.memory:
            self.memory[key] = ANYTHING
            self.memory[key] = signs.from_parts(term, self)
        return self.memory[key]

    def has_sign(self, term: Term, allowed: int) -> bool:
        return not self.plain_sign(term) & ~allowed or not self.sign(term) & ~allowed

    def is_positive(self, term: Term) -> bool:
        return self.has_sign(term, POSITIVE)

    def is_nonnegative(self, term: Term) -> bool:
        return self.has_sign(term, NONNEGATIVE)

    def is_real(self, term: Term) -> bool:
        return self.has_sign(term, REAL)

    def is_plainly_real(self, term: Term) -> bool:
        return not self.plain_sign(term) & NONREAL

    def is_nonzero(self, term: Term) -> bool:
        if self.has_sign(term, NONZERO):
            return True
        if self.is_plainly_real(term):
            return False
        if term.is_Mul or term.is_Pow:
            return all(map(self.is_nonzero, term.args if term.is_Mul else [term.base]))
        if (rotation := (term + 1 if name_of(term + 1) == "exp" else 1 - term)).func is sp.exp:
            turn = real_and_imaginary(rotation.args[0], self)[1]
            if self.is_nonzero(turn) and self.is_positive(2 * sp.pi - turn) and self.is_positive(2 * sp.pi + turn):
                return True
        return any(self.has_sign(part, NONZERO) for part in real_and_imaginary(term, self))

    def in_order(self, lower: Term, upper: Term, allowed: int = NONNEGATIVE) -> bool:
        if lower in INFINITIES or upper in INFINITIES:
            ends = [end for end in (lower, upper) if end not in INFINITIES]
            return lower is not sp.oo and upper is not -sp.oo and all(map(self.is_real, ends))
        return self.is_real(lower) and self.has_sign(upper - lower, allowed)

    def is_integer(self, term: Term) -> bool:
        if term.is_Integer or term in self.integers:
            return True
        if term.is_Add or term.is_Mul:
            return all(map(self.is_integer, term.args))
        if term.is_Pow:
            whole = self.is_integer(term.base) and self.is_integer(term.exp)
            return whole and (term.base == -1 or self.is_nonnegative(term.exp))
        return name_of(term) == "floor" and self.is_real(term.args[0])

    def is_never_integer(self, term: Term) -> bool:
        number, rest = term.as_coeff_Add()
        if self.is_integer(rest):
            return not number.is_Integer
        return self.plain_sign(term) == NONREAL or (
            self.is_positive(rest) and self.is_positive(1 - rest) and number.q == 1
        )

    def varies_freely(self, term: Term) -> bool:
        """Whether any one value of `term` is taken only at points that are limits of points with other values."""
        for symbol in ordered(term.free_symbols - self.integers - self.tied):
            parts = polynomial_in(term, symbol)
            if parts and any(map(self.is_nonzero, parts[1:])) and self.has_room(symbol):
                return True
        calls = [part for part in subterms(term) if name_of(part) in _NOWHERE_CONSTANT and part.free_symbols]
        if len(calls) == 1 and self.varies_freely(calls[0].args[0]):
            parts = polynomial_in(substitute(term, {calls[0]: (unknown := sp.Dummy())}), unknown)
            return bool(parts and all(part.is_number for part in parts) and any(map(self.is_nonzero, parts[1:])))
        return False

    def is_rarely_integer(self, term: Term) -> bool:
        return self.is_never_integer(term) or self.varies_freely(term)

    def has_room(self, symbol: Term) -> bool:
        """False where inequalities are seen to pin the symbol down, as x >= 1 and x <= 1 do."""
        closed = (f.term for f in self.facts if f.signs == NONNEGATIVE and symbol in f.term.free_symbols)
        return symbol not in self.tied and all(self.sign(term) & POSITIVE for term in closed)

    def is_rarely_zero(self, term: Term) -> bool:
        """Whether a rule may divide by `term`: an identity between continuous functions extends to its zeros."""
        if self.is_nonzero(term):
            return True
        if term.is_Pow and term.exp.is_Rational:
            return self.is_rarely_zero(term.base)
        content, factors = self.factors(term)
        bases = (f.base if f.is_Pow and f.exp.is_Rational else f for f, n in factors if n > 0)
        return content != 0 and all(self.is_nonzero(base) or self.varies_freely(base) for base in bases)

    def tower(self, *terms: Term, real: bool = False, cartesian: bool = False) -> Tower:
        plain = all(map(is_arithmetic, terms))
        size = Tower.size_for(*terms, spare=2 if plain and not cartesian else 20 if real else 48)
        return Tower(self, size, real=real, cartesian=cartesian)

    def factors(self, term: Term) -> tuple[fmpq, list[tuple[Term, int]]]:
        """A number and irreducible factors, with their exponents, whose product is `term`."""
        key = "factors", term
        if key not in self.memory:
            if term.is_Symbol or term is sp.I:
                return fmpq(1), [(term, 1)]
            tower = self.tower(term, real=True)
            content, factors = tower.factors(tower.of(term))
            self.memory[key] = content, [(tower.term(factor), count) for factor, count in factors]
        return self.memory[key]

    def truth(self, condition: Term) -> bool | None:
        """For a condition whose terms need no more evaluation."""
        if isinstance(condition, Test):
            if self.has_sign(condition.args[0], int(condition.args[1])):
                return True
            possible, wanted = self.sign(condition.args[0]), int(condition.args[1])
            if possible & ZERO and possible & NONREAL and self.is_nonzero(condition.args[0]):
                possible &= ~ZERO
            return True if not possible & ~wanted else False if not possible & wanted else None
        if isinstance(condition, Whole):
            return self.is_integer(condition.args[0]) or (False if self.is_never_integer(condition.args[0]) else None)
        decisive = isinstance(condition, AnyOf)
        answers = [self.truth(part) for part in condition.args]
        return decisive if decisive in answers else None if None in answers else not decisive

    def given(self, condition: Term) -> Domain:
        if isinstance(condition, Test):
            term, allowed = condition.args[0], int(condition.args[1])
            return self.assuming(term, allowed & REAL if allowed != NONZERO and self.is_real(term) else allowed)
        if isinstance(condition, AllOf):
            domain = self
            for part in condition.args:
                domain = domain.given(part)
            return domain
        integers = self.integers | {condition.args[0]} if isinstance(condition, Whole) else self.integers
        return replace(self, integers=integers, tied=self.tied | condition.free_symbols)

    def instances(self, call: Term) -> Iterator[Fact]:
        """What the laws say at the arguments of a call of an arbitrary function."""
        for law in self.laws:
            patterns = (p for p in law.fact.term.atoms(sp.Function) if getattr(p, "label", None) == call.label)
            if any(pattern.args == law.variables for pattern in patterns) and all(map(self.is_real, call.args)):
                values = dict(zip(law.variables, call.args, strict=True))
                if self.truth(substitute(law.where, values)):
                    yield Fact(substitute(law.fact.term, values), law.fact.signs)


def is_bound(symbol: Term) -> bool:
    return _age(symbol) >= 0


def _age(symbol: Term) -> int:
    """The depth at which a bound variable was opened, or -1 for a symbol of the claim."""
    return int(symbol.name[len("<variable ") : -1]) if symbol.name.startswith("<variable ") else -1


def _without_square_root(term: Term, domain: Domain) -> Iterator[Term]:
    """From a - sqrt(w), which is not negative, a^2 - w."""
    for part in term.args if term.is_Add else ():
        multiple, root = part.as_coeff_Mul()
        if multiple < 0 and root.is_Pow and root.exp is sp.S.Half and domain.is_nonnegative(root.base):
            yield (term - part) ** 2 - part**2
