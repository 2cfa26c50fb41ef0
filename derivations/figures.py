"""Figures, declared by what they show. Lessons draw them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from derivations.definitions import Definition, expand
from derivations.entries import ClosedForm, Solver
from derivations.errors import InputError
from derivations.expr import Computed, Expr, Sym
from derivations.processes import Formula, Target, as_formula, target_name
from derivations.tree import applied_functions, free_symbols, substitute


@dataclass(frozen=True)
class Axis:
    """The horizontal axis of a figure with curves also has the `symbol` that runs from `lower` to `upper`."""

    label: str
    symbol: str | None = None
    lower: float | None = None
    upper: float | None = None
    log: bool = False


@dataclass(frozen=True)
class Curve:
    """A formula in the horizontal symbol, with every other symbol fixed by `at`.

    It may use the paper's definitions, and call the paper's functions and solvers by name.
    """

    formula: Formula
    label: str = ""
    at: Mapping[str, Formula] = field(default_factory=dict)
    dashed: bool = False


@dataclass(frozen=True)
class Points:
    """Data, drawn as dots or, if `joined`, as a line."""

    x: Sequence[float]
    y: Sequence[float]
    label: str = ""
    joined: bool = False


@dataclass(frozen=True, kw_only=True)
class Figure:
    """It follows the entry labelled `after`. Each curve is written out, in the horizontal symbol alone.

    Each of `targets` names a Python function that takes no arguments and returns a list of `Points`.
    """

    label: str
    caption: str
    x: Axis
    y: Axis
    curves: tuple[Curve, ...]
    points: tuple[Points, ...]
    targets: tuple[str, ...]
    section: str = ""
    after: str | None = None


def build_figure(
    label: str,
    caption: str,
    series: Sequence[Curve | Points | Target],
    x: Axis | str,
    y: Axis | str,
    at: Mapping[str, Formula],
    write_out: Callable[[Expr], Expr],
    functions: Iterable[ClosedForm | Solver],
) -> Figure:
    x, y = (axis if isinstance(axis, Axis) else Axis(axis) for axis in (x, y))
    if not series or not all(isinstance(one, Curve | Points | str) or callable(one) for one in series):
        raise InputError(f"{label}: a figure shows Curve(...), Points(...) or a function that returns a list of Points")
    for axis in (x, y):
        if axis.lower is not None and axis.upper is not None and not axis.lower < axis.upper:
            raise InputError(f"{label}: the axis {axis.label!r} must run from a lower value to a higher one")
        if axis.log and axis.lower is not None and axis.lower <= 0:
            raise InputError(f"{label}: the logarithmic axis {axis.label!r} must start above 0")
    callable_by_name = [_as_definition(function) for function in functions]

    def written_out(formula: Formula) -> Expr:
        tree = write_out(as_formula(formula))
        called = applied_functions(tree)
        return expand(tree, [f for f in callable_by_name if f.name in called])

    return Figure(
        label=label,
        caption=caption,
        x=x,
        y=y,
        curves=tuple(_pinned(label, one, x, at, written_out) for one in series if isinstance(one, Curve)),
        points=tuple(checked_points(label, one) for one in series if isinstance(one, Points)),
        targets=tuple(target_name(one) for one in series if not isinstance(one, Curve | Points)),
    )


def checked_points(label: str, points: Points) -> Points:
    try:
        x, y = tuple(map(float, points.x)), tuple(map(float, points.y))
    except (TypeError, ValueError):
        raise InputError(f"{label}: Points takes two lists of numbers") from None
    if len(x) != len(y):
        raise InputError(f"{label}: the points have {len(x)} values of x and {len(y)} of y")
    return replace(points, x=x, y=y)


def _as_definition(function: ClosedForm | Solver) -> Definition:
    arguments = tuple(map(Sym, function.parameters))
    body = function.formula if isinstance(function, ClosedForm) else Computed(function.target, arguments)
    return Definition(function.name, function.parameters, body)


def _pinned(
    label: str, curve: Curve, x: Axis, at: Mapping[str, Formula], write_out: Callable[[Formula], Expr]
) -> Curve:
    if x.symbol is None or x.lower is None or x.upper is None:
        raise InputError(f'{label}: a curve needs a symbol and its range, as in x=Axis("time", "t", 0, 10)')
    formula = write_out(curve.formula)
    values = {name: write_out(value) for name, value in {**at, **curve.at}.items()}
    # One value may be written in terms of another.
    for _ in values:
        formula = substitute(formula, values)
    if loose := [*(name for name in free_symbols(formula) if name != x.symbol), *applied_functions(formula)]:
        raise InputError(f"{label}: the curve {curve.formula} depends on {loose[0]}, which has no value; see `at`")
    return replace(curve, formula=formula, at={})
