"""Calling a formula as NumPy users expect: arguments, the domain, and the climb to higher precision."""

from __future__ import annotations

import functools
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from numeric.generate.runtime.balls import _continued, _has_flint, _in_balls, _settled
from numeric.generate.runtime.blocks import _BLOCK, _blocks, _first_pass
from numeric.generate.runtime.bounded import _Bounded, _Number

_Floats: TypeAlias = NDArray[np.float64] | np.float64
_Complexes: TypeAlias = NDArray[np.complex128] | np.complex128
_SCALAR_TYPES = frozenset({float, int, np.float64})
_FLOAT_TYPES = (np.float64, np.longdouble) if np.finfo(np.longdouble).nmant in (63, 112) else (np.float64,)


@np.errstate(all="raise", invalid="ignore")
def _attempt(quick: Callable[..., Any], arguments: Iterable[Any]) -> Any:
    try:
        return quick(*arguments)
    except ArithmeticError:
        return math.nan


def _in_floats(form: Callable[..., Any], columns: Sequence[Any], dtype: Any) -> Any:
    # What is the same at every point is worked out once.
    columns = [x[:1] if (x == x[0]).all() else x for x in columns]
    inputs = [_Bounded(x.astype(dtype), 0.0, bool((x == np.floor(x)).all())) for x in columns]
    return form(_Bounded(dtype(1), 0.0, True), *inputs)


