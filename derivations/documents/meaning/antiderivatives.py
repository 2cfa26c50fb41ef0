"""An indefinite integral is checked by differentiating both sides."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from derivations import expr as e
from derivations.documents.formulas.cursor import UNSTATED, product_of, sum_of
from derivations.expr import Expr
from derivations.tree import free_symbols, walk

NOTE = "both sides were differentiated, since an indefinite integral is fixed only up to a constant"


def integration_variables(*formulas: Expr) -> list[str]:
    integrals = (node for node in walk(*formulas) if isinstance(node, e.Integral) and node.lower == UNSTATED)
    return list(dict.fromkeys(integral.function.variables[0] for integral in integrals))


def without_constant(side: Expr, chain: Sequence[Expr]) -> Expr:
    """Drop the `+ C`, unless C is in an integrand of the chain."""
    match side:
        case e.Add((*terms, e.Sym(name))) if re.fullmatch(r"([CKc]|const\w*)(_\w+)?", name):
            integrands = (node.function for node in walk(*chain) if isinstance(node, e.Integral))
            if name not in free_symbols(*integrands, *terms):
                return sum_of(terms)
    return side


def differentiated(side: Expr, variable: str, depends: Callable[[str, str], bool]) -> Expr | None:
    """None unless the side is linear in its integrals. `depends(u, x)` says whether u was defined by x."""

    def slope(node: Expr) -> Expr:
        return e.Derivative(e.Lambda((variable,), node), e.Sym(variable), e.ONE)

    def varies(node: Expr) -> bool:
        return any(name == variable or depends(name, variable) for name in free_symbols(node))

    def visit(node: Expr) -> Expr:
        if UNSTATED not in walk(node):
            return slope(node)
        match node:
            case e.Integral(e.Lambda((name,), body), lower, _) if lower == UNSTATED and name == variable:
                return body
            case e.Integral(e.Lambda((name,), body), lower, _) if lower == UNSTATED and depends(name, variable):
                return e.Mul((body, slope(e.Sym(name))))
            case e.Neg(operand):
                return e.Neg(visit(operand))
            case e.Add(terms):
                return e.Add(tuple(map(visit, terms)))
            case e.Mul(factors) if sum(map(varies, factors)) == 1:
                return product_of([visit(factor) if varies(factor) else factor for factor in factors])
            case e.Div(above, below) if not varies(below):
                return e.Div(visit(above), below)
        return node

    result = visit(side)
    return None if UNSTATED in walk(result) else result
