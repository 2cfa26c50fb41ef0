"""Writes an integrand, far out, as a sum of terms that each have one phase or none."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

from flint import acb, arb, ctx

from derivations import expr as e
from derivations.expr import Expr, Lambda
from derivations.tree import apply, children, map_children, walk
from numeric.reference.failures import NoValue
from numeric.reference.functions.formulas import as_function
from numeric.reference.integrals.trees import is_costly
from numeric.reference.jets import centre
from numeric.reference.numbers import ball, integer, is_real, is_scalar
from numeric.reference.scope import PerTree, Scope, symbols_of

_MOST_TERMS = 600
_HIGHEST_POWER = 100
_SLOW_TURN = 300
_AIRY = "2*(-a)^(3/2)/3"
# A limit, a phase, and U and V such that the function is limit + U, and (U + i*V)*exp(-i*phase) does not oscillate.
_SPECIAL = {
    "besselj": ("0", "b", "besselj(a, b)", "bessely(a, b)"),
    "bessely": ("0", "b", "bessely(a, b)", "-besselj(a, b)"),
    "jn": ("0", "b", "jn(a, b)", "yn(a, b)"),
    "yn": ("0", "b", "yn(a, b)", "-jn(a, b)"),
    "Ci": ("0", "a", "Ci(a)", "Si(a) - pi/2"),
    "Si": ("pi/2", "a", "Si(a) - pi/2", "-Ci(a)"),
    "fresnelc": ("1/2", "pi*a^2/2", "fresnelc(a) - 1/2", "fresnels(a) - 1/2"),
    "fresnels": ("1/2", "pi*a^2/2", "fresnels(a) - 1/2", "1/2 - fresnelc(a)"),
    "airyai": ("0", _AIRY, "airyai(a)", "-airybi(a)"),
    "airybi": ("0", _AIRY, "airybi(a)", "airyai(a)"),
}
_CIRCULAR = ("sin", "cos", "sinc")

# How often each phase counts, whether the wave is a sine or else a cosine, and the factors of the amplitude.
Multiples = tuple[tuple[int, int], ...]
Terms = dict[tuple[Multiples, bool, tuple[int, ...]], Fraction]


class NotWaves(Exception):
    """Something oscillates inside a function or a denominator."""


@PerTree
def may_oscillate(function: Any) -> bool:
    """From the names alone. `exp` and powers count only where the values turn out complex."""
    calls = (node for node in walk(function.body) if isinstance(node, e.Call))
    names = (*_SPECIAL, *_CIRCULAR)
    return any(node.name in names and function.variables[0] in symbols_of(node) for node in calls)


@dataclass(frozen=True)
class Term:
    coefficient: Fraction
    amplitude: Expr
    is_sine: bool
    phase: Expr

    @property
    def wave(self) -> Expr:
        return e.number(self.coefficient) * e.Call("sin" if self.is_sine else "cos", (self.phase,))


class Expansion:
    """`phases` holds those that grow without bound as the variable runs from `start` to oo."""

    def __init__(self, function: Lambda, scope: Scope, start: arb) -> None:
        self._variable, self._scope, self._start = function.variables[0], scope, abs(start).upper() + 1
        self.phases: list[Expr] = []
        self._amplitudes: list[Expr] = []
        self._oscillating: dict[Expr, tuple[Expr, Expr, Expr, Expr] | None] = {}
        self._terms = self._expand(function.body)
        self.envelope = self._flattened(function.body)

    def terms(self) -> list[Term]:
        found = []
        for (multiples, is_sine, factors), coefficient in self._terms.items():
            if coefficient:
                phase = e.Add(tuple(self.phases[index] * count for index, count in multiples)) if multiples else e.ZERO
                found.append(Term(coefficient, e.Mul(tuple(self._amplitudes[i] for i in factors)), is_sine, phase))
        return found

    def turns_fast(self, phase: Expr) -> bool:
        """Whether it outruns a multiple of log(x), which the ordinary rule follows well."""
        near, far = (self._far(phase, exponent) for exponent in (200, 400))
        return not abs((far - near).real) < _SLOW_TURN * 200

    def _far(self, tree: Expr, exponent: int) -> acb:
        with ctx.workprec(4096):
            x = acb((self._start * arb(exponent).exp()).mid())
            try:
                return ball(centre(self._scope.bind({self._variable: x}).value(tree)))
            except NoValue:
                raise NotWaves from None

    def _parts(self, tree: Expr) -> tuple[Expr, Expr, Expr, Expr] | None:
        """A limit, a phase, and the amplitudes of its cosine and sine."""
        if tree not in self._oscillating:
            parts = self._candidate(tree) if self._variable in symbols_of(tree) and not is_costly(tree) else None
            self._oscillating[tree] = parts if parts and self.turns_fast(parts[1]) else None
        return self._oscillating[tree]

    def _candidate(self, tree: Expr) -> tuple[Expr, Expr, Expr, Expr] | None:
        match tree:
            case e.Pow(base, exponent) if self._variable not in symbols_of(base):
                return self._candidate(e.Call("exp", (exponent * e.Call("log", (base,)),)))
            case e.Call("exp", (argument,)) if not is_real(self._far(argument, 3)):
                size = e.Call("exp", (e.Call("re", (argument,)),))
                return e.ZERO, e.Call("im", (argument,)), size, size * e.IMAGINARY_UNIT
            case e.Call(name, (argument,)) if name in _CIRCULAR:
                cosine, sine, phase = e.ONE, e.ZERO, argument
                if not is_real(self._far(argument, 3)):
                    phase, shift = e.Call("re", (argument,)), e.Call("im", (argument,)) * e.IMAGINARY_UNIT
                    cosine, sine = e.Call("cos", (shift,)), e.Call("sin", (shift,))
                if name == "cos":
                    return e.ZERO, phase, cosine, sine if sine is e.ZERO else -sine
                if name == "sinc":
                    return e.ZERO, phase, sine if sine is e.ZERO else sine / argument, cosine / argument
                return e.ZERO, phase, sine, cosine
            case e.Call(name, arguments) if name in _SPECIAL:
                return self._special(name, arguments)
        return None

    def _special(self, name: str, arguments: tuple[Expr, ...]) -> tuple[Expr, Expr, Expr, Expr] | None:
        far = self._far(arguments[-1], 200) * (-1 if name.startswith("airy") else 1)
        if abs(far) < 1e6 or (name.startswith("airy") and is_real(far) and far.real < 0):
            return None
        if not (is_real(far) and far.real > 0) or any(self._variable in symbols_of(a) for a in arguments[:-1]):
            raise NotWaves
        limit, phase, u, v = (apply(as_function(text, len(arguments)), *arguments) for text in _SPECIAL[name])
        cosine, sine = e.Call("cos", (phase,)), e.Call("sin", (phase,))
        return limit, phase, u * cosine + v * sine, u * sine - v * cosine

    def _oscillates(self, tree: Expr) -> bool:
        if isinstance(tree, Lambda):
            return may_oscillate(Lambda((self._variable,), tree.body))
        return self._variable in symbols_of(tree) and (
            any(map(self._oscillates, children(tree))) or self._parts(tree) is not None
        )

    def _flattened(self, tree: Expr) -> Expr:
        if not self._oscillates(tree):
            return tree
        if (parts := self._parts(tree)) is None:
            return map_children(tree, self._flattened)
        return e.ONE if isinstance(tree, e.Call) and tree.name in _SPECIAL else parts[2] + parts[3]

    def _steady(self, amplitude: Expr) -> Terms:
        if amplitude in (e.ZERO, e.ONE):
            return {((), False, ()): Fraction(1)} if amplitude == e.ONE else {}
        return {((), False, (_index(self._amplitudes, amplitude),)): Fraction(1)}

    def _expand(self, tree: Expr) -> Terms:
        if not self._oscillates(tree):
            return self._steady(tree)
        if not any(map(self._oscillates, children(tree))) and (parts := self._parts(tree)):
            multiples: Multiples = ((_index(self.phases, parts[1]), 1),)
            waves: list[Terms] = [{(multiples, is_sine, ()): Fraction(1)} for is_sine in (False, True)]
            products = (_product(self._steady(part), wave) for part, wave in zip(parts[2:], waves, strict=True))
            return _sum(self._steady(parts[0]), *products)
        match tree:
            case e.Neg(operand):
                return {key: -coefficient for key, coefficient in self._expand(operand).items()}
            case e.Add(terms):
                return _sum(*map(self._expand, terms))
            case e.Mul(factors):
                return _product(*map(self._expand, factors))
            case e.Div(above, below) if not self._oscillates(below):
                return _product(self._expand(above), self._steady(e.ONE / below))
            case e.Pow(base, exponent) if self._variable not in symbols_of(exponent):
                value = self._scope.value(exponent)
                if is_scalar(value) and (n := integer(value)) is not None and 0 <= n <= _HIGHEST_POWER:
                    return _product(*[self._expand(base)] * n)
        raise NotWaves


def _index(items: list[Expr], item: Expr) -> int:
    if item not in items:
        items.append(item)
    return items.index(item)


def _sum(*parts: Terms) -> Terms:
    total: Terms = defaultdict(Fraction)
    for terms in parts:
        for key, coefficient in terms.items():
            total[key] += coefficient
    return total


def _product(*parts: Terms) -> Terms:
    total: Terms = {((), False, ()): Fraction(1)}
    for terms in parts:
        before, total = total, defaultdict(Fraction)
        for (left, a), (right, b) in product(before.items(), terms.items()):
            is_sine, factors = left[1] != right[1], tuple(sorted(left[2] + right[2]))
            for sign in (1, -1):
                counts = defaultdict(int, left[0])
                for index, count in right[0]:
                    counts[index] += sign * count
                multiples = tuple(sorted((index, count) for index, count in counts.items() if count))
                # The product-to-sum rules, and then the parity of sine and cosine.
                weight = (-sign if left[1] else sign) if right[1] else 1
                if multiples and multiples[0][1] < 0:
                    multiples, weight = tuple((i, -count) for i, count in multiples), -weight if is_sine else weight
                if multiples or not is_sine:
                    total[multiples, is_sine, factors] += a * b * weight / 2
        if len(total) > _MOST_TERMS:
            raise NotWaves
    return total
