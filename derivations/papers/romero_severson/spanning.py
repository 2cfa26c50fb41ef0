"""Section 3.1, second half: the interval that spans the change of stage."""

from __future__ import annotations

from derivations.paper import Paper, Step
from derivations.papers.romero_severson.intervals import LEIBNIZ, at_one, name_derivatives
from derivations.papers.romero_severson.results import SIGNATURE, name_result

ACUTE_PART = "Integral(Pr_T1(T1)*exp(z - 1)^(X*beta1*T1), (T1, 0, oo))"
CHRONIC_PART = "Integral(Pr_T2(T2)*exp(z - 1)^(X*beta2*T2), (T2, 0, oo))"
ACUTE_RATIO = "lambda1/(lambda1 + beta1*X*(1 - z))"
CHRONIC_RATIO = "lambda2/(lambda2 + beta2*X*(1 - z))"
SUM = f"({ACUTE_RATIO} + {CHRONIC_RATIO})"
PRODUCT = f"({ACUTE_RATIO})*({CHRONIC_RATIO})"
SQUARES = "(beta1^2/lambda1^2 + beta2^2/lambda2^2)"
WITH_CROSS_TERM = "(beta1^2/lambda1^2 + beta1*beta2/(lambda1*lambda2) + beta2^2/lambda2^2)"
OVER_X = "(X, 0, oo)"


def add_to(paper: Paper) -> None:
    paper.section(
        "The interval that spans both stages",
        "One contact rate lasts through an acute part and a chronic part. Given that rate the two counts are "
        "independent, so their PGFs multiply. As transcribed the paper adds them. Watch which results notice: "
        "the means do not, and the second derivatives do.",
    )
    _pgf(paper)
    _means(paper)
    _second_derivative(paper)
    _first_interval_second_derivative(paper)
    name_derivatives(paper, "spanning", "cs", "c{}_s", SIGNATURE)
    name_derivatives(paper, "first-spanning", "cs_tilde", r"\tilde{{c}}{}_s", SIGNATURE)


def _pgf(paper: Paper) -> None:
    both = "Integral(Pr_T1(T1)*Pr_T2(T2)*exp(z - 1)^(X*(beta1*T1 + beta2*T2)), (T1, 0, oo), (T2, 0, oo))"
    paper.erratum(
        "spanning-sum",
        printed=f"{both} = {ACUTE_PART} + {CHRONIC_PART}",
        corrected=f"{both} = {ACUTE_PART}*{CHRONIC_PART}",
        note="For a given rate X the counts of the two parts are independent, so their PGFs multiply. "
        "The sum is 2 at z = 1, where a PGF is 1.",
        title="The bracket inside cₛ(z): a sum or a product",
        uses="pgf-product",
    )
    paper.erratum(
        "chronic-part",
        printed=f"Integral(Pr_T2(T2)*exp((z - 1)*(X*beta2*T2)), {OVER_X}) = {CHRONIC_RATIO}",
        corrected=f"{CHRONIC_PART} = (1 - log(exp(X*beta2*(z - 1)))/lambda2)^(-1) = {CHRONIC_RATIO}",
        kind="misprint",
        note="The integral is over T₂, and is the PGF of T₂. As transcribed it ends in dX.",
        title="The chronic part, for a given rate",
        assume="z < 1, beta2 > 0",
        uses="chronic-length-pgf",
    )
    paper.claim(
        "acute-part",
        f"{ACUTE_PART} = {ACUTE_RATIO}",
        "the PGF of T₁, taken at exp(Xβ₁(z − 1))",
        title="The acute part, for a given rate",
        uses="acute-length-pgf",
    )
    definition = f"Integral(Pr_X(X)*{ACUTE_PART}*{CHRONIC_PART}, {OVER_X})"
    paper.erratum(
        "spanning-pgf",
        printed=f"{definition} = Integral(Pr_X(X)*{SUM}, {OVER_X})",
        corrected=f"{definition} = Integral(Pr_X(X)*{PRODUCT}, {OVER_X})",
        note="The two ratios multiply. The sum is carried through this display and the one before it.",
        title="The PGF cₛ of a spanning interval",
        equation="3.3",
        uses=("spanning-sum", "acute-part"),
    )
    name_result(paper, "cs(z)", "spanning-pgf", "PGF of the transmissions in a later spanning interval", "c_s")
    paper.define(
        "cs_tilde(z)",
        f"Integral(Pr_X_tilde(X)*{PRODUCT}, {OVER_X})",
        "PGF for a first interval that spans both stages",
        latex=r"\tilde{c}_s",
    )


