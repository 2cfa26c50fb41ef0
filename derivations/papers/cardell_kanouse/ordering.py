"""Equations (35) to (47): Q <= R <= X/P, whatever the densities."""

from derivations.paper import Paper, Step
from derivations.papers.cardell_kanouse.two_factors import declare_density


def add_to(paper: Paper) -> None:
    paper.section(
        "The order of Q, R and X/P",
        "Infection selects directly on susceptibility, and on infectivity only through h. So Q should fall fastest, "
        "then R, then X/P. Both halves of the proof use one idea: weighting by a variable with mean 1 moves mass "
        "from below 1 to above 1, where a falling function B is smaller.",
    )
    _inner_integrals(paper)
    _first_half(paper)
    _second_half(paper)
    _constant_factors(paper)


def _inner_integrals(paper: Paper) -> None:
    paper.define(
        "B(u)",
        "Integral(h*f_h(h)*exp(-a*h*u), (h, 0, oo))",
        "the inner integral of Q and R",
        equation="35",
        latex="B(#1, t)",
    )
    _by_inner_integral(paper, "infectivity-by-u", "R", "f_u(u)", "u", "36", "32", "aggregate-infectivity")
    _by_inner_integral(paper, "susceptibility-by-u", "Q", "u*f_u(u)", "u", "37", "31", "aggregate-susceptibility")
    _falls(paper, "u", "-Integral(a*h^2*f_h(h)*exp(-a*h*u), (h, 0, oo))", "38")
    paper.define("B(h)", "Integral(f_u(u)*exp(-a*h*u), (u, 0, oo))", "the inner integral of R and X/P", equation="43")
    _falls(paper, "h", "-Integral(a*u*f_u(u)*exp(-a*h*u), (u, 0, oo))", "44")
    _by_inner_integral(paper, "uninfected-by-h", "X/P", "f_h(h)", "h", "45", "22", "factor-uninfected")
    _by_inner_integral(paper, "infectivity-by-h", "R", "h*f_h(h)", "h", "46", "32", "aggregate-infectivity")
    for variable in "hu":
        declare_density(paper, variable, families=3)
    paper.claim(
        "order-of-aggregates",
        "Q < R < X/P",
        "the steps below show why; a density is never concentrated at one point, so the order is strict",
        title="The result where both factors vary, from the double integrals themselves",
        assume="a > 0",
        uses=["aggregate-susceptibility", "aggregate-infectivity", "factor-uninfected"],
    )
    for variable in "hu":
        declare_density(paper, variable)


def _by_inner_integral(
    paper: Paper, label: str, total: str, weight: str, variable: str, equation: str, source: str, uses: str
) -> None:
    paper.claim(
        label,
        f"{total} = Integral({weight}*B({variable}), ({variable}, 0, oo))",
        f"in ({source}), leave the integral over {variable} to the last",
        title=f"{total} as an integral over {variable}",
        equation=equation,
        uses=uses,
    )


def _falls(paper: Paper, variable: str, slope: str, equation: str) -> None:
    paper.chain(
        f"inner-integral-falls-with-{variable}",
        f"Derivative(B({variable}), {variable})",
        Step(f"= {slope}", "differentiate under the integral sign"),
        Step("< 0", "the integrand is positive, once there has been any exposure", assume="a > 0"),
        title=f"B falls as {variable} rises",
        equation=equation,
    )


def _declare_falling(paper: Paper, variable: str, equation: str) -> None:
    paper.arbitrary(
        f"B({variable}, t)",
        f"any positive function that falls with {variable}: by ({equation}), the inner integral is one",
        assume=[f"B({variable}, t) > 0", f"Derivative(B({variable}, t), {variable}) < 0"],
        where=f"{variable} >= 0, t > 0",
        examples=[f"1/(1 + {variable}*t)^2"],
        latex="B",
    )


def _first_half(paper: Paper) -> None:
    paper.symbol("t", "time", "t > 0")
    _declare_falling(paper, "u", "38")
    paper.define("R", "Integral(f_u(u)*B(u, t), (u, 0, oo))", "R, by (36)")
    paper.define("Q", "Integral(u*f_u(u)*B(u, t), (u, 0, oo))", "Q, by (37)")
    for side, sign, condition in (("below", "<=", "u <= 1"), ("above", ">=", "u >= 1")):
        paper.claim(
            f"weight-{side}-one",
            f"u*f_u(u) {sign} f_u(u)",
            "a density is never negative",
            title=f"The effect of weighting by u {side} 1",
            equation="39",
            assume=condition,
        )
    lost, gained = "Integral((1 - u)*f_u(u), (u, 0, 1))", "Integral((u - 1)*f_u(u), (u, 1, oo))"
    paper.claim(
        "weights-balance",
        f"{lost} = {gained}",
        "the mass and the mean are both 1, so (1 - u) f(u) integrates to 0; split that integral at 1",
        title="What is lost below 1 is gained above it",
        equation="39",
    )
    shared = "Integral(u*f_u(u)*B(u, t), (u, 0, 1)) + Integral(f_u(u)*B(u, t), (u, 1, oo))"
    paper.claim(
        "split-of-infectivity",
        f"R = Integral((1 - u)*f_u(u)*B(u, t), (u, 0, 1)) + {shared}",
        "split (36) at 1, and below 1 write 1 as (1 - u) + u",
        title="R in three parts",
        equation="40",
        uses="infectivity-by-u",
    )
    paper.claim(
        "split-of-susceptibility",
        f"Q = Integral((u - 1)*f_u(u)*B(u, t), (u, 1, oo)) + {shared}",
        "split (37) at 1, and above 1 write u as (u - 1) + 1",
        title="Q in three parts, two of them shared with R",
        equation="41",
        uses="susceptibility-by-u",
    )
    common = "Integral(Min(f_u(u), u*f_u(u))*B(u, t), (u, 0, oo))"
    paper.chain(
        "infectivity-exceeds-susceptibility",
        "R",
        Step(
            f">= {lost}*B(1, t) + {common}", "in (40), B is at least B(1) below 1; the shared parts form one integral"
        ),
        Step(f"= {gained}*B(1, t) + {common}", "use (39)"),
        Step(">= Q", "in (41), B is at most B(1) above 1"),
        title="R is at least Q",
        equation="42",
        uses=["inner-integral-falls-with-u", "weights-balance", "split-of-infectivity", "split-of-susceptibility"],
    )


