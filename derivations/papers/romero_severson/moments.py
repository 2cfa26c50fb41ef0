"""Section 3.3: R* and the variance of H*, as printed, with the algebra repaired, and for the process as described."""

from __future__ import annotations

from derivations.paper import Paper, Step
from derivations.papers.romero_severson.intervals import at_one
from derivations.papers.romero_severson.offspring import offspring_pgf
from derivations.papers.romero_severson.process import LIFE
from derivations.papers.romero_severson.results import EXAMPLE, PARAMETERS, SIGNATURE, SIMULATION, name_result
from derivations.processes import simulated

_MEANS = ("acute-mean", "first-acute-mean", "chronic-mean", "spanning-mean", "first-spanning-mean")
_SECONDS = ("acute-second", "first-acute-second", "chronic-second", "spanning-second", "first-spanning-second")
_MEAN_BY_INTERVALS = "rho/lambda1*(dc1_tilde + di1*dc1 + dcs + di2*dc2) + (1 - rho/lambda1)*(dcs_tilde + di2*dc2)"


def explicit_mean(*, repaired: bool) -> str:
    acute, chronic = ("*beta1", "*beta2") if repaired else ("", "")
    spanning = "(beta1/lambda1 + beta2/lambda2)"
    later_chronic = f"(1 - phi2)/phi2*(k*theta{chronic}/lambda2)"
    return (
        f"rho/lambda1*((k + 1)*theta*beta1/lambda1 + (1 - phi1)/phi1*(k*theta{acute}/lambda1)"
        f" + k*theta*{spanning} + {later_chronic}) + (1 - rho/lambda1)*((k + 1)*theta*{spanning} + {later_chronic})"
    )


def _second_derivative(*, primes: bool, cross_terms: bool) -> str:
    """The paper's h*''(1), with each of its two faults repaired or left as transcribed."""
    d2 = "d2" if primes else "d"
    doubled, last = ("2*", "2*dcs_tilde*di2*dc2") if cross_terms else ("", "2*(dcs_tilde + di2*dc2)")
    return (
        f"rho/lambda1*({d2}c1_tilde + {d2}i1*dc1^2 + di1*{d2}c1 + {d2}cs + d2i2*dc2^2 + di2*{d2}c2"
        f" + 2*dc1_tilde*(di1*dc1 + dcs + di2*dc2) + 2*di1*dc1*(dcs + di2*dc2) + {doubled}dcs*di2*dc2)"
        f" + (1 - rho/lambda1)*(d2cs_tilde + d2i2*dc2^2 + di2*d2c2 + {last})"
    )


def _variance_without_cancellation() -> str:
    """Every term is positive, and the brackets let the terms share their products."""
    b, c, w = (f"({rate}/(delta{j} + omega))" for rate, j in (("beta1", 1), ("beta2", 2), ("omega", 1)))
    b1, c1, q1 = (f"({rate}/((delta{j} + omega) + rho))" for rate, j in (("beta1", 1), ("beta2", 2), ("delta1", 1)))
    p = f"({q1}*{c1})"
    m, s = f"({b1} + {p})", f"({p}*{c1})"
    with_k = f"k*({b}^2 + q*{c}*{c}*(2 - q)) + 2*({b1}*({b} + {m}) + {c}*(q*{c1} + {p}*{w}) + {s})"
    return f"theta*(k*({b} + q*{c}) + {m} + theta*(k*({with_k}) + {b1}*(2*{m} + {b1}) + {s}*(4 - {q1})))"


def add_to(paper: Paper) -> None:
    paper.section(
        "The reproduction number",
        "R* is the mean of H*. We take it from the process itself, as the transmission rate added up over a life, and "
        "compare the derivative of the PGF with that. Two derivatives at z = 1 see only the first three terms of each "
        "interval's PGF, so those terms stand in for it here.",
    )
    _expansions(paper)
    _mean_as_printed(paper)
    _mean_of_the_process(paper)
    paper.section(
        "The variance of the number of transmissions",
        "Given a person's history, H* is Poisson, so the mean of H*(H* − 1) adds up the product of the transmission "
        "rates at all pairs of times. The second derivative of the PGF has to agree with that.",
    )
    _pairs(paper)
    _variance_as_printed(paper)
    _variance_of_the_process(paper)
    _simulation(paper)


