"""Normal form with exponentials, logarithms and radicals, on principal branches.

A power u^v is exp(v*log(u)). A logarithm is split only over factors whose sign is known. An exponent is written as a
sum of monomials with rational coefficients, and each monomial gets one variable, with roots of it adjoined as needed.
Every relation that is used is true, so a term whose normal form is 0 is 0. The converse can fail.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable
from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpq, fmpq_mat, fmpz

from checks.prover import constants
from checks.prover.complex_parts import conjugate, real_part
from checks.prover.field import LARGEST_DEGREE, Field, Poly, Ratio, coefficients, rational, variables_of
from checks.prover.terms import NONNEGATIVE, NONPOSITIVE, REAL, Bound, Stuck, inert, name_of
from checks.prover.translate import Term

if TYPE_CHECKING:
    from checks.prover.domain import Domain

_LARGEST_ROOT = 400
_I = sp.I

# Principal branches as logarithms.
AS_LOGARITHM: dict[str, Callable[[Term], Term]] = {
    "asin": lambda z: -_I * sp.log(_I * z + sp.sqrt(1 - z**2)),
    "atan": lambda z: _I / 2 * (sp.log(1 - _I * z) - sp.log(1 + _I * z)),
    "asinh": lambda z: sp.log(z + sp.sqrt(1 + z**2)),
    "acosh": lambda z: sp.log(z + sp.sqrt(z + 1) * sp.sqrt(z - 1)),
    "atanh": lambda z: (sp.log(1 + z) - sp.log(1 - z)) / 2,
}
# The powers of the sine and the cosine in each circular or hyperbolic function.
SINE_AND_COSINE = {"sin": (1, 0), "cos": (0, 1), "tan": (1, -1), "cot": (-1, 1), "sec": (0, -1), "csc": (-1, 0)}


class Tower(Field):
    """With `real`, circular and inverse functions stay as they are, so that real terms get real variables.

    With `cartesian`, a complex symbol z is re(z) + i*im(z).
    """

    def __init__(self, domain: Domain, size: int, *, real: bool = False, cartesian: bool = False) -> None:
        super().__init__(size)
        domain.work.spend()
        self.domain, self._real, self._cartesian = domain, real, cartesian
        # Real factors under a logarithm or a root, whose sign would have let it split further.
        self.unsigned: list[Term] = []
        self._calls: dict[object, list[tuple[list[Ratio], Ratio]]] = defaultdict(list)
        self._logarithms: list[tuple[Ratio, Ratio]] = []
        self._antilogarithms: dict[int, tuple[Term, Ratio]] = {}
        self._exponentials: dict[str, tuple[int, Ratio]] = {}
        self._fractions: list[Ratio] = []

    def atom(self, term: Term) -> Ratio:
        name = name_of(term)
        if term.is_Symbol and self._cartesian and term in self.domain.complexes:
            return self.of(inert("re")(term) + _I * inert("im")(term))
        if term is sp.E:
            return self.exponential(self.one)
        if term.is_Atom or (name in ("re", "im") and term.args[0].is_Symbol):
            return self.variable(term)
        if term.is_Pow:
            return self._power(term.base, term.exp)
        if name == "exp":
            return self.exponential(self.of(term.args[0]))
        if name == "log":
            return self.logarithm(term.args[0])
        if name in SINE_AND_COSINE or (name[-1] == "h" and name[:-1] in SINE_AND_COSINE):
            return self._trigonometric(term)
        if name in AS_LOGARITHM and not self._real:
            return self.of(AS_LOGARITHM[name](term.args[0]))
        if name in ("re", "im") and not self._real:
            value, mirrored = term.args[0], conjugate(term.args[0], self.domain)
            return self.of((value + mirrored) / 2 if name == "re" else (value - mirrored) / (2 * _I))
        return self._call(term)

    def is_zero(self, poly: Poly) -> bool:
        """Algebraic numbers may be related in ways that their own equations do not show: sqrt(2) and exp(i*pi/4)."""
        if poly.is_zero():
            return True
        algebraic = constants.algebraic_variables(self).intersection(variables_of(poly))
        if not algebraic or all(self.meanings[index] is _I for index in algebraic):
            return False
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
        for powers, coefficient in poly.terms():
            inside = tuple(power if index in algebraic else 0 for index, power in enumerate(powers))
            groups[tuple(a - b for a, b in zip(powers, inside, strict=True))][inside] = coefficient
        return all(len(group) > 1 for group in groups.values()) and all(
            constants.algebraic_number_is_zero(self, self.context.from_dict(group)) for group in groups.values()
        )

    def _call(self, term: Term) -> Ratio:
        """One variable for all calls of a function whose arguments have the same normal form."""
        shape: list[object] = [type(term)]
        arguments: list[Ratio] = []

        def add(part: Term) -> None:
            if isinstance(part, sp.Tuple):
                shape.append(len(part))
                for item in part:
                    add(item)
            elif part in (sp.oo, -sp.oo):
                shape.append((len(arguments), part))
            else:
                arguments.append(self.of(part))

        if isinstance(term, Bound):
            # Bodies are compared by whoever merges integrals and sums: they know what the variable ranges over.
            shape.append(term.args[:2])
        for part in term.outer if isinstance(term, Bound) else term.args:
            add(part)
        earlier = self._calls[tuple(shape)]
        for others, value in earlier:
            if len(others) == len(arguments) and all(map(self.equal, others, arguments)):
                return value
        earlier.append((arguments, self.variable(term)))
        return earlier[-1][1]

    def _trigonometric(self, term: Term) -> Ratio:
        name, (argument,) = name_of(term), term.args
        circular = name in SINE_AND_COSINE
        sines, cosines = SINE_AND_COSINE[name[:3]]
        if circular and self._real:
            if name in ("sin", "cos"):
                return self._call(term)
            return self.of(sp.sin(argument) ** sines * sp.cos(argument) ** cosines)
        unit = self.of(_I) if circular else self.one
        rising = self.exponential(self.multiply(unit, self.of(argument)))
        falling = self.power(rising, -1)
        sine = self.multiply(self.subtract(rising, falling), self.scale(unit, fmpq(-1 if circular else 1, 2)))
        cosine = self.scale(self.add(rising, falling), fmpq(1, 2))
        return self.multiply(self.power(sine, sines), self.power(cosine, cosines))

    def _power(self, base: Term, exponent: Term) -> Ratio:
        parts = sp.Add.make_args(exponent if exponent.is_Rational else sp.expand_mul(exponent))
        whole = sp.Add(*(part for part in parts if not part.is_Rational and self.domain.is_integer(part)))
        shift = sum(int(part.p) // int(part.q) for part in parts if part.is_Rational)
        if abs(shift) > LARGEST_DEGREE:
            return self._call(inert("large power")(base, exponent))
        result = self.power(self.of(base), shift)
        for part, any_branch in ((whole, True), (sp.Add(*parts) - whole - shift, False)):
            if part != 0:
                logarithm = self._any_logarithm(base) if any_branch else self.logarithm(base)
                result = self.multiply(result, self.exponential(self.multiply(self.of(part), logarithm)))
        return result

    def logarithm(self, term: Term) -> Ratio:
        if term.is_Rational:
            return self._number_logarithm(fmpq(term.p, term.q))
        value = self.of(term)
        known = self._known_logarithm(value)
        if known is None:
            known = self._split_logarithm(term)
            self._logarithms.append((value, known))
        return known

    def _split_logarithm(self, term: Term) -> Ratio:
        content, factors = self.domain.factors(term)
        parts, rest = [self._number_logarithm(abs(content))], sp.Integer(1 if content > 0 else -1)
        for factor, count in factors:
            signs = self.domain.sign(factor)
            if signs & ~NONNEGATIVE == 0:
                parts.append(self.scale(self._nonnegative_logarithm(factor), count))
            elif signs & ~NONPOSITIVE == 0:
                parts.append(self.scale(self._nonnegative_logarithm(-factor), count))
                rest *= (-1) ** (count % 2)
            elif signs & ~REAL == 0:
                self.unsigned.append(factor)
                if count // 2:
                    parts.append(self.scale(self._unsplit_logarithm(factor**2), count // 2))
                rest *= factor ** (count % 2)
            else:
                rest *= factor**count
        # The arguments of two numbers to the right of 0 add up to less than pi.
        pieces = rest.as_powers_dict()
        simple = all(count in (1, -1) for count in pieces.values()) and len(pieces) <= 2 and rest not in pieces
        if simple and rest.free_symbols and all(self.domain.is_positive(real_part(f, self.domain)) for f in pieces):
            return self.add(*parts, *(self.scale(self._unsplit_logarithm(f), int(n)) for f, n in pieces.items()))
        return self.add(*parts, self._unsplit_logarithm(rest))

    def _nonnegative_logarithm(self, term: Term) -> Ratio:
        base, exponent = term.as_base_exp()
        if (exponent != 1 or base is sp.E) and self.domain.is_nonnegative(base) and self.domain.is_real(exponent):
            return self.of(exponent) if base is sp.E else self.multiply(self.of(exponent), self.logarithm(base))
        return self._unsplit_logarithm(term)

    def _any_logarithm(self, term: Term) -> Ratio:
        """A logarithm on any branch, which is all that a whole power needs."""
        content, factors = self.domain.factors(term)
        parts = [self._number_logarithm(content)]
        for factor, count in factors:
            value = self.of(factor)
            if isinstance(factor, sp.exp):
                logarithm = self.of(factor.args[0])
            elif factor.is_Pow:
                logarithm = self.multiply(self.of(factor.exp), self.logarithm(factor.base))
            elif (known := self._known_logarithm(value, any_branch=True)) is not None:
                logarithm = known
            elif factor.has(_I) and (known := self._known_logarithm(self.of(_I * factor), any_branch=True)) is not None:
                logarithm = self.subtract(known, self.of(_I * sp.pi / 2))
            elif factor.is_Add and len(value.top) == len(value.bottom) == 1:
                logarithm = self._any_logarithm(self.term(value.top) / self.term(value.bottom))
            elif self.domain.is_nonnegative(-factor):
                logarithm = self.add(self._unsplit_logarithm(-factor), self._number_logarithm(fmpq(-1)))
            else:
                logarithm = self._unsplit_logarithm(factor)
            parts.append(self.scale(logarithm, count))
        return self.add(*parts)

    def _known_logarithm(self, value: Ratio, *, any_branch: bool = False) -> Ratio | None:
        if value.constant is not None:
            return self._number_logarithm(value.constant)
        for other, logarithm in self._logarithms:
            for top, bottom, sign in ((other.bottom, other.top, 1), (other.top, other.bottom, -1))[: 1 + any_branch]:
                above, below = self.reduce(value.top * top), self.reduce(value.bottom * bottom)
                if len(above) == len(below) > 0:
                    multiple = above.leading_coefficient() / below.leading_coefficient()
                    if above == below * multiple and (multiple > 0 or any_branch):
                        return self.add(self.scale(logarithm, sign), self._number_logarithm(multiple))
        return None

    def _number_logarithm(self, number: fmpq) -> Ratio:
        if number == 0:
            raise Stuck
        parts = [self.of(_I * sp.pi)] if number < 0 else []
        for whole, sign in ((abs(number.p), 1), (number.q, -1)):
            for prime, count in _prime_factors(whole):
                key = inert("log")(int(prime))
                if key not in self._known:
                    self._known[key] = self._new_logarithm(sp.Integer(int(prime)), self.number(fmpq(prime)))
                parts.append(self.scale(self._known[key], sign * int(count)))
        return self.add(*parts)

    def _unsplit_logarithm(self, term: Term) -> Ratio:
        if term in (_I, -_I):
            return self.of(term * sp.pi / 2)
        if term.is_Pow and term.exp.is_Rational and abs(term.exp) < 1:
            return self.multiply(self.of(term.exp), self.logarithm(term.base))
        value = self.of(term)
        known = self._known_logarithm(value)
        if known is None:
            known = self._new_logarithm(term, value)
            self._logarithms.append((value, known))
        return known

    def _new_logarithm(self, term: Term, value: Ratio) -> Ratio:
        if not self._real and (related := self._related_logarithm(term, value)):
            return related
        variable = self.variable(sp.log(term, evaluate=False))
        self._antilogarithms[variables_of(variable.top)[0]] = term, value
        return variable

    def _related_logarithm(self, term: Term, value: Ratio) -> Ratio | None:
        """Write the logarithm of an algebraic number by earlier ones: guess the relation, then check it exactly."""
        algebraic = constants.algebraic_variables(self)

        def is_algebraic(number: Ratio) -> bool:
            return algebraic.issuperset(variables_of(number.top * number.bottom))

        earlier = {index: pair for index, pair in self._antilogarithms.items() if is_algebraic(pair[1])}
        numbers = [(term, value), *earlier.values()]
        if not is_algebraic(value) or all(number.is_Rational for number, _ in numbers):
            return None
        relation = constants.likely_relation([*(sp.log(number, evaluate=False) for number, _ in numbers), _I * sp.pi])
        if relation is None:
            return None
        product = self.multiply(*(self.power(number, n) for (_, number), n in zip(numbers, relation, strict=False)))
        if not self.equal(product, self.number((-1) ** (relation[-1] % 2))):
            return None
        others = [*(self.whole(self.context.gen(index)) for index in earlier), self.of(_I * sp.pi)]
        return self.add(*(self.scale(o, fmpq(-n, relation[0])) for o, n in zip(others, relation[1:], strict=True)))

    def exponential(self, exponent: Ratio) -> Ratio:
        exponent = self._without_roots_below(exponent)
        quotient, remainder = divmod(exponent.top, exponent.bottom)
        parts = [(c, self.whole(self.context.term(1, powers))) for powers, c in quotient.terms()]
        for powers, c in remainder.terms():
            fraction = self.ratio(self.context.term(1, powers), exponent.bottom)
            parts += [(c * multiple, part) for multiple, part in self._by_earlier_fractions(fraction)]
        return self.multiply(*(self._monomial_exponential(c, monomial) for c, monomial in parts))

    def _without_roots_below(self, value: Ratio) -> Ratio:
        """Clear the denominator of roots, where that multiplies it by nothing that could be 0."""
        for index in reversed(self.roots):
            if count := int(value.bottom.term_content().degrees()[index]):
                rest = self.context.gen(index) ** (self.roots[index][0] - count)
                value = self.ratio(value.top * rest, value.bottom * rest)
            elif self.roots[index][0] == 2 and value.bottom.degrees()[index]:
                parts = coefficients(value.bottom, index)
                mirrored = parts[0] - parts[1] * self.context.gen(index)
                norm = self.reduce(value.bottom * mirrored)
                if not norm.is_zero() and norm.is_constant():
                    value = self.ratio(value.top * mirrored, norm)
        return value

    def _by_earlier_fractions(self, fraction: Ratio) -> list[tuple[fmpq, Ratio]]:
        """`fraction` as a rational combination of those met before, to which it is added if it is none."""
        if fraction not in self._fractions:
            everything = [*self._fractions, fraction]
            common = self.one.top
            for part in everything:
                common *= part.bottom / common.gcd(part.bottom)
            columns = [(part.top * (common / part.bottom)).to_dict() for part in everything]
            rows = dict.fromkeys(powers for column in columns for powers in column)
            solved, rank = fmpq_mat([[column.get(powers, 0) for column in columns] for powers in rows]).rref()
            if rank < len(everything):
                return [(solved[row, rank], part) for row, part in enumerate(self._fractions) if solved[row, rank]]
            self._fractions.append(fraction)
        return [(fmpq(1), fraction)]

    def _monomial_exponential(self, multiple: fmpq, monomial: Ratio) -> Ratio:
        if abs(multiple.p) > LARGEST_DEGREE or multiple.q > _LARGEST_ROOT:
            size = self._exponential_meaning(abs(multiple), monomial)
            key = inert("large power")(size)
            if key not in self._known:
                self._known[key] = self.variable(size)
            return self.power(self._known[key], 1 if multiple > 0 else -1)
        key = f"{monomial.top}/{monomial.bottom}"
        if key not in self._exponentials:
            self._exponentials[key] = self._first_exponential(monomial, int(multiple.q))
        parts, root = self._exponentials[key]
        if parts % multiple.q:
            finer = math.lcm(parts, int(multiple.q))
            degree, meaning = finer // parts, self._exponential_meaning(fmpq(1, finer), monomial)
            relation = degree, self.reduce(root.top * root.bottom ** (degree - 1))
            adjoined = self.variable(meaning * self.term(root.bottom), relation)
            parts, root = self._exponentials[key] = finer, Ratio(adjoined.top, root.bottom)
        return self.power(root, int(multiple * parts))

    def _first_exponential(self, monomial: Ratio, parts: int) -> tuple[int, Ratio]:
        """A number n, and exp(monomial/n)."""
        used = variables_of(monomial.top)
        if monomial.bottom.is_one():
            meaning = self.term(monomial.top)
            if monomial.top.total_degree() == 1 and used[0] in self._antilogarithms:
                return 1, self._antilogarithms[used[0]][1]
            if meaning == _I * sp.pi:
                return 2, self.of(_I)
            if name_of(meaning) == "LambertW" and self.domain.is_rarely_zero(meaning.args[0]):
                return 1, self.divide(self.of(meaning.args[0]), monomial)
            if meaning.has(sp.pi) and self.domain.is_integer(turns := meaning / (_I * sp.pi)):
                return 1, self.variable(sp.Pow(-1, turns), (2, self.one.top))
        return parts, self.variable(self._exponential_meaning(fmpq(1, parts), monomial))

    def _exponential_meaning(self, multiple: fmpq, monomial: Ratio) -> Term:
        """A power where there is a logarithm, since its base may be 0."""
        for index in variables_of(monomial.top):
            if index in self._antilogarithms:
                exponent = self.term(monomial.top / self.context.gen(index)) / self.term(monomial.bottom)
                return sp.Pow(self._antilogarithms[index][0], rational(multiple) * exponent)
        return sp.exp(rational(multiple) * self.term(monomial.top) / self.term(monomial.bottom))


def _prime_factors(whole: fmpz) -> list[tuple[fmpz, int]]:
    """The last factor of a large number may be composite."""
    return whole.factor() if whole.bit_length() <= 64 else whole.factor_smooth(15)
