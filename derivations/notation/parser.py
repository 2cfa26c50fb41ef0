"""The grammar of the plain notation. It consumes all of its input or points at the place where it stopped."""

from __future__ import annotations

from collections.abc import Callable, Collection
from fractions import Fraction
from typing import Literal, NoReturn, TypeVar, cast, get_args

from derivations.errors import NotationError
from derivations.expr import (
    ONE,
    TRUE,
    Add,
    And,
    Apply,
    Call,
    Const,
    Derivative,
    Div,
    Expr,
    Integral,
    Lambda,
    Limit,
    Member,
    Mul,
    Neg,
    Not,
    Num,
    NumberSet,
    Or,
    Piecewise,
    Pow,
    Product,
    Relation,
    RelationSign,
    Rounded,
    Subs,
    Sum,
    Sym,
    Tuple,
)
from derivations.functions import ALIASES, CONSTANTS, FUNCTIONS, LOOKALIKES, UNSUPPORTED
from derivations.limits import MAX_NESTING, check_size
from derivations.notation.tokens import Token, tokenize
from derivations.tree import free_symbols

T = TypeVar("T")

_RANGED: dict[str, type[Integral | Sum | Product]] = {"Integral": Integral, "Sum": Sum, "Product": Product}
_COMPARISONS: dict[str, RelationSign] = {"Eq": "=", "Ne": "!=", "Lt": "<", "Le": "<=", "Gt": ">", "Ge": ">="}
_SIGNS = get_args(RelationSign)


def parse_expression(text: str) -> Expr:
    """Read one formula.

    >>> print(parse_expression("(c/(c+a))**c"))
    (c/(c + a))^c
    """
    return _read(text, lambda parser: [parser.sum()])[0]


def parse_relations(text: str, integers: Collection[str] = ()) -> list[Relation]:
    """Read `a = b <= c` as one relation for each link. In `Derivative(f, x, n)`, one of `integers` is an order."""
    return _read(text, lambda parser: parser.links(parser.sum()), integers)


def _read(text: str, rule: Callable[[_Parser], list[T]], integers: Collection[str] = ()) -> list[T]:
    parser = _Parser(text, integers)
    results = parser.finish(rule(parser))
    # A sum names its index only after its terms have been read.
    if late := parser.indices & parser.second_variables:
        return _read(text, rule, {*integers, *late})
    return results


def parse_conditions(text: str) -> list[Expr]:
    """Read assumptions that commas part. A chain such as `0 < b < a` gives one condition for each link."""
    conditions = _read(text, lambda parser: parser.separated(parser.condition)) if text.strip() else []
    return [part for whole in conditions for part in _conjuncts(whole)]


def _conjuncts(condition: Expr) -> list[Expr]:
    if isinstance(condition, And):
        return [part for inner in condition.conditions for part in _conjuncts(inner)]
    return [condition]


