"""Rules for Bessel functions, orthogonal polynomials and the other special functions (DLMF 10, 18, 19 and 25)."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import sympy as sp

from checks.prover import equality
from checks.prover.calculus import shapes
from checks.prover.complex_parts import modulus
from checks.prover.domain import Domain
from checks.prover.functions.gamma import digamma, gamma, is_rarely_a_pole, is_small_integer, rising, zeta
from checks.prover.functions.relations import RECURRENCES
from checks.prover.terms import INFINITIES, NEGATIVE, inert, is_constant, name_of
from checks.prover.translate import Term

_HIGHEST_DEGREE = 60
_HALF = sp.S.Half
_SMALL_ORDERS = (2, 3, 4, 6)
_lerchphi = inert("lerchphi")
_GOLDEN = (1 + sp.sqrt(5)) / 2
# At the orders -1/2 and 1/2, apart from a factor sqrt(2/pi)/sqrt(z).
_HALF_ORDERS: dict[str, Callable[[Term], tuple[Term, Term]]] = {
    "besselj": lambda z: (sp.cos(z), sp.sin(z)),
    "bessely": lambda z: (sp.sin(z), -sp.cos(z)),
    "besseli": lambda z: (sp.cosh(z), sp.sinh(z)),
    "besselk": lambda z: (sp.pi / 2 * sp.exp(-z),) * 2,
}


def _bessel(name: str, domain: Domain, order: Term, z: Term) -> Term | None:
    function, whole, regular = inert(name), domain.is_integer(order), name in ("besselj", "besseli")
    if z in INFINITIES:
        return sp.S.Zero if z is sp.oo and name != "besseli" else None
    if z == 0:
        if regular and (whole or domain.is_positive(order)):
            return inert("power of zero")(inert("abs")(order))
        return None
    if order.could_extract_minus_sign() and (whole or name == "besselk"):
        return ((-1) ** order if name in ("besselj", "bessely") else 1) * function(-order, z)
    if whole and regular and z.could_extract_minus_sign():
        return (-1) ** order * function(order, -z)
    if whole and name == "besseli" and z.as_coefficient(sp.I) is not None:
        return sp.I**order * inert("besselj")(order, z / sp.I)
    if whole and name == "besselj" and z.as_coefficient(sp.I) is not None:
        return sp.I**order * inert("besseli")(order, z / sp.I)
    if not order.is_Rational or order.q > 2 or abs(order) > _HIGHEST_DEGREE or order in (0, 1):
        return None
    if not domain.may_divide(z):
        return None
    if abs(order) == _HALF:
        return sp.sqrt(2 / sp.pi) / sp.sqrt(z) * _HALF_ORDERS[name](z)[bool(order > 0)]
    middle = order - 1 if order > 0 else order + 1
    above, at, below = RECURRENCES[name](middle, z)
    if order > 0:
        return (at * function(middle, z) + below * function(middle - 1, z)) / above
    return (above * function(middle + 1, z) - at * function(middle, z)) / below


def _spherical(name: str, domain: Domain, order: Term, z: Term) -> Term | None:
    return sp.sqrt(sp.pi / 2) * inert(name)(order + _HALF, z) / sp.sqrt(z) if domain.may_divide(z) else None


def _written_out(name: str, degree: Term, *arguments: Term) -> Term:
    variables = [sp.Dummy() for _ in arguments]
    return getattr(sp, name)(degree, *variables).xreplace(dict(zip(variables, arguments, strict=True)))


def _angle(domain: Domain, n: Term, x: Term) -> Term:
    """An angle whose cosine is x. At a whole degree any such angle will do."""
    if domain.is_integer(n) and name_of(x) in ("cos", "cosh"):
        return x.args[0] * (1 if name_of(x) == "cos" else sp.I)
    if domain.is_integer(n) and name_of(x) == "sin":
        return sp.pi / 2 - x.args[0]
    return sp.pi / 2 - sp.asin(x)


def _chebyshev_t(domain: Domain, n: Term, x: Term) -> Term | None:
    if is_small_integer(n, _HIGHEST_DEGREE):
        return _written_out("chebyshevt", abs(n), x)
    return sp.cos(n * _angle(domain, n, x)) if domain.is_integer(n) else None


def _chebyshev_u(domain: Domain, n: Term, x: Term) -> Term | None:
    if is_small_integer(n, _HIGHEST_DEGREE):
        return _written_out("chebyshevu", n, x)
    if not domain.is_integer(n):
        return None
    if x in (1, -1):
        return x**n * (n + 1)
    angle = _angle(domain, n, x)
    free = domain.is_rarely_integer(x.args[0]) if name_of(x) in ("cos", "cosh") else False
    return sp.sin((n + 1) * angle) / sp.sin(angle) if free or domain.may_divide(1 - x**2) else None


def _at_zero(domain: Domain, n: Term, value: Callable[[Term], Term]) -> Term | None:
    """Of a polynomial that is odd at odd degrees. `value` takes half of an even degree."""
    half = inert("floor")(n / 2)
    return (1 + (-1) ** n) / 2 * (-1) ** half * value(half)


def _polynomial(name: str, domain: Domain, n: Term, *arguments: Term) -> Term | None:
    *parameters, x = arguments
    if not domain.is_integer(n):
        return None
    if name == "legendre" and domain.has_sign(n, NEGATIVE):
        return inert(name)(-1 - n, x)
    if name == "legendre" and x == 1:
        return sp.S.One
    if not domain.is_nonnegative(n):
        return None
    if name in ("legendre", "hermite", "gegenbauer") and x.could_extract_minus_sign():
        return (-1) ** n * inert(name)(n, *parameters, -x)
    if is_small_integer(n, _HIGHEST_DEGREE if not parameters else 12):
        return _written_out(name, n, *arguments) if name != "jacobi" else _jacobi(n, *arguments)
    if (name, *parameters) in (("gegenbauer", _HALF), ("jacobi", 0, 0)):
        return inert("legendre")(n, x)
    if (name, *parameters) == ("gegenbauer", 1):
        return inert("chebyshevu")(n, x)
    if (name, x) in (("assoc_laguerre", 0), ("jacobi", 1), ("gegenbauer", 1)):
        return rising(2 * parameters[0] if name == "gegenbauer" else parameters[0] + 1, n) / gamma(n + 1)
    if x == 0 and name == "hermite":
        return _at_zero(domain, n, lambda m: gamma(2 * m + 1) / gamma(m + 1))
    if x == 0 and name in ("legendre", "gegenbauer"):
        return _at_zero(domain, n, lambda m: rising(parameters[0] if parameters else _HALF, m) / gamma(m + 1))
    return None


def _jacobi(n: Term, a: Term, b: Term, x: Term) -> Term:
    choose = inert("binomial")
    return sp.Add(
        *(choose(n + a, n - k) * choose(n + b, k) * (x - 1) ** k * (x + 1) ** (n - k) for k in range(n + 1))
    ) / (2**n)


def _binet(sign: int, domain: Domain, n: Term) -> Term | None:
    if is_small_integer(n, 2_000):
        return (sp.lucas if sign > 0 else sp.fibonacci)(n)
    if not domain.is_integer(n):
        return None
    return (_GOLDEN**n + sign * (-1) ** n * _GOLDEN**-n) / (1 if sign > 0 else sp.sqrt(5))


def _polylog(domain: Domain, s: Term, z: Term) -> Term | None:
    if z == 0:
        return sp.S.Zero
    if z == -1:
        return -inert("dirichlet_eta")(s)
    if z == 1:
        return zeta(s, 1) if domain.is_positive(s - 1) else None
    if is_small_integer(s) and s > 0 and (value := _on_unit_circle(domain, s, z)) is not None:
        return value
    if s == 1:
        return -sp.log(1 - z)
    if is_small_integer(s, 12) and s <= 0:
        value = (variable := sp.Dummy()) / (1 - variable)
        for _ in range(-s):
            value = sp.factor(variable * value.diff(variable))
        return value.subs(variable, z)
    if z in (sp.I, -sp.I):
        return -(2**-s) * inert("dirichlet_eta")(s) + z * 4**-s * (zeta(s, _HALF / 2) - zeta(s, 3 * _HALF / 2))
    return sp.pi**2 / 12 - sp.log(2) ** 2 / 2 if (s, z) == (2, _HALF) else None


def _lerch(domain: Domain, z: Term, s: Term, a: Term) -> Term | None:
    """By zeta functions at a root of unity, and by polylogarithms at a rational a."""
    if not is_rarely_a_pole(domain, a):
        return None
    if z == 1:
        return zeta(s, a)
    turn = next((q for q in _SMALL_ORDERS if is_constant(z) and equality.is_zero(z**q - 1, domain)), None)
    if turn and domain.may_divide(s - 1):
        return sp.Add(*(z**j * zeta(s, (a + j) / turn) for j in range(turn))) / turn**s
    if turn:
        return -sp.Add(*(z**j * digamma((a + j) / turn) for j in range(turn))) / turn
    if not a.is_Rational or a.q > 4 or abs(a) > _HIGHEST_DEGREE or not domain.may_divide(z):
        return None
    if not 0 < a <= 1:
        return (_lerchphi(z, s, a - 1) - (a - 1) ** -s) / z if a > 1 else z * _lerchphi(z, s, a + 1) + a**-s
    if a != 1 and not domain.is_nonnegative(1 - modulus(z, domain)):
        return None
    root = shapes.any_square_root(z, domain) if a.q == 2 else z ** (sp.S.One / a.q)
    if (s, a) == (1, _HALF):
        return 2 * sp.atanh(root) / root
    roots = (root * sp.exp(2 * sp.pi * sp.I * j / a.q) for j in range(a.q))
    return a.q ** (s - 1) * sp.Add(*(inert("polylog")(s, w) / w**a.p for w in roots))


def _on_unit_circle(domain: Domain, s: Term, z: Term) -> Term | None:
    """At exp(i*x), the part of the polylogarithm that is a Bernoulli polynomial (DLMF 25.12.iii) is made explicit."""
    rotation = -z if z.could_extract_minus_sign() else z
    angle = rotation.args[0] / sp.I if name_of(rotation) == "exp" else None
    if angle is None or not is_small_integer(s, 12) or not domain.is_real(angle):
        return None
    size = (-angle if angle.could_extract_minus_sign() else angle) + (sp.pi if rotation != z else 0)
    turns = next((j for j in range(-1, 4) if _in_a_turn(domain, size - 2 * sp.pi * j, closed=s > 1)), None)
    if turns is None:
        return None
    size -= 2 * sp.pi * turns
    if s == 1:
        return -sp.log(2 * sp.sin(size / 2)) + (-1) ** angle.could_extract_minus_sign() * sp.I * (sp.pi - size) / 2
    if not angle.could_extract_minus_sign():
        return None
    explicit = (2 * sp.pi * sp.I) ** s / gamma(s + 1) * inert("bernoulli")(s, size / (2 * sp.pi))
    return -((-1) ** s) * (inert("polylog")(s, 1 / z) + explicit)


def _in_a_turn(domain: Domain, angle: Term, *, closed: bool) -> bool:
    return all(map(domain.is_nonnegative if closed else domain.is_positive, (angle, 2 * sp.pi - angle)))


def _lemniscatic(domain: Domain, *arguments: Term) -> Term | None:
    """E at 1/2 follows from Legendre's relation, and at -1 from the imaginary modulus."""
    if arguments == (_HALF,):
        return sp.pi / (4 * sp.elliptic_k(_HALF)) + sp.elliptic_k(_HALF) / 2
    return sp.sqrt(2) * sp.elliptic_e(_HALF) if arguments == (-1,) else None


RULES: dict[str, Callable[..., Term | None]] = {
    **{name: partial(_bessel, name) for name in _HALF_ORDERS},
    "jn": partial(_spherical, "besselj"),
    "yn": partial(_spherical, "bessely"),
    "chebyshevt": _chebyshev_t,
    "chebyshevu": _chebyshev_u,
    **{name: partial(_polynomial, name) for name in ("legendre", "hermite", "gegenbauer", "assoc_laguerre", "jacobi")},
    "laguerre": lambda domain, n, x: inert("assoc_laguerre")(n, 0, x),
    "fibonacci": partial(_binet, -1),
    "lucas": partial(_binet, 1),
    "polylog": _polylog,
    "lerchphi": _lerch,
    "elliptic_e": _lemniscatic,
    "li": lambda domain, x: sp.Ei(sp.log(x)) if domain.is_positive(x) else None,
}
