"""Equations (1) to (11): infection and death in a population of many types."""

from derivations.paper import Paper, Step
from derivations.processes import MarkovChain, Ode

_TYPES = "(s, 0, oo), (h, 0, oo)"
_INFECTIVITY = "Integral(r*y(q, r, t), (q, 0, oo), (r, 0, oo))"


def add_to(paper: Paper) -> None:
    _assumptions(paper)
    _latency(paper)
    _exposure(paper)
    _totals(paper)
    _incidence(paper)


def _assumptions(paper: Paper) -> None:
    paper.section(
        "Infection and death",
        "Each person has a susceptibility s and an infectivity h, fixed for life. A person is first uninfected (x), "
        "then infected (y), and dies (z) a fixed time after infection. Nobody enters, and the dead are still counted.",
    )
    paper.symbol("s", "susceptibility", "s >= 0")
    paper.symbol("h", "infectivity", "h >= 0")
    paper.symbol("t", "time", "t >= 0")
    paper.symbol("tau", "latency from infection to death", "tau > 0")
    paper.symbol("alpha", "scale of the hazard of infection", "alpha > 0")
    paper.symbol("s2", "susceptibility of an uninfected person", "s2 >= 0")
    paper.symbol("h1", "infectivity of an infected person", "h1 >= 0")
    paper.model("pair-hazard", (), "One person infects another at the constant hazard αs₂h₁")
    paper.model("unit-means", (), "The scale α is chosen so that s and h both have mean 1")
    pair = MarkovChain(start={"uninfected": 1}, jumps=[("alpha*s2*h1*uninfected", {"uninfected": 0})])
    paper.define("escape", pair.mean("uninfected", at="t"), "chance that the one has not infected the other by time t")
    paper.claim(
        "escape-probability",
        "escape = exp(-alpha*s2*h1*t)",
        "the wait for an event with a constant hazard is exponential",
        title="Chance of escaping one infected person",
        uses="pair-hazard",
    )
    paper.model(
        "rate-equation",
        f"Derivative(x(s, h, t), t) = -alpha*s*{_INFECTIVITY}*x(s, h, t)",
        "The hazards from all infected people add up",
        equation="1",
    )
    paper.erratum(
        "initial-interval",
        printed="tau <= t - tau",
        corrected="-tau <= t - tau <= 0",
        kind="misprint",
        note="During the first latency, (2) and (3) look back to the time t − τ, which must lie where initial data "
        "are given. As transcribed that interval runs from τ to 0 and is empty. It should start at −τ.",
        title="The interval of the initial data",
        equation="1",
        assume="t <= tau",
    )


def _latency(paper: Paper) -> None:
    paper.arbitrary(
        "p(s, h)",
        "density of people of each type",
        examples=["(1 + s*h)*exp(-2*s - 2*h)"],
    )
    paper.arbitrary(
        "j(s, h, t)",
        "rate at which people of a type are infected",
        examples=["p(s, h)*s*exp(t)/(1 + s*exp(t))^2"],
    )
    paper.define(
        "x(s, h, t)", "p(s, h) - Integral(j(s, h, w), (w, -oo, t))", "uninfected: all but those infected so far"
    )
    paper.define("y(s, h, t)", "Integral(j(s, h, w), (w, t - tau, t))", "alive and infected: within the last latency")
    paper.define("z(s, h, t)", "Integral(j(s, h, w), (w, -oo, t - tau))", "dead: infected over a latency ago")
    paper.chain(
        "dead-by-type",
        "z(s, h, t)",
        Step("= y(s, h, t - tau) + z(s, h, t - tau)", "split the time of infection at two latencies ago"),
        Step("= p(s, h) - x(s, h, t - tau)", "these are all who were no longer uninfected one latency ago"),
        title="The dead",
        equation="2",
    )
    paper.chain(
        "infected-by-type",
        "y(s, h, t)",
        Step("= p(s, h) - x(s, h, t) - z(s, h, t)", "x, y and z add up to p at every time"),
        Step("= x(s, h, t - tau) - x(s, h, t)", "put in (2), and p cancels"),
        title="The infected",
        equation="3",
        uses="dead-by-type",
    )


