"""Section 3.1, first half: transmissions in an interval that lies within one stage."""

from __future__ import annotations

from derivations.paper import Paper, Step
from derivations.papers.romero_severson.results import name_result

# The PGF of the transmissions in an acute interval of known length, for an ordinary and for a first interval.
GIVEN_LENGTH = "(1 - theta*T1*beta1*(z - 1))^(-k)"
FIRST_GIVEN_LENGTH = "(1 + T1*beta1*theta*(1 - z))^(-k)/(1 + T1*beta1*theta*(1 - z))"
DENSITY = "lambda1*exp(-lambda1*T1)"
OVER_T1 = "(T1, 0, oo)"
LEIBNIZ = "Leibniz's rule: the derivative of the integrand is bounded by an integrable function for z ≤ 1"


def at_one(function: str, order: int = 1) -> str:
    """A derivative at z = 1, the upper end of the domain of z."""
    return f"Subs(Derivative({function}, z, {order}), z, 1)"


def add_to(paper: Paper) -> None:
    paper.section(
        "Transmissions in one interval",
        "Given its contact rate and its length, an interval yields a Poisson number of transmissions. Averaging over "
        "both gives its PGF. A tilde marks the first interval after infection, whose rate tends to be higher. These "
        "PGFs exist only up to z = 1, so their derivatives there are taken from below.",
    )
    _pgfs(paper)
    _means(paper)
    _second_derivatives(paper)
    _first_interval_second_derivative(paper)
    _chronic(paper)
    _name_derivatives(paper)


def _pgfs(paper: Paper) -> None:
    paper.chain(
        "acute-pgf",
        f"Integral(Pr_T1(T1)*Integral(Pr_X(X)*exp(z - 1)^(X*beta1*T1), (X, 0, oo)), {OVER_T1})",
        Step(
            f"= Integral(Pr_T1(T1)*Integral(Pr_X(X)*exp(T1*beta1*(z - 1))^X, (X, 0, oo)), {OVER_T1})",
            "regroup the exponent, so that X stands alone",
            equation="3.1",
        ),
        Step(f"= Integral(Pr_T1(T1)*x(exp(T1*beta1*(z - 1))), {OVER_T1})", "the inner integral is the PGF of X"),
        Step(f"= Integral(Pr_T1(T1)*{GIVEN_LENGTH}, {OVER_T1})", "the logarithm in x undoes the exponential"),
        Step(f"= Integral({DENSITY}*{GIVEN_LENGTH}, {OVER_T1})", "write out the density of the length"),
        title="The PGF c₁ of an acute interval",
        equation="3.1",
        uses=("poisson-pgf", "rate-pgf"),
    )
    name_result(paper, "c1(z)", "acute-pgf", "PGF of the transmissions in a later acute interval", "c_1")
    paper.chain(
        "first-acute-pgf",
        f"Integral(Pr_T1(T1)*x_tilde(exp(T1*beta1*(z - 1))), {OVER_T1})",
        Step(f"= Integral({DENSITY}*({FIRST_GIVEN_LENGTH}), {OVER_T1})", "as for c₁, with the rate at infection"),
        title="The PGF of a first interval that ends in the acute stage",
        uses=("acute-pgf", "biased-rate-pgf"),
    )
    name_result(paper, "c1_tilde(z)", "first-acute-pgf", "PGF for a first interval that is all acute", r"\tilde{c}_1")


