"""What a reader can look up in two papers, and their functions against model-labelled values and the solvers."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from derivations.entries import ClosedForm
from derivations.loading import builtin_paper, load_target
from derivations.notation import parse_expression
from numeric.formulas import rapatski, romero_severson
from numeric.reference import evaluate

DATA = Path(__file__).parents[1] / "data"
ROWS = [json.loads(line) for line in (DATA / "romero_severson_values.jsonl").read_text().splitlines()]
RAPATSKI = json.loads((DATA / "rapatski_values.json").read_text())
EXAMPLE = next(row["arguments"] for row in ROWS if row["function"] == "epidemic_probability_uniform")


def in_floats(function, arguments):
    is_closed = isinstance(function, ClosedForm)
    fast = getattr(romero_severson, function.name) if is_closed else load_target(function.target)
    return fast(**{name: float(Fraction(text)) for name, text in arguments.items()})


def exactly(formula, arguments):
    return evaluate(formula, {name: parse_expression(text) for name, text in arguments.items()}, digits=35).ball


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["function"])
def test_romero_severson_has_the_reference_values(row):
    function = builtin_paper("romero_severson").functions[row["function"]]
    assert in_floats(function, row["arguments"]) == pytest.approx(float(row["value"]), rel=1e-12, abs=0)
    assert abs(exactly(function.formula / parse_expression(row["value"]) - 1, row["arguments"])) < 1e-23


@pytest.mark.parametrize(
    "change", [{"beta2": "0"}, {"beta1": "0", "theta": "9"}, {"beta2": "3/10", "delta2": "1/2"}, {"theta": "1/10"}]
)
def test_the_exact_chance_of_an_epidemic_agrees_with_the_solver_in_special_cases(change):
    function, arguments = builtin_paper("romero_severson").functions["epidemic_probability"], {**EXAMPLE, **change}
    assert float(exactly(function.formula, arguments).real) == pytest.approx(in_floats(function, arguments), rel=1e-12)


def test_rapatski_has_the_reference_values():
    for row in RAPATSKI["from_core"]:
        groups = rapatski.group_susceptible_from_core(row["S1"], [231, 81, 33, 15, 3, 0], 231)
        assert groups.tolist() == pytest.approx(row["S_j"], rel=1e-12)
    for row in RAPATSKI["from_total"]:
        assert rapatski.susceptible_fraction(row["A"]) == pytest.approx(row["S"], abs=1e-9)
        assert rapatski.bathhouse_susceptible(row["A"]) == pytest.approx(row["S_star"], abs=1e-9)
    for row in RAPATSKI["growth_reproduction_number"]:
        assert rapatski.growth_reproduction_number(1e6, row["years"], row["T"]) == pytest.approx(
            row["value"], rel=1e-12
        )
    assert rapatski.reproduction_number(0.024, 0.002, 0.299) == pytest.approx(
        RAPATSKI["reproduction_number"], rel=1e-12
    )


def numbered(chapter, last):
    return [f"{chapter}.{number}" for number in range(1, last + 1)]


@pytest.mark.parametrize(
    ("name", "equations"),
    [
        ("romero_severson", [*numbered(3, 4), "Table 1", "Table 2"]),
        ("rapatski", [*numbered(1, 15), *numbered(2, 35), "A.1", "B.1", "Appendix C", "Appendix D"]),
        ("rapatski", [*numbered("Table 1", 4), *numbered("Table 2", 2)]),
    ],
)
def test_every_numbered_equation_and_table_has_a_claim(name, equations):
    assert set(equations) <= {claim.equation for claim in builtin_paper(name).claims}


@pytest.mark.parametrize("figure", builtin_paper("rapatski").figures, ids=lambda figure: figure.label)
def test_every_figure_of_rapatski_has_curves_in_per_cent(figure):
    series = [points for target in figure.targets for points in load_target(target)()]
    assert series or figure.curves
    assert all(len(points.x) == len(points.y) and 0 <= min(points.y) < max(points.y) <= 100 for points in series)