def _exposure(paper: Paper) -> None:
    paper.section(
        "Exposure",
        "The double integral in (1) is the same for every type. Call it F(t). Whatever F is, (1) is then a linear "
        "equation for each type, and one number, the exposure a(t), describes all of the uninfected.",
    )
    paper.symbol("k", "exposure before time 0", "k >= 0")
    paper.arbitrary("F(t)", "total infectivity of the infected: the double integral in (1)", examples=["1/(1 + t)"])
    paper.arbitrary("x0(s, h)", "the uninfected at time 0", examples=["p(s, h)/2"], latex="x(#1, #2, 0)")
    solution = Ode(time="w", start={"x": "x0(s, h)"}, slopes={"x": "-alpha*s*F(w)*x"})
    paper.define("x(s, h, t)", solution.value("x", at="t"), "the uninfected, as the solution of (1)")
    paper.define("b(t)", "alpha*Integral(F(u), (u, 0, t))", "exposure since time 0")
    paper.claim(
        "solution-of-rate-equation",
        "x(s, h, t) = x0(s, h)*exp(-b(t)*s)",
        "divide (1) by x, and integrate the derivative of log x from 0 to t",
        title="Solution of the rate equation",
        uses="rate-equation",
    )
    paper.define("x0(s, h)", "p(s, h)*exp(-k*s)", "the start, if the same process ran before time 0")
    paper.define("a(t)", "b(t) + k", "all exposure so far")
    paper.chain(
        "uninfected-by-exposure",
        "x(s, h, t)",
        Step("= p(s, h)*exp(-k*s)*exp(-b(t)*s)", "put the start into the solution", added=True),
        Step("= p(s, h)*exp(-a(t)*s)", "join the exponentials"),
        title="The uninfected, by exposure",
        equation="4",
        uses="solution-of-rate-equation",
    )
    paper.arbitrary("a(t)", "all exposure so far", examples=["2 + atan(t)"])
    paper.define("x(s, h, t)", "p(s, h)*exp(-a(t)*s)", "the uninfected, by (4)")
    paper.define("z(s, h, t)", "p(s, h) - x(s, h, t - tau)", "the dead, by (2)")
    paper.define("y(s, h, t)", "p(s, h) - x(s, h, t) - z(s, h, t)", "the infected, by (3)")
    paper.chain(
        "dead-by-exposure",
        "z(s, h, t)",
        Step("= p(s, h) - p(s, h)*exp(-a(t - tau)*s)", "put (4), one latency earlier, into (2)"),
        Step("= p(s, h)*(1 - exp(-a(t - tau)*s))", "take out p"),
        title="The dead, by exposure",
        equation="5",
        uses=["dead-by-type", "uninfected-by-exposure"],
    )
    paper.chain(
        "infected-by-exposure",
        "y(s, h, t)",
        Step("= p(s, h) - p(s, h)*exp(-a(t)*s) - p(s, h) + p(s, h)*exp(-a(t - tau)*s)", "put (4) and (5) into (3)"),
        Step("= p(s, h)*(exp(-a(t - tau)*s) - exp(-a(t)*s))", "cancel, and take out p"),
        title="The infected, by exposure",
        equation="6",
        uses=["infected-by-type", "dead-by-exposure"],
    )


