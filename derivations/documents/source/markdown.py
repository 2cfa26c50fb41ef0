"""The pieces of a Markdown file.

markdown-it finds the code and the headings. It does not know mathematics, and would take a line of a formula that
starts with `+` for a list, so formulas are found by a scan of the text that passes over those blocks.
"""

from __future__ import annotations

import html
import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from markdown_it import MarkdownIt
from markdown_it.token import Token

from derivations.documents.source.macros import Macros
from derivations.documents.source.pieces import (
    DISPLAY_ENVIRONMENTS,
    Break,
    Notice,
    Piece,
    Place,
    Prose,
    directive_in,
    lex,
    math_pieces,
)

_ENVIRONMENT = rf"\\begin\{{(?P<environment>(?:{'|'.join(DISPLAY_ENVIRONMENTS)})\*?)\}}"
_OPENING = re.compile(
    rf"\\\\(?![\[(])|\\[$`]|`+|<!--|<(?:code|pre|script|style)\b|\$\$?|\\\\?[\[(]|{_ENVIRONMENT}"
    r"|^\\(?:(?:re)?newcommand|def|DeclareMathOperator)\b.*"
    r"|^(?P<example>(?:> *)?[*_]{1,2}(?:Example|Exercise|Problem|Theorem|Lemma|Proposition|Corollary|Case)\w*)|\n",
    re.MULTILINE,
)
_CLOSERS = {"$$": "$$", "\\[": "\\]", "\\(": "\\)", "\\\\[": "\\\\]", "\\\\(": "\\\\)"}
_INLINE = re.compile(r"((?:\\text\{[^{}]{0,200}\}|[^$\\\n]|\\.|\n(?![ \t>]*\n)){1,4000}?)\$", re.DOTALL)
_FRONT_MATTER = re.compile(r"---[ \t]*\n[\w-]+:.*?\n(?:---|\.\.\.)[ \t]*\n", re.DOTALL)
_NAME_AFTER = re.compile(r"[ \t]*(?:\{#([\w:.-]+)\}|\(([\w:.-]+)\)(?=[ \t]*(?:\n|\Z)))")
_MATH_FENCES = ("math", "{math}")
# No formula is this long. The bound keeps the search for a closer that is missing from taking quadratic time.
_LONGEST = 100_000


def markdown_pieces(text: str, path: str) -> list[Piece]:
    return list(_Scanner(text, path).pieces())


