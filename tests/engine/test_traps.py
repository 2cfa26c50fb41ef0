"""Claims on which SymPy, mpmath or plain sampling go wrong. The labels are model-labelled."""

import json
from pathlib import Path

import pytest

from checks.engine import decide
from derivations.claim import parse_claims

ROWS = [json.loads(line) for line in (Path(__file__).parents[1] / "data/traps.jsonl").read_text().splitlines()]


@pytest.mark.parametrize("row", ROWS, ids=[row["id"] for row in ROWS])
def test_trap(row):
    (claim,) = parse_claims(row["claim"], row["assume"])
    verdict = decide(claim, budget=60)
    assert verdict.verdict in (("proved", "confirmed") if row["truth"] else ("refuted",)), verdict
