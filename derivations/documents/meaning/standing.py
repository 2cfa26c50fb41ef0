"""Whether a relation is offered as an identity, judged by its shape and by the words around it.

Both sides of an identity depend on the same symbols. A model equation ties different quantities together, and an
equation to solve sets something that varies equal to something that does not, or is announced as one.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from derivations import expr as e
from derivations.documents.meaning.cues import Cues
from derivations.documents.meaning.decimals import decimals_in, printed_value
from derivations.documents.meaning.definitions import OPERATORS
from derivations.documents.model import Standing
from derivations.expr import Expr
from derivations.tree import applied_functions, contains, free_symbols, rational_value, walk

TENTATIVE, LIKELY, SURE = Standing

# Between formulas with fewer parts, one edit turns many an equation into an identity.
_LEAST_PARTS = 9
_LEAST_PARTS_AGAINST_CUE = 18


@dataclass(frozen=True)
class Setting:
    """Where a link stands. `subject` says what kind of name its left side is, if it is one and opens the chain.

    `is_sole_step` marks the second link of `name = A = B`. `ceiling` is the most that the link's other features allow.
    A `forced` link is a claim by directive.
    """

    cues: Cues
    in_chain: bool = False
    ends_chain: bool = False
    is_sole_step: bool = False
    subject: Literal["", "name", "value", "derivative"] = ""
    ceiling: Standing = SURE
    forced: bool = False
    approximate: bool = False


def can_be_identity(stated: e.Relation) -> bool:
    """False where each side has a quantity that the other lacks, or a lone symbol is on one side only."""
    left, right = _quantities(stated.left), _quantities(stated.right)
    if stated.sign == "=" and any(isinstance(a, e.Sym) and a.name not in _quantities(b) for a, b in _both_ways(stated)):
        return False
    return (left <= right or right <= left) and set(applied_functions(stated.left)) == set(
        applied_functions(stated.right)
    )


def standing_of(written: e.Relation, stated: e.Relation, setting: Setting) -> tuple[Standing, Expr | None]:
    """`stated` has the definitions written out.

    With the standing may come a side. If that does not in fact depend on the symbols which the other side lacks, the
    relation cannot be solved for them, and has the standing of the ceiling.
    """
    if setting.forced:
        return SURE, None
    unknown = applied_functions(stated)
    if (
        not all(name.endswith("_") for name in unknown)
        or _has_idle_operator(stated)
        or stated.right in (e.INFINITY, -e.INFINITY)
    ):
        return TENTATIVE, None
    if not free_symbols(stated) and not unknown:
        return min(_between_numbers(written, stated, setting), setting.ceiling), None
    rounded = decimals_in(stated.right) - decimals_in(stated.left)
    # A whole series is exact, whatever the text calls it.
    approximates = setting.cues.approximating and not contains(written.right, e.Sum)
    if approximates or _is_stirlings(stated) or any(len(text.replace(".", "").strip("0")) > 1 for text in rounded):
        return TENTATIVE, None
    steady = None
    if stated.sign != "=":
        standing = _inequality(stated, setting)
    elif _quantities(stated.left) == _quantities(stated.right):
        standing = _same_symbols(written, stated, setting)
    else:
        standing, steady = _fewer_symbols(written, stated, setting)
    if unknown:
        # The terms of a sequence may be tied in a way that is not written, as residuals are.
        return min(standing, setting.ceiling, LIKELY if setting.in_chain else TENTATIVE), None
    ceiling = min(setting.ceiling, LIKELY if setting.cues.near_approximation else SURE)
    standing, steady = min(standing, ceiling), steady if ceiling and not setting.cues.near_approximation else None
    measured = stated if setting.ceiling is SURE and setting.subject != "name" else written
    return (TENTATIVE if standing is LIKELY and _parts(measured, stated) < _LEAST_PARTS else standing), steady


def _between_numbers(written: e.Relation, stated: e.Relation, setting: Setting) -> Standing:
    cues = setting.cues
    if None not in (printed_value(stated.left), printed_value(stated.right)):
        return TENTATIVE
    if (
        cues.near_approximation
        and (setting.approximate or decimals_in(stated.right))
        and rational_value(stated.left) is None
    ):
        return TENTATIVE
    if any(_may_be_in_degrees(node) for node in walk(stated)):
        return TENTATIVE
    if setting.approximate and not decimals_in(stated.right):
        return TENTATIVE
    if setting.subject == "name":
        evaluates = cues.consequence and contains(stated.left, OPERATORS)
        return SURE if evaluates and not (cues.solving or cues.another_subject) else TENTATIVE
    if setting.in_chain and not setting.subject:
        return SURE
    if free_symbols(written):
        prescribed = cues.solving or (cues.prescribing and setting.subject)
        return TENTATIVE if (prescribed and not cues.consequence) or cues.defining else SURE
    return TENTATIVE if cues.solving and not contains(stated, OPERATORS) else SURE


def _same_symbols(written: e.Relation, stated: e.Relation, setting: Setting) -> Standing:
    cues = setting.cues
    names_only = all(isinstance(side, e.Sym) for side in (written.left, written.right))
    if setting.subject == "derivative" and not names_only:
        return SURE if free_symbols(written.right) == free_symbols(stated.right) or not cues.solving else LIKELY
    if setting.subject in ("name", "value"):
        solves = cues.solving and not (setting.subject == "value" and cues.consequence)
        if solves or cues.special_case or cues.defining or names_only:
            return TENTATIVE
        if setting.subject == "name" and cues.another_subject:
            return TENTATIVE
        evaluates = contains(stated.left, OPERATORS) and not contains(stated.right, OPERATORS)
        if evaluates and (cues.consequence or cues.identity):
            return SURE
        return LIKELY if cues.consequence or cues.identity or setting.subject == "value" else TENTATIVE
    several = len(free_symbols(stated)) > 1
    # In `Q = supply = demand`, the chain's one link is the equation to solve.
    if setting.is_sole_step and cues.equating and not (cues.consequence or contains(written, OPERATORS)):
        return LIKELY
    if setting.in_chain and (several or not setting.ends_chain) and not isinstance(stated.right, e.Sym):
        return SURE
    if contains(stated, OPERATORS):
        return LIKELY if cues.seeking else SURE
    if any(isinstance(side, e.Sym) for side in (stated.left, stated.right)):
        return LIKELY if setting.in_chain or cues.identity else TENTATIVE
    if not cues.solving:
        return SURE if setting.in_chain or cues.identity or cues.quantified else LIKELY
    large = _parts(written, stated) >= _LEAST_PARTS_AGAINST_CUE and several
    return LIKELY if setting.in_chain or cues.identity or large else TENTATIVE


def _fewer_symbols(written: e.Relation, stated: e.Relation, setting: Setting) -> tuple[Standing, Expr | None]:
    cues = setting.cues
    larger, smaller = sorted((stated.left, stated.right), key=lambda side: -len(_quantities(side)))
    operates = contains(larger, OPERATORS)
    evaluates = operates and larger is stated.left and cues.consequence and not cues.another_subject
    if setting.subject == "name" and not evaluates:
        return TENTATIVE, None
    plain = not (cues.solving or cues.special_case or cues.defining or cues.another_subject)
    if setting.subject == "derivative" and larger is stated.left and free_symbols(smaller) and plain:
        return LIKELY, larger
    # A definite value, such as 1, may be imposed on an integral.
    derived = bool(free_symbols(smaller)) or (setting.in_chain and rational_value(smaller) is None)
    if operates and derived and plain and not setting.subject and contains(written, OPERATORS):
        return LIKELY, larger
    if setting.in_chain and plain and not (setting.subject or cues.equating) and _cancels_one_symbol(written):
        return LIKELY, larger
    periodic = any(isinstance(node, e.Call) for node in walk(larger))
    if cues.quantified and not cues.prescribing and periodic and not cues.solving and len(free_symbols(stated)) == 1:
        return SURE, None
    if operates or setting.in_chain or cues.identity or any(isinstance(node, e.Call) for node in walk(larger)):
        return TENTATIVE, larger
    return TENTATIVE, None


def _cancels_one_symbol(written: e.Relation) -> bool:
    """Whether a symbol stands twice on the left, and is the only one that the right lacks."""
    gone = _quantities(written.left) - _quantities(written.right)
    count = sum(isinstance(node, e.Sym) and node.name in gone for node in walk(written.left))
    return len(gone) == 1 and count > 1 and bool(free_symbols(written.right))


def _inequality(stated: e.Relation, setting: Setting) -> Standing:
    cues = setting.cues
    if setting.subject or (cues.solving and not setting.in_chain):
        return TENTATIVE
    if _quantities(stated.left) == _quantities(stated.right):
        return SURE if setting.in_chain or cues.quantified else LIKELY
    plain = len(free_symbols(stated)) == 1 and not contains(stated, OPERATORS) and not cues.special_case
    return SURE if cues.quantified and plain else TENTATIVE


def _is_stirlings(stated: e.Relation) -> bool:
    """The logarithm of a factorial is replaced without a word."""

    def calls(formula: Expr, *names: str) -> list[Expr]:
        return [node for node in walk(formula) if isinstance(node, e.Call) and node.name in names]

    exact = calls(stated.right, "factorial", "gamma", "binomial") or contains(stated.right, OPERATORS)
    return not exact and any(calls(logarithm, "factorial", "binomial") for logarithm in calls(stated.left, "log"))


def _may_be_in_degrees(node: Expr) -> bool:
    angle = (
        rational_value(node.arguments[0]) if isinstance(node, e.Call) and node.name in ("sin", "cos", "tan") else None
    )
    return angle is not None and abs(angle) >= 10


def _has_idle_operator(stated: Expr) -> bool:
    """In `d(m v)/dt` or `\\int F dx`, the symbols depend on the variable in a way that is not written."""
    operators = (node for node in walk(stated) if isinstance(node, e.Integral | e.Derivative | e.Limit | e.Subs))
    for node in operators:
        names = free_symbols(node.function.body)
        if names and node.function.variables[0] not in names:
            return True
    return False


def _quantities(side: Expr) -> set[str]:
    return set(free_symbols(side))


def _both_ways(relation: e.Relation) -> tuple[tuple[Expr, Expr], ...]:
    return (relation.left, relation.right), (relation.right, relation.left)


def _parts(written: e.Relation, stated: e.Relation) -> int:
    sizes = [sum(1 for _ in walk(side)) for side in (written.left, written.right)]
    return sum(sizes) + contains(stated, OPERATORS)
