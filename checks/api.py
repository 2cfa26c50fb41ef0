"""Checking from Python."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from checks.results import PaperResult, check_paper
from checks.runner import run_claims
from checks.sources import Source, is_document, load_paper
from checks.status import status_of, worst
from checks.verdict import Verdict
from derivations.claim import Claim, parse_claims
from derivations.errors import InputError

if TYPE_CHECKING:
    from checks.documents import DocumentResult


def read_claims(text: str, assume: str | Iterable[str] = ()) -> list[Claim]:
    """One claim for each link of a chain, in plain notation or LaTeX."""
    texts = [assume] if isinstance(assume, str) else list(assume)
    if not all(isinstance(part, str) for part in (text, *texts)):
        raise InputError('a claim and its assumptions are text, such as "x^2 >= x" and "x >= 1"')
    if any(sign in part for sign in "\\{$" for part in (text, *texts)):
        from derivations.documents import looks_like_latex, parse_latex_claims

        if looks_like_latex(text) or any(map(looks_like_latex, texts)):
            return parse_latex_claims(text, texts)
    return parse_claims(text, texts)


def weakest(verdicts: list[Verdict]) -> Verdict:
    """The link that speaks for a chain: the first that is refuted, else undecided, else confirmed, else the last."""
    status = worst(map(status_of, verdicts))
    return next((v for v in verdicts if status_of(v) == status and v.verdict != "proved"), verdicts[-1])


def verify(claim: str, assume: str | Iterable[str] = (), *, budget: float | None = None) -> Verdict:
    """Check one claim. For a chain, `a = b = c`, the verdict is that on its weakest link.

    `budget` is in seconds for each link. Text that cannot be read and contradictory assumptions raise `InputError`.

    >>> verify("sqrt(x^2) = x", assume="x >= 0").verdict
    'proved'
    >>> print(verify("sqrt(x^2) = x").counterexample)
    at x = -1: left 1, right -1
    """
    return weakest(list(run_claims(read_claims(claim, assume), budget=budget, repair=True)))


def check(
    source: Source, *, only: str | Iterable[str] | None = None, budget: float | None = None, jobs: int | None = None
) -> PaperResult | DocumentResult:
    """Check a `Paper`, a built-in paper by name, or a .py, .md or .tex file. `only` picks labels or equations."""
    if is_document(source) and not only:
        from checks.documents import check_document

        return check_document(Path(str(source)), budget=budget, jobs=jobs)
    return check_paper(load_paper(source), only=only, budget=budget, jobs=jobs)


def assert_holds(
    claim: str, assume: str | Iterable[str] = (), *, proved: bool = False, budget: float | None = None
) -> None:
    """For tests: fail, with the counterexample, unless the claim holds. `proved=True` does not accept `confirmed`."""
    __tracebackhide__ = True
    verdict = verify(claim, assume, budget=budget)
    if not verdict.holds or (proved and verdict.verdict != "proved"):
        raise AssertionError(str(verdict))
