"""Section 2.2: the mean infectiousness at each age of infection, (2.1)."""

from __future__ import annotations

from derivations.figures import Axis, Curve
from derivations.paper import Paper, Step
from derivations.processes import MarkovChain

# The states are primary, three asymptomatic sub-stages, symptomatic and dead.
_COURSE = MarkovChain(start={"state": 1}, jumps=[("leaving(state)", {"state": "state + 1"})])
_IN_STAGE = {
    "primary": ("state = 1", "exp(-2*tau)"),
    "asymptomatic": ("2 <= state <= 4", "(1358/1331 + 48/121*tau + 9/77*tau^2)*exp(-3*tau/7) - 1358/1331*exp(-2*tau)"),
    "symptomatic": (
        "state = 5",
        "2187/20*exp(-tau/3) + 162/6655*exp(-2*tau) - (582309/5324 + 2511/242*tau + 81/154*tau^2)*exp(-3*tau/7)",
    ),
}


def add_to(paper: Paper) -> None:
    paper.section(
        "Infectiousness by the age of an infection",
        "Chapter 2 replaces the stages by one curve: the mean infectiousness τ years after infection. We read the "
        "stages of chapter 1 in continuous time, with exponential stays of mean ½, three times 7/3, and 3 years.",
    )
    paper.symbol("tau", "years since infection", "tau >= 0", latex=r"\tau")
    paper.symbol("state", "1 primary, 2 to 4 asymptomatic, 5 symptomatic, 6 dead", latex="x")
    paper.table("leaving", [2, "3/7", "3/7", "3/7", "1/3", 0], "rate of leaving a state", latex=r"\gamma_{#1}")
    by_state = [f"infectivity({k})" for k in (1, 2, 2, 2, 3)]
    paper.table("infectious", [*by_state, 0], "infectivity in a state", latex=r"\iota_{#1}")
    for k, (stage, (states, closed)) in enumerate(_IN_STAGE.items(), start=1):
        chance = _COURSE.mean(f"Piecewise((1, {states}), (0, True))", at="tau")
        paper.define(f"in_{stage}(tau)", chance, f"chance of being in the {stage} stage", latex=f"P_{k}")
        paper.claim(
            f"in-{stage}",
            f"in_{stage}(tau) = {closed}",
            "convolve the exponential stays, or invert the product of their Laplace transforms",
            title=f"The chance of being in the {stage} stage",
            added=True,
        )
        paper.function(f"{stage}_probability(tau)", f"chance of being {stage} at an age of infection", of=f"in-{stage}")
    paper.define("I_0(tau)", _COURSE.mean("infectious(state)", at="tau"), "mean infectiousness", latex="I_0")
    paper.chain(
        "mean-infectiousness",
        "I_0(tau)",
        Step(
            "= " + " + ".join(f"in_{stage}(tau)*infectivity({k})" for k, stage in enumerate(_IN_STAGE, start=1)),
            "infectivity is constant within a stage, and 0 after death",
        ),
        Step(
            "= " + " + ".join(f"({closed})*infectivity({k})" for k, (_, closed) in enumerate(_IN_STAGE.values(), 1)),
            "put in the three chances",
            added=True,
        ),
        title="The mean infectiousness",
        equation="2.1",
        uses=[f"in-{stage}" for stage in _IN_STAGE],
    )
    paper.function("mean_infectiousness(tau)", "mean infectiousness at an age of infection", of="mean-infectiousness")
    paper.claim(
        "infectiousness-at-first", "I_0(0) = 0.024", "everyone starts as primary", title="Infectiousness at first"
    )
    paper.define("I_0(tau)", paper.find("mean-infectiousness")[0].claims[-1].right, "the same, in closed form")
    paper.claim(
        "infectiousness-total",
        "Integral(I_0(tau), (tau, 0, oo)) = Sum(effective(k), (k, 1, 3))",
        "only the mean stay in each stage matters",
        title="The area under the curve is the sum of the effective contact rates",
        uses="effective-total",
        added=True,
    )
    paper.claim(
        "transmission-time-random-stays",
        "Integral(tau*I_0(tau), (tau, 0, oo))/Integral(I_0(tau), (tau, 0, oo)) ~= 10.29",
        "those who stay longer also transmit more, which (1.15) leaves out",
        title="With random stays, the mean transmission time is 10.29 years and not 8.81",
        uses="transmission-time",
        added=True,
    )
    paper.figure(
        "figure-2.3",
        "After Figure 2.3: the mean infectiousness falls, rises as men become symptomatic, and falls as they die.",
        Curve("I_0(tau)"),
        x=Axis("years since infection", "tau", 0, 30),
        y="risk in one contact",
    )
