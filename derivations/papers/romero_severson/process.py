"""Table 2 and sections 2.4 and 2.5: the parameters, and the life of one infected person."""

from __future__ import annotations

from derivations.paper import Paper, Step
from derivations.papers.romero_severson.results import SUB
from derivations.processes import MarkovChain

# `first` is 1 until the contact rate is drawn again. A removed person is neither acute nor chronic.
LIFE = MarkovChain(
    start={"acute": 1, "chronic": 0, "first": 1},
    jumps=[
        ("rho*first*(acute + chronic)", {"first": 0}),
        ("delta1*acute", {"acute": 0, "chronic": 1}),
        ("omega*acute", {"acute": 0}),
        ("(omega + delta2)*chronic", {"chronic": 0}),
    ],
)
CHRONIC = {"acute": 0, "chronic": 1}


def add_to(paper: Paper) -> None:
    paper.section(
        "The model",
        "An infected person passes through a short acute stage and a long chronic stage, and may be removed in either. "
        "Contacts come at a gamma-distributed rate, which is drawn afresh at random times. The time between two draws "
        "is a behavioural interval.",
    )
    _symbols(paper)
    _clocks(paper)
    _contact_rates(paper)


def _symbols(paper: Paper) -> None:
    paper.symbol("k", "shape of the gamma law of contact rates", "k > 0", latex="k")
    paper.symbol("theta", "scale of the gamma law of contact rates", "theta > 0", latex=r"\theta")
    paper.symbol("rho", "volatility: the rate of drawing a new contact rate", "rho >= 0", latex=r"\rho")
    paper.symbol("beta1", "transmissions per contact in the acute stage", "beta1 >= 0", latex=r"\beta_1")
    paper.symbol("beta2", "transmissions per contact in the chronic stage", "beta2 >= 0", latex=r"\beta_2")
    paper.symbol("delta1", "rate of passing from the acute to the chronic stage", "delta1 > 0", latex=r"\delta_1")
    paper.symbol("delta2", "rate of death from the chronic stage", "delta2 > 0", latex=r"\delta_2")
    paper.symbol("omega", "rate of removal by other causes, in both stages", "omega >= 0", latex=r"\omega")
    paper.symbol("z", "argument of a probability generating function (PGF)", "0 <= z <= 1", latex="z")
    paper.symbol("X", "a contact rate", "X > 0", latex="X")
    paper.symbol("T1", "length of an interval in the acute stage", "T1 > 0", latex="T_1")
    paper.symbol("T2", "length of an interval in the chronic stage", "T2 > 0", latex="T_2")
    paper.symbol("t", "a length of time", "t > 0", latex="t")
    for state, meaning in (("acute", "while acute"), ("chronic", "while chronic"), ("first", "until the first draw")):
        paper.symbol(state, f"1 {meaning}, and otherwise 0", latex=rf"\mathbf{{1}}_{{\mathrm{{{state}}}}}")


