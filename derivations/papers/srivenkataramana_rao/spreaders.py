"""Case C, equations (4): spreaders who stop after a random time."""

from derivations.figures import Axis, Curve
from derivations.paper import Paper, Step
from derivations.papers.srivenkataramana_rao.births import BIRTHS, MODELS
from derivations.processes import MarkovChain

# Inside the chain, x counts the spreaders and y the susceptibles. That leaves i and s to name one state.
_SPREADERS = MarkovChain(
    start={"x": 0, "y": "N"},
    jumps=[("y*(alpha + beta*x)", {"x": "x + 1", "y": "y - 1"}), ("x*mu", {"x": "x - 1"})],
)
_OUTFLOW = "(s*(alpha + beta*i) + mu*i)*P(i, s)"
_INFLOW = "(s + 1)*(alpha + beta*(i - 1))*P(i - 1, s + 1) + (i + 1)*mu*P(i + 1, s)"


def add_to(paper: Paper) -> None:
    _master_equation(paper)
    _special_cases(paper)
    _ending(paper)
    _embedded_walk(paper)
    _bounds(paper)


def _master_equation(paper: Paper) -> None:
    paper.section(
        "Case C: spreaders who stop",
        "Each infected person now spreads for an exponential time only. The state is the number i of spreaders and "
        "the number s of susceptibles. Its probability changes by what flows in, less what flows out.",
    )
    paper.symbol("mu", "rate at which a spreader stops", "mu > 0")
    paper.symbol("s", "a number of susceptibles", "s in integers, 0 <= s <= N")
    paper.symbol("i", "a number of spreaders", "i in integers, 0 <= i <= N - s")
    paper.not_checkable(
        "active-period",
        "Spreaders are active for 4.5 years on average, and that is rising",
        "It is an empirical statement. The exponential law does not follow from it, and is an assumption.",
    )
    paper.model("transitions", (), "An infection has the rate s(α + βi), and a spreader stops at the rate μi")
    paper.define(
        "P(i, s)",
        _SPREADERS.mean("KroneckerDelta(x, i)*KroneckerDelta(y, s)", at="t"),
        "chance of the state (i, s), when everyone starts susceptible",
        latex="P_{#1,#2}(t)",
    )
    correct = f"Derivative(P(i, s), t) = -{_OUTFLOW} + {_INFLOW}"
    paper.erratum(
        "master-equation",
        printed=f"Derivative(P(i, s), t) = -s*{_OUTFLOW} + {_INFLOW}",
        corrected=correct,
        note="As transcribed the outflow has a second factor s, so the probabilities would not add up to 1. "
        "Here the subscripts are read in the order (i, s).",
        title="The outflow in the master equation",
        equation="4",
        uses="transitions",
    )
    swapped = _INFLOW.replace("P(i - 1, s + 1)", "P(s + 1, i - 1)").replace("P(i + 1, s)", "P(s, i + 1)")
    paper.erratum(
        "master-subscripts",
        printed=f"{swapped} = {_INFLOW}",
        corrected=f"Derivative(P(i, s), t) + {_OUTFLOW} = {_INFLOW}",
        kind="misprint",
        note="As transcribed, the inflows have their subscripts in the order (s, i), and the rest have (i, s).",
        title="The subscripts in the master equation",
        equation="4",
        uses="transitions",
    )
    paper.erratum(
        "first-state",
        printed="Subs(P(N, 0), t, 0) = 1",
        corrected="Subs(P(0, N), t, 0) = 1",
        kind="misprint",
        note="The subscripts are again in the order (s, i). In the declared order, everyone would start as a spreader.",
        title="The state at time 0",
        equation="4",
    )
    paper.claim(
        "first-state-decays",
        "Derivative(P(0, N), t) = -N*alpha*P(0, N)",
        "nothing flows into the first state, whose subscripts we read as (0, N)",
        title="The equation of the first state",
        equation="4",
        uses="master-equation",
    )


