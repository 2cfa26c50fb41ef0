"""Setting out the processes behind a formula: a table of rates, an ODE, a recurrence."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from checks.lessons.model import Block, Line, Math, Note, Prose, Table, joined
from derivations import expr as e
from derivations.expr import Expr
from derivations.latex_names import grouped, name_to_latex
from derivations.tree import children, walk

PROCESSES = (e.ChainMean, e.ChainTotal, e.OdeValue, e.RecurrenceValue, e.Computed)


class ProcessNotes:
    """Each process is set out where it first appears, and after that only a new start is mentioned."""

    def __init__(self) -> None:
        self._starts: dict[Expr, tuple[Expr, ...]] = {}
        self._programs: set[str] = set()

    def behind(self, formulas: Sequence[Expr], names: Mapping[str, str]) -> Iterator[Block]:
        for node in walk(*formulas):
            match node:
                case e.Computed(target) if target not in self._programs:
                    self._programs.add(target)
                    yield _program(node)
                case (
                    e.ChainMean(start, rule)
                    | e.ChainTotal(start, rule)
                    | e.OdeValue(start, rule)
                    | e.RecurrenceValue(start, rule)
                ) if self._starts.get(rule) != start:
                    values = zip(rule.variables[-len(start) :], start, strict=True)
                    begins = joined(Math(e.Relation(e.Sym(name), "=", value), names) for name, value in values)
                    if rule in self._starts:
                        yield Note("Process", ("the same as before, now starting from ", *begins))
                    else:
                        yield from _set_out(node, rule, begins, names)
                    self._starts[rule] = start


def _program(node: e.Computed) -> Note:
    place, _, name = node.target.rpartition(":")
    where = place.replace("\\", "/").rpartition("/")[2]
    if node.kind == "simulation":
        return Note("Simulated", (f"{name} is estimated by the Python function of that name in {where}",))
    return Note("Computed", (f"{name} is the Python function of that name in {where}",))


def _set_out(node: Expr, rule: e.Lambda, begins: Prose, names: Mapping[str, str]) -> Iterator[Block]:
    if isinstance(node, e.ChainMean | e.ChainTotal):
        yield Note("Markov chain", ("it starts from ", *begins, " and jumps at these rates"))
        yield Table(("Jump", "Rate"), tuple(_jump(rule.variables, row, names) for row in children(rule.body)))
        return
    clock, *state = rule.variables
    equations = zip(state, children(rule.body), strict=True)
    at_zero = Math(e.Relation(e.Sym(clock), "=", e.ZERO), names)
    if isinstance(node, e.OdeValue):
        yield Note("Differential equation" + "s" * (len(state) > 1), ("starting from ", *begins, " at ", at_zero))
        for name, slope in equations:
            derivative = e.Derivative(e.Lambda((clock,), e.Sym(name)), e.Sym(clock), e.ONE)
            yield Line(left=Math(derivative, names), sign="=", right=Math(slope, names))
        return
    yield Note("Recurrence", ("starting from ", *begins, " at ", at_zero))
    latex = {name: names.get(name) or name_to_latex(name) for name in rule.variables}
    now = {**names, **{name: f"{grouped(latex[name])}_{{{latex[clock]}}}" for name in state}}
    for name, update in equations:
        following = Math(e.Apply(name, (e.Sym(clock) + 1,)), {**names, name: f"{grouped(latex[name])}_{{#1}}"})
        yield Line(left=following, sign="=", right=Math(update, now))


def _jump(state: Sequence[str], row: Expr, names: Mapping[str, str]) -> tuple[Prose, Prose]:
    rate, *targets = children(row)
    moves = [(e.Sym(name), to) for name, to in zip(state, targets, strict=True) if to != e.Sym(name)]
    return joined((Math(name, names), " → ", Math(to, names)) for name, to in moves), (Math(rate, names),)