def _means(paper: Paper) -> None:
    base = "(1 - theta*T1*beta1*(z - 1))"
    paper.chain(
        "inner-derivative",
        at_one(GIVEN_LENGTH),
        Step(f"= Subs(-k*{base}^(-(k + 1))*Derivative({base}, z), z, 1)", "the chain rule"),
        Step(f"= Subs(-k*{base}^(-(k + 1))*(-theta*T1*beta1), z, 1)", "the bracket is linear in z"),
        Step("= k*theta*T1*beta1", "the bracket is 1 at z = 1"),
        title="The derivative inside (3.2)",
    )
    paper.chain(
        "acute-mean",
        at_one("c1(z)"),
        Step(f"= Integral({at_one(f'{DENSITY}*{GIVEN_LENGTH}')}, {OVER_T1})", LEIBNIZ),
        Step(f"= Integral({DENSITY}*{at_one(GIVEN_LENGTH)}, {OVER_T1})", "the density has no z", equation="3.2"),
        Step(f"= Integral({DENSITY}*k*theta*T1*beta1, {OVER_T1})", "put in the inner derivative"),
        Step(f"= k*theta*beta1*Integral(T1*{DENSITY}, {OVER_T1})", "take out what does not depend on T₁", added=True),
        Step("= theta*k*beta1/lambda1", "the mean of an exponential length is 1/λ₁"),
        title="Mean transmissions in an acute interval, c₁′(1)",
        equation="3.2",
        uses=("acute-pgf", "inner-derivative"),
    )
    paper.erratum(
        "first-inner-derivative",
        printed=f"{at_one(FIRST_GIVEN_LENGTH)} = (k + 1)*theta*beta1",
        corrected=f"{at_one(FIRST_GIVEN_LENGTH)} = (k + 1)*theta*beta1*T1",
        kind="misprint",
        note="The factor T₁ is missing as transcribed. The next line has it.",
        title="The inner derivative for a first interval",
    )
    paper.chain(
        "first-acute-mean",
        at_one("c1_tilde(z)"),
        Step(f"= Integral({DENSITY}*{at_one(FIRST_GIVEN_LENGTH)}, {OVER_T1})", LEIBNIZ),
        Step(f"= Integral({DENSITY}*(k + 1)*theta*beta1*T1, {OVER_T1})", "put in the inner derivative", added=True),
        Step("= (k + 1)*theta*beta1/lambda1", "the mean of an exponential length is 1/λ₁"),
        title="Mean transmissions in a first acute interval",
        uses=("first-acute-pgf", "first-inner-derivative"),
    )


def _second_derivatives(paper: Paper) -> None:
    paper.symbol("psi", "length of an interval in units of its mean", "psi > 0", latex=r"\psi")
    paper.chain(
        "squared-length",
        f"Integral(lambda1*T1^2*exp(-lambda1*T1), {OVER_T1})",
        Step(f"= Integral(Subs(lambda1*(psi/lambda1)^2*exp(-psi), psi, lambda1*T1), {OVER_T1})", "call λ₁T₁ ψ"),
        Step("= Integral(lambda1*(psi/lambda1)^2*exp(-psi)/lambda1, (psi, 0, oo))", "dT₁ is dψ/λ₁"),
        Step("= 1/lambda1^2*Integral(psi^2*exp(-psi), (psi, 0, oo))", "collect the powers of λ₁"),
        Step("= 1/lambda1^2*gamma(3)", "the integral defines the gamma function"),
        Step("= 2/lambda1^2", "gamma(3) is 2 factorial"),
        title="The mean square of the length of an interval",
    )
    paper.erratum(
        "squared-length-summary",
        printed=f"Integral(lambda1*T1^2*beta1^2*exp(-lambda1*T1), {OVER_T1}) = 2/lambda1^2",
        corrected=f"Integral(lambda1*T1^2*beta1^2*exp(-lambda1*T1), {OVER_T1}) = 2*beta1^2/lambda1^2",
        kind="misprint",
        note="As transcribed, a factor β₁² stands on one side only.",
        title="The same integral, as the text sums it up",
        uses="squared-length",
    )
    paper.chain(
        "acute-second",
        at_one("c1(z)", 2),
        Step(f"= Integral({DENSITY}*{at_one(GIVEN_LENGTH, 2)}, {OVER_T1})", LEIBNIZ),
        Step(
            f"= Integral({DENSITY}*Subs((k + 1)*k*theta^2*T1^2*beta1^2*(T1*beta1*(theta - z*theta) + 1)^(-(k + 2)),"
            f" z, 1), {OVER_T1})",
            "the chain rule, twice",
        ),
        Step(f"= Integral({DENSITY}*(k + 1)*k*theta^2*T1^2*beta1^2, {OVER_T1})", "the bracket is 1 at z = 1"),
        Step(
            f"= (k + 1)*k*theta^2*beta1^2*Integral(lambda1*T1^2*exp(-lambda1*T1), {OVER_T1})",
            "take out what does not depend on T₁",
        ),
        Step("= 2*(k + 1)*k*theta^2*beta1^2/lambda1^2", "the mean square of the length; the bare λ is λ₁"),
        title="The second derivative c₁″(1)",
        uses=("acute-pgf", "squared-length-summary"),
    )


