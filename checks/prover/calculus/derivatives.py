"""Derivatives along the real direction. Each formula holds along the function's cuts as well."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from checks.prover import equality, evaluation
from checks.prover.calculus import exchange, limits, processes
from checks.prover.domain import Domain
from checks.prover.field import linear_in
from checks.prover.functions.gamma import digamma, gamma, rising, zeta
from checks.prover.terms import (
    INFINITIES,
    NONNEGATIVE,
    ZERO,
    Arbitrary,
    Derivative,
    Integral,
    NoDerivative,
    OdeValue,
    Stuck,
    Sum,
    Undecided,
    arbitrary,
    depends,
    inert,
    is_finite,
    name_of,
    power,
    split_factors,
    substitute,
    subterms,
)
from checks.prover.translate import Term

_HIGHEST_ORDER = 30
_SYMPYS_NAMES = """exp log sin cos tan cot sec csc asin atan sinh cosh tanh coth sech csch asinh acosh atanh erf erfinv
    erfcinv Ei li Ci Chi fresnels fresnelc airyai airybi airyaiprime airybiprime"""
_SYMPYS = frozenset(_SYMPYS_NAMES.split())
_J, _Y, _I, _K, _P = map(inert, ("besselj", "bessely", "besseli", "besselk", "legendre"))
# In the last argument.
_SLOPES: dict[str, Callable[..., Term]] = {
    "gamma": lambda z: gamma(z) * digamma(z),
    "loggamma": digamma,
    "digamma": lambda z: zeta(2, z),
    "zeta": lambda s, a: -s * zeta(s + 1, a),
    "Si": inert("sinc"),
    "Shi": lambda z: inert("sinc")(sp.I * z),
    "LambertW": lambda z: 1 / (z + sp.exp(sp.LambertW(z))),
    "uppergamma": lambda a, z: -power(z, a - 1) * sp.exp(-z),
    "polylog": lambda s, z: inert("polylog")(s - 1, z) / z,
    "besselj": lambda n, z: (_J(n - 1, z) - _J(n + 1, z)) / 2,
    "bessely": lambda n, z: (_Y(n - 1, z) - _Y(n + 1, z)) / 2,
    "besseli": lambda n, z: (_I(n - 1, z) + _I(n + 1, z)) / 2,
    "besselk": lambda n, z: -(_K(n - 1, z) + _K(n + 1, z)) / 2,
    "legendre": lambda n, x: (n + 1) * (x * _P(n, x) - _P(n + 1, x)) / (1 - x**2),
    "hermite": lambda n, x: 2 * x * inert("hermite")(n, x) - inert("hermite")(n + 1, x),
    "assoc_laguerre": lambda n, a, x: (
        ((n + 1) * inert("assoc_laguerre")(n + 1, a, x) - (n + a + 1 - x) * inert("assoc_laguerre")(n, a, x)) / x
    ),
    "gegenbauer": lambda n, a, x: (
        ((n + 2 * a) * x * inert("gegenbauer")(n, a, x) - (n + 1) * inert("gegenbauer")(n + 1, a, x)) / (1 - x**2)
    ),
    "elliptic_k": lambda m: (sp.elliptic_e(m) - (1 - m) * sp.elliptic_k(m)) / (2 * m * (1 - m)),
    "elliptic_e": lambda m: (sp.elliptic_e(m) - sp.elliptic_k(m)) / (2 * m),
    "hyper": lambda a, b, z: (
        sp.Mul(*a) / sp.Mul(*b) * inert("hyper")(sp.Tuple(*(x + 1 for x in a)), sp.Tuple(*(x + 1 for x in b)), z)
    ),
    "betainc": lambda a, b, _, x: power(x, a - 1) * power(1 - x, b - 1),
}
# In the first of two arguments.
_FIRST_SLOPES: dict[str, Callable[..., Term]] = {
    "elliptic_f": lambda z, m: 1 / sp.sqrt(1 - m * sp.sin(z) ** 2),
    "elliptic_e": lambda z, m: sp.sqrt(1 - m * sp.sin(z) ** 2),
    "LambertW": lambda z, k: 1 / (z + sp.exp(sp.LambertW(z, k))),
}


def of_bound(term: Term, domain: Domain) -> Term:
    point, order = term.outer
    if point in INFINITIES or not domain.is_integer(order):
        raise Stuck
    if domain.decide(order, ZERO):
        return evaluation.evaluate(term.body(point), domain)
    ranges = (part for part in subterms(term.args[1]) if isinstance(part, Integral | Sum))
    if not point.is_Rational or not any(INFINITIES.intersection(part.outer) for part in ranges):
        return _from_side(term, 0, domain)
    # An integral or a series may converge on one side of the point only, as a generating function does at 1.
    values = []
    for side in (-1, 1):
        try:
            values.append(_from_side(term, side, domain))
        except Stuck as obstacle:
            if isinstance(obstacle, Undecided) and not values:
                raise
    if not values or (len(values) > 1 and not equality.is_zero(values[0] - values[1], domain)):
        raise Stuck
    return values[0]


def _from_side(term: Term, side: int, domain: Domain) -> Term:
    point, order = term.outer
    variable, nearby = domain.around(point, side)
    with evaluation.binding(variable, point):
        body = evaluation.evaluate(term.body(variable), nearby)
        if order.is_Integer and 0 <= order <= _HIGHEST_ORDER:
            for _ in range(order):
                body = evaluation.evaluate(differentiate(body, variable, nearby), nearby)
        else:
            domain.require(order, NONNEGATIVE)
            body = _of_any_order(body, variable, order, nearby)
        domain.work.used("differentiation")
        value = substitute(body, {variable: point})
        # Where a derivative exists, it has no jump.
        values = [value]
        if side or not is_finite(value) or not _is_generic(body, variable, point, domain):
            values = [limits.limit(body, variable, point, one, nearby) for one in ([side] if side else [1, -1])]
    values = [evaluation.evaluate(value, domain) for value in values]
    if not all(map(is_finite, values)):
        raise NoDerivative if not side and INFINITIES.intersection(values) else Stuck
    if values[0] != values[-1] and not equality.is_zero(values[0] - values[-1], domain):
        raise NoDerivative if domain.is_nonzero(values[0] - values[-1]) else Stuck
    return values[0]


def _is_generic(body: Term, variable: Term, point: Term, domain: Domain) -> bool:
    """Whether the point is rarely one at which the formula for the derivative divides by 0."""
    if point.is_Symbol and domain.varies_freely(point) and not depends(body, point):
        return True
    powers = (part for part in subterms(body) if part.is_Pow and depends(part.base, variable))
    bases = (part.base for part in powers if not part.exp.is_positive)
    return all(domain.may_divide(evaluation.evaluate(substitute(base, {variable: point}), domain)) for base in bases)


def differentiate(term: Term, variable: Term, domain: Domain) -> Term:
    """For an evaluated term. The result is not evaluated."""
    done: dict[Term, Term] = {variable: sp.S.One}

    def slope(part: Term) -> Term:
        if part not in done:
            done[part] = _slope(part, slope, variable, domain) if part.args and depends(part, variable) else sp.S.Zero
        return done[part]

    return slope(term)


def _slope(term: Term, slope: Callable[[Term], Term], variable: Term, domain: Domain) -> Term:
    arguments, name = term.args, name_of(term)
    if term.is_Add:
        return sp.Add(*map(slope, arguments))
    if term.is_Mul:
        return sp.Add(*(sp.Mul(*arguments[:i], slope(a), *arguments[i + 1 :]) for i, a in enumerate(arguments)))
    if term.is_Pow:
        base, exponent = arguments
        by_base = exponent * power(base, exponent - 1) * slope(base)
        return by_base + (term * sp.log(base) * slope(exponent) if depends(exponent, variable) else 0)
    if isinstance(term, Arbitrary):
        if not all(map(domain.is_real, arguments)):
            raise Stuck
        raised = (tuple(n + (i == j) for j, n in enumerate(term.orders)) for i in range(len(arguments)))
        return sp.Add(
            *(arbitrary(term.label, n)(*arguments) * slope(a) for n, a in zip(raised, arguments, strict=True))
        )
    if isinstance(term, Integral | Sum):
        return exchange.derivative_inside(term, variable, domain)
    if isinstance(term, OdeValue):
        return processes.slope_of_solution(term, variable, domain) * slope(term.outer[1])
    if name in ("re", "im", "conjugate"):
        return term.func(slope(arguments[0]))
    if name in _SYMPYS:
        return term.fdiff() * slope(arguments[0])
    if name == "elliptic_pi" and len(arguments) == 3 and not depends(sp.Tuple(*arguments[::2]), variable):
        n, z, m = arguments
        return slope(z) / ((1 - n * sp.sin(z) ** 2) * sp.sqrt(1 - m * sp.sin(z) ** 2))
    if name in _FIRST_SLOPES and len(arguments) == 2:
        if not depends(arguments[1], variable):
            return _FIRST_SLOPES[name](*arguments) * slope(arguments[0])
    elif name in _SLOPES and not any(depends(part, variable) for part in arguments[:-1]):
        if name == "zeta" and not domain.may_divide(arguments[0]):
            raise Stuck
        return _SLOPES[name](*arguments) * slope(arguments[-1])
    raise Stuck


def _of_any_order(term: Term, variable: Term, order: Term, domain: Domain) -> Term:
    """For sums of standard functions of linear arguments."""
    if term.is_Add:
        return sp.Add(*(_of_any_order(part, variable, order, domain) for part in term.args))
    constant, part = split_factors(term, variable)
    if part == 1:
        return sp.S.Zero
    if part.is_Add:
        return constant * _of_any_order(part, variable, order, domain)
    name = name_of(part)
    base, exponent = part.as_base_exp()
    if not depends(base, variable) and (line := linear_in(exponent, variable)):
        return constant * part * (line[1] * sp.log(base)) ** order
    inner = base if part.is_Pow or part.is_Symbol else part.args[-1]
    line = linear_in(inner, variable)
    if not line or depends(substitute(part, {inner: sp.Dummy()}), variable):
        raise Stuck
    scale = constant * line[1] ** order
    if part.is_Pow or part.is_Symbol:
        return scale * rising(exponent - order + 1, order) * power(base, exponent - order)
    if name in ("sin", "cos"):
        return scale * part.func(inner + order * sp.pi / 2)
    if name in ("sinh", "cosh"):
        return scale * (sp.exp(inner) + (1 if name == "cosh" else -1) * (-1) ** order * sp.exp(-inner)) / 2
    if name in ("log", "digamma", "loggamma"):
        if name == "log":
            return -scale * (-1) ** order * gamma(order) / inner**order
        return scale * inert("polygamma")(order - (1 if name == "loggamma" else 0), inner)
    if name == "zeta":
        s = part.args[0]
        if domain.is_positive(s) or domain.is_rarely_integer(s):
            return scale * (-1) ** order * rising(s, order) * zeta(s + order, inner)
    if name in ("erf", "atan") or (name == "exp" and not line):
        first = evaluation.evaluate(differentiate(part, variable, domain), domain)
        if name == "erf":
            return scale * (-1) ** (order - 1) * inert("hermite")(order - 1, inner) * first / line[1]
        poles = (inner + sp.I) ** -order - (inner - sp.I) ** -order
        return scale * (-1) ** order * gamma(order) * poles / (2 * sp.I)
    raise Stuck


def derivative(term: Term, variable: Term, domain: Domain) -> Term:
    """Of a term that need not be evaluated, at the symbol `variable` itself."""
    return evaluation.evaluate(Derivative.of(variable, term, variable, sp.S.One), domain)
