"""A whole batch, from lines to answers."""

from __future__ import annotations

import contextlib
from collections.abc import Generator, Iterable

from checks.batch.cluster import Cluster
from checks.batch.journal import Journal
from checks.batch.rows import Answer, Row, answer, rows
from checks.runner import checked_jobs, in_order
from checks.workers.pool import Pool
from checks.workers.task import checked_budget
from derivations.errors import InputError


def run_batch(
    lines: Iterable[str],
    *,
    budget: float | None = None,
    jobs: int | None = None,
    repair: bool = False,
    journal: Journal | None = None,
    scheduler: str | None = None,
) -> Generator[Answer, None, None]:
    """An answer for each row, in order. Rows that the journal already has are not checked again."""
    seconds, count = checked_budget(budget), checked_jobs(jobs)
    workers = Cluster(scheduler) if scheduler else Pool()
    if isinstance(workers, Cluster) and jobs is None:
        count = 2 * workers.threads

    def work(row: Row) -> Answer:
        if journal and (earlier := journal.earlier(row)):
            return earlier
        result = answer(row, workers.run, seconds, repair)
        if journal:
            journal.add(result)
        return result

    def abort() -> None:
        # The journal closes first, or rows that are cut short would be kept as undecided.
        if journal:
            journal.close()
        workers.close()

    try:
        with contextlib.closing(in_order(work, rows(lines), count, abort)) as answers:
            yield from answers
    except ConnectionError as error:
        raise InputError(str(error)) from None
