import signal
import subprocess

import psutil
import pytest

MISBEHAVING = """
import os, signal, time
from derivations import Paper, computed

def hang():
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    time.sleep(3600)

def hoard():
    return len(bytes(100 * 2**30))

def die():
    os.kill(os.getpid(), signal.SIGKILL)

def chatter():
    print("this must not reach the pipe")
    return 1.0

paper = Paper("misbehaving")
for function in (hang, hoard, die, chatter):
    paper.define("y", computed(function))
    paper.claim(function.__name__, "y = 1")
"""


def test_a_claim_that_hangs_hoards_or_dies_leaves_the_others_alone(as_process, tmp_path):
    (tmp_path / "paper.py").write_text(MISBEHAVING)
    outcome = as_process("check", "paper.py", "--json", "--budget", 3)
    assert [row["verdict"] for row in outcome.rows] == ["undecided", "undecided", "undecided", "confirmed"]
    for row, cause in zip(outcome.rows, ("time ran out", "memory", "died"), strict=False):
        assert cause in row["reason"].lower()
    assert outcome.status == 3


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupt_leaves_no_worker_behind(command, tmp_path, stop):
    (tmp_path / "paper.py").write_text(MISBEHAVING.replace("hang, hoard, die, chatter)", "chatter, hang)"))
    arguments = [*command, "check", tmp_path / "paper.py", "--json", "--budget", "600", "--jobs", "2"]
    with psutil.Popen(
        arguments,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert "chatter" in process.stdout.readline()
        workers = process.children()
        assert workers
        process.send_signal(stop)
        assert "Traceback" not in process.communicate(timeout=60)[1]
        assert process.returncode == (-stop if stop == signal.SIGKILL else 128 + stop)
    _, alive = psutil.wait_procs(workers, timeout=20 if stop == signal.SIGKILL else 0)
    assert [worker for worker in alive if worker.status() != psutil.STATUS_ZOMBIE] == []
