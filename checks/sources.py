"""What a name on the command line stands for: a built-in paper, a Python file or a document."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from derivations.errors import InputError
from derivations.loading import builtin_paper, paper_in_file
from derivations.paper import Paper

Source = str | PathLike[str] | Paper

_DOCUMENT_SUFFIXES = (".md", ".markdown", ".tex")


def is_document(source: Source) -> bool:
    return not isinstance(source, Paper) and Path(source).suffix.lower() in _DOCUMENT_SUFFIXES


def load_paper(source: Source) -> Paper:
    if isinstance(source, Paper):
        return source
    path = Path(source)
    if is_document(source):
        from checks.documents import paper_from_document

        return paper_from_document(path)
    if path.suffix.lower() == ".py":
        return paper_in_file(path)
    if path.suffix.lower() == ".jsonl":
        raise InputError(f"{path} is a file of claims: check it with `workings verify --batch {path}`")
    return builtin_paper(str(source))
