import math

import pytest

from derivations.errors import InputError
from derivations.expr import Derivative, Lambda, Sym, number
from derivations.notation import parse_expression
from derivations.processes import MarkovChain, Ode, Recurrence, computed, root_of, simulated
from numeric.reference import evaluate
from numeric.reference.outcomes import Diverges, Undefined, Unknown, Value

ROUTES = pytest.mark.parametrize("route", ["first", "second"])
POINT = {name: parse_expression(text) for name, text in {"n": "12", "r": "3/7", "t": "5", "a": "2"}.items()}

DEATHS = MarkovChain(start={"h": "n"}, jumps=[("r*h", {"h": "h - 1"})])
SWITCH = MarkovChain(start={"h": 0}, jumps=[("a*(1 - h)", {"h": 1}), ("h", {"h": 0})])
EQUAL_RATES = MarkovChain(start={"h": 0}, jumps=[("r*Heaviside(5/2 - h)", {"h": "h + 1"})])
RUIN = MarkovChain(start={"h": 1}, jumps=[("a*h*(3 - h)", {"h": "h + 1"}), ("h*(3 - h)", {"h": "h - 1"})])
LOGISTIC = Ode(time="s", start={"y": "1/100"}, slopes={"y": "r*y*(1 - y)"})
LOGISTIC_SOLUTION = "1/(1 + 99*exp(-r*t))"


def slope(formula, name, order=1):
    return Derivative(Lambda((name,), formula), Sym(name), number(order))


def scalar_ode(start, rule, at):
    return Ode(time="s", start={"y": start}, slopes={"y": rule}).value("y", at=at)


CASES = {
    "chain": (DEATHS.mean("h", at="t"), "n*exp(-r*t)"),
    "chain, late": (DEATHS.mean("h", at="1000*t"), "n*exp(-1000*r*t)"),
    "chain with a cycle": (SWITCH.mean("h", at="t"), "a/(1 + a)*(1 - exp(-(1 + a)*t))"),
    "chain with equal rates": (EQUAL_RATES.mean("KroneckerDelta(h, 2)", at="t"), "(r*t)^2*exp(-r*t)/2"),
    "stationary law": (SWITCH.mean("h", at="oo"), "a/(1 + a)"),
    "absorption": (RUIN.mean("h/3", at="oo"), "4/7"),
    "total": (DEATHS.total("h"), "n/r"),
    "chain, by time": (slope(DEATHS.mean("h", at="t"), "t"), "-r*n*exp(-r*t)"),
    "chain, by a rate": (slope(DEATHS.mean("h", at="t"), "r", 2), "t^2*n*exp(-r*t)"),
    "total, by a rate": (slope(DEATHS.total("h"), "r"), "-n/r^2"),
    "ode": (LOGISTIC.value("y", at="t"), LOGISTIC_SOLUTION),
    "ode, settled": (LOGISTIC.value("y", at="10^6"), "1"),
    "ode, backwards": (LOGISTIC.value("y", at="-t"), "1/(1 + 99*exp(r*t))"),
    "ode, leaving an equilibrium": (scalar_ode("1/10^12", "y*(1 - y)", 28), "1/(1 + (10^12 - 1)*exp(-28))"),
    "ode with a kink": (scalar_ode(1, "-abs(s - 1)*y", 2), "exp(-1)"),
    "ode with exp": (scalar_ode(0, "exp(-y)", "t"), "log(1 + t)"),
    "ode with a power and a quotient": (scalar_ode(1, "y^(1/2)/(1 + s)", "t"), "(1 + log(1 + t)/2)^2"),
    "ode with a sine": (scalar_ode(1, "y*sin(s)", 2), "exp(1 - cos(2))"),
    "system": (Ode(time="s", start={"y": 0, "v": 1}, slopes={"y": "v", "v": "-y"}).value("y", at="t"), "sin(t)"),
    "ode, by time": (slope(LOGISTIC.value("y", at="t"), "t"), f"Derivative({LOGISTIC_SOLUTION}, t)"),
    "root": (root_of("x^2 - a", "x", 0, "oo"), "sqrt(a)"),
    "root near a bound": (root_of("1 - x - exp(-1.001*x)", "x", 0, 1), "1 + LambertW(-1.001*exp(-1.001))/1.001"),
    "root, by a parameter": (slope(root_of("x^2 - a", "x", 0, "oo"), "a"), "1/(2*sqrt(a))"),
    "recurrence": (Recurrence(index="j", start={"y": 0}, update={"y": "y + j"}).value("y", after="n"), "66"),
}


