import pytest

from checks.engine import decide
from derivations.claim import parse_claims

GAMMA_MOMENT = "Integral(x^(k + 1)*exp(-x/t)/(gamma(k)*t^k), (x, 0, oo))"


def suggestions(text, assume=""):
    verdict = decide(parse_claims(text, assume)[0], budget=120, repair=True)
    assert verdict.verdict == "refuted"
    assert all(decide(suggestion.claim, budget=60).holds for suggestion in verdict.suggestions)
    return [suggestion.change for suggestion in verdict.suggestions]


@pytest.mark.parametrize(
    ("claim", "assume", "change"),
    [
        ("(a - b)^2 = a^2 + 2*a*b + b^2", "", "change the sign of 2*a*b"),
        ("(a + b)^2 = a^2 + b^2", "", "add the term 2*a*b"),
        ("Derivative(x^5, x) = 5*x^3", "", "change the exponent of x from 3 to 4"),
        ("Integral(exp(-r*t)*t, (t, 0, oo)) = 2*(1/r)^2", "r > 0", "remove the factor 2"),
        ("1/(1 - q) = Sum(q^j, (j, 1, oo))", "0 < q < 1", "change the lower limit from 1 to 0"),
        ("Integral(exp(-x^2), (x, 0, oo)) = sqrt(pi)", "", "multiply by 1/2"),
        ("x^2 > 0", "", "change > to >="),
        ("sqrt(x^2) = x", "", "assume x >= 0"),
        ("Integral(exp(-a*t), (t, 0, oo)) = 1/a", "", "assume a > 0"),
        ("abs(x + 2*a) = x + 2*a", "", "assume x >= -2*a"),
        ("Integral(1/cos(x)^2, (x, 0, b)) = tan(b)", "0 < b < 1.6", "assume b < pi/2"),
        ("Derivative(e^x, x) = e^x", "", "write exp(1) for the symbol e"),
        ("exp(I*pi) = -1", "", "write sqrt(-1) for the symbol I"),
        (f"{GAMMA_MOMENT} = k*t*(k*t + 1)", "k > 0, t > 0", "assume t = 1"),
        (f"{GAMMA_MOMENT} = k*t*(k*t + 1)", "k > 0, t > 0", "change 1 to t"),
    ],
)
def test_a_small_repair_is_found_and_holds(claim, assume, change):
    assert change in suggestions(claim, assume)


def test_nothing_is_suggested_where_nothing_small_helps():
    assert suggestions("gamma(7/3) = exp(sin(5)) + zeta(5)") == []
