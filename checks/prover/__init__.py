"""Symbolic proofs, by cheap and sound methods in order."""

from __future__ import annotations

import logging
from dataclasses import dataclass

import sympy as sp

from checks.alarm import TimeLimit
from checks.prover.domain import Fact, Law
from checks.prover.goals import Goal, establish
from checks.prover.reading import SIGNS, Reader
from checks.prover.terms import Stuck, Test
from checks.prover.translate import Term, Untranslatable
from checks.prover.work import OutOfSteps, Work
from derivations.claim import Claim
from derivations.expr import Computed, ForAll, Member, Rounded, Sym
from derivations.tree import contains, free_symbols
from numeric.deadline import Deadline, OutOfTime

__all__ = ["Proof", "prove"]

_STEPS = 4_000
_CPU_SECONDS = 1.5
_CPU_SECONDS_TO_INTEGRATE = 0.8
# The limits on computing time grow in proportion to a deadline that is further off than this.
_USUAL_DEADLINE = 15.0
_MOST_PATIENCE = 20.0
_MOST_METHODS_SHOWN = 3
# These are named only where nothing else is, the first before the last.
_ROUTINE = (
    ("sign analysis", "linearity of the integral", "linearity of the sum", "splitting the range", "differentiation"),
    ("functional equations",),
    ("normal form of exponentials, logarithms and roots",),
    ("cases",),
)


@dataclass(frozen=True)
class Proof:
    """`method` is a short phrase for the user. `notes` say what the proof takes for granted."""

    method: str
    notes: tuple[str, ...] = ()


def prove(claim: Claim, deadline: Deadline) -> Proof | None:
    """A proof of a claim whose definitions are written out, or None if none is found.

    >>> from derivations.claim import parse_claims
    >>> prove(parse_claims("(x + 1)^2 = x^2 + 2*x + 1")[0], Deadline(10))
    Proof(method='rational normal form', notes=())
    """
    if claim.sign not in SIGNS or any(contains(side, (Computed, Rounded)) for side in (claim.left, claim.right)):
        return None
    patience = min(max(1.0, deadline.remaining / _USUAL_DEADLINE), _MOST_PATIENCE)
    work = Work(deadline, _STEPS, patience)
    try:
        with TimeLimit(deadline.remaining):
            with work.computing_for(_CPU_SECONDS):
                found = establish(goal := _goal(claim), work)
            if not found and work.wants_more:
                work = Work(deadline, _STEPS, patience, thorough=True)
                with work.computing_for(_CPU_SECONDS_TO_INTEGRATE):
                    found = establish(goal, work)
    except (Stuck, OutOfSteps, OutOfTime, Untranslatable, RecursionError):
        return None
    except Exception:
        # SymPy fails in many ways on odd input. The claim is then left to the numeric check, as if it were too hard.
        logging.getLogger(__name__).debug("the prover failed on %s", claim, exc_info=True)
        return None
    return Proof(_method(work.methods), tuple(work.notes)) if found else None


def _method(methods: list[str]) -> str:
    notable = [method for method in methods if not any(method in rank for rank in _ROUTINE)]
    for rank in _ROUTINE:
        notable = notable or [method for method in methods if method in rank]
    return ", ".join(notable[:_MOST_METHODS_SHOWN]) or "rational normal form"


def _goal(claim: Claim) -> Goal:
    reader = Reader()
    left, right = reader.visit(claim.left, {}), reader.visit(claim.right, {})
    sides = sp.Tuple(left, right, *dict.fromkeys(reader.must_converge))
    declared: dict[str, set[Term]] = {"integers": set(), "reals": set(), "complex": set()}
    hypotheses, laws, tied = [], [], set()
    for assumption in claim.assumptions:
        if isinstance(assumption, Member) and isinstance(assumption.element, Sym):
            declared[assumption.number_set].add(sp.Symbol(assumption.element.name))
            continue
        try:
            if isinstance(assumption, ForAll):
                laws.append(_law(assumption, reader))
            else:
                hypotheses.append(reader.visit(assumption, {}))
        except (Stuck, Untranslatable):
            tied |= set(map(sp.Symbol, free_symbols(assumption)))
    complexes = declared["complex"] - declared["reals"] - declared["integers"]
    integers = frozenset(declared["integers"])
    return Goal(
        sides, SIGNS[claim.sign], tuple(hypotheses), tuple(laws), integers, frozenset(complexes), frozenset(tied)
    )


def _law(assumption: ForAll, reader: Reader) -> Law:
    variables, (where, holds) = reader.scope({}, assumption.where, assumption.holds)
    if not isinstance(holds, Test):
        raise Stuck
    return Law(tuple(variables), where, Fact(holds.args[0], int(holds.args[1])))
