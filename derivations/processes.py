"""Quantities that are declared by a process or a program, for a closed form to be checked against."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from derivations.errors import InputError
from derivations.expr import (
    ChainMean,
    ChainTotal,
    Computed,
    Expr,
    Lambda,
    OdeValue,
    RecurrenceValue,
    Root,
    Sym,
    Tuple,
    number,
)
from derivations.notation import parse_expression

Formula = str | int | Expr
Target = str | Callable[..., object]


def as_formula(formula: Formula) -> Expr:
    if isinstance(formula, Expr):
        return formula
    if isinstance(formula, int):
        return number(formula)
    if isinstance(formula, str):
        return parse_expression(formula)
    raise InputError(f'a formula is text, such as "0.1*x", and not a {type(formula).__name__}')


def _by_variable(
    variables: Sequence[str], formulas: Mapping[str, Formula], defaults: Sequence[Expr]
) -> tuple[Expr, ...]:
    if unknown := [name for name in formulas if name not in variables]:
        raise InputError(f"{unknown[0]} is not a variable of the process, whose variables are {', '.join(variables)}")
    return tuple(as_formula(formulas.get(name, default)) for name, default in zip(variables, defaults, strict=True))


class MarkovChain:
    """A continuous-time chain on integer states, of which finitely many can be reached.

    Each jump is its rate and the variables that it changes.

    >>> births = MarkovChain(start={"h": 0}, jumps=[("(n - h)*(h + 1)", {"h": "h + 1"})])
    >>> susceptibles = births.mean("n - h", at="tau")
    """

    def __init__(self, *, start: Mapping[str, Formula], jumps: Sequence[tuple[Formula, Mapping[str, Formula]]]) -> None:
        self._state = tuple(start)
        self._start = tuple(map(as_formula, start.values()))
        unchanged = [Sym(name) for name in start]
        rows = (Tuple((as_formula(rate), *_by_variable(self._state, to, unchanged))) for rate, to in jumps)
        self._jumps = Lambda(self._state, Tuple(tuple(rows)))

    def mean(self, observable: Formula, *, at: Formula, start: Mapping[str, Formula] | None = None) -> Expr:
        """The mean of `observable` at a time, or in the end with `at="oo"`."""
        return ChainMean(self._from(start), self._jumps, Lambda(self._state, as_formula(observable)), as_formula(at))

    def total(self, reward: Formula, *, start: Mapping[str, Formula] | None = None) -> Expr:
        """The mean of the integral of `reward` over all time."""
        return ChainTotal(self._from(start), self._jumps, Lambda(self._state, as_formula(reward)))

    def _from(self, start: Mapping[str, Formula] | None) -> tuple[Expr, ...]:
        return _by_variable(self._state, start or {}, self._start)


def _system(clock: str, start: Mapping[str, Formula], rule: Mapping[str, Formula]) -> tuple[tuple[Expr, ...], Lambda]:
    if set(start) != set(rule):
        raise InputError(f"each variable needs a start and an equation: compare {list(start)} with {list(rule)}")
    body = Tuple(tuple(as_formula(rule[name]) for name in start))
    return tuple(map(as_formula, start.values())), Lambda((clock, *start), body)


class Ode:
    """An initial value problem that starts at time 0.

    >>> prevalence = Ode(time="t", start={"y": "Y0"}, slopes={"y": "2*P*y*(1 - y)"}).value("y", at="t")
    """

    def __init__(self, *, time: str, start: Mapping[str, Formula], slopes: Mapping[str, Formula]) -> None:
        self._start, self._slopes = _system(time, start, slopes)

    def value(self, observable: Formula, *, at: Formula) -> Expr:
        function = Lambda(self._slopes.variables, as_formula(observable))
        return OdeValue(self._start, self._slopes, function, as_formula(at))


class Recurrence:
    """A state that is updated in whole steps. `index` counts the steps already done.

    >>> total = Recurrence(index="j", start={"y": 0}, update={"y": "y + j"}).value("y", after="n")
    """

    def __init__(self, *, index: str, start: Mapping[str, Formula], update: Mapping[str, Formula]) -> None:
        self._start, self._update = _system(index, start, update)

    def value(self, observable: Formula, *, after: Formula) -> Expr:
        function = Lambda(self._update.variables, as_formula(observable))
        return RecurrenceValue(self._start, self._update, function, as_formula(after))


def root_of(formula: Formula, variable: str, lower: Formula, upper: Formula) -> Expr:
    """The only value of `variable` between two bounds at which `formula` is 0."""
    return Root(Lambda((variable,), as_formula(formula)), as_formula(lower), as_formula(upper))


def computed(function: Target, *arguments: Formula, tolerance: float = 1e-9) -> Expr:
    """What a solver returns, good to a relative `tolerance`. `function` may be named as "package.module:function"."""
    return Computed(target_name(function), tuple(map(as_formula, arguments)), "solver", tolerance)


def simulated(function: Target, *arguments: Formula) -> Expr:
    """What a simulation estimates. `function` takes the keyword `seed` and returns a mean and its standard error."""
    return Computed(target_name(function), tuple(map(as_formula, arguments)), "simulation")


def target_name(function: Target) -> str:
    """A name by which a worker process can find `function` again."""
    if isinstance(function, str):
        return function
    source = inspect.getsourcefile(inspect.unwrap(function))
    if source is None or not Path(source).is_file() or not function.__qualname__.isidentifier():
        raise InputError(f"{function.__qualname__} must be defined at the top level of a file, for workers to load it")
    module = inspect.getmodule(function)
    place = module.__name__ if module and module.__package__ else Path(source).resolve()
    return f"{place}:{function.__name__}"
