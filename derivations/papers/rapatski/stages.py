"""Section 1.2 and Appendices A to C: the equations of the stage model."""

from __future__ import annotations

from derivations.paper import Paper, Step
from derivations.papers.rapatski.cohort import GROUPS, MODELS, define_solver
from derivations.processes import simulated

_COMPARTMENTS = {
    "P1": ("first quarter of the primary stage", "P_1"),
    "P2": ("second quarter of the primary stage", "P_2"),
    "L1": ("first asymptomatic sub-stage", "L_1"),
    "L2": ("second asymptomatic sub-stage", "L_2"),
    "L3": ("third asymptomatic sub-stage", "L_3"),
    "A": ("symptomatic stage", "A"),
}
_STAGES = "(k, 1, 3)"


def add_to(paper: Paper) -> None:
    paper.section(
        "The stage model",
        "Each group moves through six compartments of infection in steps of Δt, and those who die are replaced. The "
        "equations define the model, so we check that they do what the text says of them: that each stage lasts as "
        "long as stated, and that nobody is lost.",
    )
    _infection(paper)
    _progression(paper)
    _balance(paper)
    _totals(paper)
    _poisson(paper)


def _infection(paper: Paper) -> None:
    paper.symbol("dt", "time step in years", "0 < dt < 1", latex=r"\Delta t")
    paper.symbol("i", "an activity group", "i in integers, 1 <= i <= 6")
    for name, stage in (("p", "primary"), ("a", "asymptomatic"), ("s", "symptomatic")):
        paper.symbol(f"I_{name}", f"infectivity in the {stage} stage", f"0 <= I_{name} <= 1", latex=f"I_{name}")
    paper.table("a_k", ["I_p", "I_a", "I_s"], "infectivity of stage k", latex="a_{#1}")
    paper.arbitrary(
        "f(j, k)", "share of group j that is in stage k", examples=["k/(10 + j)", "1/(3 + j*k)"], latex="f_{#1,#2}"
    )
    paper.define("S_of(j)", f"1 - Sum(f(j, k), {_STAGES})", "susceptible share of group j", latex="S_{#1}")
    paper.define("B(j)", "F(j)*contacts(j)/mean_contacts", "share of all contacts that group j makes", latex="B_{#1}")
    paper.define("N(k)", f"Sum(F(j)*contacts(j)*f(j, k), {GROUPS})", "contacts by men in stage k", latex="N_{#1}")
    paper.define("N_sus", f"Sum(F(j)*contacts(j)*S_of(j), {GROUPS})", "contacts by susceptibles", latex=r"N_{sus}")
    risk = "(I_p*N(1) + I_a*N(2) + I_s*N(3))/(N_sus + N(1) + N(2) + N(3))"
    paper.chain(
        "risk-per-contact",
        f"Sum(B(j)*Sum(f(j, k)*a_k(k), {_STAGES}), {GROUPS})",
        Step(f"= Sum(a_k(k)*N(k), {_STAGES})/mean_contacts", "add over the groups first", added=True),
        Step(f"= {risk}", "every contact is made by a susceptible or by a man in one of the stages"),
        title="The risk in one contact: draw the partner's group, and then his stage",
        equation="B.1",
    )
    paper.define("r(i, j)", "contacts(i)*dt*B(j)", "contacts with group j in one step, by Appendix B", latex="r_{#1#2}")
    paper.claim(
        "new-infections",
        f"S_of(i)*Sum(Sum(r(i, j)*a_k(k)*f(j, k), {_STAGES}), {GROUPS}) = S_of(i)*contacts(i)*dt*({risk})",
        "the partnering rate is never written out; with this reading, (1.1) is the bookkeeping of Appendix B",
        title="New infections in one step",
        equation="1.1",
        uses="risk-per-contact",
    )
    paper.claim(
        "scaling",
        "2*contacts(i)*dt*((I_p/2*2*N(1) + I_a/2*2*N(2) + I_s/2*2*N(3))/(2*N_sus + 2*N(1) + 2*N(2) + 2*N(3)))"
        f" = contacts(i)*dt*({risk})",
        "the factor cancels in the shares of contacts, and again between contacts and infectivity",
        title="Twice the contacts and half the infectivities give the same epidemic",
        equation="Table 1.3",
        uses="new-infections",
    )
    halved = "(I_p*N(1) + I_a*N(2) + 2*I_s*(N(3)/2))/(N_sus + N(1) + N(2) + N(3)/2)"
    paper.erratum(
        "symptomatic-scaling",
        printed=f"{halved} = {risk}",
        corrected=f"{halved} = ({risk})/(1 - N(3)/(2*mean_contacts))",
        kind="conditional",
        note="It holds while symptomatic men make a small share of all contacts, since halving theirs also shrinks the "
        "denominator of (B.1).",
        title="Half the symptomatic contacts call for twice the symptomatic infectivity (section 1.5)",
    )