class _Formula:
    """Evaluates each point by the cheapest method that is sure to be within 1e-12 of the true value.

    1. `quick`, in plain float64. Its error was analysed in advance, on the premise that nothing overflows or
       underflows, which the processor's flags tell. It gives NaN at a point that the analysis does not cover.
    2. Each of `forms`, which are equal where defined, with a running error bound: in float64, then in long double.
    3. The same forms in ball arithmetic, at rising precision. Complex numbers always come this way.

    `parameters` maps each name to int, float or complex, and `domain` maps the text of each condition to its truth.
    `arithmetic` says that `quick` has no costly function, so that a compiled loop beats NumPy's vectorised ones.
    """

    def __init__(
        self,
        name: str,
        parameters: dict[str, type],
        domain: Callable[..., dict[str, _Number]],
        forms: Sequence[Callable[..., _Number]],
        quick: Callable[..., Any] | None = None,
        arithmetic: bool = False,
        result: type[Any] = float,
    ) -> None:
        self.name, self.parameters, self.domain, self.forms = name, parameters, domain, forms
        self.quick, self.arithmetic, self.result = quick, arithmetic, result

    def __call__(self, *arguments: Any) -> Any:
        if self.quick and _SCALAR_TYPES.issuperset(map(type, arguments)):
            value = _attempt(self.quick, map(np.float64, arguments))
            if value == value:
                return np.float64(value)
        arrays = [self.as_array(name, x) for name, x in zip(self.parameters, arguments, strict=True)]
        try:
            result = np.empty(np.broadcast(0, *arrays).shape, self.result)
        except ValueError:
            shapes = ", ".join(f"{name} {x.shape}" for name, x in zip(self.parameters, arrays, strict=True))
            raise ValueError(f"{self.name} cannot broadcast these shapes together: {shapes}") from None
        if self.quick and result.ndim and 0 < result.size <= _BLOCK:
            result[...] = _attempt(self.quick, [x.astype(np.float64, copy=False) for x in arrays])
            if not math.isnan(np.maximum.reduce(result, None)):
                return result
        if result.size and (missed := self.fill(np.atleast_1d(result), arrays)):
            message = f"{self.name} has no finite {'real ' * (self.result is float)}value that could be found at "
            warnings.warn(message + missed[0] + " and other points" * (len(missed) > 1), RuntimeWarning, stacklevel=3)
        return result if result.ndim else result[()]

    def as_array(self, name: str, x: Any) -> Any:
        array, is_complex = np.asarray(x), self.parameters[name] is complex
        if array.dtype.kind == "O" and all(hasattr(item, "__float__") for item in array.flat):
            array = array.astype(np.float64)
        if array.dtype.kind not in "biuf" + "c" * is_complex:
            kind = "a number" if is_complex else "a real number"
            raise TypeError(f"{self.name}: {name} must be {kind} or an array of them, not {x!r:.60}")
        return np.where(np.ma.getmaskarray(x), np.nan, array) if hasattr(x, "recordmask") else array

    def fill(self, result: Any, arrays: list[Any]) -> list[str]:
        """Returns some of the points that have no finite value."""
        shaped = (x.reshape((1,) * (result.ndim - x.ndim) + x.shape if x.size != 1 else ()) for x in arrays)
        views, missed = [result, *shaped], list[str]()
        if self.quick is None:
            result[...] = np.nan
        with np.errstate(all="ignore"):
            for block in _first_pass(self.quick, views, self.arithmetic) if self.quick else [views]:
                left = np.count_nonzero(np.isnan(block[0]))
                for out, *columns in _blocks(block, block[0].size if left < _BLOCK // 2 else _BLOCK // 2):
                    todo = np.nonzero(np.isnan(out))
                    points = [np.broadcast_to(x, out.shape)[todo] for x in columns]
                    points = [x.astype(complex if x.dtype.kind == "c" else float) for x in points]
                    out[todo] = self.carefully(points, len(todo[0]), missed)
        return missed

    def carefully(self, columns: list[Any], count: int, missed: list[str]) -> Any:
        result, given, finite = np.full(count, np.nan, self.result), np.ones(count, bool), np.ones(count, bool)
        for x in columns:
            given, finite = given & ~np.isnan(x), finite & np.isfinite(x)
        if (endless := given & ~finite).any():
            result[endless] = self.at_infinity([x[endless] for x in columns], int(endless.sum()))
        if finite.any():
            columns, count = [x[finite] for x in columns], int(finite.sum())
            self.check_domain(columns, count)
            result[finite] = values = self.at_finite(columns, count)
            missed += [self.describe(columns, index) for index in np.flatnonzero(~np.isfinite(values))[:2]]
        return result

    def check_domain(self, columns: list[Any], count: int) -> None:
        doubtful = np.ones(count, bool)
        if complex not in self.parameters.values():
            doubtful[:] = False
            for text, truth in _in_floats(self.domain, columns, np.float64).items():
                if (outside := np.broadcast_to((truth.value == 0) & (truth.error == 0), count)).any():
                    raise ValueError(f"{self.name} needs {text}, but got {self.describe(columns, outside.argmax())}")
                doubtful |= truth.error != 0
        for index in np.flatnonzero(doubtful):
            if broken := self.broken_condition([x[index].item() for x in columns]):
                raise ValueError(f"{self.name} needs {broken}, but got {self.describe(columns, index)}")

    def broken_condition(self, point: Sequence[Any]) -> str | None:
        if all(truth == 1 for truth in _in_balls(self.domain, point, 128).values()):
            return None
        return next((text for text, truth in _in_balls(self.domain, point, 8192).items() if truth != 1), None)

    def at_infinity(self, columns: list[Any], count: int) -> Any:
        """An infinite argument gives the limit, where float arithmetic fixes it."""
        result = np.full(count, np.nan)
        if self.result is float and complex not in self.parameters.values():
            self.check_domain([np.clip(x, -1.7e308, 1.7e308) for x in columns], count)
            for form in self.forms:
                result = np.where(np.isnan(result), _in_floats(form, columns, np.float64).value, result)
        if np.isnan(result).any():
            place = self.describe(columns, np.isnan(result).argmax())
            raise ValueError(f"{self.name} needs finite arguments, but got {place}")
        return result

    def at_finite(self, columns: list[Any], count: int) -> Any:
        result, todo = np.empty(count, self.result), np.arange(count)
        # For a single point, balls are quicker than arrays with bounds, unless there are many terms to take.
        is_single = count == 1 and {"_sum", "_product"}.isdisjoint(self.forms[0].__code__.co_names)
        skip_floats = complex in self.parameters.values() or (is_single and _has_flint())
        for dtype in () if skip_floats else _FLOAT_TYPES:
            for form in self.forms:
                if todo.size:
                    found = _in_floats(form, [x[todo] for x in columns], dtype)
                    result[todo] = value = np.ravel(found.value)
                    sure = np.isfinite(value) & (np.ravel(found.error) <= 8e-13 * abs(value) + 2e-322)
                    todo = todo[~np.broadcast_to(sure, todo.shape)]
        precisely = functools.cache(self.precisely)
        result[todo] = [precisely(*(x[index].item() for x in columns)) for index in todo]
        return result

    def precisely(self, *point: complex) -> complex:
        if (value := _settled(self.forms, point, 128, 3000)) is None:
            movable = [axis for axis, kind in enumerate(self.parameters.values()) if kind is not int]
            value = _continued(self.forms, point, movable, lambda nearby: not self.broken_condition(nearby))
        # A divisor may be so small that it only looked like 0.
        if value is None and (value := _settled(self.forms, point, 16384, 16384)) is None:
            return math.nan
        if self.result is complex:
            return value
        return value.real if abs(value.imag) <= 1e-15 * abs(value.real) else math.nan

    def describe(self, columns: list[Any], index: Any) -> str:
        return ", ".join(f"{name}={x[index].item()!r}" for name, x in zip(self.parameters, columns, strict=True))
