"""Sections 1.3, 1.5 and 1.6: what comes of fitting the stage model, with Table 1.3 and column 4 of Table 1.1."""

from __future__ import annotations

from derivations.paper import Paper
from derivations.papers.rapatski.cohort import FIGURES, SUSCEPTIBLE, SYMPTOMATIC, define_solver

_STAGES = ("primary", "asymptomatic", "symptomatic")
_READING = (
    "Our reading passes 4.5% exactly in 1978, between two steps. The dissertation's start and timing are not given."
)
_OURS = "by our reading of the model"
# Each model's contact rates in the core and outside it, and then the printed infectivities and RMS error.
_TABLE = {
    "a": ("two-group model A", "231, 27", ("0.024", "0.005", "0.091", "0.025")),
    "b": ("two-group model B", "231, 53", ("0.028", "0.000", "0.089", "0.037")),
    "one": ("one-group model", "48, 48", ("0.042", "0.000", "0.088", "0.035")),
}


def add_to(paper: Paper) -> None:
    paper.section(
        "Fitting the three infectivities",
        "The infectivities are chosen to bring the model closest to seven yearly prevalences. Details that the "
        "dissertation leaves open move the result, so a number that we miss is only not reproduced. We take linear "
        "steps of a quarter year from 1 in 100,000 infected, with P₁ counted twice and P₂ not infectious. "
        "We get the printed error and the main finding, that the last stage is by far the most infectious.",
    )
    paper.symbol("stage", "1 primary, 2 asymptomatic, 3 symptomatic", "stage in integers, 1 <= stage <= 3", latex="k")
    _error(paper)
    _six_groups(paper)
    _course(paper)
    _fewer_groups(paper)
    _tests_of_the_conclusion(paper)


def _cell(paper: Paper, label: str, relation: str, title: str, *, matches: bool, equation: str | None = None) -> None:
    if matches:
        paper.claim(label, relation, _OURS, title=title, equation=equation)
    else:
        paper.not_reproduced(label, relation, _READING, title=title, equation=equation)


def _error(paper: Paper) -> None:
    observed = [f"{percent}/100" for percent in SUSCEPTIBLE.values()]
    paper.table("S_actual", observed, "susceptible share of the cohort (Table 1.1)", first=1978, latex=r"S_{actual}")
    define_solver(paper, "rms_error(I_p, I_a, I_s)", "RMS error of the stage model", r"\mathrm{RMS}")
    paper.claim(
        "rms-error",
        "rms_error(I_p, I_a, I_s) = "
        "(1/7*Sum((1 - prevalence(y, I_p, I_a, I_s) - S_actual(y))^2, (y, 1978, 1984)))^(1/2)",
        "the solver's error is the printed formula, applied to its own epidemic and to Table 1.1",
        title="The error that the fit makes least",
        equation="1.11",
        assume="I_p = 0.024, I_a = 0.002, I_s = 0.299",
    )
    paper.not_reproduced(
        "error-at-printed",
        "rms_error(0.024, 0.002, 0.299) ~= 0.016",
        f"{_READING} This error is sensitive to the timing.",
        title="The RMS error at the printed infectivities (Figure 1.7)",
    )


