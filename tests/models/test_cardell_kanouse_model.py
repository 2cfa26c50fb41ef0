import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import lambertw

from derivations.errors import InputError
from numeric.models.cardell_kanouse import (
    Heterogeneity,
    calibrated_rate,
    figures,
    simulate,
    solve_epidemic,
    solve_groups,
)

UNIFORM = Heterogeneity.power_law(1, 1)
BASE_CASE = Heterogeneity.power_law(4, 2)


def by_types(p, s, h, rates, mixing, exposures, latency, steps_per_latency, latencies):
    """Equations (1) to (3) for each type in each group, by Heun's method. It uses neither Q nor R."""
    step = latency / steps_per_latency
    history = [p * np.exp(-np.outer(exposures, s))]

    def slope(now, lagged):
        return -np.outer(rates * (mixing @ ((lagged - now) @ h)), s) * now

    for index in range(steps_per_latency * latencies):
        back, now = index - steps_per_latency, history[-1]
        before, after = (history[back], history[back + 1]) if back >= 0 else (p, p)
        first = slope(now, before)
        history.append(now + step * (first + slope(now + step * first, after)) / 2)
    return history[-1].sum(axis=1), 1 - history[-1 - steps_per_latency].sum(axis=1)


def test_two_groups_with_deaths_agree_with_following_each_type():
    p, s, h = np.array([0.4, 0.4, 0.2]), np.array([0.1, 0.9, 3]), np.array([0.1, 1.8, 1.2])
    rates, mixing, exposures = np.array([0.9, 0.5]), np.array([[0.7, 0.3], [0.2, 0.8]]), np.array([0.02, 0])
    coarse, fine = (np.array(by_types(p, s, h, rates, mixing, exposures, 3, steps, 4)) for steps in (300, 600))
    prevalence = -np.expm1(-np.outer(exposures, s)) @ p
    types = Heterogeneity.from_types(p, s, h)
    groups = solve_groups(12, [types, types], rates=rates, mixing=mixing, prevalence=prevalence, latency=3)
    found = [[group.uninfected for group in groups], [group.dead for group in groups]]
    np.testing.assert_allclose(found, (4 * fine - coarse) / 3, rtol=1e-7)


@pytest.mark.parametrize("prevalence", [1e-30, 1e-6, 0.5])
def test_no_variation_gives_the_logistic_curve_at_both_ends(prevalence):
    times = np.linspace(0, 150, 16)
    odds = prevalence / (1 - prevalence) * np.exp(times)
    epidemic = solve_epidemic(times, UNIFORM, rate=1, prevalence=prevalence)
    np.testing.assert_allclose(epidemic.infected, odds / (1 + odds), rtol=1e-9)
    np.testing.assert_allclose(epidemic.uninfected, 1 / (1 + odds), rtol=1e-9)
    np.testing.assert_allclose(epidemic.incidence, odds / (1 + odds) ** 2, rtol=1e-9)


def test_exponential_susceptibility_alone_gives_lamberts_function():
    times, start = np.array([0, 1, 10, 100]), 0.25
    exposure = lambertw(start * np.exp(start + times)).real
    epidemic = solve_epidemic(times, Heterogeneity.power_law(2, 1), rate=1, prevalence=start / (1 + start))
    np.testing.assert_allclose(epidemic.uninfected, 1 / (1 + exposure), rtol=1e-10)


def test_with_deaths_the_end_obeys_the_final_size_equation():
    left = brentq(lambda x: math.log(x / 0.99) + 0.4 * 5 * (1 - x), 1e-9, 0.9, xtol=1e-15)
    end = solve_epidemic(400, UNIFORM, rate=0.4, prevalence=0.01, latency=5)
    assert (end.uninfected, end.dead, end.infected) == pytest.approx((left, 1 - left, 0), abs=1e-10)


def test_the_dead_are_those_infected_a_latency_ago():
    times = np.array([[0, 2.5, 7], [7.5, 14, 30]])
    now, later = (solve_epidemic(t, BASE_CASE, rate=0.3, prevalence=0.01, latency=7) for t in (times, times + 7))
    np.testing.assert_allclose(later.dead, 1 - now.uninfected, rtol=1e-10)
    np.testing.assert_allclose(now.uninfected + now.infected + now.dead, np.ones((2, 3)))


