"""The parts of a formula that keep oscillating as its variable grows, and the formula with their phases replaced."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, fmpq

from derivations import expr as e
from derivations.expr import IMAGINARY_UNIT, Call, Expr, Lambda
from derivations.tree import map_children
from numeric.reference.limits.probe import Probe
from numeric.reference.scope import Known

CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
STEPPING = ("floor", "ceiling", "frac", "Mod")
_SWITCHES = ("KroneckerDelta", "Heaviside", "sign")
_MOST_SCALE_BITS = 4000

# From a phase and whether it counts in whole turns, what is to stand in its place. The second kind lies in [0, 1].
Replacement = Callable[[Expr, bool], Expr]


def envelope(probe: Probe) -> Expr:
    """A formula whose ball holds the values at all phases. It is the same tree where nothing oscillates."""

    def any_phase(phase: Expr, in_turns: bool) -> Expr:
        return Known(acb(arb(0.5, 0.5) if in_turns else arb(0, 4)))

    return _Rewriter(probe, any_phase, bounding=True).rewrite(probe.function.body)


def frozen(probe: Probe, at: fmpq) -> Expr:
    """The formula with each phase held at the value that it has at one point."""

    def held(phase: Expr, in_turns: bool) -> Expr:
        value = e.Subs(Lambda((probe.variable,), phase), Known(at))
        return Call("frac", (value,)) if in_turns else value

    return _Rewriter(probe, held, bounding=False).rewrite(probe.function.body)


def runs_away(probe: Probe, tree: Expr) -> bool:
    """Whether `tree` seems to grow without bound, however slowly. Where it cannot be evaluated, it may."""
    if not probe.varies(tree):
        return False
    part = probe.of(tree)
    if not part.reaches_far:
        near, far = (part.attempt(fmpq(n), 20) for n in (64, 256))
        return near is None or far is None or abs(far) > abs(near) * 1.1
    bits = 64 + 2 * min(probe.scale_bits, _MOST_SCALE_BITS)
    near, far = (part.attempt(acb(arb((3, k))), 20, start=k + 64, most=4 * k) for k in (bits, 4 * bits))
    return near is None or far is None or (abs(far) > 1 and abs(far - near) > 0.125)


class _Rewriter:
    def __init__(self, probe: Probe, replacement: Replacement, *, bounding: bool) -> None:
        self._probe, self._replacement, self._bounding = probe, replacement, bounding

    def rewrite(self, tree: Expr) -> Expr:
        if isinstance(tree, Lambda | e.Sym) or not self._probe.varies(tree):
            return tree
        if (replaced := self._oscillator(tree)) is not None:
            return replaced
        changed = False

        def child(part: Expr) -> Expr:
            nonlocal changed
            new = self.rewrite(part)
            changed = changed or new is not part
            return new

        new = map_children(tree, child)
        if not changed:
            return tree
        if self._bounding and isinstance(new, Call) and new.name in _SWITCHES:
            return Known(acb(arb(0, 1)))
        if isinstance(tree, e.Piecewise) and isinstance(new, e.Piecewise):
            switches = any(old is not test for old, test in zip(tree.conditions, new.conditions, strict=True))
            if switches and self._bounding:
                return e.Add(tuple(value * Known(acb(arb(0, 1))) for value in new.values))
        return new

    def _oscillator(self, tree: Expr) -> Expr | None:
        match tree:
            case e.Div(above, below) if (inverse := _reciprocal(below)) is not None:
                # The range of a turning factor holds 0, so it cannot be divided by.
                if (new := self.rewrite(inverse)) is not inverse:
                    return self.rewrite(above) * new
            case Call("sinc", (a,)) if self._turns(_re(a)):
                return self.rewrite(Call("sin", (a,)) / a)
            case Call(name, (a,)) if name in CIRCULAR and self._turns(_re(a)):
                phase = self._replacement(_re(a), False)
                return Call(name, (phase + IMAGINARY_UNIT * self.rewrite(_im(a)) if self._is_complex(a) else phase,))
            case Call("chebyshevt", (n, x)) if not self._probe.varies(x) and self._turns(_re(n * Call("acos", (x,)))):
                return self.rewrite(Call("cos", (n * Call("acos", (x,)),)))
            case Call("exp", (a,)):
                return self._exponential(a)
            case e.Pow(base, exponent) if self._probe.varies(exponent) or self._is_complex(exponent):
                return self._exponential(exponent * Call("log", (base,))) if self._has_phase(base, exponent) else None
            case Call("frac", (a,)) if self._turns(a):
                return self._replacement(a, True)
            case Call("floor", (a,)) if self._turns(a):
                return self.rewrite(a) - self._replacement(a, True)
            case Call("ceiling", (a,)) if self._turns(a):
                return self.rewrite(a) + self._replacement(-a, True)
            case Call("Mod", (a, b)) if self._turns(a / b):
                return self.rewrite(b) * self._replacement(a / b, True)
            case Call("gcd", (a, b)):
                return self.rewrite(Call("Min", (Call("abs", (a,)), Call("abs", (b,))))) * self._replacement(a, True)
        return None

    def _exponential(self, exponent: Expr) -> Expr | None:
        if not (self._is_complex(exponent) and self._turns(_im(exponent))):
            return None
        phase = self._replacement(_im(exponent), False)
        return Call("exp", (self.rewrite(_re(exponent)),)) * Call("exp", (IMAGINARY_UNIT * phase,))

    def _has_phase(self, base: Expr, exponent: Expr) -> bool:
        value = self._sample(base)
        if value is None or value.contains(0):
            return False
        return not (value.imag.is_zero() and value.real > 0) or self._is_complex(exponent)

    def _turns(self, phase: Expr) -> bool:
        return runs_away(self._probe, phase)

    def _is_complex(self, tree: Expr) -> bool:
        return (value := self._sample(tree)) is not None and not value.imag.is_zero()

    def _sample(self, tree: Expr) -> acb | None:
        part = self._probe.of(tree)
        bits = 40 + min(self._probe.scale_bits, _MOST_SCALE_BITS) if part.reaches_far else 6
        return part.attempt(fmpq(2) ** bits + 1, 8, start=bits + 64, most=1)


def _reciprocal(tree: Expr) -> Expr | None:
    """1/tree without a division at the top, where it is a product of powers."""
    match tree:
        case e.Pow(base, exponent) if not isinstance(exponent, e.Num):
            return base**-exponent
        case Call("exp", (exponent,)):
            return Call("exp", (-exponent,))
        case e.Mul(factors) if any(inverses := [_reciprocal(factor) for factor in factors]):
            return e.Mul(tuple(inverse or e.ONE / factor for inverse, factor in zip(inverses, factors, strict=True)))
    return None


def _re(tree: Expr) -> Expr:
    return Call("re", (tree,))


def _im(tree: Expr) -> Expr:
    return Call("im", (tree,))
