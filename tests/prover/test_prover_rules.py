"""Each rewrite rule against the numeric reference, at points that include the cuts and the small integers."""

from __future__ import annotations

import itertools
import random

import pytest
import sympy as sp

from checks.prover import functions
from checks.prover.domain import Domain
from checks.prover.evaluation import evaluate
from checks.prover.functions.bounds import bounds_of
from checks.prover.reading import Reader
from checks.prover.terms import AllOf, Undecided, UnknownResidue, calls, inert, substitute
from checks.prover.translate import from_sympy
from checks.prover.work import Work
from derivations.claim import parse_assumptions
from derivations.functions import FUNCTIONS
from derivations.notation import parse_expression
from derivations.tree import free_symbols
from numeric import reference
from numeric.deadline import Deadline
from numeric.reference.outcomes import Value

REALS = ["-7/3", "-1/2", "1/5", "3/4", "4/3", "9/2"]
VALUES = {
    **dict.fromkeys("abxy", REALS),
    **dict.fromkeys("kmn", ("-3", "-2", "-1", "0", "1", "2", "3", "6")),
    **dict.fromkeys("wz", (*REALS[:3], "5/2", "2*sqrt(-1)", "-3*sqrt(-1)", "1/3 + sqrt(-1)/2", "-2 - sqrt(-1)")),
}
INTEGERS, COMPLEXES = frozenset(sp.symbols("k m n")), frozenset(sp.symbols("w z"))
# Formulas, separated by semicolons, under the assumptions that let their rules apply.
FORMULAS = {
    "": """asin(z); acos(-z); atan(z); asinh(-z); acosh(z); atanh(z); asec(z); acsc(z); asech(z); acsch(z)
        atanh(sqrt(-1)*z); asin(sqrt(-1)*z); tan(z)*sech(z); sqrt(z^3)*z^w; (x*y)^z; (z*w)^n; log(4*x^2*y); sinc(z)
        abs(z*exp(w)); re(sin(z)); im(1/z); conjugate(gamma(z)); erfc(z); erfi(z); E1(z); frac(x + n); acosh(cosh(x))
        rf(z, -2); rf(z, k); ff(z, 3); binomial(z, 3); binomial(z, w); beta(z, w); gamma(5/6); gamma(-7/4); gamma(3/8)
        gamma(3*z)/gamma(z); gamma(z)*gamma(-z); loggamma(z + 2) - loggamma(z); loggamma(2*z) - loggamma(z)
        digamma(2*z) + digamma(1 - z) + digamma(z); digamma(7/5); digamma(-1/6); harmonic(z)
        harmonic(5, z); trigamma(z)
        zeta(z, 5/6); zeta(z, 7/4); zeta(3, 1/3); zeta(2, 3/4); zeta(5, 4/5); zeta(-3, z); zeta(3, z) + zeta(3, 2 - z)
        dirichlet_eta(z); bernoulli(4, z); uppergamma(5/2, z); uppergamma(-2, z); lowergamma(3, z); expint(w, z)
        uppergamma(w + 2, z) + uppergamma(w, z); besselj(5/2, z); bessely(-3/2, z); besseli(-5/2, z); besselk(3/2, z)
        besselj(3, z); bessely(-2, z); besseli(-n, -z); besselk(-w, z); besselj(n, sqrt(-1)*z); besseli(n, sqrt(-1)*z)
        jn(1, z); yn(2, z); hankel2(w, z); besseli(w, z) + besseli(w + 3, z); besselk(w, z) + besselk(w + 2, z)
        chebyshevt(n, z); chebyshevu(n, z); chebyshevu(n, -1); chebyshevu(-4, z)
        chebyshevt(n, cosh(z)); legendre(n, -z)
        chebyshevu(n, sin(x)); jacobi(2, a, b, z); gegenbauer(3, a, z); laguerre(2, z); fibonacci(n); lucas(n)
        polylog(-2, z); polylog(z, -1); polylog(3, sqrt(-1)); polylog(2, 1/2)
        polylog(2, exp(-sqrt(-1))); elliptic_e(-1)
        polylog(1, -exp(sqrt(-1))); lerchphi(-1, 2, 1/3); lerchphi(1/3, 2, 5/2)
        lerchphi(-1/2, 1, 2/3); lerchphi(z, 1, 3)
        hyper((), (5/2,), -z^2); hyper((), (1/3,), z); hyper((1,), (3,), z)
        hyper((1/2,), (3/2,), z); hyper((1,), (4/3,), z)
        hyper((1/3,), (2/3,), z); hyper((-2, a), (b,), z); hyper((1/3, 1/5), (2,), 1)
        Derivative(elliptic_k(z) + elliptic_e(z) + LambertW(z), z); Derivative(bessely(w, z) + polylog(3, z), z)
        Derivative(acosh(z) + asin(z) + Shi(z) + zeta(3, z), z)
        Derivative(elliptic_f(x, 1/3) + hyper((a,), (b,), x), x)""",
    "n >= 1": """binomial(-n, 2*n); factorial2(2*n); factorial2(2*n + 1); catalan(n); polygamma(n, z); rf(-n, n)
        bernoulli(2*n); bernoulli(n, 1/3); legendre(2*n, 0); hermite(2*n, 0)
        gegenbauer(n, a, 1); assoc_laguerre(n, a, 0)
        legendre(n + 2, z) + legendre(n, z); hermite(n + 2, z) + hermite(n - 1, z); jacobi(n, a, b, 1)
        gegenbauer(n + 2, a, z) + gegenbauer(n, a, z); assoc_laguerre(n + 2, a, z) + assoc_laguerre(n, a, z)
        Derivative(legendre(n, z) + gegenbauer(n, a, z) + assoc_laguerre(n, a, z), z)
        Derivative(atan(2*x) + erf(x), x, n)
        Derivative(log(3*z) + cosh(z) + z^w + digamma(z), z, n); hyper((-n,), (3/2,), z); hyper((-n, n + 1), (1,), z)
        hyper((-n, -n), (1,), z); hyper((-n, n), (1/2,), z)
        hyper((-n, n + 3/2), (3/2,), z); hyper((-n, n + 1/2), (1/2,), z)
        Sum(j^2*z^j, (j, 2, n + 1)); Sum((-1)^j/(j + 1/2)^2, (j, 0, n)); Sum(1/(j - n - 1), (j, 1, n))
        Sum(j*binomial(n, j)*z^j, (j, 0, n - 1)); Product((j^2 + 1/3)/j*2^j, (j, 1, n))""",
    "abs(z) < 1": """hyper((2, 1), (4,), z); hyper((1/2, 2), (5/2,), z)
        hyper((1/2, 1/2), (5/2,), z); hyper((1, 2), (1/2,), z)
        hyper((1/2, -1/2), (1,), z); hyper((1/3, 5/6), (3/2,), z)
        hyper((1/3, -1/3), (1/2,), z); hyper((1/3, 5/6), (5/3,), z)
        Sum(z^j/(j*(j + 2)), (j, 1, oo)); Sum(j*zeta(2*j + 1)*z^j, (j, 1, oo)); Sum(j*legendre(j, 1/3)*z^j, (j, 1, oo))
        Sum(gegenbauer(j, 3/2, 1/3)*z^j, (j, 0, oo)); Sum(laguerre(j, 2)*z^j, (j, 0, oo)); Sum(z^j/sqrt(j), (j, 1, oo))
        Sum(legendre(j, 1/3)*z^j/factorial(j), (j, 0, oo)); Sum(z^j/factorial(2*j + 3), (j, 0, oo))""",
    "a > 0, x > 0": """Ei(-x); li(x); loggamma(x); expint(a, x); atan2(-a, x); arg(-x + sqrt(-1)*a); LambertW(x*exp(x))
        Integral(t^a*exp(-x*t^2)*log(t), (t, 0, oo)); Integral(t^a*exp(-2*t), (t, 0, x))
        Integral(exp(-x/t)/t^3, (t, 0, oo))
        Integral(t*(1 + x*t)^(-a)*exp(-t), (t, 0, oo)); Integral(t^3*exp(t - a*t^2), (t, x, oo))
        Integral(sqrt(t - 1)*(1 + x - t)^a, (t, 1, 1 + x)); Integral(t*(x + t^3)^(-a - 1), (t, 0, oo))
        Integral(sin(t)^a*cos(t)^2, (t, 0, pi/2)); Integral(t^a/(exp(x*t) + 1), (t, 0, oo))
        Integral(t^a*exp(-t)/(x + 2*t)^2, (t, 0, oo)); Integral(t^a*exp(-x*t)/((1 + t)*(3 + t)), (t, 0, oo))
        Integral(sqrt(2 + a*sin(t)^2), (t, 0, pi/2)); Integral(1/(sqrt(1 - t^2)*sqrt(1 + a*t^2)), (t, 0, 1))""",
}
CASES = [(text.strip(), assume) for assume, texts in FORMULAS.items() for text in texts.replace("\n", ";").split(";")]


