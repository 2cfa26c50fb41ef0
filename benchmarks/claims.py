"""Run workings and its peers on a claim file, with the same budget and cores.

    python benchmarks/claims.py FILE.jsonl [--budget 5] [--jobs N] [--peers equals,simplify]

Rows need `id`, `claim`, `assume` and, to be scored, `truth`. The peers are given the signs of the symbols, and which
are integers. They cannot take other conditions, which accounts for many of their wrong verdicts.
"""

from __future__ import annotations

import argparse
import importlib.util
import json
import logging
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import sympy
from pebble import ProcessPool

from checks.api import read_claims
from checks.prover.translate import to_sympy
from checks.workers.pool import available_cores
from derivations.claim import Claim
from derivations.expr import ZERO, Member, Relation, Sym
from derivations.textfiles import read_lines
from numeric.sampling import Domain

Row = dict[str, Any]
SAYS = {"proved": True, "confirmed": True, "holds": True, "refuted": False}


def signed_symbols(claim: Claim) -> dict[str, sympy.Symbol]:
    domain, symbols = Domain(claim.symbols, claim.assumptions), {}
    for name, kind in domain.kinds.items():
        flags = {{"reals": "real", "integers": "integer", "complex": "complex"}[kind]: True}
        for flag, opposite in (("nonnegative", "<"), ("positive", "<="), ("nonpositive", ">"), ("negative", ">=")):
            linear = domain.linear_part([*domain.conditions, Relation(Sym(name), opposite, ZERO)])
            if Member(Sym(name), "complex") not in claim.assumptions and linear.is_contradictory():
                flags[flag] = True
        symbols[name] = sympy.Symbol(name, **flags)
    return symbols


def by_simplify(left: Any, right: Any, budget: float) -> bool | None:
    gap = sympy.simplify((left - right).doit())
    return True if gap == 0 else False if gap.is_zero is False else None


def by_equals(left: Any, right: Any, budget: float) -> bool | None:
    return left.doit().equals(right.doit())


def by_math_verify(left: Any, right: Any, budget: float) -> bool | None:
    from math_verify import verify

    # It warns that its own time limit is off. The pool keeps the time.
    logging.getLogger("math_verify").setLevel(logging.ERROR)
    return verify(left.doit(), right.doit(), timeout_seconds=None)


def by_pycodemath(left: Any, right: Any, budget: float) -> bool | None:
    from pycodemath.core.ir import Expr
    from pycodemath.verify import check_equal

    verdict = check_equal(Expr(left.doit()), Expr(right.doit()), budget=budget)
    return True if verdict.verified else False if verdict.refuted else None


# Each peer, and the module that it needs.
PEERS: dict[str, tuple[Callable[[Any, Any, float], bool | None], str]] = {
    "equals": (by_equals, "sympy"),
    "simplify": (by_simplify, "sympy"),
    "math-verify": (by_math_verify, "math_verify"),
    "pycodemath": (by_pycodemath, "pycodemath"),
}


def ask_peer(peer: str, row: Row, budget: float) -> str:
    answers = []
    for claim in read_claims(row["claim"], row.get("assume") or []):
        symbols = signed_symbols(claim)
        left, right = to_sympy(claim.left, symbols), to_sympy(claim.right, symbols)
        if claim.sign == "=":
            answers.append(PEERS[peer][0](left, right, budget))
        else:
            outcome = sympy.simplify(sympy.Rel(left.doit(), right.doit(), claim.sign))
            answers.append({sympy.true: True, sympy.false: False}.get(outcome))
    return "refuted" if False in answers else "undecided" if None in answers else "holds"


def ask_safely(peer: str, row: Row, budget: float) -> str:
    # Some of SymPy's exceptions cannot be pickled, and would cost the peer a new worker.
    try:
        return ask_peer(peer, row, budget)
    except Exception:
        return "undecided"


def run_peer(peer: str, rows: list[Row], budget: float, jobs: int) -> list[str]:
    """A peer that raises or runs out of time has not decided."""
    with ProcessPool(jobs) as pool:
        futures = [pool.schedule(ask_safely, (peer, row, budget), timeout=budget) for row in rows]
        return ["undecided" if future.exception() else future.result() for future in futures]


def run_workings(path: Path, budget: float, jobs: int) -> list[str]:
    options = ["--batch", str(path), "--json", "--budget", str(budget), "--jobs", str(jobs)]
    run = subprocess.run([sys.executable, "-m", "checks", "verify", *options], stdout=subprocess.PIPE, text=True)
    return [json.loads(line)["verdict"] for line in run.stdout.splitlines()]


def report(name: str, rows: list[Row], verdicts: list[str], seconds: float, ours: float) -> None:
    pairs = [(row.get("truth"), SAYS.get(verdict), verdict) for row, verdict in zip(rows, verdicts, strict=True)]
    wrong = sum(None not in (truth, says) and truth != says for truth, says, _ in pairs)
    right = sum(says is not None for _, says, _ in pairs) - wrong
    true = [verdict for truth, _, verdict in pairs if truth]
    proved = f"{true.count('proved') / len(true):.1%}" if true and name == "workings" else ""
    print(f"| {name} | {right / len(rows):.1%} | {wrong} | {proved} | {seconds:.1f} | {ours / seconds:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--budget", type=float, default=5)
    parser.add_argument("--jobs", type=int, default=available_cores())
    parser.add_argument("--peers", default=",".join(PEERS), help="some of: %(default)s")
    options = parser.parse_args()
    peers = [peer for peer in options.peers.split(",") if peer]
    if unknown := set(peers) - set(PEERS):
        parser.error(f"unknown peer {unknown.pop()}")
    rows = [json.loads(line) for line in read_lines(options.file) if line.strip()]

    print(f"{options.file.name}: {len(rows)} claims, {options.budget:g} s each, {options.jobs} jobs\n")
    print("| tool | decided rightly | wrong | true ones proved | seconds | our time / theirs |\n" + "| --- " * 6 + "|")
    started = time.perf_counter()
    verdicts = run_workings(options.file, options.budget, options.jobs)
    ours = time.perf_counter() - started
    report("workings", rows, verdicts, ours, ours)
    for peer in peers:
        if importlib.util.find_spec(PEERS[peer][1]) is None:
            print(f"| {peer} | not installed | | | | |")
            continue
        started = time.perf_counter()
        verdicts = run_peer(peer, rows, options.budget, options.jobs)
        report(peer, rows, verdicts, time.perf_counter() - started, ours)
    print("\nThe peers were given the signs of symbols, but cannot take other conditions.")


if __name__ == "__main__":
    main()
