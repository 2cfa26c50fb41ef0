"""Choosing the forms in which a function is evaluated. Each new form is a claim, to be verified before it is used."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from derivations import expr as e
from derivations.claim import Claim
from derivations.expr import Expr, Sym
from derivations.tree import applied_functions, contains, free_symbols, walk
from numeric.generate.algebra import choice
from numeric.generate.derivatives import derivative
from numeric.generate.lowering import as_written, lowered
from numeric.generate.ranges import Ranges, conjuncts
from numeric.generate.rewrites import in_logarithms, stabilised
from numeric.generate.rounding import Analysis, guards_for, risk, sparing_underflow
from numeric.generate.sharing import cost, is_arithmetic, shared, with_constants_evaluated
from numeric.generate.singularities import Singularity, removable_singularities


@dataclass(frozen=True)
class Quick:
    """Plain float64 gives `formula` to 1e-12 wherever the `conditions` hold."""

    formula: Expr
    conditions: tuple[Expr, ...]
    is_arithmetic: bool


@dataclass(frozen=True)
class Plan:
    """`offered` holds other forms that are known to be equal. Of the proposals, those that are `rejected` go unused."""

    formula: Expr
    parameters: tuple[str, ...]
    assumptions: tuple[Expr, ...]
    offered: tuple[Expr, ...] = ()
    rejected: Collection[Claim] = ()

    @cached_property
    def kinds(self) -> dict[str, type]:
        given = list(conjuncts(self.assumptions))
        kinds: dict[str, type] = dict.fromkeys(self.parameters, float)
        for number_set, kind in (("complex", complex), ("reals", float), ("integers", int)):
            kinds.update({name: kind for name in kinds if e.Member(Sym(name), number_set) in given})  # type: ignore[arg-type]
        return kinds

    @cached_property
    def domain(self) -> dict[Expr, Expr]:
        """The conditions that need checking, as written and lowered. Those on arbitrary functions cannot be checked."""
        real = [e.Member(Sym(name), "reals") for name in self.parameters]
        written = [c for c in conjuncts(self.assumptions) if not applied_functions(c) and c not in real]
        return {condition: lowered(condition) for condition in written if lowered(condition) != e.TRUE}

    @cached_property
    def is_real(self) -> bool:
        """Whether real arithmetic will do throughout."""
        return complex not in self.kinds.values() and e.IMAGINARY_UNIT not in walk(lowered(self.formula))

    @property
    def result(self) -> type:
        outermost = lowered(self.formula)
        is_part = isinstance(outermost, e.Call) and outermost.name in ("re", "im", "abs", "arg")
        return float if self.is_real or is_part else complex

    @property
    def proposals(self) -> list[Claim]:
        return [*self._rewrites, *self._limits]

    def without(self, rejected: Collection[Claim]) -> Plan:
        plan = replace(self, rejected=rejected)
        vars(plan).update(_rewrites=self._rewrites, _limits=self._limits)
        return plan

    @cached_property
    def forms(self) -> list[Expr]:
        """The safest first, each with the limits that have been verified."""
        rewritten = [form for claim, form in self._rewrites.items() if claim not in self.rejected]
        ranked = sorted(dict.fromkeys([*self._given, *rewritten]), key=self._merit)
        limits = [
            (s.value, e.Relation(Sym(s.name), "=", s.at)) for c, s in self._limits.items() if c not in self.rejected
        ]
        is_safe = self._merit(ranked[0])[0] == 0 and is_arithmetic(ranked[0])
        return [choice([*limits, (form, e.TRUE)]) for form in ranked[: 1 if is_safe else 3]]

    @cached_property
    def quick(self) -> Quick | None:
        if not self.is_real or not self.parameters:
            return None
        domain = with_constants_evaluated(e.And(tuple(self.domain.values())))
        for form in self.forms:
            form = shared(with_constants_evaluated(form), self._ranges)
            if e.INFINITY not in walk(form, domain) and (guards := guards_for(form, domain, self._ranges)) is not None:
                checked = {side for c in conjuncts([domain]) if _rejects_nan(c) for side in walk(c)}
                carried = set(walk(form)) if _carries_nan(form) else set()
                present = (e.Relation(x, "=", x) for x in map(Sym, self.parameters) if x not in checked | carried)
                form = form if guards else sparing_underflow(form, self._ranges)
                return Quick(form, (*conjuncts([domain]), *present, *guards), is_arithmetic(e.Tuple((form, domain))))
        return None

    def partial(self, name: str) -> tuple[Plan, list[Claim]]:
        """The plan for a partial derivative, and the claims that its forms are one."""
        slopes = [as_written(derivative(form, name, lowered)) for form in dict.fromkeys(self._given)]
        slope = e.Derivative(e.Lambda((name,), self.formula), Sym(name), e.ONE)
        plan = Plan(slopes[0], self.parameters, self.assumptions, tuple(slopes[1:]))
        return plan, [self._claim(slope, form) for form in slopes]

    @cached_property
    def _ranges(self) -> Ranges:
        return Ranges(self.domain.values() if self.is_real else ())

    @cached_property
    def _given(self) -> list[Expr]:
        return [lowered(form) for form in (self.formula, *self.offered)]

    def _merit(self, form: Expr) -> tuple[float, int]:
        return risk(Analysis(self._ranges).of(form).guards) + 100 * contains(form, e.Lambda), cost(form)

    @cached_property
    def _rewrites(self) -> dict[Claim, Expr]:
        if not self.is_real:
            return {}
        start = min(self._given, key=self._merit)
        better = stabilised(start, self._ranges)
        found = dict.fromkeys([better, in_logarithms(better, self._ranges)])
        return {self._claim(as_written(start), as_written(form)): form for form in found if form not in self._given}

    @cached_property
    def _limits(self) -> dict[Claim, Singularity]:
        movable = [name for name, kind in self.kinds.items() if kind is float and self.is_real]
        integers = tuple(e.Member(Sym(name), "integers") for name, kind in self.kinds.items() if kind is int)
        formula, limits = min(self._given, key=self._merit), {}
        for found in removable_singularities(formula, movable, list(self.domain.values())):
            limit = e.Limit(e.Lambda((found.name,), as_written(formula)), found.at, found.side)
            conditions = (*integers, *map(as_written, found.conditions))
            limits[Claim(limit, "=", as_written(found.value), conditions)] = found
        return limits

    def _claim(self, left: Expr, right: Expr) -> Claim:
        return Claim(left, "=", right, tuple(c for c in self.assumptions if free_symbols(c)))


def _rejects_nan(condition: Expr) -> bool:
    return isinstance(condition, e.Relation) and condition.sign != "!=" and _carries_nan(condition)


def _carries_nan(formula: Expr) -> bool:
    return not contains(formula, e.Piecewise)
