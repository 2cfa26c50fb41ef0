"""Sections 2.6 and 2.7: any distribution of contact rates, and the numerical scheme, (2.23) to (2.27)."""

from __future__ import annotations

from derivations.paper import Paper, Step
from derivations.papers.rapatski.cohort import GROUPS, define_solver
from derivations.papers.rapatski.risk import BATHHOUSE_RISK, OUTBREAK, SOLVER_TOLERANCE, compartments

_SIGN = "B(C) falls as C grows, so the integral needs −dB(C). As transcribed, the risk would be negative."


def add_to(paper: Paper) -> None:
    paper.section(
        "Infinitely many groups",
        "A Stieltjes integral against a step function adds up the integrand times each jump, so it covers groups and "
        "a continuum alike. The dissertation's F(C) and B(C) count those at or above C. They fall, and so their jumps "
        "are negative.",
    )
    _stieltjes(paper)
    _exponential_rates(paper)
    _scheme(paper)


def _stieltjes(paper: Paper) -> None:
    def above(weight: str) -> str:
        return f"Sum(Piecewise(({weight}, contacts(i) >= C), (0, True)), (i, 1, 6))"

    def jump(function: str) -> str:
        # No two groups are within one contact of each other.
        return f"{function}(contacts(j) + 1/2) - {function}(contacts(j) - 1/2)"

    paper.define("F_tail(C)", above("F(i)"), "share of the population with at least C contacts", latex="F")
    paper.define("dF(j)", jump("F_tail"), "jump of F(C) at the contact rate of group j", latex=r"\Delta F_{#1}")
    paper.erratum(
        "stieltjes-mean",
        printed=f"Sum(contacts(j)*F(j), {GROUPS}) = Sum(contacts(j)*dF(j), {GROUPS})",
        corrected=f"Sum(contacts(j)*F(j), {GROUPS}) = -Sum(contacts(j)*dF(j), {GROUPS})",
        note="F(C) falls as C grows, so the integral needs −dF(C). Defining F by rates up to C would do as well.",
        title="The mean contact rate as a Stieltjes integral",
        equation="2.23",
    )
    paper.define("B_tail(C)", above("B(i)"), "share of all contacts made by those with at least C", latex="B")
    paper.define("dB(j)", jump("B_tail"), "jump of B(C) at the contact rate of group j", latex=r"\Delta B_{#1}")
    paper.claim(
        "stieltjes-tail",
        f"B_tail(C) = {above('contacts(i)*dF(i)')}/Sum(contacts(j)*dF(j), {GROUPS})",
        "the two wrong signs cancel",
        title="B(C) as a ratio of Stieltjes integrals",
        equation="2.24",
        uses="stieltjes-mean",
    )
    paper.erratum(
        "stieltjes-weight",
        printed="B(j) = B_tail(contacts(j))",
        corrected="B(j) = -dB(j)",
        note="B(C) adds up all the groups at or above C. One group's share is the size of its jump.",
        title="A group's share of contacts, from B(C)",
        equation="2.24",
    )
    summed = f"Sum(B(j)*contacts(j)*S_group(j, t - tau), {GROUPS})"
    integral = f"Sum(contacts(j)*exp(-contacts(j)*A(t - tau))*dB(j), {GROUPS})"
    paper.erratum(
        "stieltjes-risk",
        printed=f"{summed} = {integral}",
        corrected=f"{summed} = -{integral}",
        note=f"{_SIGN} The limits of τ are as in (2.12).",
        title="The inner integral of the risk equation, against the sum in (2.12)",
        equation="2.25",
        uses=("stieltjes-mean", "stieltjes-weight"),
    )