def _special_cases(paper: Paper) -> None:
    paper.define("H_C", _SPREADERS.mean("N - y", at="t"), "mean number ever infected", latex=r"\bar{H}_C(t)")
    paper.define(
        "P_C(H)", _SPREADERS.mean("KroneckerDelta(N - y, H)", at="t"), "law of that number", latex=r"P_C\{H(t) = #1\}"
    )
    paper.define("P_A(H)", BIRTHS.mean("KroneckerDelta(h, H)", at="t"), "its law in case A", latex=r"P_A\{H(t) = #1\}")
    paper.define("i_bar", _SPREADERS.mean("x", at="t"), "mean number of spreaders", latex=r"\bar{i}(t)")
    paper.solver(
        "mean_ever_infected(N, alpha, beta, mu, t)",
        "mean number ever infected by time t in case C",
        f"{MODELS}:mean_ever_infected",
        formula="H_C",
    )
    paper.claim(
        "nobody-stops",
        "Subs(P_C(H), mu, 0) = P_A(H)",
        "everyone infected is still a spreader, so the rate of infection is (1)",
        title="With μ = 0, case C is case A",
        uses="transitions",
    )
    paper.claim(
        "nobody-spreads",
        "P_C(H) = P_B(H)",
        "the rate of infection does not depend on i",
        title="With β = 0, stopping changes nothing and case C is case B",
        assume="beta = 0",
        uses="transitions",
    )
    paper.erratum(
        "no-spreaders",
        printed="i_bar = 0",
        corrected="i_bar = N*alpha*Integral(exp(-alpha*w)*exp(-mu*(t - w)), (w, 0, t))",
        kind="conditional",
        note="That there are never any spreaders holds for infinite μ, but not for β = 0. People whom the source "
        "infects at a time w then still count as spreaders until they stop, though they infect nobody.",
        title="With β = 0 or infinite μ there are no spreaders",
        assume="beta = 0",
    )
    paper.claim(
        "stopping-at-once",
        "Limit(H_C, mu, oo) = H_B",
        "a spreader who stops at once infects nobody",
        title="With infinite μ, case C is case B",
        uses="transitions",
    )
    paper.claim(
        "spreaders-vanish",
        "Limit(i_bar, mu, oo) = 0",
        "each spreader is active for a mean time 1/μ",
        title="With infinite μ there are no spreaders",
        uses="transitions",
    )
    paper.symbol("nu", "a higher rate of stopping", "nu >= mu")
    paper.claim(
        "longer-is-more",
        "H_C >= Subs(H_C, mu, nu)",
        "let the same contacts occur in both epidemics: each spreader in the second is one in the first, for longer",
        title="A longer active period gives more infections",
        uses="transitions",
    )


def _ending(paper: Paper) -> None:
    paper.section(
        "How case C ends",
        "In the end nobody is spreading. The paper takes it that some people may then be left uninfected. That is so "
        "if the source acts only once, to make the first spreader, but here it never stops.",
    )
    paper.define(
        "P_end(i, s)",
        _SPREADERS.mean("KroneckerDelta(x, i)*KroneckerDelta(y, s)", at="oo"),
        "chance of the state (i, s) in the end",
        latex=r"P_{#1,#2}(\infty)",
    )
    paper.define("final(s)", _SPREADERS.mean("KroneckerDelta(y, s)", at="oo"), "chance that s are never infected")
    paper.claim(
        "no-final-spreaders",
        "P_end(i, s) = 0",
        "each of at most N spreaders stops",
        title="No spreaders are left in the end",
        assume="i > 0",
        uses="transitions",
    )
    paper.erratum(
        "spread-may-stop",
        printed="final(s) > 0",
        corrected="final(s) = 0",
        note="With α > 0 the source starts the spread again whenever it has stopped, so everyone is infected "
        "in the end.",
        title="The spread may end with some people uninfected",
        assume="s > 0",
        uses="transitions",
    )
    paper.erratum(
        "final-law",
        printed="final(s) = P_end(0, 0)",
        corrected="final(s) = P_end(0, s)",
        kind="misprint",
        note="As transcribed the subscripts are (i, 0) with i = 0, which leaves no s. They should be (0, s).",
        title="The law of the number never infected",
        uses="no-final-spreaders",
    )


