"""Checking many claims at once, each in a worker process and under its own time budget."""

from __future__ import annotations

import contextlib
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from checks.verdict import Verdict
from checks.workers.pool import Pool, available_cores
from checks.workers.task import Task, checked_budget
from derivations.claim import Claim
from derivations.errors import InputError
from derivations.expr import Computed
from derivations.tree import walk

T = TypeVar("T")
R = TypeVar("R")
Run = Callable[[Task], Verdict | InputError]

# How far the work may run ahead of a slow item, for each job. It bounds memory, whatever the number of items.
_LOOKAHEAD = 64


def run_claims(
    claims: Iterable[Claim], *, budget: float | None = None, jobs: int | None = None, repair: bool = False
) -> Generator[Verdict, None, None]:
    """The verdicts in the order of the claims. Bad input, such as an empty domain, raises."""
    claims = list(claims)
    with contextlib.closing(run_each(claims, budget=budget, jobs=jobs, repair=repair)) as answers:
        for claim, answer in zip(claims, answers, strict=True):
            if isinstance(answer, InputError):
                raise answer if claim.id == Claim.id else type(answer)(f"{claim.id}: {answer}")
            yield answer


def run_each(
    claims: Iterable[Claim], *, budget: float | None = None, jobs: int | None = None, repair: bool = False
) -> Generator[Verdict | InputError, None, None]:
    """As `run_claims`, but the error of a bad claim takes the place of its verdict."""
    seconds, count = checked_budget(budget), checked_jobs(jobs)
    tasks = [Task(claim, seconds, repair and claim.expected == "holds") for claim in claims]
    # A worker that is kept would go on using a user's solver as it was before an edit.
    with contextlib.closing(Pool(fresh=any(_runs_user_code(task.claim) for task in tasks))) as pool:
        yield from in_order(pool.run, tasks, count, pool.close)


def checked_jobs(jobs: int | None) -> int:
    if jobs is not None and jobs < 1:
        raise InputError(f"the number of jobs is 1 or more, not {jobs}")
    return jobs or available_cores()


def in_order(
    work: Callable[[T], R], items: Iterable[T], jobs: int, abort: Callable[[], None]
) -> Generator[R, None, None]:
    """Map `work` over `items` on threads, lazily. `abort` must make the calls under way return."""
    pending: deque[Future[R]] = deque()
    executor = ThreadPoolExecutor(jobs)
    try:
        for item in items:
            pending.append(executor.submit(work, item))
            while pending and (pending[0].done() or len(pending) >= _LOOKAHEAD * jobs):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
        abort()
        executor.shutdown()


def _runs_user_code(claim: Claim) -> bool:
    nodes = walk(claim.left, claim.right, *(definition.body for definition in claim.definitions))
    return any(isinstance(node, Computed) and not node.target.startswith("numeric.") for node in nodes)
