"""Splitting plain notation into tokens."""

from __future__ import annotations

import re
import unicodedata
from typing import Literal, NamedTuple

from derivations.errors import InputError, NotationError
from derivations.limits import MAX_CHARACTERS, MAX_LITERAL_DIGITS


class Token(NamedTuple):
    kind: Literal["number", "name", "string", "sign", "end"]
    text: str
    position: int


_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_TOKEN = re.compile(
    rf"""(?P<space>[\s\u200b\ufeff]+)
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<exponent>[-+]?[0-9]+))?)
    |(?P<power>⁻?[{_SUPERSCRIPTS}]+)
    |(?P<name>[^\W\d{_SUPERSCRIPTS}¼-¾⅐-⅞][^\W{_SUPERSCRIPTS}¼-¾⅐-⅞]*|∞)
    |(?P<string>"[^"]*"|'[^']*'|“[^”]*”|‘[^’]*’)
    |(?P<sign>\*\*|<=|>=|!=|==|~=|[-+*/^=<>(),\[\]&|−–‐‑×·⋅∗÷≤≥≠≈])""",
    re.VERBOSE,
)
_SPELLINGS = {
    **dict.fromkeys("−–‐‑", "-"),
    **dict.fromkeys("×·⋅∗", "*"),
    **{"**": "^", "==": "=", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~=", "π": "pi", "∞": "oo"},
}
_HINTS = {
    "!": "write factorial(n) for n!",
    "'": "write Derivative(f(x), x) for a derivative",
    "{": "group with round brackets",
    "√": "write sqrt(x)",
}


def tokenize(text: str) -> list[Token]:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the formula has {len(text):,} characters, and the limit is {MAX_CHARACTERS:,}")
    tokens: list[Token] = []
    position = 0
    while position < len(text):
        found = _TOKEN.match(text, position)
        if found is None:
            hint = f": {_HINTS[text[position]]}" if text[position] in _HINTS else ""
            raise NotationError(f"{text[position]!r} is not part of the notation{hint}", text, position)
        word = _SPELLINGS.get(found[0], found[0])
        if found["number"]:
            if len(word) > MAX_LITERAL_DIGITS or abs(int(found["exponent"] or 0)) > MAX_LITERAL_DIGITS:
                raise NotationError(f"a written number may have {MAX_LITERAL_DIGITS:,} digits at most", text, position)
            tokens.append(Token("number", word, position))
        elif found["power"]:
            exponent = unicodedata.normalize("NFKC", word)
            tokens += [token._replace(position=position) for token in tokenize(f"^{exponent}")[:-1]]
        elif found["name"]:
            tokens.append(Token("name", unicodedata.normalize("NFKC", word), position))
        elif found["string"]:
            tokens.append(Token("string", word[1:-1].replace("−", "-"), position))
        elif found["sign"]:
            tokens.append(Token("sign", word, position))
        position = found.end()
    return [*tokens, Token("end", "", len(text))]