def _progression(paper: Paper) -> None:
    for name, (meaning, latex) in _COMPARTMENTS.items():
        paper.symbol(name, f"share of a group in the {meaning}", f"0 < {name} <= 1", latex=f"{latex}^t")
    paper.symbol("C", "contacts a year of one man", "C >= 0")
    paper.symbol("R", "risk of infection in one contact", "0 <= R <= 1")
    paper.symbol("d", "years in one asymptomatic sub-stage, 7/3", "d >= 1")
    paper.symbol("S", "susceptible share of the group", "0 < S <= 1", latex="S^t")
    for number, name, latex, body in (
        (1, "P1", "P_1", "S*C*dt*R"),
        (2, "P2", "P_2", "P1"),
        (3, "L1", "L_1", "L1 + P2 - L1/d*dt"),
        (4, "L2", "L_2", "L2 + L1/d*dt - L2/d*dt"),
        (5, "L3", "L_3", "L3 + L2/d*dt - L3/d*dt"),
        (6, "A", "A", "A + L3/d*dt - A/3*dt"),
        (7, "D", "D", "A/3*dt"),
        (8, "S", "S", "S - P1_next + D_next"),
    ):
        meaning = _COMPARTMENTS[name][0] if name in _COMPARTMENTS else {"D": "deaths", "S": "susceptibles"}[name]
        paper.define(f"{name}_next", body, f"{meaning}, one step on", equation=f"1.{number}", latex=f"{latex}^{{t+1}}")
    paper.erratum(
        "step-stays-positive",
        printed="S - P1_next >= 0",
        condition="C*dt*R <= 1",
        note="The step is linear, so it can infect more men than there are. In the core that takes a risk of only "
        "1.7%. At the best fit, a share of susceptibles turns negative in 1986, after the years that are fitted.",
        title="The new infections are a part of the susceptibles",
        equation="1.1",
    )
    paper.define("S", "1 - (P1 + P2 + L1 + L2 + L3 + A)", "the susceptibles are all the rest of the group", latex="S^t")
    for number, name, held, inflow, years, stage in (
        (2, "P2", "(P1 + P2)", "P1", "2*dt", "The primary stage lasts two steps"),
        (3, "L1", "L1", "P2", "d", "The first asymptomatic sub-stage lasts d years"),
        (4, "L2", "L2", "(L1/d*dt)", "d", "The second asymptomatic sub-stage lasts d years"),
        (5, "L3", "L3", "(L2/d*dt)", "d", "The third asymptomatic sub-stage lasts d years"),
        (6, "A", "A", "(L3/d*dt)", "3", "The symptomatic stage lasts three years"),
    ):
        paper.claim(
            f"stay-{name}",
            f"{held}*dt/{inflow} = {years}",
            "in a steady state, the mean stay is the number present over the rate of arrival",
            title=stage,
            equation=f"1.{number}",
            assume=f"{name}_next = {name}",
        )


def _balance(paper: Paper) -> None:
    infected_next = " + ".join(f"{name}_next" for name in _COMPARTMENTS)
    paper.claim(
        "deaths",
        f"({' + '.join(_COMPARTMENTS)}) + P1_next - ({infected_next}) = D_next",
        "every other flow leaves one compartment and enters the next",
        title="Deaths are all that the infected lose",
        equation="1.7",
    )
    paper.claim(
        "conservation",
        f"S_next + {infected_next} = 1",
        "each death is replaced by a susceptible",
        title="A group keeps its size",
        equation="1.8",
        uses="deaths",
    )
    paper.define("S_steady", "1/(1 + C*R*(2*dt + 3*d + 3))", "susceptible share in a steady state", latex=r"\bar{S}")
    paper.claim(
        "steady-susceptible",
        "S = S_steady",
        "each compartment holds the new infections times its mean stay, and what is left gives those new infections",
        title="The susceptible share of a group in a steady state",
        assume="P1 = S_steady*C*dt*R, P2 = P1, L1 = P1*d/dt, L2 = L1, L3 = L1, A = P1*3/dt",
        uses=[f"stay-{name}" for name in list(_COMPARTMENTS)[1:]],
        added=True,
    )
    paper.erratum(
        "group-infected",
        printed="1 - S = 2*P1 + L1 + L2 + L3 + A",
        condition="P1 = P2",
        note="Twice the first primary compartment stands in for the two, which is exact only in a steady state.",
        title="The infected share of a group",
        equation="A.1",
        assume="S > 0",
    )


