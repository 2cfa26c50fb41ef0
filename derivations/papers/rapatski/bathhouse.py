"""Table 2.2 and Appendix D: a day in the bathhouse, and a lower bound on the symptomatic infectivity."""

from __future__ import annotations

from typing import NamedTuple

from derivations.entries import ErratumKind
from derivations.paper import Paper
from derivations.papers.rapatski.cohort import (
    INFECTED,
    SUSCEPTIBLE,
    SYMPTOMATIC_AT_MID_YEAR,
    define_solver,
    yearly_drop,
)

_TABLE_NUMBER = "Table 2.2"
_APPENDIX = "Appendix D"


class _Row(NamedTuple):
    """Columns 2 to 9. The table pads its percentages to two decimals, and we drop that zero."""

    susceptible: str
    in_bathhouse: str
    contacts: str
    symptomatic: str
    symptomatic_contacts: str
    per_contact: str
    excess: str
    bound: str | None


_ROWS = {
    1979: _Row("90.7", "74", "173", "0", "0", "0.01", "0", None),
    1980: _Row("79.9", "50.5", "225", "0.1", "0.5", "0.01", "0", None),
    1981: _Row("71.2", "35", "204", "0.8", "2.5", "0.005", "0", None),
    1982: _Row("60", "23", "159", "2.8", "5.8", "0.02", "1.63", "28"),
    1983: _Row("46", "11.8", "94", "6.6", "7", "0.025", "1.36", "19"),
    1984: _Row("35", "6", "51", "12", "6.5", "0.032", "1.1", "17"),
}
# The cells that do not follow from their inputs: the value that does, the kind of erratum, and a note.
_FAULTS: dict[tuple[str, int], tuple[str, ErratumKind, str]] = {
    ("susceptible", 1983): ("45.4", "wrong", "The average of 51.5 and 39.3 rounds to 45."),
    ("susceptible", 1984): (
        "36",
        "wrong",
        "35 would follow from 30.8% at the end of 1984, which 8.5% infected implies.",
    ),
    ("in_bathhouse", 1980): ("50.2", "wrong", "A small gap, with the contact rates exact as they are in Table 2.1."),
    ("excess", 1981): ("-1.1", "conditional", "The formula gives a deficit. It is 0 if a deficit counts as no excess."),
}
_COLUMNS = {
    "susceptible": ("Percentage susceptible in mid-{}", "the average of the two ends of the year in Table 1.1"),
    "in_bathhouse": ("Percentage of the bathhouse that is susceptible in {}", "solve (2.33) for A, and use (2.35)"),
    "contacts": ("Daily contacts of susceptible with infected men in {}", "900 men, times the two shares"),
    "symptomatic": ("Percentage of the bathhouse that is symptomatic in {}", "2.5 times the last column of Table 1.1"),
    "symptomatic_contacts": (
        "Daily contacts of susceptible with symptomatic men in {}",
        "900 men, times the two shares",
    ),
    "per_contact": ("New cases for each contact with an infected man in {}", "the daily cases over column 4"),
    "excess": ("Daily cases beyond a risk of 1% in {}", "the daily cases, less 1% of column 4"),
    "bound": ("Lower bound on the symptomatic infectivity in {}, in per cent", "column 8 over column 6"),
}
_USES = {
    ("susceptible", 1984): ("infected-1984",),
    **{("in_bathhouse", year): ("bathhouse-susceptible", "distribution-solved") for year in _ROWS},
    **{("symptomatic_contacts", year): ("symptomatic-contacts-rule",) for year in _ROWS},
}


def add_to(paper: Paper) -> None:
    paper.section(
        "A day in the bathhouse",
        "With no fitting at all, the distribution problem gives the daily contacts of each kind. New cases beyond a "
        "risk of 1% are put down to symptomatic men, which bounds their infectivity from below. Each cell is checked "
        "from the printed cells before it, at their rounding.",
    )
    _worked_example(paper)
    for column in _COLUMNS:
        for year, row in _ROWS.items():
            if (printed := getattr(row, column)) is not None:
                _cell(paper, column, year, printed)
    _consequences(paper)
    _cross_references(paper)


def _daily_cases(percent: str) -> str:
    return f"({percent})/100*6875/365"


def _formulas(year: int) -> dict[str, str]:
    row = _Row(*(f"Rounded({cell})" for cell in _ROWS[year]))
    cases = _daily_cases(f"Rounded({INFECTED[year]})")
    return {
        "susceptible": f"(Rounded({SUSCEPTIBLE[year - 1]}) + Rounded({SUSCEPTIBLE[year]}))/2",
        "in_bathhouse": f"100*S_star_of({row.susceptible}/100)",
        "contacts": f"900*{row.in_bathhouse}/100*(1 - {row.in_bathhouse}/100)",
        # Table 1.1 has no mid-year figure for 1979, and 0 at its end.
        "symptomatic": f"2.5*Rounded({SYMPTOMATIC_AT_MID_YEAR.get(year, '0.00')})",
        "symptomatic_contacts": f"900*{row.in_bathhouse}/100*{row.symptomatic}/100",
        "per_contact": f"{cases}/{row.contacts}",
        "excess": f"{cases} - 0.01*{row.contacts}",
        "bound": f"100*{row.excess}/{row.symptomatic_contacts}",
    }


