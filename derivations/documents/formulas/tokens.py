"""The tokens of a LaTeX formula: without sizes, spacing and colour, and with every argument in braces."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from derivations.documents.formulas import spellings as s
from derivations.documents.source.pieces import Lexeme, Place, joined
from derivations.errors import InputError
from derivations.limits import MAX_CHARACTERS, MAX_NESTING

Kind = Literal["letter", "number", "function", "statistic", "word", "text", "vector", "sign", "tag", "label"]

_LONGEST_SPECIES = 40
_CONCENTRATION = re.compile(
    r"(?P<operator>O(?:[_^]\{[^{}]*\})*|E_\{[aAP]\}|[EP])?(?P<species>\[[AEP](?:[AEP]|_\{0\}|\^\{0?[-+]\})*\])$"
)


class Token(NamedTuple):
    """The `text` of a letter is its name in plain notation. `gap` is 1 after a blank and 2 after typeset space."""

    kind: Kind
    text: str
    latex: str
    place: Place
    offset: int
    gap: int = 0

    @property
    def sign(self) -> str:
        return self.text if self.kind == "sign" else ""


Tokens = Sequence[Token]


class Unreadable(InputError):
    """Mathematics that is ambiguous or unknown. In a document it is reported, and the reading goes on."""

    def __init__(self, cause: str, at: Token | Lexeme) -> None:
        super().__init__(cause, at)
        self.cause, self.offset = cause, at.offset

    def __str__(self) -> str:
        return self.cause


def tokenize(lexemes: Sequence[Lexeme]) -> list[Token]:
    if len(lexemes) > MAX_CHARACTERS:
        raise Unreadable(f"the formula has more than {MAX_CHARACTERS:,} characters", lexemes[0])
    return _Tokenizer(_plain(lexemes), 0).run()


def closing(tokens: Tokens, start: int) -> int:
    """The index of the bracket that closes the one at `start`, or the length of `tokens` if none does."""
    depth = 0
    for index in range(start, len(tokens)):
        depth += depth_change(tokens[index])
        if depth == 0:
            return index
    return len(tokens)


def depth_change(token: Token) -> int:
    return (token.sign in s.BRACKETS) - (token.sign in s.CLOSING)


def outermost(tokens: Tokens) -> Iterator[tuple[int, Token]]:
    """The tokens that no bracket encloses, without the brackets themselves."""
    depth = 0
    for index, token in enumerate(tokens):
        change = depth_change(token)
        depth = max(0, depth + change)
        if depth == 0 and change == 0:
            yield index, token


def split(tokens: Tokens, *signs: str) -> list[Tokens]:
    cuts = [-1, *(index for index, token in outermost(tokens) if token.sign in signs), len(tokens)]
    return [tokens[cuts[i] + 1 : cuts[i + 1]] for i in range(len(cuts) - 1)]


def spelled(tokens: Tokens) -> str:
    """LaTeX for the tokens."""
    return re.sub(r"(\\[A-Za-z]+)\0(?=[A-Za-z])", r"\1 ", "\0".join(t.latex for t in tokens)).replace("\0", "")


def _plain(lexemes: Sequence[Lexeme]) -> list[Lexeme]:
    """Unicode superscripts, subscripts, fractions and accents in LaTeX's spelling."""
    result: list[Lexeme] = []
    open_script = ""
    for lexeme in lexemes:
        text, script = lexeme.text, ""
        texts = [text]
        if len(text) == 1 and not text.isascii() and text not in s.SYNONYMS and text not in s.NUMBER_SETS.values():
            form, base = unicodedata.decomposition(text), unicodedata.normalize("NFKC", text)
            if form.startswith(("<super>", "<sub>")):
                script = "^" if form.startswith("<super>") else "_"
                if script == open_script:
                    result.pop()
                texts = [*([] if script == open_script else [script, "{"]), *base, "}"]
            elif form.startswith("<fraction>"):
                above, _, below = base.partition("⁄")
                texts = ["\\frac", "{", *above, "}", "{", *below, "}"]
            elif text in s.COMBINING_ACCENTS and result:
                texts = [s.COMBINING_ACCENTS[text], result.pop().text]
            elif text.isspace() or unicodedata.category(text) == "Cf":
                texts = [" "]
            elif "MATHEMATICAL ITALIC" in unicodedata.name(text, "") or text in "″ℎ":
                texts = list(base)
        open_script = script
        result += [lexeme if part == text else lexeme._replace(text=part) for part in texts]
    return result