def _embedded_walk(paper: Paper) -> None:
    paper.symbol("alpha", "rate at which the source infects one person", "alpha >= 0")
    paper.symbol("beta", "rate at which one person infects another", "beta > 0")
    paper.symbol("s", "a number of susceptibles", "s in integers, s >= 1")
    paper.symbol("i", "a number of spreaders", "i in integers, i >= 1")
    waiting = "KroneckerDelta(change, 0)"
    one_jump = MarkovChain(
        start={"change": 0},
        jumps=[(f"{waiting}*s*(alpha + beta*i)", {"change": 1}), (f"{waiting}*i*mu", {"change": -1})],
    )
    paper.define("up", one_jump.mean("KroneckerDelta(change, 1)", at="oo"), "chance that the next jump is an infection")
    paper.define("down", one_jump.mean("KroneckerDelta(change, -1)", at="oo"), "chance that a spreader stops first")
    paper.define(
        "f",
        "Integral(w*beta*exp(-beta*w), (w, 0, oo))/Integral(w*mu*exp(-mu*w), (w, 0, oo))",
        "relative removal rate: the mean time for a pair to meet, over the mean active time",
        latex=r"\bar{f}",
    )
    paper.claim("removal-rate", "f = (1/beta)/(1/mu) = mu/beta", "both times are exponential", title="The removal rate")
    paper.define("f", "mu/beta", "relative removal rate")
    paper.claim(
        "next-jump",
        "up = s*(alpha + beta*i)/(s*(alpha + beta*i) + mu*i)",
        "of two exponential waits, each ends first in proportion to its rate",
        title="The chance that the next jump is an infection",
        uses="transitions",
        added=True,
    )
    paper.function(
        "next_infection_probability(i, s, alpha, beta, mu)",
        "chance in case C that the next event is an infection",
        of="next-jump",
    )
    for name, chance in (("up", "s/(s + f)"), ("down", "f/(s + f)")):
        paper.erratum(
            f"walk-{name}",
            printed=f"{name} = {chance}",
            condition="alpha = 0",
            note="The number of spreaders cancels only if there is at least one, and no source. The paper's model has "
            "α > 0. In the order (i, s), a spreader who stops leads to the state (i - 1, s).",
            title=f"The chance of a step {name} in the embedded walk",
            uses=["next-jump", "removal-rate", "spread-may-stop"],
        )
    paper.claim(
        "large-removal-rate",
        "Derivative(w/(s + w), w) > 0",
        "w stands for the removal rate",
        title="A larger removal rate makes it likelier that a spreader stops first",
        assume="w > 0",
        uses="removal-rate",
    )
    paper.define(
        "others", _SPREADERS.mean("N - 1 - y", at="oo", start={"x": 1, "y": "N - 1"}), "mean number infected by spread"
    )
    paper.chain(
        "smallest-outbreak",
        "others",
        Step("= 1/(1 + f)", "one step of the walk decides, with s = 1", added=True),
        Step("< 1", "so with no source the spread can indeed stop early", added=True),
        title="One spreader, one susceptible and no source",
        assume="N = 2, alpha = 0",
        uses="walk-up",
    )
    paper.symbol("f", "relative removal rate", "f >= 0")
    paper.symbol("spreaders", "number of spreaders at the start", "spreaders in integers, 0 <= spreaders <= N")
    walk = MarkovChain(
        start={"x": "spreaders", "y": "N - spreaders"},
        jumps=[("y*x", {"x": "x + 1", "y": "y - 1"}), ("x*f", {"x": "x - 1"})],
    )
    paper.solver(
        "mean_final_size(N, f, spreaders)",
        "mean number ever infected in case C with no source, counting the first spreaders",
        f"{MODELS}:mean_final_size",
        formula=walk.mean("N - y", at="oo"),
    )


def _bounds(paper: Paper) -> None:
    paper.section(
        "Cases A and B as bounds",
        "In case C there are between 0 and H spreaders, so its rate of infection lies between those of cases B and A. "
        "The three epidemics can therefore be run together so that none overtakes the next.",
    )
    paper.symbol("alpha", "rate at which the source infects one person", "alpha > 0")
    reached = "Piecewise((1, {} >= H), (0, True))"
    paper.define("G_A", BIRTHS.mean(reached.format("h"), at="t"), "case A's tail", latex=r"P_A\{H(t) \ge H\}")
    paper.define("G_B", "Subs(G_A, beta, 0)", "case B's tail", latex=r"P_B\{H(t) \ge H\}")
    paper.define("G_C", _SPREADERS.mean(reached.format("N - y"), at="t"), "case C's tail", latex=r"P_C\{H(t) \ge H\}")
    paper.erratum(
        "probabilities-are-ordered",
        printed="P_C(H) <= P_A(H)",
        corrected="G_B <= G_C <= G_A",
        kind="conditional",
        note="The bounds hold for the chance of at least H infections, and so for the mean and one person's risk. "
        "They fail for the chance of exactly H, since a faster epidemic also leaves each state sooner.",
        title="Cases A and B bound the probabilities",
        uses="transitions",
    )
    paper.figure(
        "three-cases",
        "The mean number ever infected among 20 people, with α = 0.1, β = 0.1 and μ = 1.",
        Curve("mean_infected(20, 0.1, 0.1, t)", "case A"),
        Curve("mean_ever_infected(20, 0.1, 0.1, 1, t)", "case C"),
        Curve("source_only_mean_infected(20, 0.1, t)", "case B"),
        x=Axis("time", "t", 0, 8),
        y="mean number ever infected",
    )
