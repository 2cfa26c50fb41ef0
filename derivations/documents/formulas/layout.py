"""From a display to its statements: chains that run over rows, their numbers, and what stands beside them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from derivations.documents.formulas.spellings import RELATION_SIGNS
from derivations.documents.formulas.tokens import Token, Tokens, closing, depth_change, outermost, spelled, split
from derivations.documents.source.pieces import DISPLAY_ENVIRONMENTS

_ROWS = DISPLAY_ENVIRONMENTS | {"alignedat", "multlined", "array"}
_OPERATORS = frozenset({"+", "-", "*", "/", "\\pm", "\\mp"})
_PUNCTUATION = frozenset({",", ".", ";", ":"})
_CONNECTIVES = {"\\implies": "implies", "\\iff": "iff", "\\forall": "for all", "\\land": "and", "\\lor": "or"}
_JOINING_WORD = re.compile(
    r"\W*(and|or|if|for|where|with|when|then|so|let|since|as|by|at|thus|hence|because|using|from|while|but|such)\b",
    re.I,
)
_PRINTED_NUMBER = re.compile(r"\((?:\\text\{)?((?:[A-Z]\.?)?\d+(?:\.\d+)*[a-z]?'*)\}?\)[.,]?")
_UNIT_IN_LETTERS = re.compile(r"(?<=\d)(years?|months?|weeks?|days?|hours?|minutes?|seconds?|kg|km|cm)$")
_ITEM_MARK = re.compile(r"\(?([a-h]|[ivx]+)\)")


@dataclass
class Statement:
    """`members[0] signs[0] members[1] ...`. The first member is empty where a chain goes on from an earlier display.

    `words` come before it in the display and `remarks` after it. `asides` are formulas beside it, such as its
    conditions. `units` holds the unit that was taken from a member, by its index. `subjects` is the `a,` of `a, b > 0`.
    `reasons` holds the remark beside a link, by its index.
    """

    members: list[list[Token]]
    signs: list[Token] = field(default_factory=list)
    numbers: list[str | None] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    words: str = ""
    remarks: str = ""
    asides: list[Tokens] = field(default_factory=list)
    units: dict[int, str] = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)
    subjects: list[Token] = field(default_factory=list)

    @property
    def tokens(self) -> list[Token]:
        pairs = zip(self.signs, self.members[1:], strict=True)
        return [*self.members[0], *(token for sign, member in pairs for token in (sign, *member))]

    def extend(self, tokens: Tokens) -> None:
        """Go on with more terms, or more links."""
        last = self.members.pop()
        whole = [*last, *tokens]
        cuts = [index for index, token in outermost(whole) if token.sign in RELATION_SIGNS]
        self.signs += [whole[index] for index in cuts]
        self.numbers += [None] * len(cuts)
        self.members += [whole[a + 1 : b] for a, b in zip([-1, *cuts], [*cuts, len(whole)], strict=True)]

    def remark(self, words: str) -> None:
        self.remarks = f"{self.remarks} {words}".strip()
        if re.search("[a-z]{2}", words) and self.signs:
            self.reasons[len(self.signs) - 1] = words.strip("(), ")

    def is_open(self) -> bool:
        last = self.members[-1]
        return not last or last[-1].sign in _OPERATORS or sum(map(depth_change, last)) > 0


def statements(tokens: Tokens) -> list[Statement]:
    found: list[Statement] = []
    words = ""
    number: str | None = None
    for row in _rows(_without_row_environments(tokens)):
        row, number_here, labels = _take_number(row)
        segments = _segments(row)
        main: Statement | None = None
        aside = False
        for position, (lead, segment) in enumerate(segments):
            words = f"{words} {lead}".strip()
            if not segment:
                continue
            if main is not None and lead == "," and not main.signs and not main.asides and len(main.members[0]) < 7:
                comma = segment[0]._replace(kind="sign", text=",", latex=",")
                main.subjects += [*main.members[0], comma]
                main.members, words = [[]], ""
                main.extend(segment)
                continue
            aside = main is not None and _is_aside(segment, lead, aside)
            if main is not None and aside:
                main.remark(words)
                words = ""
                _add_aside(main, segment, lead)
            elif main is None and found and _continues(found[-1], segment, lead, segments[position + 1 :]):
                main = found[-1]
                repeated = main.members[-1][-1:] and main.members[-1][-1].sign == segment[0].sign in _OPERATORS
                repeated_sign = not main.members[-1] and segment[0].sign in RELATION_SIGNS
                main.remark(words)
                words = ""
                main.extend(segment[1:] if repeated or repeated_sign else segment)
            else:
                main = Statement([[]], words=words)
                main.extend(segment)
                found.append(main)
                words = ""
        if main is not None:
            main.remark(words)
            words = ""
        if found:
            found[-1].labels += labels
        if number_here:
            number = number_here
            _number_links(found, number)
    _number_links(found, number)
    for statement in found:
        _take_units(statement)
    return found


def _number_links(found: list[Statement], number: str | None) -> None:
    for statement in reversed(found):
        if statement.numbers and all(statement.numbers):
            return
        statement.numbers = [known or number for known in statement.numbers]


def _without_row_environments(tokens: Tokens) -> list[Token]:
    kept: list[Token] = []
    dropped: list[bool] = []
    for index, token in enumerate(tokens):
        if token.sign == "\\begin":
            name = token.latex[7:-1].rstrip("*")
            system = name in ("cases", "dcases") and not kept
            table = name == "array" and index > 0 and depth_change(tokens[index - 1]) > 0
            dropped.append((name in _ROWS and not table and all(dropped)) or system)
            if dropped[-1]:
                continue
        elif token.sign == "\\end" and dropped and dropped.pop():
            continue
        kept.append(token)
    return kept


def _rows(tokens: Tokens) -> list[list[Token]]:
    """Only braces and environments hide a row's end. Brackets may stay open across it."""
    rows: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.sign in ("{", "\\begin")) - (token.sign in ("}", "\\end"))
        if token.sign == "\\\\" and depth <= 0:
            rows.append([])
        else:
            rows[-1].append(token)
    return rows


