"""Running plain float64 code over arrays: in blocks that fit the cache, on several threads, compiled if that pays."""

from __future__ import annotations

import functools
import math
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from numeric.generate.runtime.kernels import _pick, _trusted
from numeric.generate.runtime.tape import _Tape

# Temporaries of this length stay in the cache, and below the size at which malloc asks the system for fresh pages.
_BLOCK = 16000
_LARGE = 2**17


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


def _fill(quick: Callable[..., Any], compiled: Any, blocks: Iterator[list[Any]], taped: bool) -> list[list[Any]]:
    """Fill the first array of each block, and return those with a NaN. Overflow or underflow makes a block NaN."""
    unfinished, tape = [], None
    with np.errstate(all="raise", invalid="ignore"):
        for block in blocks:
            out, *columns = block
            try:
                columns = columns if compiled else [x.astype(np.float64, copy=False) for x in columns]
                if compiled:
                    compiled(*columns, out=out, dtype=np.float64, casting="same_kind")
                # A tape cannot tell which points fail a condition, so after the first such block it is put away.
                elif not (taped := taped and (tape := tape or _Tape(quick, columns)).run([out, *columns])):
                    for part, *inputs in _blocks([out, *columns], _BLOCK):
                        part[...] = quick(*inputs)
            except ArithmeticError:
                out[...] = np.nan
            if math.isnan(np.maximum.reduce(out, None)):
                unfinished.append(block)
    return unfinished


def _first_pass(quick: Callable[..., Any], views: list[Any], arithmetic: bool) -> list[list[Any]]:
    if views[0].size < _LARGE:
        return _fill(quick, None, _blocks(views, _BLOCK), False)
    compiled = _compiled(quick) if arithmetic else None
    is_dense = all(x.shape in ((), views[0].shape) for x in views)
    taped = arithmetic and is_dense and "_pick" not in quick.__code__.co_names
    # Threads wait for each other between NumPy calls, so cheap calls need long blocks.
    waiting = iter(list(_blocks(views, 8 * _BLOCK if compiled else 2 * _BLOCK if taped else _BLOCK)))
    work = functools.partial(_fill, quick, compiled, waiting, taped)
    if (helpers := _thread_count() - 1) == 0:
        return work()
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(helpers) as pool:
        shares = [pool.submit(work) for _ in range(helpers)]
        return work() + [block for share in shares for block in share.result()]
