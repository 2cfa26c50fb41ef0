from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derivations import expr as e
from derivations.claim import parse_claims
from derivations.errors import InputError
from derivations.notation import parse_conditions, parse_expression, parse_relations
from derivations.tree import free_symbols, rational_value, substitute

NAMES = st.sampled_from(["x", "y", "I", "E", "S", "N", "Q", "lambda", "beta", "gamma", "a_lag", "θ"])
LEAVES = st.one_of(NAMES.map(e.Sym), st.integers(0, 9).map(e.number), st.sampled_from([e.PI, e.INFINITY]))


def branches(formulas):
    functions = st.builds(e.Lambda, st.tuples(NAMES), formulas)
    several = st.lists(formulas, min_size=2, max_size=3).map(tuple)
    relations = st.builds(e.Relation, formulas, st.sampled_from(["<", "<=", "=", "!="]), formulas)
    return st.one_of(
        st.builds(e.Neg, formulas),
        st.builds(e.Add, several),
        st.builds(e.Mul, several),
        st.builds(e.Div, formulas, formulas),
        st.builds(e.Pow, formulas, formulas.filter(lambda exponent: free_symbols(exponent))),
        st.builds(e.Call, st.sampled_from(["sin", "sqrt", "gamma", "abs"]), st.tuples(formulas)),
        st.builds(e.Apply, st.just("f"), several),
        *(st.builds(kind, functions, formulas, formulas) for kind in (e.Integral, e.Sum, e.Product)),
        st.builds(e.Subs, functions, formulas),
        st.builds(e.Limit, functions, formulas, st.sampled_from(["+", "-", "+-"])),
        st.builds(lambda f, n: e.Derivative(f, e.Sym(f.variables[0]), e.number(n)), functions, st.integers(1, 3)),
        st.builds(e.Piecewise, st.tuples(formulas, formulas), st.tuples(relations, st.just(e.TRUE))),
    )


@settings(max_examples=300)
@given(st.recursive(LEAVES, branches, max_leaves=10))
def test_a_printed_formula_reads_back_as_itself(formula):
    assert parse_expression(str(formula)) == formula


@settings(max_examples=300)
@given(st.text("xy12.e+-*/^()=<, !f[]'\"_", max_size=14))
def test_any_text_is_read_or_refused(text):
    try:
        links = parse_relations(text)
    except InputError as error:
        assert str(error)
    else:
        assert [parse_relations(str(link))[0] for link in links] == links


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1*4", 2),
        ("1/2/4", Fraction(1, 8)),
        ("1/2*4", 2),
        ("1 - 2 - 3", -4),
        ("0.1", Fraction(1, 10)),
        ("1e-3", Fraction(1, 1000)),
        ("3² − 2×4", 1),
    ],
)
def test_precedence_and_exact_decimals(text, value):
    assert rational_value(parse_expression(text)) == value


def test_names_that_sympy_reserves_are_ordinary_symbols():
    names = ("I", "E", "S", "N", "Q", "lambda", "beta", "gamma", "e")
    assert free_symbols(parse_expression(" + ".join(names))) == names


def test_a_chain_gives_one_claim_for_each_link():
    assert [str(claim) for claim in parse_claims("a = b <= c")] == ["a = b", "b <= c"]
    assert [str(c) for c in parse_conditions("0 < b < a, n in integers")] == ["0 < b", "b < a", "n in integers"]


def test_substitution_does_not_capture():
    formula = substitute(parse_expression("Integral(x*y, (x, 0, 1))"), {"y": e.Sym("x")})
    assert str(formula) == "Integral(x_1*x, (x_1, 0, 1))"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x + = 1", "column 5: expected a number"),
        ("2x = 1", "column 2: an operator is missing"),
        ("(x = 1", "column 4: expected ')'"),
        ("x = 1)", "column 6"),
        ("x + 1", "a relation"),
        ("n! = 1", "write factorial(n)"),
        ("sin(x, y) = 1", "sin takes 1 argument"),
        ("k(k + 1) = k", "write k*(...)"),
        ("integrate(x, x) = 1", "write Integral"),
        ("__import__('os').getcwd() = 1", "column 17"),
        ("9^9^9^9 = 1", "too large"),
        ("factorial(10^10) = 1", "too large"),
        ("1e99999 = 1", "digits at most"),
        pytest.param("(" * 10_000 + "x" + ")" * 10_000 + " = x", "nested", id="brackets"),
        pytest.param("-" * 10_000 + "x = x", "nested", id="signs"),
        pytest.param("x" + "/x" * 10_000 + " = x", "nested", id="quotients"),
        pytest.param("x+" * 100_000 + "x = x", "characters", id="length"),
    ],
)
def test_bad_text_is_refused_with_its_place_and_cause(text, message):
    with pytest.raises(InputError) as refusal:
        parse_claims(text)
    assert message in str(refusal.value)
    assert len(str(refusal.value)) < 400
