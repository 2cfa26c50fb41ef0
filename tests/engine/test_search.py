import dataclasses

import pytest

from checks import Verdict, engine
from checks.engine import decide
from checks.prover import Proof
from derivations.claim import parse_claims
from derivations.errors import EmptyDomainError


def verdict_on(text, assume="", **options):
    return decide(parse_claims(text, assume)[0], budget=60, **options)


@pytest.mark.parametrize(
    ("claim", "assume", "inputs"),
    [
        ("sqrt(x^2) = x", "", {"x": "-1"}),
        ("abs(x - 1000) = 1000 - x", "x > 0", {"x": "1001"}),
        ("Min(x, 10^9) = x", "", {"x": "1000000001"}),
        ("Piecewise((1, x = 17/3), (0, True)) = 0", "", {"x": "17/3"}),
        ("KroneckerDelta(m, n) = 0", "m in integers, n in integers", {"m": "1", "n": "1"}),
        ("sign(x) = 1", "x >= 0", {"x": "0"}),
        ("x^2 > 0", "", {"x": "0"}),
        ("2^n > n^2", "n in integers, n >= 3", {"n": "3"}),
        ("conjugate(sqrt(z)) = sqrt(conjugate(z))", "z in complex", {"z": "-1"}),
        ("abs(z)^2 = z^2", "z in complex", {"z": "sqrt(-1)"}),
        ("1/3^50 = 1/3^60", "", {}),
        ("x*y = 1", "x^2 + y^2 = 1", {"x": "0", "y": "1"}),
    ],
)
def test_the_counterexample_is_the_simplest(claim, assume, inputs):
    verdict = verdict_on(claim, assume)
    assert verdict.verdict == "refuted", verdict
    assert dict(verdict.counterexample.inputs) == inputs
    assert verdict.counterexample.left != verdict.counterexample.right or ">" in claim


@pytest.mark.parametrize(
    ("claim", "assume"),
    [
        ("abs(a - 2*b) = a - 2*b", "0 < b < a"),
        ("x*y <= 1/5", "x + y = 1"),
        ("(x - 13/7)^2 >= 1/10^8", ""),
        ("tanh(2000) = 1", ""),
        ("sin(x) + exp(-1500) = sin(x)", "x > 1"),
        ("f(x + y) = f(x) + f(y)", ""),
        ("x < 10^6 + 1/2", "10^6 < x < 10^6 + 1"),
        ("Sum(1/j, (j, 1, n)) < 5", "n >= 1"),
        ("harmonic(n) < 30", "n in integers, n >= 1"),
        ("x^(1/100) < log(x)", "x > 3"),
        ("Sum(1/factorial(j), (j, 0, 1000)) = exp(1)", ""),
        ("Integral(x + exp(-150), (x, 0, 1)) = 1/2", ""),
        ("Sum(exp(-200)*200^j/factorial(j), (j, 1, oo)) = 1", ""),
        ("Integral(x^a, (x, 0, 1)) = 1/(a + 1)", "a > -1.001"),
        ("Sum(x^j/j, (j, 1, oo)) = -log(1 - x)", "-1.01 < x < 1"),
        ("Integral(cos(m*x)*cos((n + 37)*x), (x, 0, 2*pi)) = 0", "m in integers, n in integers, m >= 1, n >= 1"),
        ("log(exp(z)) = z", "z in complex, abs(im(z)) <= pi"),
        ("asinh(sinh(z)) = z", "z in complex, abs(z) < 1.58"),
        ("abs(sin(n)) > 1/10000", "n in integers, n >= 1"),
        ("Limit(1/x, x, 0) = oo", ""),
        ("Sum(j*(b/g)^j, (j, 0, oo)) = b*g/(g - b)^2", "0 < b < 1, g > 0.95"),
        ("Limit(exp((b*S - g)*t), t, oo) = 0", "0 < b < 1, 0 < S < 1, g > 0.9"),
        ("Sum(sin(j*x)/j, (j, 1, n)) <= 1.8", "n >= 1, 0 < x < pi"),
        ("Integral(cos(3*m*t)*cos(7*n*t), (t, 0, 2*pi)) = 0", "m in integers, n in integers, m >= 1, n >= 1"),
        ("Integral(legendre(n, x)*legendre(20, x), (x, -1, 1)) = 0", "n in integers, n >= 0"),
        ("Sum(Min(j, 100), (j, 1, n)) = n*(n + 1)/2", "n >= 1"),
        ("Integral(x^a/(1 + x)^200, (x, 0, oo)) = beta(a + 1, 199 - a)", "a > 0"),
        ("Sum(binomial(2*j, j)*x^j, (j, 0, oo)) = 1/sqrt(1 - 4*x)", "-0.26 < x < 0.25"),
        ("Limit((a/200)^n, n, oo) = 0", "a > 0"),
        ("loggamma(z) = log(gamma(z))", "z in complex, re(z) > 0, abs(im(z)) < 1"),
        ("log(z*w) = log(z) + log(w)", "z in complex, w in complex, re(z) > 0, re(w) > -0.01"),
        ("Max(6 - y + x, 3.064) = 6 - y + x", "-2 < x < 5, 0 < y < 1"),
        ("abs(sin(x^2 + x)/x + 0.5759) = sin(x^2 + x)/x + 0.5759", ""),
        ("sqrt((cos(1/20 - x) + 0.9999)^2) = cos(1/20 - x) + 0.9999", "x > 0"),
        ("asin(sin(4.27*x*exp(-x))) = 4.27*x*exp(-x)", "x > 1.0001"),
        ("Sum(exp(-j^2/100), (j, -oo, oo)) = 10*sqrt(pi)", ""),
        ("Integral(cos(100*x)^2/(1 + x^2), (x, -oo, oo)) = pi/2", ""),
    ],
)
def test_failures_that_plain_sampling_misses(claim, assume):
    assert verdict_on(claim, assume).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "assume"),
    [
        ("abs(a - b) = a - b", "0 < b < a"),
        ("x*y <= 1/4", "x + y = 1"),
        ("x^2 + y^2 = 1", "x = cos(t), y = sin(t)"),
        ("Sum(j, (j, 3, n)) = 0", "n in integers, n < 3"),
        ("sin(pi*n) = 0", "n in integers"),
        ("exp(x) > 0", ""),
        ("Integral(exp(-x^2)*cos(20*x), (x, -oo, oo)) = sqrt(pi)*exp(-100)", ""),
    ],
)
def test_claims_that_hold_on_their_domain(claim, assume):
    verdict = verdict_on(claim, assume)
    assert verdict.holds, verdict


