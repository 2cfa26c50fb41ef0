import numpy as np
import pytest
from scipy.optimize import curve_fit

from derivations.errors import InputError
from numeric.models.cdc_logistic import fit_logistic

MONTHS = np.arange(0, 85, 3.0)


def logistic(t, P, R, Y0):
    return 1 / (1 / R - (1 / R - 1 / Y0) * np.exp(-2 * P * t))


def noisy(seed, *parameters):
    return abs(logistic(MONTHS, *parameters) + np.random.default_rng(seed).normal(0, 2, MONTHS.size))


@pytest.mark.parametrize("truth", [(0.051, 475, 7), (0.051, 0.774, 0.0115), (0.2, 1e9, 3), (0.02, 5, 80)])
@pytest.mark.parametrize("held", [False, True])
def test_exact_data_give_back_their_parameters(truth, held):
    fit = fit_logistic(MONTHS, logistic(MONTHS, *truth), Y0=truth[2] if held else None)
    assert pytest.approx(truth, rel=1e-7) == (fit.P, fit.R, fit.Y0)
    np.testing.assert_allclose(fit.predict([0, 100]), logistic(np.array([0, 100]), *truth), rtol=1e-7)


def test_three_parameters_agree_with_scipy():
    data = noisy(1, 0.051, 475, 7)
    estimates, covariance = curve_fit(logistic, MONTHS, data, (0.05, 500, 5))
    fit = fit_logistic(MONTHS, data)
    np.testing.assert_allclose((fit.P, fit.R, fit.Y0), estimates, rtol=1e-6)
    np.testing.assert_allclose(fit.covariance, covariance, rtol=1e-4)
    assert fit.degrees_of_freedom == MONTHS.size - 3


def test_two_parameters_agree_with_scipy():
    data = noisy(2, 0.051, 475, 7)
    estimates, covariance = curve_fit(lambda t, P, R: logistic(t, P, R, 8), MONTHS, data, (0.05, 500))
    fit = fit_logistic(MONTHS, data, Y0=8)
    np.testing.assert_allclose((fit.P, fit.R, fit.Y0), (*estimates, 8), rtol=1e-6)
    errors = [fit.standard_error(name) for name in ("P", "R", "Y0")]
    np.testing.assert_allclose(errors, [*np.sqrt(covariance.diagonal()), 0], rtol=1e-4)


def test_intervals_cover_the_truth_as_often_as_they_say():
    intervals = [fit_logistic(MONTHS, noisy(seed, 0.051, 475, 12)).confidence_interval("P", 0.8) for seed in range(40)]
    assert 26 <= sum(lower < 0.051 < upper for lower, upper in intervals) <= 38


def test_a_ceiling_above_the_population_is_held_there():
    early = MONTHS[:12]
    fit = fit_logistic(early, 3 * np.exp(0.1 * early), population=257)
    assert (fit.R, fit.standard_error("R"), fit.degrees_of_freedom) == (257, 0, 10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_logistic([0, 1, 2], [1, 2]), "same length"),
        (lambda: fit_logistic([0, 1, 2], [1, 2, 3]), "3 parameters need 4 observations"),
        (lambda: fit_logistic([0, 1, 2, 3], [1, 2, np.nan, 4]), "infected must be a number"),
        (lambda: fit_logistic([0, 1, 2, 3], [5, 5, 5, 5]), "never changes"),
        (lambda: fit_logistic([0, 1, 2, 3], [0, 2, 3, 4], Y0=0), "Y0 must be above 0"),
        (lambda: fit_logistic([0, 1, 2, 3], [1, 2, 3, 4], population=3), "population must be at least 4"),
        (lambda: fit_logistic([0, 1, 2, 3, 4], [1, 2, 4, 8, 16]), "do not determine R: give the population"),
        (lambda: fit_logistic(MONTHS, noisy(0, 0.051, 475, 7)).standard_error("K"), "P, R and Y0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
