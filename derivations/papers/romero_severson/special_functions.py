"""Section 3.1 says that the PGFs of an interval have no closed form. They have one in the exponential integral."""

from __future__ import annotations

from derivations.paper import Paper, Step
from derivations.papers.romero_severson.results import PARAMETERS, SUB, name_result
from derivations.papers.romero_severson.spanning import ACUTE_RATIO, CHRONIC_RATIO, PRODUCT

_NO_CLOSED_FORM = "said to have no closed form, which is true of elementary functions only"


def add_to(paper: Paper) -> None:
    paper.section(
        "The interval PGFs in special functions",
        "The paper works with derivatives at 1 because it finds no closed form for the PGFs themselves. Each is an "
        "exponential integral Eₖ, or a difference of two. None of the paper's results depends on this.",
    )
    for j, stage in ((1, "acute"), (2, "chronic")):
        paper.define(f"b{j}", f"beta{j}/lambda{j}", f"mean transmissions per unit of rate in the {stage} part")
        paper.define(f"w{j}(z)", f"1/(theta*b{j}*(1 - z))", "argument of the exponential integral", latex=f"w_{j}")
        _within_a_stage(paper, j, stage)
    _spanning(paper)
    _continued(paper)


def _within_a_stage(paper: Paper, j: int, stage: str) -> None:
    w, domain = f"w{j}(z)", f"z < 1, beta{j} > 0"
    signature = f"(z, k, theta, rho, beta{j}, delta{j}, omega)"
    steps = [
        Step(
            f"= {w}*exp({w})*Integral(exp(-{w}*y)*y^(-k), (y, 1, oo))",
            "call the bracket y, so that λT is w(y − 1)",
            added=True,
        ),
        Step(
            f"= {w}^k*exp({w})*uppergamma(1 - k, {w})", "scale y by w: an upper incomplete gamma function", added=True
        ),
    ]
    last = "the same integral defines Eₖ" if j == 1 else "the steps of the acute stage, with the chronic parameters"
    paper.chain(
        f"{stage}-pgf-closed",
        f"c{j}(z)",
        *(steps if j == 1 else []),
        Step(f"= {w}*exp({w})*expint(k, {w})", last, added=True),
        title=f"c{SUB[j]}(z), {_NO_CLOSED_FORM}",
        assume=domain,
    )
    paper.claim(
        f"first-{stage}-pgf-closed",
        f"c{j}_tilde(z) = {w}*exp({w})*expint(k + 1, {w})",
        "the rate at infection has the shape k + 1",
        title=f"The PGF of a first {stage} interval, {_NO_CLOSED_FORM}",
        assume=domain,
        uses=f"{stage}-pgf-closed",
        added=True,
    )
    for prefix, tilde, letter in (("", "", "c"), ("first-", "_tilde", r"\tilde{c}")):
        label, meaning = f"{prefix}{stage}-pgf-closed", f"one {prefix.replace('-', ' ')}{stage} interval"
        name_result(paper, f"c{j}{tilde}_closed(z)", label, f"PGF for {meaning}, in closed form", f"{letter}_{j}")
        name = f"{prefix}{stage}_interval_pgf".replace("-", "_")
        paper.function(name + signature, f"PGF of the transmissions in {meaning}", of=label)


def _spanning(paper: Paper) -> None:
    domain, signature = "z < 1, beta1 > 0, beta2 > 0", f"(z, {', '.join(PARAMETERS)})"
    paper.claim(
        "partial-fractions",
        f"{PRODUCT} = (b1*({ACUTE_RATIO}) - b2*({CHRONIC_RATIO}))/(b1 - b2)",
        "partial fractions in X",
        title="Splitting the product inside cₛ(z)",
        assume=domain,
        added=True,
    )
    for prefix, tilde, letter in (("", "", "c"), ("first-", "_tilde", r"\tilde{c}")):
        label, meaning = f"{prefix}spanning-pgf-closed", f"one {prefix.replace('-', ' ')}spanning interval"
        paper.claim(
            label,
            f"cs{tilde}(z) = (b1*c1{tilde}_closed(z) - b2*c2{tilde}_closed(z))/(b1 - b2)",
            "averaged over X, each fraction is the PGF of one stage, with the length integrated first",
            title=f"The PGF of {meaning}, {_NO_CLOSED_FORM}",
            equation=None if tilde else "3.3",
            assume=domain,
            uses=("partial-fractions", "acute-pgf-closed", "chronic-pgf-closed"),
            added=True,
        )
        name_result(paper, f"cs{tilde}_closed(z)", label, f"PGF for {meaning}, in closed form", f"{letter}_s")
        name = f"{prefix}spanning_interval_pgf".replace("-", "_")
        paper.function(name + signature, f"PGF of the transmissions in {meaning}", of=label)
    paper.claim(
        "spanning-pgf-equal-stages",
        "cs(z) = w1(z) + (1 - k - w1(z))*c1_closed(z)",
        "where b₁ and b₂ meet, the quotient becomes the derivative of b₁c₁ by b₁",
        title="cₛ(z) where the partial fractions are 0/0",
        assume="z < 1, beta1 > 0, beta2 = beta1*lambda2/lambda1",
        uses="spanning-pgf-closed",
        added=True,
    )


def _continued(paper: Paper) -> None:
    """The same forms, with their limits where a stage does not transmit or the two stages are alike."""
    for tilde, shape, letter in (("", "k", "c"), ("_tilde", "(k + 1)", r"\tilde{c}")):
        for j in (1, 2):
            body = f"Piecewise((c{j}{tilde}_closed(z), beta{j} > 0), (1, True))"
            paper.define(f"c{j}{tilde}_continued(z)", body, "the closed form, or its limit", latex=f"{letter}_{j}")
        acute, chronic = (f"c{j}{tilde}_continued(z)" for j in (1, 2))
        body = (
            f"Piecewise(((b1*{acute} - b2*{chronic})/(b1 - b2), b1 != b2),"
            f" (w1(z) + (1 - {shape} - w1(z))*{acute}, True))"
        )
        paper.define(f"cs{tilde}_continued(z)", body, "the closed form, or its limit", latex=f"{letter}_s")
