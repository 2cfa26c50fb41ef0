"""Case A, equations (1) to (3): the pure birth process."""

from derivations.figures import Axis, Curve
from derivations.paper import Paper, Step
from derivations.processes import MarkovChain, computed

MODELS = "numeric.models.srivenkataramana_rao"
BIRTHS = MarkovChain(start={"h": 0}, jumps=[("(N - h)*(alpha + beta*h)", {"h": "h + 1"})])

_DIFFERENCES = "Product(lambda(j) - lambda(i), (j, 0, i - 1))*Product(lambda(j) - lambda(i), (j, i + 1, H))"
_LAW = f"Product(lambda(i), (i, 0, H - 1))*Sum(exp(-lambda(i)*t)/({_DIFFERENCES}), (i, 0, H))"


def add_to(paper: Paper) -> None:
    _rates(paper)
    _law(paper)
    _repeated_rates(paper)
    _solvers(paper)


def _rates(paper: Paper) -> None:
    paper.section(
        "Case A: perfect mixing",
        "N people start uninfected. An outside source infects each of them at the rate α, and each infected "
        "person infects each of them at the rate β. Only the number infected matters, and it rises by one at a time.",
    )
    paper.not_checkable("background", "The history in the first two sections", "They rest on other publications.")
    paper.symbol("N", "size of the population", "N in integers, N >= 1")
    paper.symbol("H", "a number of people infected", "H in integers, 0 <= H <= N")
    paper.symbol("alpha", "rate at which the source infects one person", "alpha > 0")
    paper.symbol("beta", "rate at which one person infects another", "beta >= 0")
    paper.symbol("t", "time", "t >= 0")
    paper.model("transmissions", (), "All transmissions are independent, and each has a constant rate")
    paper.define("source", "Sum(alpha, (k, H + 1, N))", "rate from the source, if persons 1 to H are infected")
    paper.define("pairs", "Sum(beta, (k, H + 1, N), (j, 1, H))", "rate from each infected j to each uninfected k")
    paper.claim("source-rate", "source = (N - H)*alpha", "N - H people can be infected", title="The source's part")
    paper.claim("pair-rate", "pairs = H*(N - H)*beta", "choose one person of each kind", title="The pairs' part")
    paper.chain(
        "birth-rate",
        "source + pairs",
        Step("= (N - H)*alpha + H*(N - H)*beta", "rates of independent events add up", added=True),
        Step("= (N - H)*(alpha + beta*H)", "take out N - H"),
        title="The rate of infection",
        equation="1",
        uses=["transmissions", "source-rate", "pair-rate"],
    )
    paper.function("infection_rate(N, alpha, beta, H)", "rate of infection when H are infected", of="birth-rate")
    paper.define("lambda(H)", "(N - H)*(alpha + beta*H)", "rate of infection, by (1)", latex=r"\lambda_{#1}")
    paper.claim(
        "one-spreader-rate",
        "lambda(H) = beta*(H + 1)*(N - H)",
        "the source is one more spreader, who is not counted in N or H",
        title="The rate where one person starts the epidemic",
        equation="2",
        assume="alpha = beta",
        uses="birth-rate",
    )
    paper.define("H_bar", BIRTHS.mean("h", at="t"), "mean number infected", latex=r"\bar{H}(t)")
    names = ("x1", "x2", "x3")
    total = " + ".join(names)
    people = MarkovChain(
        start=dict.fromkeys(names, 0), jumps=[(f"(1 - {x})*(alpha + beta*({total}))", {x: 1}) for x in names]
    )
    paper.define("H_three", people.mean(total, at="t"), "mean number infected, following three people one by one")
    paper.claim(
        "count-is-enough",
        "H_three = H_bar",
        "the people are alike, so it does not matter which of them are infected",
        title="Following each person gives the same mean as following their number",
        assume="N = 3",
        uses="birth-rate",
        added=True,
    )


def _law(paper: Paper) -> None:
    paper.section(
        "The law of the number infected",
        "The process waits an exponential time in each state. The chance of being in state H is therefore a sum of "
        "exponentials in t, one for each state so far, provided that no two of their rates are equal.",
    )
    paper.define("P(H)", BIRTHS.mean("KroneckerDelta(h, H)", at="t"), "law of H(t)", latex=r"P\{H(t) = #1\}")
    paper.chain(
        "nobody-infected",
        "P(0)",
        Step("= exp(-lambda(0)*t)", "the first wait is exponential"),
        Step("= exp(-N*alpha*t)", "by (1), only the source acts while nobody is infected", added=True),
        title="The chance that nobody is infected",
        uses="birth-rate",
    )
    paper.chain(
        "one-infected",
        "P(1)",
        Step(
            "= Integral(lambda(0)*exp(-lambda(0)*w)*exp(-lambda(1)*(t - w)), (w, 0, t))",
            "the first infection comes at some time w, and no other follows",
            added=True,
        ),
        Step(
            "= lambda(0)*(exp(-lambda(0)*t)/(lambda(1) - lambda(0)) + exp(-lambda(1)*t)/(lambda(0) - lambda(1)))",
            "integrate, which divides by the difference of the rates",
            added=True,
        ),
        title="The first case of (3), step by step",
        uses="nobody-infected",
    )
    paper.claim(
        "law-of-infected",
        f"P(H) = {_LAW}",
        "repeat that integral for each further infection; the result also holds at H = N",
        title="The law of H(t), where the rates differ",
        equation="3",
        uses=["birth-rate", "one-infected"],
    )
    paper.function(
        "no_infection_probability(N, alpha, t)", "chance that nobody is infected by time t", of="nobody-infected"
    )