@ROUTES
@pytest.mark.parametrize("name", CASES)
def test_a_process_agrees_with_its_closed_form(name, route):
    formula, closed_form = CASES[name]
    found, truth = evaluate(formula, POINT, route=route), evaluate(parse_expression(closed_form), POINT, digits=80)
    assert found.ball.overlaps(truth.ball)
    assert found.ball.rel_accuracy_bits() > (75 if route == "first" else 25)


def test_an_ode_has_a_derivative_by_a_parameter():
    found = evaluate(slope(LOGISTIC.value("y", at="t"), "r"), POINT, digits=15)
    assert found.ball.overlaps(evaluate(parse_expression(f"Derivative({LOGISTIC_SOLUTION}, r)"), POINT).ball)
    assert found.ball.rel_accuracy_bits() > 30


@ROUTES
@pytest.mark.parametrize(
    ("formula", "kind"),
    [
        (DEATHS.total("1"), Diverges),
        (DEATHS.mean("h", at="-1"), Undefined),
        (MarkovChain(start={"h": 0}, jumps=[("-1", {"h": 1})]).mean("h", at=1), Undefined),
        (MarkovChain(start={"h": 0}, jumps=[("1", {"h": "h + 1"})]).mean("h", at=1), Unknown),
        (scalar_ode(1, "y^2", 2), Diverges),
        (root_of("x^2 - 2", "x", -3, 3), Undefined),
        (root_of("1/(x - 1/3)", "x", 0, 1), Unknown),
        (root_of("x^2 + 1", "x", 0, 1), Unknown),
    ],
)
def test_what_has_no_value_gets_none(formula, kind, route):
    assert isinstance(evaluate(formula, POINT, digits=10, route=route), kind)


@ROUTES
def test_an_end_that_cannot_be_reached_has_chance_exactly_zero(route):
    assert evaluate(DEATHS.mean("h", at="oo"), POINT, route=route).ball.is_zero()


def test_a_root_at_a_bound_has_all_its_places():
    found = evaluate(root_of("exp(x) - 1", "x", 0, "oo"), digits=60)
    assert found.ball.contains(0) and found.ball.rad() < 1e-55


def noisy_solver(x):
    print("working")
    return math.exp(x) * (1 + 1e-7)


def coin(p, *, seed):
    return p + seed / 1000, 0.01


def test_a_solver_is_good_to_its_tolerance(capsys):
    found = evaluate(computed(f"{__file__}:noisy_solver", "a", tolerance=1e-6), POINT)
    assert isinstance(found, Value) and found.quality == "estimate"
    assert found.ball.contains(math.exp(2)) and not found.ball.contains(math.exp(2) * (1 + 3e-6))
    assert not capsys.readouterr().out


@ROUTES
def test_a_solver_has_a_derivative(route):
    found = evaluate(slope(computed("math:exp", "a"), "a"), POINT, route=route)
    assert found.ball.contains(math.exp(2)) and found.ball.rad() < 1e-3


def test_a_simulation_has_five_standard_errors_and_a_seed_for_each_route():
    formula = simulated(f"{__file__}:coin", "1/2")
    first, second = (evaluate(formula, route=route) for route in ("first", "second"))
    assert first.quality == "simulation"
    assert float(first.ball.real.rad()) == pytest.approx(0.05)
    assert first.ball.mid() != second.ball.mid()


def test_a_function_that_raises_is_named_with_its_error():
    assert evaluate(computed("math:log", -1)).reason.startswith("log(-1) raised ValueError")


@pytest.mark.parametrize(
    ("formula", "message"),
    [(computed("math:frexp", 1), "must return one real number"), (computed("math:nothing", 1), "cannot load")],
)
def test_a_function_that_cannot_serve_is_bad_input(formula, message):
    with pytest.raises(InputError, match=message):
        evaluate(formula)
