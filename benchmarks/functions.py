"""Time the generated functions beside lambdify, numexpr and SymEngine, with Numba and without.

python benchmarks/functions.py [FUNCTION ...] [--points N] [--repeats N] [--uniform] [--scalar NAME=VALUE]
"""

from __future__ import annotations

import argparse
import importlib
import importlib.util
import subprocess
import sys
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from random import Random
from typing import Any

import numpy as np
import sympy

from checks.prover.translate import to_sympy
from checks.workers.pool import available_cores
from derivations.entries import ClosedForm
from derivations.expr import Piecewise
from derivations.loading import builtin_paper
from numeric.generate.measure import reference_value, relative_error
from numeric.generate.plan import Plan

# The least speed-up over lambdify that each function should reach, with Numba and without.
TARGETS = {
    "romero_severson.reproduction_number": (5, 2),
    "romero_severson.offspring_variance": (30, 5),
    "cardell_kanouse.mean_susceptibility": (1, 1),
    "cardell_kanouse.uninfected_fraction": (1, 1),
    "cardell_kanouse.infected_fraction": (1, 1),
    "cardell_kanouse.mean_infectivity": (1, 1),
    "cdc_logistic.prevalence": (None, None),
}
Function = Callable[..., Any]


def peers(form: ClosedForm) -> dict[str, Function]:
    """They get the formula as the paper's file has it, less any piece for a removable singularity."""
    formula = form.formula.values[0] if isinstance(form.formula, Piecewise) else form.formula
    symbols = [sympy.Symbol(name) for name in form.parameters]
    expression = to_sympy(formula, dict(zip(form.parameters, symbols, strict=True)))
    found = {
        "lambdify": sympy.lambdify(symbols, expression, "numpy"),
        "lambdify, CSE": sympy.lambdify(symbols, expression, "numpy", cse=True),
    }
    if importlib.util.find_spec("numexpr"):
        found["numexpr"] = sympy.lambdify(symbols, expression, "numexpr")
    if importlib.util.find_spec("symengine"):
        compiled = importlib.import_module("symengine").Lambdify(symbols, expression, cse=True)
        found["SymEngine"] = lambda *columns: compiled(np.stack(np.broadcast_arrays(*columns), axis=-1))
    return found


def without_numba(module: Any, function: Function) -> Function:
    def call(*columns: Any) -> Any:
        compiled, module._compiled = module._compiled, lambda quick: None
        try:
            return function(*columns)
        finally:
            module._compiled = compiled

    return call


def sample(form: ClosedForm, draw: Callable[[], Any], scalars: dict[str, float]) -> list[Any]:
    columns = {name: scalars[name] if name in scalars else draw() for name in form.parameters}
    if "a_lag" in columns:
        columns["a"] = columns["a"] + columns["a_lag"]
    return list(columns.values())


def worst_error(function: Function, columns: list[Any], true: list[complex | None]) -> float:
    with np.errstate(all="ignore"):
        return max(relative_error(x, y) for x, y in zip(function(*columns), true, strict=True) if y is not None)


def peak_bytes(function: Function, columns: list[Any]) -> int:
    tracemalloc.start()
    function(*columns)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def compare(name: str, options: argparse.Namespace) -> None:
    points, repeats = options.points, options.repeats
    paper, function_name = name.split(".")
    form, module = builtin_paper(paper).functions[function_name], importlib.import_module(f"numeric.formulas.{paper}")
    assert isinstance(form, ClosedForm)
    ours = getattr(module, function_name)
    contenders = {**peers(form), "workings, no jit": without_numba(module, ours)}
    if importlib.util.find_spec("numba"):
        contenders["workings"] = ours
    draw = np.random.default_rng(0).uniform
    usual = partial(draw, 0.1, 5, points) if options.uniform else lambda: 10 ** draw(-0.5, 0.5, points)
    columns, wide = sample(form, usual, dict(options.scalar)), sample(form, lambda: 10 ** draw(-12, 12, 200), {})
    plan = Plan(form.formula, form.parameters, form.assumptions)
    true = [reference_value(plan, point) for point in zip(*wide, strict=True)]
    seconds = dict.fromkeys(contenders, np.inf)
    # Taking turns gives each the same machine, and shuffling the same chance of memory that is already mapped.
    # The first round pays for compiling.
    for turn in range(repeats + 1):
        for label, function in Random(turn).sample(list(contenders.items()), len(contenders)):
            seconds[label] = min(seconds[label], timeit.timeit(partial(function, *columns), number=1))
    targets = dict(zip(("workings", "workings, no jit"), TARGETS[name], strict=True))
    print(f"\n{name}\n{'':18}{'ms':>8}{'speed-up':>10}{'scalar, us':>12}{'memory':>8}{'error':>8}")
    for label, function in contenders.items():
        ratio, scalars = seconds["lambdify"] / seconds[label], [float(np.ravel(x)[0]) for x in columns]
        scalar = min(timeit.repeat(partial(function, *scalars), number=200, repeat=5)) / 200
        memory, target = peak_bytes(function, columns) / (8 * points), targets.get(label)
        print(
            f"{label:18}{seconds[label] * 1e3:8.1f}{ratio:9.1f}x{scalar * 1e6:12.1f}{memory:7.1f}x"
            f"{worst_error(function, wide, true):8.0e}"
            + (f"  target {target}x {'met' if ratio >= target else 'MISSED'}" if target else "")
        )


def start_up(statement: str) -> float:
    run = partial(subprocess.run, [sys.executable, "-c", statement], check=True)
    return min(timeit.repeat(run, number=1, repeat=3))


def assignment(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    return name, float(value)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("functions", nargs="*", metavar="FUNCTION", help="time only these, such as prevalence")
    parser.add_argument("--uniform", action="store_true", help="arguments from 0.1 to 5, not 10^-0.5 to 10^0.5")
    parser.add_argument("--scalar", action="append", default=[], type=assignment, metavar="NAME=VALUE")
    parser.add_argument("--points", type=int, default=10**6)
    parser.add_argument("--repeats", type=int, default=9)
    options = parser.parse_args()
    known = {name.partition(".")[2]: name for name in TARGETS}
    if unknown := [name for name in options.functions if name not in known]:
        parser.error(f"no function {unknown[0]}; choose from {', '.join(known)}")
    print(f"{options.points:,} points on {available_cores()} cores, best of {options.repeats}.")
    print("Memory is the peak over the size of the output. Error is the worst at 200 points from 1e-12 to 1e12.")
    for name in options.functions or known:
        compare(known[name], options)
    if options.functions:
        return

    print("\nHaskey's mean at one point")
    haskey = importlib.import_module("numeric.formulas.srivenkataramana_rao").haskey_mean_susceptibles
    for n, tau in (50, 0.002), (1000, 0.001), (5000, 1e-6), (5000, 0.0017):
        print(f"n = {n:<5} tau = {tau:<7} {timeit.timeit(partial(haskey, n, tau), number=1) * 1e3:8.1f} ms")

    print("\nA new process")
    module = "from numeric.formulas.romero_severson import *"
    for label, statement in {
        "import numpy": "import numpy",
        "import numpy and sympy": "import numpy, sympy",
        "import romero_severson": module,
        "and a first large call": f"{module}; import numpy; reproduction_number(*[numpy.ones({options.points})] * 8)",
    }.items():
        print(f"{label:24}{start_up(statement):6.2f} s")


if __name__ == "__main__":
    main()
