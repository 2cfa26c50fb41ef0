import math
from dataclasses import replace

import pytest

from checks import InputError, check, explain, verify
from checks.lessons.build import build_lesson, select
from checks.lessons.changes import Change
from checks.lessons.evidence import evidence_notes, shortened
from checks.lessons.model import Line, Note, Plot, plain
from checks.results import PaperResult
from checks.verdict import Sample, Verdict
from derivations import Axis, Curve, Paper, Points, Step
from derivations.notation import parse_expression


def blocks(lesson, label, kind):
    (card,) = (card for card in lesson.cards if card.label == label)
    return [block for block in card.blocks if isinstance(block, kind)]


def notes(line):
    return {note.lead: plain(note.prose) for note in line.notes}


def test_a_step_has_its_reason_change_verdict_and_number(decay):
    _, step, last = blocks(decay, "mean", Line)
    assert str(step) == "= Integral(exp(-r*t), (t, 0, oo))"
    assert plain(step.reason).startswith("integrate by parts")
    assert [badge.text for badge in step.badges] in (["proved", "filled in"], ["confirmed", "filled in"])
    assert notes(step)["Changed"] == "the factors t*r go"
    assert "both sides are" in notes(step)["Worked number"]
    assert (step.equation, last.equation) == (None, "4")
    assert [plain(note.prose) for note in blocks(decay, "mean", Note) if note.lead == "Conditions"] == ["r > 0"]


def test_an_erratum_has_both_lines_the_counterexample_and_what_depends_on_it(decay):
    printed, corrected = blocks(decay, "second-moment", Line)
    assert (str(printed.right), str(corrected.right)) == ("1/r^2", "2/r^2")
    assert printed.badges[0].text == "refuted"
    assert notes(printed)["Counterexample"].startswith("at r = ")
    assert "Builds on it and still holds: Variance of the lifetime (6)" in str(decay)
    assert decay.exit_status == 0


def test_a_closed_form_is_plotted_over_numbers_from_the_first_line(decay):
    (plot,) = blocks(decay, "mean", Plot)
    assert (plot.x.label, plot.y.label) == ("rate of decay", "mean lifetime")
    assert {"curve", "evaluated"} <= {trace.style for trace in plot.traces}
    for trace in plot.traces:
        assert trace.y == pytest.approx([1 / r for r in trace.x], rel=1e-4)


def test_printed_is_plotted_against_corrected(decay):
    (plot,) = blocks(decay, "second-moment", Plot)
    factors = {"printed": 1, "corrected": 2, "evaluated": 2, "sample": 1}
    assert {trace.style for trace in plot.traces} == set(factors)
    for trace in plot.traces:
        assert trace.y == pytest.approx([factors[trace.style] / r**2 for r in trace.x], rel=1e-4)


def test_a_figure_is_drawn_from_the_papers_function(decay):
    (plot,) = blocks(decay, "decay-curves", Plot)
    assert plot.traces[1].y == pytest.approx([math.exp(-2 * t) for t in plot.traces[1].x], rel=1e-6)


def test_a_label_brings_only_the_definitions_that_it_rests_on(decay_file):
    lesson = explain(decay_file, "5", plots=False, budget=120, jobs=1)
    assert [card.label for card in lesson.cards] == ["def-f", "second-moment"]


def test_a_label_brings_no_word_of_a_case_that_was_left_behind():
    paper = Paper("p")
    paper.section("Uniform", "Let the density be level.")
    paper.define("f(x)", "1", "level density")
    paper.define("m", "Integral(x*f(x), (x, 0, 1))", "mean")
    paper.section("Rising")
    paper.define("f(x)", "2*x", "rising density", label="rising")
    paper.claim("mean", "m = 2/3")
    lesson = explain(paper, "mean", plots=False, budget=60, jobs=1)
    assert [section.title for section in lesson.sections] == ["Rising"]
    assert "level" not in str(lesson)


def test_a_false_step_is_shown_as_refuted():
    paper = Paper("slip")
    paper.chain("square", "(x + 1)^2", Step("= (x + 1)*(x + 1)"), Step("= x^2 + 1"))
    lesson = explain(paper, budget=60, jobs=1)
    good, bad = blocks(lesson, "square", Line)
    assert (good.badges[0].text, bad.badges[0].text, lesson.exit_status) == ("proved", "refuted", 1)
    assert "Counterexample" in notes(bad)
    assert "Worked number" not in notes(bad)


def unchecked(paper):
    verdicts = (Verdict(claim, "undecided", "not tried") for claim in paper.claims)
    return build_lesson(PaperResult.of(paper, paper.entries, verdicts), select(paper, None), plots=False)


def test_a_true_step_after_a_false_one_establishes_nothing():
    paper = Paper("slip")
    paper.chain("c", "x + x", Step("= 2*x"), Step("= 3*x"), Step("= x*3"))
    lines = blocks(explain(paper, plots=False, budget=60, jobs=1), "c", Line)
    assert ["not established" in notes(line).get("Warning", "") for line in lines] == [False, False, True]