def _shape(token: Token) -> str:
    """One character for a token. O is an operator, and E and P may be. A is a capital or a name, a any other letter."""
    if token.kind in ("statistic", "function", "word") or token.sign == "\\sqrt" or token.text.endswith("_cal"):
        return "O"
    if token.kind in ("letter", "text"):
        if token.text in ("E", "P", "V"):
            return "E" if token.text == "E" else "P"
        return "A" if re.match("[A-Z]" if token.kind == "text" else "[A-Z]$", token.text) else "a"
    return "0" if token.kind == "number" else token.sign if len(token.sign) == 1 else "?"


class _Tokenizer:
    def __init__(self, lexemes: list[Lexeme], depth: int) -> None:
        if depth > MAX_NESTING and lexemes:
            raise Unreadable(f"the formula is nested more than {MAX_NESTING} levels deep", lexemes[0])
        self.lexemes, self.depth = lexemes, depth
        self.index = 0
        self.gap = 0
        self.tokens: list[Token] = []
        self.lefts: list[tuple[str, int]] = []

    def run(self) -> list[Token]:
        while self.index < len(self.lexemes):
            self.index += 1
            self.read(self.lexemes[self.index - 1])
            if self.lexemes[self.index - 1].text == "]":
                self.join_concentration()
        return self.tokens

    def join_concentration(self) -> None:
        """`[ES]` is one quantity: nobody brackets capitals to multiply by them."""
        last = self.tokens[-_LONGEST_SPECIES:]
        found = _CONCENTRATION.search("".join(map(_shape, last)))
        if found and not found["operator"]:
            whole = last[found.start("species") :]
            name = re.sub(r"\\[a-z]+|[^A-Za-z0-9+-]", "", spelled(whole)).replace("+", "_plus").replace("-", "_minus")
            self.tokens[-len(whole) :] = [whole[0]._replace(kind="letter", text=f"conc_{name}", latex=spelled(whole))]

    def emit(self, kind: Kind, text: str, at: Lexeme, latex: str | None = None) -> None:
        self.tokens.append(Token(kind, text, at.text if latex is None else latex, at.place, at.offset, self.gap))
        self.gap = 0

    def peek(self) -> str:
        return next((x.text for x in self.lexemes[self.index : self.index + 200] if not x.text.isspace()), "")

    def ahead(self, count: int) -> str:
        return joined(self.lexemes[self.index : self.index + count])

    def argument(self, at: Lexeme, opening: str = "{", end: str = "}") -> list[Lexeme]:
        while self.ahead(1).isspace():
            self.index += 1
        start = self.index
        if start >= len(self.lexemes):
            raise Unreadable(f"{at.text} lacks its argument", at)
        self.index += 1
        first = self.lexemes[start].text
        if first != opening:
            fonts = first in s.UPRIGHT or first in s.TEXT or first in s.ACCENTS or first == "\\mathbb"
            for _ in range(2 if s.SYNONYMS.get(first, first) == "\\frac" else fonts):
                self.argument(at)
            return self.lexemes[start : self.index]
        depth = 1
        while self.index < len(self.lexemes):
            depth += {opening: 1, end: -1}.get(self.lexemes[self.index].text, 0)
            self.index += 1
            if depth == 0:
                return self.lexemes[start + 1 : self.index - 1]
        raise Unreadable(f"a {opening} is never closed", self.lexemes[start])

    def inner(self, lexemes: list[Lexeme]) -> list[Token]:
        return _Tokenizer(lexemes, self.depth + 1).run()

    def enclose(self, tokens: list[Token], at: Lexeme, pair: str = "{}") -> None:
        self.emit("sign", pair[0], at, pair[0])
        self.tokens += tokens
        self.emit("sign", pair[1], at, pair[1])

    def accept(self, text: str) -> bool:
        if self.peek() != text:
            return False
        while self.ahead(1) != text:
            self.index += 1
        self.index += 1
        return True

    def read(self, at: Lexeme) -> None:
        text = s.SYNONYMS.get(at.text, at.text)
        if text.isspace() or text in s.THIN_SPACES:
            self.gap = max(self.gap, 1 if text.isspace() else 2)
        elif text in s.IGNORED:
            pass
        elif text in s.IGNORED_WITH_ARGUMENT:
            self.argument(at)
            if text == "\\textcolor":
                self.tokens += self.inner(self.argument(at))
        elif text in s.WRAPPERS:
            self.tokens += self.inner(self.argument(at))
            if text.endswith("brace") and (self.accept("_") or self.accept("^")):
                self.argument(at)
        elif re.fullmatch(r"[0-9]|\.[0-9]", text + self.ahead(1) * (text == ".")):
            self.number(at)
        elif text.isascii() and text.isalpha():
            self.letter(at)
        elif text in s.LETTER_COMMANDS:
            self.emit("letter", text[1:], at, text)
        elif text in s.FUNCTION_COMMANDS:
            self.emit("function", text[1:], at)
        elif text == "\\Pr":
            self.emit("statistic", "P", at)
        elif text in s.ARGUMENT_COUNTS:
            self.command_with_arguments(text, at)
        elif text in s.ACCENTS or text in s.BOLD or text in s.UPRIGHT or text in s.TEXT or text == "\\mathbb":
            self.styled(text, self.argument(at) if text not in s.OLD_FONTS else self.rest_of_word(), at)
        elif text in ("\\left", "\\right") or text in s.SIZES:
            self.delimiter(text, at)
        else:
            self.structure(text, at)

    def number(self, at: Lexeme) -> None:
        digits = at.text
        while found := re.match(r"(\.|\{,\}|\\,(?=[0-9]{3}(?![0-9])))?[0-9]", self.ahead(7)):
            if found[1] == "." and "." in digits:
                break
            digits += re.sub(r"\\,|[{}]", "", found[0])
            self.index += len(found[0]) - found[0].count("\\")
        self.emit("number", digits, at, digits)

    def letter(self, at: Lexeme) -> None:
        starts_run = self.index < 2 or not re.fullmatch("[A-Za-z]", self.lexemes[self.index - 2].text)
        run = re.split("[^A-Za-z]", at.text + self.ahead(8))[0] if starts_run else ""
        if run in s.BARE_FUNCTIONS or (run in ("Var", "Cov", "Pr") and self.ahead(len(run))[-1] in "(["):
            self.index += len(run) - 1
            self.emit("function" if run in s.BARE_FUNCTIONS else "statistic", run, at, f"\\operatorname{{{run}}}")
        else:
            self.emit("letter", at.text, at)

    def command_with_arguments(self, text: str, at: Lexeme) -> None:
        if text in "^_" and self.ahead(3).replace(" ", "").startswith("{}"):
            self.argument(at)
            return
        self.emit("sign", text, at, text)
        if text == "\\sqrt" and self.peek() == "[":
            self.enclose(self.inner(self.argument(at, "[", "]")), at, "[]")
        if text in "^_" and re.match(r"\s*(\(|-|[0-9]\.?[0-9])", self.ahead(4)):
            # TeX raises only the first character, which is seldom what was meant.
            self.emit("sign", "\\unbraced", at, "")
            return
        for _ in range(s.ARGUMENT_COUNTS[text]):
            pair = "()" if at.text == "√" and self.peek() == "(" else "{}"
            self.enclose(self.inner(self.argument(at, *pair)), at)

    def rest_of_word(self) -> list[Lexeme]:
        start = self.index
        while re.fullmatch(r"[A-Za-z]|\s+", self.ahead(1)):
            self.index += 1
        return self.lexemes[start : self.index]

    def styled(self, command: str, content: list[Lexeme], at: Lexeme) -> None:
        if command == "\\operatorname" and joined(content) == "*":
            content = self.argument(at)
        word = " ".join(re.sub(r"\\[,;! ]|~", " ", joined(content)).split())
        latex = f"{{{command} {word}}}" if command in s.OLD_FONTS else f"{command}{{{word}}}"
        applied = self.peek() in ("(", "[", "\\{", "\\left", "_", *s.SIZES)
        if command == "\\mathbb" and word in s.NUMBER_SETS and not (word == "Q" and applied):
            self.emit("sign", s.NUMBER_SETS[word], at, latex)
        elif word in s.STATISTICS and command not in s.ACCENTS and (applied or command == "\\mathbb"):
            self.emit("statistic", "P" if word.startswith("Pr") else word.title() if word[1:] else word, at, latex)
        elif command in s.BOLD or command == "\\mathbb":
            self.emit("vector", word, at, latex)
        elif command in s.ACCENTS:
            self.accented(command, content, at)
        elif word in s.FUNCTION_NAMES and (command == "\\operatorname" or applied or word in s.BARE_FUNCTIONS):
            self.emit("function", word, at, latex)
        elif word in ("d", "e", "i") or (word[:1] == "\\" and word in s.LETTER_COMMANDS):
            self.emit("letter", word.lstrip("\\"), at, latex)
            if word == "d" and self.peek() == "{":
                self.tokens += self.inner(self.argument(at))
        elif command in s.UPRIGHT and re.fullmatch(r"d ?[a-z]|d\\[a-z]+", word):
            self.tokens += self.inner(content)
        elif command == "\\operatorname":
            self.emit("word", word, at, latex)
        elif command in s.TEXT and "$" in word:
            self.text_with_math(content, at)
        elif word:
            self.emit("text", word, at, latex)

    def text_with_math(self, content: list[Lexeme], at: Lexeme) -> None:
        cuts = [-1, *(i for i, lexeme in enumerate(content) if lexeme.text == "$"), len(content)]
        for number in range(len(cuts) - 1):
            part = content[cuts[number] + 1 : cuts[number + 1]]
            if number % 2:
                self.tokens += self.inner(part)
            elif words := joined(part).strip():
                self.emit("text", words, at, f"\\text{{{words}}}")

    def accented(self, command: str, content: list[Lexeme], at: Lexeme) -> None:
        tokens = self.inner(content)
        subscripted = len(tokens) > 2 and tokens[1].sign == "_" and closing(tokens, 2) == len(tokens) - 1
        if tokens and tokens[0].kind == "letter" and (len(tokens) == 1 or subscripted):
            self.emit("letter", f"{tokens[0].text}_{s.ACCENTS[command]}", at, f"{command}{{{tokens[0].latex}}}")
            self.tokens += tokens[1:]
        else:
            self.emit("sign", command, at)
            self.enclose(tokens, at)

    def delimiter(self, command: str, at: Lexeme) -> None:
        mark = s.SYNONYMS.get(self.peek(), self.peek())
        if command == "\\left":
            self.lefts.append((mark, len(self.tokens)))
        opened, start = self.lefts.pop() if command == "\\right" and self.lefts else ("", 0)
        if mark not in (".", "|", "\\rvert"):
            return
        self.argument(at)
        if mark == ".":
            if opened == "\\{" and [token.text for token in self.tokens[start : start + 2]] == ["\\{", "\\begin"]:
                self.tokens[start : start + 2] = [self.tokens[start + 1]._replace(latex="\\begin{cases}")]
        elif opened == ".":
            self.tokens.insert(start, Token("sign", "[", "[", at.place, at.offset))
            self.emit("sign", "]", at, "]")
        elif command in ("\\left", "\\right"):
            side = "\\lvert" if command == "\\left" else "\\rvert"
            self.emit("sign", side, at, side)
        else:
            evaluates = self.peek() == "_" or mark == "|"
            self.emit("sign", "|" if evaluates else mark, at, "|")

    def structure(self, text: str, at: Lexeme) -> None:
        if text in ("\\begin", "\\end"):
            name = joined(self.argument(at)).strip()
            if text == "\\begin" and name.rstrip("*") in ("array", "alignat", "alignedat", "IEEEeqnarray"):
                self.argument(at)
            elif text == "\\begin" and re.match(r"\[[tbc]\]", self.ahead(3)):
                self.index += 3
            self.emit("sign", text, at, f"{text}{{{name}}}")
        elif text in ("\\tag", "\\label", "\\eqno"):
            self.accept("*")
            content = self.argument(at, *("()" if self.peek() == "(" else "{}"))
            name = re.sub(r"\\[A-Za-z]+|[{}$]", "", joined(content)).strip().removeprefix("(").removesuffix(")")
            self.emit("label" if text == "\\label" else "tag", name, at, "")
        elif text in ("\\stackrel", "\\overset", "\\underset"):
            above, below = joined(self.argument(at)), self.inner(self.argument(at))
            if len(below) != 1 or below[0].sign not in s.RELATION_SIGNS:
                self.emit("sign", text, at)
            elif below[0].sign == "=" and re.search(r"def|triangle|Delta", above):
                self.emit("sign", ":=", at, ":=")
            elif below[0].sign == "=" and re.search(r"[!?=]|set|\bd\b", above):
                self.emit("sign", "?=", at, "=")
            else:
                self.tokens += below
        elif text == "\\hspace":
            self.accept("*")
            self.argument(at)
            self.emit("sign", "\\quad", at, "\\quad")
        elif text == "\\\\":
            if re.match(r"\[\s*-?[0-9.]+\s*(pt|ex|em|mm|cm|in)\s*\]", self.ahead(14)):
                self.argument(at, "[", "]")
            self.emit("sign", text, at)
        elif text == "{" and self.accept("}"):
            pass
        elif text == "{" and self.peek() in s.OLD_FONTS:
            self.index -= 1
            self.tokens += self.inner(self.argument(at))
        elif (pair := text + self.ahead(1)) in (":=", "=:", "<=", ">=") or pair == "\\not=":
            self.index += 1
            self.emit("sign", pair.replace("\\not", "!"), at, pair)
        elif text == "." and self.ahead(2) == "..":
            self.index += 2
            self.emit("sign", "\\dots", at, "\\dots")
        else:
            self.emit("sign", text, at)
