"""Every paper comes out as its file records it, and the checks on its closed forms can fail."""

from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

from checks import check
from checks.engine import decide
from checks.errata import INTRODUCTION, errata_section
from checks.status import HOLDS, status_of
from derivations.entries import ClosedForm
from derivations.expr import Add, Call, Div, Neg, Pow
from derivations.loading import builtin_paper
from derivations.papers import NAMES
from derivations.tree import free_symbols, map_children, walk

PAGE = Path(__file__).parents[2] / "docs/errata.md"
CLOSED_FORMS = {
    f"{name}.{function.name}": function
    for name in NAMES
    for function in builtin_paper(name).functions.values()
    if isinstance(function, ClosedForm)
}


@pytest.mark.parametrize("name", NAMES)
def test_the_paper_comes_out_as_recorded_and_its_errata_are_fresh(name):
    result = check(name, budget=120)
    assert [verdict for verdict in result.verdicts.values() if status_of(verdict) != HOLDS] == []
    page = PAGE.read_text(encoding="utf-8")
    assert page.startswith(INTRODUCTION)
    assert errata_section(result) in page, "run `workings check --errata docs/errata.md`"


def with_one_change(formula, kind, change):
    """Change the first part of this kind that depends on a symbol. Rounding could hide a change under `floor`."""
    rounded = set(walk(*(node for node in walk(formula) if isinstance(node, Call) and node.name == "floor")))
    parts = (node for node in walk(formula) if isinstance(node, kind) and free_symbols(node) and node not in rounded)
    target = next(parts, None)
    seen = count()

    def visit(node):
        return change(node) if node is target and not next(seen) else map_children(node, visit)

    return None if target is None else visit(formula)


MUTATIONS = {
    "sign": lambda f: with_one_change(f, Add, lambda n: Add((*n.terms[:-1], Neg(n.terms[-1])))) or -f,
    "coefficient": lambda f: with_one_change(f, Div, lambda n: n.numerator * 1001 / (n.denominator * 1000)) or f * 2,
    "exponent": lambda f: with_one_change(f, Pow, lambda n: n.base ** (n.exponent + 2)) or f**2,
}


@pytest.mark.parametrize("mutation", MUTATIONS)
@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_a_changed_closed_form_is_refuted_by_its_definition(name, mutation):
    function = CLOSED_FORMS[name]
    first, last = function.evidence[0].expanded(), function.evidence[-1].expanded()
    assumptions = tuple(dict.fromkeys(first.assumptions + last.assumptions))
    changed = replace(first, right=MUTATIONS[mutation](function.formula), assumptions=assumptions)
    verdict = decide(changed, budget=120)
    assert verdict.verdict == "refuted", verdict