def _repeated_rates(paper: Paper) -> None:
    paper.symbol("j", "a state up to H", "j in integers, 1 <= j <= H")
    paper.symbol("i", "an earlier state", "i in integers, 0 <= i < j")
    paper.claim(
        "difference-of-rates",
        "lambda(i) - lambda(j) = (j - i)*(alpha - beta*(N - i - j))",
        "the rates lie on a parabola, so two are equal where α/β is the whole number N - i - j",
        title="When two rates are equal",
        added=True,
    )
    paper.erratum(
        "repeated-rates",
        printed="abs(lambda(j) - lambda(i)) > 0",
        condition="2*H <= N - 1",
        note="Equation (3) divides by each of these differences. In the paper's own case α = β, one of them is "
        "0 as soon as H reaches N/2. The law is then the limit of (3), and has terms in t·exp(−λt).",
        title="Equation (3) needs distinct rates",
        equation="3",
        assume="alpha = beta, H <= N - 1",
        uses="difference-of-rates",
    )
    other = "j != i and i + j != N - 1"
    paper.define(
        "D(i)",
        f"Product(Piecewise((lambda(j) - lambda(i), {other}), (1, True)), (j, 0, H))",
        "the denominator in (3), without the twin of state i",
        latex="D_{#1}",
    )
    paper.define(
        "weight(i)",
        f"Piecewise(((t - Sum(Piecewise((1/(lambda(j) - lambda(i)), {other}), (0, True)), (j, 0, H)))/2,"
        " N - 1 - H <= i <= N - 1 and 2*i != N - 1), (1, True))",
        "a weight, which is 1 unless the twin N - 1 - i is another state up to H",
        latex="w_{#1}(t)",
    )
    paper.claim(
        "law-at-repeated-rates",
        "P(H) = Product(lambda(i), (i, 0, H - 1))*Sum(weight(i)*exp(-lambda(i)*t)/D(i), (i, 0, H))",
        "as two rates meet, their two terms in (3) become a derivative by the rate, which we share between them",
        title="Where α = β, the limit of (3)",
        equation="3",
        assume="alpha = beta",
        uses="law-of-infected",
        added=True,
    )
    paper.claim(
        "smallest-repeat",
        "P(1) = 2*beta*t*exp(-2*beta*t)",
        "both rates are 2β, so the integrand for P(1) does not depend on w",
        title="The smallest case with a repeated rate",
        assume="alpha = beta, N = 2",
        uses="one-infected",
        added=True,
    )


def _solvers(paper: Paper) -> None:
    paper.define(
        "curve",
        BIRTHS.mean("lambda(h)", at="t"),
        "the epidemic curve: mean rate of infection",
        latex=r"\bar{\lambda}(t)",
    )
    paper.claim(
        "epidemic-curve",
        "Derivative(H_bar, t) = curve",
        "each infection adds 1, so the mean rises at the mean rate of infection",
        title="The epidemic curve",
        assume="t > 0",
        added=True,
    )
    for call, meaning, formula in (
        ("infected_probability(N, alpha, beta, t, H)", "chance that H are infected at time t, for any rates", "P(H)"),
        ("mean_infected(N, alpha, beta, t)", "mean number infected in case A", "H_bar"),
        ("epidemic_curve(N, alpha, beta, t)", "rate at which the mean number infected rises in case A", "curve"),
    ):
        paper.solver(call, meaning, f"{MODELS}:{call.partition('(')[0]}", formula=formula)
    paper.define(
        "H_solved",
        computed(f"{MODELS}:mean_infected", "N", "alpha", "beta", "t"),
        "mean number infected, from the fast solver",
    )
    paper.claim(
        "solver-agrees",
        "H_solved = H_bar",
        "the solver adds only positive terms, so equal rates do it no harm",
        title="The fast solver agrees with the process",
        added=True,
    )
    paper.figure(
        "epidemic-curves",
        "The epidemic curve for 20 people and α = 1. With spread between people it first rises. With the source "
        "alone (β = 0) it only falls.",
        *(Curve("epidemic_curve(20, 1, beta, t)", f"β = {beta}", at={"beta": beta}) for beta in ("1", "0.3", "0")),
        x=Axis("time", "t", 0, 1.2),
        y="mean rate of infection",
    )
