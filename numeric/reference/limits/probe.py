"""A function of one variable, evaluated far out at whatever precision that takes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

from flint import acb, arb, ctx, fmpq

from derivations import expr as e
from derivations.expr import Expr, Lambda
from derivations.tree import children, map_children, walk
from numeric.reference.failures import NoValue, unknown
from numeric.reference.jets import scalars
from numeric.reference.numbers import Exact, Infinity, Number, ball, height, is_scalar
from numeric.reference.outcomes import Unknown
from numeric.reference.scope import Known, Scope, symbols_of

_MOST_PRECISION = 40_000
_PRECISION_FOR_NEAR_MISSES = 1536
_VANISHING = arb((1, -(2**100)))
_METHODS = (e.Integral, e.Limit, e.Root, e.ChainMean, e.ChainTotal, e.OdeValue, e.Computed)
_LOOPS = (e.Sum, e.Product, e.RecurrenceValue)
# The time that these take grows with their first argument.
_SLOW_NAMES = """besselj bessely besseli besselk hankel1 hankel2 jn yn legendre hermite laguerre gegenbauer jacobi
    assoc_laguerre assoc_legendre bernoulli factorial2 fibonacci lucas polygamma expint polylog"""
_SLOW_AT_HIGH_DEGREE = frozenset(_SLOW_NAMES.split())
_SLOW_IN_ANY_ARGUMENT = frozenset(("hyper", "lerchphi", "betainc", "betainc_regularized", "elliptic_pi"))


class Probe:
    """With `centred`, inputs count as exact at their midpoints, for methods that would magnify their radii."""

    def __init__(self, function: Lambda, scope: Scope, *, centred: bool = False) -> None:
        self.function, self.scope = function, scope
        self._centred = centred and self.input_error > 0
        self.variable = function.variables[0]
        self.last_precision = 0
        self._ready: dict[tuple[int, bool], Callable[[Number], Number]] = {}
        self._bodies: dict[int, Expr] = {}

    def of(self, body: Expr, *, centred: bool = False) -> Probe:
        """Another formula in the same variable."""
        return Probe(Lambda((self.variable,), body), self.scope, centred=centred)

    def varies(self, tree: Expr) -> bool:
        return self.variable in symbols_of(tree)

    def parts(self, tree: Expr | None = None) -> Iterator[Expr]:
        """The nodes that depend on the variable, parents first, leaving out the insides of other binders."""
        tree = self.function.body if tree is None else tree
        if self.varies(tree) and not isinstance(tree, Lambda):
            yield tree
            for child in children(tree):
                yield from self.parts(child)

    def __call__(self, x: Number) -> Number:
        """The value at the present precision. Balls are tried first, since long fractions are slow."""
        try:
            return self._function(exactly=False)(x)
        except NoValue as failure:
            if not isinstance(failure.outcome, Unknown) or self.is_costly or self._centred:
                raise
        return self._function(exactly=True)(x)

    def sharp(self, x: Number, bits: int, floor: arb | int = 0, *, start: int = 0, most: int = 0) -> Number:
        """The value to `bits` bits or to within `floor`, or else the best that a precision of `most` gives."""
        precision, best, stalls = max(ctx.prec, _rounded_up(start)), None, 0
        most = min(most or (2 if self.is_costly else 16) * precision, _MOST_PRECISION)
        while True:
            try:
                if type(value := self._at_precision(x, precision)) is Infinity:
                    raise unknown("a term of a sum, or a value near a limit, is infinite")
                error = radius(value)
                if error <= floor or error <= size(value) * arb((1, -bits)):
                    self.last_precision = precision
                    return value
                # The inputs may be what limits the accuracy.
                stalls = stalls + 1 if best is not None and error * 2**8 > radius(best) else 0
                if stalls > (error > size(value) / 4):
                    return value
                best = value
            except NoValue as failure:
                if not isinstance(failure.outcome, Unknown) or (2 * precision > most and best is None):
                    raise
            if 2 * precision > most:
                return best
            precision = _rounded_up(2 * precision)

    def _at_precision(self, x: Number, precision: int) -> Number:
        if precision == ctx.prec:
            return self(x)
        with ctx.workprec(precision):
            return self(x)

    def attempt(self, x: Number, bits: int, *, start: int = 0, most: int = 0) -> acb | None:
        """As `sharp`, but None where there is no finite value. It is for looking ahead, so Arb serves both routes."""
        try:
            with self.scope.run.using(spot_checked=True):
                value = self.sharp(x, bits, start=start, most=most)
        except NoValue:
            return None
        return ball(value) if is_scalar(value) else acb(size(value))

    def _function(self, *, exactly: bool) -> Callable[[Number], Number]:
        key = ctx.prec, exactly
        if key not in self._ready:
            body = self._folded() if exactly else self._on_balls(self._folded())
            run, variables, name = self.scope.run, self.scope.variables, self.variable
            compiled = run.compiled(body)

            def call(x: Number) -> Number:
                run.deadline.check()
                return compiled(Scope(run, {**variables, name: x}))

            self._ready[key] = call
        return self._ready[key]

    def _folded(self) -> Expr:
        if ctx.prec not in self._bodies:
            self._bodies[ctx.prec] = self.scope.specialise(self.function).body
        return self._bodies[ctx.prec]

    def _on_balls(self, tree: Expr) -> Expr:
        if not isinstance(tree, Known):
            return tree if isinstance(tree, Lambda | e.Sym | e.Num) else map_children(tree, self._on_balls)
        x = tree.number
        if (type(x) is fmpq and x.q != 1) or (type(x) is Exact and not x.pi_power and height(x) > 1):
            x = ball(x)
        is_limited = self._centred and type(x) is acb and x.rel_accuracy_bits() < ctx.prec - 32
        return Known(x.mid() if is_limited else x)

    @cached_property
    def is_costly(self) -> bool:
        """Whether each value takes a method of its own, such as a quadrature."""
        inner = (node for node in walk(self.function.body) if self.varies(node))
        return any(isinstance(node, _METHODS) or _is_endless(node) for node in inner)

    @cached_property
    def has_loops(self) -> bool:
        return any(isinstance(node, _LOOPS) and self.varies(node) for node in walk(self.function.body))

    @cached_property
    def reaches_far(self) -> bool:
        """Whether a value costs no more at a huge argument than at a small one."""
        for node in self.parts():
            if isinstance(node, e.Derivative | e.Subs) and self.varies(node.function):
                return False
            if isinstance(node, e.Derivative) and self.varies(node.order):
                return False
            if isinstance(node, e.Call):
                is_hurwitz = node.name == "zeta" and len(node.arguments) > 1
                by_degree = (is_hurwitz or node.name in _SLOW_AT_HIGH_DEGREE) and self.varies(node.arguments[0])
                if by_degree or (node.name in _SLOW_IN_ANY_ARGUMENT and any(map(self.varies, node.arguments[:-1]))):
                    return False
        return not self.is_costly and not self.has_loops

    @cached_property
    def constants(self) -> list[acb]:
        """The values of the parts that do not depend on the variable, but for a factor in front."""
        found = _constants_in(next(iter(self._bodies.values()), None) or self._folded())
        if any(not z.is_exact() and (z.contains(0) or abs(z).contains(1)) for z in found):
            with ctx.workprec(_PRECISION_FOR_NEAR_MISSES):
                return _constants_in(self._folded())
        return found

    @cached_property
    def scale_bits(self) -> int:
        """How far, in bits, a constant lies from 1, or its modulus from exactly 1. Behaviour may change out there."""
        constants = self.constants
        with ctx.workprec(_PRECISION_FOR_NEAR_MISSES):
            sizes = [abs(z) for z in constants if not z.contains(0)]
            sizes += [abs(size - 1) for size in sizes if not size.contains(1)]
        return max([0, *(int(min(abs(log2(size)), 1e9)) + 1 for size in sizes if size > 0)])

    @cached_property
    def input_error(self) -> arb:
        """The largest relative radius among the inputs."""
        balls: list[Number] = [self.scope.variables.get(name) for name in symbols_of(self.function)]
        balls += [node.number for node in walk(self.function) if isinstance(node, Known)]
        return max([arb(0), *((z.rad() / abs(z)).upper() for z in balls if type(z) is acb and not z.contains(0))])


def _constants_in(body: Expr) -> list[acb]:
    if isinstance(body, e.Mul | e.Div | e.Neg):
        return [z for part in children(body) if not isinstance(part, Known) for z in _constants_in(part)]
    numbers = (node.number for node in walk(body) if isinstance(node, Known))
    return [ball(part) for number in numbers for part in scalars(number) if is_scalar(part)]


def _is_endless(node: Expr) -> bool:
    if not isinstance(node, e.Sum | e.Product):
        return False
    bounds = walk(node.lower, node.upper)
    return any(part == e.INFINITY or (isinstance(part, Known) and type(part.number) is Infinity) for part in bounds)


def _rounded_up(precision: int) -> int:
    """To one of a few values, since a formula is prepared anew for each."""
    unit = 1 << max(7, precision.bit_length() - 2)
    return -(-precision // unit) * unit


def size(value: Number) -> arb:
    """An upper bound on the modulus of a number, or of any term of a jet."""
    return value.abs_upper() if type(value) is acb else max(ball(part).abs_upper() for part in scalars(value))


def radius(value: Number) -> arb:
    return value.rad() if type(value) is acb else max(ball(part).rad() for part in scalars(value))


def is_vanishing(size: arb) -> bool:
    """Whether a size is 0, or so small that Arb gives a fixed bound in its place."""
    return bool(size < _VANISHING)


def log2(positive: arb) -> float:
    return float(positive.mid().log()) * 1.4426950408889634