def _second_half(paper: Paper) -> None:
    _declare_falling(paper, "h", "44")
    paper.define("X", "P*Integral(f_h(h)*B(h, t), (h, 0, oo))", "X, by (45)")
    paper.define("R", "Integral(h*f_h(h)*B(h, t), (h, 0, oo))", "R, by (46)")
    lost, gained = "Integral((1 - h)*f_h(h), (h, 0, 1))", "Integral((h - 1)*f_h(h), (h, 1, oo))"
    common, over_time = (f"Integral(Min(f_h(h), h*f_h(h))*B(h, t), ({name}, 0, oo))" for name in "ht")
    paper.erratum(
        "variable-of-integration",
        printed=f"{lost}*B(1, t) + {common} = {gained}*B(1, t) + {over_time}",
        corrected=f"{lost}*B(1, t) + {common} = {gained}*B(1, t) + {common}",
        kind="misprint",
        note="As transcribed, the last integral of the third line ends in dt. It should end in dh.",
        title="The third line of (47)",
        equation="47",
    )
    paper.chain(
        "share-exceeds-infectivity",
        "X/P",
        Step(
            f"= Integral((1 - h)*f_h(h)*B(h, t), (h, 0, 1)) + {common}",
            "split (45) at 1 as in (40), and join the last two parts",
        ),
        Step(f">= {lost}*B(1, t) + {common}", "B is at least B(1) below 1"),
        Step(f"= {gained}*B(1, t) + {common}", "as in (39), with the integral taken over h", added=True),
        Step(">= R", "B is at most B(1) above 1"),
        title="X/P is at least R",
        equation="47",
        uses=["inner-integral-falls-with-h", "uninfected-by-h", "infectivity-by-h", "variable-of-integration"],
    )


def _constant_factors(paper: Paper) -> None:
    paper.section(
        "Factors that do not vary",
        "The paper lists four cases, of which the last is the strict order above. In the others a factor is constant "
        "and has no density, so here each takes two equally likely values: h is 1 ± d, and u is 1 ± e.",
    )
    paper.symbol("a", "exposure accumulated by time t", "a > 0")
    paper.symbol("a_lag", "exposure accumulated one latency earlier", "0 <= a_lag < a")
    paper.symbol("d", "spread of h", "0 <= d < 1")
    paper.symbol("e", "spread of u", "0 <= e < 1")
    paper.define("h(m)", "1 + (-1)^m*d", "the two values of h", latex="h_{#1}")
    paper.define("u(n)", "1 + (-1)^n*e", "the two values of u", latex="u_{#1}")
    for name, weight, equation in (("X", "P", "22"), ("Q", "h(m)*u(n)", "31"), ("R", "h(m)", "32")):
        body = f"Sum({weight}*exp(-a*h(m)*u(n)), (m, 1, 2), (n, 1, 2))/4"
        paper.define(name, body, f"{name}, by ({equation}) with sums for the integrals")
    paper.define("S", "Q/(X/P)", "mean susceptibility, by (33)")
    paper.define("I", "(R_lag - R)/(X_lag/P - X/P)", "mean infectivity, by (34)")
    constant_h, constant_u = "h is 1, so it adds no weight", "u is 1, so it adds no weight"
    for label, title, assume, relation, reason in (
        ("case-1", "No variation", "d = 0, e = 0", "X/P = R = Q", "every weight is 1"),
        ("case-1-means", "No variation: the means", "d = 0, e = 0", "S = 1 = I", "put X/P = R = Q into (33) and (34)"),
        ("case-2", "Only h varies", "d > 0, e = 0", "X/P > R = Q", constant_u),
        ("case-3", "Only u varies", "d = 0, e > 0", "X/P = R > Q", constant_h),
        ("case-3-mean", "Only u varies: the mean infectivity", "d = 0, e > 0", "I = 1", "put R = X/P into (34)"),
    ):
        uses = ["infectivity-exceeds-susceptibility", "share-exceeds-infectivity"]
        paper.claim(label, relation, reason, title=title, assume=assume, uses=uses)