def domain_of(assume: str) -> Domain:
    domain = Domain(Work(Deadline(), 10_000), integers=INTEGERS, complexes=COMPLEXES)
    conditions = parse_assumptions([assume] if assume else [])
    return domain.given(evaluate(AllOf(*(Reader().visit(condition, {}) for condition in conditions)), domain))


def points(formula, assume, count):
    conditions = parse_assumptions([assume] if assume else [])
    names = free_symbols(formula, *conditions)
    everything = list(itertools.product(*(VALUES[name] for name in names)))
    random.Random(0).shuffle(everything)
    candidates = (dict(zip(names, map(parse_expression, values), strict=True)) for values in everything)
    return itertools.islice((p for p in candidates if all(reference.truth(c, p) for c in conditions)), count)


def assert_same_values(formula, term, assume, count):
    rewritten = from_sympy(substitute(term, dict.fromkeys(calls(term, "power of zero"), sp.S.Zero)))
    compared = 0
    for point in points(formula, assume, count):
        before, after = (reference.evaluate(tree, point, digits=15) for tree in (formula, rewritten))
        if isinstance(before, Value) and isinstance(after, Value):
            compared += 1
            assert abs(before.ball - after.ball) < 1e-9 * (1 + abs(before.ball)), f"{rewritten} at {point}"
    assert compared


