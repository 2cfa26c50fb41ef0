"""Haskey's formula for the mean of the simple stochastic epidemic."""

from derivations.paper import Paper, Step
from derivations.processes import MarkovChain

SIMPLE_EPIDEMIC = MarkovChain(start={"h": 0}, jumps=[("(h + 1)*(n - h)", {"h": "h + 1"})])


def _series(
    coefficient: str = "r*binomial(n, r)",
    constant: str = "2 - KroneckerDelta(2*r, n + 1)",
    inner_sum: str = "Sum(u^(-1), (u, r, n - r))",
    last: str = "floor((n + 1)/2)",
) -> str:
    """The corrected series, or the series with some of its parts as they are printed."""
    braces = f"(n - 2*r + 1)^2*tau + {constant} - (n - 2*r + 1)*{inner_sum}"
    return f"Sum({coefficient}*({braces})*exp(-r*(n - r + 1)*tau), (r, 1, {last}))"


def add_to(paper: Paper) -> None:
    paper.section(
        "Haskey's mean",
        "With one initial spreader the rates (2) come in equal pairs, so (3) fails and terms in tau exp(-k tau) "
        "appear. The paper quotes Haskey's series for the mean. We compare it with the chain itself, one part at a "
        "time: each erratum after the first leaves one part as transcribed and repairs the others.",
    )
    paper.symbol("n", "number of susceptibles at the start", "n in integers, n >= 1")
    paper.symbol("tau", "time in units of 1/beta", "tau >= 0", latex=r"\tau")
    paper.define(
        "S_bar", SIMPLE_EPIDEMIC.mean("n - h", at="tau"), "mean number still susceptible", latex=r"\bar{S}(\tau)"
    )
    paper.define("H_tau", SIMPLE_EPIDEMIC.mean("h", at="tau"), "mean number infected", latex=r"\bar{H}(\tau)")
    paper.chain(
        "haskey-mean",
        "S_bar",
        Step(f"= {_series()}", "Haskey's series, with one term for each distinct rate r(n - r + 1)", added=True),
        Step(
            f"= {_series(inner_sum='(harmonic(n - r) - harmonic(r - 1))')}",
            "the inner sum is a difference of harmonic numbers",
            added=True,
        ),
        title="Mean number of susceptibles",
    )
    paper.function(
        "haskey_mean_susceptibles(n, tau)", "mean number of n susceptibles left by one spreader", of="haskey-mean"
    )
