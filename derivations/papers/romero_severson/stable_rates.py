"""Section 3.2: contact rates that differ between people and never change."""

from __future__ import annotations

from derivations.paper import Paper, Step
from derivations.papers.romero_severson.intervals import at_one
from derivations.papers.romero_severson.results import SIGNATURE, name_result
from derivations.papers.romero_severson.spanning import OVER_X, SQUARES, WITH_CROSS_TERM


def add_to(paper: Paper) -> None:
    paper.section(
        "Contact rates that never change",
        "With ρ = 0 the first interval lasts for life. With one stage as well, R* is the classic result of Anderson "
        "and May: the mean contact rate plus its variance over its mean, times infectivity and duration.",
    )
    _mean(paper)
    _variance(paper)
    _one_stage(paper)


def _mean(paper: Paper) -> None:
    paper.erratum(
        "rate-notation",
        printed=f"Integral(Pr_X(X)*X, {OVER_X}) = dcs",
        corrected=f"Integral(Pr_X(X)*X, {OVER_X}) = {at_one('x(z)')}",
        kind="misprint",
        note="Section 3.2 calls the contact rate C and its PGF c. In Table 1 these are X and x, and c counts "
        "transmissions.",
        title="Which PGF generates the contact rate (section 3.2)",
    )
    paper.erratum(
        "stable-pgf",
        printed="h_star(z) = cs_tilde(z)",
        condition="omega = 0",
        note="Those who are removed while acute have no chronic part.",
        title="With stable rates, H* is the count of a first spanning interval",
        assume="rho = 0",
        uses="five-interval-types",
    )
    paper.erratum(
        "stable-mean",
        printed="R_star = (k + 1)*theta*(beta1/lambda1 + beta2/lambda2)",
        corrected="R_star = (k + 1)*theta*(beta1/lambda1 + q*beta2/lambda2)",
        kind="conditional",
        note="The printed value is the mean of a first spanning interval. It is R* for ω = 0, where q is 1.",
        title="R* with stable rates",
        assume="rho = 0",
        uses=("stable-pgf", "first-spanning-mean"),
    )


def _variance(paper: Paper) -> None:
    def moment(j: int, power: str = "") -> str:
        return f"Integral(Pr_T{j}(T{j})*(beta{j}*T{j}){power}, (T{j}, 0, oo))"

    mean = f"Integral(Pr_X_tilde(X)*X, {OVER_X})*({moment(1)} + {moment(2)})"
    square = (
        f"Integral(Pr_X_tilde(X)*X^2, {OVER_X})*({moment(1, '^2')} + 2*{moment(1)}*{moment(2)} + {moment(2, '^2')})"
    )
    paper.define("M1", mean, "mean of X(β₁T₁ + β₂T₂) in a first spanning interval", latex="M_1")
    paper.define("M2", square, "its mean square; the rate and the two lengths are independent", latex="M_2")
    paper.chain(
        "first-spanning-variance",
        "M1 + M2 - M1^2",
        Step("= d2cs_tilde + dcs_tilde - dcs_tilde^2", "these moments are the derivatives of the PGF", added=True),
        title="A Poisson count with a random mean has that mean's expectation plus its variance as its variance",
        uses="pgf-variance",
    )
    meaning = "variance of the transmissions in a first spanning interval"
    paper.function(f"first_spanning_interval_variance{SIGNATURE}", meaning, of="first-spanning-variance")
    name_result(paper, "Var_Cs", "first-spanning-variance", meaning, r"\mathbf{Var}(\tilde{C}_s)")
    paper.erratum(
        "stable-variance-prime",
        printed="Var_Cs = d2cs_tilde + dcs_tilde - cs_tilde(1)^2",
        corrected="Var_Cs = M2 + dcs_tilde - dcs_tilde^2",
        kind="misprint",
        note="As transcribed, the last term of both lines lacks its prime, which makes it 1.",
        title="The variance with stable rates, first line",
    )
    paper.erratum(
        "stable-variance",
        printed=f"M1 + M2 - M1^2 = 2*theta^2*(k + 1)*(k + 2)*{SQUARES} + dcs_tilde - dcs_tilde^2",
        corrected=f"M1 + M2 - M1^2 = 2*theta^2*(k + 1)*(k + 2)*{WITH_CROSS_TERM} + dcs_tilde - dcs_tilde^2",
        note="With the prime restored, it still lacks the cross term of the product.",
        title="The variance with stable rates, second line",
        uses=("first-spanning-second", "stable-variance-prime"),
    )


def _one_stage(paper: Paper) -> None:
    variance = f"Integral(Pr_X(X)*(beta1*X - beta1*k*theta)^2, {OVER_X})"
    paper.erratum(
        "effective-rate-variance",
        printed=f"{variance} = beta1*k*theta^2",
        corrected=f"{variance} = beta1^2*k*theta^2",
        note="Scaling a variable by β₁ scales its variance by the square.",
        title="The variance of the effective contact rate",
    )
    paper.erratum(
        "anderson-may",
        printed="R_star = (beta1*k*theta + beta1*k*theta^2/(beta1*k*theta))/lambda1",
        corrected="R_star = (beta1*k*theta + beta1^2*k*theta^2/(beta1*k*theta))/lambda1 = (k + 1)*theta*beta1/lambda1",
        note="The variance needs β₁ squared. As transcribed, the formula is right only at β₁ = 1.",
        title="One stage and stable rates: the result of Anderson and May",
        assume="rho = 0, beta2 = 0, beta1 > 0",
        uses="effective-rate-variance",
    )
