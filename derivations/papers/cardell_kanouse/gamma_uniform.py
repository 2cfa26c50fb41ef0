"""Equations (25) to (30): the common factor is gamma with shape 2, and the other factor is uniform."""

from derivations.paper import Paper, Step


def add_to(paper: Paper) -> None:
    paper.section(
        "A worked case: gamma times uniform",
        "Take h gamma with shape 2 and u uniform from 0 to 2. Every integral is then elementary. The middle lines "
        "divide by an exposure, so they are undefined where it is 0, although the results hold there too.",
    )
    paper.define("f_h(h)", "4*h*exp(-2*h)", "gamma density with shape 2")
    paper.define("f_u(u)", "Piecewise((1/2, u <= 2), (0, True))", "uniform density")
    paper.define("I", "Integral(h*y(h, u), (h, 0, oo), (u, 0, oo))/Y", "mean infectivity of the infected, by (21)")
    for variable, reason in (("h", "hᵐ·e⁻²ʰ integrates to m!/2ᵐ⁺¹"), ("u", "integrate from 0 to 2")):
        f, limits = f"f_{variable}({variable})", f"({variable}, 0, oo)"
        paper.claim(
            f"density-of-{variable}",
            f"Integral({f}, {limits}) = 1 = Integral({variable}*{f}, {limits})",
            reason,
            title=f"The density of {variable} has mass 1 and mean 1",
        )
    _uninfected(paper)
    _susceptibility(paper)
    _infectivity(paper)
    _comparison(paper)


def _uninfected(paper: Paper) -> None:
    paper.chain(
        "uniform-uninfected",
        "X/P",
        Step("= Integral((1/2)*4*h*exp(-2*h)*exp(-a*h*u), (h, 0, oo), (u, 0, 2))", "put the densities into (22)"),
        Step(
            "= Integral(2*h*exp(-2*h)*(1/(a*h))*(1 - exp(-a*h*2)), (h, 0, oo))",
            "the integrand is positive, so the order is free: integrate over u first",
        ),
        Step("= 2/a*Integral(exp(-2*h) - exp(-2*h*(1 + a)), (h, 0, oo))", "cancel h and multiply out"),
        Step("= 2/a*(1/2 - 1/(2*(1 + a)))", "e⁻ᵏʰ integrates to 1/k"),
        Step("= 1/(1 + a)", "use a common denominator, and a cancels"),
        title="Share uninfected",
        equation="25",
        uses="factor-uninfected",
    )


def _susceptibility(paper: Paper) -> None:
    first_line = "Integral(h*u*2*h*exp(-2*h)*exp(-a*h*u), (u, 0, {}), (h, 0, oo))"
    paper.erratum(
        "uniform-upper-limit",
        printed=f"X/P*S = {first_line.format('oo')}",
        corrected=f"X/P*S = {first_line.format(2)}",
        kind="misprint",
        note="As transcribed, u runs to infinity after its density 1/2 has been put in. That integral is 1/a². "
        "The upper limit should be 2, which is what the next line uses.",
        title="The upper limit in the first line of (26)",
        equation="26",
        assume="a > 0",
        uses="factor-susceptibility",
    )
    paper.chain(
        "uniform-aggregate-susceptibility",
        "X/P*S",
        Step(
            "= Integral(2*h^2*exp(-2*h)*(1/(a^2*h^2) - exp(-a*h*2)/(a^2*h^2) - 2*exp(-a*h*2)/(a*h)), (h, 0, oo))",
            "integrate u·e⁻ᵃʰᵘ by parts, from 0 to 2",
        ),
        Step(
            "= 1/a^2 - 1/a^2*(1/(1 + a)) - 1/a*(1/(1 + a)^2)",
            "cancel the powers of h: e⁻ᵏʰ integrates to 1/k, and h·e⁻ᵏʰ to 1/k²",
        ),
        Step("= 1/(1 + a)^2", "over the denominator a²(1 + a)², the numerator is a²"),
        title="Susceptibility left among the uninfected",
        equation="26",
        uses="uniform-upper-limit",
    )
    paper.chain(
        "uniform-susceptibility",
        "S",
        Step("= 1/(1 + a)", "divide (26) by (25)"),
        Step("= X/P", "this is (25) again"),
        title="Mean susceptibility",
        equation="27",
        uses=["uniform-uninfected", "uniform-aggregate-susceptibility", "uniform-upper-limit"],
    )
    paper.chain(
        "product-is-exponential",
        "Integral(f_h(h)*f_u(s/h)/h, (h, 0, oo))",
        Step(
            "= Integral(2*exp(-2*h), (h, s/2, oo))",
            "this is the density of h u at s, and u = s/h is at most 2 only from h = s/2 on",
            added=True,
        ),
        Step("= exp(-s)", "integrate"),
        title="The product h u is exponential (footnote 2), which is why (27) repeats (13)",
    )


