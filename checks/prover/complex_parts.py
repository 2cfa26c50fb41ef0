"""Real and imaginary parts, conjugates and moduli."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy as sp

from checks.prover.terms import inert, name_of, power, with_arguments
from checks.prover.translate import Term

if TYPE_CHECKING:
    from checks.prover.domain import Domain

# Meromorphic in all arguments, and real where they are.
_SYMMETRIC_NAMES = """exp sin cos tan cot sec csc sinh cosh tanh coth sech csch gamma digamma erf Si Shi sinc
    fresnels fresnelc airyai airybi airyaiprime airybiprime beta rf binomial"""
SYMMETRIC = frozenset(_SYMMETRIC_NAMES.split())
# The same in the last argument, where the first is an integer.
_SYMMETRIC_AT_WHOLE_INDEX = ("legendre", "chebyshevt", "chebyshevu", "hermite", "laguerre", "besselj", "besseli")
_LARGEST_POWER = 16


def is_symmetric(call: Term, domain: Domain) -> bool:
    """Whether the function commutes with conjugation."""
    name = name_of(call)
    if name == "zeta":
        return domain.is_integer(call.args[0]) or domain.is_positive(call.args[1])
    return name in SYMMETRIC or (name in _SYMMETRIC_AT_WHOLE_INDEX and domain.is_integer(call.args[0]))


def real_and_imaginary(term: Term, domain: Domain) -> tuple[Term, Term]:
    if domain.is_plainly_real(term):
        return term, sp.S.Zero
    if term is sp.I:
        return sp.S.Zero, sp.S.One
    if term.is_Add:
        reals, imaginaries = zip(*(real_and_imaginary(part, domain) for part in term.args), strict=True)
        return sp.Add(*reals), sp.Add(*imaginaries)
    if term.is_Mul:
        return _product([real_and_imaginary(part, domain) for part in term.args])
    if term.is_Pow and term.exp.is_Integer and abs(term.exp) <= _LARGEST_POWER:
        x, y = real_and_imaginary(term.base, domain)
        if term.exp < 0:
            x, y = x / (x**2 + y**2), -y / (x**2 + y**2)
        return _product([(x, y)] * abs(int(term.exp)))
    if term.is_Pow and domain.is_nonzero(term.base):
        return _of_call("exp", *real_and_imaginary(term.exp * sp.log(term.base), domain))
    name = name_of(term)
    if name == "log":
        return sp.log(modulus(term.args[0], domain)), argument(term.args[0], domain)
    if name in ("exp", "sin", "cos", "sinh", "cosh"):
        return _of_call(name, *real_and_imaginary(term.args[0], domain))
    if name == "conjugate":
        return inert("re")(term.args[0]), -inert("im")(term.args[0])
    return inert("re")(term), inert("im")(term)


def _product(factors: list[tuple[Term, Term]]) -> tuple[Term, Term]:
    x, y = sp.S.One, sp.S.Zero
    for u, v in factors:
        x, y = x * u - y * v, x * v + y * u
    return x, y


def _of_call(name: str, x: Term, y: Term) -> tuple[Term, Term]:
    if name == "exp":
        return sp.exp(x) * sp.cos(y), sp.exp(x) * sp.sin(y)
    if name == "sin":
        return sp.sin(x) * sp.cosh(y), sp.cos(x) * sp.sinh(y)
    if name == "cos":
        return sp.cos(x) * sp.cosh(y), -sp.sin(x) * sp.sinh(y)
    if name == "sinh":
        return sp.sinh(x) * sp.cos(y), sp.cosh(x) * sp.sin(y)
    return sp.cosh(x) * sp.cos(y), sp.sinh(x) * sp.sin(y)


def real_part(term: Term, domain: Domain) -> Term:
    return real_and_imaginary(term, domain)[0]


def is_off_the_cut(term: Term, domain: Domain) -> bool:
    """Whether `term` is never 0 or negative."""
    x, y = real_and_imaginary(term, domain)
    if domain.is_positive(x) or domain.is_nonzero(y):
        return True
    centre, rest = term.as_coeff_Add()
    return y != 0 and centre > 0 and domain.is_positive(centre - modulus(rest, domain))


def conjugate(term: Term, domain: Domain) -> Term:
    if domain.is_plainly_real(term):
        return term
    name = name_of(term)
    if term.is_Pow:
        commutes = domain.is_integer(term.exp) or is_off_the_cut(term.base, domain)
    else:
        commutes = term.is_Add or term.is_Mul or is_symmetric(term, domain)
    if commutes or (name == "log" and is_off_the_cut(term.args[0], domain)):
        return with_arguments(term, [conjugate(part, domain) for part in term.args])
    if term.is_Atom:
        x, y = real_and_imaginary(term, domain)
        return x - sp.I * y
    return term.args[0] if name == "conjugate" else inert("conjugate")(term)


def modulus(term: Term, domain: Domain) -> Term:
    """|term|, as a square root where the sign is not known."""
    if domain.is_nonnegative(term):
        return term
    if domain.is_nonnegative(-term):
        return -term
    if term.is_Mul:
        return sp.Mul(*(modulus(factor, domain) for factor in term.args))
    base, exponent = term.as_base_exp()
    if exponent != 1 and domain.is_real(exponent):
        return power(modulus(base, domain), exponent)
    if exponent != 1 and domain.is_positive(base):
        return power(base, real_part(exponent, domain))
    x, y = real_and_imaginary(term, domain)
    return modulus(y, domain) if x == 0 else sp.sqrt(x**2 + y**2)


def argument(term: Term, domain: Domain) -> Term:
    x, y = real_and_imaginary(term, domain)
    if domain.is_positive(x):
        return sp.atan(y / x)
    if domain.is_positive(y) or domain.is_positive(-y):
        return (1 if domain.is_positive(y) else -1) * sp.pi / 2 - sp.atan(x / y)
    return sp.pi if y == 0 and domain.is_positive(-x) else inert("arg")(term)
