import inspect
import runpy

import numpy as np
import pytest
from scipy.optimize import curve_fit

from checks import InputError, RefusedError, Verdict, export, to_function, verify
from derivations.claim import parse_claims
from derivations.paper import Paper

PAPER = """
from derivations import Paper
paper = Paper("decay")
paper.symbol("r", "rate", "r > 0")
paper.claim("lost", "Integral(r*exp(-r*s), (s, 0, t)) = 1 - exp(-r*t)", assume="t >= 0", equation="1")
paper.claim("square", "(r + 1)^2 = r^2 + {}", equation="2")
"""
DOCUMENT = r"""Let $x > 0$. Then
$$\frac{1}{x} - \frac{1}{x + 1} = \frac{1}{x(x + 1)} \tag{1}$$
and
$$(x + 1)^2 = x^2 + 1 \tag{2}$$
"""


def test_a_claim_becomes_a_function():
    claim = "Integral(exp(-a*s), (s, 0, t)) = (1 - exp(-a*t))/a"
    function = to_function(claim, "t >= 0", parameters="t, a", name="dose")
    assert function(2, [0, 1e-20, 1]) == pytest.approx([2, 2, 1 - np.exp(-2)], rel=1e-12)
    assert list(inspect.signature(function).parameters) == ["t", "a"]
    for part in "(1 - exp(-a*t))/a", "expm1", "t >= 0", claim, "at most 1e-1":
        assert part in function.__doc__


def test_a_verdict_becomes_a_function_of_all_its_symbols():
    assert to_function(verify("sin(x)^2 + cos(x)^2 = 1"))([1, 2]).tolist() == [1, 1]


def test_refuted_and_undecided_claims_are_refused():
    with pytest.raises(RefusedError, match="counterexample") as caught:
        to_function("x = abs(x) = sqrt(x^2)")
    assert [verdict.verdict for verdict in caught.value.verdicts] == ["refuted"]
    with pytest.raises(RefusedError, match="undecided"):
        to_function(Verdict(parse_claims("x + x = 2*x")[0], "undecided", "time ran out"))


@pytest.mark.parametrize(
    ("claim", "options", "message"),
    [
        ("x^2 >= 0", {}, "only an equation"),
        ("Integral(s^s, (s, 0, x)) = Integral(t^t, (t, 0, x))", {}, "not a closed form"),
        ("x*y = y*x", {"parameters": "x"}, "lack y"),
        ("x = x", {"parameters": "x, q"}, "'q' is not a symbol"),
        ("x = x", {"parameters": "x, x"}, "named twice"),
    ],
)
def test_bad_requests(claim, options, message):
    with pytest.raises(InputError, match=message):
        to_function(claim, **options)


def test_a_wrong_stable_form_is_refused():
    paper = Paper("p")
    paper.claim("twice", "x + x = 2*x")
    paper.function("twice(x)", "", of="twice", stable="2*abs(x)")
    with pytest.raises(RefusedError, match="abs"):
        export(paper, jobs=1)


def test_a_gradient_serves_scipy():
    function = to_function("A - A*exp(-r*t) = A*(1 - exp(-r*t))", "r > 0, t >= 0", parameters="t A r", gradient=True)
    assert function.gradient(1e-20, 3, 2) == pytest.approx([6, 2e-20, 3e-20], rel=1e-12, abs=0)
    t = np.linspace(0, 4, 9)
    fitted, _ = curve_fit(function, t, function(t, 3, 2), [2, 1], jac=lambda *x: function.gradient(*x)[:, 1:])
    assert fitted == pytest.approx([3, 2])


def test_a_gradient_where_pieces_meet_is_a_limit():
    claim = "Piecewise((1, x = 0), (expm1(x)/x, True)) = Piecewise((1, x = 0), ((exp(x) - 1)/x, True))"
    assert to_function(claim, gradient=True).gradient(0) == pytest.approx([0.5], rel=1e-12)


def test_text_and_names_from_a_paper_stay_harmless(tmp_path):
    text = '"""\nraise SystemExit\n""" \\N \x1b[2J\0 "'
    paper = Paper(text, title=text, citation=text)
    paper.claim(text, "lambda + np + _x - x = np + lambda + _x - x", equation=text)
    paper.function("all(lambda, np, _x, x)", text, of=text)
    source = export(paper, tmp_path / "module.py", jobs=1)
    function = runpy.run_path(str(tmp_path / "module.py"))["all_"]
    assert function(1, 2, 4, [8]) == function(lambda_=1, np_=2, x=4, x_=8) == -1
    assert "raise SystemExit" in function.__doc__ and "\x1b" not in source


def test_export_a_file_and_check_it(workings, tmp_path):
    source, module = tmp_path / "paper.py", tmp_path / "module.py"
    source.write_text(PAPER.format("2*r + 1"))
    assert workings("export", source, "-o", module, "--jobs", 1).status == 0
    names, text = runpy.run_path(str(module)), module.read_text()
    assert names["__all__"] == ["lost", "square"] and names["lost"](1e-9, 1e-9) == pytest.approx(1e-18, abs=1e-30)
    assert workings("export", source, "-o", module, "--check").status == 0
    source.write_text(PAPER.format("1 + 2*r"))
    assert "out of date" in workings("export", source, "-o", module, "--check", "--jobs", 1).out

    source.write_text(PAPER.format("1"))
    refused = workings("export", source, "-o", module, "--jobs", 1)
    assert refused.status == 1 and "square is not exported" in refused.err and "--only" in refused.err
    assert module.read_text() == text
    assert '__all__ = ["lost"]' in workings("export", source, "--only", "1", "--jobs", 1).out
    for output in source, tmp_path / "module.txt", tmp_path / "nowhere" / "module.py":
        assert workings("export", source, "-o", output).status == 2


def test_a_document_gives_the_results_that_hold(workings, tmp_path):
    source, module = tmp_path / "notes.md", tmp_path / "module.py"
    source.write_text(DOCUMENT)
    outcome = workings("export", source, "-o", module, "--jobs", 1)
    assert outcome.status == 1 and "not exported" in outcome.err
    names = runpy.run_path(str(module))
    assert [names[name](2) for name in names["__all__"]] == [1 / 6]


def test_export_a_claim(workings):
    outcome = workings("export", "--assume", "x > 0", "--name", "ln_of(x)", "--gradient", "--", "-log(1/x) = log(x)")
    names = {}
    exec(outcome.out, names)
    assert names["ln_of"](1) == 0 and names["ln_of_gradient"]([2, 4]).tolist() == [[0.5], [0.25]]
