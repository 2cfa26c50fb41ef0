"""The functions of the notation: `_name` evaluates `name`. One with no float version always takes intervals."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from numeric.generate.runtime.function import _Function


def _scipy() -> Any:
    import scipy.special

    return scipy.special


def _only(trusted: Any, error: Any) -> Any:
    return np.where(trusted, error, np.inf)


def _precise_power(mp: Any, x: Any, y: Any) -> Any:
    if mp.mag(y) > 16384:
        raise OverflowError
    # mpmath forms y*log(x) with few guard bits.
    with mp.extraprec(max(0, mp.mag(y)) + 64):
        return mp.power(x, y)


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


def _rough_gamma(x: Any) -> Any:
    return _scipy().gamma(x) if x.dtype == np.float64 else np.exp(_rough_loggamma(x))


def _gamma_error(y: Any, x: Any) -> Any:
    roundings = _only(x > -170, 32) if x.dtype == np.float64 else 8 * abs(np.log(y)) + 400
    return roundings * abs(y)


def _precise_gamma(mp: Any, x: Any) -> Any:
    return mp.mpf(math.factorial(int(x) - 1)) if mp.isint(x) and 0 < x < 2 * mp.prec else mp.gamma(x)


def _precise_harmonic(mp: Any, x: Any) -> Any:
    """Sums ask for many harmonic numbers, and at high precision a table in fixed point is much the cheapest way."""
    if not (mp.isint(x) and 0 <= x < 4 * mp.prec):
        with mp.extraprec(max(0, -mp.mag(x)) + 20):
            return mp.harmonic(x)
    bits, table = getattr(mp, "harmonic_table", (0, [0]))
    if bits != mp.prec + 32:
        bits, table = mp.harmonic_table = mp.prec + 32, [0]
    while len(table) <= x:
        table.append(table[-1] + (1 << bits) // len(table))
    return mp.ldexp(table[int(x)], -bits)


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


_power = _Function(_precise_power, np.power, shape="power")
_exp = _Function("exp", np.exp, shape="monotonic")
_expm1 = _Function("expm1", np.expm1, shape="monotonic")
_log = _Function("log", np.log, shape="tame")
_log1p = _Function("log1p", np.log1p, shape="tame")
_sqrt = _Function("sqrt", np.sqrt, 1, "tame")
_sign = _Function("sign", np.sign, 0, "tame")
_floor = _Function("floor", np.floor, 0, "tame")
_ceiling = _Function("ceil", np.ceil, 0, "tame")
_min = _Function(lambda mp, x, y: min(x, y), np.minimum, 0, "tame")
_max = _Function(lambda mp, x, y: max(x, y), np.maximum, 0, "tame")
_sin = _Function("sin", np.sin)
_cos = _Function("cos", np.cos)
_tan = _Function("tan", np.tan, 8)
_asin = _Function("asin", np.arcsin, 8, "tame")
_acos = _Function("acos", np.arccos, 8, "tame")
_atan = _Function("atan", np.arctan, 8, "monotonic")
_atan2 = _Function(lambda mp, y, x: mp.atan2(y, x) if x or y else mp.nan, lambda y, x: np.arctan2(y + 0.0, x), 8)
_sinh = _Function("sinh", np.sinh, 8, "monotonic")
_cosh = _Function("cosh", np.cosh, 8, "monotonic")
_tanh = _Function("tanh", np.tanh, 8, "monotonic")
_asinh = _Function("asinh", np.arcsinh, 8, "tame")
_acosh = _Function(lambda mp, x: mp.log1p(x - 1 + mp.sqrt((x - 1) * (x + 1))), np.arccosh, 8, "tame")
_atanh = _Function("atanh", np.arctanh, 8, "tame")

_gamma = _Function(_precise_gamma, _rough_gamma, _gamma_error)
_loggamma = _Function("loggamma", _rough_loggamma, lambda y, x: 8 * abs(y) + 400)
_digamma = _Function("digamma", lambda x: _scipy().psi(x), lambda y, x: _only(x > 0, 16 * abs(y) + 16), wide=False)
_harmonic = _Function(
    _precise_harmonic,
    lambda x: _scipy().psi(x + 1) + np.euler_gamma,
    lambda y, x: _only(x >= 0, 16 * y + 16),
    wide=False,
)
_polygamma = _Function(
    lambda mp, n, x: mp.psi(n, x) if mp.isint(n) else mp.nan,
    lambda n, x: _scipy().polygamma(n, x),
    lambda y, n, x: _only((n == np.floor(n)) & (n > 0) & (n < 20) & (x > 0) & (x < 1e8), 256 * abs(y)),
    wide=False,
)
_lowergamma = _Function(
    lambda mp, a, x: mp.gammainc(a, 0, x),
    lambda a, x: _scipy().gammainc(a, x) * _scipy().gamma(a),
    _incomplete_gamma_error,
    wide=False,
)
_uppergamma = _Function(
    "gammainc", lambda a, x: _scipy().gammaincc(a, x) * _scipy().gamma(a), _incomplete_gamma_error, wide=False
)
_erf = _Function("erf", lambda x: _scipy().erf(x), 16, "monotonic", wide=False)
_erfc = _Function("erfc", lambda x: _scipy().erfc(x), lambda y, x: (64 + 2 * x * x) * y, "monotonic", wide=False)
_erfi = _Function("erfi", lambda x: _scipy().erfi(x), lambda y, x: (512 + 4 * x * x) * abs(y), "monotonic", wide=False)
_erfinv = _Function("erfinv", lambda x: _scipy().erfinv(x), 32, "tame", wide=False)
_e1 = _Function("e1", lambda x: _scipy().exp1(x), 128, wide=False)
_ei = _Function("ei", lambda x: _scipy().expi(x), lambda y, x: 512 * (abs(y) + (x > 0)), wide=False)
_expint = _Function(
    "expint",
    lambda n, x: _scipy().expn(np.where((n >= 0) & (n <= 50), np.floor(n), 0), x),
    lambda y, n, x: _only((n == np.floor(n)) & (n >= 0) & (n <= 50) & (x > 0), 256 * y),
    wide=False,
)
_si = _Function("si", lambda x: _scipy().sici(x)[0], 32, wide=False)
_ci = _Function("ci", lambda x: _scipy().sici(x)[1], lambda y, x: _only(x > 0, 32 * (abs(y) + 1 / (1 + x))), wide=False)
_besselj = _Function("besselj", lambda n, x: _scipy().jv(n, x), _wave_error, wide=False)
_bessely = _Function("bessely", lambda n, x: _scipy().yv(n, x), _wave_error, wide=False)
_besseli = _Function("besseli", lambda n, x: _scipy().iv(n, x), _modified_bessel_error, wide=False)
_besselk = _Function("besselk", lambda n, x: _scipy().kv(n, x), _modified_bessel_error, wide=False)
_elliptic_k = _Function("ellipk", lambda m: _scipy().ellipk(m), 32, "tame", wide=False)
_lambertw = _Function(
    lambda mp, x, branch=0: mp.lambertw(x, int(branch)),
    lambda x, branch=0: _scipy().lambertw(x, tol=1e-15).real,
    lambda y, x, branch=0: _only((branch == 0) & (x > -0.3), 32 * abs(y)),
    "tame",
    wide=False,
)
# The first argument says how many of the parameters are upper ones.
_hyper = _Function(lambda mp, count, *x: mp.hyper(x[: int(count)], x[int(count) : -1], x[-1]), _rough_hyper, 1600)

_binomial = _Function("binomial")
_beta = _Function("beta")
_rf = _Function("rf")
_ff = _Function("ff")
_factorial2 = _Function(lambda mp, n: mp.fac2(n) if mp.isint(n) else mp.nan)
_betainc = _Function("betainc")
_zeta = _Function("zeta")
_dirichlet_eta = _Function("altzeta")
_polylog = _Function("polylog")
_lerchphi = _Function("lerchphi")
_shi = _Function("shi")
_chi = _Function("chi")
_fresnels = _Function("fresnels")
_fresnelc = _Function("fresnelc")
_airyai = _Function("airyai")
_airybi = _Function("airybi")
_airyaiprime = _Function(lambda mp, x: mp.airyai(x, 1))
_airybiprime = _Function(lambda mp, x: mp.airybi(x, 1))
_elliptic_e = _Function("ellipe")
_elliptic_f = _Function("ellipf")
_elliptic_pi = _Function("ellippi")
_fibonacci = _Function("fibonacci")
_bernoulli = _Function(lambda mp, n, x=1: mp.bernpoly(int(n), x) if mp.isint(n) else mp.nan)
_gcd = _Function(lambda mp, m, n: mp.mpf(math.gcd(int(m), int(n))) if mp.isint(m) and mp.isint(n) else mp.nan, error=0)
_legendre = _Function("legendre")
_chebyshevt = _Function("chebyt")
_chebyshevu = _Function("chebyu")
_hermite = _Function("hermite")
_assoc_laguerre = _Function("laguerre")
_assoc_legendre = _Function("legenp")
_gegenbauer = _Function("gegenbauer")
_jacobi = _Function("jacobi")
