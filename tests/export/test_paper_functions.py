import importlib
import inspect
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

from checks.exporting.build import is_fresh
from checks.exporting.closed_forms import source_contents
from derivations.papers import NAMES
from numeric.formulas import cardell_kanouse, rapatski, romero_severson
from numeric.formulas.cardell_kanouse import mean_infectivity, uninfected_fraction
from numeric.formulas.srivenkataramana_rao import haskey_mean_susceptibles
from numeric.generate.measure import measure
from numeric.generate.plan import Plan


def close(value):
    return pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize("name", NAMES)
def test_module_is_fresh(name):
    source = inspect.getsource(importlib.import_module(f"numeric.formulas.{name}"))
    command = f"workings export {name} -o numeric/formulas/{name}.py"
    assert is_fresh(source, source_contents(name, None, None, None), gradient=False), f"run: {command}"
    assert "target of 1e-12 is missed" not in " ".join(source.split())


@pytest.mark.parametrize("name", NAMES)
def test_functions_agree_with_the_reference_at_new_points(name):
    module = importlib.import_module(f"numeric.formulas.{name}")
    for form in source_contents(name, None, None, None).forms:
        found = measure(Plan(form.formula, form.parameters, form.assumptions), getattr(module, form.name), 12, seed=7)
        assert found.points > 0 and not found.missed, form.name


def test_the_known_pitfalls():
    assert uninfected_fraction(2, 1e17) == close(np.exp(-2))
    assert mean_infectivity(1, 1, 2) == 1
    assert mean_infectivity(1 + 2.0**-50, 1, 2) == close(1)
    assert mean_infectivity(1e-320, 0, 0.5) == close(3)
    assert rapatski.susceptible_fraction([0, 1e3]) == close([1, 0.1])


@pytest.mark.parametrize(
    ("n", "tau", "mean"), [(52, 0, 52), (50, 0.002, 49.895057), (1000, 0.001, 998.2856101), (5000, 1e-300, 5000)]
)
def test_haskey_where_the_terms_cancel(n, tau, mean):
    assert haskey_mean_susceptibles(n, tau) == pytest.approx(mean, rel=1e-8)


def test_haskey_in_an_array_is_haskey_point_by_point():
    n, tau = np.array([[1], [7], [30], [120]]), np.array([0, 1e-3, 0.05, 3])
    assert haskey_mean_susceptibles(n, tau) == close(np.vectorize(haskey_mean_susceptibles)(n, tau))


def test_a_singularity_with_no_formula_for_its_limit():
    rates = {"k": 1.5, "theta": 2, "rho": 0.5, "beta1": 0.25, "delta1": 0.5, "delta2": 0.5, "omega": 0.25}
    at, beside = romero_severson.spanning_interval_pgf(z=0.5, beta2=[0.25, 0.25 + 1e-14], **rates)
    assert at == close(beside)


@pytest.mark.parametrize("k", [9e11, 2e12, 1e17])
def test_an_exponential_integral_of_huge_order(k):
    # With a mean of 1/2 and hardly any spread in the rate, the count is geometric.
    value = romero_severson.acute_interval_pgf(z=0.5, k=k, theta=1 / k, rho=0, beta1=1, delta1=2, omega=0)
    assert value == close(0.8)


def test_arguments_as_numpy_takes_them():
    assert type(uninfected_fraction(1, 1)) is np.float64
    assert uninfected_fraction(c=[[1], [2]], a=[1, 2]) == close(np.array([[1 / 2, 1 / 3], [4 / 9, 1 / 4]]))
    assert uninfected_fraction(np.int8([100]), np.int8([100])) == close([2.0**-100])
    assert uninfected_fraction(np.float32(1), Fraction(1)) == 0.5
    assert uninfected_fraction([], 1).shape == (0,)
    assert uninfected_fraction(np.inf, 1) == 0
    np.testing.assert_equal(uninfected_fraction([np.nan, 1, 1], [1, np.nan, 1]), [np.nan, np.nan, 0.5])
    np.testing.assert_equal(uninfected_fraction(np.ma.array([1, -1], mask=[0, 1]), 1), [0.5, np.nan])


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: uninfected_fraction([1, -2], 1), ValueError, "needs a >= 0, but got a=-2.0, c=1.0"),
        (lambda: uninfected_fraction(1, 0), ValueError, "needs c > 0"),
        (lambda: uninfected_fraction(-np.inf, 1), ValueError, "needs a >= 0"),
        (lambda: uninfected_fraction(1, np.inf), ValueError, "needs finite arguments"),
        (lambda: mean_infectivity(1, 2, 1), ValueError, "needs a_lag <= a"),
        (lambda: haskey_mean_susceptibles(2.5, 1), ValueError, "needs n in integers"),
        (lambda: uninfected_fraction([1, 2], [1, 2, 3]), ValueError, r"a \(2,\), c \(3,\)"),
        (lambda: uninfected_fraction("1", 1), TypeError, "a must be a real number"),
        (lambda: uninfected_fraction(1, 1j), TypeError, "c must be a real number"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.fixture(params=["numba", "numpy"])
def back_end(request, monkeypatch):
    if request.param == "numba":
        pytest.importorskip("numba")
    else:
        monkeypatch.setattr(romero_severson, "_compiled", lambda quick: None)


def test_large_arrays_give_what_scalars_do(back_end):
    function, count = romero_severson.offspring_variance, 300_001
    columns = [*np.random.default_rng(0).uniform(0.1, 2, (7, count)), 0.25]
    columns[0] = np.arange(1, count + 1)
    # Overflow on the way to a finite value, underflow, an edge of the domain and a NaN, in different blocks.
    columns[1][70_000], columns[3][70_000], columns[4][70_000] = 1e200, 1e-200, 1e-200
    columns[2][140_000], columns[2][200_000] = 0, np.nan
    values = function(*columns)
    for index in 0, 69_999, 70_000, 140_000, count - 1:
        assert values[index] == close(function(*(x[index] for x in columns[:7]), 0.25))
    assert np.flatnonzero(~np.isfinite(values)).tolist() == [200_000]
    columns[5][-2] = 0
    with pytest.raises(ValueError, match="needs delta1 > 0"):
        function(*columns)


def test_extra_memory_is_near_the_size_of_the_output(back_end, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    x = np.linspace(1, 2, 2 * 10**6)
    romero_severson.offspring_variance(*[x[: 2**17]] * 8)
    tracemalloc.start()
    romero_severson.offspring_variance(*[x] * 8)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.6 * x.nbytes


def test_threads_and_strict_error_settings():
    def call(n):
        with np.errstate(all="raise"):
            return haskey_mean_susceptibles(n, 0), uninfected_fraction([1e300], 1e-300)[0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(call, range(100, 108))) == [(n, 1) for n in range(100, 108)]


def test_a_module_needs_only_numpy_for_ordinary_points():
    script = f"""
import runpy, sys
sys.modules.update(dict.fromkeys(["sympy", "scipy", "flint", "mpmath", "numba", "numeric", "derivations", "checks"]))
function = runpy.run_path({cardell_kanouse.__file__!r})["uninfected_fraction"]
print(function(1, 1), function(1e-300, 1e10))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "0.5 1.0\n"
