"""Standard integrals, each with the conditions under which it converges (DLMF 5.9, 5.12, 7.7, 8.2 and 25.11)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import sympy as sp

from checks.prover import equality
from checks.prover.calculus.shapes import Shape, any_square_root, monomials, partial_fractions, shape_of
from checks.prover.complex_parts import real_part
from checks.prover.domain import Domain
from checks.prover.field import expanded, linear_in, polynomial_in
from checks.prover.functions.gamma import gamma, is_small_integer, upper_gamma
from checks.prover.terms import INFINITIES, POSITIVE, Derivative, depends, inert, power, substitute
from checks.prover.translate import Term

_HIGHEST_DEGREE = 40
_HALF = sp.S.Half


@dataclass(frozen=True)
class Range:
    """`inside` is `outside` with `variable` between the ends, or anywhere if their order is not known."""

    variable: Term
    lower: Term
    upper: Term
    inside: Domain
    outside: Domain

    def is_right_of_zero(self, term: Term) -> bool:
        """Whether the real part is positive. Where that varies, cases are asked for."""
        return self.outside.decide(real_part(term, self.outside), POSITIVE)

    def has_ends(self, lower: Term, upper: Term) -> bool:
        return (self.lower, self.upper) == (lower, upper)


def match(part: Term, over: Range) -> Term | None:
    shape = shape_of(part, over.variable, over.inside)
    if any(depends(exponent, over.variable) for exponent in shape.powers.values()):
        return None
    for name, kernel in _KERNELS.items():
        if (value := kernel(shape, over)) is not None:
            over.outside.work.used(name)
            return shape.coefficient * value
    return None


def _degree(shape: Shape, over: Range) -> int | None:
    """If the only power is a whole one of the variable."""
    degree = shape.powers.get(over.variable, sp.S.Zero)
    plain = not shape.without(over.variable) and is_small_integer(degree, _HIGHEST_DEGREE) and degree >= 0
    return int(degree) if plain else None


def _exponential(shape: Shape, over: Range) -> Term | None:
    """x^n*exp(r*x)."""
    n, line = _degree(shape, over), polynomial_in(shape.exponent, over.variable)
    if n is None or line is None or len(line) > 2:
        return None
    rate, total = line[-1] if len(line) == 2 else sp.S.Zero, sp.S.Zero
    for end, sign in ((over.lower, -1), (over.upper, 1)):
        if end in INFINITIES:
            if not over.is_right_of_zero(-sp.sign(end) * rate):
                return None
        elif over.lower in INFINITIES or over.upper in INFINITIES or over.outside.may_divide(rate):
            terms = ((-1) ** j * math.perm(n, j) * end ** (n - j) / rate ** (j + 1) for j in range(n + 1))
            total += sign * sp.exp(rate * end) * sp.Add(*terms)
        else:
            total += sign * end ** (n + 1) / (n + 1)
    return total


def _gaussian(shape: Shape, over: Range) -> Term | None:
    """x^n*exp(b*x - a*x^2), by a recurrence in n."""
    n, parts = _degree(shape, over), polynomial_in(shape.exponent, over.variable)
    if n is None or parts is None or len(parts) != 3:
        return None
    a, b, domain = -parts[2], parts[1], over.outside
    infinite = over.lower in INFINITIES or over.upper in INFINITIES
    fresnel = n == 0 and b == 0 and real_part(a, domain) == 0 and domain.is_nonzero(a)
    if not (fresnel or over.is_right_of_zero(a)) if infinite else not domain.may_divide(a):
        return None
    root = sp.sqrt(a) if infinite else any_square_root(a, domain)
    ends = ((over.lower, -1), (over.upper, 1))
    errors = (s * (sp.sign(end) if end in INFINITIES else sp.erf(root * end - b / (2 * root))) for end, s in ends)
    before, moment = sp.S.Zero, sp.sqrt(sp.pi) / (2 * root) * sp.exp(b**2 / (4 * a)) * sp.Add(*errors)
    for j in range(n):
        edge = sp.Add(*(s * end**j * sp.exp(b * end - a * end**2) for end, s in ends if end not in INFINITIES))
        before, moment = moment, (j * before + b * moment - edge) / (2 * a)
    return moment


def _monomial(term: Term, over: Range) -> tuple[Term, Term] | None:
    """c and p in c*x^p, where x is positive."""
    shape = shape_of(term, over.variable, over.inside)
    p = shape.powers.get(over.variable)
    if p is None or shape.exponent != 0 or len(shape.powers) > 1 or depends(p, over.variable):
        return None
    return shape.coefficient, p


def _with_logarithms(value: Term, a: Term, count: Term, point: Term, over: Range) -> Term:
    """Each factor log(x) is a derivative in the exponent of x, which `value` has as the symbol `a`."""
    return Derivative.of(a, value, point, count) if count else substitute(value, {a: point})


def _logarithms(shape: Shape, over: Range) -> tuple[Term, Term] | None:
    """The exponents of x and of log(x)."""
    count = shape.powers.get(sp.log(over.variable), sp.S.Zero)
    if not is_small_integer(count, 6) or count < 0 or not over.inside.is_nonnegative(over.variable):
        return None
    return shape.powers.get(over.variable, sp.S.Zero) + 1, count


def _gamma(shape: Shape, over: Range) -> Term | None:
    """x^(a - 1)*exp(-b*x^p)*log(x)^m."""
    x, domain, exponents = over.variable, over.outside, _logarithms(shape, over)
    if not exponents or shape.without(x, sp.log(x)) or not (rate := _monomial(-shape.exponent, over)):
        return None
    (a, count), (b, p) = exponents, rate
    if not domain.is_real(p) or not domain.is_nonzero(p) or not over.is_right_of_zero(b):
        return None
    direction = 1 if domain.decide(p, POSITIVE) else -1
    near, far = (over.lower, over.upper)[::direction]
    reaches_zero = near is sp.oo or (direction > 0 and not domain.is_positive(near))
    if reaches_zero and not over.is_right_of_zero(a / p):
        return None
    if over.has_ends(0, sp.oo):
        symbol = sp.Dummy()
        return _with_logarithms(gamma(symbol / p) * power(b, -symbol / p), symbol, count, a, over) / (direction * p)
    if count or direction < 0:
        return None
    tails = [sp.S.Zero if end is sp.oo else upper_gamma(a / p, b * power(end, p)) for end in (near, far)]
    return (tails[0] - tails[1]) * power(b, -a / p) / p


def _shifted_gamma(shape: Shape, over: Range) -> Term | None:
    """(c + d*x)^(a - 1)*exp(-b*x) up to infinity."""
    x, domain = over.variable, over.outside
    bases, rate = list(shape.without(x)), linear_in(shape.exponent, x)
    degree = shape.powers.get(x, sp.S.Zero)
    if len(bases) != 1 or not rate or over.upper is not sp.oo or not is_small_integer(degree, 8) or degree < 0:
        return None
    line, a = linear_in(bases[0], x), shape.powers[bases[0]] + 1
    if not line or (is_small_integer(a) and a > 0) or not domain.is_positive(line[1]):
        return None
    if any(depends(line[1], variable) for variable, _ in domain.near):
        # A limit or a derivative is on its way, and is easier to take inside.
        return None
    (c, d), b = line, -rate[1] / line[1]
    start = c + d * over.lower
    if not domain.is_nonnegative(start) or not over.is_right_of_zero(b):
        return None
    if not domain.is_positive(start) and not over.is_right_of_zero(a):
        return None
    parts = (
        math.comb(degree, j) * (-c) ** (degree - j) * upper_gamma(a + j, b * start) * power(b, -a - j)
        for j in range(degree + 1)
    )
    return sp.exp(b * c) * sp.Add(*parts) / d ** (degree + 1)


def _stieltjes(shape: Shape, over: Range) -> Term | None:
    """x^(a - 1)*exp(-b*x) from 0 to infinity, divided by at most two linear factors."""
    x, domain, brackets = over.variable, over.outside, shape.without(over.variable)
    rate, a = linear_in(shape.exponent, x), shape.powers.get(x, sp.S.Zero) + 1
    if not rate or not over.has_ends(0, sp.oo) or sorted(brackets.values(), key=str) not in ([-1], [-2], [-1, -1]):
        return None
    lines = [linear_in(bracket, x) for bracket in brackets]
    if not all(line and all(map(domain.is_positive, line)) for line in lines) or not domain.is_positive(b := -rate[1]):
        return None
    if any(depends(bracket, variable) for bracket in brackets for variable, _ in domain.near):
        return None
    if not over.is_right_of_zero(a):
        return None
    total = sp.S.Zero
    for coefficient, pole, order in partial_fractions(sp.Mul(*(f**n for f, n in brackets.items())), x, domain)[1]:
        c = -pole
        simple = power(c, a - 1) * sp.exp(b * c) * upper_gamma(1 - a, b * c)
        total += coefficient * (simple if order == 1 else power(b, 1 - a) / c - ((a - 1) / c + b) * simple)
    return gamma(a) * total


def _beta(shape: Shape, over: Range) -> Term | None:
    """Powers of the distances from the two ends."""
    x, domain, exponents, scale = over.variable, over.outside, [sp.S.One, sp.S.One], sp.S.One
    if shape.exponent != 0 or over.lower in INFINITIES or over.upper in INFINITIES or not shape.powers:
        return None
    for base, exponent in shape.powers.items():
        line = linear_in(base, x)
        if not line or not over.inside.is_positive(base):
            return None
        for which, end in enumerate((over.lower, over.upper)):
            if equality.is_zero(line[0] + line[1] * end, domain):
                exponents[which] += exponent
                scale *= power(line[1] * (1 - 2 * which), exponent)
                break
        else:
            return None
    a, b = exponents
    if not over.is_right_of_zero(a) or not over.is_right_of_zero(b):
        return None
    return scale * power(over.upper - over.lower, a + b - 1) * gamma(a) * gamma(b) / gamma(a + b)


def _beta_of_a_power(shape: Shape, over: Range) -> Term | None:
    """x^(a - 1)*(c + d*x^p)^q*log(x)^m from 0, to infinity or to the zero of the bracket."""
    x, domain, exponents = over.variable, over.outside, _logarithms(shape, over)
    brackets = shape.without(x, sp.log(x))
    if not exponents or shape.exponent != 0 or over.lower != 0 or not brackets or len(set(brackets.values())) > 1:
        return None
    parts, q = monomials(sp.Mul(*brackets), x), next(iter(brackets.values()))
    parts = {part: coefficient for part, coefficient in parts.items() if coefficient != 0}
    if not all(map(over.inside.is_positive, brackets)) or len(parts) != 2 or sp.S.One not in parts:
        return None
    c = parts.pop(sp.S.One)
    ((part, d),) = parts.items()
    (a, count), found, symbol = exponents, _monomial(part, over), sp.Dummy()
    if not found or not domain.is_positive(p := found[1]) or not domain.is_positive(c):
        return None
    if over.upper is sp.oo and domain.is_positive(d) and over.is_right_of_zero(-q - a / p):
        value = power(c / d, symbol / p) * gamma(symbol / p) * gamma(-q - symbol / p) / gamma(-q)
    elif over.upper is not sp.oo and equality.is_zero(c + d * over.upper**p, domain) and over.is_right_of_zero(q + 1):
        value = power(over.upper, symbol) * gamma(symbol / p) * gamma(q + 1) / gamma(symbol / p + q + 1)
    else:
        return None
    return power(c, q) / p * _with_logarithms(value, symbol, count, a, over) if over.is_right_of_zero(a) else None


def _wallis(shape: Shape, over: Range) -> Term | None:
    """Powers of the sine and the cosine over a quarter turn, or of the sine over half a turn."""
    sine, cosine, tangent = (f(over.variable) for f in (sp.sin, sp.cos, sp.tan))
    if shape.exponent != 0 or shape.without(sine, cosine, tangent) or not shape.powers:
        return None
    a = (shape.powers.get(sine, 0) + shape.powers.get(tangent, 0) + sp.S.One) / 2
    b = (shape.powers.get(cosine, 0) - shape.powers.get(tangent, 0) + sp.S.One) / 2
    quarters = 1 if over.has_ends(0, sp.pi / 2) else 2 if over.has_ends(0, sp.pi) and set(shape.powers) == {sine} else 0
    if not quarters or not over.is_right_of_zero(a) or not over.is_right_of_zero(b):
        return None
    return quarters * gamma(a) * gamma(b) / (2 * gamma(a + b))


def _elliptic(shape: Shape, over: Range) -> Term | None:
    """Legendre's complete integrals, in the angle or in its sine."""
    x, domain, powers = over.variable, over.outside, dict(shape.powers)
    if over.has_ends(0, 1) and powers.pop(1 - x, None) == powers.pop(1 + x, None) == -_HALF:
        square = x**2
    elif over.has_ends(0, sp.pi / 2):
        square = sp.sin(x) ** 2
    else:
        return None
    if shape.exponent != 0 or len(powers) != 1:
        return None
    ((bracket, exponent),) = powers.items()
    parts = monomials(bracket, x)
    if set(parts) != {1, square} or abs(exponent) != _HALF or not domain.is_positive(parts[sp.S.One]):
        return None
    m = -parts[square] / parts[sp.S.One]
    return power(parts[sp.S.One], exponent) * (sp.elliptic_e(m) if exponent > 0 else sp.elliptic_k(m))


