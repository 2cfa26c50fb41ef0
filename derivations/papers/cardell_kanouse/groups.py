"""The paper's base case, and equation (48) for several groups."""

from derivations.paper import Paper, Step
from derivations.processes import Ode


def add_to(paper: Paper) -> None:
    _base_case(paper)
    _groups(paper)
    _group_sizes(paper)


def _base_case(paper: Paper) -> None:
    paper.section(
        "The base case",
        "For its simulations the paper chooses Q = (X/P)⁴ and R = (X/P)². Is there a population with these "
        "aggregates? By (22) and (31), Q is the rate at which X/P falls with exposure. That fixes the density of s.",
    )
    paper.symbol("a", "exposure accumulated by time t", "a >= 0")
    falling = Ode(time="w", start={"x": 1}, slopes={"x": "-x^4"})
    paper.define("share", falling.value("x", at="a"), "share uninfected, where Q = (X/P)⁴", latex=r"\frac{X(t)}{P}")
    paper.claim(
        "base-case-share",
        "share = (1 + 3*a)^(-1/3)",
        "separate the variables; the result is (16) with c = 1/3",
        title="The base case has gamma susceptibility with shape 1/3",
        uses=["gamma-uninfected", "aggregate-susceptibility"],
        added=True,
    )
    paper.define("share", "(1 + 3*a)^(-1/3)", "share uninfected in the base case")
    paper.define("f(s)", "(1/3)^(1/3)*s^(-2/3)*exp(-s/3)/gamma(1/3)", "gamma density with shape 1/3")
    paper.define("h(s)", "gamma(1/3)/gamma(2/3)*(s/3)^(1/3)", "an infectivity that rises with s", latex="h")
    for name, weight, power in (("susceptibility", "s", 4), ("infectivity", "h(s)", 2)):
        paper.claim(
            f"base-case-aggregate-{name}",
            f"Integral({weight}*f(s)*exp(-a*s), (s, 0, oo)) = share^{power}",
            "a gamma integral, as in (15)",
            title=f"A population whose {name} follows the base case",
            uses="base-case-share",
        )
    paper.symbol("m", "order of a moment", "m in integers, m >= 0")
    paper.symbol("U", "upper end of the range of u", "U > 0")
    paper.chain(
        "base-case-moments",
        "Subs(Derivative(share^4, a, m)/Derivative(share^2, a, m), a, 0)",
        Step("= rf(4/3, m)/rf(2/3, m)", "each derivative brings down the exponent and lowers it by 1", added=True),
        Step("= gamma(m + 4/3)*gamma(2/3)/(gamma(m + 2/3)*gamma(4/3))", "write the products with Γ", added=True),
        title="By (31) and (32), this quotient of derivatives of Q and R is the mean of uᵐ⁺¹ over that of uᵐ",
        uses="base-case-share",
    )
    ratio = "Limit(gamma(n + 4/3)*gamma(2/3)/(gamma(n + 2/3)*gamma(4/3)), n, oo)"
    paper.erratum(
        "base-case-range",
        printed=f"{ratio} <= U",
        corrected=f"{ratio} = oo",
        kind="conditional",
        note="If u never exceeds U, no moment of u is more than U times the one before. In the base case that ratio "
        "grows without bound, so the case fits s = h u only if u may be unbounded. No equation needs the bound.",
        title="The base case and the finite range of u",
        uses=["common-factor", "base-case-moments"],
    )


def _groups(paper: Paper) -> None:
    paper.section(
        "Several groups",
        "Each of J groups has its own mix of people and its own exposure. Group j directs the share θⱼₖ of its "
        "activity to group k. The steps from (4) to (11) then go through for each group.",
    )
    paper.symbol("J", "number of groups", "J in integers, J >= 1")
    paper.symbol("j", "one of the groups", "j in integers, 1 <= j <= J")
    for call, meaning, example, latex in (
        ("alpha(j)", "scale of the hazard in a group", "1/(1 + j)", r"\alpha_{#1}"),
        ("theta(j, k)", "share of one group's activity that is with another", "2*k/(J*(J + 1))", r"\theta_{#1#2}"),
        ("p(j, s)", "density of susceptibility in a group", "j*exp(-s)", "p_{#1}(#2)"),
        ("Y(k, t)", "number infected in a group", "k*t", "Y_{#1}(#2)"),
        ("I(k, t)", "their mean infectivity", "1/k", "I_{#1}(#2)"),
        ("a(j, t)", "exposure of a group", "t^2/(2*(1 + j))", "a_{#1}(#2)"),
    ):
        paper.arbitrary(call, meaning, examples=[example], latex=latex)
    mixed = "Sum(theta(j, k)*Y(k, t)*I(k, t), (k, 1, J))"
    paper.model("group-exposure", f"Derivative(a(j, t), t) = alpha(j)*{mixed}", "Exposure comes from every group")
    paper.define("X(j, t)", "Integral(p(j, s)*exp(-a(j, t)*s), (s, 0, oo))", "number uninfected", latex="X_{#1}(#2)")
    paper.define(
        "S(j, t)",
        "Integral(s*p(j, s)*exp(-a(j, t)*s), (s, 0, oo))/X(j, t)",
        "their mean susceptibility",
        latex="S_{#1}(#2)",
    )
    paper.define("X_all", "Sum(X(k, t), (k, 1, J))", "number uninfected in all groups", latex="X(t)")
    paper.erratum(
        "group-equation",
        printed=f"Derivative(X_all, t) = -alpha(j)*X(j, t)*S(j, t)*{mixed}",
        corrected=f"Derivative(X(j, t), t) = -alpha(j)*X(j, t)*S(j, t)*{mixed}",
        kind="misprint",
        note="As transcribed the left side lacks the subscript j, while the right side is about group j alone.",
        title="The epidemic equation for one of several groups",
        equation="48",
        given="group-exposure",
        uses="epidemic-equation",
    )


def _group_sizes(paper: Paper) -> None:
    paper.symbol("P1", "size of the first of two groups that differ only in name", "P1 > 0")
    paper.symbol("P2", "size of the second", "P2 > 0")
    paper.symbol("Y", "number infected, each with infectivity 1", "0 < Y <= P1, Y <= P2", latex="Y")
    paper.define("pressure(Y1, Y2)", "P1/(P1 + P2)*Y1 + P2/(P1 + P2)*Y2", "the sum in (48), where people mix at random")
    paper.erratum(
        "group-sizes",
        printed="pressure(Y, 0) = pressure(0, Y)",
        condition="P1 = P2",
        note="Split a well-mixed population into two groups that differ only in name. The hazard should not depend "
        "on which name the infected bear. With θ a share of activity and Y a head count it does, unless the "
        "groups are equally large. This is a point about modelling, and not about algebra.",
        title="Head counts in the sum of (48)",
        equation="48",
    )
    paper.claim(
        "group-shares",
        "pressure(Y/P1, 0) = Y/(P1 + P2) = pressure(0, Y/P2)",
        "read each Y in (48) as a share of its group, and the group's size cancels",
        title="With shares in place of head counts, the names do not matter",
        equation="48",
        added=True,
    )
