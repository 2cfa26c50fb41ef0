"""Section 2.8: sharing a known susceptible total among the activity groups, (2.28) to (2.35) and Table 2.1."""

from __future__ import annotations

from derivations.figures import Axis, Curve
from derivations.paper import Paper, Step
from derivations.papers.rapatski.cohort import CONTACTS, GROUPS, MODELS, SIZES
from derivations.processes import Ode, computed, root_of

_BY_RISK = Ode(time="risk", start={"left": 1}, slopes={"left": "-C*left"})
_TOTAL = " + ".join(f"{size}*exp(-{rate}*A)" if rate else size for size, rate in zip(SIZES, CONTACTS, strict=True))
_TABLE = {
    "0.5": ["0.500", "0.784", "0.906", "0.956", "0.991", "1.000", "0.882"],
    "0.1": ["0.100", "0.448", "0.720", "0.861", "0.971", "1.000", "0.718"],
    "0.02": ["0.020", "0.254", "0.572", "0.776", "0.950", "1.000", "0.620"],
}


def add_to(paper: Paper) -> None:
    paper.section(
        "The distribution problem",
        "Surveys report what fraction of everyone is still susceptible, but not how it splits among the groups. "
        "Every group faces the same risk per contact, so one number, the accumulated risk A, fixes them all.",
    )
    _over_time(paper)
    _by_risk(paper)
    _inverse(paper)
    _figure(paper)
    _table(paper)


def _over_time(paper: Paper) -> None:
    paper.symbol("t", "time in years since the outbreak began", "t >= 0")
    paper.symbol("C1", "contacts a year in group 1, the core", "C1 > 0", latex="C_1")
    paper.arbitrary("R(t)", "risk of infection in one contact", examples=["1/(50 + t)", "t/(20 + t^2)"])
    paper.define("S_j(t)", "uninfected(C_j, t)", "susceptible fraction of group j", latex="S_j")
    paper.define("S_1(t)", "uninfected(C1, t)", "susceptible fraction of the core", latex="S_1")
    paper.erratum(
        "relative-decline",
        printed="Derivative(S_j(t), t)/S_j(t) = R(t)*C_j",
        corrected="Derivative(S_j(t), t)/S_j(t) = -R(t)*C_j",
        note="Susceptibles decline, so the right side needs the minus sign that (2.14) and (2.29) both have.",
        title="The relative rate at which a group's susceptibles change",
        equation="2.28",
    )
    paper.chain(
        "log-susceptible",
        "log(S_j(t))",
        Step("= Integral(-R(s)*C_j, (s, 0, t))", "S′/S is the slope of ln S, which starts at 0", added=True),
        Step("= -C_j*Integral(R(s), (s, 0, t))", "the contact rate does not change with time"),
        Step("= -C_j*A_t(t)", "the integral is the accumulated risk"),
        title="Integrating the relative rate",
        equation="2.29",
        uses="relative-decline",
    )
    paper.claim(
        "group-susceptible",
        "S_j(t) = exp(-C_j*A_t(t))",
        "take the exponential of both sides",
        title="A group's susceptibles, from the accumulated risk",
        equation="2.30",
        uses="log-susceptible",
    )
    paper.claim(
        "common-factor",
        "S_j(t)^(1/C_j) = exp(-A_t(t))",
        "take the root; what is left is the same for every group that has contacts",
        title="What all the groups have in common",
        equation="2.31",
        assume="C_j > 0",
        uses="group-susceptible",
    )
    paper.erratum(
        "group-from-core",
        printed="S_j(t) = S_1(t)*C_j/C1",
        corrected="S_j(t) = S_1(t)^(C_j/C1)",
        kind="misprint",
        note="The ratio is an exponent. The heading of Table 2.1 reads the same way, but its cells use the power.",
        title="Every group from the core",
        equation="2.32",
        uses="common-factor",
    )


