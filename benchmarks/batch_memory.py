"""Peak memory of `verify --batch`, with its workers, at 1,000 and at 10,000 rows.

python benchmarks/batch_memory.py
"""

from __future__ import annotations

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil


def peak_megabytes(rows: int, folder: Path) -> tuple[float, float]:
    """Of the command itself, and of all its processes together."""
    path = folder / f"{rows}.jsonl"
    claims = (f"(x + {n})^2 = x^2 + {2 * n}*x + {n * n + n % 2}" for n in range(rows))
    path.write_text("".join(json.dumps({"id": n, "claim": claim}) + "\n" for n, claim in enumerate(claims)))
    command = [sys.executable, "-m", "checks", "verify", "--batch", str(path), "--json"]
    process, own, total = psutil.Popen(command, stdout=subprocess.DEVNULL), 0, 0
    while process.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            sizes = [p.memory_info().rss for p in (process, *process.children())]
            own, total = max(own, sizes[0]), max(total, sum(sizes))
        time.sleep(0.1)
    return own / 1e6, total / 1e6


def main() -> None:
    totals = []
    with tempfile.TemporaryDirectory() as folder:
        for rows in (1_000, 10_000):
            started = time.perf_counter()
            own, total = peak_megabytes(rows, Path(folder))
            totals.append(total)
            print(f"{rows:>6} rows: {own:.0f} MB, {total:.0f} MB with workers, {time.perf_counter() - started:.0f} s")
    print(f"memory at 10,000 rows / at 1,000: {totals[1] / totals[0]:.2f}")


if __name__ == "__main__":
    main()
