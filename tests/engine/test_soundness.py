"""Random true identities are never refuted, and changed ones never pass."""

from hypothesis import given, settings
from hypothesis import strategies as st

from checks.engine import decide
from derivations.claim import parse_claims

LEAVES = st.sampled_from(["x", "y", "2", "1/3", "(x - 7)", "(y/1000)"])
# Each is real and defined for all real arguments.
SHAPES = ["({} + {})", "({} - {})", "({}*{})", "({}/(1 + ({})^2))", "(sin({}) + {})", "(abs({})*{})", "Max({}, {})"]
FORMULAS = st.recursive(LEAVES, lambda f: st.builds(str.format, st.sampled_from(SHAPES), f, f), max_leaves=3)
IDENTITIES = st.sampled_from(
    [
        ("(A + B)^2", "(A)^2 + 2*A*B + (B)^2"),
        ("sin(A + B)", "sin(A)*cos(B) + cos(A)*sin(B)"),
        ("sqrt((A)^2)*B", "abs(A)*B"),
        ("Max(A, B) + Min(A, B)", "A + B"),
        ("log((1 + (A)^2)*(2 + cos(B)))", "log(1 + (A)^2) + log(2 + cos(B))"),
        ("Sum(A + j*B, (j, 1, 4))", "4*A + 10*B"),
        ("Subs(Derivative(atan(t*A), t), t, B)", "A/(1 + (A*B)^2)"),
        ("Integral(A + 2*t, (t, 0, B))", "A*B + (B)^2"),
    ]
)
CHANGES = st.sampled_from(["1", "-x^2", "1/10^60", "exp(-300)", "Max(0, x - 500)", "(abs(y) - y)"])


def verdict_on(identity, a, b, change="0"):
    left, right = (side.replace("A", f"({a})").replace("B", f"({b})") for side in identity)
    return decide(parse_claims(f"{left} = {right} + {change}")[0], budget=60)


@settings(max_examples=25)
@given(IDENTITIES, FORMULAS, FORMULAS)
def test_a_true_identity_holds(identity, a, b):
    verdict = verdict_on(identity, a, b)
    assert verdict.holds, verdict


@settings(max_examples=40)
@given(IDENTITIES, FORMULAS, FORMULAS, CHANGES)
def test_a_changed_identity_never_passes(identity, a, b, change):
    verdict = verdict_on(identity, a, b, change)
    assert not verdict.holds, verdict
