"""What sections 3.2, 3.3 and 5 say about the effects of heterogeneity and volatility, with Figures 2 and 3."""

from __future__ import annotations

from derivations.paper import Paper, Step
from derivations.papers.romero_severson.moments import explicit_mean
from derivations.papers.romero_severson.results import FIGURE_STAGES, name_result, volatility_figure

_SOME_TRANSMISSION = "beta1 + beta2 > 0"


def add_to(paper: Paper) -> None:
    paper.section(
        "Heterogeneity against volatility",
        "People with high contact rates are infected first, which raises R*. A new draw takes that advantage away, so "
        "volatility works against heterogeneity. The paper reads this off its figures; here it is checked for all "
        "values of the parameters.",
    )
    _heterogeneity(paper)
    _mean(paper)
    _variance(paper)
    _figures(paper)


def _heterogeneity(paper: Paper) -> None:
    paper.symbol("mu", "mean of the contact rates", "mu > 0", latex=r"\mu")
    paper.symbol("sigma", "standard deviation of the contact rates", "sigma > 0", latex=r"\sigma")
    paper.define("R_by_shape(k, theta)", "R_star", "R* as a function of shape and scale", latex="R_*")
    paper.define("Var_by_shape(k, theta)", "Var_H", "Var(H*) as a function of shape and scale", latex="V_*")
    mean, variance = (f"{name}_by_shape(mu^2/sigma^2, sigma^2/mu)" for name in ("R", "Var"))
    paper.claim(
        "mean-and-spread",
        f"{mean} = mu*L(0) + sigma^2/mu*L(rho)",
        "a gamma law has the mean kθ and the variance kθ²",
        title="R* from the mean and the standard deviation of contact rates",
        uses="reproduction-number",
        added=True,
    )
    paper.claim(
        "classic-proportion",
        f"{mean} = (mu + sigma^2/mu)*L(0)",
        "without volatility both terms have the same factor",
        title="With stable rates, R* is proportional to the mean plus the variance over the mean (section 5)",
        assume="rho = 0",
        uses="anderson-may",
    )
    paper.claim(
        "mean-grows-with-spread",
        f"Derivative({mean}, sigma) > 0",
        "the slope is 2σL(ρ)/μ",
        title="At a fixed mean rate, R* grows with heterogeneity (sections 3.2 and 3.3)",
        assume=_SOME_TRANSMISSION,
        uses=("mean-and-spread", "anderson-may"),
    )
    paper.claim(
        "variance-grows-with-spread",
        f"Derivative({variance}, sigma) > 0",
        "at a fixed kθ the variance is a polynomial in θ with positive coefficients",
        title="With stable rates and a fixed mean rate, Var(H*) grows with heterogeneity (section 3.2)",
        assume=(_SOME_TRANSMISSION, "rho = 0"),
        uses="stable-variance",
    )
    paper.claim(
        "volatility-weakens-spread",
        f"Derivative(Derivative({mean}, sigma), rho) < 0",
        "the slope in σ is proportional to L(ρ), which falls",
        title="Volatility weakens the effect of heterogeneity, and keeps its sign (section 5)",
        assume=_SOME_TRANSMISSION,
        uses="mean-grows-with-spread",
    )


def _mean(paper: Paper) -> None:
    paper.chain(
        "mean-falls",
        "Derivative(R_star, rho)",
        Step(
            "= Derivative(theta*(beta1/lambda1 + delta1/lambda1*(beta2/lambda2)), rho)",
            "ρ acts only through the excess rate θ of the first interval, which it shortens",
        ),
        Step(
            "= -theta*(beta1/lambda1^2 + delta1*beta2*(lambda1 + lambda2)/(lambda1*lambda2)^2)",
            "λ₁ and λ₂ have the slope 1 in ρ",
            added=True,
        ),
        Step("< 0", "no term in the bracket is negative"),
        title="R* falls as volatility rises, because the first interval gets shorter",
        assume=_SOME_TRANSMISSION,
        uses="reproduction-number-printed",
    )
    paper.claim(
        "printed-mean-rises",
        f"Derivative({explicit_mean(repaired=False)}, rho) > 0",
        "the terms that lack a β grow with the number of later intervals",
        title="The formula for R* as transcribed would rise with volatility, so Figure 2 does not come from it",
        assume=(FIGURE_STAGES, "k = 1/2, theta = 4"),
        added=True,
    )
    paper.erratum(
        "mean-limit",
        printed="Limit(R_star, rho, oo) = k*theta*beta1/(delta1 + omega) + k*theta*beta2/(delta2 + omega)",
        corrected="Limit(R_star, rho, oo) = k*theta*beta1/(delta1 + omega) + q*k*theta*beta2/(delta2 + omega)",
        kind="conditional",
        note="It holds for ω = 0. Otherwise only the fraction q of cases have a chronic stage.",
        title="R* in the limit of fast volatility",
        uses="reproduction-number-repaired",
    )
    paper.function(
        "homogeneous_reproduction_number(k, theta, beta1, beta2, delta1, delta2, omega)",
        "the limit of R* as ρ grows",
        of="mean-limit",
    )


