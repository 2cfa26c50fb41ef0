"""Formula trees as LaTeX, in the paper's notation and order of terms. The output needs amsmath and amssymb."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType

from derivations import expr as e
from derivations.expr import Expr
from derivations.latex_names import CALLS, CONSTANTS, grouped, name_to_latex, upright
from derivations.tree import free_symbols, fresh_name, substitute, walk

SIGNS = {"=": "=", "!=": r"\ne", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "~=": r"\approx"}
MARK_COLOUR = "blue"

_SETS = {"integers": r"\mathbb{Z}", "reals": r"\mathbb{R}", "complex": r"\mathbb{C}"}
_POWER_ON_THE_NAME = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth")
_NO_NAMES: Mapping[str, str] = MappingProxyType({})
_TALL = re.compile(r"\\(frac|int|sum|prod|binom|begin|lim|left|biggl)(?![a-z])")
# These stand where a line may be broken, and where it is best broken. They never leave this module.
_BREAK, _BEST_BREAK = "\0", "\1"
# Keeps the space before a sign that starts a piece.
_JOIN = "{}"
# About as many characters as fit across a phone.
_LONG = 26


def to_latex(expr: Expr, names: Mapping[str, str] = _NO_NAMES) -> str:
    r"""`names` gives the LaTeX of symbols and functions. That of a function may place its arguments with #1, #2.

    >>> from derivations.notation import parse_expression
    >>> print(to_latex(parse_expression("S/(c + theta)"), {"S": r"\bar{S}"}))
    \frac{\bar{S}}{c + \theta}
    """
    return _whole(_Printer(names, _has_symbol_e(expr)).print(expr))


def to_latex_terms(expr: Expr, names: Mapping[str, str] = _NO_NAMES, marked: Collection[Expr] = ()) -> list[list[str]]:
    """The outermost terms, each cut where a line may break into pieces that are valid alone.

    The very nodes in `marked` are coloured.
    """
    text = _Printer(names, _has_symbol_e(expr), frozenset(map(id, marked))).print(expr)
    terms = ([piece.strip() for piece in term.split(_BREAK) if piece.strip()] for term in text.split(_BEST_BREAK))
    return [term for term in terms if term]


def unused_clock(total: e.ChainTotal) -> str:
    """A name for the time over which `total` is taken."""
    taken = (*total.reward.variables, *free_symbols(total))
    return next((name for name in "tus" if name not in taken), fresh_name("t", taken))


@dataclass(frozen=True)
class _Printer:
    names: Mapping[str, str]
    e_is_taken: bool
    marked: frozenset[int] = frozenset()
    in_script: bool = False

    def print(self, node: Expr) -> str:
        return self.coloured(node, self.formula(node))

    def coloured(self, node: Expr, text: str) -> str:
        if id(node) not in self.marked:
            return text
        return re.sub("[^\0\1]+", lambda piece: rf"{{\color{{{MARK_COLOUR}}}{piece[0]}}}", text)

    def whole(self, node: Expr) -> str:
        return _whole(self.print(node))

    def script(self, node: Expr) -> str:
        return replace(self, in_script=True).whole(node)

    def name(self, name: str) -> str:
        """A variable may share its name with a function whose LaTeX places arguments."""
        return self.head(name) if "#" not in self.head(name) else name_to_latex(name)

    def head(self, function: str) -> str:
        return self.names.get(function) or name_to_latex(function)

    def listed(self, nodes: Iterable[Expr]) -> str:
        return ", ".join(map(self.whole, nodes))

    def bracketed(self, node: Expr, *kinds: type[Expr]) -> str:
        return _brackets(self.print(node)) if isinstance(node, kinds) else self.print(node)

    def formula(self, node: Expr) -> str:
        match node:
            case e.Num(value, None) if value.denominator != 1:
                return self.formula(e.number(value))
            case e.Num(value, text):
                return _decimal(text or str(value))
            case e.Rounded(text):
                return _decimal(text)
            case e.Sym(name):
                return self.name(name)
            case e.Const(name):
                return CONSTANTS[name]
            case e.Neg(operand):
                return "-" + self.operand(operand)
            case e.Add((first, *rest)):
                return self.bracketed(first, e.Add) + "".join(_BEST_BREAK + self.term(term) for term in rest)
            case e.Mul(factors):
                return self.product(factors)
            case e.Div(above, below) if self.in_script:
                return f"{self.factor(above, last=False)}/{self.divisor(below)}"
            case e.Div(above, below):
                return rf"\frac{{{self.whole(above)}}}{{{self.whole(below)}}}"
            case e.Pow(e.Call(name, arguments) as base, e.Num(power) as exponent) if (
                name in _POWER_ON_THE_NAME and power.denominator == 1 and id(base) not in self.marked
            ):
                return self.applied(rf"\{name}^{{{self.script(exponent)}}}", arguments)
            case e.Pow(base, exponent):
                return f"{self.base(base)}^{{{self.script(exponent)}}}"
            case e.Call(name, arguments):
                return self.call(name, arguments)
            case e.Apply(name, arguments):
                return self.applied(self.head(name), arguments)
            case e.Tuple(items):
                return _brackets(self.listed(items))
            case e.Lambda(variables, body):
                return rf"{', '.join(map(self.name, variables))} \mapsto {self.print(body)}"
            case e.Relation() | e.Member() | e.And() | e.Or() | e.Not() | e.ForAll():
                return self.condition(node)
        return self.operator(node)

    def operand(self, node: Expr) -> str:
        """What follows a plus or minus sign."""
        return _brackets(self.print(node)) if isinstance(node, e.Add) or _is_negative(node) else self.print(node)

    def term(self, term: Expr) -> str:
        if isinstance(term, e.Neg):
            return self.coloured(term, f"{_JOIN} - {self.operand(term.operand)}")
        return f"{_JOIN} + {self.operand(term)}"

    def factor(self, node: Expr, *, last: bool) -> str:
        slashed = self.in_script and isinstance(node, e.Div)
        if isinstance(node, e.Add) or _is_negative(node) or (not last and (slashed or _runs_on(node))):
            return _brackets(self.print(node))
        return self.print(node)

    def divisor(self, node: Expr) -> str:
        return _brackets(self.print(node)) if isinstance(node, e.Mul | e.Div) else self.factor(node, last=False)

    def product(self, factors: tuple[Expr, ...]) -> str:
        texts = [self.factor(factor, last=i == len(factors)) for i, factor in enumerate(factors, 1)]
        for i, (factor, following) in enumerate(itertools.pairwise(factors)):
            # After dx, any factor but another integral would seem to be part of the integrand.
            if isinstance(factor, e.Integral) and not isinstance(following, e.Integral):
                texts[i] = _brackets(texts[i])
        gap = _BREAK if _width("".join(texts)) > _LONG else ""
        result = texts[0]
        for before, factor, text in zip(factors, factors[1:], texts[1:], strict=False):
            # Side by side, 2 and 3 would read as 23, and 2 and 1/3 as a mixed number.
            digit = re.match(r"(\{\\color\{\w+\}|\\frac\{|\{)*\d", text)
            needs_dot = digit and (not isinstance(factor, e.Div) or isinstance(before, e.Num | e.Rounded | e.Pow))
            tight = isinstance(before, e.Num | e.Sym) and isinstance(factor, e.Sym) and "mathrm" not in result + text
            result += f" \\cdot {gap}{text}" if needs_dot else f" {text}" if tight else f"\\,{gap}{text}"
        return result

    def base(self, node: Expr) -> str:
        text = self.print(node)
        plain = isinstance(node, e.Sym | e.Const | e.Apply | e.Call | e.ChainMean | e.OdeValue | e.RecurrenceValue)
        number = isinstance(node, e.Num | e.Rounded) and not re.search(r"times|frac|/|-", text)
        if not (plain or number) or (isinstance(node, e.Call) and node.name in ("exp", "factorial", "factorial2")):
            return _brackets(text)
        return grouped(_whole(text)) if "^" in text or "'" in text else text

    def applied(self, head: str, arguments: tuple[Expr, ...]) -> str:
        if "#" not in head:
            return head + _brackets(self.listed(arguments), after_name=True)

        def fill(found: re.Match[str]) -> str:
            numbers = [int(digit) for digit in re.findall(r"\d", found[0])]
            if not all(1 <= number <= len(arguments) for number in numbers):
                return "?"
            if found[0].startswith("("):
                return _whole(_brackets(self.listed(arguments[n - 1] for n in numbers), after_name=found.start() > 0))
            below = re.search(r"[_^]\{[^{}]*$", head[: found.start()])
            return (self.script if below else self.whole)(arguments[numbers[0] - 1])

        return re.sub(r"(?<!\\left)\(#\d(?:, ?#\d)*\)|#\d", fill, head)

    def call(self, name: str, arguments: tuple[Expr, ...]) -> str:
        match name, arguments:
            case "exp", (power,):
                letter, exponent = r"\mathrm{e}" if self.e_is_taken else "e", self.script(power)
                if _TALL.search(exponent) or _width(exponent) > _LONG:
                    return self.applied(r"\exp", arguments)
                return letter if power == e.ONE else f"{letter}^{{{exponent}}}"
            case (("factorial" | "factorial2"), (count,)):
                return self.base(count) + ("!" if name == "factorial" else "!!")
            case "hyper", (e.Tuple(above), e.Tuple(below), z):
                inside = f"{self.listed(above)}; {self.listed(below)}; {self.whole(z)}"
                return f"{{}}_{{{len(above)}}}F_{{{len(below)}}}{_brackets(inside, after_name=True)}"
            case (("Min" | "Max"), _):
                return self.applied("\\" + name.lower(), arguments)
        return self.applied(CALLS.get((name, len(arguments)), upright(name)), arguments)

    def operator(self, node: Expr) -> str:
        match node:
            case e.Integral(e.Lambda((x,), body), lower, upper):
                limits = f"_{{{self.script(lower)}}}^{{{self.script(upper)}}}"
                return rf"\int{limits} {self.operand(body)}\,d{{{self.name(x)}}}"
            case e.Sum(e.Lambda((x,), body), lower, upper) | e.Product(e.Lambda((x,), body), lower, upper):
                sign = r"\sum" if isinstance(node, e.Sum) else r"\prod"
                return f"{sign}_{{{self.name(x)} = {self.script(lower)}}}^{{{self.script(upper)}}} {self.operand(body)}"
            case e.Derivative():
                return self.derivative(node)
            case e.Subs(e.Lambda((x,), e.Derivative(at=at) as inner), place) if at == e.Sym(x) and x not in (
                free_symbols(inner.function, inner.order)
            ):
                return self.derivative(replace(inner, at=place))
            case e.Subs(e.Lambda((x,), body), at):
                return self.evaluated(self.operand(body), x, at)
            case e.Limit(e.Lambda((x,), body), at, direction):
                target = self.script(at) if direction == "+-" else f"{_whole(self.base(at))}^{{{direction}}}"
                return rf"\lim_{{{self.name(x)} \to {target}}}\,{self.operand(body)}"
            case e.Piecewise(values, conditions):
                cases = (r"\text{otherwise}" if c == e.TRUE else self.whole(c) for c in conditions)
                rows = (f"{self.whole(value)} & {case}" for value, case in zip(values, cases, strict=True))
                return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
        return self.process(node)

    def derivative(self, node: e.Derivative) -> str:
        (x,), body = node.function.variables, node.function.body
        elsewhere = node.at != e.Sym(x)
        if (
            elsewhere
            and isinstance(body, e.Apply)
            and body.arguments == (e.Sym(x),)
            and "#" not in self.head(body.name)
        ):
            primes = {e.number(n): "'" * n for n in (1, 2, 3)}.get(node.order, f"^{{({self.script(node.order)})}}")
            return self.applied(_whole(self.base(e.Sym(body.name))) + primes, (node.at,))
        several = any(isinstance(part, e.Apply) and len(part.arguments) > 1 for part in walk(body))
        d = r"\partial" if several else "d"
        power = "" if node.order == e.ONE else f"^{{{self.script(node.order)}}}"
        below = f"{d} {_whole(self.base(e.Sym(x))) if power else self.name(x)}{power}"
        if isinstance(body, e.Sym | e.Apply):
            text = rf"\frac{{{d}{power} {self.whole(body)}}}{{{below}}}"
        else:
            text = rf"\frac{{{d}{power}}}{{{below}}}\,{self.bracketed(body, e.Add, e.Neg, e.Mul)}"
        return self.evaluated(text, x, node.at) if elsewhere else text

    def evaluated(self, text: str, variable: str, at: Expr) -> str:
        return rf"\left. {_whole(text)} \right|_{{{self.name(variable)} = {self.script(at)}}}"

    def process(self, node: Expr) -> str:
        """Only the quantity is shown, as in E[n - h(t)]. The rates or equations behind it are set out separately."""
        match node:
            case e.ChainMean(_, _, e.Lambda(state, body), time):
                return r"\mathrm{E}" + _brackets(self.observed(body, state, f"({self.script(time)})"), "[]")
            case e.ChainTotal(_, _, e.Lambda(state, body)):
                t = self.name(unused_clock(node))
                reward = self.observed(body, state, f"({t})")
                reward = _brackets(reward) if isinstance(body, e.Add) else reward
                return r"\mathrm{E}" + _brackets(rf"\int_{{0}}^{{\infty}} {reward}\,d{{{t}}}", "[]")
            case e.OdeValue(_, _, e.Lambda((clock, *state), body), end) | e.RecurrenceValue(
                _, _, e.Lambda((clock, *state), body), end
            ):
                moment = f"({self.script(end)})" if isinstance(node, e.OdeValue) else f"_{{{self.script(end)}}}"
                text = self.observed(substitute(body, {clock: end}), state, moment)
                return text if isinstance(body, e.Sym) else _brackets(text)
            case e.Root(e.Lambda((x,), body), lower, upper):
                inside = rf"{self.name(x)} \in ({self.whole(lower)}, {self.whole(upper)})"
                return _brackets(rf"{inside} \text{{ such that }} {_BREAK}{self.print(body)} = 0", "[]")
            case e.Computed(target, arguments):
                return self.applied(upright(target.rpartition(":")[2]), arguments)
        raise TypeError(f"cannot typeset a {type(node).__name__}")

    def observed(self, body: Expr, state: Iterable[str], moment: str) -> str:
        timed = {name: grouped(self.name(name)) + moment for name in state}
        return replace(self, names={**self.names, **timed}).print(body)

    def condition(self, node: Expr) -> str:
        match node:
            case e.Relation(left, sign, right):
                return f"{self.print(left)}{_BEST_BREAK}{_JOIN} {SIGNS[sign]} {self.print(right)}"
            case e.Member(element, number_set):
                return rf"{self.print(element)} \in {_SETS[number_set]}"
            case e.And(()):
                return r"\text{true}"
            case e.And(conditions) | e.Or(conditions):
                word = rf"\text{{ {type(node).__name__.lower()} }}{_BREAK}"
                return word.join(self.bracketed(condition, e.And, e.Or) for condition in conditions)
            case e.Not(condition):
                return r"\text{not }" + _brackets(self.print(condition))
            case e.ForAll(where, holds):
                region = ", ".join(map(self.name, holds.variables)) if where.body == e.TRUE else self.print(where.body)
                return rf"{self.print(holds.body)} {_BREAK}\text{{ for all }} {region}"
        raise TypeError(f"{type(node).__name__} is no condition")


def _whole(text: str) -> str:
    return (
        text.replace(_BEST_BREAK + _JOIN, "").replace(_BREAK + _JOIN, "").replace(_BEST_BREAK, "").replace(_BREAK, "")
    )


def _width(text: str) -> int:
    return len(
        re.sub(r"[{}^_ \0\1]|\\,", "", re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"\\(color\{\w+\}|left|right)", "", text)))
    )


def _brackets(text: str, pair: str = "()", *, after_name: bool = False) -> str:
    """Brackets of a fixed size around what is long, since a line cannot break between \\left and \\right."""
    text = text.replace(_BEST_BREAK, _BREAK)
    long = _BREAK in text and _width(text) > _LONG
    if not _TALL.search(text):
        return pair[0] + (text if long else _whole(text)) + pair[1]
    if long:
        return rf"\biggl{pair[0]}{text}\biggr{pair[1]}"
    sized = rf"\left{pair[0]}{_whole(text)}\right{pair[1]}"
    return f"{{{sized}}}" if after_name else sized


def _decimal(text: str) -> str:
    mantissa, _, exponent = text.lower().partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa


def _is_negative(node: Expr) -> bool:
    return isinstance(node, e.Neg) or (isinstance(node, e.Rounded) and node.text.startswith("-"))


def _runs_on(node: Expr) -> bool:
    """Whether a factor written after `node` would seem to belong to it."""
    if isinstance(node, e.Mul):
        return _runs_on(node.factors[-1])
    if isinstance(node, e.Derivative):
        return not isinstance(node.function.body, e.Sym | e.Apply)
    return isinstance(node, e.Sum | e.Product | e.Limit)


def _has_symbol_e(formula: Expr) -> bool:
    return any(node == e.Sym("e") for node in walk(formula) if isinstance(node, e.Sym))
