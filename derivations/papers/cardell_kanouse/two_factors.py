"""Equations (19) to (24) and (31) to (34): susceptibility is a product of two independent factors."""

from derivations.paper import Paper, Step

_FACTORS = "(h, 0, oo), (u, 0, oo)"
_INFECTED = "(exp(-a_lag*h*u) - exp(-a*h*u))"

_UNIFORM = "Piecewise((1/2, {0} <= 2), (0, True))"
_FAMILIES = {
    "h": ["27/2*h^2*exp(-3*h)", "4*h*exp(-2*h)", "exp(-h)"],
    "u": ["Piecewise((3/4*u*(2 - u), u <= 2), (0, True))", _UNIFORM.format("u"), "4*u*exp(-2*u)"],
    "v": [_UNIFORM.format("v")],
}


def declare_density(paper: Paper, variable: str, *, families: int = 1) -> None:
    """Declare f_h, f_u or f_v as any density with mean 1. A claim with no proof deserves more `families`."""
    f, limits = f"f_{variable}({variable})", f"({variable}, 0, oo)"
    paper.arbitrary(
        f,
        f"density of {variable}, with mean 1",
        assume=[f"{f} >= 0", f"Integral({f}, {limits}) = 1", f"Integral({variable}*{f}, {limits}) = 1"],
        where=f"{variable} >= 0",
        examples=_FAMILIES[variable][:families],
        latex="f",
    )


def _declare_population(paper: Paper) -> None:
    """Declare the three states by (4) to (6), and their totals and means, for any densities."""
    for variable in "hu":
        declare_density(paper, variable)
    people = "P*f_h(h)*f_u(u)"
    paper.define("x(h, u)", f"{people}*exp(-a*(h*u))", "the uninfected, by (4)", latex="x(#1, #2, t)")
    paper.define("y(h, u)", f"{people}*{_INFECTED}", "the infected, by (6)", latex="y(#1, #2, t)")
    paper.define("z(h, u)", f"{people}*(1 - exp(-a_lag*(h*u)))", "the dead, by (5)", latex="z(#1, #2, t)")
    paper.define("X", f"Integral(x(h, u), {_FACTORS})", "number uninfected")
    paper.define("Y", f"Integral(y(h, u), {_FACTORS})", "number infected and alive")
    paper.define("Z", f"Integral(z(h, u), {_FACTORS})", "number dead")
    paper.define("S", f"Integral(h*u*x(h, u), {_FACTORS})/X", "mean susceptibility of the uninfected")
    paper.define("I", f"Integral(h*y(h, u), {_FACTORS})/Y", "mean infectivity of the infected")


def add_shares(paper: Paper) -> None:
    paper.section(
        "A common factor",
        "Susceptibility and infectivity are related but not equal. Write them as s = h u and i = h v, where h is "
        "what they share and u and v are independent of it. The paper gives u and v finite ranges, which no step "
        "needs. It writes f for all three densities.",
    )
    paper.model("common-factor", (), "s = h u and i = h v, where h, u and v are independent and have mean 1")
    paper.symbol("u", "the factor that affects susceptibility alone", "u >= 0")
    _declare_population(paper)
    declare_density(paper, "v")
    paper.define("I", f"Integral(h*v*y(h, u)*f_v(v), {_FACTORS}, (v, 0, oo))/Y", "mean of i = h v among the infected")
    paper.claim(
        "factor-susceptibility",
        f"S = Integral(h*u*f_h(h)*f_u(u)*exp(-a*h*u), {_FACTORS})/(X/P)",
        "put (4) into (9) with s = h u, and divide above and below by P",
        title="Mean susceptibility",
        equation="19",
        uses=["common-factor", "uninfected-by-exposure"],
    )
    released = f"Integral(h*f_h(h)*f_u(u)*{_INFECTED}, {_FACTORS})"
    paper.chain(
        "factor-infectivity-total",
        "(Y/P)*I",
        Step(
            f"= Integral(h*v*f_h(h)*f_u(u)*f_v(v)*{_INFECTED}, {_FACTORS}, (v, 0, oo))",
            "put (6) into (10), with the infectivity h v",
        ),
        Step(f"= Integral(v*f_v(v), (v, 0, oo))*{released}", "v is in no exponent, so its integral is a factor"),
        title="Total infectivity of the infected",
        equation="20",
        uses=["common-factor", "infected-by-exposure"],
    )
    paper.claim(
        "factor-infectivity",
        f"I = {released}/(Y/P)",
        "the mean of v is 1, so v drops out and h can stand for infectivity from here on",
        title="Mean infectivity",
        equation="21",
        uses="factor-infectivity-total",
    )
    paper.claim(
        "factor-uninfected",
        f"X/P = Integral(f_u(u)*f_h(h)*exp(-a*h*u), {_FACTORS})",
        "integrate (4) and divide by P",
        title="Share uninfected",
        equation="22",
        uses="uninfected-by-exposure",
    )
    paper.claim(
        "factor-dead",
        f"Z/P = 1 - Integral(f_u(u)*f_h(h)*exp(-a_lag*h*u), {_FACTORS})",
        "integrate (5): each density integrates to 1",
        title="Share dead",
        equation="23",
        uses="dead-by-exposure",
    )
    paper.claim(
        "factor-infected",
        "Y/P = 1 - X/P - Z/P",
        "the three shares add up to 1",
        title="Share infected and alive",
        equation="24",
        uses="constant-total",
    )


