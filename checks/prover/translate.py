"""Between formula trees and SymPy expressions. No text is ever handed to SymPy's parser."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from derivations import expr as tree
from derivations.expr import Expr
from derivations.functions import FUNCTIONS

Term: TypeAlias = Any  # A SymPy object.
Names = Mapping[str, Term]

_LARGEST_POWER_BITS = 200_000
_LARGEST_ROOT_BITS = 400
_LARGEST_INDEX = 2_000

_CONSTANTS = {"pi": sp.pi, "oo": sp.oo, "EulerGamma": sp.EulerGamma, "Catalan": sp.Catalan}
_RELATIONS: dict[tree.RelationSign, Term] = {"=": sp.Eq, "!=": sp.Ne, "<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge}
_SPELLED_OTHERWISE: dict[str, Callable[..., Term]] = {
    "abs": sp.Abs,
    "expm1": lambda x: sp.exp(x) - 1,
    "log1p": lambda x: sp.log(1 + x),
}
# SymPy writes these out in full at whole numbers and fractions, however large.
_EXPLOSIVE_NAMES = """factorial factorial2 gamma loggamma digamma trigamma polygamma zeta dirichlet_eta harmonic
    bernoulli fibonacci lucas catalan binomial rf ff beta lowergamma uppergamma expint polylog legendre chebyshevt
    chebyshevu hermite laguerre gegenbauer assoc_laguerre assoc_legendre jacobi"""
_EXPLOSIVE = frozenset(_EXPLOSIVE_NAMES.split())


class Untranslatable(Exception):
    """The other side has no such object, or building it would take too long."""


def to_sympy(formula: Expr, symbols: Names | None = None) -> Term:
    """`formula` as SymPy evaluates it. A name that `symbols` lacks becomes a symbol with no assumptions.

    >>> from derivations.notation import parse_expression
    >>> to_sympy(parse_expression("0.5*E^2 + exp(1)"))
    E**2/2 + E
    """
    return Translator().visit(formula, symbols or {})


def power(base: Term, exponent: Term) -> Term:
    """`base**exponent`, unless that would spell out or factorise a huge number."""
    coefficient = base.as_coeff_Mul()[0]
    if coefficient.is_Rational and exponent.is_Rational:
        bits = max(abs(coefficient.p), coefficient.q).bit_length() - 1
        if bits * abs(exponent.p) > _LARGEST_POWER_BITS or (exponent.q > 1 and bits > _LARGEST_ROOT_BITS):
            raise Untranslatable("a power is too large")
    return sp.Pow(base, exponent)


def call(name: str, *arguments: Term) -> Term:
    """One of the notation's functions, evaluated unless that would spell out a huge number."""
    if name in ("sqrt", "cbrt", "root"):
        return power(arguments[0], sp.S.One / (arguments[1] if name == "root" else 2 if name == "sqrt" else 3))
    function = _SPELLED_OTHERWISE.get(name) or getattr(sp, name)
    if name in ("gcd", "lcm") and not all(argument.is_Integer for argument in arguments):
        raise Untranslatable(f"SymPy's {name} would treat the arguments as polynomials")
    if name in _EXPLOSIVE and any(a.is_Rational and abs(a.p) > _LARGEST_INDEX for a in arguments):
        return function(*arguments, evaluate=False)
    return function(*arguments)


class Translator:
    def visit(self, node: Expr, names: Names) -> Term:
        def each(nodes: tuple[Expr, ...]) -> list[Term]:
            return [self.visit(part, names) for part in nodes]

        match node:
            case tree.Num(value):
                return sp.Rational(value.numerator, value.denominator)
            case tree.Sym(name):
                return names[name] if name in names else sp.Symbol(name)
            case tree.Const(name):
                return _CONSTANTS[name]
            case tree.Neg(operand):
                return -self.visit(operand, names)
            case tree.Add(terms):
                return sp.Add(*each(terms))
            case tree.Mul(factors):
                return sp.Mul(*each(factors))
            case tree.Div(numerator, denominator):
                return self.visit(numerator, names) / self.visit(denominator, names)
            case tree.Pow(base, exponent):
                return self.power(*each((base, exponent)))
            case tree.Tuple(items):
                return sp.Tuple(*each(items))
            case tree.Call(name, arguments):
                return self.call(name, each(arguments))
        return self.compound(node, names)

    def power(self, base: Term, exponent: Term) -> Term:
        return power(base, exponent)

    def call(self, name: str, arguments: list[Term]) -> Term:
        return call(name, *arguments)

    def compound(self, node: Expr, names: Names) -> Term:
        """Conditions, arbitrary functions and whatever binds a variable."""

        def visit(part: Expr) -> Term:
            return self.visit(part, names)

        def opened(function: tree.Lambda, **assumptions: bool) -> tuple[Term, Term]:
            variable = sp.Dummy(function.variables[0], **assumptions)
            return self.visit(function.body, {**names, function.variables[0]: variable}), variable

        match node:
            case tree.Apply(name, arguments):
                return sp.Function(name)(*map(visit, arguments))
            case tree.Integral(function, lower, upper):
                body, variable = opened(function)
                return sp.Integral(body, (variable, visit(lower), visit(upper)))
            case tree.Sum(function, lower, upper) | tree.Product(function, lower, upper):
                body, variable = opened(function, integer=True)
                first, last = visit(lower), visit(upper)
                # SymPy gives a backward range a value of its own, where ours is empty.
                last = last if last is sp.oo or first is -sp.oo else sp.Max(last, first - 1)
                return (sp.Sum if isinstance(node, tree.Sum) else sp.Product)(body, (variable, first, last))
            case tree.Derivative(function, at, order):
                if at == tree.Sym(function.variables[0]) and visit(at).is_Symbol:
                    return sp.Derivative(visit(function.body), (visit(at), visit(order)))
                body, variable = opened(function)
                return sp.Subs(sp.Derivative(body, (variable, visit(order))), variable, visit(at))
            case tree.Subs(function, at):
                return self.visit(function.body, {**names, function.variables[0]: visit(at)})
            case tree.Limit(function, at, direction):
                return sp.Limit(*opened(function), visit(at), direction)
            case tree.Piecewise(values, conditions):
                return sp.Piecewise(*zip(map(visit, values), map(visit, conditions), strict=True))
            case tree.Relation(left, sign, right) if sign in _RELATIONS:
                return _RELATIONS[sign](visit(left), visit(right))
            case tree.And(conditions) | tree.Or(conditions):
                return (sp.And if isinstance(node, tree.And) else sp.Or)(*map(visit, conditions))
            case tree.Not(condition):
                return sp.Not(visit(condition))
        raise Untranslatable(f"SymPy has nothing like {node}")