def _totals(paper: Paper) -> None:
    for index, (name, (meaning, latex)) in enumerate(_COMPARTMENTS.items()):
        paper.arbitrary(
            f"{name}_of(j)",
            f"share of group j in the {meaning}",
            examples=["1/12", f"1/({10 + index} + j)", f"{index + 1}/(30*j)"],
            latex=f"{latex[0]}_{{{latex[2:] + ',' * (len(latex) > 1)}#1}}^t",
        )
    later = "L1_of(j) + L2_of(j) + L3_of(j) + A_of(j)"
    paper.define("S_of(j)", f"1 - (P1_of(j) + P2_of(j) + {later})", "susceptible share of group j", latex="S_{#1}^t")
    infected = f"1 - Sum(F(j)*S_of(j), {GROUPS})"
    paper.erratum(
        "population-infected",
        printed=f"{infected} = Sum(2*P1_of(j) + {later}, {GROUPS})",
        corrected=f"{infected} = Sum(F(j)*(P1_of(j) + P2_of(j) + {later}), {GROUPS})",
        note="Shares of groups need the groups' sizes as weights: if half of each group is infected, the printed sum "
        "is 3. It counts the living, so it is a prevalence and not a cumulative total.",
        title="The infected share of the population",
        equation="1.9",
        uses="group-infected",
    )
    paper.symbol("T", "number of men in the population", "T > 0")
    paper.define("new_cases", f"Sum(T*F(j)*P1_of(j), {GROUPS})", "men infected in the last step", latex=r"N_{new}")
    paper.erratum(
        "population-incidence",
        printed=f"new_cases/T = Sum(P1_of(j), {GROUPS})",
        corrected=f"new_cases/T = Sum(F(j)*P1_of(j), {GROUPS})",
        note="This sum also needs the groups' sizes as weights. The result is for one step, not one year.",
        title="The share of the population that is infected in one step",
        equation="1.10",
    )


def _poisson(paper: Paper) -> None:
    paper.symbol("f_i", "share of the population in the group", "0 < f_i <= 1", latex="f_i")
    paper.symbol("m", "mean of a Poisson draw", "m > 0", latex=r"\lambda")
    paper.define("drawn(m)", "Sum(n*exp(-m)*m^n/factorial(n), (n, 0, oo))", "mean of a draw", latex=r"\mathbf{E}_{#1}N")
    paper.erratum(
        "poisson-draw",
        printed="drawn(P1*T)/f_i/T = P1",
        corrected="drawn(P1*f_i*T)/f_i/T = P1",
        note="P₁ is a share of the group, so λ needs the group's size. As transcribed, ten times too many of the core "
        "move. Also, the sum in step (e) seldom equals r: N is the first count at which it reaches r.",
        title="On average the Poisson version moves the same share as the deterministic one",
        equation="Appendix C",
    )
    paper.symbol("year", "end of a calendar year", "year >= 1978", latex=r"\mathrm{year}")
    define_solver(paper, "prevalence(year, I_p, I_a, I_s)", "infected share of the population in the stage model", "I")
    paper.define(
        "prevalence_simulated(year)",
        simulated(f"{MODELS}:simulated_prevalence", "year"),
        "mean prevalence in the corrected Poisson version, among 70,000 men",
        latex=r"I^{\mathrm{sim}}",
    )
    paper.claim(
        "poisson-agrees",
        "abs(prevalence_simulated(1984) - prevalence(1984, 0.024, 0.002, 0.299)) < 0.02",
        "both are timed to pass 4.5% in 1978; 0.02 is the error that section 1.6 allows the data",
        title="The stochastic and the deterministic epidemic are close in 1984",
        equation="Appendix C",
    )
