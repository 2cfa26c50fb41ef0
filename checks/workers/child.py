"""What runs inside a worker: claims come in on standard input and verdicts go out, both pickled."""

from __future__ import annotations

import contextlib
import faulthandler
import gc
import os
import pickle
import queue
import sys
import threading
from collections.abc import Callable
from typing import Any, BinaryIO

from checks.engine import decide
from checks.verdict import Verdict
from checks.workers.task import MEMORY_LIMIT_BYTES, Task
from derivations.errors import InputError
from numeric.deadline import OutOfTime


def serve() -> None:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A user's solver may print or read, and must not do so on the pipes.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    _limit_memory()
    sys.setrecursionlimit(5000)
    sys.set_int_max_str_digits(0)
    gc.freeze()

    def send(kind: str, content: Any = None) -> None:
        outgoing.write(pickle.dumps((kind, content)))
        outgoing.flush()

    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(incoming, tasks), daemon=True).start()
    send("ready")
    while True:
        task = tasks.get()
        # Ends this process even inside C code, should the parent be gone and unable to.
        faulthandler.dump_traceback_later(task.hard_limit + 2, exit=True)
        send("done", _answer(task, lambda verdict: send("so far", verdict)))
        faulthandler.cancel_dump_traceback_later()


def _receive(incoming: BinaryIO, tasks: queue.SimpleQueue[Task]) -> None:
    try:
        while True:
            tasks.put(pickle.load(incoming))
    finally:
        os._exit(0)


def _answer(task: Task, so_far: Callable[[Verdict], None]) -> Verdict | InputError:
    standing: list[Verdict] = []

    def keep(verdict: Verdict) -> None:
        standing.append(verdict)
        so_far(verdict)

    try:
        return decide(task.claim, budget=task.budget, repair=task.repair, so_far=keep)
    except InputError as error:
        return error
    except OutOfTime:
        reason = task.timed_out
    except MemoryError:
        reason = "memory ran out; try smaller numbers or a narrower domain"
    except Exception as error:
        reason = f"workings failed on this claim, which is a bug worth reporting ({type(error).__name__}: {error})"
    return standing[-1] if standing else Verdict(task.claim, "undecided", reason)


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT_BYTES, resource.getrlimit(resource.RLIMIT_AS)[1]))