@pytest.mark.parametrize(
    "claim",
    [
        "1 + exp(-10^6) = 1",
        "Integral(exp(-x^2), (x, -100, 100)) = sqrt(pi)",
        "Integral(exp(-x - y), (x, 0, 100), (y, 0, oo)) = 1",
        "Integral(exp(-x^2)*cos(40*x), (x, -oo, oo)) = 0",
        "Integral(exp(-x^2/1000)*cos(x)^2, (x, -oo, oo)) = sqrt(1000*pi)/2",
        "Sum(exp(-j^2/1000), (j, -oo, oo)) = sqrt(1000*pi)",
        "Sum(1/(j^2 + 10^6), (j, 1, oo)) = pi/2000 - 1/2000000",
    ],
)
def test_a_difference_too_small_to_see_is_not_confirmed(claim):
    assert not decide(parse_claims(claim)[0], budget=3).holds


@pytest.mark.parametrize(
    ("claim", "assume"),
    [
        ("gcd(n^5 + 5, (n + 1)^5 + 5) = 1", "n in integers, n >= 1"),  # It fails at 533,360.
        ("abs(a^2 - 61*b^2) >= 2", "a in integers, b in integers, a > 0, b > 0"),  # At 29718, 3805.
        ("abs(pi - p/q) > 1/q^3", "p in integers, q in integers, q > 7"),  # At 355/113.
        ("sin(x) + sin(sqrt(2)*x) < 1.999999999", ""),
        ("Limit(f(x)/exp(x^2), x, oo) = 0", ""),
        ("Integral(Derivative(f(x), x)^2, (x, 0, 1)) <= 1000*Integral(f(x)^2, (x, 0, 1))", ""),
    ],
)
def test_samples_do_not_confirm_what_they_say_nothing_of(claim, assume):
    assert not verdict_on(claim, assume).holds


def test_a_tiny_difference_is_shown():
    found = verdict_on("(1 + 1/10^2000)^2 = 1 + 2/10^2000").counterexample
    assert (found.left, found.right) == ("1 + 1e-4000", "1")


def test_a_cancelled_pole_earns_a_note():
    verdict = verdict_on("(x^2 - 1)/(x - 1) = x + 1")
    assert verdict.verdict == "proved"
    assert any("x = 1" in note for note in verdict.notes)


def test_a_side_that_is_nearly_never_defined_does_not_hold():
    verdict = verdict_on("x^r = 1/Product(2*k - 2, (k, 1, r))", "r in integers, r >= 0")
    assert verdict.verdict == "undecided"
    assert "only where r = 0" in verdict.reason


def test_a_divergence_is_the_counterexample():
    verdict = verdict_on("Integral(exp(-a*t), (t, 0, oo)) = 1/a")
    assert verdict.counterexample.left.startswith("diverges")


def test_a_false_proof_does_not_make_a_verdict(monkeypatch):
    monkeypatch.setattr(engine, "prove", lambda claim, deadline: Proof("wishful thinking"))
    assert verdict_on("sqrt(x^2) = x").verdict == "refuted"
    assert verdict_on("1/(x - x) = 1").verdict == "undecided"


def test_without_a_proof_cheap_claims_go_to_a_thousand_digits(monkeypatch):
    monkeypatch.setattr(engine, "prove", lambda claim, deadline: None)
    verdict = verdict_on("atan(1/2) + atan(1/3) = pi/4")
    assert (verdict.verdict, verdict.evidence) == ("confirmed", "enclosure")
    assert verdict.digits >= 1000


@pytest.mark.parametrize(
    "assume", ["x > 1, x < 0", "x^2 < 0", "0 < x < 1, x in integers", "x < y, y < z, z < x", "x^2 > 4, -1 < x < 1"]
)
def test_an_empty_domain_is_bad_input(assume):
    with pytest.raises(EmptyDomainError, match="contradictory"):
        verdict_on("x = x", assume)


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("1/3 ~= 0.33", "confirmed"),
        ("1/3 ~= 0.34", "refuted"),
        ("1/3 ~= 0.330", "refuted"),
        ("Rounded(0.3)*3 ~= 1.0", "confirmed"),
        ("Rounded(0.30)*3 ~= 1.0", "refuted"),
    ],
)
def test_printed_numbers_are_compared_at_their_rounding(claim, verdict):
    assert verdict_on(claim).verdict == verdict


def test_a_verdict_is_frozen_and_repeatable_and_needs_its_counterexample():
    verdict = verdict_on("exp(x*y) = exp(x)*exp(y)")
    assert verdict == verdict_on("exp(x*y) = exp(x)*exp(y)")
    with pytest.raises(dataclasses.FrozenInstanceError):
        verdict.verdict = "proved"
    with pytest.raises(ValueError, match="counterexample"):
        Verdict(verdict.claim, "refuted", "trust me")
