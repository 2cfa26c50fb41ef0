"""Equations (12) to (18): infectivity equals susceptibility, which is exponential or gamma."""

from derivations.figures import Axis, Curve
from derivations.paper import Paper, Step

_QUOTIENT = "((c/(c + a_lag))^(c + 1) - (c/(c + a))^(c + 1))/((c/(c + a_lag))^c - (c/(c + a))^c)"


def add_to(paper: Paper) -> None:
    _exponential(paper)
    _early_and_late(paper)
    _gamma(paper)
    _gamma_infectivity(paper)
    _whole_domain(paper)
    _figures(paper)


def _exponential(paper: Paper) -> None:
    paper.section(
        "Exponential susceptibility",
        "Let each person's infectivity h equal their susceptibility s, so that one density f(s) describes everyone. "
        "Time now enters only through the exposure a(t) and its value one latency earlier.",
    )
    paper.symbol("a", "exposure accumulated by time t", "a >= 0", latex="a(t)")
    paper.symbol("a_lag", "exposure accumulated one latency earlier", "0 <= a_lag <= a", latex=r"a(t-\tau)")
    paper.define("f(s)", "exp(-s)", "exponential density of susceptibility", label="exponential-density")
    paper.define("X", "P*Integral(f(s)*exp(-a*s), (s, 0, oo))", "number uninfected", latex="X(t)")
    paper.define("Z", "P*Integral(f(s)*(1 - exp(-a_lag*s)), (s, 0, oo))", "number dead", latex="Z(t)")
    paper.define(
        "Y", "P*Integral(f(s)*(exp(-a_lag*s) - exp(-a*s)), (s, 0, oo))", "number infected and alive", latex="Y(t)"
    )
    paper.define(
        "S", "P*Integral(s*f(s)*exp(-a*s), (s, 0, oo))/X", "mean susceptibility of the uninfected", latex="S(t)"
    )
    paper.define(
        "I",
        "P*Integral(h*f(h)*(exp(-a_lag*h) - exp(-a*h)), (h, 0, oo))/Y",
        "mean infectivity of the infected",
        latex="I(t)",
    )
    paper.chain(
        "exponential-susceptibility",
        "S",
        Step(
            "= Integral(s*exp(-(a + 1)*s), (s, 0, oo))/Integral(exp(-(a + 1)*s), (s, 0, oo))",
            "put in the density, cancel P and join the exponentials",
            "12",
        ),
        Step("= (1/(a + 1))^2/(1/(a + 1))", "e⁻ᵏˢ integrates to 1/k, and s·e⁻ᵏˢ to 1/k²", "12"),
        Step("= 1/(a + 1)", "cancel one factor", "13"),
        Step("= X/P", "the denominator of (12) is the share uninfected", "13"),
        title="Mean susceptibility, exponential case",
        uses="uninfected-by-exposure",
    )
    paper.chain(
        "exponential-infectivity",
        "I",
        Step(
            "= Integral(h*(exp(-(a_lag + 1)*h) - exp(-(a + 1)*h)), (h, 0, oo))"
            "/Integral(exp(-(a_lag + 1)*h) - exp(-(a + 1)*h), (h, 0, oo))",
            "put in the density, cancel P and join the exponentials",
        ),
        Step(
            "= ((1/(a_lag + 1))^2 - (1/(a + 1))^2)/(1/(a_lag + 1) - 1/(a + 1))",
            "integrate each term as in (12)",
        ),
        Step("= 1/(a_lag + 1) + 1/(a + 1)", "a difference of squares, divided by the difference, leaves the sum"),
        Step("= Y/P + 2*(X/P)", "the first term is the share alive, (X + Y)/P, and the second is X/P"),
        Step("= 1 + X/P - Z/P", "X, Y and Z add up to P"),
        title="Mean infectivity, exponential case",
        equation="14",
        uses="infected-by-exposure",
    )


def _early_and_late(paper: Paper) -> None:
    paper.claim(
        "early-susceptibility",
        'Limit(1/(a + 1), a, 0, "+") = 1',
        "let the exposure in (13) tend to 0",
        title="Mean susceptibility starts at the population's mean",
        uses="exponential-susceptibility",
    )
    paper.claim(
        "early-infectivity",
        'Limit(Subs(1/(a_lag + 1) + 1/(a + 1), a_lag, 0), a, 0, "+") = 2',
        "in (14) nobody has died yet, and the exposure tends to 0",
        title="Mean infectivity starts at twice the population's mean",
        uses="exponential-infectivity",
    )
    infectivity = "1/(a_lag + 1) + 1/(a + 1)"
    for label, mean, exposure, title in (
        ("susceptibility", "1/(a + 1)", "a", "Mean susceptibility falls as people are infected"),
        ("infectivity", infectivity, "a", "Mean infectivity falls as people are infected"),
        ("deaths", infectivity, "a_lag", "Mean infectivity also falls as people die"),
    ):
        paper.claim(
            f"exponential-decline-{label}",
            f"Derivative({mean}, {exposure}) < 0",
            "differentiate (13) or (14); an exposure can only grow with time",
            title=title,
            uses=["exponential-susceptibility", "exponential-infectivity"],
        )


