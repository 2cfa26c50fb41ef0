"""Running plain float64 code over arrays: in blocks that fit the cache, on several threads, compiled if that pays."""

from __future__ import annotations

import functools
import math
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

# Temporaries of this length stay in the cache, and below the size at which malloc asks the system for fresh pages.
_BLOCK = 16000
_LARGE = 2**17


def _trusted(value: Any, condition: Any) -> Any:
    if condition is np.True_ or np.count_nonzero(condition) == condition.size:
        return value
    return np.where(condition, value, np.nan)


def _pick(condition: Any, then: Any, otherwise: Any) -> Any:
    return then if condition is np.True_ else np.where(condition, then, otherwise)


def _blocks(arrays: Sequence[Any], length: int) -> Iterator[list[Any]]:
    """Matching views of arrays that broadcast to the first. An axis of length 1 is not stretched."""
    shape = arrays[0].shape
    if arrays[0].size <= length:
        yield list(arrays)
        return
    axis = next(axis for axis, size in enumerate(shape) if size > 1)
    step = max(1, length // math.prod(shape[axis + 1 :]))
    for start in range(0, shape[axis], step):
        part = (*[slice(None)] * axis, slice(start, start + step))
        yield from _blocks([x[part] if x.ndim and x.shape[axis] > 1 else x for x in arrays], length)


def _thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, int(limit) if limit.isdecimal() else 4))


@functools.cache
def _compiled(quick: Callable[..., Any]) -> Any:
    """A Numba ufunc, which reports overflow and underflow as NumPy's own do. None without Numba."""
    try:
        import numba
        import numba.extending
    except ImportError:
        return None
    numba.extending.overload(_trusted)(lambda value, condition: lambda value, condition: value if condition else np.nan)
    numba.extending.overload(_pick)(lambda c, x, y: lambda c, x, y: x if c else y)
    return numba.vectorize([numba.float64(*[numba.float64] * quick.__code__.co_argcount)])(quick).ufunc


def _first_pass(quick: Callable[..., Any], views: list[Any], jit: bool) -> list[list[Any]]:
    """Fill the first of the arrays, and return the blocks that have a NaN, as does any that overflows or underflows."""
    large = views[0].size >= _LARGE
    compiled = _compiled(quick) if large and jit else None
    waiting = iter(list(_blocks(views, 4 * _BLOCK if compiled else _BLOCK)))

    def work() -> list[list[Any]]:
        unfinished = []
        with np.errstate(all="raise", invalid="ignore"):
            for block in waiting:
                out, *columns = block
                try:
                    columns = [x.astype(np.float64, copy=False) for x in columns]
                    if compiled:
                        compiled(*columns, out=out)
                    else:
                        out[...] = quick(*columns)
                except ArithmeticError:
                    out[...] = np.nan
                if math.isnan(out.max()):
                    unfinished.append(block)
        return unfinished

    if not large or (helpers := _thread_count() - 1) == 0:
        return work()
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(helpers) as pool:
        shares = [pool.submit(work) for _ in range(helpers)]
        return work() + [block for share in shares for block in share.result()]
