"""Table 1 and section 2.3: the generating functions of the building blocks, and the rules for combining them."""

from __future__ import annotations

from derivations.paper import Paper, Step
from derivations.papers.romero_severson.process import CHRONIC, LIFE
from derivations.papers.romero_severson.results import SUB, name_result


def add_to(paper: Paper) -> None:
    paper.section(
        "Generating functions",
        "The PGF of a random variable is the mean of z raised to it. Derivatives at z = 1 give its moments, a product "
        "of PGFs belongs to a sum of independent variables, and a PGF of a PGF to a sum of a random number of terms.",
    )
    paper.symbol("n", "a count", "n in integers, n >= 0", latex="n")
    _interval_counts(paper)
    _rates_and_lengths(paper)
    _rules(paper)


def _interval_counts(paper: Paper) -> None:
    for j, stage in ((1, "acute"), (2, "chronic")):
        paper.chain(
            f"{stage}-count-pgf",
            f"Sum(phi{j}*(1 - phi{j})^n*z^n, (n, 0, oo))",
            Step(f"= phi{j}/(1 - (1 - phi{j})*z)", "n draws and then the end of the stage: a geometric series"),
            title=f"PGF of the number of new intervals in the {stage} stage",
            equation="Table 1",
            uses=f"{stage}-exit",
        )
        name_result(
            paper, f"i{j}(z)", f"{stage}-count-pgf", f"PGF of the number of draws in the {stage} stage", f"i_{j}"
        )
        paper.chain(
            f"{stage}-count-mean",
            f"Subs(Derivative(i{j}(z), z), z, 1)",
            Step(f"= (1 - phi{j})/phi{j}", "differentiate, and note that the denominator is φ at z = 1"),
            title=f"Mean number of new intervals in the {stage} stage",
            uses=f"{stage}-count-pgf",
        )
        name_result(paper, f"di{j}", f"{stage}-count-mean", f"first derivative of i{SUB[j]} at 1", f"i'_{j}(1)")
        paper.chain(
            f"{stage}-count-second",
            f"Subs(Derivative(i{j}(z), z, 2), z, 1)",
            Step(f"= 2*(1 - phi{j})^2/phi{j}^2", "differentiate once more", added=True),
            title=f"Second derivative for the number of new intervals in the {stage} stage",
            uses=f"{stage}-count-pgf",
        )
        name_result(paper, f"d2i{j}", f"{stage}-count-second", f"second derivative of i{SUB[j]} at 1", f"i''_{j}(1)")
        paper.define(
            f"{stage}_draws",
            LIFE.total(f"rho*{stage}", start=CHRONIC if j == 2 else None),
            f"mean number of draws while {stage}, in the process itself",
            latex=rf"\bar{{N}}_{j}",
        )
        paper.erratum(
            f"{stage}-count-total",
            printed=f"1 + {stage}_draws = di{j}",
            corrected=f"{stage}_draws = di{j}",
            kind="misprint",
            note="The table describes a total, but this PGF starts at 0: it leaves out the interval in which the stage "
            "begins. The paper uses it in that sense.",
            title=f"What I{SUB[j]} counts",
            equation="Table 1",
        )


