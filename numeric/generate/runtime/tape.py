"""Plain float64 code on large arrays without Numba: NumPy calls that work in place, in a few rows of scratch space."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

# For each order, the reduction that finds the element most likely to break it, and the same test for scalars.
_ORDERS = {
    np.greater: (np.minimum.reduce, operator.gt),
    np.greater_equal: (np.minimum.reduce, operator.ge),
    np.less: (np.maximum.reduce, operator.lt),
    np.less_equal: (np.maximum.reduce, operator.le),
}
_TESTS = {*_ORDERS, np.equal, np.not_equal, np.bitwise_and, np.bitwise_or, np.invert}


class _Step(np.lib.mixins.NDArrayOperatorsMixin):
    """Stands in for an array, and records the call that makes it: `function(*operands, out)`. An argument has none."""

    def __init__(self, function: Any = None, *operands: Any) -> None:
        self.function, self.operands = function, [float(x) if type(x) is int else x for x in operands]
        self.sources = list({id(x): x for x in operands if isinstance(x, _Step)}.values())
        self.kind = bool if function in _TESTS else float
        self.results: dict[Any, _Step] = {}

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any) -> _Step:
        if ufunc is np.power and isinstance(operands[1], int) and operands[1] == 2:
            ufunc, operands = np.square, operands[:1]
        key = (ufunc, *(id(x) if isinstance(x, _Step) else repr(x) for x in operands))
        return self.results.setdefault(key, _Step(ufunc, *operands))

    def walk(self, seen: set[int], way: int = 1) -> Iterator[_Step]:
        """The steps that lead to this one, then itself. Operands are taken from the right if `way` is -1."""
        if self.function and id(self) not in seen:
            seen.add(id(self))
            for source in self.sources[::way]:
                yield from source.walk(seen, way)
            yield self


def _check_mask(holds: Any, masks: list[Any]) -> None:
    if not holds.all():
        masks.append(holds.copy())


def _check_bound(extreme: Any, test: Any, x: Any, bound: Any, masks: list[Any]) -> None:
    """A fixed bound needs only the least or the greatest element, which is NaN if any is."""
    if not test(extreme(x, None), bound):
        masks.append(test(x, bound))


def _checks(condition: Any) -> Iterator[_Step]:
    """A step for each part of a condition. In place of an output it takes a list, and adds a mask if the part fails."""
    if not isinstance(condition, _Step):
        yield from [] if condition else [_Step(_check_mask, np.False_)]
    elif condition.function is np.bitwise_and:
        for part in condition.operands:
            yield from _checks(part)
    elif condition.function in _ORDERS and not isinstance(condition.operands[1], _Step):
        yield _Step(_check_bound, *_ORDERS[condition.function], *condition.operands)
    else:
        yield _Step(_check_mask, condition)


def _schedule(result: _Step, checks: list[_Step], way: int) -> list[_Step]:
    """An array is checked just after its first use, while it is still in the cache."""
    check_of = {id(source): check for check in checks for source in check.sources}
    steps, seen = list[_Step](), set[int]()
    for step in result.walk(seen, way):
        steps += [step, *(x for used in step.sources for x in check_of.get(id(used), step).walk(seen))]
    return steps + [step for check in checks for step in check.walk(seen)]


def _rows(steps: list[_Step], result: _Step) -> dict[int, int]:
    """Give each value a row, which a later one takes over when it is no longer needed."""
    last_use = {id(x): step for step in steps for x in step.sources if x.function and x is not result}
    rows, free = dict[int, int](), list(reversed(range(len(steps))))
    for step in steps:
        spent = [x for x in step.sources if last_use.get(id(x)) is step]
        # A step can overwrite its own operand, unless that is of another type.
        free += [rows[id(x)] for x in spent if x.kind is step.kind]
        if step.function not in (_check_mask, _check_bound):
            rows[id(step)] = free.pop()
        free += [rows[id(x)] for x in spent if x.kind is not step.kind]
    return rows


class _Tape:
    """The steps of `quick`, in order. `scalars` has None for each array; what needs no array is worked out now."""

    def __init__(self, quick: Callable[..., Any], scalars: Sequence[float | None]) -> None:
        self.inputs = [_Step() if x is None else np.float64(x) for x in scalars]
        traced = quick(*self.inputs)
        value, condition = traced if isinstance(traced, tuple) else (traced, True)
        self.result = value if getattr(value, "function", None) else _Step(np.positive, value)
        schedules = [_schedule(self.result, list(_checks(condition)), way) for way in (1, -1)]
        self.steps = min(schedules, key=lambda steps: max(_rows(steps, self.result).values()))
        self.rows = _rows(self.steps, self.result)
        # The output serves as the row in which the result ends up.
        self.scratch_rows = max(self.rows.values())
        self.layout = functools.lru_cache(maxsize=8)(self.lay_out)

    def lay_out(self, *block: Any) -> tuple[list[tuple[Any, Any]], list[Any]]:
        """For a `block` of these shapes: each function with a getter of its arguments, and some entries of a table.

        The getters read a table of the block's arrays, those entries, and the list of masks. An entry is a constant,
        or a tuple that describes a view of a scratch row.
        """
        places = {id(x): i for i, x in enumerate([self.result, *self.inputs]) if isinstance(x, _Step)}
        shapes, entries, calls = {key: block[i] for key, i in places.items()}, list[Any](), []

        def enter(entry: Any) -> int:
            entries.append(entry)
            return len(block) + len(entries) - 1

        output, enter_once = (block[0], float, self.rows[id(self.result)]), functools.cache(enter)
        for step in self.steps:
            if id(step) in self.rows and step is not self.result:
                shapes[id(step)] = tuple(map(max, zip(*[shapes[id(x)] for x in step.sources], strict=True)))
                view = (shapes[id(step)], step.kind, self.rows[id(step)])
                places[id(step)] = 0 if view == output else enter_once(view)
            operands = [places[id(x)] if isinstance(x, _Step) else enter(x) for x in step.operands]
            calls.append((step.function, operator.itemgetter(*operands, places.get(id(step), -1))))
        return calls, entries

    def player(self, length: int) -> Callable[[list[Any]], None]:
        """A function for one thread, which fills the first array of a block, with NaN where a condition fails."""

        @functools.cache
        def scratch(row: int) -> Any:
            # A row that starts on a cache line is twice as quick to write.
            memory = np.empty(length + 8)
            return memory[-memory.ctypes.data % 64 // 8 :]

        @functools.cache
        def prepared(*shapes: Any) -> tuple[list[tuple[Any, Any]], list[Any]]:
            calls, entries = self.layout(*shapes)
            return calls, [np.ndarray(x[0], x[1], scratch(x[2])) if isinstance(x, tuple) else x for x in entries]

        def play(block: list[Any]) -> None:
            calls, fixed = prepared(*[x.shape for x in block])
            table = [*[x.astype(np.float64, copy=False) for x in block], *fixed, masks := list[Any]()]
            for function, arguments in calls:
                function(*arguments(table))
            for holds in masks:
                np.copyto(block[0], np.nan, where=~holds)

        return play


@functools.lru_cache(maxsize=32)
def _recorded(quick: Callable[..., Any], *scalars: float | None) -> _Tape | None:
    """None if the scalars alone overflow or underflow."""
    try:
        with np.errstate(all="raise", invalid="ignore"):
            return _Tape(quick, scalars)
    except ArithmeticError:
        return None
