"""Drawing a plot with matplotlib, without touching pyplot's global state."""

from __future__ import annotations

import io
import math
import textwrap
import warnings
from typing import Any, Literal

import matplotlib
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.rcsetup import cycler

from checks.lessons.model import Plot
from derivations.display import printable
from derivations.figures import Axis

_COLOURS = ("#1f5fa8", "#d97706", "#16794c", "#9333a8", "#b42318", "#0e7490", "#6b5b3e", "#57606a")
_STYLES: dict[str, dict[str, Any]] = {
    "curve": {},
    "dashed": {"linestyle": "--"},
    "data": {"linestyle": "", "marker": "o", "markersize": 5},
    "printed": {"linestyle": "--", "color": "#b42318", "zorder": 2.1},
    "corrected": {"color": "#16794c"},
    "evaluated": {"linestyle": "", "marker": "o", "markersize": 4.5, "color": "#1f2328", "zorder": 3},
    "sample": {"linestyle": "", "marker": "o", "markersize": 11, "fillstyle": "none", "color": "#d97706"},
}
# With a fixed salt and no date, the same plot gives the same bytes.
_SETTINGS: dict[Any, Any] = {
    "font.size": 10,
    "svg.hashsalt": "workings",
    "text.usetex": False,
    "text.parse_math": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "axes.prop_cycle": cycler(color=_COLOURS),
}
_WIDTH, _AXES_HEIGHT, _BELOW = 5.4, 2.5, 0.52
_LEGEND: dict[str, Any] = {"fontsize": 8.5, "frameon": False, "columnspacing": 1.2, "borderaxespad": 0}
_LEGEND_CHARACTERS = 76
_NO_DATE: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def size(plot: Plot) -> tuple[float, float]:
    """Width and height in inches."""
    return _WIDTH, _BELOW + _AXES_HEIGHT + 0.1 + 0.2 * _legend(plot)[2]


def draw(plot: Plot, form: Literal["svg", "png", "pdf"]) -> bytes:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Data has no positive values")
        (width, height), y_label = size(plot), _label(plot.y, plot.y_latex, 33)
        figure = Figure(figsize=(width, height))
        # Fixed margins halve the time, since a layout engine draws everything once to measure it.
        left = 0.9 + 0.17 * (y_label.count("\n") + ("frac" in y_label))
        axes = figure.add_axes((left / width, _BELOW / height, 1 - (left + 0.2) / width, _AXES_HEIGHT / height))
        lines = [axes.plot(trace.x, trace.y, **_STYLES[trace.style])[0] for trace in plot.traces]
        axes.set_xlabel(_label(plot.x, plot.x_latex, 64))
        axes.set_ylabel(y_label)
        axes.set_xscale("log" if plot.x.log else "linear")
        axes.set_yscale("log" if plot.y.log else "linear")
        axes.set_xlim(plot.x.lower, plot.x.upper)
        axes.set_ylim(plot.y.lower, plot.y.upper)
        if plot.whole_x:
            axes.locator_params("x", integer=True)
        axes.minorticks_off()
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
        labels, columns, _ = _legend(plot)
        if labels:
            named = [line for line, trace in zip(lines, plot.traces, strict=True) if trace.label]
            figure.legend(named, labels, loc="upper center", ncols=columns, **_LEGEND)
        drawn = io.BytesIO()
        figure.savefig(drawn, format=form, dpi=110, metadata=_NO_DATE[form])
    return drawn.getvalue()


def _legend(plot: Plot) -> tuple[list[str], int, int]:
    """Its labels, columns and rows. It stands above the axes, where it hides no curve."""
    labels = [_literal(trace.label, _LEGEND_CHARACTERS) for trace in plot.traces if trace.label]
    for columns in range(len(labels), 1, -1):
        rows = math.ceil(len(labels) / columns)
        widths = [max(map(len, labels[first : first + rows])) + 7 for first in range(0, len(labels), rows)]
        if len(widths) == columns and sum(widths) <= _LEGEND_CHARACTERS + 7:
            return labels, columns, rows
    return labels, 1, sum(1 + label.count("\n") for label in labels)


def _literal(text: str, width: int) -> str:
    return textwrap.fill(printable(text), width).replace("$", r"\$")


def _label(axis: Axis, latex: str | None, width: int) -> str:
    words = _literal(axis.label, width)
    if latex is None:
        return words
    latex = latex.replace(r"\frac", r"\dfrac", 1) if latex.startswith(r"\frac") else latex
    try:
        MathTextParser("path").parse(f"${latex}$")
    except ValueError:  # matplotlib knows only part of LaTeX.
        return words or _literal(axis.symbol or "value", width)
    return f"{words}, ${latex}$" if words else f"${latex}$"
