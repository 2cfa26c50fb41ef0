"""What evaluating a formula at a point can give."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from flint import acb

Quality = Literal["enclosure", "estimate", "simulation"]


@dataclass(frozen=True)
class Value:
    """A finite value inside `ball`. A value known to be real has an imaginary part that is exactly 0.

    The radius is rigorous for an "enclosure", a cautious error estimate for an "estimate", and five standard errors
    for a "simulation". `exact` is set where rational arithmetic gave the value.
    """

    ball: acb
    quality: Quality = "enclosure"
    exact: Fraction | None = None


@dataclass(frozen=True)
class Infinite:
    """`oo` times `direction`, of modulus 1: from `oo` itself, a function at infinity, or a limit that grows."""

    direction: acb
    quality: Quality = "enclosure"


@dataclass(frozen=True)
class Diverges:
    """An integral, sum or product that does not converge, or a limit that does not exist.

    `direction` is 1 or -1 where the whole formula is known to run to plus or minus infinity, and otherwise 0.
    It `is_erratic` where it is known not to run to any one infinity either.
    """

    reason: str
    direction: int = 0
    is_erratic: bool = False


@dataclass(frozen=True)
class Undefined:
    """The formula has no value here: a pole, 0/0, or a `Piecewise` with no piece that applies."""

    reason: str


@dataclass(frozen=True)
class Unknown:
    """The methods at hand could not tell."""

    reason: str


Outcome = Value | Infinite | Diverges | Undefined | Unknown
