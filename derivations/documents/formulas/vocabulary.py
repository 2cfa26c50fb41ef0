"""What a whole document shows about its letters, such as whether `a(t - 1)` is a call or a product."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from derivations.documents.formulas.names import Written, scan_name, step_letter
from derivations.documents.formulas.spellings import RELATION_SIGNS
from derivations.documents.formulas.tokens import Tokens, closing, spelled, split
from derivations.expr import Expr

_USUAL_FUNCTIONS = frozenset({"f", "g", "F", "G"})


@dataclass(frozen=True)
class Spelling:
    """How a name is printed. `a_{n+1}` has the `stem` a and `indices`; `y''` has the stem y and an `order`."""

    latex: str
    stem: str = ""
    indices: tuple[Expr, ...] = ()
    order: int = 0


@dataclass
class Usage:
    """The names that are called as only functions are, that are indexed as in `x[n]`, that are operands, or alone."""

    called: set[str] = field(default_factory=set)
    called_on_numbers: set[str] = field(default_factory=set)
    indexed: set[str] = field(default_factory=set)
    operands: set[str] = field(default_factory=set)
    alone: set[str] = field(default_factory=set)

    def note(self, tokens: Tokens, step_letters: Iterable[str] = ()) -> None:
        for start, written in names_in(tokens, frozenset(step_letters)):
            if written.end < len(tokens) and tokens[written.end].sign == "(":
                inside = tokens[written.end + 1 : closing(tokens, written.end)]
                if written.primes or _is_argument_list(inside, written.name):
                    self.called.add(written.name)
                elif len(inside) == 1:
                    self.called_on_numbers.add(written.name)
            elif written.end < len(tokens) and tokens[written.end].sign in ("[", "\\{") and written.name in "EPV":
                continue
            elif re.match(r"\[[a-z]\]", spelled(tokens[written.end : written.end + 3])):
                self.indexed.add(written.name)
            elif start == 0 and written.end == len(tokens):
                self.alone.add(written.name)
            elif not written.primes and not _is_differentiated(tokens, start):
                self.operands.add(written.name)


@dataclass
class Vocabulary:
    """`variables` holds e, i, d or pi where the document uses the letter for a quantity of its own.

    An `overloaded` letter names a different function for each argument, as p does in `p(x | y) p(y)`.
    """

    usage: Usage = field(default_factory=Usage)
    declared_functions: set[str] = field(default_factory=set)
    declared_symbols: set[str] = field(default_factory=set)
    not_numbers: set[str] = field(default_factory=set)
    variables: set[str] = field(default_factory=set)
    dependent: set[str] = field(default_factory=set)
    step_letters: set[str] = field(default_factory=set)
    lone_letters: set[str] = field(default_factory=set)
    overloaded: set[str] = field(default_factory=set)
    acronyms: set[str] = field(default_factory=set)
    imaginary_i: bool = False
    decimal_comma: bool = False
    symbols: set[str] = field(default_factory=set)
    spellings: dict[str, Spelling] = field(default_factory=dict)

    @classmethod
    def survey(cls, formulas: list[Tokens]) -> Vocabulary:
        vocabulary = cls(step_letters=_step_letters(formulas), acronyms=_acronyms(formulas))
        for tokens in formulas:
            vocabulary.usage.note(tokens, vocabulary.step_letters)
            vocabulary._note_special_letters(tokens)
        return vocabulary

    def declare(self, name: str, *, function: bool) -> None:
        (self.declared_functions if function else self.declared_symbols).add(name)
        (self.declared_symbols if function else self.declared_functions).discard(name)
        self.not_numbers.discard(name)

    def is_call(self, name: str, inside: Tokens, here: Usage) -> bool | None:
        """Whether `name(inside)` is a call, given the usage in its own formula. None where nothing tells."""
        if name in self.declared_functions or name in self.declared_symbols:
            return name in self.declared_functions
        if _is_argument_list(inside, name):
            return True
        if any(w.name == name and not _opens_bracket(inside, w.end) for _, w in names_in(inside, frozenset())):
            return False
        for usage in (here, self.usage):
            if name in usage.called:
                return True
            if name in here.operands:
                return False
        if name in self.usage.called_on_numbers:
            return True
        if name in self.usage.operands:
            return False
        # A face value F, or a growth rate g, is often multiplied by (1 + r).
        if name.partition("_")[0] in _USUAL_FUNCTIONS and not re.match("1[-+]", spelled(inside[:2])):
            return True
        return False if name in self.usage.alone else None

    def _note_special_letters(self, tokens: Tokens) -> None:
        text = " ".join(token.text for token in tokens)
        if re.search(r"\be \^ \{ (- )?([0-9]+ )?(pi |[a-z] )?i\b|\bi \^ \{ 2 \} = - 1|\bi = \\sqrt \{ - 1", text):
            self.imaginary_i = True
        self.variables.update(re.findall(r"(?:\\frac \{ d|\\partial) (e|pi) (?![_^])", text))
        self.variables.update(re.findall(r"^(?:0 <=? )?(e|pi) (?:[<>]=? [01]\b(?!\.)|\\in|= (?:0|1)\b)", text))
        if not re.search(r"= (2\.7|3\.1)|\\(lim|sum|int|prod|dots)|tan|cot|exp", text):
            self.variables.update(re.findall(r"^(e|pi) (?::?=|\\equiv) (?!\\frac \{ (?:22|355|C) )", text))
        self.overloaded.update(re.findall(r"\b(p|q|f|pi) \( \w+ (?:, \w+ )*\|", text))
        if "\\int" in text:
            self.overloaded.update(m[0] for m in re.findall(r"\b([pf]) \( (\w+) \) (?:\* )?\1 \( (?!\2)\w+ \)", text))
        self.decimal_comma |= bool(re.search(r"\b0,\d|\d,(\d\d?|\d{4,})\b", text))
        run = 0
        for start, token in enumerate(tokens):
            run = run + 1 if token.kind == "letter" and (run == 0 or not token.gap) else int(token.kind == "letter")
            follows = tokens[start + 1] if start + 1 < len(tokens) else None
            if 0 < run < 4 and (follows is None or follows.kind != "letter" or follows.gap):
                self.lone_letters.update(letter.text for letter in tokens[start + 1 - run : start + 1])
        for start, written in names_in(tokens, frozenset()):
            if written.primes or _is_differentiated(tokens, start):
                self.dependent.add(written.name)
            elif written.stem.endswith(("_dot", "_ddot")):
                self.dependent.add(re.sub("_d?dot", "", written.name))


def names_in(tokens: Tokens, step_letters: frozenset[str]) -> Iterator[tuple[int, Written]]:
    """Every name with its start, but not the letters in a name's subscript."""
    hidden: set[int] = set()
    for start, token in enumerate(tokens):
        if token.kind == "letter" and start not in hidden:
            written = scan_name(tokens, start, step_letters)
            if written.subscript:
                first = next(i for i in range(start, written.end) if tokens[i] is written.subscript[0])
                hidden.update(range(first, first + len(written.subscript)))
            yield start, written


