"""The last resort: interval arithmetic, at a precision that grows until the interval fixes a float."""

from __future__ import annotations

import functools
import math
import threading
from collections.abc import Callable, Sequence
from typing import Any

from numeric.generate.runtime.bounded import _Number


@functools.lru_cache(maxsize=16)
def _interval_context(thread: int) -> Any:
    """Each thread has its own contexts, so that mpmath's global precision is neither used nor changed."""
    import mpmath

    context = type(mpmath.iv)()
    context.points = mpmath.mp.clone()
    context.anything = context.mpf(["-inf", "inf"])
    return context


def _ends(x: _Number) -> tuple[Any, Any]:
    low, high = map(x.ctx.points.make_mpf, x._mpi_)
    return low, high


def _precisely(forms: Sequence[Callable[..., _Number]], point: Sequence[float]) -> float:
    """The value at one point, or NaN if no form has one that 8,192 bits can bound and 65,536 bits can fix."""
    context, bits = _interval_context(threading.get_ident()), 128
    while True:
        context.prec, context.points.prec = bits, bits + 20
        widths = []
        for form in forms:
            low, high = _ends(form(context.one, *map(context.mpf, point)))
            if math.isclose(float(low), float(high), rel_tol=1e-15):
                return float((low + high) / 2) + 0.0
            widths.append(context.points.mag(high - low))
        width = min(widths)
        if bits >= (65536 if width < 65536 else 8192):
            return math.nan
        # Where huge terms cancel, the width tells how many bits are missing.
        bits = max(2 * bits, bits + int(width) + 128 if 0 < width < 8192 else 0)
