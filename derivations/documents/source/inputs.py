"""A LaTeX file as one run of lexemes: its inputs read in, its macros expanded, and what is not typeset left out."""

from __future__ import annotations

import re
from pathlib import Path

from derivations.documents.source.macros import Macros, Stream
from derivations.documents.source.pieces import Lexeme, Notice, Place, lex
from derivations.errors import InputError
from derivations.textfiles import read_text

_VERBATIM = r"(?:[vVBL]erbatim\*?|lstlisting|minted|comment|alltt|filecontents\*?)"
_NOT_TYPESET = re.compile(
    rf"\\begin\{{({_VERBATIM})\}}(?:.*?\\end\{{\1\}}|.*)|\\(?:verb\*?|lstinline)([^\w\s{{\[])[^\n]*?\2"
    r"|\\(?:url|href|lstinline)\{[^{}]*\}|(?P<kept>%[^\n]*|\\[^A-Za-z])",
    re.DOTALL,
)
_INPUTS = ("\\input", "\\include", "\\subfile", "\\import", "\\subimport")
_MOST_FILES = 2_000


class Inputs:
    def __init__(self, path: Path) -> None:
        self.folder = path.parent
        self.notices: list[Notice] = []
        self.opened = 0
        self.callers: dict[str, tuple[Path, ...]] = {}
        self.stream = Stream(self._lexemes(path, ()))

    def read(self) -> list[Lexeme]:
        lexemes = []
        hidden = 0
        for lexeme in Macros().read(self.stream):
            if hidden:
                hidden += (lexeme.text.startswith("\\if") and lexeme.text != "\\iff") - (lexeme.text == "\\fi")
                hidden -= hidden == 1 and lexeme.text == "\\else"
            elif lexeme.text == "\\iffalse":
                hidden = 1
            elif lexeme.text in _INPUTS:
                self._input(lexeme)
            elif lexeme.text == "\\usepackage":
                self._packages(lexeme)
            else:
                lexemes.append(lexeme)
        return lexemes

    def _input(self, at: Lexeme) -> None:
        name = self.stream.word() if self.stream.peek() == "{" else self.stream.bare_word()
        if at.text.endswith("import"):
            name = f"{name.rstrip('/')}/{self.stream.word()}"
        folders = (self.folder, Path(at.place.path).parent)
        path = next((p for f in folders for p in (f / f"{name}.tex", f / name) if _is_file(p)), None)
        if path is None:
            self.notices.append(Notice(f"{at.text}{{{name}}}: there is no such file", at.place))
        else:
            self._open(path, at)

    def _packages(self, at: Lexeme) -> None:
        """Authors keep their macros in a style file beside the paper."""
        self.stream.optional()
        for name in reversed(self.stream.word().split(",")):
            path = self.folder / f"{name.strip()}.sty"
            if _is_file(path) and str(path) not in self.callers:
                self._open(path, at)

    def _open(self, path: Path, at: Lexeme) -> None:
        callers = self.callers[at.place.path]
        if path.resolve() in (caller.resolve() for caller in callers):
            circle = " -> ".join(file.name for file in (*callers, path))
            raise InputError(f"{at.place}: the files input one another in a circle: {circle}")
        self.opened += 1
        if self.opened > _MOST_FILES:
            raise InputError(f"{at.place}: the document inputs more than {_MOST_FILES:,} files")
        self.stream.push([(lexeme, ()) for lexeme in self._lexemes(path, callers)])

    def _lexemes(self, path: Path, callers: tuple[Path, ...]) -> list[Lexeme]:
        self.callers[str(path)] = (*callers, path)
        text = _NOT_TYPESET.sub(lambda found: found["kept"] or "%\n" * found[0].count("\n"), read_text(path))
        if end := re.search(r"^[^%\n]*?\\end\{document\}|^\\endinput", text, re.MULTILINE):
            text = text[: end.end()]
        return lex(re.sub(r"\\(begin|end)\{document\}", "", text) + "\n", Place(str(path), 1))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False