def _gamma(paper: Paper) -> None:
    paper.section(
        "Gamma susceptibility",
        "A gamma density with mean 1 has one free parameter, its shape c. Its variance is 1/c, so a small c means "
        "a few people at very high risk and many at low risk. The exponential case is c = 1.",
    )
    paper.symbol("c", "shape of the gamma density", "c > 0")
    paper.define("f(s)", "c^c*s^(c - 1)*exp(-c*s)/gamma(c)", "gamma density of susceptibility", label="gamma-density")
    for label, weight, value in (("mass", "", "1"), ("mean", "s*", "1"), ("variance", "(s - 1)^2*", "1/c")):
        paper.claim(
            f"gamma-{label}",
            f"Integral({weight}f(s), (s, 0, oo)) = {value}",
            "the gamma integral: sᵐ⁻¹·e⁻ᵏˢ integrates to Γ(m)/kᵐ",
            title=f"The {label} of the gamma density",
            added=label == "variance",
        )
    paper.chain(
        "gamma-susceptibility",
        "S",
        Step(
            "= Integral(c^c*s^c*exp(-(c + a)*s), (s, 0, oo))/Integral(c^c*s^(c - 1)*exp(-(c + a)*s), (s, 0, oo))",
            "put in the density, cancel P and Γ(c), and join the exponentials",
        ),
        Step(
            "= (c^c*gamma(c + 1)/(c + a)^(c + 1))/(c^c*gamma(c)/(c + a)^c)",
            "the gamma integral: sᵐ⁻¹·e⁻ᵏˢ integrates to Γ(m)/kᵐ",
            added=True,
        ),
        Step("= ((c/(c + a))^(c + 1)*gamma(c))/((c/(c + a))^c*gamma(c))", "Γ(c + 1) = cΓ(c)"),
        Step("= c/(c + a)", "cancel the common factors"),
        title="Mean susceptibility, gamma case",
        equation="15",
    )
    paper.chain(
        "gamma-uninfected",
        "X/P",
        Step(
            "= c^c/gamma(c)*Integral(s^(c - 1)*exp(-(c + a)*s), (s, 0, oo))",
            "put in the density and take the constants out",
            added=True,
        ),
        Step("= c^c/gamma(c)*(gamma(c)/(c + a)^c)", "the gamma integral again", added=True),
        Step("= (c/(c + a))^c", "cancel Γ(c)"),
        title="Share uninfected, gamma case",
        equation="16",
    )
    paper.chain(
        "susceptibility-from-share",
        "S",
        Step("= ((c/(c + a))^c)^(1/c)", "write (15) as the c-th root of its c-th power", added=True),
        Step("= (X/P)^(1/c)", "the inner power is (16)"),
        title="Mean susceptibility as a power of the share uninfected",
        equation="17",
        uses=["gamma-susceptibility", "gamma-uninfected"],
    )
    paper.chain(
        "most-below-mean",
        "Integral(f(s), (s, 0, 1))",
        Step("= lowergamma(c, c)/gamma(c)", "substitute w = c s", added=True),
        Step("> 1/2", "the density is skewed to the right, so its median is below its mean"),
        title="With c below 1, most people are less susceptible than the mean",
        assume="c < 1",
    )
    paper.function("mean_susceptibility(a, c)", "mean susceptibility of the uninfected", of="gamma-susceptibility")
    paper.function(
        "uninfected_fraction(a, c)", "share still uninfected", of="gamma-uninfected", stable="exp(-c*log1p(a/c))"
    )


