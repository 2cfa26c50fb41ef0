"""Finding a paper by name, or in a user's Python file."""

from __future__ import annotations

import contextlib
import difflib
import importlib
import sys
import traceback
from pathlib import Path
from typing import Any

from derivations.errors import InputError
from derivations.paper import Paper
from derivations.papers import NAMES
from derivations.textfiles import read_text


def builtin_paper(name: str) -> Paper:
    if name not in NAMES:
        close = difflib.get_close_matches(name, NAMES, n=1)
        hint = f"Did you mean {close[0]}?" if close else f"The papers are {', '.join(NAMES)}."
        raise InputError(f"there is no paper named {name!r}. {hint} A file must end in .py, .md or .tex.")
    paper: Paper = importlib.import_module(f"derivations.papers.{name}").paper
    return paper


def paper_in_file(path: Path) -> Paper:
    papers = {id(value): value for value in run_file(path).values() if isinstance(value, Paper)}
    if len(papers) != 1:
        raise InputError(f"{path}: expected one `paper = Paper(...)` at the top level, found {len(papers)}")
    return next(iter(papers.values()))


def run_file(path: Path) -> dict[str, Any]:
    """Run a Python file as a module and return its names. An error in it is reported with its line."""
    source, filename = read_text(path), str(path.resolve())
    module = type(sys)(f"_workings_file_{abs(hash(filename))}")
    module.__file__ = filename
    sys.modules[module.__name__] = module
    folder = str(path.resolve().parent)
    if folder not in sys.path:
        sys.path.append(folder)
    try:
        # What the file prints must not get into --json output.
        with contextlib.redirect_stdout(sys.stderr):
            exec(compile(source, filename, "exec"), vars(module))
    except SyntaxError as error:
        raise InputError(f"{path}:{error.lineno}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == filename]
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(f"{path}:{lines[-1] if lines else 1}: {cause}") from None
    return vars(module)


def load_target(target: str) -> Any:
    """The function that "package.module:function" or "/path/file.py:function" names."""
    place, _, name = target.rpartition(":")
    try:
        names = run_file(Path(place)) if place.endswith(".py") else vars(importlib.import_module(place))
        return names[name]
    except (ImportError, KeyError, ValueError) as error:
        raise InputError(f"cannot load the function {target!r}: {error}") from None