def _six_groups(paper: Paper) -> None:
    define_solver(paper, "fitted_infectivity(stage)", "best-fit infectivity of a stage", r"\hat{a}_{#1}", 1e-2)
    define_solver(paper, "fitted_error", "the least RMS error", r"\mathrm{RMS}_{\min}", 1e-3)
    for number, (stage, printed) in enumerate(zip(_STAGES, ("0.024", "0.002", "0.299"), strict=True), start=1):
        relation, title = f"fitted_infectivity({number}) ~= {printed}", f"Best-fit {stage} infectivity, six groups"
        _cell(paper, f"fit-{stage}", relation, title, matches=number == 2, equation="Table 1.3")
    _cell(
        paper, "fit-error", "fitted_error ~= 0.016", "Least RMS error, six groups", matches=True, equation="Table 1.3"
    )
    paper.claim(
        "last-stage-dominates",
        "fitted_infectivity(3) > 12*fitted_infectivity(1)",
        _OURS,
        title="The symptomatic stage is more than 12 times as infectious as the primary one",
    )
    paper.erratum(
        "error-heading",
        printed="0.012/0.923 ~= 0.016",
        corrected="fitted_error ~= 0.016",
        kind="misprint",
        note="The heading of the last column cites (1.12), which is this quotient. The RMS error is (1.11).",
        title="Which equation gives the errors of Table 1.3",
        equation="Table 1.3",
    )
    paper.erratum(
        "caption-primary",
        printed="100*Rounded(0.024) ~= 1.9",
        corrected="100*Rounded(0.024) ~= 2.4",
        kind="misprint",
        note="The caption gives 1.9%, and every other place 0.024.",
        title="The primary infectivity in the caption of Figure 1.9",
    )
    paper.figure(
        "figure-1.7",
        "After Figure 1.7: the San Francisco cohort, with the stage model at the printed infectivities and at our fit.",
        f"{FIGURES}:san_francisco_fit",
        x="year",
        y="infected (% of the population)",
    )


def _course(paper: Paper) -> None:
    define_solver(paper, "symptomatic_share(year)", "symptomatic share of the population, at the printed fit", "A")
    for year, printed in SYMPTOMATIC.items():
        relation, title = f"100*symptomatic_share({year}) ~= {printed}", f"Percentage symptomatic at the end of {year}"
        _cell(paper, f"symptomatic-{year}", relation, title, matches=year == 1979, equation="Table 1.1")
    define_solver(
        paper, "primary_attribution(year)", "share of infections so far caused in the primary stage", r"\pi_1"
    )
    title = "The primary stage caused about 98% of the infections before 1980"
    _cell(paper, "first-wave", "100*primary_attribution(1979) ~= 98", title, matches=False)
    paper.figure(
        "figure-1.5",
        "After Figure 1.5: the groups are infected in order of their contacts a year, at the printed infectivities.",
        f"{FIGURES}:infected_by_group",
        x="year",
        y="infected (% of the group)",
    )
    paper.figure(
        "figure-1.9",
        "After Figure 1.9: a fast wave from the primary stage, and then a slow one from the symptomatic stage.",
        f"{FIGURES}:two_waves",
        x="year",
        y="new infections (% of the population a year)",
    )


