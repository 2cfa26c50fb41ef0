"""Starting, lending and killing worker processes."""

from __future__ import annotations

import atexit
import contextlib
import json
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import Any

from checks.verdict import Verdict
from checks.workers.task import Task
from derivations.errors import InputError

_CLAIMS_PER_WORKER = 1000
_STARTUP_SECONDS = 120
_START = (
    "import json, signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = json.loads(sys.argv[1]); "
    "from checks.workers.child import serve; serve()"
)
# A fixed hash seed makes SymPy repeat itself. One thread each keeps workers off each other's cores.
_ENVIRONMENT = {"PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


class _Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, json.dumps(list(map(str, sys.path)))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ENVIRONMENT,
        )
        self.parent = os.getpid()
        self.claims_done = 0
        self._timed_out = False

    @property
    def is_reusable(self) -> bool:
        return self.parent == os.getpid() and self.process.poll() is None and self.claims_done < _CLAIMS_PER_WORKER

    def run(self, task: Task) -> Verdict | InputError:
        assert self.process.stdin
        standing = None
        with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            if not self.claims_done:
                with self._killed_after(_STARTUP_SECONDS):
                    self._receive()
            self.claims_done += 1
            with self._killed_after(task.hard_limit):
                self.process.stdin.write(pickle.dumps(task))
                self.process.stdin.flush()
                while (message := self._receive())[0] != "done":
                    standing = message[1]
                answer: Verdict | InputError = message[1]
                return answer
        self.stop()
        died = f"its worker process died (status {self.process.returncode}), perhaps for want of memory"
        return (
            standing
            if standing is not None
            else Verdict(task.claim, "undecided", task.timed_out if self._timed_out else died)
        )

    def stop(self) -> None:
        if self.parent != os.getpid():
            return
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with contextlib.suppress(OSError):
                assert pipe
                pipe.close()

    def _receive(self) -> tuple[str, Any]:
        assert self.process.stdout
        message: tuple[str, Any] = pickle.load(self.process.stdout)
        return message

    @contextlib.contextmanager
    def _killed_after(self, seconds: float) -> Iterator[None]:
        def kill() -> None:
            self._timed_out = True
            self.process.kill()

        timer = threading.Timer(seconds, kill)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


_spare: list[_Worker] = []
_lock = threading.Lock()


class Pool:
    """The workers of one run. They come from and go back to a common stock, unless they are to be `fresh`."""

    def __init__(self, *, fresh: bool = False) -> None:
        self._idle = [] if fresh else _spare
        self._fresh = fresh
        self._busy: set[_Worker] = set()
        self._closed = False

    def run(self, task: Task) -> Verdict | InputError:
        """Block until the claim is decided. Any number of threads may call this at once."""
        with _lock:
            if self._closed:
                return Verdict(task.claim, "undecided", "the run was interrupted")
            while self._idle and not self._idle[-1].is_reusable:
                self._idle.pop().stop()
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy.add(worker)
        finished = False
        try:
            answer = worker.run(task)
            finished = True
            return answer
        finally:
            with _lock:
                self._busy.discard(worker)
                if finished and not self._closed and worker.is_reusable and len(self._idle) < available_cores():
                    self._idle.append(worker)
                else:
                    worker.stop()

    def close(self) -> None:
        """Kill the workers that are still at work."""
        with _lock:
            self._closed = True
            for worker in self._busy:
                worker.process.kill()
            while self._fresh and self._idle:
                self._idle.pop().stop()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@atexit.register
def stop_spare_workers() -> None:
    with _lock:
        while _spare:
            _spare.pop().stop()
