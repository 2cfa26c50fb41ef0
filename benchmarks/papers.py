"""Time a cold `workings check` of the five papers, beside SymPy's `equals` on the same claims.

python benchmarks/papers.py [--jobs N] [--no-peer]
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import time
from collections import Counter

from claims import run_peer

from checks.workers.pool import available_cores
from derivations.loading import builtin_paper
from derivations.papers import NAMES

PEER_BUDGET = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--jobs", type=int, default=available_cores())
    parser.add_argument("--no-peer", action="store_true")
    options = parser.parse_args()

    started = time.perf_counter()
    command = [sys.executable, "-m", "checks", "check", "--json", "--jobs", str(options.jobs)]
    run = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    ours = time.perf_counter() - started
    verdicts = Counter(json.loads(line)["verdict"] for line in run.stdout.splitlines())
    print(f"workings check: {ours:.1f} s, exit status {run.returncode}, {verdicts.total()} claims: {dict(verdicts)}")
    if options.no_peer:
        return

    claims = [claim.expanded() for name in NAMES for claim in builtin_paper(name).claims]
    rows = [{"claim": str(claim), "assume": [str(a) for a in claim.assumptions]} for claim in claims]
    started = time.perf_counter()
    answers = Counter(run_peer("equals", rows, PEER_BUDGET, options.jobs))
    theirs = time.perf_counter() - started
    print(f"SymPy equals, {PEER_BUDGET} s a claim: {theirs:.1f} s: {dict(answers)}")
    print(f"our time / theirs: {ours / theirs:.2f}")
    print("It is given the signs of symbols alone, and cannot take processes, hypotheses or printed numbers.")


if __name__ == "__main__":
    main()
