"""Section 4 and the abstract: the probability of an epidemic."""

from __future__ import annotations

from derivations.paper import Paper
from derivations.papers.romero_severson.offspring import offspring_pgf
from derivations.papers.romero_severson.results import (
    EXAMPLE,
    FIGURE_STAGES,
    MODELS,
    PARAMETERS,
    SIGNATURE,
    SIMULATION,
    volatility_figure,
)
from derivations.processes import Recurrence, computed, root_of, simulated


def add_to(paper: Paper) -> None:
    paper.section(
        "The probability of an epidemic",
        "A line of infection dies out if the lines of all its offspring do. So the chance u of that solves u = h*(u). "
        "There is a solution below 1 exactly when R* exceeds 1. It has no closed form, so these checks are made at "
        "chosen values of the parameters, with the corrected h*, against simulated outbreaks.",
    )
    _fixed_point(paper)
    _index_cases(paper)
    _iteration(paper)
    _abstract(paper)
    volatility_figure(paper, 4, f"epidemic_probability{SIGNATURE}", "probability of an epidemic")
    paper.not_checkable(
        "literature",
        "What section 5 quotes on the next-generation operator, the exponent 2.3 and scale-free networks",
        "These come from other papers, and nothing here derives them.",
    )


def _fixed_point(paper: Paper) -> None:
    closed = offspring_pgf(removal=True, form="_continued")
    paper.define("h_star_closed(z)", closed, "h* in special functions", latex="h_*")
    # h* lies below its Taylor polynomial of degree 2 at 1, which keeps the root this far from the one at 1.
    upper = "1 - (R_star - 1)/(Var_H + R_star^2 - R_star)"
    paper.define("u", root_of("h_star_closed(z) - z", "z", 0, upper), "the solution of u = h*(u) below 1", latex="u")
    paper.define("h(z)", "g1(z)", "PGF of H, which the paper uses and does not write out: a start from a new draw")


def _index_cases(paper: Paper) -> None:
    for suffix, pgf, dies_out, case, mark in (
        ("", "h_star", "u", "in proportion to contact rate", "_*"),
        ("_uniform", "h", "h(u)", "at random", ""),
    ):
        name, label = f"epidemic_probability{suffix}", f"epidemic{suffix.replace('_', '-')}"
        paper.solver(
            name + SIGNATURE,
            f"chance of an epidemic from an index case chosen {case}",
            f"{MODELS}:{name}",
            formula=f"Piecewise((1 - {dies_out}, R_star > 1), (0, True))",
        )
        paper.define(
            f"P_solved{suffix}",
            computed(f"{MODELS}:{name}", *PARAMETERS),
            f"the solver's chance of an epidemic from an index case chosen {case}",
            latex=rf"P{mark}^{{\mathrm{{solver}}}}",
        )
        paper.define(
            f"P_simulated{suffix}",
            simulated(f"{SIMULATION}:share_of_epidemics{suffix}", *PARAMETERS),
            "share of simulated outbreaks in which a generation reaches 20 cases",
            latex=rf"P{mark}^{{\mathrm{{sim}}}}",
        )
        paper.claim(
            label,
            f"P_simulated{suffix} = 1 - {pgf}(1 - P_solved) = P_solved{suffix}",
            "each case of the next generation is infected in proportion to contact rate, and dies out with chance u",
            title=f"The chance of an epidemic from an index case chosen {case}",
            assume=EXAMPLE,
            uses="offspring-pgf",
        )
    paper.claim(
        "extinction",
        "u = 1 - P_solved",
        "the solver finds the same root by another method",
        title="The chance of extinction solves u = h*(u)",
        assume=EXAMPLE,
        uses="offspring-pgf",
    )


def _iteration(paper: Paper) -> None:
    iteration = Recurrence(index="i", start={"guess": "u0"}, update={"guess": "h_solved(guess)"})
    paper.symbol("guess", "the present iterate", latex="u_i")
    paper.symbol("u0", "first guess of the iteration", "0 <= u0 < 1", latex="u_0")
    paper.define("u_after(n)", iteration.value("guess", after="n"), "the iterate after n steps", latex="u_{#1}")
    paper.claim(
        "iteration",
        "abs(u_after(10) - (1 - P_solved)) < 1/1000",
        "h* rises and is convex, so from below u the iterates climb towards it; near R* = 1 they are slow",
        title="Iterating h* from a small value finds u",
        assume=(EXAMPLE, "u0 = 1/100"),
        uses="offspring-pgf",
    )


def _abstract(paper: Paper) -> None:
    paper.define("P_at(rho)", "1 - u", "chance of an epidemic as a function of volatility", latex="P_*")
    paper.erratum(
        "probability-falls",
        printed="P_at(1/10) <= P_at(0)",
        corrected="P_at(1/10) > P_at(0)",
        note="Not always. With the stages of the figures and a mean and SD of 20 contacts, it rises from 0.9147 to "
        "0.9176: a new draw also rescues an index case whose first rate is low.",
        title="The chance of an epidemic falls as volatility rises (abstract)",
        assume=(FIGURE_STAGES, "k = 1, theta = 20"),
    )
    paper.define("P_solved_at(rho)", "P_solved", "the same, from the solver", latex=r"P_*^{\mathrm{solver}}")
    paper.claim(
        "probability-falls-at-low-rates",
        "P_solved_at(1/10) < P_solved_at(0)",
        "nearer the threshold, the fall in R* decides",
        title="It does fall at a mean and SD of 5 contacts",
        assume=(FIGURE_STAGES, "k = 1, theta = 5"),
    )
    paper.erratum(
        "finite-population",
        printed="n*(1 - h_star_closed(1 - 1/n)) = R_star",
        corrected="Limit(n*(1 - h_star_near(1 - 1/n)), n, oo) = R_star",
        kind="conditional",
        note="Among n others, each escapes the index case with chance h*(1 − 1/n), and some are hit twice. "
        "The results are those of the limit, the large population of section 2.2.",
        title="The results are for a finite population (abstract)",
        assume=(EXAMPLE, "n >= 1"),
    )