def _first_interval_second_derivative(paper: Paper) -> None:
    factor = "(k + 2)*(k + 1)*theta^2*T1^2*beta1^2"
    inner = f"{factor}*(T1*beta1*(theta - z*theta) + 1)^(-(k + 3))"
    paper.erratum(
        "first-inner-second",
        printed=f"Derivative({FIRST_GIVEN_LENGTH}, z, 2) = {factor}*(T1*(theta - z*theta) + 1)^(-(k + 3))",
        corrected=f"Derivative({FIRST_GIVEN_LENGTH}, z, 2) = {inner}",
        kind="misprint",
        note="The bracket lacks β₁ as transcribed. It is 1 at z = 1 either way, so the result is unharmed.",
        title="The inner second derivative for a first interval",
    )
    paper.chain(
        "first-acute-second",
        at_one("c1_tilde(z)", 2),
        Step(f"= Integral({DENSITY}*{at_one(FIRST_GIVEN_LENGTH, 2)}, {OVER_T1})", LEIBNIZ),
        Step(f"= Integral({DENSITY}*Subs({inner}, z, 1), {OVER_T1})", "put in the inner derivative"),
        Step(f"= Integral({DENSITY}*{factor}, {OVER_T1})", "the bracket is 1 at z = 1"),
        Step("= 2*(k + 2)*(k + 1)*theta^2*beta1^2/lambda1^2", "the mean square of the length is 2/λ₁²"),
        title="The second derivative for a first acute interval",
        uses=("first-acute-pgf", "first-inner-second", "squared-length"),
    )


def _chronic(paper: Paper) -> None:
    for name, rate, latex, prefix, meaning in (
        ("c2", "x", "c_2", "chronic", "a later chronic interval"),
        ("c2_tilde", "x_tilde", r"\tilde{c}_2", "first-chronic", "a chronic interval with the rate at infection"),
    ):
        given_length = f"{rate}(exp(T2*beta2*(z - 1)))"
        paper.define(
            f"{name}(z)", f"Integral(Pr_T2(T2)*{given_length}, (T2, 0, oo))", f"PGF for {meaning}", latex=latex
        )
        mean, second = ("k", "(k + 1)*k") if rate == "x" else ("(k + 1)", "(k + 2)*(k + 1)")
        paper.claim(
            f"{prefix}-mean",
            f"{at_one(f'{name}(z)')} = {mean}*theta*beta2/lambda2",
            "the steps of the acute stage, with the chronic parameters",
            title=f"Mean transmissions in {meaning}",
        )
        paper.claim(
            f"{prefix}-second",
            f"{at_one(f'{name}(z)', 2)} = 2*{second}*theta^2*beta2^2/lambda2^2",
            "the steps of the acute stage, with the chronic parameters",
            title=f"The second derivative for {meaning}",
        )


def _name_derivatives(paper: Paper) -> None:
    acute, chronic = "(k, theta, rho, beta1, delta1, omega)", "(k, theta, rho, beta2, delta2, omega)"
    name_derivatives(paper, "acute", "c1", "c{}_1", acute)
    name_derivatives(paper, "first-acute", "c1_tilde", r"\tilde{{c}}{}_1", acute)
    name_derivatives(paper, "chronic", "c2", "c{}_2", chronic)
    offer_moments(paper, "first-chronic", chronic)
    paper.erratum(
        "counts-are-poisson",
        printed="d2c1 + dc1 - dc1^2 = dc1",
        corrected="d2c1 + dc1 - dc1^2 = dc1 + k*(k + 2)*theta^2*beta1^2/lambda1^2",
        kind="conditional",
        note="The counts are Poisson only once the rate and the length are given. Averaged over these, the variance "
        "exceeds the mean.",
        title="The counts of transmissions are listed as Poisson",
        equation="Table 1",
        uses=("acute-mean", "acute-second"),
    )


def name_derivatives(paper: Paper, stem: str, pgf: str, latex: str, signature: str) -> None:
    """Name the results `stem`-mean and `stem`-second. `latex` has a place for the primes."""
    name_result(paper, f"d{pgf}", f"{stem}-mean", "first derivative of that PGF at 1", latex.format("'") + "(1)")
    name_result(paper, f"d2{pgf}", f"{stem}-second", "second derivative of that PGF at 1", latex.format("''") + "(1)")
    offer_moments(paper, stem, signature)


def offer_moments(paper: Paper, stem: str, signature: str) -> None:
    name, interval = stem.replace("-", "_"), f"one {stem.replace('-', ' ')} interval"
    paper.function(f"{name}_interval_mean{signature}", f"mean transmissions in {interval}", of=f"{stem}-mean")
    paper.function(
        f"{name}_interval_factorial_moment{signature}",
        f"mean of C(C − 1) for the transmissions C in {interval}",
        of=f"{stem}-second",
    )
