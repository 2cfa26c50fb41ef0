"""The prover alone, with no numeric check to catch its mistakes."""

from __future__ import annotations

import re
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from checks.prover import Proof, prove
from derivations.claim import Claim, parse_assumptions, parse_claims
from derivations.expr import Expr, ForAll, Lambda, Rounded, number
from derivations.notation import parse_expression
from derivations.processes import MarkovChain, Ode, Recurrence, computed, root_of
from numeric.deadline import Deadline


@pytest.fixture(autouse=True)
def no_errors(caplog):
    """An error inside the prover is only logged, but fails the test."""
    caplog.set_level("DEBUG", "checks.prover")
    yield
    assert not caplog.get_records("call")


def read(line: str) -> Claim:
    line = re.sub(r"\bI\b", "sqrt(-1)", line).replace(":C", " in complex").replace(":Z", " in integers")
    text, _, assume = line.partition(" | ")
    (claim,) = parse_claims(text, [assume] if assume else [])
    return claim


def lines(name: str) -> list[str]:
    text = Path(__file__).with_name(name).read_text(encoding="utf-8")
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def proof_of(claim: Claim) -> Proof | None:
    return prove(claim, Deadline())


def equation(left: Expr, right: str, assume: str = "") -> Claim:
    return Claim(left, "=", parse_expression(right), parse_assumptions([assume] if assume else []))


@pytest.mark.parametrize("line", lines("theorems.txt"))
def test_a_theorem_is_proved(line):
    assert proof_of(read(line))


@pytest.mark.parametrize("line", [line for line in lines("theorems.txt") if " = " in line.partition(" | ")[0]][::3])
def test_a_theorem_that_is_off_by_very_little_is_not_proved(line):
    claim = read(line)
    assert proof_of(replace(claim, right=claim.right + parse_expression("1/10^60"))) is None


@pytest.mark.parametrize("line", lines("fallacies.txt"))
def test_a_fallacy_is_not_proved(line):
    assert proof_of(read(line)) is None


def ode(slope: str, start: str = "1") -> Expr:
    return Ode(time="s", start={"y": start}, slopes={"y": slope}).value("y", at="t")


STAGES = MarkovChain(
    start={"early": 1, "late": 0},
    jumps=[("a*early", {"early": 0, "late": 1}), ("m*early", {"early": 0}), ("b*late", {"late": 0})],
)
RATES = "a > 0, b > 0, m >= 0, t >= 0"
SAVINGS = Recurrence(index="j", start={"y": 0}, update={"y": "r*y + 1"}).value("y", after="n")
EPIDEMIC = Ode(time="s", start={"x": "1 - e", "y": "e"}, slopes={"x": "-b*x*y", "y": "b*x*y"})


@pytest.mark.parametrize(
    ("process", "right", "wrong", "assume"),
    [
        (ode("-f(s)*y"), "exp(-Integral(f(s), (s, 0, t)))", "exp(-f(t)*t)", "t >= 0"),
        (ode("r*y*(1 - y)", "p"), "1/(1 + (1/p - 1)*exp(-r*t))", "1/(1 + exp(-r*t)/p)", "0 < p < 1, r > 0, t >= 0"),
        (ode("-y^3"), "1/sqrt(1 + 2*t)", "1/sqrt(4 + 2*t)", "t >= 0"),
        (EPIDEMIC.value("x + y", at="t"), "1", "1 - e", "0 < e < 1, b > 0, t >= 0"),
        (SAVINGS, "(r^n - 1)/(r - 1)", "r^n/(r - 1)", "n in integers, n >= 0, r > 1"),
        (STAGES.total("early + late"), "(1 + a/b)/(a + m)", "1/(a + m) + 1/b", RATES),
        (STAGES.mean("early", at="t"), "exp(-(a + m)*t)", "exp(-a*t)", RATES),
        (STAGES.mean("1 - late", at="oo"), "1", "0", RATES),
        (root_of("x^2 - a", "x", 0, "oo"), "sqrt(a)", "-sqrt(a)", "a > 0"),
    ],
)
def test_a_process_is_matched_with_its_closed_form_and_no_other(process, right, wrong, assume):
    assert proof_of(equation(process, right, assume))
    assert proof_of(equation(process, wrong, assume)) is None


def test_a_solution_is_not_continued_past_its_pole_or_where_it_is_not_unique():
    assert proof_of(equation(ode("y^2"), "1/(1 - t)", "t >= 0")) is None
    assert proof_of(equation(ode("2*sqrt(y)", "0"), "t^2", "t >= 0")) is None


def test_a_condition_on_a_function_is_used_only_where_it_holds():
    where, holds = (Lambda(("u",), parse_assumptions(text)[0]) for text in ("u >= 0", "f(u) > 0"))
    for text, expected in (("Integral(x*f(x), (x, 0, 1)) > 0", True), ("Integral(f(x), (x, -1, 1)) > 0", False)):
        assert bool(proof_of(replace(read(text), assumptions=(ForAll(where, holds),)))) is expected


def test_a_proof_names_its_method_and_what_it_takes_for_granted():
    assert proof_of(read("Integral(x^a*exp(-x), (x, 0, oo)) = gamma(a + 1) | a > 0")) == Proof("gamma integral")
    proof = proof_of(read("Integral(2*f(x), (x, 0, oo)) = 2*Integral(f(y), (y, 0, oo))"))
    assert proof is not None
    assert "converge" in proof.notes[0]


def test_printed_and_computed_numbers_are_never_proved():
    for side in (Rounded("0.50"), computed("math:sqrt", 4)):
        assert proof_of(Claim(side, "=", side)) is None
    assert proof_of(Claim(number(1), "~=", number(1))) is None


def test_an_expired_deadline_gives_no_proof():
    assert prove(read("x = x"), Deadline(0)) is None


@pytest.mark.parametrize(
    "line", ["(x + y + z + 1)^5000 = x", "factorial(10^5) = 1", "Sum(k^k, (k, 1, 10^9)) = 1", "1/0 = 1/0"]
)
def test_huge_and_undefined_claims_are_given_up(line):
    assert proof_of(read(line)) is None


def test_it_works_outside_the_main_thread():
    found = []
    thread = threading.Thread(target=lambda: found.append(proof_of(read("sin(2*x) = 2*sin(x)*cos(x)"))))
    thread.start()
    thread.join()
    assert found[0]


def test_an_integral_against_a_density_is_strictly_positive():
    everywhere, holds = (Lambda(("u",), parse_assumptions(text)[0]) for text in ("u >= 0", "f(u) >= 0"))
    law, claim = ForAll(everywhere, holds), read("Integral(x*exp(-x)*f(x), (x, 0, oo)) > 0")
    assert proof_of(replace(claim, assumptions=(law, *parse_assumptions("Integral(f(x), (x, 0, oo)) = 1"))))
    assert proof_of(replace(claim, assumptions=(law,))) is None
