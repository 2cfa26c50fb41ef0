"""What the paper says in words about the course of an epidemic, in its sections 1 to 3."""

from derivations.figures import Axis, Curve
from derivations.paper import Paper, Step
from derivations.processes import Ode, root_of


def add_to(paper: Paper) -> None:
    paper.section(
        "Statements in words",
        "The paper's first sections describe what variation does to an epidemic. By (11), the product S I is the "
        "growth rate relative to a population with no variation, at the same X and Y. Some statements assume only "
        "that s and h are positively correlated. They need the stronger assumption s = h u.",
    )
    _no_variation(paper)
    _susceptibility_falls(paper)
    _with_common_factor(paper)
    _with_correlation_alone(paper)


def _no_variation(paper: Paper) -> None:
    paper.symbol("r", "α times P: the growth rate while few are infected", "r > 0")
    paper.symbol("y0", "share infected at the start", "0 < y0 < 1/2")
    growth, logistic = Ode(time="w", start={"y": "y0"}, slopes={"y": "r*y*(1 - y)"}), "1/(1 + (1/y0 - 1)*exp(-r*t))"
    paper.define("y(t)", growth.value("y", at="t"), "share infected by (11), with no variation or deaths", latex="y")
    paper.claim(
        "logistic-growth",
        f"y(t) = {logistic}",
        "the equation for 1/y is linear",
        title="With no variation the curve is logistic",
        uses="epidemic-equation",
    )
    paper.define("y(t)", logistic, "the logistic curve")
    paper.define("t_half", "log(1/y0 - 1)/r", "time at which half are infected", latex="t_{1/2}")
    paper.claim(
        "half-infected",
        "y(t_half) = 1/2",
        "the exponential cancels its factor",
        title="The time to infect half",
        added=True,
    )
    paper.chain(
        "growth-halves",
        "Subs(Derivative(y(t), t)/y(t), t, t_half)",
        Step("= r/2", "the relative growth rate is r (1 - y)", added=True),
        Step('= Limit(Derivative(y(t), t)/y(t), y0, 0, "+")/2', "while very few are infected that rate is r"),
        title="With no variation, growth has halved when half are infected",
        uses=["logistic-growth", "half-infected"],
    )
    paper.not_checkable(
        "inefficient-transmission",
        "Variation matters most where transmission is inefficient",
        "No measure of the effect is given. In this model, without deaths, α only sets the scale of time.",
    )


def _susceptibility_falls(paper: Paper) -> None:
    paper.symbol("a", "exposure accumulated by time t", "a >= 0", latex="a")
    paper.arbitrary(
        "f(s)",
        "any density of susceptibility",
        assume="f(s) >= 0",
        where="s >= 0",
        examples=["4*s*exp(-2*s)", "Piecewise((1/2, s <= 2), (0, True))"],
    )
    paper.define("X", "P*Integral(f(s)*exp(-a*s), (s, 0, oo))", "number uninfected", latex="X(t)")
    paper.define("S", "P*Integral(s*f(s)*exp(-a*s), (s, 0, oo))/X", "their mean susceptibility", latex="S(t)")
    paper.chain(
        "susceptibility-falls",
        "Derivative(S, a)",
        Step(
            "= -(P*Integral(s^2*f(s)*exp(-a*s), (s, 0, oo))/X - S^2)",
            "the quotient rule: each derivative brings down a factor -s",
            added=True,
        ),
        Step("< 0", "the bracket is the variance of s among the uninfected"),
        title="Mean susceptibility falls with exposure, so its variation alone slows growth",
    )


def _with_common_factor(paper: Paper) -> None:
    paper.symbol("x", "share uninfected", "0 < x < 1", latex=r"\frac{X(t)}{P}")
    paper.symbol("R", "infectivity left among the uninfected, bounded by (47)", "0 < R <= x")
    paper.symbol("Q", "susceptibility left among the uninfected, bounded by (42)", "0 < Q <= R")
    paper.symbol("a", "exposure accumulated by time t", "a > 0", latex="a")
    paper.erratum(
        "infectivity-exceeds-mean",
        printed="1/(a_lag + 1) + 1/(a + 1) > 1",
        condition="a_lag = 0",
        note="The left side is (14). The infected are more infectious than average until deaths remove the most "
        "infectious of them: (14) is below 1 once more people are dead than uninfected.",
        title="The infected are more infectious than average, until deaths begin",
        uses="exponential-infectivity",
    )
    survivors = "Sum({}exp(-a*(1 + (-1)^m*d)*(1 + (-1)^n*e)), (m, 1, 2), (n, 1, 2))/4"
    paper.define(
        "I_hu(a, d, e)",
        f"(1 - {survivors.format('(1 + (-1)^m*d)*')})/(1 - {survivors.format('')})",
        "mean infectivity by (34), with no deaths, where h is 1 - d or 1 + d and u is 1 - e or 1 + e",
        latex="I_{hu}",
    )
    paper.erratum(
        "infectivity-falls",
        printed="I_hu(40, 1/2, 49/50) <= I_hu(5, 1/2, 49/50)",
        corrected="Derivative(I_hu(a, d, 0), a) <= 0",
        kind="conditional",
        note="Mean infectivity falls where those with more s have more h on average, as where u is constant and in "
        "all of the paper's worked cases. If u varies far more than h, people with a small u and a large h are "
        "infected late, and the mean rises again.",
        title="Mean infectivity falls over time",
        uses="infectivity-from-aggregate",
    )
    paper.figure(
        "relative-growth",
        "Growth relative to a population with no variation, before any deaths. Infectivity equals susceptibility, "
        "except in the base case. Each curve starts above 1 and is below 1 before half are infected.",
        *(Curve("(1 - w)^(1/c)*(1 - (1 - w)^(1 + 1/c))/w", f"c = {c}", at={"c": c}) for c in ("1/3", "1", "3")),
        Curve("(1 - w)^3*(1 - (1 - w)^2)/w", "base case"),
        Curve("1", "no variation", dashed=True),
        x=Axis("share infected", "w", 0.001, 0.999),
        y="S I",
    )


