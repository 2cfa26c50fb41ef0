"""Sections 2.3 to 2.5: the risk equation for one group and for several, (2.2) to (2.22)."""

from __future__ import annotations

from collections.abc import Mapping

from derivations.paper import Paper, Step
from derivations.papers.rapatski.cohort import CONTACTS, GROUPS, SIZES, define_solver
from derivations.processes import Ode

_UNINFECTED = Ode(time="s", start={"left": 1}, slopes={"left": "-C*R(s)*left"})
SOLVER_TOLERANCE = 1e-7
OUTBREAK = "t = 4, a = 1/100000"
# The risk in one contact, where y1 to y5 are the shares of the bathhouse in each state of infection.
BATHHOUSE_RISK = "(0.024*y1 + 0.002*(y2 + y3 + y4) + 0.299*y5)"
_LIMITS = (
    "The age τ runs from 0 to t − t₀. The printed limits agree with that only if I is 0 at negative ages and t₀ ≥ 0: "
    "an earlier start loses the oldest infections."
)


def compartments(start: Mapping[str, str], slopes: Mapping[str, str], *, seeded: str, incidence: str) -> Ode:
    """The stages of (2.1) as differential equations, beside the given ones for the susceptibles."""
    outflows = [incidence, *(f"leaving({state})*y{state}" for state in range(1, 6))]
    return Ode(
        time="s",
        start={**start, "y1": seeded, "y2": 0, "y3": 0, "y4": 0, "y5": 0},
        slopes={**slopes, **{f"y{state}": f"{outflows[state - 1]} - {outflows[state]}" for state in range(1, 6)}},
    )


def add_to(paper: Paper) -> None:
    paper.section(
        "The risk equation for one group",
        "R(t) is the risk in one contact, and A(t) its running total. The susceptible share depends on A alone. The "
        "risk now is the infectiousness of everyone infected earlier, added up, which closes the loop.",
    )
    _susceptibles(paper)
    _one_group(paper)
    _impulse(paper)
    paper.section(
        "The risk equation for several groups",
        "Every susceptible runs the same risk in a contact, so one function A still serves for all groups. A partner "
        "comes from group j with the chance Bⱼ, that group's share of all contacts.",
    )
    _several_groups(paper)
    _several_groups_added_up(paper)
    _six_groups_solved(paper)


def _susceptibles(paper: Paper) -> None:
    paper.symbol("t", "time in years", latex="t")
    paper.symbol("h", "a short time", "h > 0")
    paper.symbol("left", "share that is still susceptible", latex="S")
    paper.arbitrary("R(t)", "risk of infection in one contact", examples=["exp(-t^2)/20", "1/(50 + t^2)"])
    for equation, place in (("2.2", "as defined"), ("2.4", "for one group"), ("2.13", "for several groups")):
        paper.claim(
            f"accumulated-risk-{equation}",
            "Derivative(Integral(R(s), (s, -oo, t)), t) = R(t)",
            "the fundamental theorem of calculus",
            title=f"The slope of the accumulated risk is the risk, {place}",
            equation=equation,
        )
    paper.symbol("p", "risk in one contact, over a short time", "0 < p < 1", latex="R")
    paper.symbol("S", "susceptible share", "0 < S <= 1", latex="S")
    paper.chain(
        "escape",
        "Sum(exp(-C*h)*(C*h)^n/factorial(n)*(1 - p)^n, (n, 0, oo))",
        Step("= exp(-C*h*p)", "the series of the exponential function", added=True),
        title="The chance of escaping all of a Poisson number of contacts",
        assume="C > 0",
    )
    paper.claim(
        "decline",
        'Limit((S*exp(-C*h*p) - S)/h, h, 0, "+") = -C*p*S',
        "the difference quotient of the share that escapes",
        title="The rate at which the susceptibles decline",
        equation="2.5",
        uses="escape",
    )
    paper.define(
        "uninfected(C, t)", _UNINFECTED.value("left", at="t"), "solution of (2.5) from S(0) = 1", latex="S(#2; #1)"
    )
    paper.define("A_t(t)", "Integral(R(s), (s, 0, t))", "risk accumulated since time 0", latex="A")
    paper.symbol("C_j", "contacts a year in group j", "C_j >= 0", latex="C_j")
    for equation, label, rate, time, title in (
        ("2.6", "susceptible", "C", "t", "The susceptible share, from the accumulated risk"),
        ("2.7", "susceptible-earlier", "C", "t - tau", "The same, τ years earlier"),
        ("2.15", "group-susceptible-earlier", "C_j", "t - tau", "The same for group j"),
    ):
        paper.claim(
            label,
            f"uninfected({rate}, {time}) = exp(-{rate}*A_t({time}))",
            "divide (2.5) by S and integrate; the clock starts with the outbreak",
            title=title,
            equation=equation,
            assume=f"{time} >= 0",
            uses="decline",
        )


