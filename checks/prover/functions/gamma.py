"""Rules for factorials and for the gamma and zeta functions, to which their relatives are reduced.

The reciprocal of the gamma function is taken to be 0 at its poles. See DLMF chapters 5, 8 and 25.
"""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from checks.prover.complex_parts import real_part
from checks.prover.domain import Domain
from checks.prover.field import expanded
from checks.prover.terms import INFINITIES, NONNEGATIVE, POSITIVE, ZERO, Stuck, inert, power
from checks.prover.translate import Term, call

LONGEST_PRODUCT = 400
_LARGEST_DENOMINATOR = 12
_HIGHEST_ORDER = 40

zeta, digamma, upper_gamma, rising = inert("zeta"), inert("digamma"), inert("uppergamma"), inert("rf")
_HALF = sp.S.Half


def gamma(z: Term) -> Term:
    return call("gamma", sp.sympify(z, strict=True))


def is_small_integer(term: Term, largest: int = LONGEST_PRODUCT) -> bool:
    return term.is_Integer and abs(term) <= largest


def is_rarely_a_pole(domain: Domain, z: Term) -> bool:
    if domain.is_integer(z):
        return domain.decide(z, POSITIVE)
    if domain.is_positive(real_part(z, domain)) or domain.is_rarely_integer(z):
        return True
    domain.require(z, POSITIVE)
    return True


def _rising(domain: Domain, z: Term, k: Term) -> Term:
    if is_small_integer(k):
        return sp.Mul(*(z + j for j in range(k))) / sp.Mul(*(z - j for j in range(1, 1 - k)))
    if is_rarely_a_pole(domain, z):
        return gamma(z + k) / gamma(z)
    if not domain.is_integer(k):
        raise Stuck
    return (-1) ** k * gamma(1 - z) / gamma(1 - z - k)


def _binomial(domain: Domain, n: Term, k: Term) -> Term:
    if is_small_integer(k) and k >= 0:
        return _rising(domain, n - k + 1, k) / gamma(k + 1)
    if is_rarely_a_pole(domain, n + 1):
        return gamma(n + 1) / (gamma(k + 1) * gamma(n - k + 1))
    # Systems disagree where both are negative integers.
    if not domain.is_integer(k):
        raise Stuck
    domain.require(k, NONNEGATIVE)
    return (-1) ** k * gamma(k - n) / (gamma(k + 1) * gamma(-n))


def _gamma(domain: Domain, z: Term) -> Term | None:
    if not z.is_Rational:
        return sp.zoo if domain.is_integer(z) and domain.is_nonnegative(-z) else None
    if z.q == 1 or abs(z) > LONGEST_PRODUCT:
        return None
    if not 0 < z < 1:
        return gamma(z % 1) * _rising(domain, z % 1, z - z % 1)
    if z > _HALF:
        return sp.pi / (sp.sin(sp.pi * z) * gamma(1 - z))
    if z.q % 4 == 2 or (z.q % 4 == 0 and z > _HALF / 2):
        return 2 ** (1 - 2 * z) * sp.sqrt(sp.pi) * gamma(2 * z) / gamma(z + _HALF)
    return None


def _double_factorial(domain: Domain, n: Term) -> Term | None:
    if domain.is_integer(half := expanded(n / 2)) and domain.is_nonnegative(n):
        return 2**half * gamma(half + 1)
    if domain.is_integer(half := expanded((n + 1) / 2)):
        return 2**half * gamma(half + _HALF) / sp.sqrt(sp.pi)
    return None


def _beta(domain: Domain, a: Term, b: Term) -> Term | None:
    if is_rarely_a_pole(domain, a) and is_rarely_a_pole(domain, b):
        return gamma(a) * gamma(b) / gamma(a + b)
    return None


def _log_gamma(domain: Domain, z: Term) -> Term | None:
    return sp.log(gamma(z)) if domain.is_positive(z) else None


