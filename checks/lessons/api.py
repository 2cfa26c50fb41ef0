"""Checking a paper and writing its lesson."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from checks.lessons.model import Lesson
from checks.results import PaperResult, claims_of
from checks.runner import run_claims
from checks.sources import Source, is_document, load_paper
from derivations.entries import Entry
from derivations.errors import InputError
from derivations.paper import Paper
from derivations.textfiles import write_bytes, write_text

if TYPE_CHECKING:
    from checks.documents import DocumentResult

# Passes on some items, given their number and what is being done with them.
Progress = Callable[[Iterable[Any], int, str], Iterator[Any]]


def explain(
    source: Source,
    label: str | None = None,
    output: str | os.PathLike[str] | None = None,
    *,
    plots: bool = True,
    budget: float | None = None,
    jobs: int | None = None,
) -> Lesson:
    """Check a paper, or the part that `label` names, and set it out step by step.

    `source` is a paper, its name or a file. `label` is a label or an equation number. `output` is a file to write,
    ending in .html, .ipynb, .tex or .txt.

    >>> lesson = explain("cardell_kanouse", "15", plots=False)
    >>> "c/(c + a)" in str(lesson)
    True
    """
    return make_lesson(source, label, output, plots, budget, jobs, lambda items, total, activity: iter(items))


def make_lesson(
    source: Source,
    label: str | None,
    output: str | os.PathLike[str] | None,
    plots: bool,
    budget: float | None,
    jobs: int | None,
    progress: Progress,
) -> Lesson:
    from checks.lessons.build import build_lesson, select
    from checks.lessons.documents import verdict_on, with_limits

    write = None if output is None else writer(Path(output), source)
    paper, document = opened(source, budget, jobs)
    items = select(paper, label)
    entries = [item for item in items if isinstance(item, Entry)]
    claims = claims_of(entries)
    if document is not None:
        # A document's verdicts weigh how each line may be read, which checking the claims alone would not.
        result = PaperResult.of(paper, entries, (verdict_on(claim, document) for claim in claims))
    else:
        with contextlib.closing(run_claims(claims, budget=budget, jobs=jobs, repair=True)) as verdicts:
            result = PaperResult.of(paper, entries, progress(verdicts, len(claims), "Checking"))
    plots = plots and Path(output or "").suffix.lower() != ".txt"
    lesson = build_lesson(result, progress(items, len(items), "Setting out"), plots=plots)
    if document is not None:
        lesson = with_limits(lesson, paper, document, whole=label is None)
    if write:
        write(lesson)
    return lesson


def opened(source: Source, budget: float | None, jobs: int | None) -> tuple[Paper, DocumentResult | None]:
    """The paper and, if it is a document, the check that told its claims from its other relations."""
    if not is_document(source):
        return load_paper(source), None
    from checks.documents import check_document
    from checks.lessons.documents import as_taught

    document = check_document(Path(str(source)), budget=budget, jobs=jobs)
    return as_taught(document), document


def writer(path: Path, source: Source) -> Callable[[Lesson], None]:
    """What writes a lesson to `path`. Whatever is wrong with the output is found before any checking."""
    form = path.suffix.lower()
    if form not in (".html", ".htm", ".ipynb", ".tex", ".txt"):
        raise InputError(f"cannot write {path}: the name of a lesson ends in .html, .ipynb, .tex or .txt")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"cannot write {path}: {'it is a folder' if path.is_dir() else 'its folder does not exist'}")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: there is no permission to write in its folder")
    if not isinstance(source, Paper) and path.exists() and Path(source).exists() and path.samefile(source):
        raise InputError(f"cannot write {path}: it is the paper itself, so choose another name")
    if form == ".ipynb":
        if isinstance(source, Paper):
            raise InputError("a notebook loads its paper again, so give the paper's name or file and not the object")
        return lambda lesson: _write_notebook(lesson, path, Path(source))
    if form == ".txt":
        return lambda lesson: write_text(path, str(lesson))
    return lambda lesson: (_write_tex if form == ".tex" else _write_html)(lesson, path)


def _write_html(lesson: Lesson, path: Path) -> None:
    from checks.lessons.html import to_html

    write_text(path, to_html(lesson))


def _write_notebook(lesson: Lesson, path: Path, source: Path) -> None:
    from checks.lessons.notebook import to_notebook

    # Jupyter runs a notebook in its own folder.
    seen_from_there = Path(os.path.relpath(source.resolve(), path.parent.resolve())) if source.suffix else source
    write_text(path, to_notebook(lesson, seen_from_there.as_posix()))


def _write_tex(lesson: Lesson, path: Path) -> None:
    from checks.lessons.drawing import draw
    from checks.lessons.tex import to_tex

    folder = path.with_name(re.sub(r"[^A-Za-z0-9]+", "-", f"{path.stem}-plots").lstrip("-"))
    text, plots = to_tex(lesson, folder.name)
    pictures = {name: draw(plot, "pdf") for name, plot in plots.items()}
    if pictures:
        try:
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {folder} for the plots: {error.strerror}") from None
    for name, picture in pictures.items():
        write_bytes(folder / name, picture)
    write_text(path, text)
