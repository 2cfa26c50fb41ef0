"""Expanding `\\newcommand`, `\\def` and their kin, as text, so that a formula is read as it is typeset."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from derivations.documents.source.pieces import Lexeme, Place, joined, lex
from derivations.errors import InputError
from derivations.limits import MAX_CHARACTERS, MAX_NESTING

_NEW_COMMANDS = ("\\newcommand", "\\renewcommand", "\\providecommand", "\\DeclareRobustCommand")
# A body with one of these is a TeX program. It is left alone, and a formula that uses it is not read.
_PROGRAM = re.compile(r"\\(if[a-zA-Z]*|expandafter|csname|futurelet|mathchoice|mathpalette|@)")
_FROM_PACKAGES = r"""
\def\dd{\mathrm{d}} \def\abs#1{\left|#1\right|} \def\nicefrac{\frac} \def\sfrac{\frac} \def\ensuremath#1{#1}
\def\xspace{} \newcommand\dv[3][]{\frac{\mathrm{d}^{#1}#2}{\mathrm{d}#3^{#1}}}
\newcommand\pdv[3][]{\frac{\partial^{#1}#2}{\partial#3^{#1}}} \def\SI#1#2{#1\text{ #2}} \def\num#1{#1}
"""

# Each lexeme waits with the macros whose bodies it came from.
_Waiting = tuple[Lexeme, tuple[str, ...]]
_FINAL = ("",)


@dataclass(frozen=True)
class _Macro:
    body: tuple[str, ...]
    arguments: int = 0
    default: tuple[str, ...] | None = None
    alias: bool = False


class Stream:
    """Lexemes still to be read, to which a macro or an `\\input` adds at the front."""

    def __init__(self, lexemes: Iterable[Lexeme]) -> None:
        self.waiting: list[_Waiting] = []
        self.push([(lexeme, ()) for lexeme in lexemes])

    def push(self, items: list[_Waiting]) -> None:
        self.waiting += reversed(items)

    def peek(self) -> str:
        """The next lexeme that is neither a blank nor a comment."""
        return next((item.text for item, _ in reversed(self.waiting) if not _blank(item)), "")

    def take(self) -> list[_Waiting]:
        while self.waiting and _blank(self.waiting[-1][0]):
            self.waiting.pop()
        return [self.waiting.pop()] if self.waiting else []

    def accept(self, text: str) -> bool:
        return self.peek() == text and bool(self.take())

    def argument(self) -> list[_Waiting]:
        return self._until("}") if self.peek() == "{" else self.take()

    def optional(self) -> list[_Waiting] | None:
        return self._until("]") if self.peek() == "[" else None

    def word(self) -> str:
        return joined(lexeme for lexeme, _ in self.argument()).strip()

    def bare_word(self) -> str:
        """The name in `\\input name`."""
        items = self.take()
        while self.waiting and re.fullmatch(r"[\w./-]", self.waiting[-1][0].text):
            items.append(self.waiting.pop())
        return joined(lexeme for lexeme, _ in items)

    def _until(self, closing: str) -> list[_Waiting]:
        ((opening, _),) = self.take()
        items: list[_Waiting] = []
        depth = 0
        while self.waiting:
            item = self.waiting.pop()
            if item[0].text == closing and depth == 0:
                return items
            depth += {"{": 1, "}": -1}.get(item[0].text, 0)
            items.append(item)
        raise InputError(f"{opening.place}: this {opening.text} is never closed")


class Macros:
    def __init__(self) -> None:
        self._known: dict[str, _Macro] = {}
        self.expanded(lex(_FROM_PACKAGES, Place("", 1)))
        self._from_packages = dict(self._known)

    def expanded(self, lexemes: Iterable[Lexeme]) -> list[Lexeme]:
        return list(self.read(Stream(lexemes)))

    def read(self, stream: Stream) -> Iterator[Lexeme]:
        """Take in definitions and expand uses. The caller may change the stream between two lexemes."""
        produced, origin = 0, None
        while stream.waiting:
            lexeme, parents = stream.waiting.pop()
            if lexeme.text[0] != "\\" or parents is _FINAL:
                yield lexeme
            elif not self._define(lexeme.text, stream):
                name = self._environment_macro(lexeme, stream) or lexeme.text
                if name not in self._known:
                    yield lexeme
                    continue
                if lexeme.place != origin:
                    produced, origin = 0, lexeme.place
                items = self._use(name, lexeme, parents, stream)
                produced += len(items) + 1
                if produced > MAX_CHARACTERS:
                    raise InputError(
                        f"{lexeme.place}: the macro {(*parents, name)[0]} never ends, "
                        f"or expands to more than {MAX_CHARACTERS:,} characters"
                    )
                stream.push(items)

    def _environment_macro(self, lexeme: Lexeme, stream: Stream) -> str | None:
        if lexeme.text not in ("\\begin", "\\end") or stream.peek() != "{":
            return None
        items = stream.argument()
        name = f"{lexeme.text}{{{joined(item for item, _ in items)}}}"
        if name in self._known:
            return name
        stream.push([(lexeme._replace(text="{"), ()), *items, (lexeme._replace(text="}"), ())])
        return None

    def _use(self, name: str, lexeme: Lexeme, parents: tuple[str, ...], stream: Stream) -> list[_Waiting]:
        macro, inside = self._known[name], (*parents, name)
        if len(parents) > MAX_NESTING:
            start = next((i for i, parent in enumerate(parents) if parent in parents[i + 1 :]), None)
            if start is None:
                raise InputError(f"{lexeme.place}: macros are nested more than {MAX_NESTING} levels deep")
            circle = parents[start : parents.index(parents[start], start + 1) + 1]
            raise InputError(f"{lexeme.place}: the macro {circle[0]} is recursive: {' -> '.join(circle)}")

        def here(texts: Iterable[str]) -> list[_Waiting]:
            return [(lexeme._replace(text=text), _FINAL if macro.alias else inside) for text in texts]

        arguments = []
        if macro.arguments:
            stream.accept("*")
        if macro.default is not None:
            given = stream.optional()
            arguments.append(here(macro.default) if given is None else given)
        arguments += [stream.argument() for _ in range(macro.arguments - len(arguments))]
        # With one argument, the physics package's derivative is an operator.
        if name in ("\\dv", "\\pdv") and macro is self._from_packages[name] and _is_bracket(arguments[2]):
            stream.push(arguments[2])
            arguments[1:] = [[], arguments[1]]
        numbered = {f"#{number}": argument for number, argument in enumerate(arguments, 1)}
        return [item for text in macro.body for item in (numbered[text] if text in numbered else here([text]))]

    def _define(self, command: str, stream: Stream) -> bool:
        if command in _NEW_COMMANDS:
            stream.accept("*")
            name, (count, default) = stream.word(), _signature(stream)
            macro = _Macro(_texts(stream.argument()), count, default)
            if command != "\\providecommand" or name not in self._known:
                self._store(name, macro)
        elif command in ("\\NewDocumentCommand", "\\RenewDocumentCommand", "\\DeclareDocumentCommand"):
            name, kinds, body = stream.word(), stream.word().replace(" ", ""), _texts(stream.argument())
            if not kinds.strip("m"):
                self._store(name, _Macro(body, len(kinds)))
        elif command in ("\\newenvironment", "\\renewenvironment"):
            stream.accept("*")
            name, (count, default) = stream.word(), _signature(stream)
            self._store(f"\\begin{{{name}}}", _Macro(_texts(stream.argument()), count, default))
            self._store(f"\\end{{{name}}}", _Macro(_texts(stream.argument())))
        elif command in ("\\def", "\\gdef", "\\edef", "\\xdef"):
            name = stream.word()
            pattern: list[str] = []
            while stream.peek() not in ("{", ""):
                pattern += _texts(stream.take())
            body = _texts(stream.argument())
            self._known.pop(name, None)
            if all(text[0] == "#" for text in pattern):
                self._store(name, _Macro(body, len(pattern)))
        elif command == "\\let":
            name = stream.word()
            stream.accept("=")
            if (target := stream.word()) and name.startswith("\\"):
                self._known[name] = self._known.get(target, _Macro((target,), alias=True))
        elif command == "\\DeclareMathOperator":
            stream.accept("*")
            name = stream.word()
            self._store(name, _Macro(("\\operatorname", "{", *_texts(stream.argument()), "}")))
        elif command == "\\DeclarePairedDelimiter":
            name, left, right = stream.word(), stream.word(), stream.word()
            self._store(name, _Macro(("\\left", left or ".", "#1", "\\right", right or "."), 1))
        else:
            return False
        return True

    def _store(self, name: str, macro: _Macro) -> None:
        if any(_PROGRAM.fullmatch(text) and text not in ("\\iff", "\\ifmmode") for text in macro.body):
            self._known.pop(name, None)
        else:
            self._known[name] = macro


def _signature(stream: Stream) -> tuple[int, tuple[str, ...] | None]:
    count = "".join(_texts(stream.optional() or [])).strip()
    default = stream.optional()
    return int(count) if re.fullmatch("[0-9]", count) else 0, None if default is None else _texts(default)


def _texts(items: list[_Waiting]) -> tuple[str, ...]:
    return tuple(" " if item.text == "\n" else item.text for item, _ in items if item.text[0] != "%")


def _blank(lexeme: Lexeme) -> bool:
    return lexeme.text.isspace() or lexeme.text[0] == "%"


def _is_bracket(items: list[_Waiting]) -> bool:
    return len(items) == 1 and items[0][0].text in ("(", "[", "\\left", "\\big", "\\Big", "\\bigl", "\\Bigl")