def _gamma_infectivity(paper: Paper) -> None:
    paper.claim(
        "gamma-dead",
        "Z/P = 1 - (c/(c + a_lag))^c",
        "all have died but those who were uninfected one latency earlier",
        title="Share dead, gamma case",
        uses="gamma-uninfected",
        added=True,
    )
    paper.chain(
        "gamma-infected",
        "Y/P",
        Step("= (c/(c + a_lag))^c - (c/(c + a))^c", "use (16) at both exposures", added=True),
        title="Share infected and alive, gamma case",
        uses="gamma-uninfected",
    )
    paper.chain(
        "gamma-infectivity",
        "I",
        Step(f"= {_QUOTIENT}", "each of the four terms is a gamma integral, as in (15)", added=True),
        Step(
            "= ((1 - Z/P)^(1 + 1/c) - (X/P)^(1 + 1/c))/((1 - Z/P) - X/P)",
            "by (16), the two powers in the denominator are the shares alive and uninfected",
            added=True,
        ),
        title="Mean infectivity for any shape",
        uses=["gamma-uninfected", "gamma-infected"],
    )
    paper.chain(
        "base-case-infectivity",
        "I",
        Step("= ((1 - Z/P)^4 - (X/P)^4)/((1 - Z/P) - X/P)", "with c = 1/3 the exponent 1 + 1/c is 4", added=True),
        Step("= (1 + X/P - Z/P)*((1 - Z/P)^2 + (X/P)^2)", "factor the difference of fourth powers and cancel"),
        title="Mean infectivity at the shape c = 1/3",
        equation="18",
        assume="c = 1/3",
        uses="gamma-infectivity",
    )
    paper.erratum(
        "infectivity-other-shapes",
        printed="I = (1 + X/P - Z/P)*((1 - Z/P)^2 + (X/P)^2)",
        condition="c = 1/3",
        note="The sentence before (18) names c = 1/3, so this is no error. It is a limit on reuse: "
        "unlike (15) to (17), the formula does not carry over to other shapes.",
        title="Equation (18) is for one shape only",
        equation="18",
    )


def _whole_domain(paper: Paper) -> None:
    gap = "log1p((a - a_lag)/(c + a_lag))"
    paper.define(
        "I_new",
        "Integral(h^2*f(h)*exp(-a*h), (h, 0, oo))/Integral(h*f(h)*exp(-a*h), (h, 0, oo))",
        "mean infectivity of those being infected at this instant",
        latex=r"I_{\mathrm{new}}(t)",
    )
    paper.chain(
        "newly-infected",
        f'Limit({_QUOTIENT}, a_lag, a, "-")',
        Step("= (c + 1)/(c + a)", "l'Hôpital's rule", added=True),
        Step("= I_new", "people are infected in proportion to s, which puts one more h in each integral", added=True),
        title="Mean infectivity as the two exposures meet",
        assume="a > 0",
        uses="gamma-infectivity",
    )
    paper.chain(
        "mean-infectivity",
        "Piecewise((I, a > a_lag), (I_new, True))",
        Step(
            f"= Piecewise(({_QUOTIENT}, a > a_lag), ((c + 1)/(c + a), True))",
            "where nobody is infected and alive, I is 0/0 and its limit takes its place",
            added=True,
        ),
        title="Mean infectivity on the whole domain",
        uses=["gamma-infectivity", "newly-infected"],
    )
    paper.function("dead_fraction(a_lag, c)", "share dead", of="gamma-dead", stable="-expm1(-c*log1p(a_lag/c))")
    paper.function(
        "infected_fraction(a, a_lag, c)",
        "share infected and alive",
        of="gamma-infected",
        stable=f"-exp(-c*log1p(a_lag/c))*expm1(-c*{gap})",
    )
    paper.function(
        "mean_infectivity(a, a_lag, c)",
        "mean infectivity of the infected, where infectivity equals susceptibility",
        of="mean-infectivity",
        stable=f"Piecewise((c/(c + a_lag)*expm1(-(c + 1)*{gap})/expm1(-c*{gap}), a > a_lag), ((c + 1)/(c + a), True))",
    )


def _figures(paper: Paper) -> None:
    shapes = ("1/3", "1", "3")
    for name, formula, remark in (
        (
            "susceptibility",
            "mean_susceptibility(a, c)",
            "of the uninfected falls as the epidemic takes the most susceptible",
        ),
        (
            "infectivity",
            "mean_infectivity(a, 0, c)",
            "of the infected starts at 1 + 1/c and, with no deaths, falls to 1",
        ),
    ):
        paper.figure(
            f"{name}-curves",
            f"The mean {name} {remark}. A smaller shape c means more variation.",
            *(Curve(formula, f"c = {shape}", at={"c": shape}) for shape in shapes),
            Curve("1", "no variation", dashed=True),
            x=Axis("share infected", "infected", 0.001, 0.99),
            y=f"mean {name}",
            at={"a": "c*((1 - infected)^(-1/c) - 1)"},
        )
