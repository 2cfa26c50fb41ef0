"""Exporting from Python. The generator is imported only when it is needed."""

from __future__ import annotations

import linecache
import warnings
from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from checks.sources import Source
from checks.verdict import Verdict
from derivations.entries import ClosedForm
from derivations.errors import InputError
from derivations.paper import Paper
from derivations.textfiles import write_text


def export(
    source: Source,
    output: str | PathLike[str] | None = None,
    *,
    only: str | Iterable[str] | None = None,
    gradient: bool = False,
    budget: float | None = None,
    jobs: int | None = None,
) -> str:
    """Verify the closed forms of a paper or document, and return a standalone module of them, written to `output`.

    `only` picks functions by name, or entries by label or equation number. `gradient` adds a NAME_gradient for each.
    Unless all that they rest on holds, it raises `RefusedError` and writes nothing. From a document, the results
    that fail are left out with a warning.
    """
    from checks.exporting.build import build_module
    from checks.exporting.closed_forms import left_out_text, source_contents

    path = None if output is None else checked_output(output, source)
    contents = source_contents(source, only, budget, jobs)
    text = build_module(contents, gradient, budget, jobs).source
    for verdict in contents.left_out:
        warnings.warn(left_out_text(verdict), stacklevel=2)
    if path:
        write_text(path, text)
    return text


def checked_output(output: str | PathLike[str], source: Source | None = None) -> Path:
    path = Path(output)
    if path.suffix != ".py":
        raise InputError(f"the output is a Python module, so its name must end in .py: {path}")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if source is not None and not isinstance(source, Paper) and Path(source).resolve() == path.resolve():
        raise InputError(f"{path} is the paper itself; give the module another name")
    return path


def to_function(
    claim: str | Verdict | ClosedForm,
    assume: str | Iterable[str] = (),
    *,
    parameters: str | Sequence[str] | None = None,
    name: str | None = None,
    gradient: bool = False,
    budget: float | None = None,
) -> Callable[..., Any]:
    """Verify a claim, and return its last closed form as a NumPy function that is accurate to 1e-12.

    `claim` is text, a verdict, or one of `paper.functions`. The `parameters` are in alphabetical order unless given.
    With `gradient`, the function has an attribute of that name, which gives its derivatives along a new last axis.
    A claim that is refuted or undecided raises `RefusedError`.

    >>> mean = to_function("Sum(q^j, (j, 0, n - 1)) = (1 - q^n)/(1 - q)", "n in integers, n >= 1, q > 0")
    >>> mean(n=3, q=[1, 2]).round(9)
    array([3., 7.])
    """
    from checks.exporting.build import build_module
    from checks.exporting.closed_forms import claim_contents

    module = build_module(claim_contents(claim, assume, parameters, name), gradient, budget, None)
    # With its lines on record, `inspect.getsource` and tracebacks can show the code.
    filename = f"<workings {hash(module.source):x}>"
    linecache.cache[filename] = (len(module.source), None, module.source.splitlines(keepends=True), filename)
    names: dict[str, Any] = {"__name__": filename}
    exec(compile(module.source, filename, "exec"), names)
    function, *slopes = (names[python_name] for python_name in module.names.values())
    if gradient and not slopes:
        raise InputError("the formula has no real parameter, so it has no gradient")
    if gradient:
        function.gradient = slopes[0]
    return function
