"""Section 3.3: the PGF of all the transmissions of an index case."""

from __future__ import annotations

from derivations.paper import Paper
from derivations.papers.romero_severson.results import EXAMPLE, MODELS, PARAMETERS, SIMULATION
from derivations.processes import computed, simulated


def _branches(*, removal: bool, form: str = "", spanning: str = "") -> tuple[str, str]:
    """The PGFs given that the first interval ends in a new draw while acute, and given that it does not."""
    first_acute, acute, onward = f"c1_tilde{form}(z)", f"c1{form}(z)", f"i2(c2{form}(z))"
    later, kept = (f"cs{mark}{spanning or form}(z)*{onward}" for mark in ("", "_tilde"))
    if removal:
        later, kept = f"((1 - q)*{acute} + q*{later})", f"((1 - q)*{first_acute} + q*{kept})"
    return f"{first_acute}*i1({acute})*{later}", kept


def offspring_pgf(*, removal: bool, form: str = "", spanning: str = "") -> str:
    """The paper's h*(z) or, with `removal`, one in which the acute stage can end without progression.

    The other arguments are endings for the names of the interval PGFs: of all, and of the spanning ones.
    """
    redrawn, kept = _branches(removal=removal, form=form, spanning=spanning)
    return f"rho/lambda1*{redrawn} + (1 - rho/lambda1)*{kept}"


def add_to(paper: Paper) -> None:
    paper.section(
        "All the transmissions of an index case",
        "H* counts the transmissions of one newly infected person. The paper strings the intervals together to get "
        "its PGF. We get it a second way, by asking how the present interval ends, and compare. The paper sends "
        "everyone on to the chronic stage, but only a fraction q get there when ω is positive.",
    )
    _by_first_event(paper)
    _by_intervals(paper)
    _independent_checks(paper)


def _by_first_event(paper: Paper) -> None:
    paper.define(
        "g2(z)",
        "(omega + delta2)*c2(z)/(lambda2 - rho*c2(z))",
        "PGF of all that follows a new draw in the chronic stage",
        latex="g_2",
    )
    paper.define(
        "onward(z)",
        "(omega + delta2 + rho*g2(z))/lambda2",
        "PGF of all that follows the end of a chronic interval: nothing, or a new draw",
        latex="e_2",
    )
    paper.claim(
        "chronic-first-event",
        "g2(z) = c2(z)*onward(z)",
        "one chronic interval, and then what follows it; g₂ is the solution of this linear equation",
        title="After a new draw in the chronic stage",
        added=True,
    )
    paper.define(
        "g1(z)",
        "(omega*c1(z) + delta1*cs(z)*onward(z))/(lambda1 - rho*c1(z))",
        "PGF of all that follows a new draw in the acute stage",
        latex="g_1",
    )
    paper.claim(
        "acute-first-event",
        "g1(z) = (rho*c1(z)*g1(z) + omega*c1(z) + delta1*cs(z)*onward(z))/lambda1",
        "the acute part ends in a new draw, in removal or in progression; g₁ is the solution of this linear equation",
        title="After a new draw in the acute stage",
        added=True,
    )
    paper.define("h_star1(z)", "c1_tilde(z)*g1(z)", "PGF of H* if the rate is drawn again while acute", latex="h_{*1}")
    paper.define(
        "h_star2(z)",
        "(omega*c1_tilde(z) + delta1*cs_tilde(z)*onward(z))/(omega + delta1)",
        "PGF of H* if the first rate outlasts the acute stage",
        latex="h_{*2}",
    )
    paper.define("h_star(z)", "(rho*h_star1(z) + (omega + delta1)*h_star2(z))/lambda1", "PGF of H*", latex="h_*")


def _by_intervals(paper: Paper) -> None:
    cases = ("ends in a new draw while acute", "outlasts the acute stage")
    for j, case, printed in zip((1, 2), cases, _branches(removal=False), strict=True):
        paper.erratum(
            f"offspring-pgf-{j}",
            printed=f"h_star{j}(z) = {printed}",
            condition="omega = 0",
            note="It needs the product in cₛ, and no removal: it gives a chronic stage to those removed while acute.",
            title=f"The PGF of H* if the first interval {case}",
            uses=("five-interval-types", "pgf-product"),
        )
    paper.define("cs_sum(z)", "c1(z) + c2(z)", "cₛ as (3.3) prints it", latex=r"c_s^{+}")
    paper.define("cs_tilde_sum(z)", "c1_tilde(z) + c2_tilde(z)", "the same with a tilde", latex=r"\tilde{c}_s^{+}")
    paper.erratum(
        "offspring-pgf",
        printed=f"h_star(z) = {offspring_pgf(removal=False, spanning='_sum')}",
        corrected=f"h_star(z) = {offspring_pgf(removal=True)}",
        note="The weights are right. The terms need the product in cₛ, without which h*(1) is 2, and the chance q "
        "of reaching the chronic stage.",
        title="The PGF of H*",
        uses=("spanning-pgf", "offspring-pgf-1", "offspring-pgf-2"),
    )


def _independent_checks(paper: Paper) -> None:
    target = f"{MODELS}:offspring_pgf"
    paper.solver(f"offspring_pgf(z, {', '.join(PARAMETERS)})", "h*(z), the PGF of H*", target, formula="h_star(z)")
    paper.define(
        "h_solved(z)", computed(target, "z", *PARAMETERS), "h* from the solver", latex=r"h_*^{\mathrm{solver}}"
    )
    paper.define(
        "h_simulated(z)",
        simulated(f"{SIMULATION}:mean_power", "z", *PARAMETERS),
        "mean of z to the power H* over simulated lives",
        latex=r"h_*^{\mathrm{sim}}",
    )
    paper.claim(
        "offspring-pgf-simulated",
        "h_simulated(z) = h_star(z) = h_solved(z)",
        "the simulation runs the three clocks separately, and the solver never forms an interval's PGF",
        title="A simulation and the solver agree with h*(z)",
        assume=(EXAMPLE, "z = 3/10"),
        added=True,
    )
