"""Haskey's formula for the mean of the simple stochastic epidemic."""

from derivations.figures import Axis, Curve
from derivations.paper import Paper, Step
from derivations.processes import MarkovChain

_SIMPLE_EPIDEMIC = MarkovChain(start={"h": 0}, jumps=[("(h + 1)*(n - h)", {"h": "h + 1"})])
_HARMONIC = "(harmonic(n - r) - harmonic(r - 1))"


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
    _corrected(paper)
    _as_transcribed(paper)
    _curve(paper)


def _corrected(paper: Paper) -> None:
    paper.section(
        "Haskey's mean",
        "With one initial spreader the rates (2) come in equal pairs, so (3) fails and terms in τ·exp(−kτ) "
        "appear. The paper quotes Haskey's series for the mean. We compare it with the chain itself, one part at a "
        "time: each erratum after the first leaves one part as transcribed and repairs the others.",
    )
    paper.symbol("n", "number of susceptibles at the start", "n in integers, n >= 1")
    paper.symbol("tau", "time in units of 1/β", "tau >= 0", latex=r"\tau")
    paper.define(
        "S_bar", _SIMPLE_EPIDEMIC.mean("n - h", at="tau"), "mean number still susceptible", latex=r"\bar{S}(\tau)"
    )
    paper.define("H_tau", _SIMPLE_EPIDEMIC.mean("h", at="tau"), "mean number infected", latex=r"\bar{H}(\tau)")
    paper.claim(
        "time-scale",
        "H_bar = Subs(Subs(H_tau, tau, beta*t), n, N)",
        "every rate in (2) has the factor β, which a change of the unit of time removes",
        title="The time τ = βt",
        assume="alpha = beta",
        uses="one-spreader-rate",
    )
    paper.chain(
        "haskey-mean",
        "S_bar",
        Step(f"= {_series()}", "Haskey's series, with one term for each distinct rate r(n - r + 1)", added=True),
        Step(
            f"= {_series(inner_sum=_HARMONIC)}",
            "the inner sum is a difference of harmonic numbers",
            added=True,
        ),
        title="Mean number of susceptibles",
    )
    paper.function(
        "haskey_mean_susceptibles(n, tau)", "mean number of n susceptibles left by one spreader", of="haskey-mean"
    )
    paper.claim(
        "haskey-infected",
        f"H_tau = n - {_series(inner_sum=_HARMONIC)}",
        "everyone who is not susceptible is infected",
        title="Mean number infected",
        uses="haskey-mean",
        added=True,
    )
    paper.function("haskey_mean_infected(n, tau)", "mean number infected after one spreader", of="haskey-infected")


def _as_transcribed(paper: Paper) -> None:
    correct = f"S_bar = {_series()}"
    paper.erratum(
        "haskey-series",
        printed=f"H_tau = {_series('binomial(n, r)', '2', last='n - 1')}",
        corrected=f"H_tau = n - {_series()}",
        note="As transcribed, the series differs from the mean in five ways, which the next entries take one by one. "
        "Its braces and its exponent are right.",
        title="Haskey's series as a whole",
        uses="one-spreader-rate",
    )
    paper.erratum(
        "haskey-meaning",
        printed=f"H_tau = {_series()}",
        corrected=correct,
        note="The series is n at time 0, when nobody is infected. It is the mean number still susceptible.",
        title="What the series counts",
    )
    paper.erratum(
        "haskey-coefficient",
        printed=f"S_bar = {_series(coefficient='binomial(n, r)')}",
        corrected=f"S_bar = {_series(coefficient='factorial(n)/(factorial(n - r)*factorial(r - 1))')}",
        note="The coefficient is r times the binomial coefficient. That first matters at n = 3.",
        title="The coefficient",
    )
    paper.erratum(
        "haskey-upper-limit",
        printed=f"S_bar = {_series(last='n - 1')}",
        corrected=correct,
        note="As transcribed the sum runs to n - 1. The next sentence stops it at half of n, rounded up, and is right.",
        title="The upper limit",
    )
    paper.erratum(
        "haskey-odd",
        printed=f"S_bar = {_series(constant='2')}",
        corrected=correct,
        note="For odd n the rate in the middle has no twin, so the 2 in its braces becomes 1.",
        title="The last term for odd n",
        assume="(n + 1)/2 in integers",
    )
    paper.claim(
        "haskey-even",
        f"S_bar = {_series(constant='2', last='n/2')}",
        "for even n every rate has a twin",
        title="For even n, the braces and the exponent hold as transcribed",
        assume="n/2 in integers",
        uses="haskey-series",
    )
    paper.erratum(
        "haskey-size",
        printed=f"Subs(S_bar, n, N) = Subs({_series()}, n, N - H)",
        corrected=f"Subs(S_bar, n, N) = Subs({_series()}, n, N)",
        note="As transcribed n is N - H, but a mean cannot depend on the random number H. It is the number of "
        "susceptibles at the start, when H is 0.",
        title="The meaning of n",
    )


def _curve(paper: Paper) -> None:
    paper.define(
        "rate",
        _SIMPLE_EPIDEMIC.mean("(h + 1)*(n - h)", at="tau"),
        "the epidemic curve: mean rate of infection",
        latex=r"\bar{\lambda}(\tau)",
    )
    braces = f"(n - 2*r + 1)^2*tau + 2 - KroneckerDelta(2*r, n + 1) - (n - 2*r + 1)*{_HARMONIC}"
    term = f"r*binomial(n, r)*(r*(n - r + 1)*({braces}) - (n - 2*r + 1)^2)*exp(-r*(n - r + 1)*tau)"
    paper.chain(
        "haskey-curve",
        "rate",
        Step(f"= -Derivative({_series(inner_sum=_HARMONIC)}, tau)", "the susceptibles fall at this rate", added=True),
        Step(f"= Sum({term}, (r, 1, floor((n + 1)/2)))", "the product rule, term by term", added=True),
        title="The epidemic curve from Haskey's series",
        uses=["haskey-mean", "epidemic-curve"],
    )
    paper.function("haskey_epidemic_curve(n, tau)", "mean rate of infection from one spreader", of="haskey-curve")
    paper.figure(
        "stochastic-curve",
        "The epidemic curve for 20 susceptibles and one spreader. Chance delays make it lower and later than the "
        "curve of the differential equation with the same rates.",
        Curve("haskey_epidemic_curve(20, tau)", "stochastic mean"),
        Curve("20*21^2*exp(21*tau)/(20 + exp(21*tau))^2", "deterministic", dashed=True),
        x=Axis("time in units of 1/β", "tau", 0, 0.6),
        y="mean rate of infection",
    )