def _by_risk(paper: Paper) -> None:
    paper.symbol("A", "accumulated risk: the risk per contact, added up", "A >= 0")
    paper.symbol("S1", "susceptible fraction of the core", "0 < S1 <= 1", latex="S_1")
    paper.define(
        "escaped(C, A)",
        _BY_RISK.value("left", at="A"),
        "solution of (2.14) with the accumulated risk as its clock",
        latex="S(#2; #1)",
    )
    paper.claim(
        "susceptible-by-risk",
        "escaped(C, A) = exp(-C*A)",
        "measured in accumulated risk, the decay has the constant rate C",
        title="Leaving time out",
        equation="2.30",
    )
    paper.function("group_susceptible(C, A)", "susceptible fraction at a contact rate", of="susceptible-by-risk")
    paper.chain(
        "susceptible-by-core",
        "escaped(C, -log(S1)/C1)",
        Step("= exp(C*log(S1)/C1)", "by (2.30), the core is at S₁ when A is −ln(S₁)/C₁", added=True),
        Step("= S1^(C/C1)", "an exponential of a logarithm is a power"),
        title="A group's susceptibles, from those of the core",
        equation="2.32",
        uses="group-from-core",
    )
    paper.function(
        "group_susceptible_from_core(S1, C, C1)",
        "susceptible fraction at a contact rate, from that of the core",
        of="susceptible-by-core",
    )
    paper.define("S_of(j)", "exp(-contacts(j)*A)", "susceptible fraction of group j, by (2.30)", latex="S_{#1}")
    paper.chain(
        "total-susceptible",
        f"Sum(F(j)*S_of(j), {GROUPS})/Sum(F(j), {GROUPS})",
        Step(f"= Sum(F(j)*exp(-contacts(j)*A), {GROUPS})", "the sizes add up to 1; use (2.30) in each group"),
        Step(f"= {_TOTAL}", "put in Table 1.2", added=True),
        title="The susceptible fraction of the whole population",
        equation="2.33",
        uses="susceptible-by-risk",
    )
    paper.function("susceptible_fraction(A)", "susceptible fraction of the six groups together", of="total-susceptible")
    paper.define("S_total(A)", _TOTAL, "the sum in (2.33)", latex="S")
    paper.define(
        "F_star(j)",
        "F(j)*contacts(j)/Sum(F(i)*contacts(i), (i, 1, 6))",
        "share of the men in the bathhouse who belong to a group",
        equation="2.34",
        latex="F^*_{#1}",
    )
    paper.claim(
        "bathhouse-shares",
        f"Sum(F_star(j), {GROUPS}) = 1",
        "the numerators add up to the denominator",
        title="The shares in the bathhouse add up to 1",
        equation="2.34",
    )
    by_contact = f"Sum(F(j)*contacts(j)*S_of(j), {GROUPS})/mean_contacts"
    paper.erratum(
        "bathhouse-susceptible",
        printed=f"{by_contact} = Sum(F(j)*S_of(j), {GROUPS})",
        corrected=f"{by_contact} = Sum(F_star(j)*S_of(j), {GROUPS})",
        kind="misprint",
        note="The weights are the starred ones of (2.34). Without the star the sum is the S of (2.33).",
        title="The share of all contacts that susceptibles make, S*",
        equation="2.35",
        uses="susceptible-by-risk",
    )
    paper.function("bathhouse_susceptible(A)", "susceptible fraction in the bathhouse", of="bathhouse-susceptible")
    paper.define("S_star(A)", f"Sum(B(j)*S_of(j), {GROUPS})", "the corrected (2.35)", latex="S^*")


