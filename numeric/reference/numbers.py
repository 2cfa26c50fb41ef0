"""The numbers that formulas evaluate to: exact where that is cheap, and otherwise balls.

A `Number` is a rational (`fmpq`), an `Exact`, a ball (`acb`), an `Infinity` or a `Jet`. They mix freely under
`+`, `-` and `*`. Divide with `divide`, which tells a pole from a ball that is too wide.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any, TypeAlias

from flint import acb, arb, ctx, fmpq

from numeric.reference.failures import undefined, unknown

Number: TypeAlias = Any

# Past this size exact arithmetic costs more than it is worth, and a number becomes a ball.
EXACT_BITS = 20_000
ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)


class Exact:
    """(real + imag*i) * pi^pi_power, where that is not rational. Build one with `exact`."""

    __slots__ = ("imag", "pi_power", "real")

    def __init__(self, real: fmpq, imag: fmpq, pi_power: int) -> None:
        self.real, self.imag, self.pi_power = real, imag, pi_power

    def __repr__(self) -> str:
        return f"Exact({self.real}, {self.imag}, {self.pi_power})"

    def __neg__(self) -> Exact:
        return Exact(-self.real, -self.imag, self.pi_power)

    def __add__(self, other: Number) -> Number:
        if type(other) is Exact:
            if other.pi_power == self.pi_power:
                return exact(self.real + other.real, self.imag + other.imag, self.pi_power)
        elif type(other) is fmpq or type(other) is int:
            if not self.pi_power:
                return Exact(self.real + other, self.imag, 0)
            if not other:
                return self
        elif type(other) is not acb:
            return NotImplemented
        return ball(self) + ball(other)

    def __mul__(self, other: Number) -> Number:
        if type(other) is Exact:
            real = self.real * other.real - self.imag * other.imag
            return exact(real, self.real * other.imag + self.imag * other.real, self.pi_power + other.pi_power)
        if type(other) is fmpq or type(other) is int:
            return exact(self.real * other, self.imag * other, self.pi_power)
        return ball(self) * other if type(other) is acb else NotImplemented

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __rsub__(self, other: Number) -> Number:
        return -self + other

    __radd__, __rmul__ = __add__, __mul__

    def inverse(self) -> Exact:
        norm = self.real**2 + self.imag**2
        return Exact(self.real / norm, -self.imag / norm, -self.pi_power)


def exact(real: fmpq, imag: fmpq = ZERO, pi_power: int = 0) -> Number:
    return Exact(real, imag, pi_power) if imag or (pi_power and real) else real


I, PI = Exact(ZERO, ONE, 0), Exact(ONE, ZERO, 1)


class Infinity:
    """`oo` times a number that is not zero, of which only the direction counts."""

    __slots__ = ("direction",)

    def __init__(self, direction: Number = ONE) -> None:
        if is_zero(direction):
            raise undefined("0 times infinity")
        if ball(direction).contains(0):
            raise unknown("infinity is multiplied by a number that may be 0")
        self.direction = fmpq(sign(direction)) if is_real(direction) else direction

    def __repr__(self) -> str:
        return f"Infinity({self.direction})"

    @property
    def sign(self) -> int:
        """1 for `oo`, -1 for `-oo`, and 0 off the real line."""
        return int(self.direction) if type(self.direction) is fmpq else 0

    def __neg__(self) -> Infinity:
        return Infinity(-self.direction)

    def __add__(self, other: Number) -> Infinity:
        if type(other) is Infinity:
            ratio = divide(self.direction, other.direction)
            if not (is_real(ratio) and sign(ratio) > 0):
                raise undefined("infinities of different directions are added")
        elif not is_scalar(other):
            raise unknown("a derivative of an infinite quantity")
        elif not is_real(divide(other, self.direction)):
            # log(-oo) and atanh(oo) depend on the side of the axis, which a direction alone would lose.
            raise unknown("an infinity is shifted off its axis")
        return self

    def __mul__(self, other: Number) -> Infinity:
        return Infinity(self.direction * (other.direction if type(other) is Infinity else other))

    def __sub__(self, other: Number) -> Infinity:
        return self + -other

    def __rsub__(self, other: Number) -> Infinity:
        return -self + other

    __radd__, __rmul__ = __add__, __mul__

    def inverse(self) -> fmpq:
        return ZERO


def is_scalar(x: Number) -> bool:
    """Whether `x` is one finite number, and so neither an infinity nor a jet."""
    return type(x) in (acb, fmpq, Exact, int)


def ball(x: Number) -> acb:
    if type(x) is acb:
        return x
    if type(x) is Exact:
        plain = acb(arb(x.real), arb(x.imag))
        return plain * arb.pi() ** x.pi_power if x.pi_power else plain
    if type(x) in (fmpq, int, arb):
        return acb(x)
    if type(x) is Infinity:
        raise unknown("infinity stands where a finite number is needed")
    raise unknown("no method takes this derivative")


def finite(z: acb, what: str) -> acb:
    if not z.is_finite():
        raise unknown(f"{what} has no finite enclosure here")
    return z


def bounded(x: Number) -> Number:
    """`x`, as a ball if it is exact and has grown too long."""
    if type(x) is fmpq:
        return x if x.height_bits() <= EXACT_BITS else acb(x)
    return ball(x) if type(x) is Exact and height(x) > EXACT_BITS else x


def height(x: Number) -> int:
    """The bits that it takes to write an exact number."""
    return x.height_bits() if type(x) is fmpq else max(x.real.height_bits(), x.imag.height_bits(), abs(x.pi_power))


def sharpened(x: Number) -> Number:
    """`x`, as an exact number if it is a ball of radius 0."""
    if type(x) is not acb or not x.is_exact() or not x.is_finite():
        return x
    parts = [x.real.man_exp(), x.imag.man_exp()]
    if any(abs(exponent) > EXACT_BITS for _, exponent in parts):
        return x
    return exact(*(mantissa * fmpq(2) ** int(exponent) for mantissa, exponent in parts))


def integer(x: Number) -> int | None:
    """`x` as an int, where it is known to be one."""
    x = sharpened(x)
    if type(x) is fmpq:
        return int(x.p) if x.q == 1 else None
    return x if type(x) is int else None


def whole(x: Number, what: str) -> int:
    """`x` as an int, where `what` has a meaning only for integers."""
    if (n := integer(x)) is not None:
        return n
    if type(x) is Infinity or (is_scalar(x) and not may_be_integer(x)):
        raise undefined(f"{what} is not an integer")
    raise unknown(f"cannot tell whether {what} is an integer")


def may_be_integer(x: Number) -> bool:
    return x.contains_integer() if type(x) is acb else integer(x) is not None


def is_zero(x: Number) -> bool:
    """Whether `x` is known to be exactly 0."""
    return x.is_zero() if type(x) is acb else type(x) in (fmpq, int) and not x


def is_real(x: Number) -> bool:
    """Whether `x` is known to be real."""
    if type(x) is acb:
        return x.imag.is_zero()
    return not x.imag if type(x) is Exact else type(x) in (fmpq, int)


def sign(x: Number) -> int:
    """The sign of a real number."""
    if type(x) is Infinity and x.sign:
        return x.sign
    if not is_real(x):
        if type(x) is Infinity or not ball(x).imag.contains(0):
            raise undefined("a number that is not real has no order")
        raise unknown("cannot tell whether a number is real")
    value = x if type(x) in (fmpq, int) else x.real
    if value > 0:
        return 1
    if value < 0:
        return -1
    if is_zero(x):
        return 0
    raise unknown("a number is too close to 0 to tell its sign")


def real_part(x: Number) -> Number:
    if type(x) is Exact:
        return exact(x.real, ZERO, x.pi_power)
    return x if type(x) is fmpq else acb(ball(x).real)


def imaginary_part(x: Number) -> Number:
    if type(x) is Exact:
        return exact(x.imag, ZERO, x.pi_power)
    return ZERO if is_real(x) else acb(ball(x).imag)


def divide(a: Number, b: Number) -> Number:
    if type(b) is acb:
        if b.is_zero():
            raise undefined("division by zero")
        if type(a) is acb:
            return finite(a / b, "a quotient")
        return a * finite(1 / b, "a quotient")
    if type(b) is fmpq or type(b) is int:
        if not b:
            raise undefined("division by zero")
        return a * (ONE / b)
    return a * b.inverse()


def integer_power(x: Number, n: int) -> Number:
    """`x` to the power `n`, with 0^0 = 1."""
    if n < 0:
        return integer_power(divide(ONE, x), -n)
    if type(x) is acb:
        return finite(x**n, "a power") if n else ONE
    if type(x) is fmpq and x.q == 1 and abs(x) <= 1:
        return x ** (2 - n % 2) if n else ONE
    if type(x) is Exact and not x.real and not x.pi_power and abs(x.imag) == 1:
        n %= 4
    elif type(x) in (fmpq, Exact) and height(x) * n > EXACT_BITS:
        with ctx.extraprec(min(n.bit_length(), EXACT_BITS)):
            return finite(ball(x) ** n, "a power")
    if type(x) is fmpq:
        return x**n
    result = ONE
    for bit in bin(n)[2:]:
        result = result * result * x if bit == "1" else result * result
    return result


def widened(z: acb, error: arb | float) -> acb:
    """`z` with `error` added to its radius. A real ball stays real."""
    spread = arb(0, arb(error).abs_upper())
    return z + (spread if z.imag.is_zero() else acb(spread, spread))


def from_fraction(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))
