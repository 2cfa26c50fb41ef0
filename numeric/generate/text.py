"""Names and prose from a paper, made safe to stand in Python source."""

from __future__ import annotations

import builtins
import keyword
import textwrap
import unicodedata
from collections.abc import Collection, Iterable, Sequence

from numeric.generate.bundle import reserved_names

WIDTH = 120
_USED_IN_CODE = frozenset({"np", "one", "abs"})


def python_name(name: str, taken: Collection[str]) -> str:
    """`lambda` becomes `lambda_`. Names that start with an underscore are left to the generated code."""
    # Python reads identifiers in this normal form, in which ϕ and φ are one letter.
    letters = (c if f"x{c}".isidentifier() else "_" for c in unicodedata.normalize("NFKC", name))
    name = unicodedata.normalize("NFKC", "".join(letters).lstrip("_"))
    name = name if name.isidentifier() else f"f_{name}"
    while keyword.iskeyword(name) or name in taken:
        name += "_"
    return name


def parameter_names(symbols: Iterable[str]) -> dict[str, str]:
    names: dict[str, str] = {}
    for symbol in symbols:
        names[symbol] = python_name(symbol, {*_USED_IN_CODE, *names.values()})
    return names


def function_name(name: str, taken: Collection[str]) -> str:
    return python_name(name, {*taken, *reserved_names(), *_BUILTINS})


_BUILTINS = frozenset(vars(builtins)) - {"help", "exit", "quit", "copyright", "credits", "license", "display"}


def plain(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def literal(text: str) -> str:
    return '"' + _escaped(plain(text)) + '"'


def docstring(paragraphs: Sequence[str | tuple[str, str]], indent: str) -> list[str]:
    """The lines of a docstring. A pair is a heading and its text."""
    lines: list[str] = []
    for paragraph in paragraphs:
        heading, text = ("", paragraph) if isinstance(paragraph, str) else paragraph
        inner = indent + "    " * bool(heading)
        wrapped = textwrap.wrap(plain(text), WIDTH - 4 - len(inner), break_long_words=False, break_on_hyphens=False)
        lines += ["", *[f"{indent}{heading}:"] * bool(heading), *(inner + _escaped(line) for line in wrapped)]
    return [f'{indent}"""{lines[1].lstrip()}', *lines[2:], f'{indent}"""']


def _escaped(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')


def listed(start: str, items: Sequence[str], end: str, indent: str = "") -> list[str]:
    """A call, signature or collection on one line if it fits, or else with an item on each."""
    line = f"{indent}{start}{', '.join(items)}{end}"
    if len(line) <= WIDTH:
        return [line]
    return [indent + start, *(f"{indent}    {item}," for item in items), indent + end]