def _one_group(paper: Paper) -> None:
    paper.symbol("t0", "time at which the outbreak begins", "t0 < t", latex="t_0")
    paper.arbitrary("A(t)", "accumulated risk", examples=["(2 + atan(t))/200", "(1 + t/sqrt(1 + t^2))/90"], latex="A")
    paper.arbitrary("I(tau)", "infectiousness at an age of infection", examples=["1/(4 + tau^2)", "1/10"])
    paper.define("R(t)", "Derivative(A(t), t)", "risk in one contact, once the outbreak has begun")
    paper.define("S(t)", "exp(-C*A(t))", "susceptible share, by (2.6)", latex="S")
    paper.arbitrary(
        "R_any(t)", "any risk, for steps that do not need R = A′", examples=["1/(50 + t^2)", "1/30"], latex="R"
    )
    paper.define("R_cut(t)", "Piecewise((R_any(t), t > t0), (0, True))", "the risk, which is 0 before t₀", latex="R")
    paper.define("I_cut(tau)", "Piecewise((I(tau), tau >= 0), (0, True))", "I, taken as 0 at negative ages", latex="I")
    infected = "Subs(-Derivative(S(s), s), s, t - tau)"
    paper.claim(
        "susceptible-contacts",
        'Limit(S(t - tau)*(1 - exp(-C*h))/h, h, 0, "+") = C*S(t - tau)',
        "the chance of some contact in a short time h, divided by h",
        title="The share that is susceptible and has a contact, for each unit of time",
        equation="2.8",
    )
    paper.claim(
        "newly-infected",
        f"{infected} = R(t - tau)*C*S(t - tau)",
        "the newly infected are what the susceptibles lose",
        title="The share that was infected τ years ago, for each unit of time",
        equation="2.9",
        uses="susceptible-earlier",
    )
    paper.claim(
        "risk-from-cohort",
        f"I(tau)*{infected} = I(tau)*R(t - tau)*C*S(t - tau)",
        "a partner is one of them with that chance, and then infects with the chance I(τ)",
        title="The risk from those infected τ years ago",
        equation="2.10",
        uses="newly-infected",
    )
    paper.define(
        "R_inside",
        "Integral(I(t - s)*R_any(s)*C*S(s), (s, t0, t))",
        "the risks (2.10) from those infected at each date s since t₀, added up",
        latex=r"R_{\mathrm{in}}(t)",
    )
    paper.erratum(
        "risk-integral",
        printed="R_inside = Integral(I_cut(tau)*R_cut(t - tau)*C*S(t - tau), (tau, -oo, t))",
        corrected="R_inside = Integral(I(tau)*R_any(t - tau)*C*S(t - tau), (tau, 0, t - t0))",
        kind="conditional",
        note=_LIMITS,
        title="The risk from everyone infected so far",
        equation="2.11",
        uses="risk-from-cohort",
    )
    paper.erratum(
        "risk-equation",
        printed="R_inside = Integral(I_cut(tau)*R_cut(t - tau)*C*exp(-C*A(t - tau)), (tau, -oo, t))",
        condition="t0 >= 0",
        note=f"{_LIMITS} The first case must also include t = t₀, where the impulse is.",
        title="Proposition 1: the integral term of the risk equation",
        equation="2.3",
        uses=("risk-integral", "susceptible-earlier"),
    )


