"""The functions on balls for the second route: mpmath's, with an error estimated by moving each argument."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import mpmath
from flint import acb, arb, ctx
from mpmath.libmp import NoConvergence, from_man_exp

from numeric.deadline import Deadline
from numeric.reference.failures import unknown
from numeric.reference.functions.cuts import touches_cut
from numeric.reference.numbers import Number, whole

# A context of our own, so that nobody else's precision changes.
mp = mpmath.mp.clone()
_deadline = Deadline()
_GUARD_BITS = 20
# mpmath reduces an argument exactly, at a cost that grows with its exponent.
_LARGEST_EXPONENT = 100_000
_ANY_SIZE = ("power", "log", "atan", "asinh")


def _interruptible(method: Callable[..., Any]) -> Callable[..., Any]:
    def checked(*arguments: Any, **options: Any) -> Any:
        _deadline.check()
        return method(*arguments, **options)

    return checked


# mpmath can take minutes over one value. Each of its long loops passes through one of these.
for _name in ("mag", "hypsum", "fdot", "sqrt", "gammaprod"):
    setattr(mp, _name, _interruptible(getattr(mp, _name)))


def to_mpmath(z: acb) -> Any:
    """The midpoint, exactly."""
    real, imag = (from_man_exp(*map(int, part.mid().man_exp())) for part in (z.real, z.imag))
    return mp.make_mpf(real) if z.imag.is_zero() else mp.make_mpc((real, imag))


def from_mpmath(z: Any) -> acb:
    z = mp.mpc(z)
    return acb(*(arb((-int(man) if sign else int(man), int(exp))) for sign, man, exp, _ in z._mpc_))


def estimate(name: str, arguments: Sequence[Number], deadline: Deadline) -> acb:
    global _deadline
    _deadline = deadline
    try:
        return _estimate(name, arguments)
    finally:
        _deadline = Deadline()


def _estimate(name: str, arguments: Sequence[Number]) -> acb:
    flat = [part for z in arguments for part in (z if type(z) is tuple else (z,))]
    mp.prec = ctx.prec + _GUARD_BITS
    middle = [to_mpmath(z) for z in flat]
    if name not in _ANY_SIZE and any(mp.mag(z) > _LARGEST_EXPONENT for z in middle):
        raise unknown(f"an argument of {name} is too large")
    value = _call(name, arguments, middle)
    error = abs(value) * mp.ldexp(1, -ctx.prec)
    for position, z in enumerate(flat):
        if not z.is_exact():
            for step in _steps(name, arguments, z):
                change = _moved(name, arguments, middle, position, step) - value
                if abs(change) > abs(value) / 1024 and not touches_cut(name, arguments):
                    _check_tame(name, change, _moved(name, arguments, middle, position, 16 * step) - value)
                error += 4 * abs(change)
    spread = arb(0, from_mpmath(error).real)
    centre = from_mpmath(value)
    on_axis = all(z.imag.is_zero() or z.real.is_zero() for z in flat)
    return centre + acb(*(0 if on_axis and _stays_zero(p, centre, flat) else spread for p in ("real", "imag")))


def _moved(name: str, arguments: Sequence[Number], middle: list[Any], position: int, step: Any) -> Any:
    moved = [*middle[:position], mp.fadd(middle[position], step, exact=True), *middle[position + 1 :]]
    return _call(name, arguments, moved)


def _check_tame(name: str, change: Any, further: Any) -> None:
    """Next to a zero, a longer step changes the value more. Next to a pole it does not, and bounds nothing."""
    if not abs(further) > 8 * abs(change):
        raise unknown(f"an argument of {name} may lie on a pole")


def _stays_zero(part: str, value: acb, arguments: Sequence[acb]) -> bool:
    if not getattr(value, part).is_zero():
        return False
    return not value.is_zero() or (part == "imag" and all(z.imag.is_zero() for z in arguments))


def _steps(name: str, arguments: Sequence[Number], z: acb) -> list[Any]:
    """One step is enough where a ball is narrow and the function is holomorphic."""
    radius = to_mpmath(acb(z.rad()))
    narrow = z.rel_accuracy_bits() > 24 and radius < 2**-24
    if narrow and not touches_cut(name, arguments):
        return [radius]
    if not narrow and not radius < 2**-10 and z.rel_accuracy_bits() < 10:
        raise unknown(f"an argument of {name} has lost its digits")
    if name in ("sin", "cos", "tan", "sinc", "exp") and radius > 0.1:
        raise unknown(f"an argument of {name} has lost its digits")
    real, imag = (to_mpmath(acb(part.rad())) for part in (z.real, z.imag))
    return [step for step in (real, -real, imag * 1j, imag * -1j) if step]


def _call(name: str, arguments: Sequence[Number], flat: list[Any]) -> Any:
    if name == "hyper":
        count = len(arguments[0])
        flat = [flat[:count], flat[count:-1], flat[-1]]
    try:
        value = _MPMATH[name](*flat)
    except (ArithmeticError, ValueError, NotImplementedError, TypeError, NoConvergence) as error:
        raise unknown(f"mpmath cannot evaluate {name} here") from error
    if not mp.isfinite(value):
        raise unknown(f"mpmath cannot evaluate {name} here")
    return value


def _with_more_bits(function: Callable[..., Any]) -> Callable[..., Any]:
    """For functions that mpmath finds only to an absolute accuracy: raise the precision until two values agree."""

    def settled(*arguments: Any) -> Any:
        value = function(*arguments)
        for factor in (0, 1, 3, 9):
            with mp.extraprec(factor * mp.prec + 2 * _GUARD_BITS):
                value, before = function(*arguments), value
            if value and abs(value - before) <= abs(value) * mp.ldexp(1, _GUARD_BITS // 2 - mp.prec):
                return value
        if value or before:
            raise NoConvergence
        return value

    return settled


def _index(n: Any) -> int:
    return whole(from_mpmath(n), "an index")


_SAME_NAME = "exp expm1 log sin cos tan sinc sinh cosh tanh power gamma erf erfc besselj bessely besseli besselk"
_LESS_SURE: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(mp, name)
        for name in """log1p asin acos atan asinh acosh atanh loggamma digamma erfi erfinv li fresnels fresnelc airyai
        airybi zeta binomial rf ff beta expint polylog lerchphi legendre hermite gegenbauer jacobi betainc
        hyper""".split()  # noqa: SIM905
    },
    **{name: getattr(mp, name.lower()) for name in ("Ei", "Si", "Ci", "Shi", "Chi")},
    "dirichlet_eta": mp.altzeta,
    "erfcinv": lambda z: mp.erfinv(mp.fsub(1, z, exact=True)),
    "airyaiprime": lambda z: mp.airyai(z, derivative=1),
    "airybiprime": lambda z: mp.airybi(z, derivative=1),
    "LambertW": lambda z, k=0: mp.lambertw(z, _index(k)),
    "elliptic_k": mp.ellipk,
    "elliptic_e": mp.ellipe,
    "elliptic_f": mp.ellipf,
    "elliptic_pi": mp.ellippi,
    "bernoulli": lambda n, x: mp.bernpoly(_index(n), x),
    "polygamma": lambda m, z: mp.psi(_index(m), z),
    "lowergamma": lambda s, z: z**s / s * mp.hyp1f1(s, s + 1, -z),
    "uppergamma": mp.gammainc,
    "chebyshevt": mp.chebyt,
    "chebyshevu": mp.chebyu,
    "assoc_laguerre": lambda n, a, z: mp.laguerre(n, a, z) if a else mp.hyp1f1(-n, 1, z),
    "assoc_legendre": mp.legenp,
}
_MPMATH = {
    **{name: getattr(mp, name) for name in _SAME_NAME.split()},
    **{name: _with_more_bits(function) for name, function in _LESS_SURE.items()},
}