def _take_number(row: list[Token]) -> tuple[list[Token], str | None, list[str]]:
    number = next((token.text for token in row if token.kind == "tag"), None)
    labels = [token.text for token in row if token.kind == "label"]
    row = [token for token in row if token.kind not in ("tag", "label")]
    start = max((index for index, token in enumerate(row) if token.sign in ("\\quad", "&")), default=None)
    if start is not None and (printed := _PRINTED_NUMBER.fullmatch(_undecorated(row[start + 1 :]))):
        before = [token for token in row[:start] if token.sign not in ("\\quad", "&")]
        if before and before[-1].sign not in _OPERATORS | RELATION_SIGNS:
            row, number = row[:start], printed[1]
    end = next((index for index, token in enumerate(row[:5]) if token.sign == ")"), None)
    if end is not None and _ITEM_MARK.fullmatch(spelled(row[: end + 1])) and row[end + 1 :]:
        following = row[end + 1]
        if row[0].sign != "(" or (following.gap and following.sign not in _OPERATORS | RELATION_SIGNS | {"(", "^"}):
            row = row[end + 1 :]
    return row, number, labels


def _undecorated(tokens: Tokens) -> str:
    return "".join(token.text for token in tokens)


def _segments(row: list[Token]) -> list[tuple[str, list[Token]]]:
    """The row's formulas, each with the words or the comma before it."""
    segments: list[tuple[str, list[Token]]] = [("", [])]
    depth = 0
    for index, token in enumerate(row):
        lead, current = segments[-1]
        following = next((t for t in row[index + 1 : index + 9] if t.sign not in ("&", "\\quad")), None)
        word = None if depth > 0 else _separator(token, current, following, row[index + 1 : index + 2])
        depth = max(0, depth + depth_change(token))
        if word is not None and current:
            segments.append((word, []))
        elif word is not None:
            segments[-1] = (f"{lead} {word}".strip(), current)
        elif token.sign != "\\quad" and (token.sign != "&" or _inside_environment(current)):
            current.append(token)
    return segments


def _inside_environment(tokens: Tokens) -> bool:
    return sum((token.sign == "\\begin") - (token.sign == "\\end") for token in tokens) > 0


def _separator(token: Token, before: Tokens, after: Token | None, adjacent: Tokens) -> str | None:
    """The words for a token that parts two formulas. None for a token that belongs to one."""
    binding = _OPERATORS | RELATION_SIGNS
    after_operator = bool(before) and before[-1].sign in binding
    before_operator = after is not None and after.sign in binding
    if token.sign in _CONNECTIVES:
        return _CONNECTIVES[token.sign]
    if token.sign in ("&", "\\quad"):
        related = any(t.sign in RELATION_SIGNS for _, t in outermost(before))
        new_formula = after is not None and after.sign == "-" and token.sign == "&" and adjacent[0].sign == "&"
        return "" if before and not after_operator and (not before_operator or (related and new_formula)) else None
    if token.sign in _PUNCTUATION:
        tight = bool(adjacent) and not adjacent[0].gap and adjacent[0].kind in ("letter", "number")
        digits = tight and adjacent[0].kind == "number" and bool(before) and before[-1].kind == "number"
        if (
            (token.sign == "." and tight)
            or (token.sign == ":" and after)
            or (digits and not _is_listed(before, adjacent[0]))
        ):
            return None
        if token.sign == "," and before and before[0].sign == "(" and any(t.sign == "\\to" for t in before):
            return None
        return "," if token.sign == "," else ""
    if token.kind != "text":
        return None
    if not _JOINING_WORD.match(token.text):
        unit = (
            bool(before)
            and not after_operator
            and adjacent[:1]
            and token.gap < 2
            and adjacent[0].sign in ("^", "/", "*")
        )
        unit = unit or (bool(before) and before[-1].kind == "number") or (bool(before) and _is_unit(token.text))
        named = after is not None and after.sign in ("_", "(") and len(token.text.split()) == 1
        if unit or after_operator or (before_operator and not token.text.endswith((")", ":"))) or named:
            return None
    return token.text