def _bose(shape: Shape, over: Range) -> Term | None:
    """x^(s - 1)*exp(-a*x)/(c + d*exp(b*x)) from 0 to infinity, where c is d or its negative."""
    x, domain, brackets = over.variable, over.outside, shape.without(over.variable)
    rate = polynomial_in(shape.exponent, x)
    if not over.has_ends(0, sp.oo) or not brackets or set(brackets.values()) != {-1} or not rate or len(rate) > 2:
        return None
    lines = []
    for part, coefficient in monomials(sp.Mul(*brackets), x).items():
        term = shape_of(part, x, over.inside)
        if coefficient != 0:
            lines.append((expanded(term.exponent / x) if not term.powers else x, coefficient * term.coefficient))
    if len(lines) != 2 or any(depends(slope, x) for slope, _ in lines):
        return None
    (low, c), (high, d) = lines if domain.is_positive(lines[1][0] - lines[0][0]) else lines[::-1]
    s, b, a = shape.powers.get(x, sp.S.Zero) + 1, high - low, high - (rate[1] if len(rate) == 2 else 0)
    if c not in (d, -d) or not domain.is_positive(b) or not domain.is_nonzero(d):
        return None
    if not over.is_right_of_zero(a) or not over.is_right_of_zero(s if c == d else s - 1):
        return None
    return gamma(s) * inert("lerchphi")(-c / d, s, a / b) / (d * b**s)


_KERNELS = {
    "integrals of powers and exponentials": _exponential,
    "Gaussian integral": _gaussian,
    "gamma integral": _gamma,
    "beta integral": _beta,
    "incomplete gamma integral": _shifted_gamma,
    "Stieltjes's transform of a gamma kernel": _stieltjes,
    "Euler's beta integral": _beta_of_a_power,
    "Wallis's integral": _wallis,
    "Legendre's elliptic integral": _elliptic,
    "the integral for the zeta function": _bose,
}
