"""Names as papers print them, with their subscripts, primes and marks, and their spelling in plain notation."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from derivations.documents.formulas.tokens import Token, Tokens, closing, spelled
from derivations.functions import CONSTANTS

_SIGN_WORDS = {
    **{"+": "plus", "-": "minus", "*": "star", "/": "over", "^": "pow", "'": "prime", "|": "given", "=": "eq"},
    **{"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "!=": "ne", "!": "factorial", "\\infty": "inf"},
    **{"(": "of", "[": "of", ")": "end", "]": "end"},
}
_MARKS = ("*", "\\star", "\\dagger", "+", "-", "\\pm", "\\ominus")
_RESERVED = frozenset({*CONSTANTS, "in", "and", "or", "True"})


@dataclass(frozen=True)
class Written:
    """A name at one place in a formula. `power` is a superscript that is no part of the name."""

    stem: str
    name: str
    latex: str
    end: int
    subscript: Tokens = ()
    power: Tokens | None = None
    primes: int = 0


def scan_name(tokens: Tokens, start: int, step_letters: Collection[str] = ()) -> Written:
    """Read the name at `start`. A superscript in one of `step_letters`, as in `S_i^{t+1}`, counts steps."""
    first, index = tokens[start], start + 1
    subscript: Tokens = ()
    power: Tokens | None = None
    mark: Tokens = ()
    primes = 0
    while index < len(tokens):
        sign = tokens[index].sign
        if sign == "'":
            primes, index = primes + 1, index + 1
            continue
        if sign not in ("_", "^") or index + 1 >= len(tokens) or tokens[index + 1].sign != "{":
            break
        end = closing(tokens, index + 1)
        content = tokens[index + 2 : end]
        if sign == "_":
            if subscript:
                break
            subscript = content
        elif all(token.sign == "'" for token in content):
            primes += len(content)
        elif (
            _is_mark(content)
            or _is_standard_state(first, content)
            or (step_letter(content) in step_letters and (subscript or first.text != "e"))
        ):
            mark = content
        elif power is None:
            power = content
        else:
            break
        index = end + 1
    stem = flattened([first])
    parts = [stem, flattened(subscript), ("at_" if step_letter(mark) else "") + flattened(mark)]
    latex = first.latex + f"_{{{spelled(subscript)}}}" * bool(subscript) + f"^{{{spelled(mark)}}}" * bool(mark)
    return Written(stem, "_".join(filter(None, parts)), latex, index, subscript, power, primes)


def step_letter(superscript: Tokens) -> str | None:
    """The t of `t`, `t+1` or `t-1`."""
    found = re.fullmatch(r"([a-z])([-+]1)?", "".join(token.text for token in superscript))
    return found[1] if found else None


def _is_mark(content: Tokens) -> bool:
    return bool(content) and all(
        token.sign in _MARKS or (token.kind == "text" and token.text != "T") for token in content
    )


def _is_standard_state(letter: Token, content: Tokens) -> bool:
    """`G^\\circ`. After a small letter, the ring may mean degrees."""
    return letter.text[0].isupper() and [token.sign for token in content] == ["\\circ"]


def flattened(tokens: Tokens) -> str:
    """Part of a plain name: `n_plus_1` for n+1, and `ij` for ij."""
    parts: list[str] = []
    previous: Token | None = None
    for token in tokens:
        word = re.sub(r"[^A-Za-z0-9]+", "_", _SIGN_WORDS.get(token.sign, token.text)).strip("_")
        if word and previous and len(previous.text) == len(word) == 1 and previous.kind == token.kind == "letter":
            parts[-1] += word
        elif word:
            parts.append(word)
        previous = token
    return "_".join(parts)


def flattened_text(text: str) -> str:
    """Part of a plain name for a formula in plain notation: `t_minus_tau` for t - tau."""
    words = {**_SIGN_WORDS, "*": "times", "(": "of", ")": "end", ",": "and"}
    return "_".join(words.get(part, part) for part in re.findall(r"\w+|[-+*/^(),]", text.replace(".", "p")))


def symbol_name(name: str) -> str:
    """A name that the plain notation reads as a symbol."""
    return f"{name}_var" if name in _RESERVED else name if name[:1].isalpha() else f"x_{name}"


def primed(name: str, primes: int) -> str:
    return name + "_prime" * primes
