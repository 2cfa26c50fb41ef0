"""Seeded random parameters, scales and precisions. The ball must hold the closed form, and be tight."""

import random

import pytest

from derivations.notation import parse_expression as read
from numeric.reference import evaluate
from numeric.reference.outcomes import Diverges, Value

# a and b range over many orders of magnitude, c over a few, and p lies between 0 and 1.
SINGLE = [
    ("Integral(x^(c - 1)*exp(-a*x), (x, 0, oo))", "gamma(c)/a^c"),
    ("Integral(x^(c - 1)*(1 - x)^(c + p), (x, 0, 1))", "beta(c, c + p + 1)"),
    ("Integral(exp(-((x - a)/b)^2) + exp(-abs(x)), (x, -oo, oo))", "b*sqrt(pi) + 2"),
    ("Integral(b/(b^2 + (x - a)^2), (x, 0, oo))", "pi/2 + atan(a/b)"),
    ("Integral((exp(-a*x) - exp(-2*a*x))/x, (x, 0, oo))", "log(2)"),
    ("Integral(x^(p - 1)/(a + x), (x, 0, oo))", "a^(p - 1)*pi/sin(pi*p)"),
    ("Integral(Min(x, a)*exp(-x/b), (x, 0, oo))", "-b^2*expm1(-a/b)"),
    ("Integral(sin(a*x)/x^(p + 1), (x, 0, oo))", "-a^p*gamma(-p)*sin(pi*p/2)"),
    ("Integral(exp(-c*a*x)*cos(a*x), (x, 0, oo))", "c/(a*(1 + c^2))"),
    ("Integral(log(abs(x - a)), (x, 0, 2*a))", "2*a*(log(a) - 1)"),
    ("Subs(Derivative(Integral(a*exp(-a*T)*(1 + b*T*(1 - z))^(-c), (T, 0, oo)), z, 2), z, 1)", "2*c*(c + 1)*(b/a)^2"),
]
DOUBLE = [
    ("Integral(x^c*exp(-a*x - x*y), (x, 0, oo), (y, 0, oo))", "gamma(c)/a^c"),
    ("Integral(x*(exp(-a*x*y) - exp(-2*a*x*y))*exp(-x/b), (y, 0, oo), (x, 0, oo))", "b/(2*a)"),
    ("Integral(y^(c - 1)*exp(-x/a), (y, 0, x), (x, 0, oo))", "gamma(c)*a^(c + 1)"),
    ("Integral(exp(-x/a - abs(y - x/a)), (y, 0, oo), (x, 0, oo))", "3*a/2"),
]


def random_point(generator):
    def size(orders):
        return read(f"{generator.randint(10, 99)}/37*10^({generator.randint(-orders, orders)})")

    return {"a": size(6), "b": size(6), "c": size(2), "p": read(f"{generator.randint(1, 96)}/97")}


def check(formula, expected, point, digits, least):
    found, wanted = evaluate(read(formula), point, digits=digits), evaluate(read(expected), point, digits=120).ball
    inputs = {name: str(value) for name, value in point.items()}, digits, found, wanted
    assert isinstance(found, Value) and found.ball.overlaps(wanted), inputs
    assert found.ball.rad() < abs(wanted) * 10.0**-least, inputs


@pytest.mark.parametrize(("formula", "expected"), SINGLE)
def test_single_integrals(formula, expected):
    generator = random.Random(formula)
    for _ in range(4):
        digits = generator.randint(12, 40)
        check(formula, expected, random_point(generator), digits, digits - 8)


@pytest.mark.parametrize(("formula", "expected"), DOUBLE)
def test_double_integrals(formula, expected):
    generator = random.Random(formula)
    for _ in range(2):
        check(formula, expected, random_point(generator), 15, 8)


@pytest.mark.parametrize("route", ["first", "second"])
@pytest.mark.parametrize("formula", ["Integral(x^(c - 1), (x, 0, 1))", "Integral(exp(-c*x), (x, 0, oo))"])
def test_divergence_is_told_from_convergence_however_near_the_border(formula, route):
    for size in ("1", "10^-3", "10^-12"):
        assert evaluate(read(formula), {"c": read(f"-{size}")}, digits=15, route=route).direction == 1
        found = evaluate(read(formula), {"c": read(size)}, digits=15, route=route)
        assert found.ball.overlaps(evaluate(read(f"1/{size}")).ball)
    assert isinstance(evaluate(read(formula), {"c": read("0")}, route=route), Diverges)
