import io

import pytest

from checks import explain

NOTES = r"""# The *mean* of $\alpha_1$, and `code`

## A **queue** &amp; its length

Let $\rho = \lambda/\mu$, where $\mu > \lambda > 0$. The flows balance,

$$\lambda p_n = \mu p_{n+1} \tag{1}$$

and the mean length is

$$
\begin{aligned}
L &= \sum_{n=0}^{\infty} n (1 - \rho) \rho^n \\
  &= \frac{\rho}{1 - \rho} && \text{a \emph{geometric} series}
\end{aligned} \tag{2}
$$
"""
SLIP = r"""For $r > 0$,

$$Q = \int_0^\infty x^2 e^{-rx}\,dx = \frac{3}{r^3}$$

$$V = r Q = \frac{3}{r^2}$$

$$\int_0^\infty e^{-(a(t) + 1) s}\,ds = \frac{1}{a(t) + 1}$$
"""


@pytest.fixture(scope="module")
def notes(tmp_path_factory):
    path = tmp_path_factory.mktemp("private") / "notes.md"
    path.write_text(NOTES, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def lesson(notes):
    return explain(notes, plots=False, budget=60, jobs=1)


def test_the_words_have_lost_their_markup(lesson):
    assert lesson.title == "The mean of α_1, and code"
    assert [section.title for section in lesson.sections] == ["A queue & its length"]
    assert "a geometric series [" in str(lesson)


def test_every_name_is_defined_in_the_lesson_and_not_by_a_path(lesson, notes):
    assert "L = Sum(" in str(lesson)
    assert "Where: rho = lambda/mu" in str(lesson)
    assert notes.name not in str(lesson)


def test_what_was_not_checked_is_not_passed_off_as_an_assumption(lesson):
    assert [card.kind for card in lesson.cards] == ["Not checked", "Definition", "Claim"]


def test_a_label_brings_its_subject(notes):
    assert [card.kind for card in explain(notes, "2", plots=False, budget=60, jobs=1).cards] == ["Definition", "Claim"]


def test_a_line_that_rests_on_a_refuted_one_says_so(tmp_path):
    (tmp_path / "slip.md").write_text(SLIP, encoding="utf-8")
    lesson = explain(tmp_path / "slip.md", plots=False, budget=60, jobs=1)
    assert [card.tone for card in lesson.cards if card.checked] == ["bad", "open", "good"]
    assert "Warning: this rests on Q = 3/r^3, which is not established" in str(lesson)
    assert "at a_t = 2, both sides are" in str(lesson)


def test_practice(workings, decay_file, monkeypatch):
    answers = ["L", "1/(1/rho - 1)", "lambda/(mu - lambda)", "1/(mu - lambda)", "W*lambda"]
    monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(answers)))
    done = workings("practice", decay_file.with_name("queue.tex"), "--budget", 60)
    assert "No step yet" in done.out
    assert done.out.endswith("4 of 4 solved.\n")