class _Parser:
    def __init__(self, text: str, integers: Collection[str]) -> None:
        self.text = text
        self.integers = integers
        self.indices: set[str] = set()
        self.second_variables: set[str] = set()
        self.tokens = tokenize(text)
        self.index = 0
        self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def fail(self, cause: str, token: Token | None = None) -> NoReturn:
        raise NotationError(cause, self.text, (token or self.next).position)

    def expected(self, wanted: str) -> NoReturn:
        found = "the end of the text" if self.next.kind == "end" else repr(self.next.text[:30])
        self.fail(f"expected {wanted}, found {found}")

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def accept(self, *texts: str) -> str | None:
        return self.take().text if self.next.kind != "string" and self.next.text in texts else None

    def expect(self, text: str, wanted: str = "") -> None:
        if not self.accept(text):
            self.expected(wanted or repr(text))

    def finish(self, results: list[T]) -> list[T]:
        if self.next.kind != "end":
            self.expected("an operator or the end of the formula")
        for result in results:
            check_size(cast(Expr, result))
        return results

    def separated(self, item: Callable[[], T], *separators: str) -> list[T]:
        items = [item()]
        while self.accept(*(separators or (",",))):
            items.append(item())
        return items

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.fail(f"the formula is nested more than {MAX_NESTING} levels deep")

    def links(self, left: Expr) -> list[Relation]:
        links = []
        while sign := self.accept(*_SIGNS):
            right = self.printed_number() if sign == "~=" else self.sum()
            links.append(Relation(left, cast(RelationSign, sign), right))
            left = right
        if not links:
            self.expected("an operator or a relation (= < <= > >=)")
        return links

    def printed_number(self) -> Rounded:
        sign = self.accept("-") or ""
        if self.next.kind != "number":
            self.expected("a printed number, such as 0.013")
        return Rounded(sign + self.take().text)

    def condition(self) -> Expr:
        def conjunction() -> Expr:
            parts = self.separated(self.comparison, "and", "&")
            return parts[0] if len(parts) == 1 else And(tuple(parts))

        self.descend()
        parts = self.separated(conjunction, "or", "|")
        self.depth -= 1
        return parts[0] if len(parts) == 1 else Or(tuple(parts))

    def comparison(self) -> Expr:
        if self.accept("True"):
            return TRUE
        if self.next.text in ("And", "Or", "Not", *_COMPARISONS) and self.tokens[self.index + 1].text == "(":
            return self.named_condition()
        if self.next.text == "(" and self.brackets_hold_a_condition():
            self.take()
            inner = self.condition()
            self.expect(")")
            return inner
        left = self.sum()
        if self.accept("in"):
            return Member(left, cast(NumberSet, self.accept(*get_args(NumberSet)) or self.unknown_set()))
        start = self.next
        links = self.links(left)
        if any(link.sign == "~=" for link in links):
            self.fail("~= compares a printed number and cannot be a condition", start)
        return links[0] if len(links) == 1 else And(tuple(links))

    def unknown_set(self) -> NoReturn:
        self.expected("integers, reals or complex")

    def named_condition(self) -> Expr:
        name = self.take().text
        self.expect("(")
        result: Expr
        if name in _COMPARISONS:
            left = self.sum()
            self.expect(",")
            result = Relation(left, _COMPARISONS[name], self.sum())
        elif name == "Not":
            result = Not(self.condition())
        else:
            result = (And if name == "And" else Or)(tuple(self.separated(self.condition)))
        self.expect(")")
        return result

    def brackets_hold_a_condition(self) -> bool:
        """Tell `(x > 0) & ...` from `(x + 1) > 0` by what follows the closing bracket."""
        depth = 0
        for index in range(self.index, len(self.tokens) - 1):
            depth += {"(": 1, ")": -1}.get(self.tokens[index].text, 0)
            if depth == 0:
                return self.tokens[index + 1].text in ("", ",", ")", "&", "|", "and", "or")
        return False

    def sum(self) -> Expr:
        terms = [self.signed(self.product)]
        while sign := self.accept("+", "-"):
            term = self.signed(self.product)
            terms.append(Neg(term) if sign == "-" else term)
        return terms[0] if len(terms) == 1 else Add(tuple(terms))

    def signed(self, operand: Callable[[], Expr]) -> Expr:
        signs = []
        while sign := self.accept("+", "-"):
            signs.append(sign)
        result = operand()
        for _ in range(signs.count("-")):
            result = Neg(result)
        return result

    def product(self) -> Expr:
        factors = [self.power()]
        while sign := self.accept("*", "/"):
            factors.append(self.signed(self.power))
            if sign == "/":
                *above, below = factors
                factors = [Div(above[0] if len(above) == 1 else Mul(tuple(above)), below)]
        if self.next.text == "(" or (
            self.next.kind in ("name", "number") and self.next.text not in ("in", "and", "or")
        ):
            self.fail("an operator is missing here: write * for a product")
        return factors[0] if len(factors) == 1 else Mul(tuple(factors))

    def power(self) -> Expr:
        self.descend()
        result = self.atom()
        if self.accept("^"):
            result = Pow(result, self.signed(self.power))
        self.depth -= 1
        return result

    def atom(self) -> Expr:
        if self.next.kind == "number":
            text = self.take().text
            return Num(Fraction(text), None if text.isdigit() else text)
        if self.accept("("):
            inner = self.sum()
            self.expect(")")
            return inner
        if self.next.kind != "name":
            self.expected("a number, a name or '('")
        name = self.take()
        if name.text in CONSTANTS:
            return Const(name.text)
        if not self.accept("("):
            return Sym(name.text)
        result = self.call(name)
        self.expect(")")
        return result

    def call(self, token: Token) -> Expr:
        name = ALIASES.get(token.text, token.text)
        if name in _RANGED:
            return self.ranged(name)
        special = {
            "Derivative": self.derivative,
            "Subs": self.subs,
            "Limit": self.limit,
            "Piecewise": self.piecewise,
            "Rounded": self.printed_number,
            "hyper": self.hyper,
        }
        if name in special:
            return special[name]()
        if name in UNSUPPORTED:
            self.fail(f"the function {name} is not supported", token)
        if name in LOOKALIKES:
            self.fail(f"{name} is not a known function: write {LOOKALIKES[name]}", token)
        arguments = tuple(self.separated(self.sum))
        if name not in FUNCTIONS:
            return Apply(name, arguments)
        least, most = FUNCTIONS[name]
        if not least <= len(arguments) <= most:
            counts = str(least) if least == most else f"{least} to {most}"
            self.fail(f"{name} takes {counts} argument{'s' * (most > 1)}, not {len(arguments)}", token)
        return Call(name, arguments)

    def variable(self) -> str:
        if self.next.kind != "name" or self.next.text in CONSTANTS:
            self.expected("the name of a variable")
        return self.take().text

    def after_comma(self, item: Callable[[], T]) -> T:
        self.expect(",")
        return item()

    def ranged(self, name: str) -> Expr:
        result = self.sum()
        wanted = f"a range, as in {name}(f, (x, a, b))"
        self.expect(",", wanted)
        while True:
            self.expect("(", wanted)
            function = Lambda((self.variable(),), result)
            if name != "Integral":
                self.indices.update(function.variables)
            result = _RANGED[name](function, self.after_comma(self.sum), self.after_comma(self.sum))
            self.expect(")")
            if not self.accept(","):
                return result

    def derivative(self) -> Expr:
        result = self.sum()
        self.expect(",", "a variable, as in Derivative(f, x)")
        while True:
            order: Expr = ONE
            if self.accept("("):
                variable, order = self.variable(), self.after_comma(self.sum)
                self.expect(")")
            else:
                variable = self.variable()
                if self.next.text == "," and self.order_follows(variable, result):
                    order = self.after_comma(self.sum)
            result = Derivative(Lambda((variable,), result), Sym(variable), order)
            if not self.accept(","):
                return result

    def order_follows(self, variable: str, body: Expr) -> bool:
        """Whether `Derivative(f, x, n)` has an order in third place, or a second variable."""
        first, second, third = (self.tokens[min(self.index + i, len(self.tokens) - 1)] for i in (1, 2, 3))
        if first.text == "(":
            return not (second.kind == "name" and third.text == ",")
        if first.kind != "name" or second.text not in (",", ")"):
            return True
        # A derivative by a symbol that the formula lacks would be 0, which nobody means.
        if first.text in self.integers or first.text not in (variable, *free_symbols(body)):
            return True
        self.second_variables.add(first.text)
        return False

    def subs(self) -> Expr:
        body = self.sum()
        return Subs(Lambda((self.after_comma(self.variable),), body), self.after_comma(self.sum))

    def limit(self) -> Expr:
        body = self.sum()
        function, at = Lambda((self.after_comma(self.variable),), body), self.after_comma(self.sum)
        if not self.accept(","):
            return Limit(function, at)
        if self.next.kind != "string" or self.next.text not in ("+", "-", "+-"):
            self.expected('a direction, "+" or "-"')
        return Limit(function, at, cast(Literal["+", "-", "+-"], self.take().text))

    def piecewise(self) -> Expr:
        def piece() -> tuple[Expr, Expr]:
            self.expect("(", "a piece, as in Piecewise((x, x > 0), (0, True))")
            pair = self.sum(), self.after_comma(self.condition)
            self.expect(")")
            return pair

        values, conditions = zip(*self.separated(piece), strict=True)
        return Piecewise(values, conditions)

    def hyper(self) -> Expr:
        def parameters() -> Tuple:
            opening = self.accept("(", "[") or self.expected("a list, as in hyper((a, b), (c,), z)")
            closing = ")" if opening == "(" else "]"
            items = []
            while not self.accept(closing):
                items.append(self.sum())
                if self.next.text != closing:
                    self.expect(",")
            return Tuple(tuple(items))

        return Call("hyper", (parameters(), self.after_comma(parameters), self.after_comma(self.sum)))
