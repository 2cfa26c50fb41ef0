"""Section 1.1: the San Francisco cohort, and the cells of Tables 1.1 and 1.2 that follow from other cells."""

from __future__ import annotations

from derivations.definitions import parse_head
from derivations.paper import Paper, Step
from derivations.processes import computed

MODELS = "numeric.models.rapatski.quantities"
FIGURES = "numeric.models.rapatski.figures"
GROUPS = "(j, 1, 6)"
SIZES = ("0.10", "0.15", "0.25", "0.25", "0.15", "0.10")
CONTACTS = (231, 81, 33, 15, 3, 0)
# Table 1.1, in per cent.
SUSCEPTIBLE = {1978: "95.5", 1979: "85.9", 1980: "73.8", 1981: "68.6", 1982: "51.5", 1983: "39.3", 1984: "32.6"}
INFECTED = {1979: "9.6", 1980: "12.1", 1981: "5.2", 1982: "17.1", 1983: "12.2", 1984: "8.5"}
SYMPTOMATIC = {1979: "0", 1980: "0.1", 1981: "0.55", 1982: "1.72", 1983: "3.56", 1984: "5.85"}
SYMPTOMATIC_AT_MID_YEAR = {1980: "0.05", 1981: "0.32", 1982: "1.13", 1983: "2.64", 1984: "4.7"}


def yearly_drop(year: int) -> str:
    return f"Rounded({SUSCEPTIBLE[year - 1]}) - Rounded({SUSCEPTIBLE[year]})"


def define_solver(
    paper: Paper, head: str, meaning: str, latex: str, tolerance: float = 1e-9, *, assume: str | tuple[()] = ()
) -> None:
    """Let claims and `workings eval` call the model's function of the same name."""
    name, parameters = parse_head(head)
    target = f"{MODELS}:{name}"
    paper.solver(head, meaning, target, assume=assume)
    paper.define(head, computed(target, *parameters, tolerance=tolerance), meaning, latex=latex)


def add_to(paper: Paper) -> None:
    paper.section(
        "The San Francisco cohort",
        "Stored blood samples trace HIV through 6,875 men from 1978 to 1984. A survey sorts the men into six groups by "
        "their contacts a year. Partners are met at random in a notional bathhouse, where each group is present in "
        "proportion to its contacts.",
    )
    _groups(paper)
    _onset(paper)


def _groups(paper: Paper) -> None:
    paper.table("F", SIZES, "share of the population in an activity group (Table 1.2)", latex="F_{#1}")
    paper.table("contacts", CONTACTS, "contacts a year in a group (Table 1.2)", latex="C_{#1}")
    paper.claim(
        "sizes-add-up",
        f"Sum(F(j), {GROUPS}) = 1",
        "the six groups make up the population",
        title="The sizes of the groups",
        equation="Table 1.2",
    )
    paper.chain(
        "mean-contacts",
        f"Sum(F(j)*contacts(j), {GROUPS})",
        Step("= 47.7", "weight each group's contacts by its size", added=True),
        Step("~= 48", "to a whole number"),
        title="The average man has 48 contacts a year",
        equation="Table 1.2",
    )
    paper.define("mean_contacts", "47.7", "contacts a year, on average", latex=r"\bar{C}")
    for group, share in enumerate(["0.48", "0.25", "0.17", "0.078", "0.009", "0.000"], start=1):
        paper.claim(
            f"contact-share-{group}",
            f"F({group})*contacts({group})/48 ~= {share}",
            "size times contacts, over the rounded average; the caption's dash stands for a product",
            title=f"Share of all contacts that group {group} makes",
            equation="Table 1.2",
        )
    paper.claim(
        "core-share",
        "100*F(1)*Rounded(231)/(F(1)*Rounded(231) + F(2)*Rounded(81) + F(3)*Rounded(33) + F(4)*Rounded(15)"
        " + F(5)*Rounded(3)) ~= 48.5",
        "the table's whole numbers give 48.4, and 48.5 lies within their rounding",
        title="The core makes 48.5% of all contacts",
    )
    paper.claim(
        "active-half",
        "Sum(F(j)*contacts(j), (j, 1, 3)) > 10*Sum(F(j)*contacts(j), (j, 4, 6))",
        "groups 1 to 3 are half of the population",
        title="The more active half has over ten times the contacts of the other",
    )


def _onset(paper: Paper) -> None:
    for year in range(1979, 1984):
        paper.claim(
            f"infected-{year}",
            f"{yearly_drop(year)} ~= {INFECTED[year]}",
            "the fall in the susceptible percentage over the year",
            title=f"Percentage infected during {year}",
            equation="Table 1.1",
        )
    paper.erratum(
        "infected-1984",
        printed=f"{yearly_drop(1984)} ~= {INFECTED[1984]}",
        corrected=f"{yearly_drop(1984)} ~= 6.7",
        note="The two columns disagree. Either 8.5 should be 6.7, or 32.6 should be 30.8; Table 2.2 fits the second.",
        title="Percentage infected during 1984",
        equation="Table 1.1",
    )
    for year, printed in SYMPTOMATIC_AT_MID_YEAR.items():
        # The 0 of 1979 has no decimals to give its rounding, and is taken as exact.
        before = "0" if year == 1980 else f"Rounded({SYMPTOMATIC[year - 1]})"
        paper.claim(
            f"symptomatic-mid-{year}",
            f"({before} + Rounded({SYMPTOMATIC[year]}))/2 ~= {printed}",
            "the average of the two ends of the year",
            title=f"Percentage symptomatic in the middle of {year}",
            equation="Table 1.1",
        )
    paper.claim(
        "infected-by-1981",
        f"100 - Rounded({SUSCEPTIBLE[1981]}) ~= 31",
        "those who are not susceptible",
        title="31% were infected by 1981 (Figure 1.8)",
    )
    paper.claim(
        "cohort-share",
        "100*6875/70000 ~= 10",
        "the cohort over the population",
        title="The cohort is about 10% of the men",
    )
    paper.not_checkable(
        "figures",
        "The curves in the figures",
        "The transcription has no images. The numbers in the captions are checked.",
    )
    paper.not_checkable(
        "survey-inputs",
        "The prevalences, contact rates and stage lengths, and the findings quoted from other studies",
        "They come from outside sources, and nothing in the dissertation derives them.",
    )
