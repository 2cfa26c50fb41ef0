"""A short derivation of one's own. Try `workings check`, `explain`, `practice` and `export` on this file."""

from derivations import Axis, Curve, Ode, Paper, Points, Step

paper = Paper(
    "decay",
    title="Exponential decay",
    summary="A sample loses a fixed share of itself in each moment. How much is left, and how long does an atom last?",
)

paper.section("How much is left", "The differential equation has a closed form.")
paper.symbol("r", "rate of decay", "r > 0")
paper.symbol("t", "time", "t >= 0")
sample = Ode(time="t", start={"y": 1}, slopes={"y": "-r*y"})
paper.define("N(t)", sample.value("y", at="t"), "share of the sample that is left", equation="1")
paper.claim("solution", "N(t) = exp(-r*t)", "separate the variables", title="The share that is left", equation="2")
paper.function("share_left(t, r)", "share of the sample that is left", of="solution")
paper.figure(
    "decay-curves",
    "The share that is left at two rates, and made-up measurements of the slower one",
    Curve("share_left(t, r)", "r = 1/2", at={"r": "1/2"}),
    Curve("share_left(t, r)", "r = 2", at={"r": 2}, dashed=True),
    Points([1, 2, 3, 4], [0.62, 0.35, 0.23, 0.13], "measured"),
    x=Axis("time, t", "t", 0, 5),
    y="share that is left",
)

paper.section("How long an atom lasts", "The lifetime of one atom is random, with an exponential density.")
paper.define("f(t)", "r*exp(-r*t)", "density of the lifetime", equation="3")
paper.define("mu", "Integral(t*f(t), (t, 0, oo))", "mean lifetime")
paper.chain(
    "mean",
    "mu",
    Step("= Integral(t*r*exp(-r*t), (t, 0, oo))", "put in the density"),
    Step("= Integral(exp(-r*t), (t, 0, oo))", "integrate by parts; the boundary term is 0", added=True),
    Step("= 1/r", "the antiderivative is −exp(−rt)/r"),
    title="Mean lifetime",
    equation="4",
)
paper.function("mean_lifetime(r)", "mean lifetime", of="mean")
paper.erratum(
    "second-moment",
    printed="Integral(t^2*f(t), (t, 0, oo)) = 1/r^2",
    corrected="Integral(t^2*f(t), (t, 0, oo)) = 2/r^2",
    note="Integrating t² by parts twice leaves a factor of 2.",
    title="Mean square of the lifetime",
    equation="5",
)
paper.chain(
    "variance",
    "Integral((t - mu)^2*f(t), (t, 0, oo))",
    Step("= Integral(t^2*f(t), (t, 0, oo)) - mu^2", "expand the square and integrate each term"),
    Step("= 2/r^2 - (1/r)^2", "put in (4) and the corrected (5)"),
    Step("= 1/r^2", "subtract"),
    title="Variance of the lifetime",
    equation="6",
    uses=["mean", "second-moment"],
)
