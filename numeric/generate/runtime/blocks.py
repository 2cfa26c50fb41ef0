"""Running plain float64 code over arrays: in blocks that fit the cache, on several threads, compiled if that pays."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from numeric.generate.runtime.kernels import _pick, _trusted
from numeric.generate.runtime.tape import _recorded
from numeric.generate.runtime.threads import _in_threads, _thread_count

# Temporaries of this length stay in the cache, and below the size at which malloc asks the system for fresh pages.
_BLOCK = 16000
_SHORT_BLOCK = 2000
_LARGE = 2**17
# It fills the first array of a block from the others.
_Filler: TypeAlias = Callable[[list[Any]], None]


def _blocks(arrays: Sequence[Any], length: int) -> Iterator[list[Any]]:
    """Matching views of arrays that broadcast to the first. An axis of length 1 is not stretched."""
    shape = arrays[0].shape
    if arrays[0].size <= length:
        yield list(arrays)
        return
    axis = next(axis for axis, size in enumerate(shape) if size > 1)
    step = length // math.prod(shape[axis + 1 :])
    for start in range(0, shape[axis], step or 1):
        part = (*[slice(None)] * axis, slice(start, start + (step or 1)))
        block = [x[part] if x.ndim and x.shape[axis] > 1 else x for x in arrays]
        yield from [block] if step else _blocks(block, length)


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


def _compiled_filler(ufunc: Any, views: list[Any], length: int) -> _Filler:
    # The loop uses vector instructions only if it steps through every argument, so scalars are repeated.
    runs = [None if x.ndim else np.full(length, x, float) for x in views]

    def fill(block: list[Any]) -> None:
        shape = block[0].shape
        out, *columns = [x if x.ndim else np.ndarray(shape, float, run) for x, run in zip(block, runs, strict=True)]
        ufunc(*columns, out=out, dtype=float, casting="same_kind")

    return fill


def _fill_plainly(quick: Callable[..., Any], block: list[Any], length: int = _BLOCK) -> None:
    """The processor does not tell which point overflowed or underflowed, so a short block around it is made NaN."""
    for part in _blocks(block, length):
        try:
            part[0][...] = quick(*[x.astype(np.float64, copy=False) for x in part[1:]])
        except ArithmeticError:
            if part[0].size > _SHORT_BLOCK:
                _fill_plainly(quick, part, _SHORT_BLOCK)
            else:
                part[0][...] = np.nan


def _block_length(size: int, threads: int, rows: int) -> int:
    """Threads wait for each other between calls, which favours long blocks.

    But all the `rows` of scratch space should take no more than half as much memory as the output. The blocks are
    equal, and as many for each thread.
    """
    longest = min(max(size // (2 * rows or 1), 2 * _BLOCK), 8 * _BLOCK if threads > 1 else 2 * _BLOCK)
    return math.ceil(size / (threads * math.ceil(size / (threads * longest))))


def _back_end(quick: Callable[..., Any], views: list[Any], arithmetic: bool) -> tuple[int, list[_Filler]]:
    """The length of a block, and a filler for each thread."""
    if (size := views[0].size) >= _LARGE:
        threads, scalars = _thread_count(), [None if x.ndim else float(x) for x in views[1:]]
        if arithmetic and (ufunc := _compiled(quick)):
            length = _block_length(size, threads, 2 * (len(scalars) - scalars.count(None)))
            return length, [_compiled_filler(ufunc, views, length)] * threads
        if tape := _recorded(quick, *scalars):
            length = _block_length(size, threads, threads * tape.scratch_rows)
            return length, [tape.player(length) for _ in range(threads)]
    return _BLOCK, [functools.partial(_fill_plainly, quick)]


def _first_pass(quick: Callable[..., Any], views: list[Any], arithmetic: bool) -> list[list[Any]]:
    """Fill the first array, and return the blocks in which it has a NaN."""
    length, fillers = _back_end(quick, views, arithmetic)
    blocks, count = list(_blocks(views, length)), len(fillers)
    # Each thread starts on a stretch of memory of its own, and then helps the others.
    queues = [iter(blocks[len(blocks) * i // count : len(blocks) * (i + 1) // count]) for i in range(count)]

    @np.errstate(all="raise", invalid="ignore")
    def work(thread: int) -> list[list[Any]]:
        unfinished = []
        for block in itertools.chain(*queues[thread:], *queues[:thread]):
            try:
                fillers[thread](block)
            except ArithmeticError:
                _fill_plainly(quick, block)
            if math.isnan(np.maximum.reduce(block[0], None)):
                unfinished.append(block)
        return unfinished

    return _in_threads(work, count)