def _expansions(paper: Paper) -> None:
    for name, latex in (
        ("c1", r"\hat{c}_1"),
        ("c1_tilde", r"\hat{\tilde{c}}_1"),
        ("c2", r"\hat{c}_2"),
        ("cs", r"\hat{c}_s"),
        ("cs_tilde", r"\hat{\tilde{c}}_s"),
    ):
        expansion = f"1 + d{name}*(z - 1) + d2{name}*(z - 1)^2/2"
        paper.define(f"{name}_near(z)", expansion, "an interval's PGF, to second order about z = 1", latex=latex)
    paper.define(
        "h_paper_near(z)",
        offspring_pgf(removal=False, form="_near"),
        "the paper's h*, with the product in cₛ, to second order",
        latex=r"\hat{h}_*^{\mathrm{paper}}",
    )
    paper.define(
        "h_star_near(z)",
        offspring_pgf(removal=True, form="_near"),
        "h* of the process as described, to second order",
        latex=r"\hat{h}_*",
    )
    paper.define(
        "infectivity(acute, chronic)",
        "beta1*acute + beta2*chronic",
        "transmissions per contact in a state",
        latex=r"\beta",
    )
    paper.define(
        "R_star",
        LIFE.total("infectivity(acute, chronic)*(k + first)*theta"),
        "the reproduction number: infectivity times mean contact rate, added up over a life",
        latex="R_*",
    )


def _mean_as_printed(paper: Paper) -> None:
    paper.claim(
        "mean-by-intervals",
        f"{at_one('h_paper_near(z)')} = {_MEAN_BY_INTERVALS}",
        "the product and chain rules; every PGF is 1 at z = 1, so the means add",
        title="The first printed line for R* is the slope of the paper's PGF",
        uses=_MEANS,
    )
    paper.erratum(
        "reproduction-number-printed",
        printed=f"{_MEAN_BY_INTERVALS} = {explicit_mean(repaired=False)}",
        corrected=f"{_MEAN_BY_INTERVALS} = {explicit_mean(repaired=True)}",
        note="As transcribed, the three terms for later intervals count contacts and not transmissions: "
        "they lack β₁, β₂ and β₂.",
        title="R* in terms of the parameters, as printed",
        uses="mean-by-intervals",
    )
    paper.erratum(
        "reproduction-number-repaired",
        printed=f"R_star = {explicit_mean(repaired=True)}",
        condition="omega = 0",
        note="With its algebra repaired, the formula still counts a chronic stage for those removed while acute.",
        title="R* with the algebra repaired",
        uses=("mean-by-intervals", "five-interval-types"),
    )


def _mean_of_the_process(paper: Paper) -> None:
    paper.define(
        "L(r)",
        "(beta1 + delta1*beta2/(delta2 + omega + r))/(delta1 + omega + r)",
        "infectivity added up over a life, discounted at the rate r",
        latex="L",
    )
    paper.chain(
        "reproduction-number",
        "R_star",
        Step(f"= {at_one('h_star_near(z)')}", "the mean is the slope of the corrected PGF at 1", added=True),
        Step(
            "= rho/lambda1*(dc1_tilde + di1*dc1 + (1 - q)*dc1 + q*(dcs + di2*dc2))"
            " + (1 - rho/lambda1)*((1 - q)*dc1_tilde + q*(dcs_tilde + di2*dc2))",
            "the chain rule: the slope of i(c(z)) at 1 is i′(1)*c′(1), since c(1) is 1",
            added=True,
        ),
        Step(
            "= k*theta*(beta1/(delta1 + omega) + q*beta2/(delta2 + omega))"
            " + theta*(beta1/lambda1 + delta1/lambda1*(beta2/lambda2))",
            "put in the means of the intervals, and collect the terms with k and those without",
            added=True,
        ),
        Step(
            "= theta*(k*L(0) + L(rho))",
            "the mean rate kθ acts for life, and the excess θ only until the first draw",
            added=True,
        ),
        title="R* for the process as described",
        uses=_MEANS,
    )
    paper.function(
        f"reproduction_number{SIGNATURE}",
        "R*, the mean number of transmissions of an index case",
        of="reproduction-number",
    )
    name_result(paper, "R_star", "reproduction-number", "the reproduction number, from here on in closed form")


