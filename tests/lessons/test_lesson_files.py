"""The command, the notebook and the LaTeX."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from checks.lessons.api import writer
from checks.lessons.notebook import to_notebook

SLIP = """from derivations import Paper, Step
paper = Paper("slip")
paper.chain("square", "(x + 1)^2", Step("= x^2 + 1", "expand"), equation="1")
"""


@pytest.fixture
def slip(tmp_path):
    (tmp_path / "slip.py").write_text(SLIP)
    return tmp_path / "slip.py"


@pytest.fixture
def compiled(program, tmp_path):
    def compile_lesson(lesson):
        pdflatex = program("pdflatex")
        writer(tmp_path / "my lesson.tex", "unused")(lesson)
        command = [pdflatex, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "my lesson.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, done.stdout[-2000:]
        return (tmp_path / "my lesson.log").read_text(errors="replace")

    return compile_lesson


def test_the_terminal_shows_a_built_in_derivation(workings):
    shown = workings("explain", "cardell_kanouse", "15", "--budget", 120, "--jobs", 1)
    assert shown.status == 0
    assert "= c/(c + a)   (15)" in shown.out
    assert "Worked number" in shown.out


def test_a_lesson_with_a_false_line_is_written_and_exits_with_1(workings, slip, tmp_path):
    done = workings("explain", slip, "-o", tmp_path / "slip.html", "--no-plots")
    assert (done.status, "1 refuted" in done.out) == (1, True)
    assert "Counterexample" in (tmp_path / "slip.html").read_text(encoding="utf-8")


def test_a_document_becomes_a_lesson(workings, tmp_path):
    (tmp_path / "notes.md").write_text("$$(x+1)^2 = x^2 + 2x + 1$$\n\n$$(x-1)^2 = (x-1)(x-1) = x^2 - 1$$\n")
    shown = workings("explain", tmp_path / "notes.md", "--jobs", 1)
    assert shown.status == 1
    assert "[proved]" in shown.out
    assert "Counterexample" in shown.out
    assert "Displayed formulas: 2 found, 2 read." in shown.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["2"], "no label or equation '2'"),
        (["-o", "lesson.pdf"], "ends in .html"),
        (["-o", "absent/lesson.html"], "folder does not exist"),
    ],
)
def test_bad_input_writes_nothing(workings, slip, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    done = workings("explain", slip, *arguments)
    assert (done.status, cause in done.err) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["slip.py"]


def test_a_lesson_never_replaces_its_paper(workings, tmp_path):
    paper = tmp_path / "paper.tex"
    paper.write_text("$$1 + 1 = 2$$")
    assert workings("explain", paper, "-o", paper).status == 2
    assert paper.read_text() == "$$1 + 1 = 2$$"


def test_the_terminal_shows_markup_as_text(marked_up, markup):
    assert str(marked_up).count(markup) > 10
    assert "\x1b" not in str(marked_up)


def test_the_latex_of_every_paper_compiles(compiled, unchecked_paper):
    assert "Missing character" not in compiled(unchecked_paper)


def test_latex_with_plots_and_markup_compiles(compiled, marked_up):
    assert "plot-2.pdf" in compiled(marked_up).replace("\n", "")


def test_a_label_is_data_in_a_notebook(marked_up):
    cells = json.loads(to_notebook(marked_up, "it's.py"))["cells"]
    asked = []
    names = {"check": lambda paper, only: asked.append(only), "paper": None}
    for code in ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"):
        if code.startswith("check("):
            exec(code, names)
    assert asked == [card.label for card in marked_up.cards if card.checked]


def test_the_notebook_runs_from_top_to_bottom(decay, decay_file, tmp_path, monkeypatch):
    nbclient, nbformat, _ = (pytest.importorskip(name) for name in ("nbclient", "nbformat", "ipykernel"))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    (tmp_path / "class").mkdir()
    writer(tmp_path / "class" / "decay.ipynb", shutil.copy(decay_file, tmp_path))(decay)
    notebook = nbformat.read(tmp_path / "class" / "decay.ipynb", as_version=4)
    nbformat.validate(notebook)
    resources = {"metadata": {"path": str(tmp_path / "class")}}
    nbclient.NotebookClient(notebook, timeout=600, startup_timeout=300, resources=resources).execute()
    shown = [output["data"]["text/markdown"] for cell in notebook.cells for output in cell.get("outputs", ())]
    assert len(shown) == 5
    assert sum("**refuted:**" in text for text in shown) == 1
    assert any("attachments" in cell for cell in notebook.cells)
