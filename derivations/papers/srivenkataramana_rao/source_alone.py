"""Case B: the source alone, and how long an epidemic takes."""

from derivations.paper import Paper, Step
from derivations.papers.srivenkataramana_rao.births import BIRTHS
from derivations.processes import MarkovChain

_SOURCE_ALONE = MarkovChain(start={"h": 0}, jumps=[("(N - h)*alpha", {"h": "h + 1"})])
_BELOW_H = "Piecewise((1, h < H), (0, True))"


def add_to(paper: Paper) -> None:
    _law(paper)
    _shape_of_case_a(paper)
    _duration(paper)
    _duration_in_case_a(paper)


def _law(paper: Paper) -> None:
    paper.section(
        "Case B: the source alone",
        "With β = 0 nobody infects anyone else. Each person then waits an independent exponential time, so the "
        "number infected is binomial.",
    )
    paper.define("P_B(H)", _SOURCE_ALONE.mean("KroneckerDelta(h, H)", at="t"), "law of H(t)", latex=r"P_B\{H(t) = #1\}")
    paper.define("H_B", _SOURCE_ALONE.mean("h", at="t"), "mean number infected", latex=r"\bar{H}_B(t)")
    paper.define("n", "N - H", "number still susceptible")
    paper.erratum(
        "binomial-law",
        printed="P_B(H) = binomial(N, H)*(1 - exp(-alpha))^H*exp(-alpha*t*n)",
        corrected="P_B(H) = binomial(N, H)*(1 - exp(-alpha*t))^H*exp(-alpha*t*n)",
        kind="misprint",
        note="As transcribed, t is missing from the first exponent, so the formula is right only at t = 1.",
        title="The binomial law",
        uses="birth-rate",
    )
    paper.chain(
        "binomial-mean",
        "H_B",
        Step(
            "= Sum(h*binomial(N, h)*(1 - exp(-alpha*t))^h*exp(-alpha*t*(N - h)), (h, 0, N))",
            "weight each number by its chance",
            added=True,
        ),
        Step("= N*(1 - exp(-alpha*t))", "the mean of a binomial is N times the chance for one person"),
        title="Mean number infected",
        uses="binomial-law",
    )
    paper.claim(
        "binomial-curve",
        "Derivative(H_B, t) = N*alpha*exp(-alpha*t)",
        "differentiate the mean",
        title="The epidemic curve",
        uses="binomial-mean",
    )
    paper.claim(
        "binomial-curve-falls",
        "Derivative(N*alpha*exp(-alpha*t), t) < 0",
        "fewer and fewer people are left to infect",
        title="The epidemic curve always falls",
        uses="binomial-curve",
    )
    for call, meaning, label in (
        ("probability(N, alpha, t, H)", "chance that H are infected at time t", "law"),
        ("mean_infected(N, alpha, t)", "mean number infected", "mean"),
        ("epidemic_curve(N, alpha, t)", "mean rate of infection", "curve"),
    ):
        paper.function(f"source_only_{call}", f"{meaning}, in case B", of=f"binomial-{label}")


def _shape_of_case_a(paper: Paper) -> None:
    slope = "N*alpha*((N - 1)*beta - alpha)"
    paper.chain(
        "first-slope",
        "Subs(Derivative(curve, t), t, 0)",
        Step("= lambda(0)*(lambda(1) - lambda(0))", "at first the only possible jump is from 0 to 1", added=True),
        Step(f"= {slope}", "put in (1)", added=True),
        title="The slope of the epidemic curve of case A at the start",
        uses="epidemic-curve",
    )
    paper.erratum(
        "curve-first-rises",
        printed=f"{slope} > 0",
        condition="(N - 1)*beta > alpha",
        note="The curve of case A starts upward only if the first infected person adds more to the rate than the loss "
        "of one susceptible takes away. Where α = β, that needs at least three people.",
        title="In case A the epidemic curve first rises",
        assume="beta > 0",
        uses="first-slope",
    )


def _duration(paper: Paper) -> None:
    paper.section(
        "Duration",
        "The time to reach H infections is a sum of exponential waits, one in each state below H. The mean of each "
        "wait is the reciprocal of its rate.",
    )
    paper.define("T_B", _SOURCE_ALONE.total(_BELOW_H), "mean time to reach H in case B", latex="E(t_H)")
    paper.chain(
        "mean-duration",
        "T_B",
        Step("= 1/alpha*Sum(1/(N - i + 1), (i, 1, H))", "the wait for infection i has the rate (N - i + 1)α"),
        Step("= (harmonic(N) - harmonic(N - H))/alpha", "the sum is a difference of harmonic numbers", added=True),
        title="Mean time to reach H infections",
    )
    paper.function("source_only_mean_time(N, alpha, H)", "mean time to H infections, in case B", of="mean-duration")
    paper.symbol("P", "share of the population infected, H/N", "0 < P < 1", latex="P")
    paper.define("T(N, H)", "(harmonic(N) - harmonic(N - H))/alpha", "that mean time, for any size")
    paper.claim(
        "duration-for-large-populations",
        "Limit(T(size, P*size), size, oo) = -(1/alpha)*log(1 - P)",
        "a large harmonic number is the logarithm plus a constant, and the constants cancel",
        title="Mean time to reach a share of a large population",
        uses="mean-duration",
    )
    paper.function(
        "source_only_time_to_share(alpha, P)",
        "mean time to infect the share P of a large population, in case B",
        of="duration-for-large-populations",
    )
    paper.erratum(
        "duration-and-size",
        printed="T(2*N, 2*H) = T(N, H)",
        corrected="Limit(T(2*size, 2*P*size) - T(size, P*size), size, oo) = 0",
        kind="conditional",
        note="The time to reach a given share is free of N only in the limit of a large population.",
        title="The time to reach a share does not depend on N",
        uses="mean-duration",
    )


def _duration_in_case_a(paper: Paper) -> None:
    paper.symbol("beta", "rate at which one person infects another", "beta > 0")
    paper.define("T_A", BIRTHS.total(_BELOW_H), "mean time to reach H in case A", latex="E_A(t_H)")
    time = "(harmonic({N}) - harmonic({N} - {H}) + digamma(alpha/beta + {H}) - digamma(alpha/beta))/(alpha + beta*{N})"
    paper.chain(
        "mean-duration-with-mixing",
        "T_A",
        Step("= Sum(1/lambda(h), (h, 0, H - 1))", "add up the mean waits", added=True),
        Step("= Sum(1/(N - h) + 1/(alpha/beta + h), (h, 0, H - 1))/(alpha + beta*N)", "partial fractions", added=True),
        Step("= " + time.format(N="N", H="H"), "for the digamma function, ψ(x + 1) − ψ(x) = 1/x", added=True),
        title="Mean time to reach H infections in case A",
        uses="birth-rate",
    )
    paper.function(
        "mean_time(N, alpha, beta, H)", "mean time to H infections, in case A", of="mean-duration-with-mixing"
    )
    paper.claim(
        "large-populations-are-faster",
        f"Limit({time.format(N='size', H='P*size')}, size, oo) = 0",
        "the numerator grows like the logarithm of the size, and the denominator like the size",
        title="In case A, a large population reaches a given share sooner",
        uses="mean-duration-with-mixing",
    )
    paper.symbol("beta", "rate at which one person infects another", "beta >= 0")
    paper.define("H_end", BIRTHS.mean("h", at="oo"), "mean number infected in the end", latex=r"\bar{H}(\infty)")
    paper.claim(
        "everyone-is-infected",
        "H_end = N",
        "every rate below N is positive",
        title="In cases A and B everyone is infected in the end",
        uses="birth-rate",
    )
