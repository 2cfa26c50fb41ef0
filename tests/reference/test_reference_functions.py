"""Closed forms and derivatives: Arb against mpmath at seeded random inputs and precisions, and the conventions."""

import random
from fractions import Fraction

import pytest
import sympy

from derivations.functions import FUNCTIONS
from derivations.notation import parse_conditions
from derivations.notation import parse_expression as read
from numeric.deadline import Deadline, OutOfTime
from numeric.reference import evaluate, truth
from numeric.reference.outcomes import Infinite, Undefined, Unknown, Value
from numeric.reference.scope import Known

# Each letter is an argument: n a small count, r a real number, u one between 0 and 1, and z, the default, any number.
ARGUMENTS = {
    **dict.fromkeys(("factorial2", "fibonacci", "lucas"), "n"),
    **dict.fromkeys(("erfinv", "erfcinv"), "u"),
    **dict.fromkeys(("gcd", "lcm", "KroneckerDelta"), "nn"),
    **dict.fromkeys(("atan2", "Mod", "Min", "Max"), "rr"),
    **dict.fromkeys(("polygamma", "polylog", "bernoulli"), "nz"),
    **dict.fromkeys(("elliptic_f", "elliptic_pi"), "uu"),
    **dict.fromkeys(("betainc", "betainc_regularized"), "uuuu"),
    "Heaviside": "r",
    "lerchphi": "unu",
}
WITHOUT_SLOPE = {"factorial2", "fibonacci", "lucas", "gcd", "lcm", "KroneckerDelta"}
WITH_CUTS = "log sqrt asin acos atan acot asec acsc asinh acosh atanh acoth asech acsch Ci Chi Ei li LambertW"
POLYNOMIALS = {"legendre", "assoc_legendre", "chebyshevt", "chebyshevu", "gegenbauer", "jacobi", "hermite"}
SLOW_IN_MPMATH = {"lerchphi", "elliptic_pi", "hyper"}


def random_arguments(name, generator):
    def real():
        return f"({generator.choice((-1, 1)) * (13 * generator.randint(0, 3) + generator.randint(1, 12))}/13)"

    makers = {
        "n": lambda: str(generator.randint(2, 7)),
        "u": lambda: f"({generator.randint(1, 16)}/17)",
        "r": real,
        "z": lambda: generator.choice([real(), f"({real()} + {real()}*sqrt(-1))"]),
    }
    arguments = [makers[letter]() for letter in ARGUMENTS.get(name, "z" * FUNCTIONS[name][0])]
    return [f"({arguments[0]}, 2/7)", f"({arguments[1]},)", arguments[2]] if name == "hyper" else arguments


def assert_routes_agree(formula, digits):
    first, second = (evaluate(read(formula), digits=digits, route=route) for route in ("first", "second"))
    inputs = formula, digits, first, second
    assert isinstance(first, Value) and isinstance(second, Value) and first.ball.overlaps(second.ball), inputs
    assert first.ball.rad() + second.ball.rad() < 10.0 ** (6 - digits) * (1 + abs(first.ball)), inputs


@pytest.mark.parametrize("name", FUNCTIONS)
def test_values_agree_between_the_libraries(name):
    generator = random.Random(name)
    for _ in range(1 if name in SLOW_IN_MPMATH else 3):
        digits = 12 if name in SLOW_IN_MPMATH else generator.randint(12, 45)
        assert_routes_agree(f"{name}({', '.join(random_arguments(name, generator))})", digits)


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - WITHOUT_SLOPE - SLOW_IN_MPMATH))
def test_taylor_series_agree_with_finite_differences(name):
    generator = random.Random(f"slope of {name}")
    *parameters, at = random_arguments(name, generator)
    if name in POLYNOMIALS:  # mpmath is slow at other degrees.
        parameters[0], at = "4", "3/7"
    elif name in ("hyper", "expint", "uppergamma"):
        at = "2/7"
    call = f"{name}({', '.join([*parameters, 'x'])})"
    assert_routes_agree(f"Subs(Derivative({call}, x, {generator.randint(1, 2)}), x, {at})", 12)


@pytest.mark.parametrize("name", WITH_CUTS.split())
def test_values_on_the_cuts_are_those_of_sympy(name):
    for real, imag in ((-3, 0), (3, 0), (-0.5, 0), (0.5, 0), (0, 3), (0, -3), (0, 0.5), (0, -0.5)):
        wanted = complex(getattr(sympy, name)(sympy.Rational(real) + sympy.I * sympy.Rational(imag)).evalf(20))
        found = evaluate(read(f"{name}({real} + ({imag})*sqrt(-1))"))
        assert complex(found.ball) == pytest.approx(wanted, rel=1e-13), (real, imag)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("0.1 + 0.2", Fraction(3, 10)),
        ("0^0", 1),
        ("sin(7*pi) + cos(pi/3)", Fraction(1, 2)),
        ("exp(pi*sqrt(-1))", -1),
        ("sqrt(9/4)*log(8, 2)", Fraction(9, 2)),
        ("binomial(-3, 2) + zeta(-1)", Fraction(71, 12)),
        ("Sum(1/j, (j, 3, 1)) + Product(j, (j, 3, 1))", 1),
        ("Subs(Derivative((x^2 - 1)^3, x, 3), x, 1)/48", 1),
        ("erf(oo) + exp(-oo) + atan(oo)/pi", Fraction(3, 2)),
    ],
)
def test_exact_values(formula, value):
    assert evaluate(read(formula)).exact == value


@pytest.mark.parametrize(
    ("formula", "kind"),
    [
        *((text, Undefined) for text in ("1/0", "tan(pi/2)", "gamma(-2)", "log(0)", "zeta(1)", "0*oo", "oo - oo")),
        *((text, Undefined) for text in ("bernoulli(1)", "fibonacci(sqrt(2))", "Piecewise((1, 1 < 0))")),
        *((text, Unknown) for text in ("1/(sqrt(2)^2 - 2)", "sin(oo)", "Subs(Derivative(abs(x), x), x, 0)")),
        ("Subs(Derivative(log(-1 + sqrt(-1)*x), x), x, 0)", Unknown),
        ("gamma(oo)", Infinite),
    ],
)
def test_what_has_no_finite_value(formula, kind):
    assert isinstance(evaluate(read(formula)), kind)


def test_the_second_route_does_not_step_over_a_pole():
    assert isinstance(evaluate(read("tan(sqrt(2)^2*pi/4)"), route="second"), Unknown)


def test_a_parameter_is_differentiated_by_differences_where_arb_has_no_bound():
    found = evaluate(read("Subs(Derivative(besselk(v, 2), v), v, 1)"), digits=20)
    assert found.ball.overlaps(evaluate(read("besselk(0, 2)/2")).ball) and found.ball.rad() < 1e-15


def test_the_deadline_stops_mpmath():
    with pytest.raises(OutOfTime):
        evaluate(read("elliptic_pi(-1, 2)"), digits=2000, route="second", deadline=Deadline(0.05))


@pytest.mark.parametrize(
    ("condition", "answer"),
    [("exp(pi) > pi^exp(1)", True), ("1 + exp(-200) <= 1", False), ("sqrt(-1) > 0", False), ("sqrt(2)^2 < 2", None)],
)
def test_truth(condition, answer):
    assert truth(parse_conditions(condition)[0]) is answer


def test_evaluated_parts_are_not_all_equal():
    assert len({Known(1), Known(2)}) == 2