def _means(paper: Paper) -> None:
    paper.chain(
        "spanning-mean",
        at_one("cs(z)"),
        Step(f"= Integral(Pr_X(X)*{at_one(PRODUCT)}, {OVER_X})", LEIBNIZ, added=True),
        Step(
            f"= Integral(Pr_X(X)*{at_one(SUM)}, {OVER_X})",
            "both ratios are 1 at z = 1, so there the product has the same slope as the sum",
            equation="3.4",
        ),
        Step(
            f"= Integral(Pr_X(X)*(beta1*X/lambda1 + beta2*X/lambda2), {OVER_X})",
            "differentiate each ratio",
            equation="3.4",
        ),
        Step("= k*theta*(beta1/lambda1 + beta2/lambda2)", "the mean of X is kθ"),
        title="Mean transmissions in a spanning interval, cₛ′(1)",
        equation="3.4",
        uses=("spanning-pgf", "mean-rate"),
    )
    paper.chain(
        "biased-mean-rate",
        f"Integral(Pr_X_tilde(X)*X, {OVER_X})",
        Step(f"= {at_one('x_tilde(z)')}", "the mean is the slope of the PGF at 1", added=True),
        Step("= (k + 1)*theta", "a gamma law of shape k + 1 and scale θ"),
        title="The mean contact rate at infection",
        uses="biased-rate-pgf",
    )
    paper.chain(
        "first-spanning-mean",
        at_one("cs_tilde(z)"),
        Step(f"= Integral(Pr_X_tilde(X)*(beta1*X/lambda1 + beta2*X/lambda2), {OVER_X})", "as in (3.4)"),
        Step("= (k + 1)*theta*(beta1/lambda1 + beta2/lambda2)", "the mean rate at infection is (k + 1)θ"),
        title="Mean transmissions in a first interval that spans both stages",
        uses=("spanning-pgf", "biased-mean-rate"),
    )


def _second_derivative(paper: Paper) -> None:
    printed_integrand = "(2*beta1^2*X^2/lambda1^2 + 2*beta2^2*X^2/lambda2^2)"
    paper.claim(
        "sum-second-derivative",
        f"{at_one(SUM, 2)} = {printed_integrand}",
        "differentiate each ratio twice",
        title="The printed step from the sum to its second derivative is sound",
    )
    paper.erratum(
        "spanning-second-integrand",
        printed=f"{at_one(PRODUCT, 2)} = {printed_integrand}",
        corrected=f"{at_one(PRODUCT, 2)} = 2*X^2*{WITH_CROSS_TERM}",
        note="The product rule gives a cross term, which the sum in (3.3) lacks.",
        title="The integrand of cₛ″(1)",
        uses=("spanning-pgf", "sum-second-derivative"),
    )
    paper.chain(
        "squared-rate",
        f"Integral(Pr_X(X)*X^2, {OVER_X})",
        Step(
            f"= Integral(Pr_X(X)*(X - k*theta)^2, {OVER_X}) + Integral(Pr_X(X)*X, {OVER_X})^2",
            "a mean square is the variance plus the square of the mean",
        ),
        Step("= k*theta^2 + (k*theta)^2", "the variance and the mean of a gamma law"),
        title="The mean square of the contact rate",
        uses="mean-rate",
    )
    paper.erratum(
        "squared-rate-factored",
        printed="k*theta^2 + (k*theta)^2 = k*theta*(k*theta + 1)",
        corrected="k*theta^2 + (k*theta)^2 = k*(k + 1)*theta^2",
        note="Taking out kθ leaves kθ + θ. The two forms agree only at θ = 1.",
        title="The mean square of the contact rate, factored",
        uses="squared-rate",
    )
    paper.erratum(
        "spanning-second",
        printed=f"{at_one('cs(z)', 2)} = 2*k*theta*(k*theta + 1)*{SQUARES}",
        corrected=f"{at_one('cs(z)', 2)} = Integral(Pr_X(X)*2*X^2*{WITH_CROSS_TERM}, {OVER_X})"
        f" = 2*k*(k + 1)*theta^2*{WITH_CROSS_TERM}",
        note="It needs the cross term of the product, and k(k + 1)θ² for the mean square of X.",
        title="The second derivative cₛ″(1)",
        uses=("spanning-second-integrand", "squared-rate-factored"),
    )


def _first_interval_second_derivative(paper: Paper) -> None:
    first, second = at_one("x_tilde(z)"), at_one("x_tilde(z)", 2)
    paper.chain(
        "biased-squared-rate",
        f"Integral(Pr_X_tilde(X)*X^2, {OVER_X})",
        Step(
            f"= Integral(Pr_X_tilde(X)*(X - (k + 1)*theta)^2, {OVER_X}) + Integral(Pr_X_tilde(X)*X, {OVER_X})^2",
            "a mean square is the variance plus the square of the mean",
        ),
        Step(f"= {second} + {first} - {first}^2 + {first}^2", "the variance and the mean from the PGF"),
        Step(f"= {second} + {first}", "the squares cancel"),
        title="The mean square of the contact rate at infection",
        uses=("biased-mean-rate", "pgf-variance"),
    )
    paper.erratum(
        "biased-squared-rate-value",
        printed=f"{second} + {first} = 2*theta^2*(k + 1)*(k + 2)",
        corrected=f"{second} + {first} = theta^2*(k + 1)*(k + 2)",
        note="The factor 2 belongs to the next line, where it appears only once, so this error goes no further.",
        title="The mean square of the contact rate at infection, evaluated",
        uses="biased-squared-rate",
    )
    paper.erratum(
        "first-spanning-second",
        printed=f"{at_one('cs_tilde(z)', 2)} = 2*theta^2*(k + 1)*(k + 2)*{SQUARES}",
        corrected=f"{at_one('cs_tilde(z)', 2)} = Integral(Pr_X_tilde(X)*2*X^2*{WITH_CROSS_TERM}, {OVER_X})"
        f" = 2*theta^2*(k + 1)*(k + 2)*{WITH_CROSS_TERM}",
        note="It needs the cross term of the product.",
        title="The second derivative for a first interval that spans both stages",
        uses=("spanning-second-integrand", "biased-squared-rate"),
    )
