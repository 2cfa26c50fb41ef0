"""Calling a formula on arrays: blocks, threads, the domain, and the climb to higher precision."""

from __future__ import annotations

import functools
import math
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.generate.runtime.bounded import _Bounded, _Number
from numeric.generate.runtime.intervals import _precisely

_Floats: TypeAlias = NDArray[np.float64] | np.float64

# Temporaries of this length stay in the cache, and below the size at which malloc asks the system for fresh pages.
_BLOCK = 16000
_LARGE = 2**17
_FLOAT_TYPES = (np.float64, np.longdouble) if np.finfo(np.longdouble).nmant in (63, 112) else (np.float64,)


def _trusted(value: Any, condition: Any) -> Any:
    return value if condition is np.True_ or condition.all() else np.where(condition, value, np.nan)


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
    return numba.vectorize([numba.float64(*[numba.float64] * quick.__code__.co_argcount)])(quick).ufunc


class _Formula:
    """Evaluates each point by the cheapest method that is sure to be within 1e-12 of the true value.

    1. `quick`, in plain float64. Its error was analysed in advance, on the premise that nothing overflows or
       underflows, which the processor's flags tell. It gives NaN at a point that the analysis does not cover.
    2. Each of `forms`, which are equal where they are defined, with a running error bound: in float64, then long double.
    3. The same forms in interval arithmetic, at rising precision.

    `domain` maps the text of each condition to its truth. `threads` and `jit` say what pays for large arrays.
    """

    def __init__(
        self,
        name: str,
        parameters: Sequence[str],
        domain: Callable[..., dict[str, Any]],
        forms: Sequence[Callable[..., _Number]],
        quick: Callable[..., Any] | None = None,
        jit: bool = False,
    ) -> None:
        self.name, self.parameters, self.domain = name, parameters, domain
        self.forms, self.quick, self.jit = forms, quick, jit

    def __call__(self, *arguments: ArrayLike) -> _Floats:
        if self.quick and all(isinstance(x, float | int) for x in arguments):
            try:
                with np.errstate(all="raise"):
                    value = self.quick(*map(np.float64, arguments))
                if value == value:
                    return np.float64(value)
            except FloatingPointError:
                pass
        arrays = [self.as_array(name, x) for name, x in zip(self.parameters, arguments, strict=True)]
        result = np.empty(np.broadcast_shapes(*(x.shape for x in arrays)))
        whole = np.atleast_1d(result)
        views = [whole, *(x.reshape((1,) * (whole.ndim - x.ndim) + x.shape if x.size != 1 else ()) for x in arrays)]
        missed = []
        for block in self.first_pass(views) if result.size else ():
            for out, *columns in _blocks(block, _BLOCK):
                if (todo := np.isnan(out)).any():
                    points = [np.broadcast_to(x, out.shape)[todo].astype(np.float64) for x in columns]
                    with np.errstate(all="ignore"):
                        out[todo], failures = self.carefully(points, int(todo.sum()))
                    missed += failures
        if missed:
            message = f"{self.name} has no finite real value that could be found at {missed[0]}"
            warnings.warn(message + " and other points" * (len(missed) > 1), RuntimeWarning, stacklevel=3)
        return result if result.ndim else result[()]

    def as_array(self, name: str, x: ArrayLike) -> Any:
        array = np.asarray(x)
        if array.dtype.kind == "O" and all(hasattr(item, "__float__") for item in array.flat):
            return array.astype(np.float64)
        if array.dtype.kind not in "biuf":
            raise TypeError(f"{self.name}: {name} must be a real number or an array of them, not {x!r:.60}")
        return array

    def first_pass(self, views: list[Any]) -> list[list[Any]]:
        """Fill the first array by `quick`, and return the blocks in which it left a NaN."""
        if (quick := self.quick) is None:
            views[0][...] = np.nan
            return [views]
        large = views[0].size >= _LARGE
        compiled = _compiled(quick) if large and self.jit else None
        waiting = iter(list(_blocks(views, 4 * _BLOCK if compiled else _BLOCK)))

        def work() -> list[list[Any]]:
            unfinished = []
            with np.errstate(all="raise"):
                for block in waiting:
                    out, *columns = block
                    try:
                        columns = [x.astype(np.float64, copy=False) for x in columns]
                        if compiled:
                            compiled(*columns, out=out)
                        else:
                            out[...] = quick(*columns)
                    except FloatingPointError:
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

    def carefully(self, columns: list[Any], count: int) -> tuple[Any, list[str]]:
        """The values at points given as columns, and the first of those points that have none."""
        result, given, finite = np.full(count, np.nan), np.ones(count, bool), np.ones(count, bool)
        for x in columns:
            given, finite = given & ~np.isnan(x), finite & np.isfinite(x)
        for text, holds in self.domain(*columns).items():
            # A second opinion, since a condition such as x*y > 0 can itself underflow.
            if (given & ~holds).any():
                outside = given & ~holds & ~self.domain(*(x.astype(np.longdouble) for x in columns))[text]
                if outside.any():
                    raise ValueError(f"{self.name} needs {text}, but got {self.describe(columns, outside.argmax())}")
        for index in np.flatnonzero(given & ~finite):
            result[index] = self.quick(*(x[index] for x in columns)) if self.quick else np.nan
            if np.isnan(result[index]):
                raise ValueError(f"{self.name} needs finite arguments, but got {self.describe(columns, index)}")
        todo = np.flatnonzero(finite)
        for dtype in _FLOAT_TYPES:
            for form in self.forms:
                if todo.size:
                    value, sure = _with_bounds(form, [x[todo] for x in columns], dtype)
                    result[todo] = value
                    todo = todo[~np.broadcast_to(sure, todo.shape)]
        precisely = functools.cache(functools.partial(_precisely, self.forms))
        result[todo] = [precisely(tuple(float(x[index]) for x in columns)) for index in todo]
        return result, [self.describe(columns, index) for index in np.flatnonzero(finite & ~np.isfinite(result))[:2]]

    def describe(self, columns: list[Any], index: Any) -> str:
        return ", ".join(f"{name}={float(x[index])!r}" for name, x in zip(self.parameters, columns, strict=True))


def _with_bounds(form: Callable[..., _Number], columns: list[Any], dtype: Any) -> tuple[Any, Any]:
    """The values of a form, and which of them are sure to be within 1e-12, or too small for a float to be."""
    inputs = [_Bounded(x.astype(dtype), 0.0, bool(np.all(x == np.floor(x)))) for x in columns]
    result = form(_Bounded(dtype(1), 0.0, True), *inputs)
    value, error = np.ravel(result.value), np.ravel(result.error)
    return value, np.isfinite(value) & (error <= 8e-13 * abs(value) + 1e-320)