def _rates_and_lengths(paper: Paper) -> None:
    paper.chain(
        "rate-pgf",
        "Integral(Pr_X(X)*z^X, (X, 0, oo))",
        Step(
            "= Integral(X^(k - 1)*exp(-(1/theta - log(z))*X), (X, 0, oo))/(gamma(k)*theta^k)",
            "write zˣ as an exponential and join it to that of the density",
            added=True,
        ),
        Step("= gamma(k)*(1/theta - log(z))^(-k)/(gamma(k)*theta^k)", "a gamma integral of shape k", added=True),
        Step("= (1 - theta*log(z))^(-k)", "cancel Γ(k) and take θ into the bracket"),
        title="PGF of the contact rate",
        equation="Table 1",
        assume="z > 0",
    )
    name_result(paper, "x(z)", "rate-pgf", "PGF of the contact rate", "x")
    paper.chain(
        "biased-rate-pgf",
        "Integral(Pr_X_tilde(X)*z^X, (X, 0, oo))",
        Step("= z*Derivative(x(z), z)/(k*theta)", "differentiating zˣ brings down the factor X", added=True),
        Step("= (1 - theta*log(z))^(-k)/(1 - theta*log(z))", "the chain rule; this is a gamma law of shape k + 1"),
        title="PGF of the contact rate at infection",
        equation="Table 1",
        assume="z > 0",
        uses="rate-pgf",
    )
    name_result(paper, "x_tilde(z)", "biased-rate-pgf", "PGF of the contact rate at infection", r"\tilde{x}")
    for j, stage in ((1, "acute"), (2, "chronic")):
        paper.chain(
            f"{stage}-length-pgf",
            f"Integral(Pr_T{j}(T{j})*z^T{j}, (T{j}, 0, oo))",
            Step(f"= lambda{j}/(lambda{j} - log(z))", "an exponential integral of rate λ − log(z)", added=True),
            Step(f"= (1 - log(z)/lambda{j})^(-1)", "divide above and below by λ"),
            title=f"PGF of the length of an interval in the {stage} stage",
            equation="Table 1",
            assume="z > 0",
        )


def _rules(paper: Paper) -> None:
    """The paper quotes these for any law. They are checked on the laws to which it applies them."""
    paper.claim(
        "pgf-at-one",
        "i1(1) = Sum(phi1*(1 - phi1)^n, (n, 0, oo)) = 1",
        "at z = 1 a PGF adds up all the probabilities",
        title="A PGF is 1 at z = 1, shown for the geometric law (section 2.3)",
    )
    paper.claim(
        "pgf-mean",
        "Subs(Derivative(i1(z), z), z, 1) = Sum(n*phi1*(1 - phi1)^n, (n, 0, oo))",
        "differentiating zⁿ brings down n",
        title="The first derivative is the mean, shown for the geometric law (section 2.3)",
    )
    paper.claim(
        "pgf-variance",
        "Integral(Pr_X(X)*(X - k*theta)^2, (X, 0, oo))"
        " = Subs(Derivative(x(z), z, 2) + Derivative(x(z), z) - Derivative(x(z), z)^2, z, 1)",
        "the second derivative is the mean of X(X − 1)",
        title="The variance from two derivatives, shown for the gamma law (section 2.3)",
    )
    paper.symbol("m1", "mean of a Poisson count", "m1 > 0", latex="m_1")
    paper.symbol("m2", "mean of a second Poisson count", "m2 > 0", latex="m_2")
    paper.chain(
        "poisson-pgf",
        "Sum(exp(-m1)*m1^n/factorial(n)*z^n, (n, 0, oo))",
        Step("= exp(z - 1)^m1", "the series of the exponential function", added=True),
        title="PGF of a Poisson count",
    )
    paper.claim(
        "pgf-product",
        "Sum(exp(-(m1 + m2))*(m1 + m2)^n/factorial(n)*z^n, (n, 0, oo)) = exp(z - 1)^m1*exp(z - 1)^m2",
        "the mean of a product of independent factors is the product of their means",
        title="An independent sum has the product of the PGFs, shown for Poisson counts (section 2.3)",
        uses="poisson-pgf",
    )
    paper.define(
        "G_S(z)",
        "Sum(phi1*(1 - phi1)^n*exp(z - 1)^(n*m1), (n, 0, oo))",
        "PGF of the sum of a geometric number of Poisson counts",
        latex="G_S",
    )
    paper.erratum(
        "pgf-random-sum",
        printed="G_S(z) = i1(G_S(z))",
        corrected="G_S(z) = i1(exp(z - 1)^m1)",
        kind="misprint",
        note="The inner PGF is that of one term. As transcribed it has the subscript of the sum.",
        title="A sum of a random number of terms (section 2.3)",
        uses="pgf-product",
    )