def _totals(paper: Paper) -> None:
    paper.section(
        "The whole population",
        "Capital letters are totals over all types. Summing (1) gives an equation like that of a population with no "
        "variation, with two more factors: the mean susceptibility of the uninfected and the mean infectivity of the "
        "infected.",
    )
    paper.define("P", f"Integral(p(s, h), {_TYPES})", "size of the population, counting the dead")
    paper.define("X(t)", f"Integral(x(s, h, t), {_TYPES})", "number uninfected", equation="7")
    paper.define("Y(t)", f"Integral(y(s, h, t), {_TYPES})", "number infected and alive")
    paper.define("Z(t)", f"Integral(z(s, h, t), {_TYPES})", "number dead")
    for label, title, relation, reason, source in (
        ("constant-total", "The total is constant", "X(t) + Y(t) + Z(t) = P", "x + y + z is p", "infected-by-type"),
        ("total-dead", "Number dead", "Z(t) = P - X(t - tau)", "integrate (2)", "dead-by-type"),
        ("total-infected", "Number infected", "Y(t) = X(t - tau) - X(t)", "integrate (3)", "infected-by-type"),
    ):
        paper.claim(label, relation, reason, title=title, uses=source)


def _incidence(paper: Paper) -> None:
    paper.arbitrary("y(s, h, t)", "the infected, of whom (8) to (11) need nothing more", examples=["t*exp(-s - h)"])
    paper.arbitrary("a(t)", "all exposure so far", examples=["alpha*t^2/2"])
    paper.model("exposure-rate", f"Derivative(a(t), t) = alpha*{_INFECTIVITY}", "Equation (1), in terms of exposure")
    paper.chain(
        "total-rate",
        "Derivative(X(t), t)",
        Step(f"= Integral(Derivative(x(s, h, t), t), {_TYPES})", "differentiate (7) under the integral signs"),
        Step(f"= Integral(-(alpha*s*x(s, h, t)*{_INFECTIVITY}), {_TYPES})", "put in (1)"),
        Step(
            f"= -alpha*Integral(s*x(s, h, t), {_TYPES})*Integral(h*y(s, h, t), {_TYPES})",
            "the inner integral depends on neither s nor h: take it out and rename its variables",
        ),
        title="Rate of change of the number uninfected",
        equation="8",
        given="exposure-rate",
        uses="rate-equation",
    )
    paper.define(
        "S(t)", f"Integral(s*x(s, h, t), {_TYPES})/X(t)", "mean susceptibility of the uninfected", equation="9"
    )
    paper.define("I(t)", f"Integral(h*y(s, h, t), {_TYPES})/Y(t)", "mean infectivity of the infected", equation="10")
    paper.claim(
        "epidemic-equation",
        "Derivative(X(t), t) = -alpha*X(t)*S(t)*Y(t)*I(t)",
        "by (9) and (10), the two integrals in (8) are X S and Y I",
        title="The epidemic equation",
        equation="11",
        given="exposure-rate",
        uses="total-rate",
    )
    paper.arbitrary("f(s)", "density of susceptibility", examples=["exp(-s)"])
    paper.arbitrary(
        "g(h)",
        "density of infectivity, with mean 1",
        assume=["Integral(g(h), (h, 0, oo)) = 1", "Integral(h*g(h), (h, 0, oo)) = 1"],
        examples=["4*h*exp(-2*h)"],
    )
    paper.arbitrary("a(t)", "all exposure so far", examples=["exp(t/3)"])
    paper.symbol("P", "size of the population, counting the dead", "P > 0")
    paper.define(
        "y(s, h, t)",
        "P*f(s)*g(h)*(exp(-a(t - tau)*s) - exp(-a(t)*s))",
        "the infected, by (6), with independent s and h",
    )
    paper.claim(
        "independent-infectivity",
        "I(t) = 1",
        "both integrals in (10) split into a factor in s, which cancels, and a factor in h",
        title="Infectivity that is independent of susceptibility has no effect",
        uses="infected-by-exposure",
    )
    paper.arbitrary("X(t)", "number uninfected", examples=["P/(1 + exp(t))"])
    paper.define("incidence", "Derivative(P - X(t), t)", "new infections in a unit of time")
    paper.erratum(
        "sign-of-incidence",
        printed="incidence = Derivative(X(t), t)",
        corrected="incidence = -Derivative(X(t), t)",
        kind="misprint",
        note="As transcribed, the words before (8) identify dX/dt with the incidence. X falls, so the incidence is "
        "its negative. The equation itself is right.",
        title="The sign of the incidence",
        equation="8",
    )
