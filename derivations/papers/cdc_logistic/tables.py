"""The samples, the estimates, and what can be derived in Tables 1 and 2."""

from typing import NamedTuple

from derivations.paper import Paper
from derivations.processes import Ode


class _Row(NamedTuple):
    """A row of Table 1, with its numbers as they are printed."""

    label: str
    name: str
    total: int
    exposed: int
    percent: int
    P: str
    error: str
    lower: str
    upper: str


_ROWS = (
    _Row("test", "the test sample", 30, 12, 40, "0.017", "0.0007", "0.016", "0.018"),
    _Row("fifty", "the 50% sample", 257, 171, 67, "0.031", "0.0043", "0.023", "0.039"),
    _Row("six", "the 6% sample", 176, 106, 60, "0.039", "0.0012", "0.036", "0.041"),
    _Row("both", "the 6% and 50% samples", 433, 277, 64, "0.042", "0.0017", "0.039", "0.046"),
    _Row("all", "all data", 614, 400, 65, "0.049", "0.0021", "0.044", "0.054"),
    _Row("others", "the non-sample group", 181, 123, 68, "0.067", "0.0033", "0.061", "0.074"),
)


def add_to(paper: Paper) -> None:
    paper.section(
        "Samples and estimates",
        "The raw data are not printed, so the fits cannot be repeated. What can be checked is whether the printed "
        "numbers agree with one another, allowing for their rounding.",
    )
    paper.not_checkable(
        "fits", "The least-squares estimates, their standard errors and the plots", "The raw data are not printed."
    )
    _samples(paper)
    _estimates(paper)
    _intervals(paper)
    _discussion(paper)


def _samples(paper: Paper) -> None:
    paper.not_reproduced(
        "ten-percent",
        "100*433/6800 ~= 10",
        "We take the two samples as Table 1 has them. The 10% may describe the design, before people were lost.",
        title="The two samples are 10% of the cohort",
    )
    paper.symbol("negative", "date of a last negative test, in 1978 or 1979", "1978 <= negative < 1980")
    paper.symbol("positive", "date of a first positive test, in 1984", "1984 <= positive < 1985")
    paper.claim(
        "midpoints",
        "1981 <= (negative + positive)/2 < 1983",
        "take the earliest dates, and then the latest",
        title="Midpoints between tests fall in 1981 or 1982",
    )
    for row in _ROWS:
        paper.claim(
            f"percent-{row.label}",
            f"100*{row.exposed}/{row.total} ~= {row.percent}",
            "divide the number exposed by the total",
            title=f"Tables 1 and 2: percentage exposed in {row.name}",
        )
    columns = (
        ("total", "totals", [row.total for row in _ROWS]),
        ("exposed", "numbers exposed", [row.exposed for row in _ROWS]),
        ("start", "observed values of Y(0)", [1, 7, 0, 7, 8, 1]),
    )
    for label, name, (_, fifty, six, both, everyone, others) in columns:
        for part, relation in (("both", f"{fifty} + {six} = {both}"), ("all", f"{both} + {others} = {everyone}")):
            paper.claim(
                f"{label}-{part}",
                relation,
                "the groups do not overlap",
                title=f"Tables 1 and 2: the {name} add up, for {'the two samples' if part == 'both' else 'all data'}",
            )


