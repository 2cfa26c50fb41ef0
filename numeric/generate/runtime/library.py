"""The functions of the notation: `_name` evaluates `name`. One with no float version always takes balls."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from numeric.generate.runtime.balls import _flint
from numeric.generate.runtime.function import _Function


def _scipy() -> Any:
    import scipy.special

    return scipy.special


def _only(trusted: Any, error: Any) -> Any:
    return np.where(trusted, error, np.inf)


def _real_only(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *z: function(*(x.real for x in z)) if all(x.imag.is_zero() for x in z) else "nan"


def _integer(ball: Any) -> int | None:
    return int(ball.unique_fmpz()) if ball.imag.is_zero() and ball.real.is_integer() and abs(ball) < 1e18 else None


def _rough_power(x: Any, y: Any) -> Any:
    """NumPy gives 1 for nan^0, 1^nan, inf^0 and 1^inf."""
    return np.where(np.isfinite(x) & np.isfinite(y) | (abs(y * np.log(x)) > 0), np.power(x, y), np.nan)


def _precise_power(x: Any, y: Any) -> Any:
    if (value := x**y).is_finite() or not (y.real > 0 and y.imag.is_zero()):
        return value
    spread = _flint().arb(0, (x.abs_upper() ** y.real).abs_upper())
    return type(x)(spread, spread)


def _rough_loggamma(x: Any) -> Any:
    """Stirling's series, since SciPy has no long double version. Small arguments are first moved up by 16."""
    small = x < 16
    z = np.where(small, x + 16, x)
    shift = np.where(small, np.log(math.prod(x + step for step in range(16))), 0)
    series, inverse_square = 0 * z, 1 / z / z
    for top, bottom in (-3617, 122400), (1, 156), (-691, 360360), (1, 1188), (-1, 1680), (1, 1260), (-1, 360), (1, 12):
        series = series * inverse_square + z.dtype.type(top) / bottom
    constant = z.dtype.type("0.41893853320467274178032973640562")
    return np.where(x > 0, (z - 0.5) * (np.log(z) - 1) + (constant + series / z) - shift, np.nan)


def _rough_digamma(x: Any) -> Any:
    if x.dtype == np.float64:
        return np.where(x > 0, _scipy().psi(x), np.nan)
    z = x + 16
    series, inverse_square = 0 * z, 1 / z / z
    for top, bottom in (-3617, 8160), (1, 12), (-691, 32760), (1, 132), (-1, 240), (1, 252), (-1, 120), (1, 12):
        series = (series + z.dtype.type(top) / bottom) * inverse_square
    return np.where(x > 0, np.log(z) - 0.5 / z - series - sum(1 / (x + step) for step in range(15, -1, -1)), np.nan)


def _harmonic_error(y: Any, x: Any) -> Any:
    return _only(x >= 0, 8 * y + 48)


def _rough_gamma(x: Any) -> Any:
    return _scipy().gamma(x) if x.dtype == np.float64 else np.exp(_rough_loggamma(x))


def _gamma_error(y: Any, x: Any) -> Any:
    roundings = _only(x > -170, 32) if x.dtype == np.float64 else 8 * abs(np.log(y)) + 400
    return roundings * abs(y)


def _rough_beta(a: Any, b: Any) -> Any:
    return np.exp(_rough_loggamma(a) + _rough_loggamma(b) - _rough_loggamma(a + b))


def _beta_error(y: Any, a: Any, b: Any) -> Any:
    roundings = 1200 + 24 * (a + b) * abs(np.log(a + b)) + 8 * abs(np.log(a)) + 8 * abs(np.log(b))
    return _only(roundings < 1e9, y * roundings)


def _rough_binomial(n: Any, k: Any) -> Any:
    value = 1 / ((n + 1) * _rough_beta(k + 1, n - k + 1))
    value = np.where((n % 1 == 0) & (k % 1 == 0), np.rint(value), value)
    return np.where((k >= 0) & (k <= n), value, np.nan)


def _binomial_error(y: Any, n: Any, k: Any) -> Any:
    error = _beta_error(y, k + 1, n - k + 1)
    return np.where((n % 1 == 0) & (k % 1 == 0) & (error * np.finfo(y.dtype).eps < 0.5), 0, 2 * error)


