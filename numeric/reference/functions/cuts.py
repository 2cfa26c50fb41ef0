"""Where each function may fail to be holomorphic, apart from its poles."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import acb, arb

from numeric.reference.failures import unknown
from numeric.reference.jets import centre, scalars
from numeric.reference.numbers import I, Number, ball, integer, is_real
from numeric.reference.scope import Run

_ON_THE_IMAGINARY_AXIS = ("atan", "asinh")


def _below(z: acb, end: int | arb = 0) -> bool:
    return z.imag.contains(0) and not z.real > end


def _above_one(z: acb) -> bool:
    return z.imag.contains(0) and not z.real < 1


def _beyond_one(z: acb) -> bool:
    return z.imag.contains(0) and not abs(z.real) < 1


def _is_whole(z: acb, least: int | None = None) -> bool:
    return (n := integer(z)) is not None and (least is None or n >= least)


def _elliptic(angle: acb, *parameters: acb) -> bool:
    if all(z.imag.is_zero() for z in (angle, *parameters)) and all(m.real < 1 for m in parameters):
        return False
    if any(_above_one(m * angle.sin() ** 2) for m in parameters):
        return True
    return not abs(angle.real) < arb.pi() / 2 and not (abs(angle.imag) < 0.5 and all(abs(m) < 0.75 for m in parameters))


def _hypergeometric(above: Sequence[acb], below: Sequence[acb], z: acb) -> bool:
    if len(above) <= len(below) or any(_is_whole(-a, 0) for a in above):
        return False
    return _above_one(z) or len(above) > len(below) + 1


_CUTS: dict[str, Callable[..., bool]] = {
    **dict.fromkeys(("log", "loggamma", "Ei", "Ci", "Chi"), _below),
    **dict.fromkeys(("asin", "acos", "atanh"), _beyond_one),
    **dict.fromkeys(_ON_THE_IMAGINARY_AXIS, lambda z: _beyond_one(acb(z.imag, z.real))),
    **dict.fromkeys(("acosh", "li"), lambda z: _below(z, 1)),
    **dict.fromkeys(("bessely", "besselk", "expint"), lambda order, z: _below(z)),
    **dict.fromkeys(("besselj", "besseli", "zeta"), lambda order, z=None: z is not None and _branches(order, z)),
    **dict.fromkeys(("lowergamma", "uppergamma"), lambda s, z: _below(z) and not _is_whole(s, 1)),
    **dict.fromkeys(("legendre", "chebyshevt", "chebyshevu"), lambda n, z: _below(z, -1) and not _is_whole(n)),
    **dict.fromkeys(("gegenbauer", "jacobi"), lambda n, *rest: _below(rest[-1], -1) and not _is_whole(n)),
    **dict.fromkeys(("erfinv", "erfcinv"), lambda z: not z.imag.is_zero()),
    "power": lambda z, exponent: _below(z),
    "log1p": lambda z: _below(z, -1),
    "LambertW": lambda z, k=0: _below(z, -arb(-1).exp() if k == 0 else 0),
    "polylog": lambda s, z: _above_one(z),
    "lerchphi": lambda z, s, a: _above_one(z) or _below(a),
    "elliptic_k": _above_one,
    "elliptic_e": lambda z, m=None: _above_one(z) if m is None else _elliptic(z, m),
    "elliptic_f": _elliptic,
    "elliptic_pi": lambda n, z, m=None: _above_one(n) or _above_one(z) if m is None else _elliptic(z, n, m),
    "assoc_legendre": lambda n, m, z: _beyond_one(z),
    "betainc": lambda a, b, *ends: any(not z.is_zero() and (_below(z) or _above_one(z)) for z in ends),
    "hyper": _hypergeometric,
}


def _branches(order: acb, z: acb) -> bool:
    return _below(z) and not _is_whole(order)


def touches_cut(name: str, arguments: Sequence[acb]) -> bool:
    return name in _CUTS and _CUTS[name](*arguments)


def balls_of(arguments: Sequence[Number]) -> list[Number]:
    """The centres as balls. The parameters of `hyper` stay grouped."""
    return [tuple(balls_of(a)) if type(a) is tuple else ball(centre(a)) for a in arguments]


def check_jet(name: str, arguments: Sequence[Number], position: int, run: Run) -> None:
    """An argument on a cut may move along it, where the function is smooth, but not across it."""
    if touches_cut(name, balls_of(arguments)):
        turn = I if name in _ON_THE_IMAGINARY_AXIS else 1
        if run.analytic or not all(is_real(part * turn) for part in scalars(arguments[position])):
            raise unknown("a derivative is taken across a branch cut")