def add_aggregates(paper: Paper) -> None:
    paper.section(
        "Two aggregates",
        "Return to any densities. Think of susceptibility and infectivity as stocks, each of size 1, that move with "
        "the people who hold them. Q and R are the parts still held by the uninfected, and they determine S and I.",
    )
    _declare_population(paper)
    for label, weight in (("susceptibility", "h*u"), ("infectivity", "h")):
        paper.chain(
            f"{label}-is-conserved",
            "1",
            Step(f"= Integral(f_h(h)*f_u(u)*{weight}, {_FACTORS})", "the integral is a product of means, each 1"),
            Step(
                "= " + " + ".join(f"Integral({state}(h, u)/P*{weight}, {_FACTORS})" for state in "xyz"),
                "everyone is uninfected, infected or dead",
            ),
            title=f"The stock of {label} is shared among the three states",
        )
    paper.define("Q", "(1/P)*X*S", "part of all susceptibility that the uninfected hold", equation="31", latex="Q(t)")
    paper.claim(
        "aggregate-susceptibility",
        f"Q = Integral(h*u*f_h(h)*f_u(u)*exp(-a*h*u), {_FACTORS})",
        "multiply (19) by X/P",
        title="Susceptibility left among the uninfected",
        equation="31",
        uses="factor-susceptibility",
    )
    paper.define("R", f"Integral(h*x(h, u), {_FACTORS})/P", "part of all infectivity that they hold", latex="R(t)")
    paper.claim(
        "aggregate-infectivity",
        f"R = Integral(h*f_h(h)*f_u(u)*exp(-a*h*u), {_FACTORS})",
        "put in (4) and cancel P",
        title="Latent infectivity left among the uninfected",
        equation="32",
        uses="uninfected-by-exposure",
    )
    paper.define("Q", f"Integral(h*u*f_h(h)*f_u(u)*exp(-a*h*u), {_FACTORS})", "Q as the integral in (31)")
    paper.claim(
        "susceptibility-from-aggregate",
        "S = Q/(X/P)",
        "Q is the numerator of (19)",
        title="Mean susceptibility from Q",
        equation="33",
        uses="aggregate-susceptibility",
    )
    paper.define("R_lag", "Subs(R, a, a_lag)", "R one latency earlier", latex=r"R(t-\tau)")
    paper.define("X_lag", "Subs(X, a, a_lag)", "X one latency earlier", latex=r"X(t-\tau)")
    paper.claim(
        "infectivity-from-aggregate",
        "I = (R_lag - R)/(X_lag/P - X/P)",
        "split the bracket in (21): each half is (32) at one of the two times, and Y is the fall in X",
        title="Mean infectivity from R",
        equation="34",
        uses=["factor-infectivity", "aggregate-infectivity", "total-infected"],
    )
