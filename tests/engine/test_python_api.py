import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from checks import InputError, assert_holds, check, verify
from derivations import MarkovChain, Ode, Paper, Recurrence, Step, root_of


def test_the_assertion_helper_shows_the_counterexample():
    assert_holds("sqrt(x^2) = x", "x >= 0", proved=True)
    with pytest.raises(AssertionError, match="at x = -1: left 1, right -1"):
        assert_holds("sqrt(x^2) = x")
    with pytest.raises(AssertionError, match="undecided"):
        assert_holds("1/(x - x) = 1")


def test_a_chain_answers_with_its_weakest_link():
    assert str(verify("2*x = x + x = x^2 = x*x").claim) == "x + x = x^2"


def test_it_works_from_threads_and_inside_an_event_loop():
    async def as_in_jupyter():
        return verify("x + x = 2*x").verdict

    with ThreadPoolExecutor(2) as threads:
        verdicts = list(threads.map(verify, [f"x + {n} = {n} + x*{n}" for n in range(4)]))
    assert [verdict.verdict for verdict in verdicts] == ["refuted", "proved", "refuted", "refuted"]
    assert asyncio.run(as_in_jupyter()) == "proved"


def test_the_deepest_formula_allowed_reaches_a_worker():
    assert verify("sin(-" * 98 + "x" + ")" * 98 + " <= 1", budget=60).holds


@pytest.mark.parametrize("arguments", [(3,), ("x = x", [1]), ("x = x", "x >")])
def test_bad_arguments_raise_input_errors(arguments):
    with pytest.raises(InputError):
        verify(*arguments)


def test_closed_forms_are_checked_against_declared_processes():
    paper = Paper("processes")
    paper.symbol("t", "time", "t >= 0")
    paper.symbol("r", "rate", "r > 0")
    paper.symbol("n", "count", "n in integers, n >= 1")
    deaths = MarkovChain(start={"j": "n"}, jumps=[("r*j", {"j": "j - 1"})])
    cases = {
        "chain": (deaths.mean("j", at="t"), "n*exp(-r*t)"),
        "total": (deaths.total("j"), "n/r"),
        "ode": (Ode(time="t", start={"y": 1}, slopes={"y": "-r*y^2"}).value("y", at="t"), "1/(1 + r*t)"),
        "steps": (Recurrence(index="j", start={"y": 0}, update={"y": "y + j"}).value("y", after="n"), "n*(n - 1)/2"),
        "root": (root_of("x^2 - r", "x", 0, "r + 1"), "sqrt(r)"),
    }
    for name, (process, closed_form) in cases.items():
        paper.define(name, process)
        paper.claim(name, f"{name} = {closed_form}")
        paper.claim(f"{name}-changed", f"{name} = 1.001*{closed_form}")
    verdicts = check(paper, budget=60).verdicts
    assert {name for name, verdict in verdicts.items() if verdict.holds} == {f"processes/{name}" for name in cases}
    assert sum(verdict.verdict == "refuted" for verdict in verdicts.values()) == len(cases)


def test_an_equation_follows_from_earlier_ones_only_when_they_are_given():
    paper = Paper("model")
    paper.model("balance", "S + I = N")
    paper.claim("with", "S = N - I", given="balance")
    paper.claim("without", "S = N - I")
    result = check(paper)
    assert [result.status(entry) for entry in paper.entries] == ["assumption", "holds", "refuted"]


def test_later_results_inherit_or_survive_an_erratum():
    paper = Paper("slip")
    paper.erratum("square", printed="(a + b)^2 = a^2 + b^2", corrected="(a + b)^2 = a^2 + 2*a*b + b^2", note="")
    paper.erratum("heir", printed="(a + 1)^2 = a^2 + 1", condition="a = 0", note="", uses="square")
    paper.chain("lucky", "(a + b)^2 + (a - b)^2", Step("= 2*a^2 + 2*b^2"), uses="square")
    result = check(paper)
    assert result.exit_status == 0
    assert [entry.label for entry in result.inherit(paper.entries[0])] == ["heir"]
    assert [entry.label for entry in result.survive(paper.entries[0])] == ["lucky"]


def test_not_reproduced_is_not_refuted():
    paper = Paper("fit")
    paper.not_reproduced("slope", "22/7 ~= 3.2", "read as a plain ratio")
    result = check(paper)
    (verdict,) = result.verdicts.values()
    assert (verdict.verdict, verdict.counterexample, result.exit_status) == ("undecided", None, 0)


def test_a_paper_of_definitions_alone_is_no_pass():
    paper = Paper("empty")
    paper.define("y", "x^2")
    assert check(paper).exit_status == 3
