"""The values in tests/data are model-labelled, and come from separate programs for the same equations."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.linalg import expm
from scipy.stats import gamma

from derivations.errors import InputError
from numeric.models.rapatski import (
    SAN_FRANCISCO,
    Population,
    endemic_prevalence,
    fit_infectivities,
    quantities,
    rms_error,
    run_stages,
    simulate_stages,
    solve_risk,
    stage_infectiousness,
)

VALUES = json.loads((Path(__file__).parents[1] / "data/rapatski_values.json").read_text())
YEARS = np.arange(1978, 1985)
PRINTED = (0.024, 0.002, 0.299)
ONE_GROUP = Population([1], [48])


@pytest.mark.parametrize("row", VALUES["from_total"], ids=lambda row: str(row["S"]))
def test_the_distribution_problem(row):
    risk = SAN_FRANCISCO.accumulated_risk(row["S"])
    assert risk == pytest.approx(row["A"], abs=1e-11)
    np.testing.assert_allclose(SAN_FRANCISCO.susceptible_by_group(risk), row["S_j"], atol=1e-9)
    assert quantities.bathhouse_from_total(row["S"]) == pytest.approx(row["S_star"], abs=1e-9)


def test_the_distribution_problem_keeps_its_digits_at_both_ends():
    assert SAN_FRANCISCO.accumulated_risk(1) == 0
    assert SAN_FRANCISCO.accumulated_risk(1 - 2**-50) == pytest.approx(2**-50 / 47.7, rel=1e-12)
    assert ONE_GROUP.accumulated_risk(1e-300) == pytest.approx(300 * math.log(10) / 48, rel=1e-13)
    assert SAN_FRANCISCO.accumulated_risk(0.1 + 2**-40) == pytest.approx(math.log(0.15 * 2**40) / 3, rel=1e-12)


@pytest.mark.parametrize("shape", [0.3, 1, 5])
def test_a_gamma_continuum_has_its_laplace_transform(shape):
    population, risks = Population.continuum(gamma(shape, scale=48 / shape).isf), np.array([0, 0.01, 0.3])
    np.testing.assert_allclose(population.susceptible(risks), (1 + 48 / shape * risks) ** -shape, rtol=1e-9)
    np.testing.assert_allclose(
        population.bathhouse_susceptible(risks), (1 + 48 / shape * risks) ** -(shape + 1), rtol=1e-9
    )


def test_the_stage_model_and_its_fit():
    expected, fit = VALUES["stage_model"], fit_infectivities()
    np.testing.assert_allclose(run_stages().prevalence(YEARS), expected["prevalence_1978_1984_at_printed"], rtol=1e-9)
    assert rms_error(PRINTED) == pytest.approx(expected["rms_at_printed"], rel=1e-9)
    np.testing.assert_allclose(fit.infectivities, expected["refit"], rtol=2e-3)
    assert fit.rms_error == pytest.approx(expected["refit_rms"], rel=1e-5)


@pytest.mark.parametrize(
    ("truth", "population", "rule"),
    [
        ((0.02, 0.004, 0.15), SAN_FRANCISCO, "linear"),
        ((0.04, 0.001, 0.6), SAN_FRANCISCO, "exponential"),
        ((0.3, 0.02, 0.7), Population([0.2, 0.8], [20, 3]), "capped"),
    ],
)
def test_exact_data_give_back_their_infectivities(truth, population, rule):
    observed = run_stages(truth, population, rule=rule).prevalence(YEARS)
    np.testing.assert_allclose(fit_infectivities(population, observed, rule=rule).infectivities, truth, rtol=1e-3)


def test_margins_predict_the_worst_small_change_in_the_data():
    observed = run_stages((0.02, 0.004, 0.15)).prevalence(YEARS)
    fit = fit_infectivities(observed=observed)
    direction = np.linalg.pinv(fit.slopes)[2]
    moved = fit_infectivities(observed=observed + 1e-4 * direction / np.sqrt(np.mean(direction**2)))
    assert moved.infectivities[2] - fit.infectivities[2] == pytest.approx(fit.margins(1e-4)[2], rel=0.05)


def test_more_contacts_and_less_infectivity_give_the_same_epidemic():
    doubled = Population(SAN_FRANCISCO.sizes, 2 * SAN_FRANCISCO.contacts)
    np.testing.assert_allclose(run_stages(np.divide(PRINTED, 2), doubled).compartments, run_stages().compartments)


def test_the_steps_settle_at_the_endemic_prevalence():
    assert endemic_prevalence() == pytest.approx(VALUES["equilibrium_prevalence"], abs=1e-12)
    weaker = np.divide(PRINTED, 20)
    assert run_stages(weaker, until=2500).prevalence(2500) == pytest.approx(endemic_prevalence(weaker), rel=1e-8)
    assert quantities.equilibrium_prevalence(128.6) > 0 == quantities.equilibrium_prevalence(128.7)


def test_infections_by_stage_add_up_to_those_who_enter_the_first_compartment():
    epidemic = run_stages()
    entered = np.cumsum(epidemic.compartments[1:, 0] @ SAN_FRANCISCO.sizes)
    np.testing.assert_allclose(epidemic.infections[1:].sum(axis=1), entered)


def test_the_poisson_version_moves_whole_men_and_follows_the_deterministic_one():
    epidemic = simulate_stages(seed=1)
    men = epidemic.compartments * 70_000 * SAN_FRANCISCO.sizes
    np.testing.assert_allclose(men, np.abs(men).round(), atol=1e-6)
    np.testing.assert_allclose(epidemic.prevalence(YEARS), run_stages().prevalence(YEARS), atol=0.025)
    assert simulate_stages(seed=1).years.tolist() == epidemic.years.tolist() != simulate_stages(seed=2).years.tolist()


def test_infectiousness_follows_the_chain_of_stages():
    rates = np.array([2, 3 / 7, 3 / 7, 3 / 7, 1 / 3])
    ages, generator = [0, 1e-3, 0.4, 3, 11, 90], np.diag(-rates) + np.diag(rates[:-1], 1)
    expected = [expm(generator * age)[0] @ [0.024, 0.002, 0.002, 0.002, 0.299] for age in ages]
    np.testing.assert_allclose(stage_infectiousness(ages), expected, rtol=1e-9)
    assert quad(stage_infectiousness, 0, 200)[0] == pytest.approx(0.923)


@pytest.mark.parametrize("row", VALUES["risk_model"], ids=["six groups", "one group"])
def test_the_risk_equation(row):
    epidemic = solve_risk(row["t"], Population(row["F"], row["C"]), impulse=row["a"])
    np.testing.assert_allclose(epidemic.susceptible, row["S"], atol=1e-8)


def test_constant_infectiousness_gives_the_logistic_curve():
    times = np.array([[0, 0.3], [2.9, 7]])
    expected = 1 / (1 + math.expm1(48e-5) * np.exp(48 * 0.05 * times))
    np.testing.assert_allclose(solve_risk(times, ONE_GROUP, lambda age: 0.05).susceptible, expected, rtol=1e-6)


def test_infectiousness_that_stops_gives_the_final_size_relation():
    epidemic = solve_risk(20, ONE_GROUP, lambda age: 0.1 * (age < 0.7), jumps=[0.7])
    assert epidemic.accumulated_risk == pytest.approx(1e-5 + 0.07 * (1 - epidemic.susceptible), rel=1e-7)
    assert epidemic.susceptible < 0.1


def test_the_lagged_equation_agrees_with_the_method_of_steps():
    """With I = b exp(-g tau), the risk is b times a pool of infected as it was one lag earlier."""
    lag, impulse, b, g = 0.25, 1e-3, 0.1, 1.5
    state, earlier = [0, 0], None
    for step in range(8):

        def slopes(t, y, earlier=earlier):
            risk = impulse / lag if earlier is None else b * earlier(t - lag)[1]
            return [risk, 48 * risk * math.exp(-48 * y[0]) - g * y[1]]

        solution = solve_ivp(slopes, (step * lag, (step + 1) * lag), state, rtol=1e-11, atol=1e-14, dense_output=True)
        state, earlier = solution.y[:, -1], solution.sol
    found = solve_risk([0.1, 2], ONE_GROUP, lambda age: b * np.exp(-g * age), impulse=impulse, lag=lag)
    np.testing.assert_allclose(found.accumulated_risk, [0.4 * impulse, state[0]], rtol=1e-7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Population([0.5, 0.4], [1, 2]), "add up to 1"),
        (lambda: Population([1], [1, 2]), "same length"),
        (lambda: Population([1], [0]), "above 0 in some group"),
        (lambda: Population.continuum(lambda rank: [1, 2]), "one number for each rank"),
        (lambda: SAN_FRANCISCO.accumulated_risk(0.1), "must be above 0.1"),
        (lambda: run_stages((0.1, 0.2)), "three numbers"),
        (lambda: run_stages((0, 0, 0.001)), "dies out or is too slow"),
        (lambda: run_stages(until=1990), 'use rule="capped"'),
        (lambda: run_stages((1, 1, 1), until=2100), 'use rule="capped"'),
        (lambda: run_stages(rule="cubic"), "linear, capped or exponential"),
        (lambda: run_stages().prevalence(2020), "years must be at most"),
        (lambda: fit_infectivities(observed=[4.5, 14, 26, 31]), "observed must be at most 1"),
        (lambda: fit_infectivities(observed=[0.045, 0.1]), "at least four"),
        (lambda: simulate_stages((0, 0, 0), seed=1), "none of 100 outbreaks"),
        (lambda: simulate_stages(population=Population([1e-9, 1 - 1e-9], [9, 1]), seed=1), "has no member"),
        (lambda: solve_risk(-1), "times must be at least 0"),
        (lambda: solve_risk(1, infectiousness=lambda age: 2), "infectiousness must be at most 1"),
        (lambda: solve_risk(1, infectiousness=0.1), "must be a function"),
        (lambda: solve_risk(5, lag=1e-9), "steps do not reach"),
        (lambda: quantities.fitted_infectivity(4), "stage must be at most 3"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