@pytest.mark.parametrize(("text", "assume"), CASES)
def test_a_rewritten_formula_keeps_its_value(text, assume):
    formula, domain = parse_expression(text), domain_of(assume)
    term = functions.in_common_terms(evaluate(Reader().visit(formula, {}), domain), domain)
    tower = domain.tower(term)
    value = tower.of(term)
    normal = tower.term(value.top) / tower.term(value.bottom)
    assert not normal.has(inert("hyper")) or "Derivative" in text
    assert_same_values(formula, normal, assume, 2 if "Integral" in text or "oo" in text else 8)


@pytest.mark.parametrize("name", [name for name, (least, _) in FUNCTIONS.items() if least == 1])
def test_what_sympy_does_by_itself_keeps_the_value(name):
    for argument in ("-z", "sqrt(-1)*z"):
        formula = parse_expression(f"{name}({argument})")
        try:
            term = evaluate(Reader().visit(formula, {}), domain_of(""))
        except (Undecided, UnknownResidue):
            continue
        for point in points(formula, "", 8):
            before, after = (reference.evaluate(tree, point, digits=15) for tree in (formula, from_sympy(term)))
            if isinstance(before, Value) and isinstance(after, Value):
                assert abs(before.ball - after.ball) < 1e-9 * (1 + abs(before.ball)), f"{term} at {point}"


@pytest.mark.parametrize(
    "text",
    [
        "exp(-x)",
        "sin(x)",
        "atan(x)",
        "log(x)",
        "digamma(x)",
        "zeta(3/2,x)",
        "zeta(7,x)",
        "erf(x)",
        "gamma(x)",
        "gamma(x+3/2)",
        "besselj(2,x)",
    ],
)
def test_a_standard_bound_holds(text):
    formula = parse_expression(text)
    call = Reader().visit(formula, {})
    bounds = list(bounds_of(call, domain_of("x > 0")))
    assert bounds
    for (bound, side, _), x in itertools.product(bounds, ("1/1000", "1/5", "3/4", "4/3", "9/2")):
        margin = reference.evaluate(from_sympy(side * (call - bound)), {"x": parse_expression(x)})
        assert margin.ball.real > 0, f"{bound} at {x}"