def _exponential_rates(paper: Paper) -> None:
    paper.symbol("m", "mean contacts a year", "m > 0", latex=r"\bar{C}")
    paper.symbol("risk", "accumulated risk", "risk >= 0", latex="A")
    paper.define("B_smooth(C)", "(1 + C/m)*exp(-C/m)", "B(C) for exponentially distributed contact rates", latex="B")
    paper.claim(
        "exponential-tail",
        "Integral(x*Derivative(exp(-x/m), x), (x, C, oo))"
        "/Integral(x*Derivative(exp(-x/m), x), (x, 0, oo)) = B_smooth(C)",
        "here F(C) is an exponential; integrate by parts",
        title="B(C) for a continuum of groups",
        equation="2.24",
        added=True,
    )
    paper.chain(
        "exponential-incidence",
        "-Integral(C*exp(-C*risk)*Derivative(B_smooth(C), C), (C, 0, oo))",
        Step("= 2*m/(1 + m*risk)^3", "a gamma integral of shape 3", added=True),
        title="The corrected inner integral for that continuum",
        equation="2.25",
        uses="exponential-tail",
    )
    model = compartments(
        {"risk": "a"},
        {"risk": BATHHOUSE_RISK},
        seeded="1 - 1/(1 + C*a)^2",
        incidence=f"{BATHHOUSE_RISK}*2*C/(1 + C*risk)^3",
    )
    paper.define(
        "S_continuum", model.value("1/(1 + C*risk)", at="t"), "susceptible share, with stages", latex="S^{ODE}(t)"
    )
    meaning = "susceptible share by the risk equation, for exponential contact rates of mean C"
    define_solver(
        paper, "exponential_groups_susceptible(t, a, C)", meaning, "S", SOLVER_TOLERANCE, assume="t >= 0, C > 0"
    )
    paper.claim(
        "continuum-solved",
        "exponential_groups_susceptible(t, a, C) = S_continuum",
        "the solver integrates over the contact rates numerically, and the differential equations use the closed form",
        title="The corrected risk equation gives the epidemic of the compartment model with a continuum of groups",
        equation="2.25",
        assume=(OUTBREAK, "C = 48"),
        uses="exponential-incidence",
        added=True,
    )


def _scheme(paper: Paper) -> None:
    paper.symbol("delta", "lag of the numerical scheme, in years", "delta > 0", latex=r"\delta")
    earlier = "t - tau - delta"
    paper.define(
        "R_lagged",
        "Integral(I(t - delta - s)*R_any(s)*C*S(s), (s, t0, t - delta))",
        "risk from the infections up to δ ago, as it was then, for one group",
        latex=r"R_\delta(t)",
    )
    paper.define("dB_one", "-1", "jump of B(C) for one group", latex=r"\Delta B")
    integrand = f"I(tau)*R_any({earlier})*C*exp(-C*A({earlier}))"
    paper.erratum(
        "scheme-sign",
        printed=f"R_lagged = Integral({integrand}*dB_one, (tau, t0, t - delta))",
        corrected=f"R_lagged = -Integral({integrand}*dB_one, (tau, t0, t - delta))",
        note=f"{_SIGN} This is shown for one group and t₀ = 0.",
        title="The lagged equation: its sign",
        equation="2.26",
        assume="t0 = 0, t > delta",
        uses="stieltjes-risk",
    )
    paper.erratum(
        "scheme-limits",
        printed=f"R_lagged = Integral({integrand}, (tau, t0, t - delta))",
        corrected=f"R_lagged = Integral({integrand}, (tau, 0, t - t0 - delta))",
        kind="conditional",
        note="τ is an age and not a date, so the printed limits are right only for t₀ = 0. The sign is repaired here.",
        title="The lagged equation: its limits",
        equation="2.26",
        assume="t > t0 + delta",
        uses="risk-integral",
    )
    meaning = "susceptible share by the corrected (2.26), for the six groups"
    define_solver(
        paper, "lagged_susceptible(t, a, delta)", meaning, r"S_{#3}(#1, #2)", SOLVER_TOLERANCE, assume="t >= 0"
    )
    errors = [f"(lagged_susceptible(t, a, 1/{days}) - risk_model_susceptible(t, a))" for days in (182, 364)]
    paper.claim(
        "scheme-converges",
        f"{errors[0]}/{errors[1]} ~= 2.0",
        "each generation is late by δ, so the error is of first order",
        title="Halving the lag to 1/364 halves the error of the corrected scheme",
        equation="2.26",
        assume=OUTBREAK,
        added=True,
    )
    paper.arbitrary("R_delta(t)", "the lagged risk", examples=["exp(-t^2)/20", "1/(50 + t^2)"], latex=r"R_\delta")
    paper.erratum(
        "scheme-accumulated",
        printed="Derivative(Integral(R_delta(s), (s, t0, oo)), t) = R_delta(t)",
        corrected="Derivative(Integral(R_delta(s), (s, t0, t)), t) = R_delta(t)",
        kind="misprint",
        note="The upper limit is t. With ∞ the accumulated risk never changes, and is not 0 at t₀ as the text says.",
        title="The accumulated risk of the lagged equation",
        equation="2.27",
    )
