"""The functions on jets: by a closed form for the coefficients, by a rule for the slope, or by Cauchy's formula."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import comb, factorial, prod

from flint import acb, acb_series, arb, ctx, fmpq

from numeric.reference.failures import NoJets, NoValue, unknown
from numeric.reference.functions.cuts import balls_of, check_jet, touches_cut
from numeric.reference.functions.formulas import SLOPES, as_function
from numeric.reference.jets import Jet, centre, compose, integrated, scalars, total_order, with_series
from numeric.reference.numbers import ONE, ZERO, Number, ball, divide, integer, is_real, is_zero, widened
from numeric.reference.outcomes import Undefined, Unknown
from numeric.reference.scope import Scope

Caller = Callable[[str, Sequence[Number], Scope], Number]

# A rule for the slope may call its own function again, once for each order.
_DEEPEST_RULE = 40
_RADII_TRIED = 6

# The derivatives repeat: each is a function, and a sign.
_CYCLES = {
    "exp": (("exp", 1),),
    "sin": (("sin", 1), ("cos", 1), ("sin", -1), ("cos", -1)),
    "cos": (("cos", 1), ("sin", -1), ("cos", -1), ("sin", 1)),
    "sinh": (("sinh", 1), ("cosh", 1)),
    "cosh": (("cosh", 1), ("sinh", 1)),
}
# By name, number of arguments and the position of the one that varies.
_SERIES: dict[tuple[str, int, int], Callable[..., acb_series]] = {
    ("gamma", 1, 0): acb_series.gamma,
    ("loggamma", 1, 0): acb_series.lgamma,
    ("zeta", 1, 0): acb_series.zeta,
    ("zeta", 2, 0): acb_series.zeta,
    ("LambertW", 1, 0): acb_series.lambertw,
    ("airyai", 1, 0): acb_series.airy_ai,
    ("airybi", 1, 0): acb_series.airy_bi,
}
# Quotients of gamma functions, in which several arguments often vary at once.
_BY_GAMMA = {
    "beta": "gamma(a)*gamma(b)/gamma(a + b)",
    "binomial": "gamma(a + 1)/(gamma(b + 1)*gamma(a - b + 1))",
    "rf": "gamma(a + b)/gamma(a)",
    "ff": "gamma(a + 1)/gamma(a - b + 1)",
}


def on_jets(name: str, arguments: Sequence[Number], scope: Scope, call: Caller) -> Number:
    middle = [tuple(map(centre, a)) if type(a) is tuple else centre(a) for a in arguments]
    value = call(name, middle, scope)
    varying = [i for i, a in enumerate(arguments) if Jet in map(type, a if type(a) is tuple else (a,))]
    try:
        if name in _BY_GAMMA and not is_zero(value):
            return scope.apply(as_function(_BY_GAMMA[name], 2), *arguments)
        if len(varying) == 1 and type(jet := arguments[position := varying[0]]) is Jet:
            terms = _coefficients(name, middle, position, value, total_order(jet), scope, call)
            if terms is not None:
                if (name, len(arguments), position) in SLOPES or name == "hyper":
                    check_jet(name, arguments, position, scope.run)
                if all(map(is_real, scalars(jet))) and _is_real_nearby(name, middle):
                    terms = [acb(term.real) if type(term) is acb else term for term in terms]
                return compose(terms, jet)
        return _by_cauchy(name, arguments, value, scope, call)
    except NoValue as failure:
        if isinstance(failure.outcome, Undefined):
            raise unknown(f"a derivative is taken at a singular point of {name}") from None
        raise


def _is_real_nearby(name: str, middle: Sequence[Number]) -> bool:
    flat = [part for a in middle for part in (a if type(a) is tuple else (a,))]
    return all(map(is_real, flat)) and not touches_cut(name, balls_of(middle))


def _coefficients(
    name: str, middle: list[Number], position: int, value: Number, order: int, scope: Scope, call: Caller
) -> list[Number] | None:
    key, at = (name, len(middle), position), middle[position]
    if name in _CYCLES:
        values = {other: value if other == name else call(other, middle, scope) for other, _ in _CYCLES[name][:2]}
        cycle = [values[other] * sign for other, sign in _CYCLES[name]]
        return [cycle[k % len(cycle)] * fmpq(1, factorial(k)) for k in range(order + 1)]
    if name == "sinc" and not ball(at).contains(0) and abs(ball(at)) > 0.01:
        variable = Jet.variable(at, order)
        return divide(call("sin", [variable], scope), variable).terms
    if name.startswith("bessel") and position == 1:
        return _bessel(name, middle[0], at, order, scope, call)
    if name == "hyper":
        return [_hypergeometric(middle[0], middle[1], at, k, scope, call) if k else value for k in range(order + 1)]
    if name in ("digamma", "polygamma") and position == len(middle) - 1:
        start = middle[0] if position else ZERO
        return [value, *(divide(call("polygamma", [start + k, at], scope), factorial(k)) for k in range(1, order + 1))]
    if key == ("polylog", 2, 1) and is_zero(at):
        return [ZERO, *(scope.apply(as_function("a^(-b)", 2), fmpq(k), middle[0]) for k in range(1, order + 1))]
    if key in _SERIES:
        others = [ball(a) for a in middle[1:]]
        return [value, *with_series(lambda z: _SERIES[key](z, *others), Jet.variable(at, order).terms)[1:]]
    if key in SLOPES and (order <= _DEEPEST_RULE or f"{name}(" not in SLOPES[key]):
        variable = Jet.variable(at, order - 1)
        moved = [*middle[:position], variable if order > 1 else at, *middle[position + 1 :]]
        slope = scope.apply(as_function(SLOPES[key], len(middle)), *moved)
        return integrated(variable.coefficients(slope), value)
    return None


def _bessel(name: str, index: Number, z: Number, order: int, scope: Scope, call: Caller) -> list[Number]:
    if is_zero(z) and integer(index) is None:
        raise unknown("a derivative is taken at a branch point")
    values = {shift: call(name, [index + shift, z], scope) for shift in range(-order, order + 1)}
    inner, outer = (-1 if name[-1] in "jy" else 1), (-1 if name == "besselk" else 1)
    return [
        sum(values[2 * j - k] * (inner**j * comb(k, j)) for j in range(k + 1)) * fmpq(outer**k, 2**k * factorial(k))
        for k in range(order + 1)
    ]


def _hypergeometric(above: Number, below: Number, z: Number, k: int, scope: Scope, call: Caller) -> Number:
    top, bottom = (prod((call("rf", [a, fmpq(k)], scope) for a in side), start=ONE) for side in (above, below))
    shifted = call("hyper", [tuple(a + k for a in above), tuple(b + k for b in below), z], scope)
    return divide(top * shifted, bottom * factorial(k))


def _by_cauchy(name: str, arguments: Sequence[Number], value: Number, scope: Scope, call: Caller) -> Jet:
    """A Fourier sum on a small circle. A bound on a larger disc, where the function is holomorphic, gives its error."""
    jets = [part for a in arguments for part in (a if type(a) is tuple else (a,)) if type(part) is Jet]
    if any(jet.tag != jets[0].tag or Jet in map(type, jet.terms) for jet in jets):
        raise NoJets(Unknown(f"no method takes a mixed derivative of {name}"))

    def moved(x: Number, h: acb) -> Number:
        if type(x) is tuple:
            return tuple(moved(part, h) for part in x)
        return sum(ball(term) * h**k for k, term in enumerate(x.terms)) if type(x) is Jet else x

    def at(h: acb) -> acb:
        scope.run.deadline.check()
        return ball(call(name, [moved(a, h) for a in arguments], scope))

    for attempt in range(_RADII_TRIED):
        radius = arb(2) ** (-4 * (attempt + 1))
        try:
            with scope.run.using(analytic=True, route="first"):
                bound = at(acb(arb(0, radius), arb(0, radius))).abs_upper()
            break
        except NoValue:
            continue
    else:
        raise NoJets(Unknown(f"cannot show that {name} is holomorphic where a derivative is taken"))
    length = len(jets[0].terms)
    count = 4 * length + 8
    ratio = arb(2) ** -(ctx.prec // count + 1)
    with ctx.extraprec(ctx.prec // 2):
        sums = acb.dft([at(acb(fmpq(2 * j, count)).exp_pi_i() * radius * ratio) for j in range(count)])
    real = all(is_real(part) for jet in jets for part in jet.terms) and _is_real_nearby(name, balls_of(arguments))
    terms = [value]
    for k in range(1, length):
        error = arb(0, (2 * bound * ratio**count / radius**k).abs_upper())
        term = sums[k] / (count * (radius * ratio) ** k)
        terms.append(widened(acb(term.real), error) if real else term + acb(error, error))
    return Jet(jets[0].tag, terms)