def _opens_bracket(tokens: Tokens, index: int) -> bool:
    return index < len(tokens) and tokens[index].sign == "("


def _is_argument_list(inside: Tokens, name: str) -> bool:
    """Nobody puts brackets around a list, or around one other letter, to multiply by it."""
    if len(split(inside, ",", ";")) > 1:
        return True
    if not inside or inside[0].kind != "letter":
        return False
    written = scan_name(inside, 0)
    return written.end == len(inside) and written.power is None and written.name != name


def _is_differentiated(tokens: Tokens, start: int) -> bool:
    before = " ".join(token.text for token in tokens[max(0, start - 7) : start])
    if re.search(r"\\frac \{ (d|\\partial)( \^ \{ \w+ \})?$", before):
        return True
    end = scan_name(tokens, start).end
    return before.endswith("d") and [token.text for token in tokens[end : end + 2]] == ["/", "d"]


def _acronyms(formulas: list[Tokens]) -> set[str]:
    """The NPV of `NPV = ...`, if one of its capitals stands nowhere but in such a left side's name."""
    texts = ["".join(" " * t.gap + (t.text if len(t.text) == 1 else " ") for t in tokens) for tokens in formulas]
    words = {found[1] for text in texts if (found := re.match(r" *([A-Z]{2,5}) *(=|$)", text))}
    elsewhere = {
        letter for text in texts for run in re.findall("[A-Za-z]+", text) if run not in words for letter in run
    }
    return {word for word in words if not elsewhere.issuperset(word)}


def _step_letters(formulas: list[Tokens]) -> set[str]:
    """The t of a scheme such as `S_i^{t+1} = S_i^t - P_i^t`, whose left side no power would explain."""
    letters = set()
    for tokens in formulas:
        if not tokens or tokens[0].kind != "letter":
            continue
        left = scan_name(tokens, 0)
        letter = step_letter(left.power or ())
        if letter is None or len(left.power or ()) == 1 or not left.subscript:
            continue
        if left.end < len(tokens) and tokens[left.end].sign in RELATION_SIGNS | {"&"}:
            others = (written for _, written in names_in(tokens[left.end :], frozenset()))
            if any(step_letter(other.power or ()) == letter and other.name != left.name for other in others):
                letters.add(letter)
    return letters