def _impulse(paper: Paper) -> None:
    paper.symbol("a", "weight of the outside risk at the start", "0 < a <= 1", latex="a")
    paper.chain(
        "impulse",
        "Integral(a/h*C*exp(-C*a*s/h), (s, 0, h))",
        Step("= 1 - exp(-C*a)", "the integrand is the slope of −exp(−Cas/h), whatever h is", added=True),
        title="The impulse, as a risk a/h for a short time h, infects 1 − exp(−Ca) and not Ca",
        equation="2.3",
    )
    paper.function("seeded_fraction(C, a)", "share of a group that the outside risk infects", of="impulse")
    for state in range(1, 6):
        paper.symbol(f"y{state}", f"share of the bathhouse in state {state} of infection", latex=f"y_{state}")
    incidence = f"C*{BATHHOUSE_RISK}*left"
    model = compartments({"left": "exp(-C*a)"}, {"left": f"-{incidence}"}, seeded="1 - exp(-C*a)", incidence=incidence)
    paper.define(
        "S_stages", model.value("left", at="t"), "susceptible share in a model with stages", latex="S^{ODE}(t)"
    )
    meaning = "susceptible share by the risk equation, for one group"
    define_solver(paper, "one_group_susceptible(t, a, C)", meaning, "S", SOLVER_TOLERANCE, assume="t >= 0, C > 0")
    paper.claim(
        "one-group-solved",
        "one_group_susceptible(t, a, C) = S_stages",
        "with the I₀ of (2.1), the integral equation and the stages describe the same epidemic",
        title="The risk equation gives the epidemic of the compartment model",
        equation="2.3",
        assume=(OUTBREAK, "C = 48"),
        uses="impulse",
        added=True,
    )


def _several_groups(paper: Paper) -> None:
    paper.symbol("j", "an activity group", "j in integers, 1 <= j <= 6")
    paper.define("S_group(j, t)", "exp(-contacts(j)*A(t))", "susceptible share of group j", latex="S_{#1}(#2)")
    paper.claim(
        "group-decline",
        "Derivative(S_group(j, t), t) = -contacts(j)*R(t)*S_group(j, t)",
        "(2.5) holds in each group, with its own contact rate and the common risk",
        title="The rate at which a group's susceptibles decline",
        equation="2.14",
        uses="decline",
    )
    own = "contacts(j)*S_group(j, t - tau)"
    meets = 'Limit(S_group(j, t - tau)*(1 - exp(-contacts(j)*h))/h, h, 0, "+")'
    paper.erratum(
        "group-contacts",
        printed=f"B(j)*Sum(F(i)*contacts(i)*S_group(i, t - tau), (i, 1, 6)) = {own}",
        corrected=f"{meets} = {own}",
        kind="conditional",
        note="The words describe the contacts of all susceptibles with group j. The formula, which is what the "
        "derivation needs, counts those made by group j's own susceptibles, for each of its members.",
        title="The contacts of susceptibles and group j",
        equation="2.16",
    )
    infected = "Subs(-Derivative(S_group(j, s), s), s, t - tau)"
    paper.claim(
        "group-newly-infected",
        f"{infected} = R(t - tau)*{own}",
        "the newly infected are what the group's susceptibles lose",
        title="The chance that a member of group j was infected τ years ago, for each unit of time",
        equation="2.17",
        uses=("group-decline", "group-contacts"),
    )
    paper.claim(
        "contact-weights",
        f"Sum(contacts(j)*F(j)/Sum(contacts(i)*F(i), (i, 1, 6)), {GROUPS}) = 1",
        "the numerators add up to the denominator",
        title="The chances Bⱼ of a partner's group add up to 1",
        equation="2.18",
    )
    weighted = f"Sum(B(j)*{own}, {GROUPS})"
    for equation, label, share, printed, words in (
        ("2.19", "weighted-contacts", meets, weighted, "is susceptible and has a contact"),
        ("2.20", "weighted-infected", infected, f"R(t - tau)*{weighted}", "was infected τ years ago"),
    ):
        paper.erratum(
            label,
            printed=f"Sum(F(j)*{share}, {GROUPS}) = {printed}",
            corrected=f"Sum(B(j)*{share}, {GROUPS}) = {printed}",
            kind="conditional",
            note="It is a share of the partners that one meets, which is what the derivation needs. A share of the "
            "population would have the weights Fⱼ.",
            title=f"The share of the population that {words}, for each unit of time",
            equation=equation,
        )
    paper.define("S_met(t)", f"Sum(B(j)*S_group(j, t), {GROUPS})", "susceptible share of partners", latex="S^*")
    paper.claim(
        "weighted-risk-from-cohort",
        f"I(tau)*Subs(-Derivative(S_met(s), s), s, t - tau) = I(tau)*R(t - tau)*{weighted}",
        "a partner was infected then with that chance, and infects with the chance I(τ)",
        title="The risk from those infected τ years ago, in all groups",
        equation="2.21",
        uses="weighted-infected",
    )


