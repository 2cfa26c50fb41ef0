"""What a lesson plots: a paper's figures, closed forms over their cross-checks, and printed against corrected."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from checks.lessons.curves import Point, Slice, is_closed_form, slices, spaced, values_along
from checks.lessons.evidence import inputs_as_prose, plainest_first
from checks.lessons.model import Block, Math, Note, Plot, Prose, Trace, TraceStyle
from checks.verdict import Sample, Verdict
from derivations import expr as e
from derivations.claim import Claim
from derivations.entries import Chain, Entry, Erratum
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.figures import Axis, Figure, Points, checked_points
from derivations.latex import to_latex
from derivations.loading import load_target
from derivations.processes import as_formula
from derivations.tree import free_symbols, walk

_DOTS = 6


def figure_blocks(figure: Figure) -> list[Block]:
    traces = [_curve(figure, index) for index in range(len(figure.curves))]
    for points in (*figure.points, *(one for target in figure.targets for one in _returned(figure.label, target))):
        traces.append(Trace(points.label, tuple(points.x), tuple(points.y), "curve" if points.joined else "data"))
    blocks: list[Block] = [Plot((), figure.x, figure.y, tuple(traces))]
    for trace in traces:
        if not any(map(math.isfinite, trace.y)):
            blocks.append(Note("Not drawn", (f"{trace.label or 'a curve'} has no real value that could be computed",)))
    return blocks


def _curve(figure: Figure, index: int) -> Trace:
    curve, axis = figure.curves[index], figure.x
    assert axis.symbol is not None and axis.lower is not None and axis.upper is not None
    formula = as_formula(curve.formula)
    places = spaced(axis.lower, axis.upper, 100 if is_closed_form(formula) else 25, log=axis.log)
    values = values_along(formula, axis.symbol, places, {})
    return Trace(curve.label, tuple(map(float, places)), values, "dashed" if curve.dashed else "curve")


def _returned(label: str, target: str) -> list[Points]:
    function, name = load_target(target), target.rpartition(":")[2]
    try:
        series = function()
    except Exception as error:  # The author's code may raise anything.
        raise InputError(f"{label}: {name}() raised {type(error).__name__}: {error}") from error
    if not isinstance(series, list | tuple) or not all(isinstance(one, Points) for one in series):
        raise InputError(f"{label}: {name}() must return a list of Points")
    return [checked_points(label, one) for one in series]


def cross_check_plot(chain: Chain, verdicts: Sequence[Verdict], offered: Sequence[str] = ()) -> Plot | None:
    """The chain's closed form as a curve, over dots that are its first line evaluated as written.

    `offered` holds the parameters of the function that the chain gives, if it gives one.
    """
    links = [link.expanded() for link in chain.links]
    ends = [i for i, link in enumerate(links) if is_closed_form(link.right)]
    if not ends or (is_closed_form(links[0].left) and not offered) or _simulates(links[0].left):
        return None
    end = ends[-1]
    if not all(link.sign == "=" and verdict.holds for link, verdict in zip(links[: end + 1], verdicts, strict=False)):
        return None
    assumptions = list(dict.fromkeys(c for link in links[: end + 1] for c in link.assumptions))
    found = _first_slice(plainest_first(verdicts[0].samples), [links[end].right, links[0].left], assumptions, offered)
    if found is None:
        return None
    sample, cut, (closed, first) = found
    dots = cut.few_places(_DOTS)
    traces = (
        _trace("closed form", cut, closed, cut.places, "curve"),
        _trace("first line, evaluated as written", cut, first, dots, "evaluated"),
        _trace("a point of the check", cut, first, [cut.centre], "sample"),
    )
    names = chain.latex_names
    caption = ("The closed form ", Math(chain.links[end].right, names), " over numbers from the first line")
    return _plot(chain, caption, chain.links[0].left, sample, cut, traces)


def erratum_plot(erratum: Erratum, verdict: Verdict) -> Plot | None:
    """Printed against corrected, along a line through the counterexample."""
    printed, first, last = (claim.expanded() for claim in (erratum.printed, *_ends(erratum.corrected)))
    sides = [printed.right, printed.left, last.right, first.left]
    if verdict.counterexample is None or any(map(_simulates, sides)):
        return None
    ordered = [name for condition in erratum.condition for name in free_symbols(condition)]
    samples = [verdict.counterexample]
    found = _first_slice(samples, [printed.right - printed.left, *sides], printed.assumptions, ordered)
    if found is None:
        return None
    sample, cut, (_, wrong, left, right, corrected_left) = found
    shown: Expr | str = erratum.printed.left
    curves: list[tuple[str, Expr, TraceStyle]]
    if erratum.condition:
        shown, curves = "each side", [("right side, as printed", wrong, "printed"), ("left side", left, "corrected")]
    elif left == corrected_left:
        curves = [("as printed", wrong, "printed"), ("corrected", right, "corrected")]
        if left != right and printed.sign == "=":
            curves.append(("left side, evaluated as written", left, "evaluated"))
    else:
        shown = "left side minus right side"
        curves = [("as printed", left - wrong, "printed"), ("corrected", corrected_left - right, "corrected")]
    traces = [_trace(label, cut, formula, _places(cut, formula, style), style) for label, formula, style in curves]
    traces.append(_trace("the counterexample", cut, curves[0][1], [cut.centre], "sample"))
    caption = "The two sides as printed" if erratum.condition else "Printed against corrected"
    return _plot(erratum, (caption,), shown, sample, cut, traces)


def _ends(links: Sequence[Claim]) -> tuple[Claim, Claim]:
    return links[0], links[-1]


def _places(cut: Slice, formula: Expr, style: str) -> Sequence[Fraction]:
    if style == "evaluated":
        return cut.few_places(_DOTS)
    return cut.places if is_closed_form(formula) else sorted({*cut.places[::5], cut.places[-1], cut.centre})


def _first_slice(
    samples: Iterable[Sample], formulas: Sequence[Expr], assumptions: Sequence[Expr], preferred: Sequence[str]
) -> tuple[Sample, Slice, list[Expr]] | None:
    """A slice along which the first formula varies or, failing that, any slice."""
    fallback = None
    for sample in list(samples)[:3]:
        point = Point.of(sample)
        written = point.write_out(formulas) if point else None
        if point is None or written is None:
            continue
        present = free_symbols(written[0])
        for cut in slices(point, dict.fromkeys([*(s for s in preferred if s in present), *present]), assumptions):
            values = [value for value in cut.along(written[0], cut.few_places(3)) if math.isfinite(value)]
            if len(values) > 1 and not math.isclose(min(values), max(values), rel_tol=1e-3):
                return sample, cut, written
            fallback = fallback or ((sample, cut, written) if len(values) > 1 else None)
    return fallback


def _trace(label: str, cut: Slice, formula: Expr, places: Sequence[Fraction], style: TraceStyle) -> Trace:
    return Trace(label, tuple(map(float, places)), cut.along(formula, places), style)


def _plot(
    entry: Entry, caption: Prose, shown: Expr | str, sample: Sample, cut: Slice, traces: Sequence[Trace]
) -> Plot | None:
    drawn = tuple(trace for trace in traces if any(map(math.isfinite, trace.y)))
    if sum(trace.style != "sample" for trace in drawn) < 2:
        return None
    names = entry.latex_names
    if fixed := inputs_as_prose([pair for pair in sample.inputs if pair[0] != cut.symbol], names):
        caption += (", at ", *fixed)
    values = [value for trace in drawn for value in trace.y if math.isfinite(value)]
    return Plot(
        (*caption, "."),
        Axis(_meaning(entry, e.Sym(cut.symbol)), cut.symbol),
        Axis(shown if isinstance(shown, str) else _quantity(entry, shown), log=0 < 1e3 * min(values) < max(values)),
        drawn,
        x_latex=to_latex(e.Sym(cut.symbol), names),
    )


def _meaning(entry: Entry, formula: Expr) -> str:
    notation = entry.notation.get(formula.name) if isinstance(formula, e.Sym | e.Apply) else None
    return notation.meaning if notation and len(notation.meaning) <= 70 else ""


def _quantity(entry: Entry, formula: Expr) -> str:
    return _meaning(entry, formula) or (str(formula) if len(str(formula)) <= 24 else "value of the left side")


def _simulates(formula: Expr) -> bool:
    return any(isinstance(node, e.Computed) and node.kind == "simulation" for node in walk(formula))
