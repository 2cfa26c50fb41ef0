"""Copying the part of the run-time support that a module needs."""

from __future__ import annotations

import ast
import functools
from collections import defaultdict
from dataclasses import dataclass
from importlib import resources
from typing import Any

# In an order in which each file needs only those before it.
_FILES = ("bounded", "balls", "function", "library", "control", "tape", "kernels", "threads", "blocks", "driver")


@dataclass(frozen=True)
class _Definition:
    text: str
    uses: frozenset[str]
    is_block: bool


@functools.cache
def _read() -> tuple[dict[str, _Definition], dict[str, str]]:
    """The top-level definitions by name, and for each imported name the statement that imports it."""
    definitions, imports = {}, {"ArrayLike": "from numpy.typing import"}
    for file in _FILES:
        source = resources.files("numeric.generate.runtime").joinpath(f"{file}.py").read_text(encoding="utf-8")
        lines = source.splitlines()
        for node in ast.parse(source).body:
            match node:
                case ast.Import([alias]):
                    imports[alias.asname or alias.name.partition(".")[0]] = ast.unparse(node)
                case ast.ImportFrom(str(module), names) if not module.startswith(("numeric", "__future__")):
                    imports.update({alias.name: f"from {module} import" for alias in names})
                case (
                    ast.FunctionDef(name)
                    | ast.ClassDef(name)
                    | ast.Assign([ast.Name(name)])
                    | ast.AnnAssign(ast.Name(name))
                ):
                    start = node.lineno - 1
                    while lines[start - 1].startswith(("#", "@")):
                        start -= 1
                    is_block = isinstance(node, ast.FunctionDef | ast.ClassDef)
                    definitions[name] = _Definition("\n".join(lines[start : node.end_lineno]), _names(node), is_block)
    return definitions, imports


def _names(tree: ast.AST) -> frozenset[str]:
    return frozenset(node.id for node in ast.walk(tree) if isinstance(node, ast.Name))


def reserved_names() -> set[str]:
    definitions, imports = _read()
    return {*definitions, *imports, "annotations"}


def support_for(code: str) -> tuple[str, str]:
    """The import statements and the definitions that `code` needs, directly or through one another."""
    definitions, imports = _read()
    needed = list(_names(ast.parse(code)))
    for name in needed:
        if name in definitions:
            needed += definitions[name].uses.difference(needed)
    text, after_block = "", False
    for name, definition in definitions.items():
        if name in needed:
            text += ("\n\n\n" if definition.is_block or after_block else "\n") + definition.text
            after_block = definition.is_block
    return _import_lines({name: line for name, line in imports.items() if name in needed}), text.lstrip()


def _import_lines(imports: dict[str, str]) -> str:
    """Grouped and ordered as isort would."""
    grouped = defaultdict(list)
    for name, statement in sorted(imports.items()):
        grouped[statement].append(name)
    lines = [
        f"{statement} {', '.join(names)}" if statement.startswith("from") else statement
        for statement, names in sorted(grouped.items(), key=lambda item: (item[0].startswith("from"), item[0]))
    ]
    sections = [line for line in lines if "numpy" not in line], [line for line in lines if "numpy" in line]
    return "\n\n".join(["from __future__ import annotations", *map("\n".join, sections)])


@functools.cache
def _everything() -> dict[str, Any]:
    names: dict[str, Any] = {}
    exec("\n".join(support_for("\n".join(_read()[0]))), names)
    return names


def load(code: str) -> dict[str, Any]:
    """Run generated code with all of the support at hand, and return the names that are then defined."""
    names = dict(_everything())
    exec(code, names)
    return names
