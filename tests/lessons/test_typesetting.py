from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from checks.lessons.mathml import to_mathml
from derivations import MarkovChain, Ode, Paper, Step
from derivations.display import as_quantities, markdown_text
from derivations.documents import parse_latex_claims
from derivations.expr import Add, Call, Div, Mul, Neg, Pow, number
from derivations.latex import to_latex, to_latex_terms
from derivations.latex_names import name_to_latex
from derivations.notation import parse_expression
from numeric.reference import evaluate
from numeric.reference.outcomes import Value


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("z + a - b", "z + a - b"),
        ("a - (b - c)", "a - (b - c)"),
        ("a*(-b)", r"a\,(-b)"),
        ("(-a)^2", "(-a)^{2}"),
        ("-a^2", "-a^{2}"),
        ("(a^b)^c", "(a^{b})^{c}"),
        ("exp(x)^2", "(e^{x})^{2}"),
        ("2*3", r"2 \cdot 3"),
        ("2*(1/3)", r"2 \cdot \frac{1}{3}"),
        ("x^(a/(b*c))", "x^{a/(b c)}"),
        ("x^((a/b)*c)", r"x^{(a/b)\,c}"),
        ("factorial(n + 1)", "(n + 1)!"),
        ("e*exp(x)", r"e\,\mathrm{e}^{x}"),
        ("1.5e-3^2", r"(1.5 \times 10^{-3})^{2}"),
        ("Sum(j, (j, 1, n))*x", r"\left(\sum_{j = 1}^{n} j\right)\,x"),
        ("Integral(x + 1, (x, 0, oo))", r"\int_{0}^{\infty} (x + 1)\,d{x}"),
        ("Integral(-x, (x, 0, 1))*y", r"\left(\int_{0}^{1} (-x)\,d{x}\right)\,y"),
        ("a - Subs(-x, x, 0)", r"a - \left. (-x) \right|_{x = 0}"),
        ("sin(x)^2", r"\sin^{2}(x)"),
        ("sin(x)^(-1)", r"\sin(x)^{-1}"),
        ("Subs(Derivative(f(z), z, 2), z, 1)", "f''(1)"),
        ('Limit(1/x, x, 0, "+")', r"\lim_{x \to 0^{+}}\,\frac{1}{x}"),
    ],
)
def test_order_and_meaning_are_kept(text, latex):
    assert to_latex(parse_expression(text)) == latex


@pytest.mark.parametrize(
    ("name", "latex"),
    [("beta1", r"\beta_{1}"), ("a_lag", r"a_{\mathrm{lag}}"), ("sbar", r"\bar{s}"), ("λ", r"\lambda")],
)
def test_names(name, latex):
    assert name_to_latex(name) == latex


def test_a_papers_own_notation_places_the_arguments():
    assert to_latex(parse_expression("p(n - 1, t)"), {"p": "p_{#1}(#2)"}) == "p_{n - 1}(t)"


def test_a_line_breaks_best_between_its_outermost_terms():
    long = "(alpha1 + alpha2 + alpha3 + alpha4 + alpha5 + alpha6 + alpha7 + alpha8 + alpha9 + beta1)"
    first, second = to_latex_terms(parse_expression(f"x*{long} - y"))
    assert len(first) > 2
    assert second == ["{} - y"]


def test_a_process_is_shown_by_the_quantity_taken_from_it():
    mean = MarkovChain(start={"h": 0}, jumps=[("n - h", {"h": "h + 1"})]).mean("n - h", at="tau")
    assert to_latex(mean) == r"\mathrm{E}[n - h(\tau)]"
    assert str(as_quantities(mean)) == "E(n - h(tau))"
    assert str(as_quantities(Ode(time="t", start={"y": 1}, slopes={"y": "-y"}).value("y", at=2))) == "y(2)"


def test_mathml_carries_no_link_and_no_markup():
    written = to_mathml(r"\href{https://example.org}{x} \text{<b>}")
    assert "example.org" not in written
    assert "<b>" not in written


@pytest.mark.parametrize("latex", ["c_1''", "c_{1}''", r"c_{\mathrm{s}}''"])
def test_two_primes_after_a_subscript_stay_together(latex):
    assert "″" in to_mathml(latex)


def test_markdown_shows_markup_as_text(markup):
    from markdown_it import MarkdownIt

    (paragraph,) = (token for token in MarkdownIt().parse(markdown_text(markup)) if token.children)
    assert "".join(child.content for child in paragraph.children if child.type == "text") == markup


def test_jupyter_typesets_a_paper_before_it_is_checked():
    paper = Paper("p")
    paper.symbol("a", "exposure", latex="a(t)")
    paper.chain("half", "a/2", Step("= a*0.5"))
    assert r"\frac{a(t)}{2} &= a(t) \cdot 0.5" in paper._repr_markdown_()
    assert r"\frac{a}{2}" in paper.claims[0]._repr_latex_()


def formulas():
    leaves = st.sampled_from([parse_expression(text) for text in ("x", "y", "theta", "2", "3", "0.5")])

    def branches(parts):
        pairs = st.tuples(parts, parts)
        calls = st.builds(Call, st.sampled_from(["exp", "sqrt", "sin", "abs"]), st.tuples(parts))
        kinds = (st.builds(kind, pairs) for kind in (Add, Mul))
        return st.one_of(
            *kinds, st.builds(Neg, parts), st.builds(Div, parts, parts), st.builds(Pow, parts, parts), calls
        )

    return st.recursive(leaves, branches, max_leaves=6)


@settings(max_examples=150)
@given(formulas())
def test_the_latex_reader_finds_the_same_value(formula):
    point = {"x": number(Fraction(3, 7)), "y": number(Fraction(5, 11)), "theta": number(Fraction(9, 13))}
    (claim,) = parse_latex_claims(f"0 = {to_latex(formula)}", "x > 0, y > 0, theta > 0")
    typeset, meant = evaluate(claim.right, point, digits=15), evaluate(formula, point, digits=15)
    assume(isinstance(meant, Value))
    assert typeset.ball.overlaps(meant.ball), to_latex(formula)
