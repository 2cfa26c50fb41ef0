from pathlib import Path

import pytest

from derivations.documents import read_document
from derivations.errors import InputError

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("name", ["notes.md", "notes.tex"])
@pytest.mark.parametrize(
    "text",
    [
        "$a = b$",
        "$$a = b.$$",
        r"\(a = b\)",
        r"\[a = b,\]",
        r"\begin{equation*} a = b \label{x} \end{equation*}",
        r"\begin{align*} a &= b \\ \end{align*}",
        r"\begin{gather*} a = b \end{gather*}",
        r"\begin{multline*} a \\ = b \end{multline*}",
        r"\begin{eqnarray*} a &=& b \end{eqnarray*}",
        r"\[\begin{split} a &= b \end{split}\]",
        r"$$\begin{aligned} & a \\ &= b && \text{why} \end{aligned}$$",
    ],
)
def test_every_way_to_write_a_formula(relations, text, name):
    assert relations(f"Some text.\n{text}\nMore text.", name) == [(2, None, "a = b")]


def test_markdown_that_is_no_mathematics(relations):
    text = """---
title: $a = 1$
---
It costs $5 = cheap, and $10. Escaped \\$a = 1\\$, `$a = 1$` and <code>$a = 1$</code>. <!-- $a = 1$ -->

    $a = 1$

~~~
$$a = 1$$
~~~

```math
x = y
```
> $$
> u = v
> + w
> $$ (7)
"""
    assert relations(text) == [(13, None, "x = y"), (16, "7", "u = v + w")]


def test_latex_that_is_no_mathematics(relations):
    text = r"""% $a = 1$
\verb|$a = 1$| \url{a%b$} \$5 = \$6 \iffalse $a = 1$ \fi
\begin{verbatim}
$a = 1
\end{verbatim}
$x = y$ 50\% $u = v$
\end{document}
$a = 1$"""
    assert relations(text, "paper.tex") == [(6, None, "x = y"), (6, None, "u = v")]


def test_a_link_stands_on_the_line_of_its_sign(relations):
    text = "$$\n\\begin{aligned}\na &= (b \\\\\n&\\quad + c) \\\\\n&\\le d\n\\end{aligned} \\tag{3.3}\n$$\n\n$$= g$$"
    assert relations(text) == [(3, "3.3", "a = b + c"), (5, "3.3", "b + c <= d"), (9, None, "d = g")]


def test_equations_are_numbered_as_latex_does(relations):
    text = r"""\numberwithin{equation}{section} \section{One} \section*{Aside} \section{Two}
\begin{align} a &= b \nonumber \\ &= c \\ d &= g \tag{*} \end{align}
\begin{subequations} \begin{gather} h = k \\ m = n \end{gather} \end{subequations}
\appendix \section{More} \begin{equation} p = q \end{equation}"""
    assert [number for _, number, _ in relations(text, "paper.tex")] == ["2.1", "2.1", "*", "2.2a", "2.2b", "A.1"]


def test_macros_and_inputs(write):
    write(r"\newcommand{\pow}[2][2]{#2^{#1}} \def\be{\begin{equation}} \def\ee{\end{equation}}", "macros.sty")
    part = write("\n" r"\be \pow{x} = \pow[3]{\al}b \ee", "parts/one.tex")
    document = read_document(write(r"\usepackage{macros} \def\al{\alpha} \input{parts/one} \input{lost}", "main.tex"))
    (link,) = document.links
    assert (link.place, str(link.relation)) == ((str(part), 2), "x^2 = alpha^3*b")
    assert "lost" in document.notices[0].text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"\def\a{\b} \def\b{1 + \a}" "\n" r"$\a$", r"main.tex:2: the macro \\. is recursive"),
        (r"\def\a{\a\a} $\a$", "recursive"),
        (r"\input{other}", "main.tex -> other.tex -> main.tex"),
        ("$x = 1\n\nText $y$.", r"main.tex:1: this \$ is never closed"),
        ("{" * 5000, "nested too deeply"),
    ],
)
def test_broken_latex_gets_a_clear_error(write, text, message):
    write(r"\input{main}", "other.tex")
    with pytest.raises(InputError, match=message):
        read_document(write(text, "main.tex"))


def test_an_unclosed_display_does_not_hide_the_next(write):
    document = read_document(write("$$a = b\n\nSome more text.\n\n$$c = d$$"))
    assert [str(link.relation) for link in document.links] == ["c = d"]
    assert document.notices[0].place.line == 1


@pytest.mark.parametrize("name", ["queue.tex", "lifetime.md"])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace(" - ", " – ").replace("The ", "Thé ").encode("cp1252"),
        lambda text: text.replace(" - ", "\u00a0− ").replace("{-", "{−").encode(),
    ],
)
def test_files_as_people_save_them(write, name, save):
    def claims(path):
        links = read_document(path).links
        return [(link.place.line, link.relation, [reading.claim for reading in link.readings]) for link in links]

    assert claims(write(save((EXAMPLES / name).read_text("utf-8")), name)) == claims(EXAMPLES / name)


def test_habits_of_mathtools_xparse_and_empheq(relations):
    text = r"""\NewDocumentCommand{\sq}{m}{\left(#1\right)^2}
\begin{empheq}[box=\fbox]{align} \MoveEqLeft \sq{x+y} \nonumber \\ &= z \end{empheq}"""
    assert relations(text, "paper.tex") == [(2, "1", "(x + y)^2 = z")]


def test_an_escaped_underscore_in_markdown_is_a_subscript(relations):
    assert relations(r"$x\_1 = 2$") == [(1, None, "x_1 = 2")]


def test_a_title_is_plain_text_without_its_footnotes(write):
    text = r"\title{The $\Gamma(k,\theta)$ law\thanks{Funded by {X}}} $a = a$"
    assert read_document(write(text, "notes.tex")).title == "The Γ(k,θ) law"
