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


def test_practice(workings, decay_file, monkeypatch):
    answers = ["L", "1/(1/rho - 1)", "lambda/(mu - lambda)", "1/(mu - lambda)", "W*lambda"]
    monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(answers)))
    done = workings("practice", decay_file.with_name("queue.tex"), "--budget", 60)
    assert "No step yet" in done.out
    assert done.out.endswith("4 of 4 solved.\n")
