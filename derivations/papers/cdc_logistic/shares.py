"""The model for the share infected, and the logistic curve that the paper fits."""

from derivations.paper import Paper, Step
from derivations.processes import Ode

LOGISTIC = "(1/R - (1/R - 1/Y0)*exp(-2*P*t))^(-1)"


def add_to(paper: Paper) -> None:
    paper.section(
        "The share infected",
        "In a large group the size drops out, and Y can stand for the share infected. The curve that the paper fits "
        "levels off at R. Its differential equation must therefore contain R.",
    )
    with_ceiling = Ode(time="t", start={"y": "Y0"}, slopes={"y": "2*P*y*(1 - y/R)"})
    reciprocal = Ode(time="t", start={"w": "1/Y0"}, slopes={"w": "-2*P*(w - 1/R)"})
    paper.define("Y_R", with_ceiling.value("y", at="t"), "solution of Y' = 2PY(1 - Y/R)", latex="Y_R(t)")
    paper.define("W", reciprocal.value("w", at="t"), "solution of W' = -2P(W - 1/R) from 1/Y(0)", latex="W(t)")
    paper.chain(
        "logistic-solution",
        "Y_R",
        Step("= 1/W", "Bernoulli's substitution W = 1/Y makes the equation linear", added=True),
        Step(f"= {LOGISTIC}", "the distance of W from 1/R decays at the rate 2P"),
        title="The logistic curve, from the equation that it solves",
    )
    paper.function(
        "prevalence(t, P, R, Y0)", "logistic curve that starts at Y0 and levels off at R", of="logistic-solution"
    )