def _fewer_groups(paper: Paper) -> None:
    others = "(j, 2, 6)"
    paper.claim(
        "non-core-mean",
        f"Sum(F(j)*contacts(j), {others})/Sum(F(j), {others}) ~= 27",
        "weight the five groups by their sizes",
        title="Contacts a year outside the core, model A",
        equation="Table 1.3",
    )
    paper.claim(
        "non-core-weighted-mean",
        f"Sum(F(j)*contacts(j)^2, {others})/Sum(F(j)*contacts(j), {others}) ~= 53",
        "weight the five groups by their contacts",
        title="Contacts a year outside the core, model B",
        equation="Table 1.3",
    )
    paper.symbol("core", "contacts a year of the most active 10%", "core > 0", latex=r"C_{core}")
    paper.symbol("rest", "contacts a year of the other 90%", "rest >= 0", latex=r"C_{rest}")
    meaning = "best-fit infectivity of a stage, with two groups"
    define_solver(paper, "two_group_infectivity(stage, core, rest)", meaning, r"\hat{a}_{#1}(#2, #3)", 5e-2)
    define_solver(
        paper, "two_group_error(core, rest)", "the least RMS error with two groups", r"\mathrm{RMS}_{\min}", 1e-3
    )
    for key, (model, contacts, (*infectivities, error)) in _TABLE.items():
        for number, (stage, printed) in enumerate(zip(_STAGES, infectivities, strict=True), start=1):
            relation = f"two_group_infectivity({number}, {contacts}) ~= {printed}"
            title = f"Best-fit {stage} infectivity, {model}"
            _cell(paper, f"fit-{key}-{stage}", relation, title, matches=False, equation="Table 1.3")
        relation, title = f"two_group_error({contacts}) ~= {error}", f"Least RMS error, {model}"
        _cell(paper, f"fit-{key}-error", relation, title, matches=False, equation="Table 1.3")
        paper.claim(
            f"fit-{key}-worse",
            f"two_group_error({contacts}) > fitted_error",
            _OURS,
            title=f"The {model} fits worse than six groups (Figure 1.11)",
        )
    paper.claim(
        "underestimate",
        "3*(1 - Rounded(0.091)/Rounded(0.299)) ~= 2",
        "to the nearest third; model B's 0.089 gives the same",
        title="Two groups underestimate the symptomatic infectivity by about two thirds",
    )
    paper.erratum(
        "one-group-in-the-text",
        printed="Rounded(0.042) ~= 0.045",
        corrected="0.045 - 0.042 > 0.001",
        note="The table has 0.042 and the text 0.045, which differ by more than rounding. Our fit gives neither.",
        title="The one-group primary infectivity, in Table 1.3 and in the text",
        equation="Table 1.3",
    )
    paper.claim(
        "one-group-error-in-the-text",
        "Rounded(0.035) ~= 0.03",
        "a value just under 0.035 rounds to both",
        title="The one-group error, in Table 1.3 and in the text",
        equation="Table 1.3",
    )
    paper.figure(
        "figure-1.11",
        "After Figure 1.11: our best fit with six groups, two and one.",
        f"{FIGURES}:fits_compared",
        x="year",
        y="infected (% of the population)",
    )


def _tests_of_the_conclusion(paper: Paper) -> None:
    meaning = "best-fit infectivity of a stage, with the first and the last equal"
    define_solver(paper, "tied_infectivity(stage)", meaning, r"\hat{a}^{=}_{#1}", 1e-2)
    define_solver(paper, "tied_error", "the least RMS error with those two equal", r"\mathrm{RMS}^{=}_{\min}", 1e-3)
    tied = "With equal primary and symptomatic infectivities"
    _cell(paper, "tied-primary", "tied_infectivity(1) ~= 0.0", f"{tied}, both are 0", matches=True)
    _cell(paper, "tied-asymptomatic", "tied_infectivity(2) ~= 0.02", f"{tied}, the other is 0.02", matches=True)
    _cell(paper, "tied-error", "tied_error ~= 0.036", f"{tied}, the error is 0.036", matches=False)
    _cell(paper, "tied-worse", "tied_error > 2*fitted_error", f"{tied}, the error more than doubles", matches=True)
    paper.symbol("change", "root mean square of a change in the data", "change >= 0", latex=r"\varepsilon")
    meaning = "how far a best-fit infectivity can move when the data change"
    define_solver(paper, "infectivity_margin(stage, change)", meaning, r"\Delta\hat{a}_{#1}(#2)", 2e-2)
    for number, (stage, printed) in enumerate(zip(_STAGES, ("0.1", "0.2", "4.5"), strict=True), start=1):
        paper.not_reproduced(
            f"margin-{stage}",
            f"100*infectivity_margin({number}, 0.02) ~= {printed}",
            "We linearise our fit, and change the data by a root mean square of 0.02 as the caption says. A change "
            "whose Euclidean length is 0.02 gives margins smaller by √7, which are nearer to the printed ones.",
            title=f"Half the range of the {stage} infectivity, in per cent (Figure 1.12)",
        )
    paper.not_checkable(
        "interval-estimates",
        "The intervals of the infectivities over variants of the model, and the ratio 8.6 to 33.7",
        "The variants (other steps, sub-stages, mixing and changes of behaviour) are not specified.",
    )
    paper.not_checkable(
        "first-prevalence-error", "The standard error of 1.3% on the first prevalence", "The sample size is not given."
    )
