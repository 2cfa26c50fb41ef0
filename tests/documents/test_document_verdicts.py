"""The documents in data/ are model-written, and `ERR` marks the line of each mistake that was planted in them."""

from pathlib import Path

import pytest

import checks
from derivations.errors import InputError

DATA = Path(__file__).parent / "data"
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("name", ["mechanics.tex", "epidemics.tex", "probability.md", "calculus.md", "traps.md"])
def test_the_planted_mistakes_are_refuted_and_nothing_else(name):
    planted = [number for number, line in enumerate((DATA / name).read_text("utf-8").splitlines(), 1) if "ERR" in line]
    rows = checks.check(DATA / name, budget=120, jobs=1).json_rows()
    assert [row["line"] for row in rows if row["verdict"] == "refuted"] == planted
    assert sum(row["verdict"] in ("proved", "confirmed") for row in rows) >= 8


def test_a_slip_in_the_middle_of_a_chain_is_one_finding(outcomes):
    assert outcomes("$$(a+b)^2 = a^2 + ab + b^2 = a^2 + 2ab + b^2$$") == ["refuted", "proved"]


def test_a_missing_condition_is_named(write):
    (verdict,) = checks.check(write(r"$$\sum_{k=0}^\infty r^k = \frac{1}{1-r}$$"), budget=120).verdicts.values()
    assert verdict.verdict == "undecided"
    assert "workings: assume" in verdict.reason


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (r"Assume $a > b$. Then $$\sqrt{(a-b)^2} = a - b.$$", "proved"),
        (r"$$\sqrt{(a-b)^2} = a - b$$ whenever $a > b$.", "proved"),
        (r"$$\sqrt{(a-b)^2} = a - b, \qquad a \ge b$$", "proved"),
        (r"<!-- workings: assume a > b --> $$\sqrt{(a-b)^2} = a - b$$", "proved"),
        (r"$$\sqrt{(a-b)^2} = a - b$$", "undecided"),
        (r"For all real $x$, $$\sqrt{4x^2} = 2x.$$", "refuted"),
    ],
)
def test_conditions(outcomes, text, verdict):
    assert [outcome for outcome in outcomes(text) if outcome != "condition"] == [verdict]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<!-- workings: skip -->\n$$1 + 1 = 3$$ $$2 + 2 = 4$$", ["skipped", "proved"]),
        ("So $1 + 1 = 3$. <!-- workings: skip -->\nAnd $2 + 2 = 4$.", ["skipped", "proved"]),
        ("<!-- workings: off --> $1 + 1 = 3$ <!-- workings: on --> $2 + 2 = 4$", ["skipped", "proved"]),
        ("$$x^2 = 2$$\n<!-- workings: claim -->\n$$y^2 = 2$$", ["equation", "refuted"]),
        ("<!-- workings: define g(x) = x^2 -->\n# Far\n$g(3) = 9$, $g(2) = 5$", ["proved", "refuted"]),
        ("$$a(x+1) = ax + a$$", ["proved"]),
        ("$$2a(x+1) = 2$$", ["not read"]),
        ("<!-- workings: function a -->\n$$a(x+1) = ax + a$$", ["definition"]),
        ("<!-- workings: symbol f -->\n$$f(x) + f(y) = f(x + y)$$", ["proved"]),
    ],
)
def test_directives(outcomes, text, expected):
    assert outcomes(text) == expected


@pytest.mark.parametrize(
    "directive",
    ["asume x > 0", "assume x >", "assume", "define x + 1 = 2", "define x = x + 1", "function 1", "name 1+"],
)
def test_a_bad_directive_names_its_line(write, directive):
    with pytest.raises(InputError, match=r"paper\.tex:2: "):
        checks.check(write(f"\n% workings: {directive}\n$x + x = 2x$", "paper.tex"))


def test_the_report_is_a_linters(workings):
    outcome = workings("check", EXAMPLES / "lifetime.md", "--jobs", 1, "--budget", 120)
    assert outcome.status == 1
    assert "lifetime.md:22: refuted (2)" in outcome.out
    assert "counterexample" in outcome.out
    assert "Displayed formulas: 3 found, 3 read." in outcome.out


def test_json_rows_and_coverage(workings):
    outcome = workings("check", EXAMPLES / "queue.tex", "--json", "--jobs", 1, "--budget", 120)
    assert outcome.status == 0
    places = [(row["paper"], row["equation"], row["line"]) for row in outcome.rows]
    assert places == [("queue", "2", 18), ("queue", "2", 19), ("queue", "3", 27), ("queue", None, 29)]
    assert "Taken as positive" in outcome.err


@pytest.mark.parametrize("text", ["", "Only words.", "$$F = ma$$"])
def test_nothing_checked_is_not_a_pass(workings, write, text):
    outcome = workings("check", write(text))
    assert outcome.status == 3
    assert "Nothing was checked" in outcome.out


def test_only_results_that_hold_become_functions(write):
    text = r"""<!-- workings: name total(x) -->
$$x + x = 2x$$
$$S = a(t)^2 - a(t-1)^2 = (a(t) - a(t-1))(a(t) + a(t-1))$$
$$W = (y+1)^2 = y^2 + 2y + 1 = y^2 + y + 1$$"""
    functions = checks.check(write(text), budget=120).paper.functions
    assert {name: f.parameters for name, f in functions.items()} == {"total": ("x",), "S": ("a_t", "a_t_minus_1")}


def test_a_value_of_a_function_stays_apart_from_a_symbol_that_is_spelled_alike(write):
    text = "$$D = a(0)^2 - a_0^2 = (a(0) - a_0)(a(0) + a_0)$$\n\nHere $a(t)$ is any function."
    paper = checks.check(write(text), budget=120).paper
    assert paper.functions["D"].parameters == ("a_0", "a_0_1")
    assert str(paper.functions["D"].formula) == "(a_0_1 - a_0)*(a_0_1 + a_0)"