def test_splitting_a_group_changes_nothing_unless_head_counts_are_used():
    whole = solve_epidemic(20, BASE_CASE, rate=0.2, prevalence=0.01, latency=8)
    split = {"mixing": [[0.9, 0.1]] * 2, "latency": 8}
    for part in solve_groups(20, [BASE_CASE] * 2, rates=0.2, prevalence=0.01, **split):
        assert part.uninfected == pytest.approx(whole.uninfected, rel=1e-10)
    hazards = [
        solve_groups(0, [UNIFORM] * 2, rates=1, prevalence=seeds, sizes=[900, 100], **split)[other].incidence
        for other, seeds in ((1, [50 / 900, 0]), (0, [0, 50 / 100]))
    ]
    assert hazards == pytest.approx([45, 5])


def test_the_statements_of_the_simulation():
    assert calibrated_rate() == pytest.approx(0.2093401045988801, rel=1e-12)
    assert simulate(36, UNIFORM).infected == pytest.approx(1 - 0.05015770063774088, rel=1e-10)
    susceptibility_alone = Heterogeneity.power_law(4, 1)
    assert simulate(96, susceptibility_alone).uninfected == pytest.approx(0.3319267301479308, rel=1e-10)
    assert simulate(96, susceptibility_alone, latency=60).uninfected == pytest.approx(0.352, abs=1e-3)


def test_figures_share_a_rate_or_a_first_month():
    assert [curve.y[1] for curve in figures.same_first_month()] == pytest.approx([0.0123] * 4, rel=1e-9)
    uniform, susceptibility, base, equal = (curve.y[1] for curve in figures.same_rate())
    assert susceptibility < uniform < base < equal


@pytest.mark.parametrize(
    ("heterogeneity", "percent"),
    [
        (Heterogeneity.gamma(1), 38.20),
        (Heterogeneity.gamma(1 / 3), 27.55),
        (Heterogeneity.from_functions(lambda x: x * x, lambda x: (x + x * x) / 2), 26.79),
        (BASE_CASE, 18.08),
        (Heterogeneity.from_types([1, 1], [0.8, 1.2], [0.2, 1.8]), 78.95),
    ],
)
def test_where_growth_falls_below_the_rate_with_no_variation(heterogeneity, percent):
    crossing = brentq(lambda x: heterogeneity.Q(x) * (1 - heterogeneity.R(x)) - x * (1 - x), 0.05, 0.95)
    assert 100 * (1 - crossing) == pytest.approx(percent, abs=0.005)


@pytest.mark.parametrize("exposure", [0, 1e-12, 1, 40, 3000])
def test_types_give_the_sums_that_define_q_and_r(exposure):
    h, u = (grid.ravel() for grid in np.meshgrid([0.5, 1.5], [0.02, 1.98]))
    left, types = np.exp(-exposure * h * u), Heterogeneity.from_types([3] * 4, 7 * h * u, 2 * h)
    assert types.Q(left.mean()) == pytest.approx((h * u * left).mean(), rel=1e-12, abs=0)
    assert types.R(left.mean()) == pytest.approx((h * left).mean(), abs=1e-15)


def groups(**changes):
    arguments = {"rates": 1, "mixing": np.eye(2), "prevalence": 0.1} | changes
    return solve_groups(1, [UNIFORM] * 2, **arguments)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Heterogeneity.power_law(2, 4), "r must be at most q"),
        (lambda: Heterogeneity.gamma(0), "c must be above 0"),
        (lambda: Heterogeneity.from_functions(lambda x: x, lambda x: x * x), "Q <= R <= X/P"),
        (lambda: Heterogeneity.from_types([1, 1], [1], [1, 2]), "one value for each type"),
        (lambda: solve_epidemic(-1, UNIFORM, rate=1, prevalence=0.1), "times must be at least 0"),
        (lambda: solve_epidemic(1, UNIFORM, rate=math.nan, prevalence=0.1), "rate must be a number"),
        (lambda: solve_epidemic(1, UNIFORM, rate="fast", prevalence=0.1), "rate must be a real number"),
        (lambda: solve_epidemic(1, UNIFORM, rate=1, prevalence=1), "prevalence must be below 1"),
        (lambda: solve_epidemic(1, (4, 2), rate=1, prevalence=0.1), "needs a Heterogeneity"),
        (lambda: solve_epidemic(1e9, UNIFORM, rate=1, prevalence=0.1, latency=1), "latencies"),
        (lambda: groups(mixing=np.ones((2, 2))), "each row must sum to 1"),
        (lambda: groups(rates=[1, 2, 3]), "one for each of the 2 groups"),
        (lambda: calibrated_rate(prevalence=0.9), "would reach everyone"),
        (lambda: simulate(1, (4, 2), normalised=True), "Heterogeneity"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
