"""Lowered formulas as Python statements, in which each repeated part is worked out once."""

from __future__ import annotations

import functools
import itertools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpz

from derivations import expr as e
from derivations.expr import Expr
from derivations.tree import apply, children, free_symbols, map_children, walk
from numeric.generate.algebra import UNDEFINED, value_of

_COMPARISON, _OR, _AND, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(8)
_WIDTH = 88
_NUMPY_NAMES = {
    **{f"a{name}": f"np.arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: f"_fast_{name}" for name in ("log1p", "expm1")},
    "fading_exp": "_fading_exp",
    **{"abs": "abs", "ceiling": "np.ceil", "Min": "np.minimum", "Max": "np.maximum", "re": "np.positive"},
}
_FLOAT_CONSTANTS = {"pi": "np.pi", "oo": "np.inf", "EulerGamma": "np.euler_gamma", "Catalan": "0.915965594177219"}
_BALL_CONSTANTS = {"pi": "pi", "EulerGamma": "const_euler", "Catalan": "const_catalan"}


class _Text(NamedTuple):
    code: str
    binding: int = _ATOM

    def within(self, binding: int) -> str:
        return self.code if self.binding >= binding else f"({self.code})"


class _Writer:
    """`results` are the expressions for `formulas`, once `lines` have run. `names` maps symbols to Python names."""

    def __init__(self, formulas: Sequence[Expr], names: Mapping[str, str], outer: _Writer | None = None) -> None:
        self.lines: list[str] = []
        self._names, self._outer = names, outer
        self._counter: Iterator[int] = outer._counter if outer else itertools.count(1)
        self._saved: dict[Expr, _Text] = {}
        formulas = [self._in_pairs(formula) for formula in formulas]
        self._uses = Counter[Expr]()
        waiting = list(formulas)
        while waiting:
            self._uses[node := waiting.pop()] += 1
            waiting += children(node) if self._uses[node] == 1 else ()
        self.results = [self._result(formula) for formula in formulas]

    def _result(self, node: Expr) -> str:
        return self._text(node).code

    def _in_pairs(self, node: Expr) -> Expr:
        """Two operands at a time, from the left, as Python will evaluate them."""
        node = map_children(node, self._in_pairs)
        if isinstance(node, e.Add | e.Mul | e.And | e.Or) and any(children(node)):
            build = type(node)
            return functools.reduce(lambda x, y: build((x, y)), children(node))
        if isinstance(node, e.Piecewise) and len(node.values) > 1 and node.conditions[1] != e.TRUE:
            rest = self._in_pairs(e.Piecewise(node.values[1:], node.conditions[1:]))
            return e.Piecewise((node.values[0], rest), (node.conditions[0], e.TRUE))
        return node

    def _text(self, node: Expr) -> _Text:
        if isinstance(node, e.Sym):
            return _Text(self._names[node.name])
        if node in self._saved:
            return self._saved[node]
        text = self._written(node)
        if self._uses[node] > 1 and value_of(node) is None and not isinstance(node, e.Neg | e.Const):
            text = self._saved[node] = self._named(text)
        return text

    def _fresh(self, stem: str) -> str:
        return next(name for number in self._counter if (name := f"{stem}{number}") not in self._names.values())

    def _named(self, text: _Text) -> _Text:
        if text.code.isidentifier():
            return text
        self.lines.append(f"{(name := self._fresh('t'))} = {text.code}")
        return _Text(name)

    def _fitted(self, texts: list[_Text], room: int) -> list[_Text]:
        """Give names to the longest operands until the rest fit on a line."""
        for index in sorted(range(len(texts)), key=lambda i: -len(texts[i].code)):
            if sum(len(text.code) + 4 for text in texts) > room:
                texts[index] = self._named(texts[index])
        return texts

    def _infix(self, left: _Text, sign: str, right: _Text, binding: int) -> _Text:
        left, right = self._fitted([left, right], _WIDTH)
        return _Text(f"{left.within(binding)} {sign} {right.within(binding + 1)}", binding)

    def _call(self, function: str, *arguments: _Text) -> _Text:
        return _Text(f"{function}({', '.join(x.code for x in self._fitted([*arguments], _WIDTH - len(function)))})")

    def _written(self, node: Expr) -> _Text:
        match node:
            case e.Neg(operand):
                inner = self._text(operand)
                # -(a*b) and (-a)*b are the same float.
                return (
                    _Text(f"-{inner.code}", _PRODUCT)
                    if inner.binding == _PRODUCT and "**" not in inner.code
                    else _Text(f"-{inner.within(_ATOM)}", _SIGN)
                )
            case e.Add((left, e.Neg(right))):
                return self._infix(self._text(left), "-", self._text(right), _SUM)
            case e.Add((left, right)):
                return self._infix(self._text(left), "+", self._text(right), _SUM)
            case e.Mul((left, right)):
                return self._infix(self._text(left), "*", self._text(right), _PRODUCT)
            case e.Div(left, right):
                return self._infix(self._text(left), "/", self._text(right), _PRODUCT)
            case e.Pow(base, e.Num(exponent)) if exponent in range(2, 65) and value_of(base) is None:
                code = self._fitted([self._text(base)], _WIDTH)[0].within(_ATOM)
                is_simple = code.replace(".", "_").isidentifier()
                return _Text(f"{code}**{exponent}" if is_simple else f"{code} ** {exponent}", _POWER)
            case e.Piecewise((then, *otherwise), (condition, *_)):
                return self._choice(*map(self._text, (condition, then, *(otherwise or [UNDEFINED]))))
        return self._special(node)

    def _choice(self, condition: _Text, then: _Text, otherwise: _Text) -> _Text:
        raise NotImplementedError

    def _special(self, node: Expr) -> _Text:
        raise NotImplementedError


class FloatWriter(_Writer):
    """For NumPy arrays and scalars, and for Numba."""

    def __init__(self, formulas: Sequence[Expr], names: Mapping[str, str]) -> None:
        self._exponentials = {node for node in walk(*formulas) if isinstance(node, e.Call) and node.name == "exp"}
        super().__init__(formulas, names)

    def _in_pairs(self, node: Expr) -> Expr:
        match node:
            case e.Pow(base, e.Num(exponent)) if exponent in range(3, 65):
                # NumPy takes any power but the square by way of logarithms.
                half = base if exponent == 3 else e.Pow(base, e.number(exponent // 2))
                node = e.Mul((e.Pow(half, e.number(2)), base)) if exponent % 2 else e.Pow(half, e.number(2))
            case e.Call("expm1", (x,)) if e.Call("exp", (x,)) in self._exponentials:
                node = e.Call("expm1", (x, e.Call("exp", (x,))))
        return super()._in_pairs(node)

    def _choice(self, condition: _Text, then: _Text, otherwise: _Text) -> _Text:
        return self._call("_pick", condition, then, otherwise)

    def _special(self, node: Expr) -> _Text:
        match node:
            case e.Num(value):
                return _Text(str(value) if _is_small_integer(value) else repr(float(value)).replace("e+", "e"))
            case e.Const(name):
                return _Text(_FLOAT_CONSTANTS[name])
            case e.Pow(base, exponent):
                return self._call("np.power", self._text(base), self._text(exponent))
            case e.Call(name, arguments):
                return self._call(_NUMPY_NAMES.get(name, f"np.{name}"), *map(self._text, arguments))
            case e.Relation(left, sign, right):
                if _constancy(left) > _constancy(right):
                    left, sign, right = right, sign.translate({ord("<"): ">", ord(">"): "<"}), left  # type: ignore[assignment]
                return self._infix(self._text(left), "==" if sign == "=" else sign, self._text(right), _COMPARISON)
            case e.And((left, right)):
                return self._infix(self._text(left), "&", self._text(right), _AND)
            case e.Or((left, right)):
                return self._infix(self._text(left), "|", self._text(right), _OR)
            case e.Not(condition):
                return _Text(f"~{self._text(condition).within(_ATOM)}", _SIGN)
            case e.And(()) | e.Or(()):
                return _Text("np.True_" if node == e.TRUE else "np.False_")
            case e.Piecewise(()):
                return _Text("np.nan")
        raise TypeError(f"no float64 code for {node}")


class FormWriter(_Writer):
    """For bounded floats and for balls. The code has an argument `one`, from which its constants take their type."""

    _lenient = False

    def _result(self, node: Expr) -> str:
        return self._lifted(node).code

    def _lifted(self, node: Expr) -> _Text:
        value = value_of(node)
        if value is None or not _is_small_integer(value):
            return self._text(node)
        return _Text("one") if value == 1 else _Text(f"one * {value}", _PRODUCT)

    def _operands(self, nodes: Sequence[Expr]) -> list[_Text]:
        """At least one of them is more than a Python int."""
        return list(map(self._lifted if all(value_of(node) is not None for node in nodes) else self._text, nodes))

    def _written(self, node: Expr) -> _Text:
        match node:
            case e.Mul((e.Num(value), rest)) if value.denominator != 1:
                # Dividing last keeps n/10 exact where it is whole.
                scaled = rest if value.numerator == 1 else e.Mul((e.number(value.numerator), rest))
                return self._infix(self._text(scaled), "/", self._text(e.number(value.denominator)), _PRODUCT)
        return super()._written(node)

    def _choice(self, condition: _Text, then: _Text, otherwise: _Text) -> _Text:
        return self._call("_where", condition, then, otherwise)

    def _special(self, node: Expr) -> _Text:
        match node:
            case e.Num(value) if value.denominator != 1:
                top, bottom = self._lifted(e.number(value.numerator)), self._text(e.number(value.denominator))
                return self._infix(top, "/", bottom, _PRODUCT)
            case e.Num(value):
                return _Text(str(value) if _is_small_integer(value) else f'_constant(one, "{_digits(int(value))}")')
            case e.Const(name):
                return _Text(f'_constant(one, "{_BALL_CONSTANTS[name]}")')
            case e.Pow(base, exponent):
                return self._call("_power", *self._operands([base, exponent]))
            case e.Call(name, arguments):
                return self._call(f"_{name.lower()}", *self._operands(arguments))
            case e.Relation(left, sign, right):
                x, y = self._operands([left, right])
                lenient = [_Text("lenient=True")] * (self._lenient and sign in ("<=", "=", ">="))
                x, y = self._fitted([x, y], _WIDTH - 40)
                return self._call("_compare", x, _Text(f'"{sign}"'), y, *lenient)
            case e.And((left, right)) | e.Or((left, right)):
                first, second = self._text(left), self._text(right)
                branches = (second, _Text("0")) if isinstance(node, e.And) else (_Text("1"), second)
                return self._choice(first, *branches)
            case e.Not(condition):
                return self._choice(self._text(condition), _Text("0"), _Text("1"))
            case e.And(()) | e.Or(()):
                return self._lifted(e.ONE if node == e.TRUE else e.ZERO)
            case e.Piecewise(()):
                return _Text("_undefined(one)")
            case e.Sum(function, lower, upper) | e.Product(function, lower, upper):
                ends, depth = (self._lifted(lower), self._lifted(upper)), _Text(str(self._depth + 1))
                return self._call(f"_{type(node).__name__.lower()}", self._defined(function), *ends, depth)
            case e.Derivative(function, at):
                return self._call("_slope", self._defined(function), self._lifted(at))
        raise TypeError(f"no code for {node}")

    @property
    def _depth(self) -> int:
        return self._outer._depth + 1 if isinstance(self._outer, FormWriter) else 0

    def _defined(self, function: e.Lambda) -> _Text:
        """An inner function. The parts of its body that do not vary are worked out before it."""
        name, variable = self._fresh("term"), self._fresh("j")
        # No symbol of the notation has a space in its name.
        names = {**self._names, f" {variable}": variable}

        def hoisted(node: Expr) -> Expr:
            symbols = set(free_symbols(node))
            if symbols and symbols <= set(self._names) and not isinstance(node, e.Sym | e.Lambda):
                fixed = self._saved.setdefault(node, self._named(self._text(node))).code
                names[f" {fixed}"] = fixed
                return e.Sym(f" {fixed}")
            return node if isinstance(node, e.Lambda) else map_children(node, hoisted)

        inner = type(self)([hoisted(apply(function, e.Sym(f" {variable}")))], names, self)
        body = (f"    {line}" if line else "" for line in (*inner.lines, f"return {inner.results[0]}"))
        gap = [""] if self.lines and self.lines[-1] else []
        self.lines += [*gap, f"def {name}({variable}: _Number) -> _Number:", *body, ""]
        return _Text(name)


class DomainWriter(FormWriter):
    """Conditions, which allow for the rounding of a value that is meant to lie on the edge."""

    _lenient = True


def _constancy(node: Expr) -> int:
    """Linters want the side of a comparison that looks more like a constant on the right."""
    return 2 if value_of(node) is not None else int(isinstance(node, e.Sym) and node.name.isupper())


def _is_small_integer(value: Fraction) -> bool:
    return value.denominator == 1 and abs(value) < 2**53


def _digits(number: int) -> str:
    # Python refuses to print very long integers.
    return str(fmpz(number))
