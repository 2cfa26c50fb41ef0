"""Sections 1.3 to 1.5: the numbers that follow from the printed infectivities."""

from __future__ import annotations

from derivations.figures import Axis, Curve
from derivations.paper import Paper, Step
from derivations.papers.rapatski.cohort import GROUPS, define_solver
from derivations.processes import root_of

_STAGES = "(k, 1, 3)"


def add_to(paper: Paper) -> None:
    paper.section(
        "What the infectivities imply",
        "Infectivity times duration says how much each stage adds to a man's transmissions. From that follow the time "
        "between generations and the reproduction number. Here the printed infectivities are taken as given.",
    )
    paper.table("infectivity", ["0.024", "0.002", "0.299"], "printed infectivity of stage k", latex="a_{#1}")
    paper.table("duration", ["1/2", 7, 3], "mean years in stage k", latex="Y_{#1}")
    paper.define("effective(k)", "infectivity(k)*duration(k)", "effective contact rate of stage k", latex="e_{#1}")
    _ratios(paper)
    _shares(paper)
    _generations(paper)
    _threshold(paper)
    _first_wave(paper)


def _ratios(paper: Paper) -> None:
    for label, relation, title in (
        ("ratio-to-primary", "infectivity(3)/infectivity(1) ~= 12.5", "Symptomatic over primary infectivity"),
        ("ratio-to-latent", "infectivity(3)/infectivity(2) ~= 149.5", "Symptomatic over asymptomatic infectivity"),
        ("ratio-to-earlier", "infectivity(3)/0.01 ~= 30", "Symptomatic infectivity over the highest earlier estimate"),
        ("infection-length", f"Sum(duration(k), {_STAGES}) = 10.5", "Mean years of an infection"),
        ("effective-primary", "effective(1) = 0.012", "Effective contact rate of the primary stage"),
        ("effective-asymptomatic", "effective(2) = 0.014", "Effective contact rate of the asymptomatic stage"),
        ("effective-symptomatic", "effective(3) = 0.897", "Effective contact rate of the symptomatic stage"),
        ("effective-total", f"Sum(effective(k), {_STAGES}) = 0.923", "Men infected for each susceptible met a year"),
        ("effective-to-primary", "effective(3)/effective(1) ~= 75", "Symptomatic over primary effective rate"),
        ("effective-to-latent", "effective(3)/effective(2) ~= 64", "Symptomatic over asymptomatic effective rate"),
    ):
        paper.claim(label, relation, "arithmetic on the printed infectivities and durations", title=title)
    paper.erratum(
        "duration-ratio",
        printed="duration(3)/duration(1) ~= 4",
        corrected="duration(3)/duration(1) = 6",
        note="The text offers 4 as a guess. The model's own durations give 6.",
        title="The symptomatic stage lasts four times as long as the primary one (section 1.3)",
    )


def _shares(paper: Paper) -> None:
    paper.define(
        "share(k)", "effective(k)/Sum(effective(n), (n, 1, 3))", "share of transmissions in stage k", latex="P_{#1}"
    )
    for k, (stage, printed) in enumerate(
        (("primary", "0.013"), ("asymptomatic", "0.015"), ("symptomatic", "0.972")), 1
    ):
        paper.claim(
            f"share-{stage}",
            f"share({k}) ~= {printed}",
            "the stage's effective contact rate over the total",
            title=f"Share of a man's transmissions in the {stage} stage",
            equation=f"1.{11 + k}",
            uses="effective-total",
        )
    paper.define(
        "middle(k)",
        "Sum(duration(n), (n, 1, k)) - duration(k)/2",
        "years from infection to the middle of stage k",
        latex="t_{#1}",
    )
    paper.chain(
        "transmission-time",
        f"Sum(share(k)*middle(k), {_STAGES})",
        Step("= share(1)*0.25 + share(2)*4.0 + share(3)*9.0", "the middles of stages of fixed length"),
        Step("~= 8.81", "put in (1.12) to (1.14)"),
        title="The mean transmission time in a steady epidemic, for stages of fixed length",
        equation="1.15",
        uses=("share-primary", "share-asymptomatic", "share-symptomatic"),
    )


def _generations(paper: Paper) -> None:
    weight = "share(k)*1000000^(-middle(k)/40)"
    paper.not_reproduced(
        "transmission-time-growing",
        f"Sum({weight}*middle(k), {_STAGES})/Sum({weight}, {_STAGES}) ~= 7.44",
        "No method is given. We discount each term of (1.15) by the growth since the infector was infected.",
        title="The mean transmission time when cases grow a millionfold in 40 years",
        uses="transmission-time",
    )
    paper.symbol("T", "mean transmission time in years", "T > 0")
    paper.symbol("years", "years of growth", "years > 0", latex="Y")
    paper.symbol("growth", "factor by which the cases grow in that time", "growth > 0", latex="M")
    paper.symbol("R0", "basic reproduction number", "R0 > 0", latex="R_0")
    paper.claim(
        "generations", "40/Rounded(7.44) ~= 5.4", "years over years a generation", title="Generations in 40 years"
    )
    paper.chain(
        "growth-reproduction-number",
        "R0",
        Step("= (R0^(years/T))^(T/years)", "raise to the number of generations, and take that root", added=True),
        Step("= growth^(T/years)", "each generation multiplies the cases by R₀"),
        title="R₀ from the growth of an epidemic",
        assume="growth = R0^(years/T)",
    )
    paper.function(
        "growth_reproduction_number(growth, years, T)",
        "R₀ from the growth over some years and the time between generations",
        of="growth-reproduction-number",
    )
    paper.claim(
        "africa",
        "1000000^(Rounded(7.44)/40) ~= 13",
        "from one case in 1950 to a million in 1990",
        title="R₀ in sub-Saharan Africa, given T = 7.44",
        uses="growth-reproduction-number",
    )
    paper.not_reproduced(
        "africa-from-1930",
        "1000000^(Rounded(7.44)/60) ~= 4.3",
        "We keep T and take the 60 years to 1990. The text does not say what else changes: 70 years would give 4.3.",
        title="R₀ in sub-Saharan Africa, from a start in 1930",
        uses="growth-reproduction-number",
    )
    paper.claim(
        "africa-fast-generations",
        "1000000^(1/40) ~= 1.4",
        "40 generations",
        title="R₀ in sub-Saharan Africa, if T were one year",
        uses="growth-reproduction-number",
    )


