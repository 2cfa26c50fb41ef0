"""tests/data/hard_claims.jsonl is model-labelled. `workings verify --batch` runs all of it."""

import json
import math
from collections import Counter
from pathlib import Path

import pytest

from checks.api import read_claims
from checks.crosscheck.compare import Result
from checks.crosscheck.probe import Probe
from checks.engine import decide
from numeric.deadline import OutOfTime

ROWS = [json.loads(line) for line in (Path(__file__).parents[1] / "data/hard_claims.jsonl").read_text().splitlines()]
# False claims that hold at almost every point that sampling can find.
NEARLY_TRUE = {"integers-1", "integers-5", "integers-19", "inequality-10", "functions-19", "search-10"}
SAMPLE = [row for index, row in enumerate(ROWS) if index % 32 == 0 or row["id"] in NEARLY_TRUE]


def test_each_row_can_be_read_and_has_a_name_of_its_own():
    assert all(read_claims(row["claim"], row["assume"]) for row in ROWS)
    assert len({row["id"] for row in ROWS}) == len(ROWS)


@pytest.mark.parametrize("row", SAMPLE, ids=lambda row: row["id"])
def test_no_verdict_is_wrong(row):
    (claim,) = read_claims(row["claim"], row["assume"])
    right = {"proved", "confirmed"} if row["truth"] else {"refuted"}
    assert decide(claim, budget=5).verdict in {*right, "undecided"}


@pytest.fixture
def slow_to_fail(monkeypatch):
    """Make each failing point run out of time on its first tries, as on a busy machine."""

    def call(times):
        tries, compare = Counter(), Probe._compare

        def slowly(probe, point, *arguments):
            comparison = compare(probe, point, *arguments)
            key = tuple(point.values())
            tries[key] += 1
            if comparison.result is Result.FAILS and tries[key] <= times:
                raise OutOfTime
            return comparison

        monkeypatch.setattr(Probe, "_compare", slowly)

    return call


FAIL_IN_A_SLIVER = [
    ("Integral(1/(x + a)^2, (x, 100, 101)) = 1/(a + 100) - 1/(a + 101)", []),
    ("Integral(1/cos(x)^2, (x, 0, b)) = tan(b)", ["0 < b < 1.6"]),
    ("Integral(1/(x^2 + 2*b*x + c), (x, -oo, oo)) = pi/sqrt(c - b^2)", ["c > 1", "0 < b < 1.05"]),
]


@pytest.mark.parametrize(("text", "assume"), FAIL_IN_A_SLIVER)
def test_a_point_that_stays_too_slow_keeps_a_claim_from_being_confirmed(slow_to_fail, text, assume):
    slow_to_fail(times=math.inf)
    verdict = decide(*read_claims(text, assume), budget=60)
    assert verdict.verdict == "undecided"
    assert "raise --budget" in verdict.reason


@pytest.mark.parametrize(
    ("text", "assume"), [FAIL_IN_A_SLIVER[1], ("Sum(1/j, (j, 1, n)) < 12", ["n in integers", "n >= 1"])]
)
def test_a_slow_point_is_tried_again(slow_to_fail, text, assume):
    slow_to_fail(times=1)
    assert decide(*read_claims(text, assume), budget=60).verdict == "refuted"
