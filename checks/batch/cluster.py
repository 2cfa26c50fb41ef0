"""Running claims on a Dask cluster. Each Dask worker still hands its claims to a process that it can kill."""

from __future__ import annotations

import contextlib
import importlib
from concurrent.futures import CancelledError

from checks.verdict import Verdict
from checks.workers.pool import Pool
from checks.workers.task import Task
from derivations.errors import InputError

_CONNECT_SECONDS = 10


def _run_here(task: Task) -> Verdict | InputError:
    return Pool().run(task)


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: install workings with its `dask` extra") from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            self._client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
            self._client.run(importlib.import_module, "checks.workers.pool")
        except (TimeoutError, ImportError) as error:
            self.close()
            raise InputError(f"the cluster at {address} needs workers with workings installed: {error}") from None
        self._address = address

    @property
    def threads(self) -> int:
        return max(1, sum(self._client.nthreads().values()))

    def run(self, task: Task) -> Verdict | InputError:
        from distributed import KilledWorker

        try:
            answer: Verdict | InputError = self._client.submit(_run_here, task, pure=False).result()
        except KilledWorker:
            return Verdict(task.claim, "undecided", "the Dask workers that took this claim died")
        except (CancelledError, OSError, RuntimeError) as error:
            raise ConnectionError(f"lost the Dask scheduler at {self._address}: {error}") from None
        return answer

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._client.close()
