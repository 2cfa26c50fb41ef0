"""The model for the share infected, and the logistic curve that the paper fits."""

from derivations.figures import Axis, Curve
from derivations.paper import Paper, Step
from derivations.processes import Ode, root_of

_LOGISTIC = "(1/R - (1/R - 1/Y0)*exp(-2*P*t))^(-1)"


def add_to(paper: Paper) -> None:
    paper.section(
        "The share infected",
        "In a large group the size drops out, and Y can stand for the share infected. The curve that the paper fits "
        "levels off at R. Its differential equation must therefore contain R.",
    )
    _large_group(paper)
    _solution(paper)
    _as_transcribed(paper)


def _large_group(paper: Paper) -> None:
    paper.symbol("Y", "share infected", "0 <= Y <= 1")
    paper.symbol("Y0", "share or number infected at the start", "Y0 > 0")
    paper.define(
        "P_large", "Limit(P_C(N*Y), N, oo)", "chance that a contact can transmit, in a large group", latex="P_C"
    )
    paper.erratum(
        "share-contacts",
        printed="P = 2*Y*(1 - Y)",
        corrected="P_large = 2*Y*(1 - Y)",
        kind="misprint",
        note="As transcribed this chance is called P, which in the next line is the chance of infection. It lacks the "
        "subscript C. The text calls Y a percentage, but it must be a share from 0 to 1.",
        title="The chance of a contact that can transmit",
        uses="contact-probability",
    )
    paper.chain(
        "share-equation",
        "Limit((K*N*(N*Y) - K*(N*Y)^2)/N, N, oo)",
        Step("= 2*P*Y*(1 - Y)", "this is the slope for counts, divided by N; and N/(N - 1) tends to 1"),
        Step("= 2*P*Y - 2*P*Y^2", "multiply out"),
        title="The slope of the share infected",
        uses=["monthly-increase", "share-contacts"],
    )


def _solution(paper: Paper) -> None:
    with_ceiling = Ode(time="t", start={"y": "Y0"}, slopes={"y": "2*P*y*(1 - y/R)"})
    reciprocal = Ode(time="t", start={"w": "1/Y0"}, slopes={"w": "-2*P*(w - 1/R)"})
    paper.define("Y_R", with_ceiling.value("y", at="t"), "solution of Y' = 2PY(1 - Y/R)", latex="Y_R(t)")
    paper.define("W", reciprocal.value("w", at="t"), "solution of W' = -2P(W - 1/R) from 1/Y(0)", latex="W(t)")
    paper.chain(
        "logistic-solution",
        "Y_R",
        Step("= 1/W", "Bernoulli's substitution W = 1/Y makes the equation linear", added=True),
        Step(f"= {_LOGISTIC}", "the distance of W from 1/R decays at the rate 2P"),
        title="The logistic curve, from the equation that it solves",
    )
    paper.function(
        "prevalence(t, P, R, Y0)", "logistic curve that starts at Y0 and levels off at R", of="logistic-solution"
    )
    paper.define("logistic(t, P, R, Y0)", _LOGISTIC, "the logistic curve", latex="Y")
    paper.chain(
        "logistic-slope",
        "Derivative(logistic(t, P, R, Y0), t)",
        Step("= 2*P*logistic(t, P, R, Y0)*(1 - logistic(t, P, R, Y0)/R)", "the curve solves its equation", added=True),
        Step("= 2*P*(1/Y0 - 1/R)*exp(-2*P*t)/(1/R - (1/R - 1/Y0)*exp(-2*P*t))^2", "put in the curve", added=True),
        title="The slope of the logistic curve",
        uses="logistic-solution",
    )
    paper.function("incidence(t, P, R, Y0)", "slope of the logistic curve, for each month", of="logistic-slope")
    paper.symbol("level", "a value that the curve passes", "Y0 <= level < R", latex="y")
    paper.define("T", root_of("logistic(w, P, R, Y0) - level", "w", 0, "oo"), "time at which the curve has that value")
    paper.claim(
        "time-to-level",
        "T = log((R/Y0 - 1)/(R/level - 1))/(2*P)",
        "R/Y - 1 decays at the rate 2P",
        title="The time to reach a given value",
        assume="P > 0",
        uses="logistic-solution",
        added=True,
    )
    paper.function(
        "time_to_reach(level, P, R, Y0)", "months until the logistic curve reaches level", of="time-to-level"
    )


def _as_transcribed(paper: Paper) -> None:
    without_ceiling = Ode(time="t", start={"y": "Y0"}, slopes={"y": "2*P*y*(1 - y)"})
    paper.define("Y", without_ceiling.value("y", at="t"), "solution of Y' = 2PY(1 - Y)", latex="Y(t)")
    paper.erratum(
        "share-ceiling",
        printed=f"Y = {_LOGISTIC}",
        corrected=f"Y_R = {_LOGISTIC}",
        note="The equation has no R, and its solutions level off at 1. The curve with the ceiling R solves it only "
        "where R = 1. In general it solves Y' = 2PY(1 - Y/R).",
        title="The logistic curve as the solution for shares",
        assume="Y0 <= R <= 1",
        uses=["share-equation", "count-ceiling"],
    )
    paper.claim(
        "share-solution",
        f"Y = {_LOGISTIC}",
        "the two equations are then the same",
        title="With R = 1 the curve solves the equation as transcribed",
        assume="R = 1",
        uses="logistic-solution",
        added=True,
    )
    paper.figure(
        "logistic-curves",
        "The curve fitted to all data, and the solution of the printed equation from the same start.",
        Curve("prevalence(t, P, 0.774, Y0)", "fitted curve, R = 0.774"),
        Curve("prevalence(t, P, 1, Y0)", "solution of the printed equation", dashed=True),
        x=Axis("months from January 1978", "t", 0, 108),
        y="share infected",
        at={"P": "0.051", "Y0": "0.0115"},
    )