def _inverse(paper: Paper) -> None:
    paper.claim(
        "total-declines",
        "Derivative(S_total(A), A) < 0",
        "no term rises with A, and those with contacts fall",
        title="The total falls as risk accumulates, so it determines A",
        uses="total-susceptible",
    )
    paper.erratum(
        "solvable-range",
        printed="Limit(S_total(A), A, oo) = 0",
        corrected="Limit(S_total(A), A, oo) = F(6)",
        note="Group 6 has no contacts and stays susceptible, so A exists only for totals above 0.1.",
        title="Any total between 0 and 1 can be solved for",
        uses="total-declines",
    )
    paper.claim(
        "bathhouse-depleted",
        "S_star(A) < S_total(A)",
        "the bathhouse gives more weight to the groups that are infected first",
        title="Susceptibles are scarcer in the bathhouse than outside (Figure 1.4)",
        assume="A > 0",
        uses="bathhouse-susceptible",
    )
    paper.symbol("S", "susceptible fraction of the whole population", "0.1 < S <= 1")
    # The slowest group that has contacts decays at the rate 3, which bounds the root.
    root = root_of("S_total(A) - S", "A", -1, "1 - log(S - F(6))/contacts(5)")
    paper.define("A_of(S)", root, "the accumulated risk at which the total is S", latex="A")
    paper.solver(
        "accumulated_risk(S)",
        "the accumulated risk at which a fraction S of the six groups is susceptible",
        f"{MODELS}:accumulated_risk",
        formula="A_of(S)",
    )
    paper.solver(
        "bathhouse_from_total(S)",
        "susceptible fraction in the bathhouse when that of the population is S",
        f"{MODELS}:bathhouse_from_total",
        formula="S_star(A_of(S))",
    )
    paper.solver(
        "group_from_total(S, C)",
        "susceptible fraction at the contact rate C when that of the population is S",
        f"{MODELS}:group_from_total",
        formula="exp(-C*A_of(S))",
    )
    solved = computed(f"{MODELS}:bathhouse_from_total", "S")
    paper.define("S_star_of(S)", solved, "S* when the total is S, from the solver", latex=r"S^*_{\mathrm{solver}}")
    paper.claim(
        "distribution-solved",
        "S_star_of(S) = S_star(A_of(S))",
        "solve (2.33) for A, and put that into the corrected (2.35)",
        title="The solver gives S* from the total",
        uses=("total-declines", "bathhouse-susceptible"),
        added=True,
    )


def _figure(paper: Paper) -> None:
    paper.figure(
        "figure-1.4",
        "After Figures 1.4 and 2.6: at any susceptible share of the population, the bathhouse has fewer and the core "
        "fewer still.",
        Curve("100*S", "population", dashed=True),
        Curve("100*bathhouse_from_total(S)", "bathhouse"),
        Curve("100*group_from_total(S, 231)", "core"),
        x=Axis("susceptible share of the population", "S", 0.11, 1),
        y="susceptible (%)",
    )


def _table(paper: Paper) -> None:
    for column, (core, (*cells, total)) in enumerate(_TABLE.items(), start=2):
        for group, printed in enumerate(cells, start=1):
            label, cell = f"column-{column}-group-{group}", f"{core}^(contacts({group})/contacts(1))"
            title = f"Susceptible fraction of group {group} when that of the core is {core}"
            if (core, group) == ("0.1", 2):
                paper.erratum(
                    label,
                    printed=f"{cell} ~= {printed}",
                    corrected=f"{cell} ~= 0.446",
                    kind="misprint",
                    note="One digit differs. The exponent that gives the row's 0.784 and 0.254 gives 0.446.",
                    title=title,
                    equation="Table 2.1",
                )
            else:
                paper.claim(
                    label,
                    f"{cell} ~= {printed}",
                    "the corrected (2.32)",
                    title=title,
                    equation="Table 2.1",
                    uses="group-from-core",
                )
        paper.claim(
            f"column-{column}-total",
            f"Sum(F(j)*{core}^(contacts(j)/contacts(1)), {GROUPS}) ~= {total}",
            "weight the groups by their sizes, as in (2.33)",
            title=f"Susceptible fraction of the population when that of the core is {core}",
            equation="Table 2.1",
            uses="group-from-core",
        )
