"""Splitting the terms of a sum into waves, exp(i*frequency*n) times an amplitude that varies slowly."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

from flint import acb, arb, ctx

from derivations import expr as e
from derivations.expr import IMAGINARY_UNIT, Call, Expr
from numeric.reference.failures import NoValue
from numeric.reference.limits.oscillation import CIRCULAR, STEPPING, runs_away
from numeric.reference.limits.probe import Probe
from numeric.reference.numbers import ball, integer, is_real, is_zero
from numeric.reference.series.landmarks import linear_parts

_MOST_WAVES = 40
_HIGHEST_POWER = 12
_FAR_BITS = 48
_WAVY = ("besselj", "bessely", "hankel1", "hankel2", "jn", "yn", "Si", "Ci", "fresnels", "fresnelc")

_Waves = list[tuple[Expr, Expr]]


@dataclass(frozen=True)
class Mode:
    """`frequency` is a formula, so that it can be had at any precision. It is None for a mode that does not turn."""

    frequency: Expr | None
    amplitude: Probe

    def angle(self) -> arb:
        """The frequency, between -pi and pi."""
        return arb(0) if self.frequency is None else _reduced(self.amplitude, self.frequency)


class _Irregular(Exception):
    """The terms oscillate in a way that waves do not describe."""


def modes(terms: Probe) -> list[Mode] | None:
    """Modes of different frequencies, whose sum is the term at each large integer."""
    try:
        waves = _Splitter(terms).waves(terms.function.body)
        return [
            Mode(None if _is_still(terms, frequency) else frequency, terms.of(amplitude, centred=True))
            for frequency, amplitude in waves
        ]
    except (_Irregular, NoValue):
        return None


def has_special_waves(terms: Probe) -> bool:
    """Whether a special function oscillates in the terms, which no envelope bounds."""
    calls = (node for node in terms.parts() if isinstance(node, Call) and node.name in _WAVY)
    return any(runs_away(terms, call.arguments[-1]) for call in calls)


def _reduced(probe: Probe, frequency: Expr) -> arb:
    turns = ball(probe.scope.value(frequency / (e.PI * 2))).real
    return (turns - (turns + 0.5).mid().floor()) * 2 * arb.pi()


def _is_still(probe: Probe, frequency: Expr) -> bool:
    with ctx.workprec(4 * ctx.prec + 2 * min(probe.scale_bits, 4000)):
        return frequency is e.ZERO or bool(_reduced(probe, frequency).contains(0))


class _Splitter:
    def __init__(self, terms: Probe) -> None:
        self._terms, self._index = terms, e.Sym(terms.variable)

    def waves(self, tree: Expr) -> _Waves:
        if not self._terms.varies(tree):
            return [(e.ZERO, tree)]
        match tree:
            case e.Neg(operand):
                return [(frequency, -amplitude) for frequency, amplitude in self.waves(operand)]
            case e.Add(parts):
                return self._merged([wave for part in parts for wave in self.waves(part)])
            case e.Mul(factors):
                return self._product([self.waves(factor) for factor in factors])
            case e.Div(above, below):
                frequency, amplitude = self._single(below)
                return [(_less(f, frequency), a / amplitude) for f, a in self.waves(above)]
            case e.Pow(base, exponent):
                return self._power(tree, base, exponent)
            case Call(name, arguments) if (waves := self._call(name, arguments)) is not None:
                return waves
        return self._smooth(tree)

    def _call(self, name: str, arguments: tuple[Expr, ...]) -> _Waves | None:
        a, last = arguments[0], arguments[-1]
        if linear_parts(last if name == "binomial" else a, self._terms) is None:
            return None
        match name:
            case "exp":
                return self._exponential(a)
            case "cos" | "sin":
                up, down = Call("exp", (IMAGINARY_UNIT * a,)), Call("exp", (-IMAGINARY_UNIT * a,))
                return self.waves((up + down) / 2 if name == "cos" else (up - down) / (IMAGINARY_UNIT * 2))
            case "sinc":
                return self.waves(Call("sin", (a,)) / a)
            case "chebyshevt" if not self._terms.varies(last):
                return self.waves(Call("cos", (a * Call("acos", (last,)),)))
            case "chebyshevu" if not self._terms.varies(last) and not is_zero(self._value(last**2 - 1)):
                angle = Call("acos", (last,))
                return self.waves(Call("sin", ((a + 1) * angle,)) / Call("sin", (angle,)))
            case "binomial" if not self._terms.varies(a) and last == self._index:
                if (top := integer(self._value(a))) is not None and top >= 0:
                    return None
                size = Call("gamma", (last - a,)) / (Call("gamma", (-a,)) * Call("factorial", (last,)))
                return [(e.PI, size)]
        return None

    def _power(self, tree: Expr, base: Expr, exponent: Expr) -> _Waves:
        if not self._terms.varies(exponent):
            if (count := integer(self._value(exponent))) is None:
                return self._smooth(tree)
            waves = self.waves(base)
            if len(waves) == 1:
                return [(waves[0][0] if waves[0][0] is e.ZERO else waves[0][0] * exponent, waves[0][1] ** exponent)]
            if not 0 < count <= _HIGHEST_POWER:
                raise _Irregular
            return self._product([waves] * count)
        far = self._terms.of(base).attempt(acb(arb((1, _FAR_BITS + min(self._terms.scale_bits, 4000)))), 8)
        if far is None or (far.imag.is_zero() and far.real > 0 and is_real(self._at_one(exponent))):
            return self._smooth(tree)
        if not self._terms.varies(base):
            return self._exponential(exponent * Call("log", (base,))) or self._smooth(tree)
        if far.imag.is_zero() and far.real < 0:
            return self.waves(e.number(-1) ** exponent * (-base) ** exponent)
        return self._smooth(tree)

    def _exponential(self, exponent: Expr) -> _Waves | None:
        if (line := linear_parts(exponent, self._terms)) is None:
            raise _Irregular
        slope, offset = line
        if is_real(self._value(slope)):
            return None
        amplitude: Expr = Call("exp", (offset,))
        with ctx.workprec(4 * ctx.prec + 2 * min(self._terms.scale_bits, 4000)):
            if not ball(self._value(slope)).real.contains(0):
                amplitude = amplitude * Call("exp", (Call("re", (slope,)) * self._index,))
        return [(Call("im", (slope,)), amplitude)]

    def _smooth(self, tree: Expr) -> _Waves:
        """`tree` as one still wave, unless a part of it turns by much from one index to the next."""
        for node in self._terms.parts(tree):
            match node:
                case Call(name, arguments) if name in STEPPING or name in ("gcd", "lcm"):
                    if any(runs_away(self._terms, argument) for argument in arguments):
                        raise _Irregular
                case Call(name, (a,)) if name in CIRCULAR or name == "sinc":
                    self._check_slow(Call("re", (a,)))
                case Call(name, arguments) if name in _WAVY:
                    self._check_slow(Call("re", (arguments[-1],)))
                case Call("exp", (a,)):
                    self._check_slow(Call("im", (a,)))
                case e.Pow(base, exponent) if self._terms.varies(exponent):
                    self._check_slow(Call("im", (exponent * Call("log", (base,)),)))
        return [(e.ZERO, tree)]

    def _check_slow(self, phase: Expr) -> None:
        bits = _FAR_BITS + 2 * min(self._terms.scale_bits, 4000)
        far = self._terms.of(phase).attempt(acb(arb((1, 4 * bits))), 8, start=4 * bits + 64)
        if far is None or not far.abs_upper() < arb((1, bits)):
            raise _Irregular

    def _single(self, tree: Expr) -> tuple[Expr, Expr]:
        if len(waves := self.waves(tree)) > 1:
            raise _Irregular
        return waves[0]

    def _product(self, factors: list[_Waves]) -> _Waves:
        total = factors[0]
        for waves in factors[1:]:
            pairs = product(total, waves)
            total = self._merged(
                [(g if f is e.ZERO else f if g is e.ZERO else f + g, a * b) for (f, a), (g, b) in pairs]
            )
        return total

    def _merged(self, waves: _Waves) -> _Waves:
        merged: _Waves = []
        for frequency, amplitude in waves:
            for i, (other, sum_so_far) in enumerate(merged):
                if frequency is other or _is_still(self._terms, frequency - other):
                    merged[i] = other, sum_so_far + amplitude
                    break
            else:
                merged.append((frequency, amplitude))
        if len(merged) > _MOST_WAVES:
            raise _Irregular
        return merged

    def _value(self, tree: Expr) -> object:
        return self._terms.scope.value(tree)

    def _at_one(self, tree: Expr) -> object:
        return self._terms.of(tree).attempt(acb(1001), 8)


def _less(frequency: Expr, other: Expr) -> Expr:
    return frequency if other is e.ZERO else frequency - other
