import pytest

INFECTED = "cardell_kanouse.infected_fraction"


@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        (f"{INFECTED} a=1+1e-20 a_lag=1 c=2", 8e-20 / 27),
        (f"{INFECTED} a=1+1e-15 a_lag=1 c=2", 8e-15 / 27),
        (f"{INFECTED} a=0.1 a_lag=0.1 c=1e17", 0),
        ("cardell_kanouse.mean_susceptibility a=1e400 c=3e400", 0.75),
    ],
)
def test_the_arguments_are_not_rounded_where_that_would_show(workings, arguments, value):
    assert float(workings("eval", *arguments.split()).out) == pytest.approx(value, rel=1e-12, abs=0)


def test_a_value_too_large_for_a_float_is_an_error(workings):
    arguments = "k=1e200 theta=1e200 rho=0 beta1=1 delta1=1 omega=0"
    outcome = workings("eval", "romero_severson.acute_interval_mean", *arguments.split())
    assert outcome.status == 2 and "add --digits" in outcome.err
