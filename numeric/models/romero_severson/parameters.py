"""The eight parameters of the paper's Table 2."""

from __future__ import annotations

from typing import NamedTuple

from numeric.models.arguments import real

_POSITIVE = ("k", "theta", "delta1", "delta2")


class Parameters(NamedTuple):
    k: float
    theta: float
    rho: float
    beta1: float
    beta2: float
    delta1: float
    delta2: float
    omega: float


def checked(*values: float) -> Parameters:
    return Parameters(
        *(
            real(name, value, above=0) if name in _POSITIVE else real(name, value, at_least=0)
            for name, value in zip(Parameters._fields, values, strict=True)
        )
    )
