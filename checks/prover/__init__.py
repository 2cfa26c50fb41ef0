"""Symbolic proofs, by cheap and sound methods in order."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from checks.alarm import time_limit
from checks.prover.translate import Untranslatable, to_sympy
from derivations.claim import Claim
from derivations.expr import Add, Div, Mul, Neg, Num, Pow, Sym
from derivations.tree import walk
from numeric.deadline import Deadline, OutOfTime


@dataclass(frozen=True)
class Proof:
    method: str
    notes: tuple[str, ...] = ()


def prove(claim: Claim, deadline: Deadline) -> Proof | None:
    plain = all(isinstance(node, Add | Div | Mul | Neg | Num | Pow | Sym) for node in walk(claim.left, claim.right))
    if claim.sign != "=" or not plain:
        return None
    try:
        with time_limit(min(0.5, deadline.remaining)):
            return Proof("rational normal form") if sp.cancel(to_sympy(claim.left - claim.right)) == 0 else None
    except (Untranslatable, OutOfTime):
        return None
