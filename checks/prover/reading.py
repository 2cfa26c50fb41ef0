"""From formula trees to the prover's terms."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from checks.prover import terms
from checks.prover.terms import (
    ANYTHING,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Stuck,
    Test,
    inert,
)
from checks.prover.translate import Names, Term, Translator, call
from derivations import expr as tree
from derivations.expr import Expr

# What SymPy makes of these, on symbols with no assumptions, is right at every point. That is not so for others:
# it takes acot(-x) to -acot(x), which fails at 0, and legendre(n, -x) to (-1)^n*legendre(n, x) for any n.
_TRUSTED_NAMES = """exp expm1 log1p log sqrt cbrt root sin cos tan cot sec csc asin atan
    sinh cosh tanh coth sech csch asinh acosh atanh gamma loggamma erf erfinv erfcinv Ei li Si Ci Shi Chi
    fresnels fresnelc airyai airybi airyaiprime airybiprime elliptic_k elliptic_e elliptic_f LambertW"""
_TRUSTED = frozenset(_TRUSTED_NAMES.split())

SIGNS = {"=": ZERO, "!=": NONZERO, "<": NEGATIVE, "<=": NONPOSITIVE, ">": POSITIVE, ">=": NONNEGATIVE}
_SIDES = {"+": 1, "-": -1, "+-": 0}
_RANGED = {tree.Integral: terms.Integral, tree.Sum: terms.Sum, tree.Product: terms.Product, tree.Root: terms.Root}


def test(term: Term, signs: int) -> Term:
    return Test(term, sp.Integer(signs))


def at_zero(term: Term, there: Term, elsewhere: Term) -> Term:
    return terms.Cases(sp.Tuple(there, test(term, ZERO)), sp.Tuple(elsewhere, terms.AllOf()))


def _heaviside(x: Term, middle: Term = sp.S.Half) -> Term:
    return terms.Cases(sp.Tuple(1, test(x, POSITIVE)), sp.Tuple(0, test(x, NEGATIVE)), sp.Tuple(middle, test(x, ZERO)))


_floor, _zeta, _upper = inert("floor"), inert("zeta"), inert("uppergamma")
_DEFINITIONS: dict[str, Callable[..., Term]] = {
    "acot": lambda z: at_zero(z, sp.pi / 2, sp.atan(1 / z)),
    "acoth": lambda z: at_zero(z, sp.I * sp.pi / 2, sp.atanh(1 / z)),
    "acos": lambda z: sp.pi / 2 - sp.asin(z),
    "asec": lambda z: sp.pi / 2 - sp.asin(1 / z),
    "acsc": lambda z: sp.asin(1 / z),
    "asech": lambda z: sp.acosh(1 / z),
    "acsch": lambda z: sp.asinh(1 / z),
    "erfc": lambda z: 1 - sp.erf(z),
    "erfi": lambda z: -sp.I * sp.erf(sp.I * z),
    "E1": lambda z: _upper(0, z),
    "Heaviside": _heaviside,
    "KroneckerDelta": lambda i, j: at_zero(i - j, 1, 0),
    "ceiling": lambda x: -_floor(-x),
    "frac": lambda x: x - _floor(x),
    "Mod": lambda x, y: x - y * _floor(x / y),
    "factorial": lambda n: call("gamma", n + 1),
    "ff": lambda x, k: inert("rf")(x - k + 1, k),
    "trigamma": lambda z: _zeta(2, z),
    "zeta": lambda s, a=sp.S.One: _zeta(s, a),
    "hankel1": lambda nu, z: inert("besselj")(nu, z) + sp.I * inert("bessely")(nu, z),
    "hankel2": lambda nu, z: inert("besselj")(nu, z) - sp.I * inert("bessely")(nu, z),
}


def negation(condition: Term) -> Term:
    if isinstance(condition, Test):
        return test(condition.args[0], ANYTHING & ~int(condition.args[1]))
    if isinstance(condition, terms.Whole):
        return test(condition.args[0] - _floor(condition.args[0]), NONZERO)
    return (terms.AnyOf if isinstance(condition, terms.AllOf) else terms.AllOf)(*map(negation, condition.args))


class Reader(Translator):
    def __init__(self) -> None:
        self._depth = 0
        self._in_cases = False
        # Integrals and sums must converge even where SymPy cancels them, or multiplies them by 0.
        self.must_converge: list[Term] = []

    def power(self, base: Term, exponent: Term) -> Term:
        return terms.power(base, exponent)

    def call(self, name: str, arguments: list[Term]) -> Term:
        if name in _TRUSTED:
            return call(name, *arguments)
        return (_DEFINITIONS.get(name) or inert(name))(*arguments)

    def compound(self, node: Expr, names: Names) -> Term:
        def visit(part: Expr) -> Term:
            return self.visit(part, names)

        def state(start: tuple[Expr, ...]) -> Term:
            return sp.Tuple(*map(visit, start))

        match node:
            case tree.Apply(name, arguments):
                return terms.arbitrary(name, (0,) * len(arguments))(*map(visit, arguments))
            case tree.Integral() | tree.Sum() | tree.Product() | tree.Root():
                ranged = _RANGED[type(node)](*self.scope(names, node.function), visit(node.lower), visit(node.upper))
                if not self._depth and not self._in_cases:
                    self.must_converge.append(ranged)
                return ranged
            case tree.Derivative(function, at, order):
                return terms.Derivative(*self.scope(names, function), visit(at), visit(order))
            case tree.Subs(function, at):
                return self.visit(function.body, {**names, function.variables[0]: visit(at)})
            case tree.Limit(function, at, direction):
                return terms.Limit(*self.scope(names, function), visit(at), sp.Integer(_SIDES[direction]))
            case tree.ChainMean(start, jumps, observable, time):
                return terms.ChainMean(*self.scope(names, jumps, observable), state(start), visit(time))
            case tree.ChainTotal(start, jumps, reward):
                return terms.ChainTotal(*self.scope(names, jumps, reward), state(start))
            case tree.OdeValue(start, slopes, observable, time):
                return terms.OdeValue(*self.scope(names, slopes, observable), state(start), visit(time))
            case tree.RecurrenceValue(start, update, observable, steps):
                return terms.RecurrenceValue(*self.scope(names, update, observable), state(start), visit(steps))
            case tree.Piecewise(values, conditions):
                outer, self._in_cases = self._in_cases, True
                cases = terms.Cases(*map(sp.Tuple, map(visit, values), map(visit, conditions)))
                self._in_cases = outer
                return cases
            case tree.Relation(left, sign, right) if sign in SIGNS:
                return test(visit(left) - visit(right), SIGNS[sign])
            case tree.Member(element, "integers"):
                return terms.Whole(visit(element))
            case tree.Member(element, "reals"):
                return test(inert("im")(visit(element)), ZERO)
            case tree.And(conditions):
                return terms.AllOf(*map(visit, conditions))
            case tree.Or(conditions):
                return terms.AnyOf(*map(visit, conditions))
            case tree.Not(condition):
                return negation(visit(condition))
        raise Stuck

    def scope(self, names: Names, *functions: tree.Lambda) -> tuple[Term, Term]:
        """Variables that the functions share, and their bodies."""
        variables = [sp.Symbol(f"<written {self._depth} {i}>") for i in range(len(functions[0].variables))]
        self._depth += 1
        try:
            bodies = [
                self.visit(f.body, {**names, **dict(zip(f.variables, variables, strict=True))}) for f in functions
            ]
        finally:
            self._depth -= 1
        return sp.Tuple(*variables), sp.Tuple(*bodies)