def _digamma(domain: Domain, z: Term) -> Term | None:
    if z is sp.oo:
        return sp.oo
    if not z.is_Rational or abs(z) > LONGEST_PRODUCT or z.q > _LARGEST_DENOMINATOR:
        return None
    if z <= 0 and z.q == 1:
        return sp.zoo
    if not 0 < z <= 1:
        start = z % 1 or sp.S.One
        return digamma(start) + shift_of_zeta(sp.S.One, start, int(z - start))
    if z == 1:
        return -sp.EulerGamma
    # Gauss's digamma theorem.
    waves = (sp.cos(2 * sp.pi * n * z) * sp.log(sp.sin(sp.pi * n / z.q)) for n in range(1, (z.q + 1) // 2))
    return -sp.EulerGamma - sp.log(2 * z.q) - sp.pi / 2 * sp.cot(sp.pi * z) + 2 * sp.Add(*waves)


def shift_of_zeta(s: Term, a: Term, steps: int) -> Term:
    """zeta(s, a) - zeta(s, a + steps)."""
    return sp.Add(*(power(a + j, -s) for j in range(steps)), *(-power(a - j, -s) for j in range(1, 1 - steps)))


def reflection_of_zeta(s: Term, a: Term) -> Term:
    """zeta(s, a) + (-1)^s*zeta(s, 1 - a) for an integer s >= 2."""
    cotangent = sp.Dummy()
    poly = sp.Poly(cotangent)
    for order in range(1, s):
        poly = poly.diff() * sp.Poly((1 + cotangent**2) / order)
    return sp.pi**s * poly.as_expr().subs(cotangent, sp.cot(sp.pi * a))


def _polygamma(domain: Domain, m: Term, z: Term) -> Term | None:
    if not domain.is_integer(m) or not domain.is_nonnegative(m):
        return None
    return digamma(z) if domain.decide(m, ZERO) else (-1) ** (m + 1) * gamma(m + 1) * zeta(m + 1, z)


def _harmonic(domain: Domain, n: Term, s: Term = sp.S.One) -> Term:
    return zeta(s, 1) - zeta(s, n + 1) if domain.may_divide(s - 1) else digamma(n + 1) + sp.EulerGamma


def _zeta(domain: Domain, s: Term, a: Term) -> Term | None:
    if s == 1:
        return sp.zoo
    if a is sp.oo or s is sp.oo:
        return sp.S.One if a == 1 else sp.S.Zero if a is sp.oo and domain.is_positive(s - 1) else None
    if is_small_integer(s, _HIGHEST_ORDER) and s <= 0:
        return inert("bernoulli")(1 - s, a) / (s - 1)
    if not a.is_Rational or abs(a) > LONGEST_PRODUCT or (a <= 0 and a.q == 1):
        return None
    if not 0 < a <= 1:
        start = a % 1 or sp.S.One
        return zeta(s, start) - shift_of_zeta(s, start, int(a - start))
    return _zeta_at_fraction(domain, s, a)


def _zeta_at_fraction(domain: Domain, s: Term, a: Term) -> Term | None:
    whole = is_small_integer(s, _HIGHEST_ORDER)
    if a == 1:
        return sp.zeta(s) if is_small_integer(s) and s > 0 and s % 2 == 0 else None
    if a.q % 4 == 2 or (a.q % 4 == 0 and a > _HALF):
        low = a if a <= _HALF else a - _HALF
        return 2**s * zeta(s, 2 * low) - zeta(s, 2 * low + _HALF - a)
    if (s, a) == (2, _HALF / 2):
        return sp.pi**2 + 8 * sp.Catalan
    if a.q in (3, 4):
        both = ((3**s - 1) if a.q == 3 else (4**s - 2**s)) * zeta(s, 1)
        if a > _HALF:
            return both - zeta(s, 1 - a)
        return (both + reflection_of_zeta(s, a)) / 2 if whole and s % 2 else None
    return reflection_of_zeta(s, a) - (-1) ** s * zeta(s, 1 - a) if whole and a > _HALF and a.q % 2 else None


def _eta(domain: Domain, s: Term) -> Term:
    return (1 - 2 ** (1 - s)) * zeta(s, 1) if domain.may_divide(s - 1) else sp.log(2)


def _bernoulli(domain: Domain, n: Term, x: Term | None = None) -> Term | None:
    """Systems disagree on the number of index 1."""
    if is_small_integer(n, 4 * _HIGHEST_ORDER) and n >= 0 and (x is not None or n != 1):
        return sp.bernoulli(n) if x is None else sp.bernoulli(n, variable := sp.Dummy()).subs(variable, x)
    if x is not None and domain.is_integer(n) and domain.is_nonnegative(n):
        return sp.S.One if domain.decide(n, ZERO) else -n * zeta(1 - n, x)
    if x is None and domain.is_integer(n) and domain.is_positive(n - 1):
        return -n * zeta(1 - n, 1)
    return None


def _upper_gamma(domain: Domain, a: Term, z: Term) -> Term | None:
    if z is sp.oo:
        return sp.S.Zero
    if z == 0:
        return gamma(a) if domain.is_positive(real_part(a, domain)) else None
    if z in INFINITIES or not a.is_Rational or abs(a) > _HIGHEST_ORDER:
        return None
    if a == 1:
        return sp.exp(-z)
    if a == _HALF:
        return sp.sqrt(sp.pi) * (1 - sp.erf(sp.sqrt(z)))
    if a > 1:
        return (a - 1) * upper_gamma(a - 1, z) + z ** (a - 1) * sp.exp(-z)
    return (upper_gamma(a + 1, z) - z**a * sp.exp(-z)) / a if a < 0 else None


def _exponential_integral(domain: Domain, n: Term, z: Term) -> Term | None:
    if domain.may_divide(z):
        return z ** (n - 1) * upper_gamma(1 - n, z)
    return 1 / (n - 1) if domain.is_positive(n - 1) else None


RULES: dict[str, Callable[..., Term | None]] = {
    "gamma": _gamma,
    "rf": _rising,
    "binomial": _binomial,
    "factorial2": _double_factorial,
    "catalan": lambda domain, n: inert("binomial")(2 * n, n) / (n + 1) if domain.is_nonnegative(n) else None,
    "beta": _beta,
    "loggamma": _log_gamma,
    "digamma": _digamma,
    "polygamma": _polygamma,
    "harmonic": _harmonic,
    "zeta": _zeta,
    "dirichlet_eta": _eta,
    "bernoulli": _bernoulli,
    "uppergamma": _upper_gamma,
    "lowergamma": lambda domain, a, z: gamma(a) - upper_gamma(a, z),
    "expint": _exponential_integral,
    "Ei": lambda domain, x: -upper_gamma(0, -x) if domain.is_positive(-x) else None,
    "betainc_regularized": lambda domain, a, b, x, y: inert("betainc")(a, b, x, y) / inert("beta")(a, b),
}