@pytest.mark.parametrize(
    ("printed", "corrected", "said"),
    [
        ("x = Integral(x*u^2, (u, 0, 1))", "x = -Integral(x*u^2, (u, 0, 1))", "the sign of the right side"),
        ("x > 0", "x = 0", "> becomes ="),
        ("Rounded(0.3)*9 ~= 4", "0.3*9 ~= 3", "Rounded(4) becomes Rounded(3)"),
        ("x <= y - x", "-x <= y - x <= 0", "the sign of the left side"),
    ],
)
def test_a_correction_says_what_it_changes(printed, corrected, said):
    paper = Paper("p")
    paper.erratum("slip", printed=printed, corrected=corrected, note="why")
    first = blocks(unchecked(paper), "slip", Line)[1]
    assert {lead: words for lead, words in notes(first).items() if "Changed" in lead} == {
        "Changed from the printed line": said
    }


def test_a_worked_number_is_one_to_learn_from():
    paper = Paper("p")
    paper.symbol("P", "probability of infection", "P >= 0")
    paper.claim("odds", "P*(1 + P) = P + P^2")
    paper.claim("decay", "exp(-a*b)^c = exp(-a*b*c*d/2)", assume="a > 0, b > 0, c = 4, d = 2")
    paper.claim("tied", "m + n = 3*n", assume="n > 0, m = 2*n")
    lesson = explain(paper, plots=False, budget=60, jobs=1)
    odds, decay, tied = (notes(*blocks(lesson, label, Line))["Worked number"] for label in ("odds", "decay", "tied"))
    assert odds.startswith("at P = 0.5,")
    assert 0.01 < float(decay.split()[-1]) < 0.99
    assert tied.startswith("at m = 4, n = 2,")


def test_too_few_digits_to_show_an_inequality_make_no_worked_number():
    verdict = replace(verify("0.31 > 0.29", budget=60), samples=(Sample((), "0.3", "0.3"),))
    assert "Worked number" not in [note.lead for note in evidence_notes(verdict, {})]


def test_a_plot_follows_a_symbol_along_which_there_is_something_to_see():
    paper = Paper("p")
    paper.claim("area", "Integral(a*exp(-u), (u, 0, b)) = a*(1 - exp(-b))", assume="a > 0, b > 0")
    paper.erratum("level", printed="a/a = 2", corrected="a/a = 1", note="why", assume="a > 0")
    lesson = explain(paper, budget=60, jobs=1)
    assert [plot.x.symbol for plot in blocks(lesson, "area", Plot)] == ["b"]
    assert blocks(lesson, "level", Plot) == []


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        ("a*x + b", "a*y + b", "x becomes y"),
        ("a + b + c", "a + c", "the term b goes"),
        ("a + b", "b + a", "only the order"),
        ("a - b", "b - a", "the whole line"),
        ("a/b", "b/a", "the whole line"),
        ("Sum(j, (j, 1, n))", "n*(n + 1)/2", "the sum is gone"),
    ],
)
def test_what_changed(before, after, said):
    assert plain(Change(parse_expression(before), parse_expression(after), {}).describe()) == said


def test_values_that_differ_never_look_the_same():
    assert shortened("0.12345678912", "0.12345678912") == ("0.1234568", "0.1234568")
    assert shortened("0.2962962963", "3/2") == ("0.2962963", "1.5")
    assert len(set(shortened("0.33333333333333", "1/3"))) == 2
    assert len(set(shortened("1.000000000000123", "1.000000000000456"))) == 2


@pytest.mark.parametrize(
    ("series", "x", "cause"),
    [
        (Curve("a*t"), Axis("time", "t", 0, 1), "depends on a"),
        (Curve("t"), "time", "needs a symbol and its range"),
        (Curve("t"), Axis("time", "t", 0, 1, log=True), "must start above 0"),
        (Points([1, 2], [1]), "time", "2 values of x and 1 of y"),
        (Points(["one"], [1]), "time", "lists of numbers"),
    ],
)
def test_a_bad_figure_is_refused(series, x, cause):
    with pytest.raises(InputError, match=cause):
        Paper("p").figure("f", "caption", series, x=x, y="y")


def test_a_curve_with_no_values_is_said_to_be_missing():
    paper = Paper("p")
    paper.figure("f", "caption", Curve("sqrt(-1 - t)", "root"), x=Axis("time", "t", 0, 1), y="y")
    assert "Not drawn: root has no real value" in str(explain(paper))


def test_jupyter_typesets_verdicts_and_results(decay_file):
    shown = verify("1/(a + b) = 1/a + 1/b", "a > 0, b > 0", budget=60)._repr_markdown_()
    assert r"\frac{1}{a + b}" in shown
    assert "**refuted:**" in shown
    assert "Counterexample" in shown
    shown = check(decay_file, only="5", budget=120, jobs=1)._repr_markdown_()
    assert r"\frac{2}{r^{2}}" in shown
    assert "1 refuted" in shown
