"""Integrals on which a plain quadrature goes wrong, each against its closed form."""

from pathlib import Path

import pytest

from derivations.notation import parse_expression as read
from numeric.deadline import Deadline, OutOfTime
from numeric.reference import evaluate
from numeric.reference.outcomes import Diverges, Undefined, Unknown, Value

LINES = (Path(__file__).parent / "integrals.txt").read_text().splitlines()
CASES = [line.split(" | ") for line in LINES if line and not line.startswith("#")]
NESTED = [case for case in CASES if case[-1] == "15"][:2]


def check(case, route):
    formula, expected, digits = case[0], case[1], int(case[2]) if len(case) > 2 else 20
    found = evaluate(read(formula), digits=digits, route=route)
    if expected.startswith("diverges"):
        assert isinstance(found, Diverges) and found.direction == int(expected.split()[1])
        return
    wanted = evaluate(read(expected), digits=2 * digits).ball
    assert isinstance(found, Value) and found.ball.overlaps(wanted), (found, wanted)
    least = digits - (6 if route == "first" else 9)
    assert found.ball.rad() < 10.0**-least * (1 if wanted.is_zero() else abs(wanted))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_first_route(case):
    check(case, "first")


@pytest.mark.parametrize("case", [case for case in CASES if len(case) == 2][::10] + NESTED, ids=lambda case: case[0])
def test_second_route(case):
    check(case, "second")


@pytest.mark.parametrize(
    ("formula", "quality"),
    [
        ("Integral(1/(3 + 2*cos(x)), (x, 0, 2*pi))", "enclosure"),
        ("Integral(sqrt(x), (x, 1, 4))", "enclosure"),
        ("Integral(sqrt(x), (x, 0, 4))", "estimate"),
        ("Integral(exp(-x), (x, 0, oo))", "estimate"),
    ],
)
def test_quality_and_reality_are_reported_again_from_memory(formula, quality):
    for _ in range(2):
        found = evaluate(read(formula))
        assert found.quality == quality and found.ball.imag.is_zero()


@pytest.mark.parametrize(
    "formula",
    [
        "Integral(1/(x*log(x)^1.01), (x, 2, oo))",
        "Integral(1/(x*log(x)*log(log(x))^2), (x, 3, oo))",
        "Integral((1 - x)^(10^-6 - 1)*log(1 - x)^2, (x, 0, 1))",
        "Integral(sin(x + 1/x) - sin(x), (x, 1, oo))",
        "Integral(exp(x - x^1.0001/10), (x, 0, oo))",
        "Integral(floor(1/x)*sqrt(x), (x, 0, 1))",
        "exp(-Integral(1/x, (x, 1, oo)))",
    ],
)
def test_what_converges_beyond_reach_is_unknown(formula):
    assert isinstance(evaluate(read(formula), digits=15), Unknown)


@pytest.mark.parametrize(
    "formula",
    ["Integral(x^2/(1 - 1), (x, 1, 1))", "Integral(Piecewise((1, x < 1)), (x, 0, 2))", "Integral(x, (x, oo, oo))"],
)
def test_an_integrand_or_range_without_meaning_is_undefined(formula):
    assert isinstance(evaluate(read(formula)), Undefined)


def test_a_factor_that_is_zero_leaves_nothing_to_diverge():
    assert evaluate(read("Integral(a*exp(-a*x), (x, 0, oo))"), {"a": read("0")}).ball.is_zero()
    nested = "Integral(Piecewise((1, y > 1), (0, True))*exp(-x*y)/y, (x, 0, oo), (y, -1, oo))"
    assert evaluate(read(nested), digits=6).ball.contains(1)


@pytest.mark.parametrize("upper", ["1", "oo"])
def test_the_deadline_stops_an_integral(upper):
    with pytest.raises(OutOfTime):
        evaluate(read(f"Integral(exp(-x^3), (x, 0, {upper}))"), digits=3000, deadline=Deadline(0.01))
