"""Large arrays take back ends of their own, which must give what small ones do."""

import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from numeric.formulas.cardell_kanouse import uninfected_fraction

SIDE = 370
FORMULAS = [
    ("x/(x + y)", "x >= 0, y > 0"),
    ("3", "x >= 0, y >= 0"),
    ("x", "x >= 0, y >= 0"),
    ("x^y + x^2", "x >= 0, y > 0"),
    ("(y/(y + x))^y", "x >= 0, y > 0"),
    ("(exp(-x) - exp(-y))/(y - x)", "x >= 0, y >= 0"),
    ("x*(1 - exp(-x*y)) + exp(-x*y)", "x >= 0, y >= 0"),
    ("sin(x*y) - y/(1 + x^2)", "x >= 0, y >= 0"),
    ("Piecewise((1, x > y), (x*y, Or(x < 1, y = 2)), (2, True))*(x + 1)", "x >= 0, y >= 0"),
]


def arguments():
    random = np.random.default_rng(0)
    x, y = 10 ** random.uniform(-2, 0.7, (2, SIDE**2))
    x[5], x[70_000], x[90_000], y[90_000], y[100_000], x[-1] = 0, np.nan, 1e-200, 1e-200, 1e-310, y[-1]
    yield x, y
    yield x.astype(np.float32)[::-1], 2
    yield 0, y
    yield x[:SIDE, None], random.integers(1, 9, SIDE)
    yield x[: SIDE**2 // 2], np.array([[0.5], [2]])


@pytest.mark.parametrize(("formula", "assume"), FORMULAS)
def test_a_tape_gives_what_plain_code_does(generated, formula, assume):
    _, function = generated(formula, assume)
    names = function.__globals__
    names["_compiled"] = lambda quick: None
    for columns in arguments():
        names["_LARGE"] = np.inf
        expected = function(*columns)
        for has_simd in False, True:
            names.update(_LARGE=2**17, _is_vectorised=lambda name, answer=has_simd: answer)
            names["_recorded"].cache_clear()
            np.testing.assert_allclose(function(*columns), expected, rtol=1e-12)
    outside = np.ones(SIDE**2)
    outside[-2] = -1
    for columns in (outside, 1), (1, outside), (-1, abs(outside)):
        with pytest.raises(ValueError, match="needs"):
            function(*columns)


def test_pieces_that_are_whole_numbers_do_not_wrap_around(generated):
    _, function = generated("Piecewise((10^15, x > 1), (2, True))*Piecewise((10^15, x > 2), (3, True))")
    assert function([0, 3]).tolist() == [6, 1e30]


def large_call(c):
    return uninfected_fraction(np.ones(SIDE**2), c)[-1]


def test_large_calls_from_several_threads():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(large_call, [1, 2] * 4)) == pytest.approx([1 / 2, 4 / 9] * 4)


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="needs Linux")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_the_caller_keeps_its_cores_and_can_fork():
    cores = os.sched_getaffinity(0)
    large_call(1)
    assert os.sched_getaffinity(0) == cores
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(large_call, [1]).get(60) == pytest.approx(0.5)
