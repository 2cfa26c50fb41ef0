import pytest

PAPER = """
from derivations import Paper, Step

paper = Paper("mine", title="[bold]My[/bold] \\x1b[31mpaper")
paper.symbol("a", "a size", "a > 0")
paper.chain("sum", "1/a + 1/a", Step("= 2/a", "add", equation="1"))
paper.function("twice(a)", "twice the reciprocal", of="sum")
paper.erratum("square", printed="(a + 1)^2 = a^2 + 1", corrected="(a + 1)^2 = a^2 + 2*a + 1", note="<b>", equation="2")
"""


@pytest.fixture
def paper(tmp_path):
    def write(text=PAPER):
        (tmp_path / "mine.py").write_text(text)
        return tmp_path / "mine.py"

    return write


@pytest.mark.parametrize(
    ("claim", "status", "word"),
    [("-x + x = 0", 0, "proved"), ("x + x = x", 1, "refuted"), ("1/(x - x) = 1", 3, "undecided")],
)
def test_verify_exits_with_the_verdict(workings, claim, status, word):
    outcome = workings("verify", claim)
    assert (outcome.status, outcome.out.split(":")[0]) == (status, word)


def test_json_has_one_row_for_each_link(workings):
    rows = workings("verify", "2*x = x + x = x^2", "--assume", "x > 2", "--json").rows
    assert [(row["claim"], row["verdict"]) for row in rows] == [("2*x = x + x", "proved"), ("x + x = x^2", "refuted")]
    assert rows[1]["counterexample"]["inputs"] == {"x": "3"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["verify", "x + = 1"], "column 5"),
        (["verify", "x = x", "--assume", "x > 1, x < 0"], "contradictory"),
        (["verify", "x = x", "--assume", "x in rationals"], "in the assumptions"),
        (["verify", "x = x", "--budget", "0"], "budget"),
        (["verify", "x = x", "--budget", "nan"], "budget"),
        (["verify", "x = x", "--jobs", "0"], "jobs"),
        (["verify"], "give a claim"),
        (["verify", "--batch", "absent.jsonl"], "cannot read absent.jsonl"),
        (["check", "cardel_kanouse"], "Did you mean cardell_kanouse?"),
        (["check", "absent.py"], "cannot read absent.py"),
        (["check", "cdc_logistic", "--only", "999"], "no label or equation '999'"),
        (["list", "nobody"], "no paper named"),
        (["eval", "cardell_kanouse.mean_susceptibility", "a=2"], "missing a value for c"),
        (["eval", "cardell_kanouse.mean_susceptibility", "a=2", "c=-1"], "c = -1 is outside the domain"),
        (["eval", "cardell_kanouse.mean_susceptibility", "a=2", "c=1", "d=1"], "no parameter 'd'"),
        (["eval", "cardell_kanouse.mean_susceptibility", "a=2", "c=two"], "not a finite real number"),
        (["eval", "cardell_kanouse.mean_suscept", "a=2"], "Did you mean mean_susceptibility?"),
        (["eval", "srivenkataramana_rao.haskey_mean_susceptibles", "n=2.5", "tau=1"], "n in integers"),
    ],
)
def test_bad_input_gets_a_message_and_exit_2(workings, arguments, message):
    outcome = workings(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_eval_prints_the_value_alone(workings):
    function = "cardell_kanouse.mean_susceptibility"
    assert float(workings("eval", function, "a=2", "c=1/3").out) == pytest.approx(1 / 7, rel=1e-15)
    assert workings("eval", function, "a=2", "c=1/3", "--digits", 30).out == "0." + "142857" * 5 + "\n"


def test_a_users_file_works_like_a_built_in_paper(workings, paper):
    outcome = workings("check", paper())
    assert outcome.status == 0
    for part in ("(a + 1)^2 = a^2 + 1", "at a = 1: left 4, right 2", "a^2 + 2*a + 1", "[bold]My[/bold]"):
        assert part in outcome.out
    assert "\x1b" not in outcome.out
    rows = workings("check", paper(), "--json").rows
    assert [(r["paper"], r["equation"], r["verdict"]) for r in rows] == [
        ("mine", "1", "proved"),
        ("mine", "2", "refuted"),
        ("mine", "2", "proved"),
    ]
    assert "twice(a)" in workings("list", paper()).out
    assert workings("eval", f"{paper()}.twice", "a=8").out == "0.25\n"


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [("= 2/a", "= 3/a", 1), ("= a^2 + 1", "= (1 + a)^2", 1), ("a^2 + 2*a + 1", "a^2", 1), ("= 2/a", "= 2/(a - a)", 3)],
)
def test_check_fails_on_what_does_not_come_out_as_recorded(workings, paper, old, new, status):
    assert workings("check", paper(PAPER.replace(old, new))).status == status


def test_a_refuted_function_is_not_evaluated(workings, paper):
    outcome = workings("eval", f"{paper(PAPER.replace('= 2/a', '= 3/a'))}.twice", "a=1")
    assert outcome.status == 2 and "refuted" in outcome.err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("= 2/a", "= 2/", "mine.py:6"), ("paper.symbol(", "paper.symbol((", "mine.py:5"), ("Step(", "Stap(", "mine.py:6")],
)
def test_an_error_in_a_users_file_names_its_line(workings, paper, old, new, message):
    outcome = workings("check", paper(PAPER.replace(old, new)))
    assert outcome.status == 2 and message in outcome.err


def test_the_errata_page_keeps_text_as_text(workings, paper, tmp_path):
    assert workings("check", paper(), "--errata", tmp_path / "errata.md").status == 0
    page = (tmp_path / "errata.md").read_text()
    assert "(2) square: wrong as transcribed" in page and "left 4, right 2" in page
    assert "<b>" not in page and "\x1b" not in page