def _infectivity(paper: Paper) -> None:
    paper.claim(
        "uniform-infected",
        "Y/P = 1/(1 + a_lag) - 1/(1 + a)",
        "use (25) at both exposures",
        title="Share infected and alive",
        equation="28",
        uses=["uniform-uninfected", "factor-infected"],
    )
    paper.chain(
        "uniform-infectivity-total",
        "Y/P*I",
        Step(
            "= Integral(h*2*h*exp(-2*h)*(exp(-a_lag*h*u) - exp(-a*h*u)), (u, 0, 2), (h, 0, oo))",
            "put the densities into (21)",
        ),
        Step(
            "= Integral(2*h^2*exp(-2*h)*(1/(a_lag*h)*(1 - exp(-a_lag*h*2)) - 1/(a*h)*(1 - exp(-a*h*2))), (h, 0, oo))",
            "integrate over u",
        ),
        Step(
            "= Integral(2*h*(1/a_lag*exp(-2*h) - 1/a_lag*exp(-2*(1 + a_lag)*h)"
            " - 1/a*exp(-2*h) + 1/a*exp(-2*(1 + a)*h)), (h, 0, oo))",
            "cancel one h and multiply out",
        ),
        Step(
            "= 1/2*(1/a_lag) - 1/2*(1/a_lag)*(1/(1 + a_lag)^2) - 1/2*(1/a) + 1/2*(1/a)*(1/(1 + a)^2)",
            "h·e⁻ᵏʰ integrates to 1/k²",
        ),
        Step("= (1 + a_lag/2)/(1 + a_lag)^2 - (1 + a/2)/(1 + a)^2", "join each pair, using (1 + a)² − 1 = a(2 + a)"),
        Step(
            "= 1/2*(1/(1 + a_lag) - 1/(1 + a) + 1/(1 + a_lag)^2 - 1/(1 + a)^2)",
            "1 + a/2 is half of (1 + a) plus half of 1",
        ),
        title="Total infectivity of the infected",
        equation="29",
        uses="factor-infectivity",
    )
    paper.claim(
        "uniform-infectivity",
        "I = 1/2 + 1/2*(1/(1 + a_lag) + 1/(1 + a))",
        "divide (29) by (28): a difference of squares, over the difference, leaves the sum",
        title="Mean infectivity",
        equation="30",
        uses=["uniform-infected", "uniform-infectivity-total"],
    )
    paper.chain(
        "uniform-aggregate-infectivity",
        "Integral(h*x(h, u), (u, 0, 2), (h, 0, oo))/P",
        Step("= (1 + a/2)/(1 + a)^2", "this is the part of (29) that comes from the exposure a(t)", added=True),
        title="Latent infectivity left among the uninfected, which (32) will call R",
        uses="uniform-infectivity-total",
    )
    case = "where h is gamma with shape 2 and u is uniform"
    for call, meaning, label in (
        ("uninfected_fraction(a)", "share still uninfected", "uninfected"),
        ("aggregate_susceptibility(a)", "Q, the susceptibility left among the uninfected", "aggregate-susceptibility"),
        ("aggregate_infectivity(a)", "R, the infectivity left among the uninfected", "aggregate-infectivity"),
        ("infected_fraction(a, a_lag)", "share infected and alive", "infected"),
        ("total_infectivity(a, a_lag)", "Y I/P, the infectivity held by the infected", "infectivity-total"),
        ("mean_infectivity(a, a_lag)", "mean infectivity of the infected", "infectivity"),
    ):
        paper.function(f"gamma_uniform_{call}", f"{meaning}, {case}", of=f"uniform-{label}")


def _comparison(paper: Paper) -> None:
    paper.define("X", "P/(1 + a)", "number uninfected, by (25)")
    paper.define("Z", "P*(1 - 1/(1 + a_lag))", "number dead, by (23) and (25)")
    paper.define("I", "1/2 + 1/2*(1/(1 + a_lag) + 1/(1 + a))", "mean infectivity, by the first line of (30)")
    paper.claim(
        "uniform-infectivity-from-shares",
        "I = 1 + 1/2*(X/P - Z/P)",
        "the two fractions are 1 - Z/P and X/P",
        title="Mean infectivity in terms of the shares",
        equation="30",
        uses="uniform-infectivity",
    )
    paper.define("I_equal", "1/(a_lag + 1) + 1/(a + 1)", "mean infectivity where h = s, by (14)", latex=r"I_{h=s}(t)")
    paper.claim(
        "selection-is-halved",
        "I - 1 = (I_equal - 1)/2",
        "subtract the population's mean, 1, from (30) and from (14)",
        title="The effect of selection on infectivity is halved",
        uses=["uniform-infectivity", "exponential-infectivity"],
    )
