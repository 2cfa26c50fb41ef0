import pytest

from derivations.claim import parse_assumptions
from derivations.notation import parse_expression
from derivations.tree import free_symbols
from numeric.generate.module import Function, write_module
from numeric.generate.plan import Plan


@pytest.fixture
def generated():
    """The plan and the function for a formula. Its rewrites are taken on trust, since the reference is the judge."""

    def build(text, assume=()):
        formula, assumptions = parse_expression(text), parse_assumptions(assume)
        plan = Plan(formula, tuple(sorted(free_symbols(formula, *assumptions))), assumptions)
        names = {}
        exec(write_module("test", [Function("f", "", "a test", plan)], measured=False).source, names)
        return plan, names["f"]

    return build
