"""The grammar of a LaTeX formula. It consumes all of its input, and refuses what could mean two things."""

from __future__ import annotations

import re
from fractions import Fraction

from derivations import expr as e
from derivations.documents.formulas import calculus, symbols
from derivations.documents.formulas.conditions import read_conditions
from derivations.documents.formulas.cursor import Cursor, product_of, sum_of
from derivations.documents.formulas.names import flattened, symbol_name
from derivations.documents.formulas.tokens import Tokens, Unreadable, outermost, spelled, split
from derivations.documents.formulas.vocabulary import Spelling
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.functions import FUNCTIONS
from derivations.limits import MAX_LITERAL_DIGITS, check_size
from derivations.tree import free_symbols, rational_value

_OPERATORS = {"\\int": calculus.integral, "\\sum": calculus.series, "\\prod": calculus.series, "\\lim": calculus.limit}
_ENCLOSING_FUNCTIONS = {"\\lvert": "abs", "\\lfloor": "floor", "\\lceil": "ceiling"}
_OPENERS = frozenset(
    {"(", "[", "{", "\\{", "\\frac", "\\binom", "\\sqrt", "\\infty", "\\begin", "\\partial", "\\langle"}
    | {*_OPERATORS, *_ENCLOSING_FUNCTIONS}
)
_NEGATIVE_ROOT = "a root of a negative number may be the real one or the principal one"


