import json
import math
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.stats import binom

from derivations.errors import InputError
from numeric.models.srivenkataramana_rao import (
    epidemic_curve,
    final_size_distribution,
    infected_distribution,
    infected_probability,
    mean_ever_infected,
    mean_final_size,
    mean_infected,
    state_distribution,
)

ROWS = (Path(__file__).parents[1] / "data" / "srivenkataramana_rao_values.jsonl").read_text().splitlines()
HASKEY = [row for row in map(json.loads, ROWS) if row["function"] == "haskey_mean_susceptibles"]


def partial_fractions(N, alpha, beta, t, H, digits):
    """Equation (3) at high precision, from the floats as they are."""
    with mpmath.workdps(digits):
        rates = [(N - h) * (mpmath.mpf(alpha) + mpmath.mpf(beta) * h) for h in range(H + 1)]
        terms = (
            mpmath.exp(-rate * t) / mpmath.fprod(other - rate for j, other in enumerate(rates) if j != i)
            for i, rate in enumerate(rates)
        )
        return float(mpmath.fprod(rates[:-1]) * mpmath.fsum(terms))


@pytest.mark.parametrize("row", HASKEY, ids=lambda row: ",".join(row["arguments"].values()))
def test_repeated_rates_give_haskeys_mean(row):
    n, tau = int(row["arguments"]["n"]), float(Fraction(row["arguments"]["tau"]))
    assert mean_infected(n, 1, 1, tau) == pytest.approx(n - float(row["value"]), rel=1e-11)


@pytest.mark.parametrize(
    "arguments",
    [
        pytest.param((10, 0.3, 0.1, 1, 4), id="rates equal but for rounding"),
        pytest.param((50, 0.5, 1, 0.02, 40), id="far tail"),
        pytest.param((30, 1e-7, 1, 2e5, 15), id="stiff"),
        pytest.param((3000, 0.5, 1, 0.002, 60), id="thousands"),
    ],
)
def test_law_agrees_with_partial_fractions_at_high_precision(arguments):
    assert infected_probability(*arguments) == pytest.approx(partial_fractions(*arguments, 300), rel=1e-10, abs=0)


def test_source_alone_is_binomial_for_thousands():
    law, exact = infected_distribution(5000, 0.3, 0, 2), binom.pmf(np.arange(5001), 5000, -math.expm1(-0.6))
    np.testing.assert_allclose(law, exact, rtol=1e-10, atol=1e-40)


def test_epidemic_curve_is_the_slope_of_the_mean_for_thousands():
    N, t, step = 2000, 0.0038, 1e-8
    before, after = mean_infected(N, 1, 1, [t - step, t + step])
    assert epidemic_curve(N, 1, 1, t) == pytest.approx((after - before) / (2 * step), rel=1e-7)


def test_times_may_come_in_any_order_and_shape():
    times = np.array([[2, 0], [1e6, 0.5]])
    np.testing.assert_allclose(mean_infected(7, 0.3, 0, times), -7 * np.expm1(-0.3 * times), rtol=1e-12)
    assert infected_distribution(7, 1, 1, []).shape == (0, 8)


def test_states_obey_the_master_equation():
    N, alpha, beta, mu = 6, 0.5, 1, 2
    i, s = np.indices((N + 1, N + 1))

    def slope(_, flat):
        law = flat.reshape(i.shape)
        infections, stops = s * (alpha + beta * i) * law, mu * i * law
        change = -infections - stops
        change[1:, :-1] += infections[:-1, 1:]
        change[:-1] += stops[1:]
        return change.ravel()

    start = ((i == 2) & (s == N - 2)).ravel().astype(float)
    solved = solve_ivp(slope, (0, 0.7), start, "DOP853", rtol=1e-12, atol=1e-15).y[:, -1]
    np.testing.assert_allclose(state_distribution(N, alpha, beta, mu, 0.7, spreaders=2).ravel(), solved, atol=1e-11)


def test_case_c_for_hundreds_lies_between_its_two_limits():
    N, alpha, beta, t = 200, 0.05, 0.01, 1.5
    case_a, case_b = mean_infected(N, alpha, beta, t), -N * math.expm1(-alpha * t)
    assert mean_ever_infected(N, alpha, beta, 0, t) == pytest.approx(case_a, rel=1e-11)
    assert mean_ever_infected(N, alpha, 0, 1, t) == pytest.approx(case_b, rel=1e-11)
    assert case_b < mean_ever_infected(N, alpha, beta, 1, t) < case_a


def test_spreaders_who_stop_at_once_give_case_b():
    assert mean_ever_infected(4, 0.5, 1, 1e12, 1) == pytest.approx(-4 * math.expm1(-0.5), rel=1e-10)


def test_final_size_agrees_with_the_walk_in_exact_fractions():
    N, f = 9, Fraction(7, 2)

    @cache
    def ends_with(left, i, s):
        if i == 0 or s == 0:
            return Fraction(s == left)
        return (s * ends_with(left, i + 1, s - 1) + f * ends_with(left, i - 1, s)) / (s + f)

    exact = [float(ends_with(N - size, 2, N - 2)) for size in range(N + 1)]
    np.testing.assert_allclose(final_size_distribution(N, 0, 2, 7, spreaders=2), exact, rtol=1e-13)
    late = state_distribution(N, 0, 2, 7, 50, spreaders=2)
    np.testing.assert_allclose(late[0, ::-1], exact, rtol=1e-10)


def test_a_large_outbreak_has_the_deterministic_size_and_the_branching_chance():
    N = 2000
    share = brentq(lambda z: z + math.expm1(-2 * z), 0.1, 1)
    assert mean_final_size(N, N / 2, 1) / N == pytest.approx(share / 2, rel=0.005)


def test_a_source_reaches_everyone():
    assert final_size_distribution(300, 1e-9, 0.001, 5)[-1] == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mean_infected(2.5, 1, 1, 1), "N must be a whole number"),
        (lambda: mean_infected(0, 1, 1, 1), "N must be at least 1"),
        (lambda: mean_infected(5, -1, 1, 1), "alpha must be at least 0"),
        (lambda: mean_infected(5, 1, [1, 2], 1), "beta must be one number"),
        (lambda: mean_infected(5, 1, 1, math.inf), "t must be finite"),
        (lambda: mean_infected(5, 1e200, 1, 1e200), "too large"),
        (lambda: mean_infected(50, 1, 1e308, 1), "beta must be at most"),
        (lambda: mean_infected(100_000, 1e-9, 1, 1), "too many steps"),
        (lambda: infected_probability(5, 1, 1, 1, 6), "H must be at most 5"),
        (lambda: state_distribution(5000, 1, 1, 1, 1), "N must be at most 1000"),
        (lambda: final_size_distribution(5, 0, 1, 1, spreaders=6), "spreaders must be at most 5"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