def _precise_binomial(n: Any, k: Any) -> Any:
    top, bottom = _integer(n), _integer(k)
    if bottom is not None and bottom < 0:
        return 0
    if bottom is not None and top is not None and 0 <= top < 2 * _flint().ctx.prec:
        return _flint().fmpz.bin_uiui(top, bottom)
    if bottom is not None and not (n - k).real > -1:
        return 0 if top is not None and top >= 0 else (n - k + 1).rising(k) / (k + 1).gamma()
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


@functools.lru_cache(maxsize=2)
def _harmonic_table(bits: int) -> list[Any]:
    return [_flint().arb(0)]


def _precise_harmonic(x: Any) -> Any:
    """Sums ask for many harmonic numbers, and at high precision a table is much the cheapest way."""
    count, bits = _integer(x), _flint().ctx.prec
    if count is None or not 0 <= count < min(4 * bits, 2**30 // bits):
        return (x + 1).digamma() + x.real.const_euler()
    table = _harmonic_table(bits)
    while len(table) <= count:
        table.append(table[-1] + _flint().arb(1) / len(table))
    return table[count]


def _precise_factorial2(x: Any) -> Any:
    if (n := _integer(x)) is None:
        return "nan"
    return 2 ** (x / 2) * (x / 2 + 1).gamma() * ((2 / x.pi()).sqrt() if n % 2 else 1)


def _precise_gcd(x: Any, y: Any) -> Any:
    whole = all(z.imag.is_zero() and z.real.is_integer() and abs(z) < 1e308 for z in (x, y))
    return x.unique_fmpz().gcd(y.unique_fmpz()) if whole else "nan"


def _precise_hyper(count: Any, *arguments: Any) -> Any:
    upper, lower, z = arguments[: _integer(count)], arguments[_integer(count) : -1], arguments[-1]
    return z.hypgeom_2f1(*upper, *lower) if (len(upper), len(lower)) == (2, 1) else z.hypgeom([*upper], [*lower])


def _precise_expint(n: Any, x: Any) -> Any:
    """Arb stalls at a huge order, where two terms of the expansion in 1/(x + n) give 24 digits."""
    if not (n.imag.is_zero() and x.imag.is_zero() and n.real > 1e12 and x.real > 0):
        return x.expint(n)
    step = 1 / (x + n)
    return (-x).exp() * step * (1 + (n + _flint().arb(0, 2)) * step**2)


def _incomplete_gamma_error(y: Any, a: Any, x: Any) -> Any:
    complete = _scipy().gamma(a)
    roundings = 512 + 16 * (abs(a * np.log(x)) + x + abs(np.log(complete)))
    return _only((a > 0) & (x > 0) & (y > 1e-280 * complete), roundings * y)


def _rough_hyper(count: Any, *arguments: Any) -> Any:
    """The hypergeometric series, or NaN unless 120 terms reach full precision with little cancellation."""
    upper, lower, z = arguments[: int(count)], arguments[int(count) : -1], arguments[-1]
    term = total = size = np.ones(np.broadcast(*arguments).shape, z.dtype)
    if len(upper) > len(lower) + 1:
        return total * np.nan
    for k in range(120):
        term = term * (z * math.prod(a + k for a in upper) / (math.prod(b + k for b in lower) * (k + 1)))
        total, size = total + term, size + abs(term) * (k + 1) * (len(arguments) + 1) * 2
    # No later ratio of terms is above this, if no lower parameter is below -60.
    ratio = abs(z) * math.prod(1 + abs(a) / 120 for a in upper) * 120.0 ** (len(upper) - len(lower) - 1)
    ratio = ratio / math.prod(np.where(b > -60, np.minimum(1, 1 + b / 120), 0) for b in lower)
    settled = (ratio < 0.9) & (abs(term) < np.finfo(z.dtype).eps * abs(total))
    return np.where(settled & (size < 1500 * abs(total)), total, np.nan)


def _wave_error(y: Any, order: Any, x: Any) -> Any:
    """Past its turning point a Bessel function has an error in proportion to its envelope, not to its value."""
    return _only((order >= 0) & (order <= 30) & (x > 1e-6) & (x < 1e3), 1024 * (abs(y) + (x > order) / np.sqrt(x)))


def _modified_bessel_error(y: Any, order: Any, x: Any) -> Any:
    return _only((order >= 0) & (order <= 30) & (x > 1e-6) & (x < 600), 2048 * abs(y))


_power = _Function(_precise_power, _rough_power, reach=np.inf)
_exp = _Function("exp", np.exp, monotonic=True)
_expm1 = _Function("expm1", np.expm1, monotonic=True)
_log = _Function("log", np.log, monotonic=True)
_log1p = _Function("log1p", np.log1p, monotonic=True)
_sqrt = _Function("sqrt", np.sqrt, 1, monotonic=True)
_abs = _Function(abs, abs, 0, monotonic=True)
_sign = _Function("sgn", np.sign, 0, monotonic=True)
_floor = _Function(lambda z: type(z)(z.real.floor(), z.imag.floor()), np.floor, 0, monotonic=True)
_ceiling = _Function(lambda z: type(z)(z.real.ceil(), z.imag.ceil()), np.ceil, 0, monotonic=True)
_min = _Function(_real_only(lambda x, y: x.min(y)), np.minimum, 0, monotonic=True)
_max = _Function(_real_only(lambda x, y: x.max(y)), np.maximum, 0, monotonic=True)
_re = _Function(lambda z: z.real, np.positive, 0, monotonic=True)
_im = _Function(lambda z: z.imag, lambda x: 0 * x, 0, monotonic=True)
_conjugate = _Function("conjugate", np.positive, 0, monotonic=True)
_arg = _Function("arg")
_sin = _Function("sin", np.sin)
_cos = _Function("cos", np.cos)
_tan = _Function("tan", np.tan, 8)
_asin = _Function("asin", np.arcsin, 8, monotonic=True)
_acos = _Function("acos", np.arccos, 8, monotonic=True)
_atan = _Function("atan", np.arctan, 8, monotonic=True)
_atan2 = _Function(_real_only(lambda y, x: y.atan2(y, x)), lambda y, x: np.arctan2(y + 0.0, x + 0.0), 8)
_sinh = _Function("sinh", np.sinh, 8, monotonic=True)
_cosh = _Function("cosh", np.cosh, 8)
_tanh = _Function("tanh", np.tanh, 8, monotonic=True)
_asinh = _Function("asinh", np.arcsinh, 8, monotonic=True)
_acosh = _Function("acosh", np.arccosh, 8, monotonic=True)
_atanh = _Function("atanh", np.arctanh, 8, monotonic=True)

_gamma = _Function("gamma", _rough_gamma, _gamma_error)
_loggamma = _Function("lgamma", _rough_loggamma, lambda y, x: 8 * abs(y) + 400)
_beta = _Function(lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(), _rough_beta, _beta_error)
_binomial = _Function(_precise_binomial, _rough_binomial, _binomial_error)
_digamma = _Function("digamma", _rough_digamma, lambda y, x: 8 * abs(y) + 32)
_harmonic = _Function(_precise_harmonic, lambda x: _rough_digamma(x + 1) - _rough_digamma(0 * x + 1), _harmonic_error)
_polygamma = _Function(
    "polygamma",
    lambda n, x: _scipy().polygamma(n, x),
    lambda y, n, x: _only((n == np.floor(n)) & (n > 0) & (n < 20) & (x > 0) & (x < 1e8), 256 * abs(y)),
    wide=False,
)
_lowergamma = _Function(
    "gamma_lower", lambda a, x: _scipy().gammainc(a, x) * _scipy().gamma(a), _incomplete_gamma_error, wide=False
)
_uppergamma = _Function(
    "gamma_upper", lambda a, x: _scipy().gammaincc(a, x) * _scipy().gamma(a), _incomplete_gamma_error, wide=False
)
_erf = _Function("erf", lambda x: _scipy().erf(x), 16, monotonic=True, wide=False)
_erfc = _Function("erfc", lambda x: _scipy().erfc(x), lambda y, x: (64 + 2 * x * x) * y, monotonic=True, wide=False)
_erfi = _Function("erfi", lambda x: _scipy().erfi(x), lambda y, x: (512 + 4 * x * x) * abs(y), wide=False)
_erfinv = _Function(_real_only(lambda x: x.erfinv()), lambda x: _scipy().erfinv(x), 32, monotonic=True, wide=False)
_erfcinv = _Function(_real_only(lambda x: x.erfcinv()))
_ei = _Function("ei", lambda x: _scipy().expi(x), lambda y, x: 512 * (abs(y) + (x > 0)), wide=False)
_expint = _Function(
    _precise_expint,
    lambda n, x: _scipy().expn(np.where((n >= 0) & (n <= 50), np.floor(n), 0), x),
    lambda y, n, x: _only((n == np.floor(n)) & (n >= 0) & (n <= 50) & (x > 0), 256 * y),
    wide=False,
)
_si = _Function("si", lambda x: _scipy().sici(x)[0], 32, wide=False)
_ci = _Function("ci", lambda x: _scipy().sici(x)[1], lambda y, x: _only(x > 0, 32 * (abs(y) + 1 / (1 + x))), wide=False)
_besselj = _Function("bessel_j", lambda n, x: _scipy().jv(n, x), _wave_error, wide=False)
_bessely = _Function("bessel_y", lambda n, x: _scipy().yv(n, x), _wave_error, wide=False)
_besseli = _Function("bessel_i", lambda n, x: _scipy().iv(n, x), _modified_bessel_error, wide=False)
_besselk = _Function("bessel_k", lambda n, x: _scipy().kv(n, x), _modified_bessel_error, wide=False)
_elliptic_k = _Function("elliptic_k", lambda m: _scipy().ellipk(m), 32, monotonic=True, wide=False)
_lambertw = _Function(
    lambda x, branch=None: x.lambertw(0 if branch is None else _integer(branch) or 0),
    lambda x, branch=0: _scipy().lambertw(x, tol=1e-15).real,
    lambda y, x, branch=0: _only((branch == 0) & (x > -0.3), 32 * abs(y)),
    wide=False,
)
# The first argument says how many of the parameters are upper ones.
_hyper = _Function(_precise_hyper, _rough_hyper, 1600)

_rf = _Function(lambda x, k: x.rising(k))
_factorial2 = _Function(_precise_factorial2)
_gcd = _Function(_precise_gcd)
_betainc = _Function(lambda a, b, lower, upper: upper.beta_lower(a, b) - lower.beta_lower(a, b))
_zeta = _Function(lambda s, *a: s.zeta(*a))
_dirichlet_eta = _Function("dirichlet_eta")
_polylog = _Function("polylog")
_lerchphi = _Function(lambda z, s, a: z.lerch_phi(s, a))
_li = _Function("li")
_shi = _Function("shi")
_chi = _Function("chi")
_fresnels = _Function("fresnel_s")
_fresnelc = _Function("fresnel_c")
_airyai = _Function("airy_ai")
_airybi = _Function("airy_bi")
_airyaiprime = _Function(lambda x: x.airy_ai(derivative=1))
_airybiprime = _Function(lambda x: x.airy_bi(derivative=1))
_elliptic_e = _Function(lambda z, *m: z.elliptic_e_inc(z, *m) if m else z.elliptic_e())
_elliptic_f = _Function(lambda z, m: z.elliptic_f(z, m))
_elliptic_pi = _Function(lambda n, z, *m: z.elliptic_pi_inc(n, z, *m) if m else z.elliptic_pi(n, z))
_bernoulli = _Function(lambda n, x: x.bernoulli_poly(_integer(n)) if (_integer(n + 1) or 0) > 0 else "nan")
_legendre = _Function(lambda n, x: x.legendre_p(n))
_chebyshevt = _Function("chebyshev_t")
_chebyshevu = _Function("chebyshev_u")
_hermite = _Function("hermite_h")
_assoc_laguerre = _Function("laguerre_l")
_assoc_legendre = _Function("legendre_p")
_gegenbauer = _Function("gegenbauer_c")
_jacobi = _Function("jacobi_p")
