"""The functions on balls. The first route takes them from Arb."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import acb, arb, ctx

from numeric.reference.failures import unknown
from numeric.reference.functions.cuts import balls_of, touches_cut
from numeric.reference.numbers import Number, finite, whole
from numeric.reference.scope import Run

# The libraries cannot be interrupted, and their time grows with these arguments, given by position.
_LARGEST_PARAMETER = 10**5
_PARAMETERS = {
    **dict.fromkeys(("besselj", "bessely", "besseli", "besselk", "polygamma", "polylog", "hermite"), (0,)),
    **dict.fromkeys(("legendre", "expint"), (0,)),
    **dict.fromkeys(("gegenbauer", "assoc_laguerre", "assoc_legendre", "betainc"), (0, 1)),
    "jacobi": (0, 1, 2),
    "lerchphi": (1, 2),
}


def on_balls(name: str, arguments: Sequence[Number], run: Run) -> acb:
    balls = balls_of(arguments)
    if run.analytic and touches_cut(name, balls):
        raise unknown(f"{name} is not holomorphic here")
    if name in _PARAMETERS or name in ("zeta", "dirichlet_eta", "hyper"):
        _check_size(name, balls)
    if run.route == "second" and not run.spot_checked:
        from numeric.reference.functions.second_library import estimate

        run.lower_quality("estimate")
        value = estimate(name, balls, run.deadline)
    else:
        value = finite(_ARB[name](*balls), name)
    if value.imag.is_zero() or not value.imag.contains(0):
        return value
    # Off its cuts, each of these functions is real on the real line.
    real = all(part.imag.is_zero() for z in balls for part in (z if type(z) is tuple else (z,)))
    return acb(value.real) if real and not touches_cut(name, balls) else value


def _check_size(name: str, balls: Sequence[Number]) -> None:
    if name == "hyper":
        sizes = [*balls[0], *balls[1]]
    elif name in _PARAMETERS:
        sizes = [balls[position] for position in _PARAMETERS[name]]
    else:
        sizes = [balls[0].imag, *(z.real.min(arb(0)) for z in balls if len(balls) > 1)]
    if not all(abs(size) < _LARGEST_PARAMETER for size in sizes):
        raise unknown(f"a parameter of {name} is too large")


def _power(base: acb, exponent: acb) -> acb:
    value = base**exponent
    if value.is_finite() or not exponent.real > 0:
        return value
    size = acb(base.abs_upper()) ** exponent.real * (arb.pi() * abs(exponent.imag)).exp()
    spread = arb(0, size.abs_upper())
    return acb(spread, 0 if base.imag.is_zero() and exponent.imag.is_zero() and base.real >= 0 else spread)


def _dirichlet(function: Callable[..., acb], sign: int) -> Callable[..., acb]:
    """Far to the right two terms of the series are enough, and Arb is slow."""

    def evaluate(s: acb, *shift: acb) -> acb:
        if shift or not s.real > 2 * ctx.prec + 100:
            return function(s, *shift)
        rest = arb(0, (2 * arb(3) ** -s.real.lower()).abs_upper())
        return 1 + sign * acb(2) ** -s + acb(rest, 0 if s.imag.is_zero() else rest)

    return evaluate


def _real_only(function: Callable[[arb], arb]) -> Callable[[acb], acb]:
    return lambda z: acb(function(z.real) if z.imag.is_zero() else arb.nan())


def _binomial(n: acb, k: acb) -> acb:
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


def _hypergeometric(above: Sequence[acb], below: Sequence[acb], z: acb) -> acb:
    if len(above) == 2 and len(below) == 1:
        return z.hypgeom_2f1(*above, *below)
    if len(above) == 1 and not below:
        return (1 - z) ** -above[0]
    if len(above) > len(below) + 1 and touches_cut("hyper", (above, below, z)):
        raise unknown("the series of hyper has no radius of convergence")
    return z.hypgeom(list(above), list(below))


def _incomplete_beta(a: acb, b: acb, lower: acb, upper: acb) -> acb:
    return upper.beta_lower(a, b) - lower.beta_lower(a, b)


def _swapped(method: Callable[..., acb]) -> Callable[..., acb]:
    """Arb has the variable first, where SymPy has it last."""
    return lambda *arguments: method(arguments[-1], *arguments[:-1])


_SAME_NAME = """exp expm1 log log1p sin cos tan sinc asin acos atan sinh cosh tanh asinh acosh atanh
    gamma digamma erf erfc erfi li elliptic_k elliptic_f"""

_ARB: dict[str, Callable[..., acb]] = {
    **{name: getattr(acb, name) for name in _SAME_NAME.split()},
    **{name: getattr(acb, name.lower()) for name in ("Ei", "Si", "Ci", "Shi", "Chi")},
    **{f"bessel{kind}": _swapped(getattr(acb, f"bessel_{kind}")) for kind in "jyik"},
    "power": _power,
    "zeta": _dirichlet(acb.zeta, 1),
    "dirichlet_eta": _dirichlet(acb.dirichlet_eta, -1),
    "loggamma": acb.lgamma,
    "erfinv": _real_only(arb.erfinv),
    "erfcinv": _real_only(arb.erfcinv),
    "fresnels": acb.fresnel_s,
    "fresnelc": acb.fresnel_c,
    "airyai": acb.airy_ai,
    "airybi": acb.airy_bi,
    "airyaiprime": lambda z: z.airy_ai(derivative=1),
    "airybiprime": lambda z: z.airy_bi(derivative=1),
    "LambertW": lambda z, k=0: z.lambertw(whole(k, "the branch of LambertW")),
    "elliptic_e": lambda z, m=None: z.elliptic_e() if m is None else acb.elliptic_e_inc(z, m),
    "elliptic_pi": lambda n, z, m=None: acb.elliptic_pi(n, z) if m is None else acb.elliptic_pi_inc(n, z, m),
    "binomial": _binomial,
    "rf": acb.rising,
    "ff": lambda x, k: (x - k + 1).rising(k),
    "beta": lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    "bernoulli": lambda n, x: x.bernoulli_poly(whole(n, "the degree of bernoulli")),
    "polygamma": _swapped(acb.polygamma),
    "lowergamma": _swapped(acb.gamma_lower),
    "uppergamma": _swapped(acb.gamma_upper),
    "expint": _swapped(acb.expint),
    "polylog": _swapped(acb.polylog),
    "lerchphi": acb.lerch_phi,
    "legendre": _swapped(acb.legendre_p),
    "assoc_legendre": _swapped(acb.legendre_p),
    "chebyshevt": _swapped(acb.chebyshev_t),
    "chebyshevu": _swapped(acb.chebyshev_u),
    "hermite": _swapped(acb.hermite_h),
    "assoc_laguerre": lambda n, a, z: z.hypgeom_1f1(-n, 1) if a.is_zero() else z.laguerre_l(n, a),
    "gegenbauer": _swapped(acb.gegenbauer_c),
    "jacobi": _swapped(acb.jacobi_p),
    "betainc": _incomplete_beta,
    "hyper": _hypergeometric,
}
