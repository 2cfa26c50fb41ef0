"""The grammar of what starts with a letter: symbols, constants, calls, named functions and statistics."""

from __future__ import annotations

import re
from dataclasses import replace

from derivations import expr as e
from derivations.documents.formulas.cursor import Cursor, product_of
from derivations.documents.formulas.names import Written, flattened, primed, scan_name, symbol_name
from derivations.documents.formulas.spellings import FUNCTION_NAMES, RELATION_SIGNS, TRIGONOMETRIC
from derivations.documents.formulas.tokens import Token, Tokens, closing, outermost, spelled, split
from derivations.documents.formulas.vocabulary import Spelling, names_in
from derivations.expr import Expr
from derivations.functions import FUNCTIONS
from derivations.tree import free_symbols, fresh_name, rational_value

_GREEK_FUNCTIONS = {("Gamma", 1): "gamma", ("Gamma", 2): "uppergamma", ("zeta", 1): "zeta"}
_INDEX_LETTERS = frozenset("ijklmn")
_EVENT_SIGNS = RELATION_SIGNS | {"|", "\\cap", "\\cup"}


def variable(cursor: Cursor) -> tuple[str, Tokens | None]:
    """Take the name of a variable, and the power that it carries."""
    if cursor.next.kind != "letter":
        cursor.fail("a variable is missing here")
    written = _take_name(cursor)
    return _record(cursor, written), written.power


def named(cursor: Cursor) -> Expr:
    """A symbol, a constant or a call, with its power."""
    start = cursor.next
    _join_letters(cursor)
    if _is_statistic(cursor):
        return statistic(cursor)
    written = _take_name(cursor)
    if written.name in cursor.vocabulary.not_numbers:
        cursor.fail(f"the text makes {written.latex} a matrix, a vector or an operator", start)
    if written.power is not None and _is_transpose(written):
        cursor.fail("a transpose is not read", start)
    if written.stem.startswith("conc_") and not cursor.usage.operands.isdisjoint(written.stem.split("_")[1]):
        cursor.fail(f"{written.latex} may be a concentration or a product: write round brackets for a product", start)
    if written.name.endswith("_dagger"):
        cursor.fail(f"{written.latex} may be an operator, and only numbers are read", start)
    if written.stem.endswith("_cal") and cursor.next.sign in ("[", "\\{"):
        cursor.fail(f"{written.latex} may be a transform or an operator", start)
    indexed = cursor.next.sign == "[" and written.name in cursor.vocabulary.usage.indexed
    if indexed or (cursor.next.sign == "(" and _is_call(cursor, written, start)):
        return _call(cursor, written, start)
    if written.power and re.fullmatch(r"\(\w([-+]1)?\)", spelled(written.power)):
        cursor.fail(f"the superscript of {written.latex} may be a power, a derivative or a label", start)
    base = _constant(cursor, written, start) or _symbol(cursor, written)
    if written.power is None:
        return base
    exponent = cursor.read(written.power)
    return e.Call("exp", (exponent,)) if base == e.EULER_NUMBER else e.Pow(base, exponent)


def _take_name(cursor: Cursor) -> Written:
    written = scan_name(cursor.tokens, cursor.index, cursor.vocabulary.step_letters)
    cursor.index = written.end
    return written


def _join_letters(cursor: Cursor) -> None:
    """Make one token of `\\Delta t`, and of a word such as `rate`."""
    tokens, start = cursor.tokens, cursor.index
    end = start
    while _is_latin(cursor.peek(end - start)) and (end == start or not tokens[end].gap):
        end += 1
    word = "".join(token.text for token in tokens[start:end])
    if re.fullmatch("n[CP][rk]", word):
        cursor.fail(f"{word} may be a product or a count of choices: write \\binom{{n}}{{r}}")
    raised = cursor.peek(end - start).sign == "^"
    wordlike = set(word) - cursor.vocabulary.lone_letters - {"d", "e"} or (
        re.fullmatch("[A-Z][a-z]{4,}|(?=.{5})([a-z]*[aeiou]){2}[a-z]*", word) and not (word[-1] == "e" and raised)
    )
    if word in cursor.vocabulary.acronyms:
        name, latex = word, f"\\mathit{{{word}}}"
    elif tokens[start].text == "Delta" and cursor.peek(1).kind == "letter" and cursor.peek(1).gap < 2:
        end, name, latex = start + 2, f"Delta_{tokens[start + 1].text}", spelled(tokens[start : start + 2])
    elif len(word) > 3 and re.search("[aeiou]", word[1:-1]) and wordlike and not re.search("d[a-z]$", word):
        name, latex = word, f"\\mathit{{{word}}}"
    else:
        return
    cursor.tokens = [*tokens[:start], tokens[start]._replace(text=name, latex=latex), *tokens[end:]]


