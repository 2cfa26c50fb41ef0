"""Drawing a plot with matplotlib, without touching pyplot's global state."""

from __future__ import annotations

import io
import textwrap
import warnings
from typing import Any, Literal

import matplotlib
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser

from checks.lessons.model import Plot
from derivations.display import printable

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
    "pdf.fonttype": 42,
    "text.usetex": False,
    "text.parse_math": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "axes.prop_cycle": matplotlib.cycler(color=_COLOURS),
}
_NO_DATE: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def draw(plot: Plot, form: Literal["svg", "png", "pdf"]) -> bytes:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(5.4, 3.3), layout="constrained")
        axes = figure.subplots()
        lines = [axes.plot(trace.x, trace.y, **_STYLES[trace.style])[0] for trace in plot.traces]
        axes.set_xlabel(_literal(plot.x.label, 60) + _symbol(plot))
        axes.set_ylabel(_literal(plot.y.label, 38))
        axes.set_xscale("log" if plot.x.log else "linear")
        axes.set_yscale("log" if plot.y.log else "linear")
        axes.set_xlim(plot.x.lower, plot.x.upper)
        axes.set_ylim(plot.y.lower, plot.y.upper)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
        named = {line: _literal(t.label, 40) for line, t in zip(lines, plot.traces, strict=True) if t.label}
        if named:
            axes.legend(named, named.values(), fontsize=8.5, framealpha=0.85, edgecolor="none")
        drawn = io.BytesIO()
        figure.savefig(drawn, format=form, dpi=110, metadata=_NO_DATE[form])
    return drawn.getvalue()


def _literal(text: str, width: int) -> str:
    return textwrap.fill(printable(text), width).replace("$", r"\$")


def _symbol(plot: Plot) -> str:
    if plot.x_latex is None:
        return ""
    typeset = f"${plot.x_latex}$"
    try:
        MathTextParser("path").parse(typeset)
    except ValueError:  # matplotlib knows only part of LaTeX.
        typeset = _literal(plot.x.symbol or "", 60)
    return f", {typeset}" if plot.x.label else typeset
