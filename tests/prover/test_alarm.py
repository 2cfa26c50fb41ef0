from __future__ import annotations

import contextlib
import signal

import pytest

from checks.alarm import TimeLimit
from numeric.deadline import OutOfTime

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="there are no timers")


def spin():
    while True:
        pass


@pytest.mark.parametrize("cpu", [False, True])
def test_an_endless_loop_is_cut_off_and_no_timer_is_left(cpu):
    with pytest.raises(OutOfTime), TimeLimit(0.01, cpu=cpu):
        spin()
    assert signal.getitimer(signal.ITIMER_REAL)[0] == 0


def test_an_outer_limit_outlives_an_inner_one():
    with pytest.raises(OutOfTime), TimeLimit(0.05, cpu=True):
        with contextlib.suppress(OutOfTime), TimeLimit(0.01, cpu=True):
            spin()
        spin()


def test_an_inner_limit_cannot_extend_an_outer_one():
    with pytest.raises(OutOfTime), TimeLimit(0.01, cpu=True), TimeLimit(1e6, cpu=True):
        spin()


def test_an_inner_limit_whose_exit_was_cut_off_does_not_ring_on():
    with TimeLimit(1e6):
        lost = TimeLimit(1e6, cpu=True)
        lost.__enter__()
    assert signal.getitimer(signal.ITIMER_REAL)[0] == 0
    with pytest.raises(OutOfTime), TimeLimit(0.01):
        lost.__exit__()
        spin()
    assert signal.getitimer(signal.ITIMER_REAL)[0] == 0