def _is_latin(token: Token) -> bool:
    return token.kind == "letter" and len(token.latex) == 1


def _is_transpose(written: Written) -> bool:
    text = flattened(written.power or ())
    return text in ("top", "intercal") or (text == "T" and written.stem[0].isupper())


def _constant(cursor: Cursor, written: Written, start: Token) -> Expr | None:
    name, vocabulary = written.name, cursor.vocabulary
    if name not in ("e", "i", "pi") or written.primes or name in cursor.bound or name in vocabulary.declared_symbols:
        return None
    if name == "i":
        text = " ".join(token.text for token in cursor.formula)
        imaginary = vocabulary.imaginary_i and not re.search(r"_ \{[^{}]*\bi\b|^i =", text)
        return e.IMAGINARY_UNIT if len(start.latex) > 1 or imaginary else None
    exponential = name == "e" and any(token.kind == "letter" for token in written.power or ())
    if name in vocabulary.variables and not exponential:
        return None
    return e.PI if name == "pi" else e.EULER_NUMBER


def _record(cursor: Cursor, written: Written) -> str:
    name = symbol_name(primed(written.name, written.primes))
    dots = re.search("_(d?)dot", written.stem)
    if written.primes:
        spelling = Spelling(written.latex + "'" * written.primes, written.name, order=written.primes)
    elif dots:
        spelling = Spelling(written.latex, written.name.replace(dots[0], ""), order=1 + len(dots[1]))
    else:
        spelling = Spelling(written.latex, written.stem, _indices(cursor, written))
    cursor.vocabulary.spellings[name] = spelling
    cursor.vocabulary.symbols.add(name)
    return name


def _indices(cursor: Cursor, written: Written) -> tuple[Expr, ...]:
    """The subscript as numbers, where it is made of digits and the letters that count."""
    letters = _INDEX_LETTERS.union(cursor.bound)
    plain = all(t.kind == "number" or t.text in letters or t.sign in ("+", "-", ",") for t in written.subscript)
    parts = split(written.subscript, ",")
    if not plain or not all(part and not part[-1].sign for part in parts):
        return tuple(e.Sym(token.text) for token in written.subscript if token.text in cursor.bound)
    if len(parts) == 1 and all(token.kind == "letter" for token in parts[0]):
        parts = [[token] for token in parts[0]]
    cursor.bound.append("i")
    try:
        return tuple(map(cursor.read, parts))
    finally:
        cursor.bound.pop()


def _symbol(cursor: Cursor, written: Written) -> Expr:
    name = _record(cursor, written)
    indices = _running_indices(cursor, written)
    return e.Apply(_family(cursor, written), indices) if indices else e.Sym(name)


def _running_indices(cursor: Cursor, written: Written) -> tuple[Expr, ...]:
    indices = _indices(cursor, written)
    return indices if set(free_symbols(*indices)).intersection(cursor.bound) else ()


def _family(cursor: Cursor, written: Written) -> str:
    """The name of a sequence ends in an underscore: `a_(n)` for a_n."""
    subscript = flattened(written.subscript)
    marks = written.name.removeprefix(f"{written.stem}_{subscript}")
    labels = [token for token in written.subscript if token.kind != "sign" and token.text not in cursor.bound]
    plain = all(token.kind == "number" or token.text in _INDEX_LETTERS for token in labels)
    stem = written.stem if plain else f"{written.stem}_{flattened(labels)}"
    return f"{primed(stem + marks, written.primes)}_"