def _several_groups_added_up(paper: Paper) -> None:
    terms = (f"{size}*{rate}^2*exp(-{rate}*A(t))" for size, rate in zip(SIZES, CONTACTS, strict=True) if rate)
    paper.define(
        "weighted(t)",
        f"({' + '.join(terms)})/mean_contacts",
        "the sum in (2.19), with the numbers of Table 1.2",
        latex=r"\left[\sum_j B_j C_j S_j(#1)\right]",
    )
    paper.claim(
        "weighted-sum",
        f"Sum(B(j)*contacts(j)*S_group(j, t), {GROUPS}) = weighted(t)",
        "write out the six terms",
        title="The sum over the groups, for the integrals that follow",
        added=True,
    )
    paper.define(
        "R_inside",
        "Integral(I(t - s)*R_any(s)*weighted(s), (s, t0, t))",
        "the risks (2.21) from those infected at each date s since t₀, added up",
    )
    printed = "R_inside = Integral(I_cut(tau)*R_cut(t - tau)*weighted(t - tau), (tau, -oo, t))"
    paper.erratum(
        "weighted-risk-integral",
        printed=printed,
        corrected="R_inside = Integral(I(tau)*R_any(t - tau)*weighted(t - tau), (tau, 0, t - t0))",
        kind="conditional",
        note=_LIMITS,
        title="The risk from everyone infected so far, in all groups",
        equation="2.22",
        uses="weighted-risk-from-cohort",
    )
    paper.erratum(
        "weighted-risk-equation",
        printed=printed,
        condition="t0 >= 0",
        note=f"{_LIMITS} The first case must also include t = t₀, where the impulse is.",
        title="Proposition 2: the integral term of the risk equation",
        equation="2.12",
        uses="weighted-risk-integral",
    )


def _six_groups_solved(paper: Paper) -> None:
    groups = range(1, 7)
    for j in groups:
        paper.symbol(f"left{j}", f"share of group {j} that is still susceptible", latex=f"S_{j}")
    model = compartments(
        {f"left{j}": f"exp(-contacts({j})*a)" for j in groups},
        {f"left{j}": f"-contacts({j})*{BATHHOUSE_RISK}*left{j}" for j in groups},
        seeded=f"1 - Sum(B(j)*exp(-contacts(j)*a), {GROUPS})",
        incidence=f"{BATHHOUSE_RISK}*({' + '.join(f'B({j})*contacts({j})*left{j}' for j in groups)})",
    )
    total = " + ".join(f"F({j})*left{j}" for j in groups)
    paper.define("S_stages", model.value(total, at="t"), "susceptible share in a model with stages and six groups")
    meaning = "susceptible share by the risk equation, for the six groups"
    define_solver(paper, "risk_model_susceptible(t, a)", meaning, "S", SOLVER_TOLERANCE, assume="t >= 0")
    paper.claim(
        "six-groups-solved",
        "risk_model_susceptible(t, a) = S_stages",
        "one integral equation does the work of eleven differential equations",
        title="The risk equation gives the epidemic of the compartment model with six groups",
        equation="2.12",
        assume=OUTBREAK,
        added=True,
    )
