import math
from random import Random

import flint
import numpy as np
import pytest

from derivations.functions import FUNCTIONS
from derivations.notation import parse_expression
from numeric.generate.measure import measure, reference_value
from numeric.generate.module import Function, write_module
from numeric.generate.plan import Plan
from numeric.generate.runtime import library
from numeric.generate.runtime.bounded import _Bounded
from numeric.generate.runtime.function import _Function

REWRITES = [
    ("(exp(x) - 1)/x", "", "expm1"),
    ("(1 + 1/n)^n", "n > 0", "log1p"),
    ("log(x + 1) - log(x)", "x > 0", "log1p(1/x)"),
    ("(1 - cos(x))/x^2", "", "sin(x/2)^2"),
    ("sqrt(x + 1) - sqrt(x)", "x >= 0", "1/(sqrt(x + 1) + sqrt(x))"),
    ("x^3 - 3*x^2 + 3*x - 1", "", "(x - 1)^3"),
    ("1 - erf(x)", "", "erfc"),
    ("(c/(c + b))^c - (c/(c + a))^c", "c > 0, 0 <= b <= a", "expm1"),
    ("exp(-m)*m^k/factorial(k)", "m > 0, k in integers, k >= 0", "loggamma"),
    ("(exp(-a*t) - exp(-b*t))/(b - a)", "a > 0, b > 0, t >= 0", "Limit"),
]
OTHERS = [
    ("x - sin(x)", ""),
    ("sqrt(x^2 + y^2)", ""),
    ("e*pi + lambda^2 - E + np*one", ""),
    ("2/lowergamma(a, x) - 1/uppergamma(a, x)", "a > 0, x > 0"),
    ("1/harmonic(n)", "n in integers, n >= 1"),
    ("hyper((a, 1), (c,), x)", "0 < a < 9, 0 < c < 9, -1 < x < 1"),
    ("Piecewise((x^2, x < 0.1), (sqrt(x), Or(x > 3, x = 1)), (7, True))", ""),
    ("Sum(Product(1 - j/x, (j, 1, i)), (i, 1, n))", "n in integers, 0 <= n <= 9, x > 0"),
    ("Mod(x, 3) + floor(x/10)", ""),
    ("Derivative(x^x, x, 2)", "x > 0"),
    ("1e400*x/(1e390 + x^2)", ""),
    ("z^2/(1 + z) + exp(sqrt(-1)*x)", "z in complex"),
]


@pytest.mark.parametrize(("formula", "assume", "expected"), REWRITES)
def test_rewrites_are_found_and_accurate(generated, formula, assume, expected):
    plan, function = generated(formula, assume or ())
    assert any(expected in str(claim) for claim in plan.proposals)
    assert not measure(plan, function, 25, seed=3).missed


@pytest.mark.parametrize(("formula", "assume"), OTHERS)
def test_formulas_with_no_better_form_are_accurate(generated, formula, assume):
    found = measure(*generated(formula, assume or ()), 25, seed=3)
    assert found.points == 25 and not found.missed


def random_formula(random, depth):
    if depth == 0:
        return random.choice(["x", "y", "x", "y", "1", "0.1"])
    first, second = random_formula(random, depth - 1), random_formula(random, depth - 1)
    name = random.choice(["exp", "log", "sqrt", "sin", "tanh", "atan", "cosh"])
    return random.choice([f"({first} {random.choice('+--*/')} {second})"] * 3 + [f"{name}({first})", f"({first})^y"])


@pytest.mark.parametrize("seed", range(12))
def test_random_formulas_are_accurate(generated, seed):
    formula = random_formula(Random(seed), 3)
    assert not measure(*generated(formula, "x > 0, y > 0"), 20, seed=seed).missed, formula


def test_every_function_of_the_notation_has_the_value_that_the_reference_gives():
    whole = ("factorial2", "gcd", "lcm", "bernoulli", "polygamma", "fibonacci", "lucas")
    calls = ["LambertW(x/16)", "LambertW(x, -1)", "hyper((x/16,), (x, 2), x)"]
    for name, (least, most) in FUNCTIONS.items():
        arguments = ["x", "6"] if name in whole else ["x/16", "x/24", "x/32", "x/40"]
        counts = () if name in ("LambertW", "hyper") else range(least, min(most, 4) + 1)
        calls += [f"{name}({', '.join(arguments[:count])})" for count in counts]
    plans = {call: Plan(parse_expression(f"abs({call})"), ("x",), ()) for call in calls}
    module = write_module("test", [Function(call, "", "a test", plan) for call, plan in plans.items()], measured=False)
    names = {}
    exec(module.source, names)
    for call, plan in plans.items():
        true = [reference_value(plan, (x,)) for x in (3.0, 4.0)]
        assert names[module.names[call]]([3, 4]) == pytest.approx(true, rel=1e-12, abs=0), call


