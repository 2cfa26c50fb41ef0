"""The pieces of a LaTeX file. pylatexenc finds its groups, environments and mathematics."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path

from pylatexenc import latex2text
from pylatexenc import latexwalker as nodes
from pylatexenc.macrospec import LatexContextDb, MacroSpec

from derivations.documents.source.inputs import Inputs
from derivations.documents.source.numbering import Numbering
from derivations.documents.source.pieces import (
    DISPLAY_ENVIRONMENTS,
    Break,
    Lexeme,
    Notice,
    Piece,
    Prose,
    directive_in,
    joined,
    lex,
    math_pieces,
)
from derivations.errors import InputError

_DIVISIONS = ("part", "chapter", "section", "subsection", "subsubsection", "paragraph")
_ARGUMENTS = {
    **dict.fromkeys((*_DIVISIONS, "title"), "*[{"),
    **dict.fromkeys(("setcounter", "numberwithin", "counterwithin", "newtheorem"), "*{{"),
    **dict.fromkeys(("label", "ref", "eqref", "cref", "cite", "citep", "citet", "documentclass"), "*[[{"),
}
_STATEMENTS = re.compile(
    r"(theorem|thm|lem|prop|cor|example|ex\b|exercise|problem|question|claim|remark|frame)", re.IGNORECASE
)
_NOTES = ("thanks", "footnote")
_PICTURES = ("tikzpicture", "picture", "tikzcd", "thebibliography", "algorithm", "algorithmic", "algorithm2e")


def tex_pieces(path: Path) -> list[Piece]:
    inputs = Inputs(path)
    walker = _Walker(inputs.read())
    try:
        return [*inputs.notices, *walker.pieces()]
    except RecursionError:
        raise InputError(f"{path}: its braces and environments are nested too deeply") from None


class _Walker:
    def __init__(self, lexemes: list[Lexeme]) -> None:
        self.lexemes = lexemes
        # Once a macro is gone, `\alpha` may stand right before a letter.
        texts = [f"{x.text} " if re.fullmatch(r"\\[A-Za-z]+", x.text) else x.text for x in lexemes]
        self.text = "".join(texts)
        self.offsets = [0, *accumulate(map(len, texts))]
        self.numbering = Numbering()

    def pieces(self) -> Iterator[Piece]:
        context = LatexContextDb()
        context.add_context_category("structure", macros=[MacroSpec(*spec) for spec in _ARGUMENTS.items()])
        context.set_unknown_macro_spec(MacroSpec(""))
        yield from self.visit(nodes.LatexWalker(self.text, context, tolerant_parsing=True).get_latex_nodes()[0])

    def span(self, node: nodes.LatexNode) -> list[Lexeme]:
        return self.lexemes[bisect_left(self.offsets, node.pos) : bisect_left(self.offsets, node.pos + node.len)]

    def visit(self, found: Sequence[nodes.LatexNode]) -> Iterator[Piece]:
        for node in found:
            if isinstance(node, nodes.LatexCharsNode):
                yield Prose(node.chars.replace("~", " ").replace("&", ". "))
            elif isinstance(node, nodes.LatexCommentNode):
                yield from directive_in(node.comment, self.span(node)[0].place)
            elif isinstance(node, nodes.LatexGroupNode):
                yield from self.visit(node.nodelist)
            elif isinstance(node, nodes.LatexMathNode):
                yield from self.delimited(node)
            elif isinstance(node, nodes.LatexEnvironmentNode):
                yield from self.environment(node)
            elif isinstance(node, nodes.LatexMacroNode):
                yield self.macro(node)

    def delimited(self, node: nodes.LatexMathNode) -> list[Piece]:
        lexemes, (opening, closer) = self.span(node), node.delimiters
        width = 2 if opening == "$$" else 1
        body = lexemes[width:-width]
        if joined(lexemes[-width:]) != closer or len(lexemes) < 2 * width or _has_blank_line(body):
            raise InputError(f"{lexemes[0].place}: this {opening} is never closed")
        return math_pieces(body, lexemes[0].place, display=node.displaytype == "display")

    def environment(self, node: nodes.LatexEnvironmentNode) -> Iterator[Piece]:
        name = node.environmentname
        if name.rstrip("*") in DISPLAY_ENVIRONMENTS or name == "math":
            yield from self.display(name, self.span(node))
            return
        if name in _PICTURES:
            return
        if _STATEMENTS.match(name):
            yield Break()
        if name == "subequations":
            self.numbering.subequation = 0
        yield from self.visit(node.nodelist)
        if name == "subequations":
            self.numbering.subequation = None

    def display(self, name: str, lexemes: list[Lexeme]) -> list[Piece]:
        texts = [lexeme.text for lexeme in lexemes]
        start = texts.index("}") + 1
        end = max((index for index, text in enumerate(texts) if text == "\\end"), default=0)
        if "".join(texts[end:]).replace(" ", "") != f"\\end{{{name}}}":
            return [
                Notice(f"\\begin{{{name}}} or a brace in it is never closed; the rest is not read", lexemes[0].place)
            ]
        rows = name
        if name == "empheq" and (options := re.match(r"\s*(\[[^\]]*\])?\s*\{(\w+\*?)\}", "".join(texts[start:end]))):
            rows, start = options[2], start + len(lex(options[0], lexemes[0].place))
        body = self.numbering.tagged(rows, lexemes[start:end])
        whole = body if name in ("math", "empheq") else [*lexemes[:start], *body, *lexemes[end:]]
        return math_pieces(whole, lexemes[0].place, display=name != "math")

    def macro(self, node: nodes.LatexMacroNode) -> Piece:
        name = node.macroname
        given = node.nodeargd.argnlist if node.nodeargd else []
        arguments = [
            argument.latex_verbatim().removeprefix("{").removesuffix("}").strip() if argument else ""
            for argument in given
        ]
        if name in (*_DIVISIONS, "title") and arguments:
            if not arguments[0]:
                self.numbering.start(name)
            return Break(_heading(arguments[-1]), is_title=name == "title")
        if name == "appendix":
            self.numbering.start_appendix()
        elif name in ("numberwithin", "counterwithin") and arguments[1:2] == ["equation"]:
            self.numbering.within = arguments[2]
        elif name == "setcounter" and arguments and re.fullmatch("[0-9]{1,6}", arguments[2]):
            self.numbering.counters[arguments[1]] = int(arguments[2])
        return Prose({"item": "\n- ", "\\": " ", "par": "\n\n", "eqref": "(0) "}.get(name, " "))


def _heading(latex: str) -> str:
    """As plain text, without its footnotes."""
    parsing, printing = nodes.get_default_latex_context_db(), latex2text.get_default_latex_context_db()
    parsing.add_context_category("notes", macros=[MacroSpec(name, "[{") for name in _NOTES], prepend=True)
    printing.add_context_category("notes", macros=[latex2text.MacroTextSpec(name, "") for name in _NOTES], prepend=True)
    converter = latex2text.LatexNodes2Text(printing, strict_latex_spaces=True)
    return " ".join(converter.latex_to_text(latex, latex_context=parsing).split())


def _has_blank_line(lexemes: Sequence[Lexeme]) -> bool:
    return bool(re.search(r"\n[ \t]*\n", joined(lexemes)))