class _Scanner:
    def __init__(self, text: str, path: str) -> None:
        if front := _FRONT_MATTER.match(text):
            text = "\n" * front[0].count("\n") + text[front.end() :]
        self.text, self.path = text + "\n", path
        self.starts = [0, *accumulate(len(line) + 1 for line in self.text.split("\n"))]
        self.macros = Macros()
        # Inside HTML, mathematics is still typeset, and indented text is no code.
        tokens = MarkdownIt("commonmark").disable("inline").parse(text)
        self.blocks = {
            self.starts[token.map[0]]: token
            for token in tokens
            if token.map and (token.type in ("fence", "code_block", "heading_open"))
        }
        self.index = 0

    def place(self, offset: int) -> Place:
        return Place(self.path, bisect_right(self.starts, offset))

    def pieces(self) -> Iterator[Piece]:
        while self.index < len(self.text):
            if block := self.blocks.pop(self.index, None):
                yield from self.block(block)
                continue
            found = _OPENING.search(self.text, self.index)
            assert found, "the text ends with a newline"
            yield Prose(self.text[self.index : found.start()])
            self.index = found.end()
            yield from self.opened(found)

    def block(self, token: Token) -> Iterator[Piece]:
        assert token.map
        first, last = token.map
        line = self.text[self.starts[first] : self.starts[first + 1]]
        if token.type == "heading_open":
            if token.markup[0] == "#" or not re.search(r"\$\$|\\\[|\\begin", self.text[self.index : self.starts[last]]):
                yield Break(line.strip("# \n"), is_title=token.tag == "h1")
                self.index = self.starts[last]
            return
        # Some dialects indent a display, or the body of a note.
        if token.type == "code_block" and re.match(r"\s*(\$\$|\\\[)", line):
            return
        self.index = self.starts[last]
        if token.info.strip().lower() in _MATH_FENCES:
            content = re.sub(r"^:label: *(.*)", r"\\label{\1}", token.content, flags=re.MULTILINE)
            yield from self.math(re.sub(r"^:\w+:.*|\$\$", "", content, flags=re.M), self.starts[first + 1], True)
        else:
            yield Prose("\n\n")

    def opened(self, found: re.Match[str]) -> Iterator[Piece]:
        opening = found[0]
        if found["example"]:
            yield from (Break(), Prose(opening))
        elif found["environment"]:
            closer = f"\\end{{{found['environment']}}}"
            if (content := self.until(closer)) is None:
                yield Notice(f"{opening} is never closed", self.place(found.start()))
            else:
                yield from self.math(opening + content + closer, found.start(), True)
        elif opening == "$":
            yield from self.inline()
        elif opening in _CLOSERS:
            yield from self.delimited(opening)
        elif opening == "<!--":
            for number, line in enumerate((self.until("-->", len(self.text)) or "").split("\n")):
                yield from directive_in(line, Place(self.path, self.place(found.start()).line + number))
        elif opening[0] == "<":
            self.until(f"</{opening[1:]}>")
        elif opening[0] == "`":
            rest = self.text[self.index : self.index + 2000].partition("\n\n")[0]
            closer_found = re.search(rf"(?<!`){opening}(?!`)", rest)
            self.index += closer_found.end() if closer_found else 0
        elif opening[0] == "\\" and opening[1].isalpha():
            self.macros.expanded(lex(opening, self.place(found.start())))
        else:
            yield Prose(opening)

    def until(self, closer: str, reach: int = _LONGEST) -> str | None:
        end = self.text.find(closer, self.index, self.index + reach)
        if end < 0:
            return None
        content, self.index = self.text[self.index : end], end + len(closer)
        return content

    def inline(self) -> Iterator[Piece]:
        """As in Pandoc, `$5 and $10` is no formula. As in Jupyter, `$ x = 1 $` is one."""
        start, found = self.index, _INLINE.match(self.text, self.index)
        content = found[1] if found else ""
        spaced = content[:1].isspace() or content[-1:].isspace()
        has_words = re.search(r"[a-z]{3,},? [a-z]{3,}", re.sub(r"\\text\w*\{[^{}]*\}|\\[A-Za-z]+", "", content))
        plainly_math = re.search(r"[\\^=<>]", content) and not has_words
        price = re.match(r"[\d.,]+[kKM]?[\s/-]", content) and (content[-1] in " \n(/-–`" or has_words)
        if not found or price or (spaced and not plainly_math) or self.text[found.end()].isdigit():
            yield Prose("$")
            return
        self.index = found.end()
        yield from self.math(content.strip("`"), start, False)

    def delimited(self, opening: str) -> Iterator[Piece]:
        start = self.index
        content = self.until(_CLOSERS[opening])
        # A display that has lost its closer would otherwise swallow the text up to the next one.
        if content is None or re.search(r"\n[ \t]*\n\s*(#|```|[A-Za-z]{2,},? [A-Za-z]+)", content):
            self.index = start
            yield Notice("$$ is never closed", self.place(start)) if opening == "$$" else Prose(opening)
            return
        if opening != "$$" and not re.search(r"[\\^_=<>]|^\s*\w\s*$", content):
            yield Prose(content)
            return
        display = opening[-1] != "("
        if display and (name := _NAME_AFTER.match(self.text, self.index)):
            numbered = name[2] and re.match(r"([A-Z]\.?)?\d", name[2])
            content += f" \\{'tag' if numbered else 'label'}{{{name[1] or name[2]}}}"
            self.index = name.end()
        yield from self.math(content, start, display)

    def math(self, content: str, start: int, display: bool) -> list[Piece]:
        place = self.place(start)
        if self.text[self.starts[place.line - 1] : start].lstrip().startswith(">"):
            content = re.sub(r"\n[ \t]*(>[ \t]?)+", "\n", content)
        content = re.sub(r"&(lt|gt|amp);", lambda entity: html.unescape(entity[0]), content)
        # Some renderers need an underscore escaped, lest it start an emphasis.
        content = re.sub(r"(\\(?:text|math|operator)\w*\{[^{}]*\})|\\_", lambda found: found[1] or "_", content)
        # After a digit, a percent sign was meant to be seen.
        content = re.sub(r"(?<=\d)%", r"\\%", content)
        return math_pieces(self.macros.expanded(lex(content, place)), place, display=display)