def _pairs(paper: Paper) -> None:
    now = {"acute": "acute", "chronic": "chronic"}
    paper.define(
        "before_draw(acute, chronic)",
        LIFE.total("infectivity(acute, chronic)*first", start=now),
        "infectivity still to come before the next draw",
        latex="V",
    )
    paper.define(
        "after_draw(acute, chronic)",
        LIFE.total("infectivity(acute, chronic)*(1 - first)", start=now),
        "infectivity still to come after the next draw",
        latex="W",
    )
    paper.define(
        "pairs",
        LIFE.total(
            "2*infectivity(acute, chronic)*(k + first)*theta"
            "*((k + first + 1)*theta*before_draw(acute, chronic) + k*theta*after_draw(acute, chronic))"
        ),
        "mean of H*(H* − 1): the rate X meets itself until the next draw, and an independent rate after it",
        latex=r"\mathbf{E}[H_*(H_* - 1)]",
    )
    paper.define("Var_H", "pairs + R_star - R_star^2", "the variance of H*", latex=r"\mathbf{Var}(H_*)")


def _variance_as_printed(paper: Paper) -> None:
    second, repaired = at_one("h_paper_near(z)", 2), _second_derivative(primes=True, cross_terms=True)
    paper.erratum(
        "variance-primes",
        printed=f"{second} = {_second_derivative(primes=False, cross_terms=True)}",
        corrected=f"{second} = {repaired}",
        kind="misprint",
        note="As transcribed, five factors in the first bracket have one prime where the product rule gives two. "
        "The cross terms are repaired here, to show this fault alone.",
        title="The second derivative of h*: the primes",
    )
    paper.erratum(
        "variance-cross-terms",
        printed=f"{second} = {_second_derivative(primes=True, cross_terms=False)}",
        corrected=f"{second} = {repaired}",
        note="The last term of the first bracket lacks a factor 2, and that of the second is a sum where the product "
        "rule gives a product. The primes are repaired here, to show this fault alone.",
        title="The second derivative of h*: the cross terms",
    )
    paper.erratum(
        "variance-printed",
        printed=f"Var_H = {_second_derivative(primes=False, cross_terms=False)} + R_star - R_star^2",
        corrected=f"Var_H = {repaired} + R_star - R_star^2",
        note="Even with no removal, and the right R* and interval derivatives, the primes and cross terms need repair.",
        title="Var(H*) as printed",
        assume="omega = 0",
        uses=("variance-primes", "variance-cross-terms", "reproduction-number-printed", *_SECONDS),
    )
    paper.erratum(
        "variance-repaired",
        printed=f"Var_H = {repaired} + {_MEAN_BY_INTERVALS} - ({_MEAN_BY_INTERVALS})^2",
        condition="omega = 0",
        note="With its algebra repaired, the formula still counts a chronic stage for those removed while acute.",
        title="Var(H*) with the algebra repaired",
        uses="reproduction-number-repaired",
    )


def _variance_of_the_process(paper: Paper) -> None:
    paper.define(
        "G(r, s)",
        "(beta1*L(s) + delta1*beta2^2/((delta2 + omega + r)*(delta2 + omega + s)))/(delta1 + omega + r)",
        "infectivity at two times, added up: discounted at the rate r up to the first and at s between them",
        latex="G",
    )
    paper.chain(
        "variance",
        "Var_H",
        Step(
            f"= {at_one('h_star_near(z)', 2)} + {at_one('h_star_near(z)')} - {at_one('h_star_near(z)')}^2",
            "the variance from two derivatives of the corrected PGF",
        ),
        Step(
            "= 2*theta^2*(k^2*G(0, 0) + k*G(rho, 0) + k*G(0, rho) + (k + 2)*G(rho, rho)) + R_star - R_star^2",
            "sort the pairs of times by whether a draw comes before the first and whether one comes between them",
            added=True,
        ),
        title="Var(H*) for the process as described",
        uses=("pgf-variance", "reproduction-number"),
    )
    meaning = "Var(H*), the variance of the number of transmissions of an index case"
    paper.function(f"offspring_variance{SIGNATURE}", meaning, of="variance", stable=_variance_without_cancellation())
    name_result(paper, "Var_H", "variance", "the variance of H*, from here on in closed form")


def _simulation(paper: Paper) -> None:
    for name, function, quantity, latex in (
        ("R_star", "mean_offspring", "mean", r"R_*^{\mathrm{sim}}"),
        ("Var_H", "offspring_variance", "variance", r"\mathbf{Var}^{\mathrm{sim}}(H_*)"),
    ):
        estimate = simulated(f"{SIMULATION}:{function}", *PARAMETERS)
        paper.define(f"{name}_simulated", estimate, f"{quantity} of H* over simulated lives", latex=latex)
        paper.claim(
            f"{quantity}-simulated",
            f"{name}_simulated = {name}",
            "removal is fast enough here to tell this from the paper's formula with its algebra repaired",
            title=f"A simulation agrees with the {quantity} of H*",
            assume=EXAMPLE,
            added=True,
        )
