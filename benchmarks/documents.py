"""How the time to read and check a document grows with its size.

    python benchmarks/documents.py [FILE]... [--jobs N]

Each file is timed as it is and repeated ten times. The default is a paper of about 60 displayed formulas in each
format, made from the examples.
"""

from __future__ import annotations

import argparse
import re
import tempfile
import time
from pathlib import Path

from checks.documents import check_document
from derivations.documents import read_document
from derivations.textfiles import read_text

EXAMPLES = Path(__file__).parents[1] / "examples"
COPIES_IN_A_PAPER = {"queue.tex": 15, "lifetime.md": 20}


def repeated(text: str, times: int) -> str:
    """The body, so many times over. Only the first copy keeps its `name` directives, which must be unique."""
    found = re.search(r"\\begin\{document\}(.*)\\end\{document\}", text, re.DOTALL)
    body = found[1] if found else f"{text}\n\n"
    whole = body + re.sub(r"workings: name", "", body) * (times - 1)
    return text[: found.start(1)] + whole + text[found.end(1) :] if found else whole


def measure(path: Path, jobs: int | None) -> tuple[int, int, float, float]:
    start = time.perf_counter()
    read_document(path)
    read = time.perf_counter()
    result = check_document(path, jobs=jobs)
    return result.document.displays, len(result.verdicts), read - start, time.perf_counter() - read


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    texts = {path.name: read_text(path) for path in options.files} or {
        name: repeated(read_text(EXAMPLES / name), copies) for name, copies in COPIES_IN_A_PAPER.items()
    }
    check_document(EXAMPLES / "queue.tex", jobs=options.jobs)  # Starts the workers.
    print("| document | size | displays | links checked | reading, s | reading and checking, s | growth |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for name, text in texts.items():
            path, totals = Path(folder, name), []
            for times in (1, 10):
                path.write_text(repeated(text, times), encoding="utf-8")
                displays, checked, reading, total = measure(path, options.jobs)
                totals.append(total)
                figures = f"{displays} | {checked} | {reading:.2f} | {total:.1f} | {total / totals[0]:.1f}×"
                print(f"| {name} | {times}× | {figures} |", flush=True)


if __name__ == "__main__":
    main()
