"""Telling contradictory assumptions from those that are only hard to satisfy."""

from __future__ import annotations

import sympy

from checks.alarm import TimeLimit
from checks.prover.translate import to_sympy
from derivations.claim import Claim
from derivations.errors import EmptyDomainError
from derivations.expr import Add, Apply, Div, Expr, ForAll, Mul, Neg, Num, Pow, Relation, Sym
from derivations.tree import contains, free_symbols, walk
from numeric.deadline import Deadline, OutOfTime
from numeric.sampling import Domain

_RATIONAL_NODES = (Relation, Add, Mul, Div, Neg, Pow, Num, Sym)


def check_not_empty(claim: Claim, deadline: Deadline) -> None:
    """Raise if the assumptions are sure to contradict one another, naming as few of them as it takes."""
    conflict = [a for a in claim.assumptions if not contains(a, (Apply, ForAll))]
    if not _is_empty(conflict, deadline):
        return
    for assumption in list(conflict):
        fewer = [other for other in conflict if other is not assumption]
        # Without its declaration a complex symbol would turn real, which is a new assumption.
        if not str(assumption).endswith(" in complex") and _is_empty(fewer, deadline):
            conflict = fewer
    raise EmptyDomainError(f"the assumptions are contradictory: no point satisfies {', '.join(map(str, conflict))}")


def _is_empty(assumptions: list[Expr], deadline: Deadline) -> bool:
    domain = Domain((), assumptions)
    if domain.is_plainly_empty():
        return True
    rational = [c for c in domain.conditions if all(isinstance(node, _RATIONAL_NODES) for node in walk(c))]
    for name in domain.symbols:
        own = [c for c in rational if free_symbols(c) == (name,) and isinstance(c, Relation)]
        if own and domain.kinds[name] != "complex" and _has_no_real_solution(own, deadline):
            return True
    return False


def _has_no_real_solution(relations: list[Relation], deadline: Deadline) -> bool:
    """Exact for polynomials and their ratios, which is all that it is given."""
    try:
        with TimeLimit(deadline.remaining):
            allowed = sympy.S.Reals
            for relation in relations:
                gap = to_sympy(relation.left - relation.right)
                if len(gap.free_symbols) != 1 or not gap.is_rational_function():
                    continue
                condition = sympy.Rel(gap, 0, "==" if relation.sign == "=" else relation.sign)
                if condition is not sympy.true:
                    allowed &= condition.as_set()
            return allowed is sympy.S.EmptySet
    except (OutOfTime, NotImplementedError):
        return False
