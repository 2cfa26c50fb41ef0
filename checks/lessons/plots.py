"""What a lesson plots: a paper's figures, closed forms over their cross-checks, and printed against corrected."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

from checks.lessons.changes import counterpart
from checks.lessons.curves import Point, Slice, Values, is_closed_form, slice_along, smooth_curve
from checks.lessons.evidence import as_float, inputs_as_prose, plainest_first
from checks.lessons.model import Block, Note, Plot, Trace, TraceStyle
from checks.lessons.worked import WorkedNumbers
from checks.verdict import Sample, Verdict
from derivations import expr as e
from derivations.claim import Claim, integer_symbols
from derivations.entries import Chain, Entry, Erratum
from derivations.errors import InputError
from derivations.expr import Expr
from derivations.figures import Axis, Figure, Points, checked_points
from derivations.latex import to_latex
from derivations.loading import load_target
from derivations.processes import as_formula
from derivations.tree import children, free_symbols, walk

_DOTS = 6
_LEVEL, _STRAIGHT, _BENDS = 1, 2, 3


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
    values = smooth_curve(as_formula(curve.formula), axis.symbol, axis.lower, axis.upper, {}, log=axis.log)
    return _trace(curve.label, values, "dashed" if curve.dashed else "curve")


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
    end = _last_closed_form(links, bool(offered) and isinstance(chain.links[0].left, e.Sym | e.Apply))
    if end is None or _simulates(links[0].left):
        return None
    if not all(link.sign == "=" and verdict.holds for link, verdict in zip(links[: end + 1], verdicts, strict=False)):
        return None
    assumptions = list(dict.fromkeys(c for link in links[: end + 1] for c in link.assumptions))
    # The check seeks out odd corners of the domain, where a curve may look nothing like the one in the paper.
    worked = WorkedNumbers(chain.notation).sample(verdicts[0])
    samples = [*filter(None, [worked]), *plainest_first(verdicts[0].samples)]
    time_first = sorted(offered, key=lambda symbol: symbol != "t")
    found = _first_slice(samples, [links[end].right, links[0].left], assumptions, time_first)
    if found is None:
        return None
    sample, cut, (closed, first) = found
    traces = (
        _trace("closed form", cut.curve(closed), "curve"),
        _trace("left side, evaluated as written", cut.dots(first, _DOTS), "evaluated"),
        _tried(verdicts[0], sample, cut),
    )
    return _plot(
        chain, "The closed form, and the left side computed without it", chain.links[0].left, sample, cut, traces
    )


def _last_closed_form(links: Sequence[Claim], offered: bool) -> int | None:
    """The link that ends in it. Rearranging what is closed from the start is worth a plot only for a named function."""
    for with_sums in (False, True):
        ends = [i for i, link in enumerate(links) if is_closed_form(link.right, with_sums=with_sums)]
        if ends and (offered or not is_closed_form(links[0].left, with_sums=with_sums)):
            return ends[-1]
    return None


def erratum_plot(erratum: Erratum, verdict: Verdict) -> Plot | None:
    """Printed against corrected, along a line through the counterexample."""
    if erratum.condition:
        return refutation_plot(erratum, verdict, free_symbols(*erratum.condition))
    claims = erratum.printed, erratum.corrected[0], erratum.corrected[counterpart(erratum)]
    printed, first, last = (claim.expanded() for claim in claims)
    found = _through_counterexample(verdict, [printed.left, printed.right, first.left, last.right])
    if found is None:
        return None
    sample, cut, (left, right, mended_left, mended_right) = found
    shown: Expr | str
    if left == mended_left:
        shown, wrong, mended, other = erratum.printed.left, right, mended_right, ("left", left)
    elif right == mended_right:
        shown, wrong, mended, other = "left side", left, mended_left, ("right", right)
    else:
        shown, wrong, mended, other = "left side minus right side", left - right, mended_left - mended_right, None
    if wrong == mended:
        return refutation_plot(erratum, verdict)
    traces = [_trace("as printed", cut.curve(wrong), "printed"), _trace("corrected", cut.curve(mended), "corrected")]
    if other and other[1] != mended and printed.sign == "=":
        traces.append(_trace(f"{other[0]} side, evaluated as written", cut.dots(other[1], _DOTS), "evaluated"))
    traces.append(_trace("the counterexample", cut.at(wrong, [cut.centre]), "sample"))
    return _plot(erratum, "Printed against corrected", shown, sample, cut, traces)


def refutation_plot(entry: Entry, verdict: Verdict, preferred: Sequence[str] = ()) -> Plot | None:
    """The two sides of a line that is refuted, along a line through its counterexample."""
    claim = verdict.claim.expanded()
    if (found := _through_counterexample(verdict, [claim.left, claim.right], preferred)) is None:
        return None
    sample, cut, (left, right) = found
    traces = (
        _trace("left side", cut.curve(left), "curve"),
        _trace("right side", cut.curve(right), "printed"),
        _trace("the counterexample", cut.at(right, [cut.centre]), "sample"),
    )
    return _plot(entry, "The two sides of the refuted line", "value of each side", sample, cut, traces)


def _through_counterexample(
    verdict: Verdict, formulas: Sequence[Expr], preferred: Sequence[str] = ()
) -> tuple[Sample, Slice, list[Expr]] | None:
    claim = verdict.claim.expanded()
    if verdict.counterexample is None or any(map(_simulates, formulas)):
        return None
    found = _first_slice([verdict.counterexample], [claim.right - claim.left, *formulas], claim.assumptions, preferred)
    return found and (found[0], found[1], found[2][1:])


def _tried(verdict: Verdict, chosen: Sample, cut: Slice) -> Trace:
    """The points of the check itself that lie on the slice, with the values that it found, or else the chosen one."""
    fixed = {pair for pair in chosen.inputs if pair[0] != cut.symbol}
    on_slice = [sample for sample in verdict.samples if fixed <= set(sample.inputs)]
    found = {as_float(dict(sample.inputs).get(cut.symbol, "")): as_float(sample.left) for sample in on_slice}
    shown = {x: y for x, y in found.items() if cut.places[0] <= x <= cut.places[-1]}
    if not shown:
        return Trace("the worked number", (float(cut.centre),), (as_float(chosen.left),), "sample")
    return Trace("tried by the check", tuple(shown), tuple(shown.values()), "sample")


def _first_slice(
    samples: Sequence[Sample], formulas: Sequence[Expr], assumptions: Sequence[Expr], preferred: Sequence[str]
) -> tuple[Sample, Slice, list[Expr]] | None:
    """A slice along which the first formula bends or, failing that, varies or, failing that, is not 0.

    Along the first of the `preferred` symbols, a straight line will do.
    """
    best, found = 0, None
    for sample, cut, written in _slices(samples[:3], formulas, assumptions, preferred):
        interest = _interest(cut.dots(written[0], 3))
        if interest + (cut.symbol in preferred[:1]) >= _BENDS:
            return sample, cut, written
        if interest > best:
            best, found = interest, (sample, cut, written)
    return found


def _slices(
    samples: Sequence[Sample], formulas: Sequence[Expr], assumptions: Sequence[Expr], preferred: Sequence[str]
) -> Iterator[tuple[Sample, Slice, list[Expr]]]:
    """The `preferred` symbols come first, then time, and whole numbers last."""
    points = ((sample, point) for sample in samples if (point := Point.of(sample)))
    usable = [(sample, point, written) for sample, point in points if (written := point.write_out(formulas))]
    symbols = dict.fromkeys([*preferred, "t", *free_symbols(*(written[0] for _, _, written in usable))])
    for symbol in sorted(symbols, key=integer_symbols(assumptions).__contains__):
        for sample, point, written in usable:
            if symbol in free_symbols(written[0]) and (cut := slice_along(point, symbol, assumptions)):
                yield sample, cut, written


def _interest(values: Values) -> int:
    finite = {float(x): y for x, y in values.items() if math.isfinite(y)}
    if len(finite) < 2 or not any(finite.values()):
        return 0
    if _is_flat(list(finite.values())):
        return _LEVEL
    slopes = [(finite[b] - finite[a]) / (b - a) for a, b in itertools.pairwise(finite)]
    return _STRAIGHT if _is_flat(slopes) else _BENDS


def _is_flat(values: Sequence[float]) -> bool:
    finite = [value for value in values if math.isfinite(value)]
    return math.isclose(min(finite), max(finite), rel_tol=1e-3)


def _trace(label: str, values: Values, style: TraceStyle) -> Trace:
    return Trace(label, tuple(map(float, values)), tuple(values.values()), style)


def _plot(
    entry: Entry, caption: str, shown: Expr | str, sample: Sample, cut: Slice, traces: Sequence[Trace]
) -> Plot | None:
    drawn = tuple(trace for trace in traces if any(map(math.isfinite, trace.y)))
    if sum(trace.style != "sample" for trace in drawn) < 2 or all(_is_flat(trace.y) for trace in drawn):
        return None
    names = entry.latex_names
    fixed = inputs_as_prose([pair for pair in sample.inputs if pair[0] != cut.symbol], names)
    values = [value for trace in drawn for value in trace.y if math.isfinite(value)]
    # Only where two curves are to be told apart is a scale that bends their shapes worth it.
    log = any(trace.style == "printed" for trace in drawn) and 0 < 1e3 * min(values) < max(values)
    words, latex = (shown, None) if isinstance(shown, str) else _quantity(entry, shown)
    caption += ", on a log scale" * log
    return Plot(
        (f"{caption}, at ", *fixed, ".") if fixed else (f"{caption}.",),
        Axis(_meaning(entry, e.Sym(cut.symbol)), cut.symbol),
        Axis(words, log=log),
        drawn,
        x_latex=to_latex(e.Sym(cut.symbol), names),
        y_latex=latex,
        whole_x=cut.whole_numbers,
    )


def _meaning(entry: Entry, formula: Expr) -> str:
    """That of a function is not the meaning of one of its values, such as p(0)."""
    if not isinstance(formula, e.Sym | e.Apply) or not all(isinstance(part, e.Sym) for part in children(formula)):
        return ""
    notation = entry.notation.get(formula.name)
    return notation.meaning if notation and len(notation.meaning) <= 64 else ""


def _quantity(entry: Entry, formula: Expr) -> tuple[str, str | None]:
    """The words and the LaTeX for a vertical axis."""
    if meaning := _meaning(entry, formula):
        return meaning, None
    latex = to_latex(formula, entry.latex_names)
    fits = len(list(walk(formula))) <= 14 and latex.count(r"\frac") <= 1
    return ("", latex) if fits else ("value of the left side", None)


def _simulates(formula: Expr) -> bool:
    return any(isinstance(node, e.Computed) and node.kind == "simulation" for node in walk(formula))
