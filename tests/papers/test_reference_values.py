"""The functions of three papers against model-labelled values from the defining integrals, chains and ODEs."""

import importlib
import json
from fractions import Fraction
from pathlib import Path

import pytest

from derivations.entries import ClosedForm
from derivations.loading import load_target
from derivations.notation import parse_expression
from numeric.reference import evaluate

PAPERS = ("cardell_kanouse", "srivenkataramana_rao", "cdc_logistic")
DATA = Path(__file__).parents[1] / "data"


def paper_named(name):
    return importlib.import_module(f"derivations.papers.{name}").paper


def rows(keep):
    for name in PAPERS:
        for row in map(json.loads, (DATA / f"{name}_values.jsonl").read_text().splitlines()):
            function = paper_named(name).functions[row["function"]]
            if keep(function):
                place = ",".join(row["arguments"].values())
                yield pytest.param(name, function, row["arguments"], row["value"], id=f"{function.name}({place})")


@pytest.mark.parametrize(("paper", "function", "arguments", "value"), list(rows(lambda f: f.formula is not None)))
def test_formula_has_the_reference_value_to_24_digits(paper, function, arguments, value):
    point = {name: parse_expression(text) for name, text in arguments.items()}
    found = evaluate(function.formula / parse_expression(value) - 1, point, digits=30 + int(arguments.get("n", 0)))
    assert abs(found.ball) < 1e-24


@pytest.mark.parametrize(("paper", "function", "arguments", "value"), list(rows(lambda f: True)))
def test_fast_function_has_the_reference_value(paper, function, arguments, value):
    if isinstance(function, ClosedForm):
        fast, tolerance = getattr(importlib.import_module(f"numeric.formulas.{paper}"), function.name), 1e-12
    else:
        fast, tolerance = load_target(function.target), 1e-10
    found = fast(**{name: float(Fraction(text)) for name, text in arguments.items()})
    assert found == pytest.approx(float(value), rel=tolerance, abs=0)


@pytest.mark.parametrize(("paper", "last"), [("cardell_kanouse", 48), ("srivenkataramana_rao", 4)])
def test_every_numbered_equation_can_be_looked_up(paper, last):
    assert all(paper_named(paper).find(str(number)) for number in range(1, last + 1))