def _clocks(paper: Paper) -> None:
    for j, stage in ((1, "acute"), (2, "chronic")):
        paper.define(
            f"lambda{j}",
            f"omega + rho + delta{j}",
            f"rate at which an interval stops being {stage}",
            latex=rf"\lambda_{j}",
        )
        paper.define(
            f"phi{j}",
            f"1 - rho/lambda{j}",
            f"chance that the {stage} stage ends before the next draw",
            latex=rf"\phi_{j}",
        )
        paper.define(
            f"Pr_T{j}(T{j})",
            f"lambda{j}*exp(-lambda{j}*T{j})",
            f"density of the length of an interval in the {stage} stage",
            latex=r"\Pr",
        )
        paper.chain(
            f"{stage}-clock",
            f"Derivative(1 - exp(-omega*T{j})*exp(-rho*T{j})*exp(-delta{j}*T{j}), T{j})",
            Step(f"= Pr_T{j}(T{j})", "the first of three independent exponential clocks has the sum of their rates"),
            title=f"An interval of the {stage} stage has an exponential length",
            equation="Table 2",
        )
        paper.chain(
            f"{stage}-exit",
            f"Integral((omega + delta{j})*exp(-lambda{j}*t), (t, 0, oo))",
            Step(f"= (omega + delta{j})/lambda{j}", "integrate the rate of leaving over the time survived", added=True),
            Step(f"= phi{j}", "the three rates add up to λ"),
            title=f"The chance that the {stage} stage ends within the present interval",
            equation="Table 2",
        )
    paper.define("acute_time", LIFE.total("acute"), "mean time in the acute stage", latex=r"\bar{D}_1")
    paper.define(
        "chronic_time",
        LIFE.total("chronic", start=CHRONIC),
        "mean time in the chronic stage, once in it",
        latex=r"\bar{D}_2",
    )
    for j, stage in ((1, "acute"), (2, "chronic")):
        paper.erratum(
            f"{stage}-duration",
            printed=f"{stage}_time = 1/delta{j}",
            condition="omega = 0",
            note=f"Removal also ends the stage, so in general its mean length is 1/(δ{SUB[j]} + ω).",
            title=f"Mean length of the {stage} stage (section 2.4)",
        )
    paper.define(
        "progression",
        LIFE.total("delta1*acute"),
        "chance of reaching the chronic stage",
        latex=r"\Pr(\mathrm{chronic})",
    )
    paper.erratum(
        "five-interval-types",
        printed="progression = 1",
        condition="omega = 0",
        note="The five types of interval lead everyone into the chronic stage. With removal there is a sixth: "
        "an acute interval after which nothing follows.",
        title="Five types of interval cover every course of infection (Figure 1)",
    )
    paper.claim(
        "progression",
        "progression = delta1/(delta1 + omega)",
        "progression has to come before removal",
        title="The chance of reaching the chronic stage",
        added=True,
    )
    paper.define("q", "delta1/(delta1 + omega)", "chance of reaching the chronic stage, in closed form", latex="q")


def _contact_rates(paper: Paper) -> None:
    paper.define(
        "Pr_X(X)",
        "X^(k - 1)*exp(-X/theta)/(gamma(k)*theta^k)",
        "density of contact rates in the population",
        latex=r"\Pr",
    )
    paper.chain(
        "mean-rate",
        "Integral(Pr_X(X)*X, (X, 0, oo))",
        Step("= gamma(k + 1)*theta^(k + 1)/(gamma(k)*theta^k)", "a gamma integral of shape k + 1", added=True),
        Step("= k*theta", "Γ(k + 1) is k times Γ(k)"),
        title="The mean contact rate",
    )
    paper.define(
        "Pr_X_tilde(X)",
        "X*Pr_X(X)/(k*theta)",
        "density of the rate at infection: people are infected in proportion to their contacts",
        latex=r"\widetilde{\Pr}",
    )
    paper.erratum(
        "shape-and-scale",
        printed="Integral(Pr_X(X)*(X - k*theta)^2, (X, 0, oo)) = theta*k^2",
        corrected="Integral(Pr_X(X)*(X - k*theta)^2, (X, 0, oo)) = k*theta^2",
        kind="misprint",
        note="As transcribed, the table calls θ the shape and k the scale, which would give this variance. "
        "Every formula uses them the other way round.",
        title="Which parameter is the shape",
        equation="Table 2",
    )
    paper.symbol("y", "a level of the contact rate", "y > 0", latex="y")
    paper.claim(
        "rate-distribution",
        "Integral(Pr_X(X), (X, 0, y)) = lowergamma(k, y/theta)*gamma(k)^(-1)",
        "substitute X = θu to get the lower incomplete gamma function",
        title="The distribution function of contact rates (section 2.5)",
    )
    paper.erratum(
        "rate-tail",
        printed="Integral(Pr_X(X), (X, y, oo)) = lowergamma(k, y/theta)*gamma(k)^(-1)",
        corrected="Integral(Pr_X(X), (X, y, oo)) = 1 - lowergamma(k, y/theta)*gamma(k)^(-1)",
        kind="misprint",
        note="The words around the formula describe the upper tail, while the formula gives the lower one.",
        title="The chance of a contact rate above a level (section 2.5)",
        uses="rate-distribution",
    )
