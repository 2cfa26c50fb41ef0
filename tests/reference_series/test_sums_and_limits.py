"""Each row of the tables has a formula and its known value. The values are model-labelled."""

from pathlib import Path

import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from derivations.notation import parse_expression
from numeric.reference import evaluate
from numeric.reference.outcomes import Diverges, Infinite, Undefined, Unknown, Value

_DIRECTIONS = {"diverges": 0, "diverges+": 1, "diverges-": -1}


def _rows(name):
    lines = (Path(__file__).parent / name).read_text().splitlines()
    return [[cell.strip() for cell in line.split(" | ")] for line in lines if line and not line.startswith("#")]


ROWS = _rows("sums.txt") + _rows("limits.txt")


def check(formula, expected, *, route="first", digits=15, may_give_up=False, least_bits=26):
    found = evaluate(parse_expression(formula), digits=digits, route=route)
    if may_give_up and isinstance(found, Unknown):
        return
    if expected in _DIRECTIONS:
        assert isinstance(found, Diverges), found
        assert found.direction == _DIRECTIONS[expected]
    elif expected == "undefined":
        assert isinstance(found, Undefined), found
    elif isinstance(truth := evaluate(parse_expression(expected), digits=digits + 100), Infinite):
        assert isinstance(found, Infinite), found
        assert found.direction == truth.direction
    else:
        assert isinstance(found, Value), found
        assert found.ball.overlaps(truth.ball), (found, truth)
        scale = 1 if truth.ball.contains(0) else abs(truth.ball)
        assert may_give_up or found.ball.rad() < scale * arb(2) ** -least_bits, found


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_first_route(row):
    check(row[0], row[1], may_give_up=len(row) > 2)


@pytest.mark.parametrize("row", [row for row in ROWS[::11] if "Integral" not in row[0]], ids=lambda row: row[0])
def test_second_route(row):
    check(row[0], row[1], route="second", may_give_up=len(row) > 2)


@pytest.mark.parametrize(
    ("formula", "expected", "digits"),
    [
        ("Sum(1/n^3, (n, 1, oo))", "zeta(3)", 100),
        ("Sum((-1)^n/(2*n + 1)^2, (n, 0, oo))", "Catalan", 100),
        ("Sum(1/factorial(n), (n, 0, oo))", "exp(1)", 1000),
        ("Limit((1 + 1/n)^n, n, oo)", "exp(1)", 200),
    ],
)
def test_many_digits(formula, expected, digits):
    check(formula, expected, digits=digits, least_bits=3 * digits)


def test_a_sum_or_limit_is_never_called_an_enclosure():
    for formula in ("Sum(1/2^n, (n, 0, oo))", "Limit(1/x, x, oo)"):
        assert evaluate(parse_expression(formula)).quality == "estimate"


def test_a_limit_that_exists_over_the_integers_only_is_left_open():
    assert isinstance(evaluate(parse_expression("Limit(sin(pi*n), n, oo)")), Unknown)


def _ratio(low, high):
    return st.fractions(low, high, max_denominator=1000).map(lambda value: f"({value})")


@settings(max_examples=8)
@given(_ratio(-3, 6), _ratio(1, 400), st.sampled_from(["first", "second"]))
def test_hurwitz_sums_have_their_value_or_diverge(power, shift, route):
    converges = evaluate(parse_expression(power)).exact > 1
    expected = f"zeta({power}, {shift})" if converges else "diverges+"
    check(f"Sum((n + {shift})^(-{power}), (n, 0, oo))", expected, route=route)


@settings(max_examples=8)
@given(_ratio(-2, 2), _ratio(-2, 2), st.sampled_from(["first", "second"]))
def test_power_series_have_a_value_just_inside_their_disc(real, imaginary, route):
    z = f"({real} + {imaginary}*sqrt(-1))"
    inside = evaluate(parse_expression(f"{real}^2 + {imaginary}^2")).exact <= 1
    formula = f"Sum({z}^n/n^2, (n, 1, oo))"
    if inside:
        check(formula, f"polylog(2, {z})", route=route)
    else:
        assert isinstance(evaluate(parse_expression(formula), route=route), Diverges)