def _population(paper: Paper, label: str, shares: str, susceptibility: str, infectivity: str) -> None:
    """Declare a population of a few types, and check that it meets the assumptions of the paper's section 2."""
    paper.table("p", shares.split(), "share of each type", latex="p_{#1}")
    paper.table("s", susceptibility.split(), "susceptibility of each type", latex="s_{#1}")
    paper.table("h", infectivity.split(), "infectivity of each type", latex="h_{#1}")
    paper.define("types", len(shares.split()), "number of types", latex="n")
    paper.claim(
        label,
        "Sum(p(k)*s(k)*h(k), (k, 1, types)) > Sum(p(k)*s(k), (k, 1, types))*Sum(p(k)*h(k), (k, 1, types)) = 1",
        "both means are 1, and the mean of the product is greater",
        title="A population in which s and h are positively correlated",
        added=True,
    )


def _with_correlation_alone(paper: Paper) -> None:
    _population(paper, "first-population", "0.45 0.45 0.1", "0.1 0.9 5.5", "1.6 0.1 2.35")
    paper.define("left(a)", "Sum(p(k)*exp(-a*s(k)), (k, 1, types))", "share uninfected", latex="x")
    paper.define("S(a)", "Sum(p(k)*s(k)*exp(-a*s(k)), (k, 1, types))/left(a)", "mean susceptibility", latex="S")
    paper.define(
        "I(a)",
        "Sum(p(k)*h(k)*(1 - exp(-a*s(k))), (k, 1, types))/(1 - left(a))",
        "mean infectivity, with no deaths",
        latex="I",
    )
    paper.erratum(
        "correlation-and-mean",
        printed="I(a) >= 1",
        corrected="(1 - R)/(1 - x) >= 1",
        kind="conditional",
        note="Positive correlation is not enough, even with no deaths. With s = h u it holds: (34) is then "
        "(1 - R)/(1 - X/P), and R is at most X/P by (47).",
        title="Correlation makes the infected more infectious than average",
        uses=["first-population", "share-exceeds-infectivity"],
    )
    _population(paper, "second-population", "0.4 0.4 0.2", "0.1 0.9 3", "0.1 1.8 1.2")
    paper.define("I_start", "Sum(p(k)*s(k)*h(k), (k, 1, types))", "mean of s h", latex=r"\overline{sh}")
    paper.claim(
        "early-growth",
        'Limit(S(a)*I(a), a, 0, "+") = I_start',
        "the first people are infected in proportion to s, and S starts at 1; the mean of s h is 1 plus the covariance",
        title="Correlated variation speeds early growth",
        uses="second-population",
    )
    paper.claim(
        "late-growth",
        "Limit(S(a)*I(a), a, oo) = s(1) < 1",
        "in the end only the least susceptible type is left, and I is the population's mean",
        title="Variation slows late growth",
        uses="second-population",
    )
    paper.erratum(
        "infectivity-greatest-at-start",
        printed="I(a) <= I_start",
        corrected="I_hu(a, d, e) <= 1 + d^2",
        kind="conditional",
        note="Positive correlation is not enough. It holds with s = h u, where I starts at the mean of h²: the chance "
        "of having been infected grows less than in proportion to h.",
        title="Mean infectivity is greatest at the start",
        uses="early-growth",
    )
    _population(paper, "third-population", "0.5 0.5", "0.8 1.2", "0.2 1.8")
    paper.claim(
        "growth-stays-high",
        "S(a)*I(a) > 1",
        "s varies little and h a great deal, so S falls too slowly to offset I",
        title="In this population, growth stays above the rate with no variation until half are infected",
        assume="left(a) >= 1/2",
        uses="third-population",
        added=True,
    )
    paper.define("a_half", root_of("left(w) - 1/2", "w", 0, 2), "exposure that infects half", latex="a_{1/2}")
    paper.erratum(
        "slower-before-half",
        printed="S(a_half)*I(a_half) <= 1",
        corrected="(Q/(1/2))*((1 - R)/(1 - 1/2)) <= 4*R*(1 - R) <= 1",
        kind="conditional",
        note="Positive correlation is not enough. With s = h u and no deaths it follows from (33), (34) and Q ≤ R, "
        "taken at X/P = 1/2.",
        title="Growth falls below the rate with no variation before half are infected",
        uses=["growth-stays-high", "infectivity-exceeds-susceptibility"],
    )