@pytest.mark.parametrize("dtype", [np.float64, np.longdouble])
def test_the_error_bounds_of_library_functions_hold(dtype):
    random, count = np.random.default_rng(0), 60
    pairs = ("power", "min", "max", "atan2", "beta", "binomial", "polygamma", "lowergamma", "uppergamma", "expint")

    def exactly(x):
        return flint.fmpq(*x.as_integer_ratio())

    for name, function in vars(library).items():
        if not isinstance(function, _Function) or function.rough is None or name == "_hyper":
            continue
        shape = (2 if name[1:] in pairs or "bessel" in name else 1, count)
        choices = [random.uniform(-3, 40, shape), 10 ** random.uniform(-30, 30, shape), random.integers(0, 30, shape)]
        columns = np.choose(random.integers(0, 3, shape), choices)
        with np.errstate(all="ignore"), flint.ctx.workprec(300):
            found = function(*(_Bounded(x.astype(dtype)) for x in columns))
            errors = np.broadcast_to(found.error, count).astype(dtype)
            for index in np.flatnonzero(np.isfinite(found.value + errors)):
                true = function(*map(flint.acb, columns[:, index]))
                assert not abs(true - exactly(found.value[index])) > exactly(errors[index]), (name, columns[:, index])


def test_limits_are_taken_only_where_they_exist(generated):
    assert generated("x*log(x)", "x >= 0")[1]([0, 1]).tolist() == [0, 0]
    assert generated("(x^2 - 4)/(x - 2)")[1](2) == 4
    for formula, point in [("1/x", [0]), ("abs(x)/x", [0]), ("x*y/(x^2 + y^2)", [0, 0]), ("log(x)", [-1])]:
        with pytest.warns(RuntimeWarning, match="no finite real value .* at x="):
            assert math.isnan(generated(formula)[1](*point))


def test_overflow_is_reported_and_underflow_is_not(generated):
    _, function = generated("exp(x)*y")
    assert function([800, -800, -1e300], [1e-300, 1e300, 1]) == pytest.approx([2.7263745721e47, 3.667874584e-48, 0])
    with pytest.warns(RuntimeWarning, match="x=800.0"):
        assert function(800, -1) == -math.inf


def test_the_edge_of_a_domain_allows_for_rounding_and_no_more(generated):
    assert generated("x", "x <= 0.1")[1](0.1) == 0.1
    assert generated("a*b", "a + b <= 1")[1](0.9, 0.1) == pytest.approx(0.09)
    _, function = generated("a/b", "a*b > 0")
    assert function(1e-200, 1e-200) == 1
    with pytest.raises(ValueError, match="needs a\\*b > 0"):
        function(0, 1e-200)
    with pytest.raises(ValueError, match=r"needs x <= 0\.1"):
        generated("x", "x <= 0.1")[1](0.1 + 1e-15)


def test_constants_broadcast_and_nan_passes_through_everything(generated):
    assert generated("3", "x >= 0")[1]([1, 2]).tolist() == [3, 3]
    for formula in "x^y", "Piecewise((1, x > y), (2, True))", "x + 0*y", "Max(x, y)":
        assert np.isnan(generated(formula)[1]([1, np.nan], [np.nan, 0])).all(), formula


def test_a_missed_target_is_found_and_stated(generated, monkeypatch):
    plan, _ = generated("exp(x) - 1")
    with np.errstate(all="ignore"):
        found = measure(plan, lambda x: np.exp(x) - 1, 40)
    assert found.missed
    monkeypatch.setattr("numeric.generate.module.measure", lambda *arguments: found)
    source = write_module("test", [Function("f", "", "a test", plan)]).source
    assert f"is missed: x={found.missed[0][0][0]!r} (error" in " ".join(source.split())


def test_a_rejected_rewrite_is_not_used(generated):
    plan, _ = generated("(exp(x) - 1)/x")
    assert [str(form) for form in plan.without(plan.proposals).forms] == ["(exp(x) - 1)/x"]