def _estimates(paper: Paper) -> None:
    paper.erratum(
        "estimate-of-p",
        printed="100*Rounded(0.51) ~= 5",
        corrected="100*Rounded(0.051) ~= 5",
        kind="misprint",
        note="As transcribed, the list of estimates has P = 0.51. Table 2 has 0.051 with the same standard error, and "
        "the last paragraph has about 5%.",
        title="The estimate of P from all data",
    )
    paper.claim(
        "error-of-p", "Rounded(0.008445) ~= 0.0084", "round it", title="The standard error of P is that of Table 2"
    )
    for label, name, percent, count in (
        ("ceiling-as-count", "R", "77.4", 475),
        ("ceiling-error-as-count", "The standard error of R", "9.9", 60),
        ("start-as-count", "Y(0)", "1.15", 7),
    ):
        paper.claim(
            label,
            f"614*Rounded({percent})/100 ~= {count}",
            "all data cover 614 people",
            title=f"{name} as a percentage agrees with the count in the tables",
        )
    from_nobody = Ode(time="t", start={"y": 0}, slopes={"y": "2*P*y*(1 - y/R)"})
    paper.define("Y_none", from_nobody.value("y", at="t"), "the solution that starts at 0")
    paper.erratum(
        "observed-start",
        printed="Y_none > 0",
        corrected="Y_none = 0",
        note="Table 1 is said to hold Y(0) at its observed value, which Table 2 gives as 0 for the 6% sample. From 0 "
        "the solution never rises, and the formula divides by 0. Some other start must have been used.",
        title="Table 1: the start of the curve for the 6% sample",
        assume="t > 0, P > 0",
    )


def _intervals(paper: Paper) -> None:
    for row in _ROWS:
        estimate, margin = f"Rounded({row.P})", f"1.96*Rounded({row.error})"
        for end, sign, value in (("lower", "-", row.lower), ("upper", "+", row.upper)):
            paper.claim(
                f"interval-{row.label}-{end}",
                f"{estimate} {sign} {margin} ~= {value}",
                "we read the 95% interval as 1.96 standard errors to either side",
                title=f"Table 1: {end} confidence limit for {row.name}",
            )
        label, width = f"interval-{row.label}-width", f"2*{margin} = Rounded({row.upper}) - Rounded({row.lower})"
        title = f"Table 1: width of the confidence interval for {row.name}"
        if row.label == "all":
            note = (
                "Rounding can give either limit, but not both. They need 2.09 standard errors or more, as from "
                "Student's t with 19 degrees of freedom, while the 50% sample allows at most 2. No rule is named."
            )
            paper.not_reproduced(label, width, note, title=title)
        else:
            paper.claim(label, width, "one estimate must give both limits", title=title)
    paper.claim(
        "no-common-multiplier",
        "(0.0535 - 0.0445)/(2*0.00215) > 2.09 > 2 = (0.0395 - 0.0225)/(2*0.00425)",
        "the least multiplier that rounding allows for all data, and the greatest for the 50% sample",
        title="Table 1: no one multiple of the standard error gives every interval",
        added=True,
    )


def _discussion(paper: Paper) -> None:
    paper.table("p", [row.P for row in _ROWS], "P in each row of Table 1", latex="P_{#1}")
    paper.table("q", [row.percent for row in _ROWS], "percentage exposed in each row", latex="q_{#1}")
    paper.symbol("first", "1 to include the test sample, and 2 to leave it out", "first in integers, 1 <= first <= 2")
    for name, u, v in (("pq", "p", "q"), ("pp", "p", "p"), ("qq", "q", "q")):
        sums = (f"Sum({term}, (j, first, 6))" for term in (f"{u}(j)*{v}(j)", f"{u}(j)", f"{v}(j)"))
        paper.define(f"S_{name}", "{} - {}*{}/(7 - first)".format(*sums), "a sum of products about the means")
    paper.define("correlation", "S_pq/sqrt(S_pp*S_qq)", "correlation of P with the percentage exposed", latex="r")
    paper.erratum(
        "correlation",
        printed="correlation > 0.7",
        condition="first = 1",
        note="We read a high correlation as one above 0.7. It is that over the six overlapping groups, but below 0.5 "
        "without the test sample.",
        title="P is highly correlated with the percentage exposed",
    )
    for label, function, value, row in (("lowest", "Min", "0.031", 2), ("highest", "Max", "0.067", 6)):
        paper.claim(
            f"{label}-estimate",
            f"{function}(p(2), p(3), p(4), p(5), p(6)) = {value} = p({row})",
            "leave out the test sample",
            title=f"The {label} P in Table 1 is that of {_ROWS[row - 1].name}",
        )
    paper.claim(
        "early-positives",
        "Max(1, 0, 1) <= 3",
        "these are the observed Y(0) in Table 2 of the groups that do not contain the 50% sample",
        title="No other group had more than three positives in the first quarter",
    )
