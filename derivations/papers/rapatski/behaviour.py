"""Section 1.5: the numbers behind the assumptions on behaviour, and Table 1.4."""

from __future__ import annotations

from derivations.paper import Paper, Step
from derivations.processes import MarkovChain, root_of

_LIFETIME = [0, 0, 1, 2, 3, 3, 8, 9, 15, 17, 15, 15, 28]
_PAST_YEAR = [3, 8, 10, 12, 12, 27, 28]


def add_to(paper: Paper) -> None:
    paper.section(
        "The assumptions on behaviour",
        "The model keeps each man in his group and ignores age. The dissertation defends both with a survey and with "
        "two short calculations on the alternatives.",
    )
    _survey(paper)
    core = MarkovChain(start={"inside": 1}, jumps=[("inside", {"inside": 0})])
    paper.symbol("inside", "1 while a man is in the core", latex=r"\mathrm{core}")
    paper.define("stays", core.mean("inside", at=6), "chance of six years in a core that is left at rate 1", latex="p")
    paper.chain(
        "staying-in-the-core",
        "1/stays",
        Step("= 1/exp(-6)", "an exponential stay with a mean of one year"),
        Step("~= 4e2", "to one figure"),
        title="One in about 400 would stay in the core for six years",
    )
    _ages(paper)


def _survey(paper: Paper) -> None:
    def total(cells: list[int]) -> str:
        return " + ".join(f"Rounded({cell})" for cell in cells)

    paper.claim(
        "past-year-total",
        f"{total(_PAST_YEAR)} ~= 100",
        "add the column",
        title="The percentages for partners in the past year add up",
        equation="Table 1.4",
    )
    paper.erratum(
        "lifetime-total",
        printed=f"{total(_LIFETIME)} ~= 100",
        corrected=f"{total(_LIFETIME[:-2] + _LIFETIME[-1:])} ~= 100",
        kind="misprint",
        note="As transcribed they add up to 116, and the row 1-2 overlaps the rows 1 and 2. Without one of the three "
        "entries 15 they add up within rounding, though other repairs would do as well.",
        title="The percentages for lifetime partners add up",
        equation="Table 1.4",
    )


def _ages(paper: Paper) -> None:
    paper.symbol("w", "width of an age group in years", "w > 0")
    paper.symbol("sigma", "standard deviation of a partner's age", "sigma > 0", latex=r"\sigma")
    paper.chain(
        "same-age",
        "2*Integral((1 - x/w)*exp(-x^2/(2*sigma^2))/(sigma*sqrt(2*pi)), (x, 0, w))",
        Step(
            "= erf(w/(sigma*sqrt(2))) - sigma/w*sqrt(2/pi)*(1 - exp(-w^2/(2*sigma^2)))",
            "the first term defines the error function, and the second has an elementary antiderivative",
            added=True,
        ),
        title="Share of partners in one's own age group: one who is x years older is in it with chance 1 − x/w",
    )
    paper.function("same_age_share(w, sigma)", "share of partners in one's own age group", of="same-age")
    paper.define("same_age(w, sigma)", paper.find("same-age")[0].claims[-1].right, "that share", latex="p")
    paper.define(
        "spread(w)",
        root_of("same_age(w, sigma) - 0.8", "sigma", "w/10", "w"),
        "the standard deviation at which that share is 80%",
        latex=r"\sigma",
    )
    for width, printed in ((2, "0.5"), (5, "1.3")):
        paper.claim(
            f"age-spread-{width}",
            f"spread({width}) ~= {printed}",
            "solve for the standard deviation",
            title=f"How well ages must be judged, for 80% of partners to be in one's own {width}-year group",
            uses="same-age",
        )