class Parser(Cursor):
    """Reads parts of one formula, whose other parts help to tell calls from products."""

    def expression(self, tokens: Tokens) -> Expr:
        self.bound, self.integrals = [], []
        result = self.read(tokens)
        try:
            check_size(result)
        except InputError as error:
            raise Unreadable(str(error), tokens[0]) from None
        return result

    def condition(self, tokens: Tokens) -> Expr:
        conditions = read_conditions(self, tokens)
        return conditions[0] if len(conditions) == 1 else e.And(tuple(conditions))

    def sum(self) -> Expr:
        variables = self.integrals[-1] if self.integrals else []
        known = len(variables)
        terms = [self.term()]
        # An integrand ends with the term whose numerator holds the differential.
        while (self.next.sign in ("+", "-") or self.at_evaluation_bar()) and len(variables) == known:
            if self.at_evaluation_bar():
                terms = self.evaluate_last(terms)
            else:
                terms.append(e.Neg(self.term()) if self.take().sign == "-" else self.term())
        return sum_of(terms)

    def at_evaluation_bar(self) -> bool:
        return self.next.sign == "|" and not self.open_bars and self.peek(1).sign in ("_", "^")

    def evaluate_last(self, terms: list[Expr]) -> list[Expr]:
        """A bar with no opening reaches back to the first term that has its variable."""
        bar = self.take()
        below, above = self.scripts()
        if below is None:
            self.fail("the evaluation bar has no lower limit", bar)
        name = calculus.bar_variable(self, sum_of(terms), below)
        first = next((i for i, term in enumerate(terms) if name in free_symbols(term)), len(terms) - 1)
        return [*terms[:first], calculus.evaluated(self, sum_of(terms[first:]), below, above)]

    def term(self) -> Expr:
        negative = False
        while sign := self.accept("+", "-"):
            negative ^= sign == "-"
        factors = [self.factor()]
        while True:
            if self.accept("/"):
                factors = [e.Div(product_of(factors), self.signed_factor())]
                if self.starts_factor() and self.next.gap < 2 and not self.at_loose_differential():
                    self.fail("a/bc may mean a/(bc) or (a/b)c: add brackets, or write \\frac")
            elif self.accept("*"):
                if not (self.integrals and calculus.at_differential(self)):
                    factors.append(self.signed_factor())
            elif self.starts_factor():
                self.refuse_adjacent_numbers()
                factors.append(self.factor())
            else:
                return e.Neg(product_of(factors)) if negative else product_of(factors)

    def at_loose_differential(self) -> bool:
        return not self.integrals and calculus.at_differential(self)

    def signed_factor(self) -> Expr:
        return e.Neg(self.factor()) if self.accept("+", "-") == "-" else self.factor()

    def refuse_adjacent_numbers(self) -> None:
        if self.peek(-1).kind != "number":
            return
        if self.next.kind == "number":
            self.fail("two numbers stand side by side")
        mixed = re.match(r"\\frac\{(\d{1,9})\}\{(\d{1,9})\}(?!\^)", spelled(self.tokens[self.index : self.index + 8]))
        if mixed and int(mixed[1]) < int(mixed[2]) and self.peek(-1).text.isdigit():
            self.fail("this may be a mixed number or a product: write + or \\cdot")
        if re.match(r"[eE][-+]?\d", spelled(self.tokens[self.index : self.index + 3])) and not self.peek(1).gap:
            self.fail("this may be a power of ten or a product with e: write \\times 10^{...}")

    def starts_factor(self) -> bool:
        token = self.next
        if token.sign == "|":
            return not self.open_bars and not self.at_evaluation_bar()
        if self.integrals and calculus.at_differential(self):
            return False
        # In a product over i, a sum over i is a factor of its own.
        if token.sign in ("\\sum", "\\prod") and self.peek(1).sign == "_" and self.peek(3).text in self.bound:
            return False
        return token.kind in ("letter", "number", "function", "statistic", "word") or token.sign in _OPENERS

    def factor(self) -> Expr:
        with self.deeper():
            if self.next.sign in _OPERATORS:
                return _OPERATORS[self.next.sign](self)
            bracketed = self.next.sign in ("(", "[", "\\{")
            result = self.atom()
            while True:
                if self.accept("!"):
                    result = e.Call("factorial2" if self.accept("!") else "factorial", (result,))
                elif self.accept("\\%"):
                    result = e.Div(result, e.Num(Fraction(100), "100"))
                elif self.accept("°"):
                    result = _degrees(result)
                elif self.next.sign == "'" and bracketed:
                    result = self.primed(result)
                elif self.next.sign in ("^", "_"):
                    result = self.scripted(result, bracketed)
                else:
                    return result

    def scripted(self, base: Expr, bracketed: bool) -> Expr:
        start = self.next
        if self.peek(-1).sign == "}" and isinstance(base, e.Pow) and not bracketed and start.sign == "^":
            self.fail("a double superscript needs braces")
        below, above = self.scripts()
        if below is not None:
            if not bracketed or (above is None and len(split(below, "=")) != 2):
                self.fail("this subscript is not read", start)
            return calculus.evaluated(self, base, below, above)
        if flattened(above or ()) in ("T", "top") and all(name[0].isupper() for name in free_symbols(base)):
            self.fail("a transpose is not read", start)
        if flattened(above or ()) == "circ":
            return _degrees(base)
        exponent = self.read(above or ())
        if (rational_value(base) or 0) < 0 and (rational_value(exponent) or Fraction(1)).denominator not in (1, 2):
            self.fail(_NEGATIVE_ROOT, start)
        return e.Pow(base, exponent)

    def primed(self, body: Expr) -> Expr:
        names, order = free_symbols(body), 0
        if len(names) != 1 and ("x" not in names or {"t", "y"} & set(names)):
            self.fail("the prime does not say by which variable to differentiate")
        while self.accept("'"):
            order += 1
        name = names[0] if len(names) == 1 else "x"
        return e.Derivative(e.Lambda((name,), body), e.Sym(name), e.number(order))

    def atom(self) -> Expr:
        token = self.next
        if token.kind == "number":
            return self.number()
        if (token.sign == "\\partial" and self.peek(1).kind == "letter") or calculus.at_differential(self):
            if self.integrals and token.text == "d":
                self.fail("a differential stands where the integrand should")
            return calculus.differential(self)
        if token.sign == "\\partial" and self.peek(1).sign == "_":
            return calculus.subscripted_derivative(self)
        if token.sign == "\\langle":
            return symbols.average(self)
        if token.kind == "letter":
            return symbols.named(self)
        if token.kind == "function":
            return symbols.function(self)
        if token.kind == "statistic":
            return symbols.statistic(self)
        if token.kind == "word" and self.peek(1).sign not in ("(", "_"):
            self.fail(f"the function {token.text} is not known")
        if token.kind in ("text", "word") and re.fullmatch(r"[A-Za-z][A-Za-z .]*", token.text):
            return self.quantity_in_words()
        if token.sign in ("(", "[", "\\{"):
            return self.read(self.group())
        if token.sign in _ENCLOSING_FUNCTIONS:
            return e.Call(_ENCLOSING_FUNCTIONS[token.sign], (self.read(self.group()),))
        rules = {
            "{": self.braced,
            "|": self.absolute_value,
            "\\frac": self.fraction,
            "\\binom": self.binomial,
            "\\sqrt": self.root,
            "\\begin": self.cases,
        }
        if token.sign in rules:
            return rules[token.sign]()
        return e.INFINITY if self.accept("\\infty") else self.unexpected()

    def number(self) -> Expr:
        start = self.take()
        text = start.text
        while self.next.sign == "," and self.peek(1).kind == "number" and not self.peek(1).gap and not self.is_pair():
            self.take()
            text += f",{self.take().text}"
        if len(text) > MAX_LITERAL_DIGITS:
            self.fail(f"a written number may have {MAX_LITERAL_DIGITS:,} digits at most", start)
        if self.vocabulary.decimal_comma and re.fullmatch(r"\d+,\d+", text):
            text = text.replace(",", ".")
        elif "," in text and not re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text):
            self.fail(f"the comma in {text[:20]} may be a decimal point or part a list", start)
        text = text.replace(",", "")
        text = "0" * text.startswith(".") + text
        return e.Num(Fraction(text), None if text.isdigit() else text)

    def is_pair(self) -> bool:
        """Whether the comma that comes next may be that of `(1,200)`."""
        return bool(re.search(rf"[(\[]{re.escape(spelled(self.tokens))}[)\]]", spelled(self.formula)))

    def quantity_in_words(self) -> Expr:
        """`\\text{cost}` is a symbol, and `\\operatorname{logit}(p)` a function that the document may define."""
        token = self.take()
        below = self.group() if self.accept("_") else None
        name = symbol_name(flattened([token, *(below or ())]))
        is_call = self.next.sign == "(" and " " not in token.text
        if (self.starts_factor() or token.kind == "word") and not is_call:
            self.fail(f"the words {token.text[:40]!r} stand inside the formula", token)
        name += "_fn" * (name in FUNCTIONS)
        self.vocabulary.spellings[name] = Spelling(token.latex + f"_{{{spelled(below or ())}}}" * bool(below))
        return e.Apply(name, tuple(map(self.read, split(self.group(), ",", ";")))) if is_call else e.Sym(name)

    def braced(self) -> Expr:
        start, before = self.next, self.peek(-1) if self.index else None
        inside = self.group()
        for command in ("\\over", "\\choose"):
            if len(parts := split(inside, command)) == 2:
                if command == "\\over":
                    return self.quotient(*parts)
                return e.Call("binomial", tuple(map(self.read, parts)))
        result = self.read(inside)
        apart = (before is None or before.sign == "+") and (self.finished or self.next.sign in ("+", "-"))
        hidden = isinstance(result, e.Add | e.Neg) or (isinstance(result, e.Mul) and self.next.sign == "^")
        if hidden and not apart:
            self.fail("braces group this, but print nothing: write brackets", start)
        return result

    def absolute_value(self) -> Expr:
        opening = self.take()
        self.open_bars += 1
        inner = self.sum()
        self.open_bars -= 1
        if not self.accept("|"):
            self.fail("this | is not closed", opening)
        return e.Call("abs", (inner,))

    def fraction(self) -> Expr:
        self.take()
        return self.quotient(self.group(), self.group())

    def quotient(self, above: Tokens, below: Tokens) -> Expr:
        if calculus.is_derivative(above, below):
            return calculus.derivative(self, above, below)
        if not self.integrals or self.integrals[-1] or not above:
            return e.Div(self.read(above), self.read(below))
        with self.inside(above):
            numerator = e.ONE if calculus.at_differential(self) else self.sum()
            if calculus.at_differential(self):
                self.integrals[-1].append(calculus.integration_variable(self))
        return e.Div(numerator, self.read(below))

    def binomial(self) -> Expr:
        self.take()
        return e.Call("binomial", (self.read(self.group()), self.read(self.group())))

    def root(self) -> Expr:
        self.take()
        degree = self.read(self.group()) if self.next.sign == "[" else None
        radicand = self.read(self.group())
        if degree is None:
            return e.Call("sqrt", (radicand,))
        if isinstance(radicand, e.Neg):
            self.fail(_NEGATIVE_ROOT, self.peek(-1))
        return e.Call("root", (radicand, degree))

    def cases(self) -> Expr:
        start = self.next
        if "cases" not in start.latex:
            self.fail(f"{start.latex} is not read: matrices and tables are no numbers")
        values, conditions = [], []
        for row in filter(None, split(self.group(), "\\\\")):
            cells = [cell for cell in split(row, "&") if cell]
            if len(cells) != 2:
                self.fail("each case needs a value, then & and its condition", start)
            value, condition = (_unpunctuated(cell) for cell in cells)
            values.append(self.read(value))
            otherwise = re.fullmatch(r"(otherwise|else|elsewhere)\W*", "".join(t.text for t in condition))
            conditions.append(e.TRUE if otherwise else self.condition(condition))
        if not values:
            self.fail("there are no cases", start)
        return e.Piecewise(tuple(values), tuple(conditions))


def _unpunctuated(tokens: Tokens) -> Tokens:
    last = max((index for index, token in outermost(tokens) if token.sign in (",", ".", ";")), default=-1)
    return [token for token in (tokens[:-1] if last == len(tokens) - 1 else tokens) if token.sign != "\\quad"]


def _degrees(angle: Expr) -> Expr:
    return e.Div(e.Mul((angle, e.PI)), e.number(180))
