"""tests/data/hard_claims.jsonl is model-labelled. `workings verify --batch` runs all of it."""

import json
from pathlib import Path

import pytest

from checks.api import read_claims
from checks.engine import decide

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
