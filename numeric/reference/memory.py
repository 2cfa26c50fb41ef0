"""Remembers costly values. A chain has each line in two links, and both are tried at the same points."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from flint import ctx, fmpq

from derivations.expr import Expr
from numeric.reference.numbers import Number
from numeric.reference.outcomes import Quality
from numeric.reference.scope import PerTree, Scope, symbols_of

_MOST_ENTRIES = 20_000
_names: dict[Expr, object] = {}
_values: dict[Hashable, tuple[Number, Quality]] = {}


@PerTree
def _name(tree: Expr) -> object:
    """The same object for equal trees, and quick to hash."""
    if len(_names) > _MOST_ENTRIES:
        _names.clear()
    return _names.setdefault(tree, object())


def remembered(tree: Expr, scope: Scope, find: Callable[[], Number]) -> Number:
    """The value of `tree`, which `find` gives. It is kept only where all the symbols have rational values."""
    run = scope.run
    values: list[Number] = [scope.variables.get(name) for name in sorted(symbols_of(tree))]
    if any(type(value) is not fmpq for value in values):
        return find()
    key = _name(tree), *((value.p, value.q) for value in values), ctx.prec, run.digits, run.route, run.integrals_open
    if key not in _values:
        if len(_values) > _MOST_ENTRIES:
            _values.clear()
        before, run.quality = run.quality, "enclosure"
        try:
            _values[key] = find(), run.quality
        finally:
            run.lower_quality(before)
    value, quality = _values[key]
    run.lower_quality(quality)
    return value
