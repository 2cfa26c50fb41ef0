"""The examples in the manual and in docstrings run, and print what they show."""

import doctest
import importlib
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
WITH_DOCTESTS = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("derivations", "numeric", "checks")
    for path in sorted((ROOT / package).rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]


def name_of(page):
    return str(page.relative_to(ROOT))


def squeezed(text):
    return " ".join(text.split())


def run_console(block, workings):
    """Each line shown must be in the output, in order. `...` stands for whatever is left out."""
    for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        program, *arguments = shlex.split(command.replace("\\\n", " "), comments=True)
        assert program == "workings"
        outcome = workings(*arguments)
        assert outcome.status != 2 or "error" in shown, outcome.err
        rest = squeezed(outcome.out + outcome.err)
        for piece in filter(None, map(squeezed, re.split(r"\n|\.\.\.", shown))):
            assert piece in rest, f"{command} printed:\n{outcome.out}{outcome.err}"
            rest = rest.partition(piece)[2]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if re.search("```(python|console)", page.read_text())], ids=name_of
)
def test_page(page, workings, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    names = {"__name__": "manual"}
    for language, title, block in FENCE.findall(page.read_text(encoding="utf-8")):
        if title:
            Path(title).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block, workings)
        elif language == "python" and block.startswith(">>>"):
            example = doctest.DocTestParser().get_doctest(block, names, name_of(page), str(page), 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False).failed
            names.update(example.globs)
        elif language == "python":
            exec(compile(block, name_of(page), "exec"), names)


@pytest.mark.parametrize("module", WITH_DOCTESTS)
def test_docstrings(module):
    results = doctest.testmod(importlib.import_module(module), optionflags=doctest.ELLIPSIS)
    assert not results.failed


def test_links_lead_to_files():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([\w./-]+\.\w+)", page.read_text())]
    assert links
    assert [(name_of(page), link) for page, link in links if not (page.parent / link).exists()] == []
