import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from derivations.errors import InputError
from numeric.models.romero_severson import (
    epidemic_probability,
    epidemic_probability_uniform,
    offspring_pgf,
    simulate_offspring,
    simulate_outbreaks,
)

NAMES = ("k", "theta", "rho", "beta1", "beta2", "delta1", "delta2", "omega")
EXAMPLE = dict(zip(NAMES, (1.5, 2, 0.7, 0.3, 0.1, 0.5, 0.2, 0.25), strict=True))
BITS = 1000
MEAN, VARIANCE = 2.118207562885224, 6.348450311464846


def exact_pgf(z, k, theta, rho, beta1, beta2, delta1, delta2, omega, *, uniform=False):
    """By intervals and in special functions, where the solver goes by first events and quadrature."""
    lambda1, lambda2, q = omega + rho + delta1, omega + rho + delta2, delta1 / (delta1 + omega)
    b1, b2 = beta1 / lambda1, beta2 / lambda2

    def interval(b, shape):
        w = 1 / (theta * b * (1 - z))
        return w * w.exp() * w.expint(shape)

    def without_draw(shape):
        spanning = (b1 * interval(b1, shape) - b2 * interval(b2, shape)) / (b1 - b2)
        return (1 - q) * interval(b1, shape) + q * spanning * (lambda2 - rho) / (lambda2 - rho * interval(b2, k))

    first = k if uniform else k + 1
    redrawn = interval(b1, first) * (lambda1 - rho) / (lambda1 - rho * interval(b1, k)) * without_draw(k)
    return rho / lambda1 * redrawn + (1 - rho / lambda1) * without_draw(first)


def mean_offspring(k, theta, rho, beta1, beta2, delta1, delta2, omega):
    return theta * sum(
        share * (beta1 + delta1 * beta2 / (delta2 + omega + r)) / (delta1 + omega + r)
        for share, r in ((k, 0), (1, rho))
    )


def assert_is_the_fixed_point(parameters):
    p, uniform = epidemic_probability(**parameters), epidemic_probability_uniform(**parameters)
    with ctx.workprec(BITS):
        exact = {name: arb(value) for name, value in parameters.items()}
        below, above = (p * (1 + side * arb(1e-12)) for side in (-1, 1))
        assert 1 - exact_pgf(1 - below, **exact) > below, parameters
        assert above >= 1 or 1 - exact_pgf(1 - above, **exact) < above, parameters
        assert abs(uniform / (1 - exact_pgf(1 - arb(p), **exact, uniform=True)) - 1) < 1e-12, parameters


def test_random_parameters_agree_with_special_functions():
    generator = np.random.default_rng(0)
    for _ in range(40):
        parameters = dict(zip(NAMES, (10 ** generator.uniform(-4, 2, 8)).tolist(), strict=True))
        parameters["theta"] *= (1 + 10 ** generator.uniform(-3, 3)) / mean_offspring(**parameters)
        assert_is_the_fixed_point(parameters)
        with ctx.workprec(BITS):
            exact = exact_pgf(arb(0.25), *map(arb, parameters.values()))
            assert abs(offspring_pgf(0.25, **parameters) / exact - 1) < 1e-12, parameters


@pytest.mark.parametrize("excess", [1e-3, 1e-8, 1e-12, 1e-15])
def test_just_above_the_threshold_the_digits_are_kept(excess):
    assert_is_the_fixed_point({**EXAMPLE, "theta": 2 / MEAN * (1 + excess)})


def test_the_threshold_is_exact():
    theta = 2 / MEAN
    for _ in range(8):
        theta = math.nextafter(theta, 0)
    seen = set()
    for _ in range(16):
        parameters = {**EXAMPLE, "theta": (theta := math.nextafter(theta, 1))}
        spreads = mean_offspring(*map(Fraction, parameters.values())) > 1
        assert (epidemic_probability(**parameters) > 0) == spreads
        seen.add(spreads)
    assert seen == {False, True}


@pytest.mark.parametrize(("k", "rho"), [(1e30, 0), (2, 1e25)])
def test_with_equal_or_averaged_rates_it_is_a_linear_birth_and_death_process(k, rho):
    assert epidemic_probability(k, 4 / k, rho, 1, 0, 1, 1, 0) == pytest.approx(1 - 1 / 4, rel=1e-13)


@settings(max_examples=60)
@given(
    st.lists(st.floats(-12, 12), min_size=8, max_size=8), st.sets(st.sampled_from(["rho", "beta1", "beta2", "omega"]))
)
def test_extreme_parameters_give_probabilities_in_order(exponents, zeros):
    parameters = {name: 0 if name in zeros else 10**exponent for name, exponent in zip(NAMES, exponents, strict=True)}
    parameters["k"] = min(parameters["k"], 1e9)
    biased, uniform = epidemic_probability(**parameters), epidemic_probability_uniform(**parameters)
    assert 0 <= uniform <= biased * (1 + 1e-12)
    assert biased <= 1
    assert (biased > 0) == (mean_offspring(*map(Fraction, parameters.values())) > 1)
    assert offspring_pgf(1, **parameters) == pytest.approx(1, rel=1e-12)


def test_simulated_lives_have_the_mean_and_variance():
    counts = simulate_offspring(**EXAMPLE, lives=400_000, seed=1)
    assert counts.mean() == pytest.approx(MEAN, abs=0.016)
    assert counts.var() == pytest.approx(VARIANCE, abs=0.13)


@pytest.mark.parametrize("change", [{}, {"rho": 0}, {"omega": 0}])
@pytest.mark.parametrize("uniform", [False, True])
def test_simulated_outbreaks_agree_with_the_solver(change, uniform):
    parameters = {**EXAMPLE, **change}
    solver = epidemic_probability_uniform if uniform else epidemic_probability
    share = simulate_outbreaks(**parameters, outbreaks=15_000, seed=2, uniform=uniform).mean()
    assert share == pytest.approx(solver(**parameters), abs=0.016)


def test_a_seed_repeats_a_simulation():
    first, again, other = (simulate_offspring(**EXAMPLE, lives=100, seed=seed).tolist() for seed in (3, 3, 4))
    assert first == again != other


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: epidemic_probability(**{**EXAMPLE, "k": 0}), "k must be above 0"),
        (lambda: epidemic_probability(**{**EXAMPLE, "rho": -1}), "rho must be at least 0"),
        (lambda: epidemic_probability(**{**EXAMPLE, "omega": math.nan}), "omega must be a number"),
        (lambda: epidemic_probability(**{**EXAMPLE, "theta": 1e300}), "must be below 1e"),
        (lambda: epidemic_probability(**{**EXAMPLE, "theta": [1, 2]}), "theta must be one number"),
        (lambda: offspring_pgf(1.5, **EXAMPLE), "z must be at most 1"),
        (lambda: simulate_offspring(**EXAMPLE, lives=0, seed=1), "lives must be at least 1"),
        (lambda: simulate_offspring(**{**EXAMPLE, "rho": 1e9}, lives=5, seed=1), "lower rho"),
        (lambda: simulate_offspring(**{**EXAMPLE, "theta": 1e30}, lives=5, seed=1), "too many to count"),
        (lambda: simulate_outbreaks(**EXAMPLE, outbreaks=5, seed=1, established=1), "established must be at least 2"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