def from_sympy(term: Term) -> Expr:
    """The tree for a SymPy expression or condition.

    >>> print(from_sympy(sp.sqrt(sp.Symbol("x")) / 2 - 1))
    sqrt(x)/2 - 1
    """
    if term.is_Rational:
        return tree.number(Fraction(int(term.p), int(term.q)))
    if term.is_Symbol:
        return tree.Sym(_name(term))
    if term in _ATOMS:
        return _ATOMS[term]
    if term.is_Add:
        return tree.Add(tuple(map(from_sympy, term.as_ordered_terms())))
    if term.is_Mul or (term.is_Pow and term.exp.is_Rational and term.exp < 0):
        return _quotient(term)
    if term.is_Pow:
        base = from_sympy(term.base)
        return tree.Call("sqrt", (base,)) if term.exp is sp.S.Half else tree.Pow(base, from_sympy(term.exp))
    return _compound_from_sympy(term)


_ATOMS = {
    **{value: tree.Const(name) for name, value in _CONSTANTS.items()},
    -sp.oo: tree.Neg(tree.INFINITY),
    sp.E: tree.EULER_NUMBER,
    sp.I: tree.IMAGINARY_UNIT,
    sp.true: tree.TRUE,
    sp.false: tree.Not(tree.TRUE),
}


def _name(symbol: Term) -> str:
    return f"{symbol.name}_{symbol.dummy_index}" if symbol.is_Dummy else symbol.name


def _quotient(term: Term) -> Expr:
    coefficient, rest = term.as_coeff_Mul(rational=True)
    above, below = [sp.Integer(abs(coefficient.p))], [sp.Integer(coefficient.q)]
    for factor in rest.as_ordered_factors():
        if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            below.append(factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False))
        else:
            above.append(factor)

    def product(factors: list[Term]) -> Expr:
        parts = tuple(from_sympy(factor) for factor in factors if factor != 1) or (tree.ONE,)
        return parts[0] if len(parts) == 1 else tree.Mul(parts)

    size = product(above) if below == [1] else tree.Div(product(above), product(below))
    return tree.Neg(size) if coefficient < 0 else size


def _compound_from_sympy(term: Term) -> Expr:
    def bind(variable: Term, body: Expr) -> tree.Lambda:
        return tree.Lambda((_name(variable),), body)

    name = type(term).__name__
    if isinstance(term, sp.Integral | sp.Sum | sp.Product) and all(len(limits) == 3 for limits in term.limits):
        result = from_sympy(term.function)
        for variable, lower, upper in term.limits:
            result = getattr(tree, name)(bind(variable, result), from_sympy(lower), from_sympy(upper))
        return result
    if isinstance(term, sp.Derivative):
        result = from_sympy(term.expr)
        for variable, order in term.variable_count:
            result = tree.Derivative(bind(variable, result), from_sympy(variable), from_sympy(order))
        return result
    if isinstance(term, sp.Subs) and len(term.variables) == 1:
        return tree.Subs(bind(term.variables[0], from_sympy(term.expr)), from_sympy(term.point[0]))
    if isinstance(term, sp.Limit):
        body, variable, at, direction = term.args
        return tree.Limit(bind(variable, from_sympy(body)), from_sympy(at), direction.name)
    if isinstance(term, sp.Piecewise):
        values, conditions = zip(*(piece.args for piece in term.args), strict=True)
        return tree.Piecewise(tuple(map(from_sympy, values)), tuple(map(from_sympy, conditions)))
    arguments = tuple(map(from_sympy, term.args))
    for sign, relation in _RELATIONS.items():
        if isinstance(term, relation):
            return tree.Relation(arguments[0], sign, arguments[1])
    if isinstance(term, AppliedUndef):
        return tree.Apply(name, arguments)
    if isinstance(term, sp.Tuple):
        return tree.Tuple(arguments)
    if isinstance(term, sp.And | sp.Or):
        return getattr(tree, name)(arguments)
    if isinstance(term, sp.Not):
        return tree.Not(arguments[0])
    name = {"Abs": "abs", "RisingFactorial": "rf", "FallingFactorial": "ff"}.get(name, name)
    if name in FUNCTIONS and FUNCTIONS[name][0] <= len(arguments) <= FUNCTIONS[name][1]:
        return tree.Call(name, arguments)
    raise Untranslatable(f"the notation has nothing like {term}")
