"""The phase of a wave, and the places where it has moved on by half-periods."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, ctx

from derivations.expr import Expr, Lambda
from numeric.reference.failures import unknown
from numeric.reference.integrals.integrand import Integrand
from numeric.reference.integrals.marks import bracketed, without_jets
from numeric.reference.integrals.trees import degree
from numeric.reference.numbers import ONE, ZERO, Number, ball, real_part
from numeric.reference.scope import Scope

_MOST_STEPS = 3000


class Phase:
    def __init__(self, tree: Expr, variable: str, scope: Scope) -> None:
        self.function = Lambda((variable,), tree)
        self.is_linear = degree(tree, variable) in (0, 1)
        self._values = Integrand(self.function, without_jets(scope))

    def at(self, x: arb) -> arb:
        return self._values.at(acb(x)).real

    @property
    def frequency(self) -> Number:
        slope = real_part(self._values.value(ONE) - self._values.value(ZERO))
        return -slope if ball(slope).real < 0 else slope

    def after(self, start: arb, half_periods: float, guess: arb | None = None) -> arb:
        """Where the phase has moved on by that much, about `guess` further. It is monotonic here."""
        turn = arb.pi() * half_periods
        if self.is_linear:
            return (start + turn / ball(self.frequency).real).mid()
        origin = self.at(start)

        def excess(x: arb) -> arb:
            return abs(self.at(x) - origin) - turn

        if guess is not None and (found := _secant(excess, start, -turn, (start + guess).mid())) is not None:
            return found
        step = (abs(start) + 1) / 16
        for _ in range(_MOST_STEPS):
            near, far = (start + step / 4).mid(), (start + step).mid()
            if not (beyond := excess(far)) > 0:
                step *= 3
            elif not excess(near) < 0:
                step = (step * min(arb(0.3), 2 * turn / (beyond + turn).mid())).mid()
            else:
                return bracketed(excess, near, far).mid()
        raise unknown("the period of the integrand cannot be found")

    def edges(self, start: arb, count: int) -> list[arb]:
        """The ends of that many half-periods."""
        edges = [start, self.after(start, 1)]
        while len(edges) <= count:
            step = edges[-1] - edges[-2]
            edges.append((edges[-1] + step).mid() if self.is_linear else self.after(edges[-1], 1, step))
        return edges


def _secant(function: Callable[[arb], arb], a: arb, at_a: arb, b: arb) -> arb | None:
    """A zero above `a`, from a good guess `b`."""
    start = a
    for _ in range(2 * ctx.prec.bit_length()):
        if (at_b := function(b)).contains(0):
            return b
        a, at_a, b = b, at_b, (b - at_b * (b - a) / (at_b - at_a)).mid()
        if not b > start:
            return None
        if abs(b - a) <= abs(b) * arb((1, 4 - ctx.prec)):
            return b
    return None