def _is_listed(before: Tokens, number: Token) -> bool:
    """`n = 1,2` starts a list, where `1,5 + 1` and `n = 1,000` each have one number."""
    return (
        len(number.text) < 3
        and (len(before) == 1 or before[-2].sign == "=")
        and before[0].kind != "sign"
        and (len(before) == 1 or before[0].kind == "letter")
    )


def _is_unit(text: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-zμ]{1,3}([/ ·][A-Za-z]{1,3})*(\^\S+)?", text)) and text not in ("odd", "is", "on")


def _continues(last: Statement, segment: Tokens, lead: str, rest: list[tuple[str, list[Token]]]) -> bool:
    if segment[0].sign in RELATION_SIGNS or last.is_open():
        return lead not in ("implies", "iff")
    related = any(token.sign in RELATION_SIGNS for _, token in outermost(segment))
    if segment[0].sign in _OPERATORS and not lead:
        # After a complete relation, `-x = y` is another one.
        return not (related and last.signs and segment[0].sign == "-")
    return False


def _is_aside(segment: Tokens, lead: str, after_aside: bool) -> bool:
    """Whether a formula that follows another on its row qualifies it, rather than standing on its own."""
    signs = [token.sign for _, token in outermost(segment) if token.sign in RELATION_SIGNS]
    if re.search(r"\b(implies|iff|so|then|thus|hence)\b", lead):
        return False
    if re.search(r"\b(for|if|where|with|when|whenever|since|as|at|by|because|using|provided|such)\b", lead, re.I):
        return True
    return ("=" not in signs and "\\equiv" not in signs and ":=" not in signs) or (after_aside and len(segment) < 12)


def _add_aside(main: Statement, segment: list[Token], lead: str) -> None:
    if segment[0].sign == "(" and closing(segment, 0) == len(segment) - 1:
        segment = segment[1:-1]
        main.remarks += "".join(f" {token.text}" for token in segment if token.kind == "text")
    if lead == "," and main.asides and segment:
        main.asides[-1] = [*main.asides[-1], segment[0]._replace(kind="sign", text=",", latex=","), *segment]
    elif segment:
        main.asides.append(segment)


def attach_ranges(found: list[Statement]) -> list[Statement]:
    """Make `n = 0, 1, \\dots` a condition of the statement before it."""
    kept: list[Statement] = []
    for statement in found:
        if kept and is_range(statement):
            kept[-1].asides.append(with_asides(statement))
        else:
            kept.append(statement)
    return kept


def is_range(statement: Statement) -> bool:
    listed = [part for aside in statement.asides[:1] for part in split(aside, ",")]
    if any(token.sign in RELATION_SIGNS for part in listed[:1] for _, token in outermost(part)):
        return False
    return len(statement.signs) == 1 and any([token.sign for token in part] == ["\\dots"] for part in listed)


def with_asides(statement: Statement) -> list[Token]:
    comma = statement.signs[0]._replace(text=",", latex=",")
    return [*statement.tokens, *(token for aside in statement.asides for token in (comma, *aside))]


def _take_units(statement: Statement) -> None:
    for index, member in enumerate(statement.members):
        if found := _UNIT_IN_LETTERS.search(
            "".join(t.text[0] if t.kind in ("letter", "number") else " " for t in member)
        ):
            statement.members[index], statement.units[index] = member[: found.start()], found[0]
            continue
        start = next((i for i, token in outermost(member) if i and token.kind == "text"), None)
        if start is None or member[start - 1].sign in _OPERATORS:
            continue
        if all(token.kind == "text" or token.sign in ("/", "*", "^") for _, token in outermost(member[start:])):
            statement.members[index] = member[:start]
            statement.units[index] = "".join(t.text for t in member[start:] if t.sign not in ("{", "}"))