def _is_call(cursor: Cursor, written: Written, start: Token) -> bool:
    inside = cursor.tokens[cursor.index + 1 : closing(cursor.tokens, cursor.index)]
    if written.name in ("O", "o", "O_cal", "Theta") and written.name not in cursor.usage.operands:
        cursor.fail(f"{written.latex}(...) gives only an order of size", start)
    if written.primes and written.name not in cursor.usage.operands:
        return True
    if written.power is not None and written.power[:1] and written.power[0].sign == "(":
        return written.name != "e" and cursor.vocabulary.is_call(written.name, inside, cursor.usage) is not False
    if written.name in cursor.bound or (_constant(cursor, written, start) and (written.power or len(inside) > 1)):
        return False
    if written.name in ("Gamma", "zeta") and written.name not in cursor.usage.operands:
        return True
    if written.name == "delta" and re.fullmatch(r"([a-z])-\1(_\{\w\}|')", spelled(inside)):
        return True
    if written.power is not None and written.name not in cursor.vocabulary.usage.called - cursor.usage.operands:
        return False
    verdict = cursor.vocabulary.is_call(written.name, inside, cursor.usage)
    if verdict is None:
        cursor.fail(
            f"{written.latex}({spelled(inside)[:30]}) may be a product or a call: write {written.latex} \\cdot (...), "
            f"or declare `function {written.name}`",
            start,
        )
    return verdict


def _call(cursor: Cursor, written: Written, start: Token) -> Expr:
    inside = cursor.group()
    bars = [token for _, token in outermost(inside) if token.sign == "|"]
    arguments = tuple(map(cursor.read, split(inside, ",", ";", *"|" * (len(bars) == 1))))
    name, order, power = symbol_name(written.name), e.number(written.primes), written.power
    if name in cursor.vocabulary.overloaded and all(isinstance(argument, e.Sym) for argument in arguments):
        name += f"_{flattened(inside)}"
    elif len(bars) == 1:
        name += "_given"
    if power and power[0].sign == "(" and closing(power, 0) == len(power) - 1:
        order, power = cursor.read(power), None
    builtin = _GREEK_FUNCTIONS.get((name, len(arguments)))
    if name in cursor.vocabulary.declared_functions or (name == "zeta" and arguments == (e.Sym("t"),)):
        builtin = None
    if name in FUNCTIONS and not builtin:
        name += "_fn"
    cursor.vocabulary.spellings.setdefault(name, Spelling(written.latex))
    indices = _running_indices(cursor, written)

    def value(*at: Expr) -> Expr:
        if indices:
            return e.Apply(_family(cursor, replace(written, primes=0)), (*indices, *at))
        return e.Call(builtin, at) if builtin else e.Apply(name, at)

    result = value(*arguments)
    if order != e.ZERO:
        if len(arguments) > 1:
            cursor.fail(f"the derivative of {written.latex} does not name its variable", start)
        at = arguments[0]
        by = at.name if isinstance(at, e.Sym) else fresh_name("z", free_symbols(*indices))
        result = e.Derivative(e.Lambda((by,), value(e.Sym(by))), at, order)
    if power is None:
        return result
    exponent = cursor.read(power)
    if (rational_value(exponent) or 0) < 2:
        cursor.fail(f"the superscript of {written.latex} may be a power, an inverse or a label", start)
    return e.Pow(result, exponent)


def _is_statistic(cursor: Cursor) -> bool:
    """`E[X]`, `E_t[X]`, `E(X^2)` and `P(X = k)`, typed with plain letters."""
    name, bracket = cursor.next.text, cursor.peek(1).sign
    if name == "E" and bracket == "_" and cursor.peek(3).kind == "letter" and cursor.peek(5).sign == "[":
        return True
    if name not in ("E", "P", "V") or bracket not in ("(", "[", "\\{") or name in cursor.vocabulary.declared_symbols:
        return False
    inside = cursor.tokens[cursor.index + 2 : closing(cursor.tokens, cursor.index + 1)]
    if any(token.sign in _EVENT_SIGNS or token.kind == "text" for _, token in outermost(inside)):
        return True
    random = any(token.kind == "letter" and token.text[0].isupper() and token.text != name for token in inside)
    return name not in cursor.usage.operands and (bracket != "(" or (random and name == "E"))


def statistic(cursor: Cursor) -> Expr:
    """A probability or a moment, as an unknown quantity that depends on the small letters in it."""
    start = cursor.index
    operator = cursor.take()
    below, above = cursor.scripts()
    if above is not None or cursor.next.sign not in ("(", "[", "\\{"):
        cursor.fail(f"{operator.latex} needs brackets around what it applies to", operator)
    inside = cursor.group()
    stem = "_".join(filter(None, (operator.text, flattened(below or ()))))
    if stem == "P" and inside and inside[0].kind == "letter" and scan_name(inside, 0).end == len(inside):
        return e.Apply("Pr", (cursor.read(inside),))
    return _unknown_quantity(cursor, stem, inside, start)


