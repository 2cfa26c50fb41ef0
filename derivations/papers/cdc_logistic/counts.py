"""The model for the number infected: contacts, the recurrence and its differential equation."""

from derivations.paper import Paper
from derivations.processes import Ode, Recurrence


def add_to(paper: Paper) -> None:
    _contacts(paper)
    _recurrence(paper)
    _differential_equation(paper)


def _contacts(paper: Paper) -> None:
    paper.section(
        "The number infected",
        "A contact joins two of N people at random. It can spread the virus only if just one of the two is infected, "
        "and then does so with the probability P.",
    )
    paper.symbol("N", "size of the group", "N in integers, N >= 2")
    paper.symbol("Y", "number infected", "Y in integers, 0 <= Y <= N")
    paper.model("random-contacts", (), "The group is closed, and every pair is as likely to meet as any other")
    paper.define("mixed", "Sum(1, (k, Y + 1, N), (j, 1, Y))", "number of pairs of an infected j and an uninfected k")
    paper.define("pairs", "Sum(1, (k, 1, j - 1), (j, 1, N))", "number of all pairs")
    paper.claim("mixed-pairs", "mixed = Y*(N - Y)", "choose one person of each kind", title="Pairs that can transmit")
    paper.claim("all-pairs", "pairs = N*(N - 1)/2", "add up 0 + 1 + ... + (N - 1)", title="All pairs")
    paper.claim(
        "contact-probability",
        "mixed/pairs = Y*(N - Y)/(N*(N - 1)/2)",
        "all pairs are equally likely",
        title="The chance that a contact joins an infected and an uninfected person",
        uses=["random-contacts", "mixed-pairs", "all-pairs"],
    )
    paper.function(
        "contact_probability(Y, N)", "chance that a random pair has one infected member", of="contact-probability"
    )
    paper.define("P_C(Y)", "Y*(N - Y)/(N*(N - 1)/2)", "that chance, when Y are infected")
    paper.define("P_I(Y)", "P_C(Y)*P", "chance that one contact infects someone")


def _recurrence(paper: Paper) -> None:
    paper.symbol("Y", "number infected a month earlier", "0 <= Y <= N", latex="Y(t-1)")
    paper.symbol("m", "number of contacts in a month, in the whole group", "m > 0")
    step = "Y + 2*P*Y*(N - Y)/(N - 1)"
    paper.erratum(
        "contacts-per-step",
        printed=f"Y + P*P_C(Y) = {step}",
        corrected=f"Y + N*P*P_C(Y) = {step}",
        note="The paper gives these two forms of Y(t) as equal, but the second adds N times as many infections. "
        "As transcribed, the first lacks the number of contacts in a month.",
        title="The two forms of the recurrence",
        uses="contact-probability",
    )
    paper.define("Y_next", step, "number infected, by the second form", latex="Y(t)")
    paper.erratum(
        "time-of-contacts",
        printed="Y_next = Y + N*P*P_C(Y_next)",
        corrected="Y_next = Y + N*P*P_C(Y)",
        kind="misprint",
        note="With the factor N restored, the first form still takes the chance of contact at the time t, as "
        "transcribed. The second takes it at t - 1.",
        title="The time at which contacts are counted",
    )
    paper.erratum(
        "recurrence",
        printed=f"Y + m*P_I(Y) = {step}",
        condition="m = N",
        note="The second form follows if there are N contacts a month, or two for each person. The paper does not "
        "state this. With any other number, the fitted P is the chance of infection times m/N.",
        title="The recurrence that the paper goes on to use",
        uses="contacts-per-step",
    )


def _differential_equation(paper: Paper) -> None:
    paper.define("K", "2*P/(N - 1)", "rate of infection for one pair")
    paper.claim(
        "monthly-increase",
        "Y_next - Y = K*Y*(N - Y) = K*N*Y - K*Y^2",
        "put in K and multiply out; the differential equation takes this monthly increase as the slope",
        title="From the recurrence to the differential equation",
    )
    paper.symbol("Y0", "number infected at the start", "0 < Y0 <= N")
    printed = Ode(time="t", start={"y": "Y0"}, slopes={"y": "K*N*y - K*y^2"})
    with_ceiling = Ode(time="t", start={"y": "Y0"}, slopes={"y": "K*N*y*(1 - y/R)"})
    curve = "(1/R - (1/R - 1/Y0)*exp(-K*{}*t))^(-1)"
    paper.define("Y", printed.value("y", at="t"), "solution of Y' = KNY − KY²", latex="Y(t)")
    paper.define("Y_R", with_ceiling.value("y", at="t"), "solution of Y' = KNY(1 - Y/R)", latex="Y_R(t)")
    paper.claim(
        "count-solution",
        "Y = (1/N - (1/N - 1/Y0)*exp(-K*N*t))^(-1)",
        "it is a Bernoulli equation: W = 1/Y obeys the linear equation W' = K - KNW",
        title="The solution of the differential equation",
        uses="monthly-increase",
        added=True,
    )
    paper.function("number_infected(t, P, N, Y0)", "number infected in a closed group of N", of="count-solution")
    paper.erratum(
        "count-ceiling",
        printed=f"Y = {curve.format('N')}",
        corrected=f"Y_R = {curve.format('N')}",
        note="The equation has no R, and its solutions level off at N. The curve with the ceiling R solves it only "
        "where R = N. In general it solves Y' = KNY(1 - Y/R). We read the n in the exponent as N.",
        title="The logistic curve as the solution for counts",
        uses="count-solution",
    )
    paper.symbol("n", "a symbol that the paper does not define", "n > 0")
    paper.erratum(
        "count-exponent",
        printed=f"Y = {curve.format('n')}",
        corrected=f"Y = {curve.format('N')}",
        kind="misprint",
        note="As transcribed the exponent has n, which must be N.",
        title="The exponent of the solution",
        assume="R = N",
    )
    monthly = Recurrence(index="j", start={"y": "Y0"}, update={"y": "y + 2*P*y*(N - y)/(N - 1)"})
    paper.define("Y_steps", monthly.value("y", after="t"), "solution of the recurrence")
    for name, label, value in (("Y_steps", "recurrence", "350.5"), ("Y", "equation", "373.7")):
        paper.claim(
            f"four-years-by-{label}",
            f"{name} ~= {value}",
            "the equation is the analogue of the recurrence in continuous time, and their solutions differ",
            title=f"Four years of the {label}, with the estimates for all data",
            assume="N = 614, P = 0.051, Y0 = 7, t = 48",
            added=True,
        )
