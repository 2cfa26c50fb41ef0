"""The simulation of the paper's section 4."""

from derivations.paper import Paper
from derivations.processes import Ode, computed

_MODELS = "numeric.models.cardell_kanouse"


def add_to(paper: Paper) -> None:
    paper.section(
        "The simulation",
        "The paper starts with 1% infected, and sets α so that this grows by 23% in the first month if nobody "
        "differs. It prints neither α nor the latency. We read it in continuous time, with Q = (X/P)^q, "
        "R = (X/P)^r and no deaths in the eight years shown.",
    )
    paper.model("calibration", (), "1% are infected at the start, and with no variation 1.23% a month later")
    epidemic = Ode(time="w", start={"x": "0.99"}, slopes={"x": "-rate*x^q*(1 - x^r)"})
    paper.define("x(t, rate, q, r)", epidemic.value("x", at="t"), "share uninfected, by (11), (33) and (34)", latex="x")
    paper.define("rate0", "log(99*0.0123/0.9877)", "αP, for each month", latex=r"\alpha P")
    paper.claim(
        "calibrated-rate",
        "1 - x(1, rate0, 1, 1) = 1.23*0.01",
        "on a logistic curve, the logarithm of the odds of infection rises by αP each month",
        title="The rate that gives 23% growth in the first month",
        uses=["calibration", "logistic-growth"],
        added=True,
    )
    paper.claim(
        "three-years",
        "1 - x(36, rate0, 1, 1) > 0.9",
        "we read almost everyone as more than nine in ten",
        title="With no variation, almost everyone is infected in three years",
        uses="calibrated-rate",
    )
    paper.claim(
        "eight-years",
        "0.3 < x(96, rate0, 4, 1) < 1/3",
        "only susceptibility varies, so R = X/P; we read almost a third as 30% or more",
        title="If susceptibility varies, almost a third are uninfected after eight years",
        uses="calibrated-rate",
    )
    _latency(paper)
    _infectivity(paper)
    _normalised(paper)


def _latency(paper: Paper) -> None:
    paper.symbol("q", "exponent of X/P in Q", "q >= 1")
    paper.symbol("r", "exponent of X/P in R", "1 <= r <= q")
    paper.symbol("rate", "α times P", "rate >= 0")
    paper.symbol("prevalence", "share infected at time 0", "0 <= prevalence < 1")
    paper.symbol("t", "time in months", "t >= 0")
    paper.solver(
        "uninfected_at(t, rate, q, r, prevalence, tau)",
        "share uninfected at time t in the model with deaths, where Q = (X/P)^q and R = (X/P)^r",
        f"{_MODELS}:uninfected_at",
    )
    paper.define(
        "x_8(tau)",
        computed(f"{_MODELS}:uninfected_at", 96, "rate0", 4, 1, "0.01", "tau"),
        "share uninfected after eight years, from the solver of the model with deaths",
    )
    paper.claim(
        "long-latency",
        "x_8(120) = x(96, rate0, 4, 1)",
        "nobody dies within the eight years",
        title="A latency of ten years changes nothing",
        added=True,
    )
    paper.claim(
        "short-latency",
        "x_8(60) > 1/3",
        "deaths remove the infected and slow the spread",
        title="With a latency of five years, more than a third would be left",
        added=True,
    )


def _infectivity(paper: Paper) -> None:
    paper.not_checkable(
        "low-infectivity-variation",
        "With little variation in infectivity, growth is faster for 12 to 18 months and slower by month 24",
        "The parameters of the low, medium and high cases are in Figure 1, which the transcription lacks.",
    )
    paper.symbol("y", "share infected", "0 < y < 1", latex="y")
    paper.define("incidence(y, rate, q, r)", "rate*(1 - y)^q*(1 - (1 - y)^r)", "incidence at the prevalence y")
    paper.claim(
        "infectivity-raises-growth",
        "incidence(y, rate, q, r) >= incidence(y, rate, q, 1)",
        "at the same prevalence S is the same, and I is at least 1",
        title="Adding variation in infectivity raises growth",
        uses="share-exceeds-infectivity",
    )
    paper.define("growth(t, rate, q, r)", "incidence(1 - x(t, rate, q, r), rate, q, r)", "incidence in month t")
    for label, month, sign, title in (("speeds", 6, ">", "first speeds"), ("slows", 24, "<", "later slows")):
        paper.claim(
            f"equal-factors-{label}",
            f"growth({month}, rate0, 4, 4) {sign} growth({month}, rate0, 1, 1)",
            f"where h = s, R equals Q; we compare the incidence in month {month}",
            title=f"Infectivity equal to susceptibility {title} the epidemic",
            uses="calibrated-rate",
        )
    paper.figure(
        "epidemics",
        "The paper's first figure, redrawn for the cases that its text specifies. All share one value of α.",
        f"{_MODELS}.figures:same_rate",
        x="months",
        y="share ever infected",
    )


def _normalised(paper: Paper) -> None:
    paper.symbol("y", "share infected, from the end of the first month on", "0.0123 <= y < 1")
    paper.define(
        "rate_for(r)",
        "Integral(1/incidence(w, 1, 4, r), (w, 0.01, 0.0123))",
        "αP that gives 23% growth in the first month, where Q = (X/P)⁴",
        latex=r"(\alpha P)_{#1}",
    )
    paper.erratum(
        "normalised-growth",
        printed="growth(96, rate_for(2), 4, 2) <= growth(96, rate_for(1), 4, 1)",
        corrected="incidence(y, rate_for(2), 4, 2) <= incidence(y, rate_for(1), 4, 1)",
        kind="conditional",
        note="This is our reconstruction, with the base case, since the transcription lacks Figure 2. Growth is lower "
        "at each prevalence after the first month, so fewer have been infected at every later time. At equal times "
        "it is in the end higher, because the slower epidemic has more people left to infect.",
        title="Once the first month is matched, variation in infectivity lowers all later growth",
        uses="calibration",
    )
    paper.figure(
        "normalised-epidemics",
        "The paper's second figure, redrawn for the same cases. Each has the α that gives 23% growth in month 1.",
        f"{_MODELS}.figures:same_first_month",
        x="months",
        y="share ever infected",
    )
    paper.not_checkable("figures", "The values in Figures 1 and 2", "The transcription has neither figure.")
