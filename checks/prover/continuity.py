"""Where a term is certainly defined and continuous, or smooth."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import sympy as sp

from checks.prover.complex_parts import is_off_the_cut, real_part
from checks.prover.terms import (
    INFINITIES,
    Arbitrary,
    Bound,
    Integral,
    OdeValue,
    Sum,
    depends,
    is_finite,
    name_of,
    substitute,
    subterms,
)
from checks.prover.translate import Term

if TYPE_CHECKING:
    from checks.prover.domain import Domain

_ENTIRE_NAMES = """exp sin cos sinh cosh erf Si Shi sinc fresnels fresnelc airyai airybi airyaiprime airybiprime
    re im conjugate"""
_ENTIRE = frozenset(_ENTIRE_NAMES.split())
_DENOMINATORS = {
    **dict.fromkeys(("tan", "sec"), sp.cos),
    **dict.fromkeys(("cot", "csc"), sp.sin),
    **dict.fromkeys(("tanh", "sech"), sp.cosh),
    **dict.fromkeys(("coth", "csch"), sp.sinh),
}
# Each function is analytic where the given terms are neither 0 nor negative.
_CUTS: dict[str, Callable[[Term], list[Term]]] = {
    **dict.fromkeys(("log", "loggamma", "gamma", "digamma", "Ci", "Chi"), lambda z: [z]),
    **dict.fromkeys(("asin", "atanh"), lambda z: [1 - z, 1 + z]),
    **dict.fromkeys(("atan", "asinh"), lambda z: [1 + z**2]),
    **dict.fromkeys(("elliptic_k", "elliptic_e"), lambda z: [1 - z]),
    "acosh": lambda z: [z - 1],
    "LambertW": lambda z: [z + sp.exp(-1)],
}
# These stay continuous at the ends of their cuts.
_FINITE_AT_THE_ENDS = ("asin", "acosh", "asinh", "LambertW", "elliptic_e")
_CUT_IN_THE_LAST = ("besselj", "bessely", "besseli", "besselk", "uppergamma", "zeta")
_POLYNOMIALS = ("legendre", "hermite", "assoc_laguerre", "gegenbauer", "jacobi")


def is_continuous(term: Term, variable: Term, domain: Domain, *, smooth: bool = False) -> bool:
    """Whether `term` is continuous in `variable` at every point of `domain`."""
    return _Check((variable,), {}, domain, smooth).passes(term)


def is_continuous_at(term: Term, variable: Term, point: Term, domain: Domain, *, smooth: bool = False) -> bool:
    """The same at one point, which `variable` approaches through `domain`."""
    return _Check((variable,), {variable: point}, domain, smooth).passes(term)


def is_jointly_smooth(term: Term, variable: Term, parameter: Term, point: Term | None, domain: Domain) -> bool:
    """In both together, where `parameter` is at `point` if there is one."""
    return _Check((variable, parameter), {} if point is None else {parameter: point}, domain, True).passes(term)


class _Check:
    def __init__(self, variables: tuple[Term, ...], point: dict[Term, Term], domain: Domain, smooth: bool) -> None:
        self.variables, self.point, self.domain, self.smooth = variables, point, domain, smooth

    def varies(self, term: Term) -> bool:
        return any(depends(term, variable) for variable in self.variables)

    def passes(self, term: Term) -> bool:
        # Children come first, so that only what is continuous is ever evaluated at the point.
        parts = [part for part in subterms(term) if self.varies(part)]
        return all(map(self.is_regular, reversed(parts)))

    def there(self, term: Term) -> Term:
        value = substitute(term, self.point) if self.point else term
        return value if is_finite(value) else sp.nan

    def avoids_cut(self, term: Term, *, may_vanish: bool = False) -> bool:
        """A real term may run along a cut, since it cannot cross it."""
        value = self.there(term)
        if value is sp.nan:
            return False
        if self.domain.is_real(term):
            return (may_vanish and not self.smooth) or self.domain.is_nonzero(value)
        return (may_vanish and not self.smooth and value == 0) or is_off_the_cut(value, self.domain)

    def is_nonzero(self, term: Term) -> bool:
        return (value := self.there(term)) is not sp.nan and self.domain.is_nonzero(value)

    def is_regular(self, part: Term) -> bool:
        domain, name = self.domain, name_of(part)
        if part.is_Atom or part.is_Add or part.is_Mul or name in _ENTIRE or isinstance(part, sp.Tuple):
            return True
        if isinstance(part, Arbitrary):
            return all(map(domain.is_real, part.args))
        if isinstance(part, OdeValue):
            return not self.varies(part.args[1]) and not self.varies(part.outer[0])
        if isinstance(part, Bound):
            return self.is_regular_range(part)
        if part.is_Pow:
            base, exponent = part.args
            if not self.varies(base):
                return domain.is_nonzero(base)
            if domain.is_integer(exponent):
                return domain.is_nonnegative(exponent) or self.is_nonzero(base)
            return self.avoids_cut(base) or (
                domain.is_positive(real_part(self.there(exponent), domain)) and self.avoids_cut(base, may_vanish=True)
            )
        if not part.is_Function or any(map(self.varies, part.args[:-1])):
            return False
        z = part.args[-1]
        if name in _DENOMINATORS:
            return self.is_nonzero(_DENOMINATORS[name](z))
        if name in ("gamma", "digamma", "zeta", "loggamma"):
            return self.there(z) is not sp.nan and domain.is_positive(real_part(self.there(z), domain))
        if name in _CUTS and len(part.args) == 1:
            return all(self.avoids_cut(edge, may_vanish=name in _FINITE_AT_THE_ENDS) for edge in _CUTS[name](z))
        if name in _POLYNOMIALS or name in ("besselj", "besseli"):
            return domain.is_integer(part.args[0]) or (name in _CUT_IN_THE_LAST and self.avoids_cut(z))
        if name == "polylog":
            return self.avoids_cut(1 - z, may_vanish=domain.is_positive(part.args[0] - 1))
        if name == "uppergamma":
            return self.avoids_cut(z, may_vanish=domain.is_positive(part.args[0]))
        return name in (*_CUT_IN_THE_LAST, "Ei") and self.avoids_cut(z)

    def is_regular_range(self, part: Term) -> bool:
        """A finite sum, or an integral over a finite range, of what is continuous in all variables together."""
        if not isinstance(part, Integral | Sum) or any(end in INFINITIES for end in part.outer):
            return False
        if isinstance(part, Sum):
            if any(map(self.varies, part.outer)):
                return False
            variable, inside = self.domain.between(*part.outer, integer=True)
            return _Check(self.variables, self.point, inside, self.smooth).passes(part.body(variable))
        if not all(map(self.domain.is_real, part.outer)):
            return False
        ends = [self.there(end) for end in part.outer]
        if sp.nan in ends:
            return False
        variable, inside = (
            self.domain.between(*ends, closed=True) if self.domain.in_order(*ends) else self.domain.fresh()
        )
        if ends != list(part.outer) and not inside.is_real(part.body(variable)):
            return False
        return _Check((*self.variables, variable), self.point, inside, self.smooth).passes(part.body(variable))
