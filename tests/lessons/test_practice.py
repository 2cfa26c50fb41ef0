import io
import os
import subprocess

import pytest

from checks import InputError
from checks.lessons.exercises import exercises
from derivations import Paper, Step
from derivations.loading import builtin_paper
from derivations.papers import NAMES

SOURCE = """from derivations import Paper, Step
paper = Paper("algebra")
paper.symbol("x", "a positive number", "x > 0")
paper.chain("root", "sqrt(x^2)*(x + 1)", Step("= x*(x + 1)", "x is positive"), Step("= x^2 + x", "expand"))
paper.chain("slip", "(x + 1)^2", Step("= x^2 + 1"))
"""


@pytest.fixture
def algebra(tmp_path):
    (tmp_path / "algebra.py").write_text(SOURCE)
    return tmp_path / "algebra.py"


@pytest.fixture
def practise(workings, algebra, monkeypatch):
    def type_in(label, *lines):
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{line}\n" for line in lines)))
        done = workings("practice", algebra, label, "--budget", 60)
        assert done.status == 0
        return done.out

    return type_in


@pytest.fixture(scope="module")
def exercise():
    paper = Paper("p")
    paper.symbol("x", "a positive number", "x > 0")
    paper.symbol("w", "a weight", "w > 0")
    paper.define("half", "x/2")
    paper.chain("c", "(x^2 + x)/(x + 1)", Step("= x*(x + 1)/(x + 1)"), Step("= x", "cancel"))
    return exercises(paper)[1]


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        ("x", "right"),
        ("= sqrt(x^2)", "right"),
        ("2*half", "right"),
        ("x*abs(w)/w", "right"),
        (r"\frac{2x}{2}", "right"),
        ("x*(x + 1)/(x + 1) = x", "right"),
        ("x*(x + 1)/(x + 1)", "repeated"),
        ("((1+x)*x/(x+1))*1 + 0", "repeated"),
        ("(x^2 + x)/(x + 1)", "repeated"),
        ("-x/(x + 1)*(-(1 + x))", "repeated"),
        ("(x^2 + x)/(x + 1) + w - w", "repeated"),
        ("sqrt((x*(x + 1)/(x + 1))^2)", "repeated"),
        ("2*(x^2 + x)/(x + 1)", "wrong"),
        ("x + 1e-30", "wrong"),
        ("x + 1", "wrong"),
    ],
)
def test_judgements(exercise, answer, outcome):
    assert exercise.judge(answer, budget=60).outcome == outcome


@pytest.mark.parametrize("answer", ["x +", "y", "x(2)", "x + 5 = x", "__import__('os')", "="])
def test_what_cannot_be_read_is_neither_right_nor_wrong(exercise, answer):
    with pytest.raises(InputError):
        exercise.judge(answer, budget=60)


def test_renaming_a_dummy_variable_is_no_step():
    paper = Paper("p")
    paper.claim("half", "Integral(x, (x, 0, 1)) = 1/2")
    assert exercises(paper)[0].judge("Integral(u, (u, 0, 1))").outcome == "repeated"


@pytest.mark.parametrize(
    "answer", ["Integral(2*u*y*u/u/2 + y - y, (u, 0, 1))", "exp(log(Integral(y*x, (x, 0, 1))))", "area", "area*y^2/y/y"]
)
def test_a_disguise_is_no_step(answer):
    paper = Paper("p")
    paper.symbol("y", "height", "y > 0")
    paper.define("area", "Integral(x*y, (x, 0, 1))")
    paper.claim("half", "Integral(x*y, (x, 0, 1)) = y/2")
    assert exercises(paper)[0].judge(answer, budget=60).outcome == "repeated"


def test_half_a_step_is_a_step():
    paper = Paper("p")
    paper.claim("square", "(x + 1)^2 = x^2 + 2*x + 1")
    assert exercises(paper)[0].judge("(x + 1)*(x + 1)", budget=60).outcome == "right"


def test_a_printed_number_is_judged_at_its_rounding():
    paper = Paper("p")
    paper.claim("third", "1/3 ~= 0.33")
    (third,) = exercises(paper)
    assert [third.judge(text, budget=60).outcome for text in ("0.33", "0.333", "0.34")] == ["right", "right", "wrong"]


def test_a_dialogue_through_a_pipe(practise):
    out = practise("root", "hint", "x^2", "x +", "x + x*x", "x*x + x", "x^2 + x")
    said = ["Hint: x is positive", "Wrong. Counterexample: at x = ", "Cannot read", "Correct", "No step yet", "Correct"]
    for words in said:
        assert words in out
        out = out.partition(words)[2]
    assert out.endswith("2 of 2 solved.\n")


def test_the_line_stays_hidden_until_it_is_asked_for(practise):
    assert "x*(x + 1)" not in practise("root", "hint", "hint", "hint", "hint")
    out = practise("root", "show", "quit")
    assert "= x*(x + 1)" in out
    assert out.endswith("0 of 2 solved, 1 shown, 1 left.\n")


def test_nobody_is_marked_against_a_false_line(practise):
    out = practise("slip", "x^2 + 2*x + 1")
    assert "= x^2 + 1\n      [refuted]" in out
    assert "Wrong" not in out


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_at_a_terminal(command, algebra):
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"x*(1 + x)\nquit\n")
    done = subprocess.run([*command, "practice", algebra, "root"], stdin=terminal, capture_output=True, timeout=300)
    os.close(keyboard)
    os.close(terminal)
    assert done.returncode == 0
    assert b"1 of 2 solved" in done.stdout


@pytest.mark.parametrize("name", NAMES)
def test_every_hidden_line_of_a_paper_can_be_typed(name):
    for exercise in exercises(builtin_paper(name)):
        assert exercise.judge(str(exercise.link.right)).outcome == "right", exercise.link.id
        assert exercise.hints(), exercise.link.id