def _variance(paper: Paper) -> None:
    paper.claim(
        "variance-falls",
        "Derivative(Var_H, rho) < 0",
        "over a common denominator, every coefficient of the slope is negative",
        title="Var(H*), and so SD(H*), falls as volatility rises",
        assume=_SOME_TRANSMISSION,
        uses="variance-printed",
    )
    paper.chain(
        "average-rate-variance",
        "2/t^2*Integral((t - y)*k*theta^2*exp(-rho*y), (y, 0, t))",
        Step("= 2*k*theta^2*(rho*t - 1 + exp(-rho*t))/(rho*t)^2", "integrate by parts", added=True),
        title="Variance of a person's average rate over a time t: rates y apart are the same with chance exp(−ρy)",
        assume="rho > 0",
    )
    meaning = "variance between people of the average contact rate over a time t"
    paper.function("average_rate_variance(t, k, theta, rho)", meaning, of="average-rate-variance")
    name_result(paper, "Var_average", "average-rate-variance", meaning, r"\mathbf{Var}(\bar{X}_t)")
    paper.claim(
        "average-rate-variance-falls",
        "Derivative(Var_average, rho) < 0",
        "the covariance under the integral falls at every distance",
        title="Volatility makes people's average rates more alike",
        assume="rho > 0",
        uses="average-rate-variance",
    )
    paper.claim(
        "contacts-become-poisson",
        "Limit(k*theta*t + t^2*Var_average, rho, oo) = k*theta*t",
        "a Poisson count with a random mean has that mean's expectation plus its variance as its variance",
        title="Over a fixed time, the variance of the number of contacts tends to its mean",
        uses="average-rate-variance",
    )
    paper.erratum(
        "variance-limit",
        printed="Limit(Var_H, rho, oo) = Limit(R_star, rho, oo)",
        corrected="Limit(Var_H, rho, oo) = k*theta*L(0)"
        " + (k*theta)^2*(beta1^2/(delta1 + omega)^2 + q*(2 - q)*beta2^2/(delta2 + omega)^2)",
        kind="conditional",
        note="The variance tends to the mean for counts over a fixed time. For H* it does not, since the stages keep "
        "their random lengths.",
        title="In the limit of fast volatility the count is Poisson",
        uses="variance",
    )
    paper.function(
        "homogeneous_offspring_variance(k, theta, beta1, beta2, delta1, delta2, omega)",
        "the limit of Var(H*) as ρ grows",
        of="variance-limit",
    )


def _figures(paper: Paper) -> None:
    paper.claim(
        "figure-contagiousness",
        "infectivity(1, 0)/infectivity(0, 1) = 50",
        "divide the two chances of the caption",
        title="In the figures the acute stage is 50 times as contagious",
        assume=FIGURE_STAGES,
    )
    paper.claim(
        "figure-duration",
        "acute_time + progression*chronic_time = 148",
        "2 months and then 146, if there is no other removal",
        title="In the figures an infection lasts 148 months",
        assume=FIGURE_STAGES,
    )
    volatility_figure(paper, 2, "R_star", "reproduction number R*")
    volatility_figure(paper, 3, "sqrt(Var_H)", "standard deviation of H*")
    paper.not_checkable(
        "plotted-values",
        "The values plotted in Figures 2 to 4",
        "The transcription has no images, and the captions give neither ω nor the contact rates.",
    )
