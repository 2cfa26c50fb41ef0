import shutil
from pathlib import Path

import pytest

from checks import explain
from checks.lessons.build import build_lesson, select
from checks.results import PaperResult
from checks.verdict import Verdict
from derivations import Axis, Curve, Paper, Step
from derivations.loading import builtin_paper
from derivations.papers import NAMES

MARKUP = r"""<img src=x onerror="document.title=1"> **bold** $x_1^2$ \input{absent} 100% & #1 [red]{ ~ `a` é β₁ 漢"""


@pytest.fixture(scope="session")
def decay_file():
    return Path(__file__).parents[2] / "examples" / "decay.py"


@pytest.fixture(scope="session")
def decay(decay_file):
    return explain(decay_file, budget=120, jobs=1)


@pytest.fixture(scope="session")
def markup():
    return MARKUP


@pytest.fixture(scope="session")
def marked_up():
    """A lesson with markup and a terminal's escape code in every text that an author can give."""
    text = MARKUP + "\x1b[2J"
    paper = Paper("marked", title=text, citation=text, summary=text)
    paper.section(text, text)
    paper.symbol("x", text, "x > 0")
    paper.define("y", "2*x", text, equation=text, label=f"y {text}")
    paper.model(f"model {text}", (), text)
    paper.chain(text, "y", Step("= x + x", text, equation=text), title=text)
    paper.erratum("slip", printed="y = x", corrected="y = 2*x", note=text, title=text, uses=text)
    paper.not_checkable("rest", text, text)
    paper.figure("line", text, Curve("y", text), x=Axis(text, "x", 0, 1), y=text)
    return explain(paper, budget=120, jobs=1)


@pytest.fixture(scope="session", params=NAMES)
def unchecked_paper(request):
    """The lesson of a built-in paper with every claim left undecided, which is enough to test its typesetting."""
    paper = builtin_paper(request.param)
    verdicts = (Verdict(claim, "undecided", "not tried") for claim in paper.claims)
    return build_lesson(PaperResult.of(paper, paper.entries, verdicts), select(paper, None), plots=False)


@pytest.fixture(scope="session")
def program():
    """The path of a program, by any of its names. The test is skipped where there is none."""
    return lambda *names: next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"needs {names[0]}")
