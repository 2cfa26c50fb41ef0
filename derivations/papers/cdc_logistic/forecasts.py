"""What the paper reads off its fitted curves: Table 3 and the incidence."""

from derivations.figures import Axis, Curve
from derivations.paper import Paper

_ALL_DATA = "Rounded(0.051), Rounded(0.774), Rounded(0.0115)"


def add_to(paper: Paper) -> None:
    paper.section(
        "Reading the fitted curves",
        "The printed estimates fix each curve, so whatever the paper reads off a curve can be worked out again.",
    )
    paper.define("count(t, P, N, R, Y0)", "logistic(t, P*N/(N - 1), R, Y0)", "the curve for counts, whose rate is KN")
    paper.define(
        "months(level, P, N, R, Y0)",
        "log((R/Y0 - 1)/(R/level - 1))/(2*P*N/(N - 1))",
        "time at which that curve reaches a level",
    )
    _fifty_percent_sample(paper)
    _ceilings(paper)
    _times(paper)
    _incidence(paper)


def _fifty_percent_sample(paper: Paper) -> None:
    paper.erratum(
        "rise-in-45-months",
        printed="count(45, Rounded(0.031), 257, 257, 7) ~= 171",
        corrected="count(45, 0.031, 257, 257, 7) ~= 81",
        note="Even if all 257 are infected in the end, the curve is at 81 after 45 months. The 45 may be a misprint, "
        "or the curve may fit poorly.",
        title="P = 0.031 takes the 50% sample from 7 to 171 in 45 months",
        uses="logistic-solution",
    )
    paper.claim(
        "rise-without-ceiling",
        "7*exp(2*0.0315*257/256*45) < 171",
        "exponential growth at the greatest rate that rounds to 0.031 is faster than any such logistic curve",
        title="No ceiling R would give 171 in 45 months",
        added=True,
    )
    paper.claim(
        "time-to-171",
        "months(171, 0.031, 257, 257, 7) ~= 68.5",
        "invert the curve",
        title="The time that this rise takes",
        uses="time-to-level",
        added=True,
    )
    paper.claim(
        "lower-start-needs-more",
        "months(171, P, 257, 257, 1) > months(171, P, 257, 257, 7)",
        "at the same P, the curve from 1 must first reach 7",
        title="A start of 1 needs a larger P than a start of 7, as in the rise from 0.031 to 0.063",
        assume="P > 0",
        uses="time-to-level",
    )


def _ceilings(paper: Paper) -> None:
    for label, name, ceiling, total, percent in (
        ("fifty", "the 50% sample", 257, 257, 100),
        ("six", "the 6% sample", 175, 176, 100),
        ("both", "the 6% and 50% samples", 326, 433, 75),
        ("others", "the non-sample group", 135, 181, 75),
        ("all", "all data", 475, 614, 77),
    ):
        paper.claim(
            f"ceiling-{label}",
            f"100*Rounded({ceiling})/{total} ~= {percent}",
            "divide the estimate of R, which is printed to the nearest person, by the total in Table 1",
            title=f"Table 3: the ceiling as a percentage, for {name}",
        )


def _times(paper: Paper) -> None:
    paper.erratum(
        "ceiling-is-reached",
        printed="logistic(t, P, R, Y0) = R",
        corrected="Limit(logistic(t, P, R, Y0), t, oo) = R",
        kind="conditional",
        note="A logistic curve never reaches its ceiling, so the times in Table 3 need a rule, which the paper does "
        "not give. Two of the five are the time to come within one person of R. We inferred that rule from them.",
        title="Table 3: the maximum is reached at a finite time",
        assume="P > 0, Y0 < R",
        uses="logistic-solution",
    )
    for label, name, P, total, ceiling, start, time, matches in (
        ("fifty", "the 50% sample", "0.063", 257, 257, 1, 88, True),
        ("six", "the 6% sample", "0.039", 176, 175, 4, 118, False),
        ("both", "the 6% and 50% samples", "0.071", 433, 326, 1, 91, False),
        ("others", "the non-sample group", "0.047", 181, 135, 4, 179, False),
        ("all", "all data", "0.051", 614, 475, 7, 101, True),
    ):
        record = paper.claim if matches else paper.not_reproduced
        record(
            f"time-{label}",
            f"months(Rounded({ceiling}) - 1, Rounded({P}), {total}, Rounded({ceiling}), Rounded({start})) ~= {time}",
            "We read it as the time to come within one person of R, with the estimates of Table 2.",
            title=f"Table 3: months to the maximum, for {name}",
            uses="time-to-level",
        )
    paper.claim(
        "month-101",
        "12*(1986 - 1978) + 5 = 101",
        "January 1978 is month 1, and May is the fifth month",
        title="Month 101 is May 1986, near the middle of that year",
    )


def _incidence(paper: Paper) -> None:
    paper.define("slope(t, P, R, Y0)", "Derivative(logistic(t, P, R, Y0), t)", "slope of the fitted curve", latex="Y'")
    paper.define(
        "mixed_up(t, P, R, Y0)",
        "2*P*logistic(t, P, R, Y0)*(1 - logistic(t, P, R, Y0))",
        "the fitted curve, put into the equation that has no R",
        latex=r"\tilde{Y}'",
    )
    for label, date, month, printed, slope in (
        ("1984", "1984", "78", "2", "0.18"),
        ("1985", "June 1985", "89.5", "1.8", "0.056"),
    ):
        paper.erratum(
            f"incidence-{label}",
            printed=f"100*slope({month}, {_ALL_DATA}) ~= {printed}",
            corrected=f"100*slope({month}, 0.051, 0.774, 0.0115) ~= {slope}",
            note=f"In the middle of {date} the fitted curve is close to its ceiling, and rises by {slope}% of the "
            "group a month. The printed figure is what the equation without R gives.",
            title=f"The incidence in {date}, in percent a month",
            uses=["share-ceiling", "logistic-slope"],
        )
        paper.claim(
            f"incidence-{label}-explained",
            f"100*mixed_up({month}, {_ALL_DATA}) ~= {printed}",
            f"evaluate 2PY(1 - Y) on the fitted curve, {month} months from the start",
            title=f"A way to arrive at the printed figure for {date}",
            added=True,
        )
    paper.claim(
        "incidence-among-uninfected",
        "100*slope(72, 0.051, 0.774, 0.0115)/(1 - logistic(72, 0.051, 0.774, 0.0115)) < 1.5",
        "divide the slope by the share still uninfected",
        title="Even for each uninfected person, the incidence is below both figures by January 1984",
        added=True,
    )
    paper.figure(
        "incidence-curves",
        "The slope of the curve fitted to all data falls to 0. The equation without R, evaluated on that curve, "
        "levels off near the printed 1.8% a month.",
        Curve("100*incidence(t, P, R, Y0)", "slope of the fitted curve"),
        Curve("100*mixed_up(t, P, R, Y0)", "2PY(1 - Y)", dashed=True),
        x=Axis("months from January 1978", "t", 0, 108),
        y="incidence, in percent a month",
        at={"P": "0.051", "R": "0.774", "Y0": "0.0115"},
    )