def _cell(paper: Paper, column: str, year: int, printed: str) -> None:
    label, formula = f"{column.replace('_', '-')}-cell-{year}", _formulas(year)[column]
    title, reason = _COLUMNS[column][0].format(year), _COLUMNS[column][1]
    uses = _USES.get((column, year), ())
    if (column, year) not in _FAULTS:
        paper.claim(label, f"{formula} ~= {printed}", reason, title=title, equation=_TABLE_NUMBER, uses=uses)
        return
    corrected, kind, note = _FAULTS[column, year]
    paper.erratum(
        label,
        printed=f"{formula} ~= {printed}",
        corrected=f"{formula} ~= {corrected}",
        kind=kind,
        note=note,
        title=title,
        equation=_TABLE_NUMBER,
        uses=uses if column == "susceptible" else (),
    )


def _worked_example(paper: Paper) -> None:
    for label, relation, reason, title in (
        (
            "daily-men",
            "6875*Rounded(48)/365 ~= 900",
            "48 contacts a year each",
            "Men of the cohort in the bathhouse a day",
        ),
        ("daily-cases", f"{_daily_cases('17.1')} ~= 3.22", "17.1% of the cohort in a year", "Daily cases in 1982"),
        ("daily-risk", "Rounded(3.22)/Rounded(159) ~= 0.02", "cases over contacts", "Cases for each contact in 1982"),
        ("daily-excess", "3.22 - 0.01*159 ~= 1.63", "less 1% of the contacts", "Excess daily cases in 1982"),
    ):
        paper.claim(label, relation, reason, title=title, equation=_APPENDIX)
    paper.erratum(
        "symptomatic-contacts-rule",
        printed="Rounded(159)*Rounded(2.8)/100 ~= 5.8",
        corrected="900*Rounded(23)/100*Rounded(2.8)/100 ~= 5.8",
        note="Column 5 is a share of all men, and column 4 counts contacts with the infected only. The table's cells "
        "follow the right rule: 900 times column 3 times column 5.",
        title="Column 6 is column 4 times column 5",
        equation=_APPENDIX,
    )
    paper.erratum(
        "bound-example",
        printed="100*Rounded(163)/Rounded(5.8) ~= 28",
        corrected="100*Rounded(1.63)/Rounded(5.8) ~= 28",
        kind="misprint",
        note="As transcribed, 1.63 has lost its decimal point.",
        title="The lower bound for 1982, in per cent",
        equation=_APPENDIX,
    )
    meaning = "symptomatic share of the bathhouse, at the printed fit"
    define_solver(paper, "symptomatic_bathhouse_share(year)", meaning, "A^*")
    ratios = [f"symptomatic_bathhouse_share({year})/symptomatic_share({year})" for year in (1984, 1979)]
    paper.claim(
        "symptomatic-factor",
        f"{ratios[0]} < 2.5 < {ratios[1]}",
        "no derivation is given; in the stage model the factor falls from 2.9 to 2.1 over these years",
        title="Symptomatic men are about 2.5 times as common in the bathhouse as outside",
        equation=_APPENDIX,
    )


def _consequences(paper: Paper) -> None:
    paper.claim(
        "infectiousness-triples",
        "Rounded(0.032)/Rounded(0.01) ~= 3",
        "the last cell of column 7 over the first",
        title="The cases for each contact triple (Figure 1.8)",
    )
    bound = f"100*({_daily_cases(yearly_drop(1984))} - 0.01*Rounded(51))/Rounded(6.5)"
    paper.erratum(
        "bound-from-susceptibles",
        printed=f"{bound} ~= 17",
        corrected=f"{bound} ~= 12",
        kind="conditional",
        note="The last three cells for 1984 hold if 8.5% were infected that year. Table 1.1's susceptibles give 6.7%, "
        "and then the bound is 12%.",
        title="The lower bound for 1984, from the fall in susceptibles",
        equation=_TABLE_NUMBER,
        uses="infected-1984",
    )


def _cross_references(paper: Paper) -> None:
    """Each is tested by following it as transcribed, in one row of the table."""
    bathhouse, excess = _formulas(1982)["in_bathhouse"], "- 0.01*Rounded(159) ~= 1.63"
    for label, printed, corrected, title, note in (
        (
            "bathhouse-column",
            f"{bathhouse} ~= 60",
            f"{bathhouse} ~= 23",
            "Equation (2.35) gives column 2",
            "It gives column 3, from column 2.",
        ),
        (
            "risk-column",
            "Rounded(0.5) ~= 0.01",
            f"{_formulas(1980)['per_contact']} ~= 0.01",
            "Column 6 shows the early risk of 1%",
            "Column 7 shows it.",
        ),
        (
            "cases-column",
            f"Rounded(0.02) {excess}",
            f"Rounded(0.02)*Rounded(159) {excess}",
            "Column 7 is the new cases a day",
            "The new cases a day are column 7 times column 4.",
        ),
        (
            "divisor-column",
            "100*Rounded(1.63)/Rounded(23) ~= 28",
            f"{_formulas(1982)['bound']} ~= 28",
            "Column 9 is column 8 over column 3",
            "The divisor is column 6, the contacts with symptomatic men.",
        ),
    ):
        paper.erratum(
            label, printed=printed, corrected=corrected, kind="misprint", note=note, title=title, equation=_APPENDIX
        )
