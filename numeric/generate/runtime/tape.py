"""Arithmetic on large arrays without Numba: NumPy calls that work in place, in a few arrays that stay in the cache."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

_EXTREMES = {np.greater: np.minimum, np.greater_equal: np.minimum, np.less: np.maximum, np.less_equal: np.maximum}
_TESTS = {*_EXTREMES, np.equal, np.not_equal, np.bitwise_and, np.bitwise_or, np.invert}


class _Step(np.lib.mixins.NDArrayOperatorsMixin):
    """Stands in for an array, and records what is done to it. One with no `ufunc` is an argument."""

    def __init__(self, ufunc: Any = None, operands: Sequence[Any] = ()) -> None:
        self.ufunc, self.operands = ufunc, operands

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any) -> _Step:
        # The only power in arithmetic code is the square.
        return _Step(np.square, operands[:1]) if ufunc is np.power else _Step(ufunc, operands)

    def walk(self, seen: set[int]) -> Iterator[_Step]:
        if self.ufunc and id(self) not in seen:
            seen.add(id(self))
            for operand in self.operands:
                yield from operand.walk(seen) if isinstance(operand, _Step) else ()
            yield self


def _checks(test: Any) -> Iterator[tuple[Any, Callable[[Any], Any]]]:
    """A condition as tests of whole arrays. A fixed bound needs only the least or the greatest element."""
    ufunc = getattr(test, "ufunc", None)
    if ufunc is np.bitwise_and:
        for operand in test.operands:
            yield from _checks(operand)
    elif ufunc in _EXTREMES and not isinstance(test.operands[1], _Step):
        yield test.operands[0], lambda x: ufunc(_EXTREMES[ufunc].reduce(x, None), test.operands[1])
    else:
        yield test, np.all


class _Tape:
    """A replay of float64 code for blocks of one thread. What depends only on scalar `columns` is worked out now."""

    def __init__(self, quick: Callable[..., Any], columns: Sequence[Any]) -> None:
        self.inputs = [_Step() if x.ndim else np.float64(x) for x in columns]
        traced = quick(*self.inputs)
        value, condition = traced if isinstance(traced, tuple) else (traced, True)
        self.result = value if getattr(value, "ufunc", None) else _Step(np.positive, [value])
        self.checks, seen = list(_checks(condition)), set[int]()
        kept = [self.result, *(x for x, _ in self.checks if isinstance(x, _Step))]
        self.steps = [step for root in kept for step in root.walk(seen)]
        self.last_use = {id(x): step for step in self.steps for x in step.operands} | dict.fromkeys(map(id, kept))
        self.calls: list[tuple[Any, list[Any]]] = []
        self.shape = None

    def prepare(self, shape: Any) -> None:
        """Give each step a scratch array, which a later one reuses. The block's own arrays are named by position."""
        self.places: dict[int, Any] = {id(x): slice(i, i + 1) for i, x in enumerate([self.result, *self.inputs])}
        free: dict[bool, list[Any]] = {False: [], True: []}
        self.calls, self.shape = [], shape
        for step in self.steps:
            for x in {id(x): x for x in step.operands if getattr(x, "ufunc", None)}.values():
                free[x.ufunc in _TESTS] += [self.places[id(x)]] * (self.last_use[id(x)] is step)
            if step is not self.result:
                spare = free[is_test := step.ufunc in _TESTS]
                self.places[id(step)] = spare.pop() if spare else np.empty(shape, bool if is_test else float)
            self.calls.append((step.ufunc, [self.places.get(id(x), x) for x in (*step.operands, step)]))

    def run(self, block: list[Any]) -> bool:
        """Fill the first array, and say whether the conditions hold throughout."""
        if block[0].shape != self.shape:
            self.prepare(block[0].shape)
        for ufunc, places in self.calls:
            ufunc(*[block[x.start] if type(x) is slice else x for x in places])
        places = [self.places.get(id(x), x) for x, _ in self.checks]
        arrays = (block[x.start] if type(x) is slice else x for x in places)
        return all(holds(x) for x, (_, holds) in zip(arrays, self.checks, strict=True))