def average(cursor: Cursor) -> Expr:
    """`\\langle E \\rangle`."""
    start, inside = cursor.index, cursor.group()
    if not inside or any(token.sign in (",", "|") or token.kind == "vector" for token in inside):
        cursor.fail("an inner product is not read", cursor.tokens[start])
    return _unknown_quantity(cursor, "mean", inside, start)


def _unknown_quantity(cursor: Cursor, stem: str, inside: Tokens, start: int) -> Expr:
    name = symbol_name(f"{stem}_{flattened(inside)}")
    cursor.vocabulary.spellings[name] = Spelling(spelled(cursor.tokens[start : cursor.index]))
    # The s of E(C_s) is a label, unless a sum runs over it.
    plain = {written.stem for _, written in names_in(inside, frozenset())} - {"e", "pi"}
    letters = (token.text for token in inside if token.kind == "letter")
    parameters = dict.fromkeys(x for x in letters if (x in plain and x[0].islower()) or x in cursor.bound)
    return e.Apply(f"{name}_", tuple(map(e.Sym, parameters))) if parameters else e.Sym(name)


def function(cursor: Cursor) -> Expr:
    """`\\sin^2 x`, `\\log_2(n)` or `\\max\\{a, b\\}`."""
    token = cursor.take()
    name = FUNCTION_NAMES[token.text]
    below, above = cursor.scripts()
    if below is not None and name != "log":
        cursor.fail(f"{token.latex} with a subscript is not read", token)
    power = None if above is None else cursor.read(above)
    if power is not None and (rational_value(power) or 0) < 0:
        if name not in TRIGONOMETRIC or rational_value(power) != -1:
            cursor.fail(f"a negative power of {token.latex} may mean an inverse", token)
        name, power = f"a{name}", None
    if cursor.next.sign == "{" and cursor.peek(1).sign == "(":
        end = closing(cursor.tokens, cursor.index)
        if closing(cursor.tokens, cursor.index + 1) == end - 1:
            cursor.tokens = [t for i, t in enumerate(cursor.tokens) if i not in (cursor.index, end)]
    if cursor.next.sign in ("(", "[", "\\{"):
        arguments = tuple(map(cursor.read, split(cursor.group(), ",")))
        if cursor.next.sign in ("^", "!") and (name in ("ln", "log") or cursor.next.sign == "!"):
            cursor.fail(f"this may act on the argument of {token.latex} or on its value: add brackets")
    else:
        arguments = (_bare_argument(cursor, token),)
    if below is not None:
        arguments += (e.EULER_NUMBER if spelled(below) == "e" else cursor.read(below),)
    name = "log" if name == "ln" else name
    least, most = FUNCTIONS[name]
    if not least <= len(arguments) <= most:
        cursor.fail(f"{token.latex} does not take {len(arguments)} argument(s)", token)
    return e.Call(name, arguments) if power is None else e.Pow(e.Call(name, arguments), power)


def _bare_argument(cursor: Cursor, token: Token) -> Expr:
    """In `\\sin 2\\omega t \\cos x` the argument runs to the next function."""
    braced = cursor.next.sign in ("{", "|", "\\lvert") or cursor.next.kind == "function"
    factors = [cursor.factor()]
    while cursor.starts_factor() and not braced:
        following = cursor.next
        text = " ".join(t.text for t in cursor.tokens[cursor.index : cursor.index + 3])
        if following.kind == "function" or re.match(r"e \^|\\(int|sum|lim|prod)|\\frac \{ (d|\\partial)|d \w", text):
            break
        if following.sign in ("(", "["):
            inside = cursor.tokens[cursor.index : closing(cursor.tokens, cursor.index)]
            if following.gap == 2 or any(t.kind == "function" for t in inside):
                break
        numbers_so_far = not free_symbols(*factors)
        if not numbers_so_far and (following.kind != "letter" or following.gap == 2 or cursor.peek(1).sign == "("):
            cursor.fail(f"it is unclear where the argument of {token.latex} ends: add brackets")
        if numbers_so_far and following.kind != "letter":
            cursor.fail(f"it is unclear where the argument of {token.latex} ends: add brackets")
        factors.append(cursor.factor())
    if cursor.next.sign == "/" and cursor.peek(1).kind != "function" and not braced:
        cursor.fail(f"it is unclear whether the argument of {token.latex} includes the division: add brackets")
    return product_of(factors)