def _threshold(paper: Paper) -> None:
    per_contact = "(I_p*duration(1) + I_a*duration(2) + I_s*duration(3))"
    paper.define("S_steady(C, R)", "1/(1 + 10.5*C*R)", "susceptible share of a group in a steady state", latex="S")
    paper.define(
        "risk_caused(R)",
        f"{per_contact}*Sum(B(j)*contacts(j)*R*S_steady(contacts(j), R), {GROUPS})",
        "the risk that a steady risk R gives rise to: each stage holds the yearly infections times its duration",
        latex=r"\Phi",
    )
    paper.chain(
        "threshold",
        "Subs(Derivative(risk_caused(R), R), R, 0)",
        Step(f"= {per_contact}*Sum(B(j)*contacts(j), {GROUPS})", "at a small risk all are susceptible", added=True),
        title="R₀ of the stage model: the factor by which a small risk reproduces itself",
        uses="steady-susceptible",
    )
    paper.function("reproduction_number(I_p, I_a, I_s)", "R₀ of the stage model with the six groups", of="threshold")
    paper.define("R_model(I_p, I_a, I_s)", paper.find("threshold")[0].claims[-1].right, "that factor", latex="R_0")
    paper.erratum(
        "san-francisco-threshold",
        printed="R_model(Rounded(0.024), Rounded(0.002), Rounded(0.299)) ~= 101",
        corrected="R_model(0.024, 0.002, 0.299) ~= 128.7",
        note="By (1.1) to (1.8) the infection persists until contacts are cut 128.7-fold. At a 101-fold cut, 5.7% are "
        "still infected.",
        title="R₀ in San Francisco (Figure 1.10)",
        uses="threshold",
    )
    paper.claim(
        "threshold-without-last-stage",
        "R_model(0.024, 0.002, 0) > 1",
        "the first two stages give 3.6",
        title="Without symptomatic transmission, R₀ in San Francisco stays above 1 (section 1.7)",
        uses="san-francisco-threshold",
    )
    paper.define("R_steady", root_of("risk_caused(R)/R - 1", "R", "1/1000", 1), "the steady risk", latex=r"\bar{R}")
    level = f"1 - Sum(F(j)*S_steady(contacts(j), R_steady), {GROUPS})"
    paper.symbol("reduction", "factor by which all contacts are divided", "reduction >= 1", latex="F")
    define_solver(paper, "equilibrium_prevalence(reduction)", "steady prevalence at the printed fit", r"\bar{I}")
    paper.erratum(
        "equilibrium",
        printed=f"100*({level}) ~= 50",
        corrected=f"100*({level}) = 100*equilibrium_prevalence(1) ~= 83.2",
        note="Equations (1.1) to (1.8) have one steady state with infection, and this is its prevalence.",
        title="The equilibrium level in San Francisco, in per cent (Figure 1.10)",
        assume="I_p = 0.024, I_a = 0.002, I_s = 0.299",
        uses="steady-susceptible",
    )
    define_solver(paper, "peak_prevalence", "highest prevalence at the printed fit", r"I_{\max}")
    paper.not_reproduced(
        "peak",
        "100*peak_prevalence ~= 70.2",
        "The linear step fails before the peak, so we cap it at the men there are. The model is near 70% in 1984.",
        title="The peak in San Francisco, in per cent (Figure 1.10)",
    )
    paper.figure(
        "figure-1.10",
        "After Figure 1.10: the steady prevalence of (1.1) to (1.8) when all contacts are divided by F.",
        Curve("100*equilibrium_prevalence(reduction)"),
        x=Axis("reduction of contacts F", "reduction", 1, 150),
        y="infected (% of the population)",
    )


def _first_wave(paper: Paper) -> None:
    for label, relation, reason, title in (
        ("primary-contacts", "contacts(1)*duration(1) ~= 115", "115.5, rounded down", "contacts"),
        ("core-contacts", "contacts(1)*duration(1)*Rounded(0.48) ~= 55", "the core's share", "contacts with the core"),
        ("core-infections", "Rounded(55)*infectivity(1) ~= 1.3", "times the infectivity", "infections in the core"),
    ):
        paper.claim(label, relation, reason, title=f"A core man's {title} while primary (footnote 2)")
    paper.claim(
        "yearly-growth",
        "Rounded(1.3)^4 ~= 3",
        "four generations of a quarter year",
        title="Yearly growth from the core's primary stage alone (footnote 2)",
    )
