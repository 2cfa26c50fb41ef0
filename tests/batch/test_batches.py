import json
import signal
import subprocess
import tracemalloc

import psutil
import pytest

from checks.batch import run
from checks.verdict import Verdict


def rows(count):
    """Those with an even id are true."""
    claims = (f"(x + {n})^2 = x^2 + {2 * n}*x + {n * n + n % 2}" for n in range(count))
    return "".join(json.dumps({"id": n, "claim": claim, "other": None}) + "\n" for n, claim in enumerate(claims))


def expected(count):
    return [(n, "refuted" if n % 2 else "proved") for n in range(count)]


def verdicts(answers):
    return [(answer["id"], answer["verdict"]) for answer in answers]


@pytest.fixture
def claims(tmp_path):
    (tmp_path / "claims.jsonl").write_text(rows(60))
    return tmp_path / "claims.jsonl"


def test_a_row_that_cannot_be_read_is_an_error_and_the_others_go_on(workings, tmp_path):
    bad = ["{not json", "[1]", '{"id": "a"}', '{"claim": "x +"}', '{"claim": "9^9^9^9 = 1"}', "[" * 100_000]
    bad += ['{"claim": "x = x", "assume": ["x > 1", "x < 0"]}', '{"claim": "x = x", "assume": [3]}']
    (tmp_path / "claims.jsonl").write_text("\n".join(bad) + "\n\n" + rows(2))
    outcome = workings("verify", "--batch", tmp_path / "claims.jsonl", "--json")
    assert [row["verdict"] for row in outcome.rows] == ["error"] * len(bad) + ["proved", "refuted"]
    assert all(row["reason"].startswith(f"line {n}: ") for n, row in enumerate(outcome.rows[: len(bad)], 1))
    assert all({"id", "claim", "verdict", "reason", "counterexample"} <= set(row) for row in outcome.rows)
    assert outcome.status == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_as_people_save_them(workings, tmp_path, encoding):
    text = '{"id": "é", "claim": "x² – 1 = (x – 1)×(x + 1)"}\r\n\r\n'
    (tmp_path / "claims.jsonl").write_bytes(text.encode(encoding))
    assert verdicts(workings("verify", "--batch", tmp_path / "claims.jsonl", "--json").rows) == [("é", "proved")]


def test_a_chain_gives_every_link_and_its_id_goes_to_the_weakest(workings, tmp_path):
    (tmp_path / "claims.jsonl").write_text('{"id": "c", "claim": "x = 2*x = x + x"}\n' + rows(1))
    options = ["verify", "--batch", tmp_path / "claims.jsonl", "--json", "--output", tmp_path / "kept.jsonl"]
    first = workings(*options).rows
    assert verdicts(first) == [("c", "refuted"), ("c:2", "proved"), (0, "proved")]
    assert workings(*options, "--resume").rows == first
    assert len((tmp_path / "kept.jsonl").read_text().splitlines()) == 3


def test_rows_can_come_from_a_pipe(as_process):
    assert verdicts(as_process("verify", "--batch", "-", "--json", stdin=rows(2)).rows) == expected(2)


@pytest.mark.parametrize("harm", [signal.SIGSTOP, signal.SIGKILL])
def test_a_worker_that_hangs_or_is_killed_costs_one_row(command, claims, harm):
    arguments = [*command, "verify", "--batch", claims, "--json", "--jobs", "1", "--budget", "3"]
    with psutil.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        first = process.stdout.readline()
        process.children()[0].send_signal(harm)
        found = verdicts(map(json.loads, [first, *process.stdout]))
    lost = [row for row, right in zip(found, expected(60), strict=True) if row != right]
    assert [verdict for _, verdict in lost] in ([], ["undecided"])


def test_an_interrupted_run_keeps_its_rows_and_resumes(command, workings, claims, tmp_path):
    kept = tmp_path / "kept.jsonl"
    options = ["verify", "--batch", claims, "--json", "--output", kept]
    with subprocess.Popen([*command, *options, "--jobs", "1"], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.terminate()
    earlier = [json.loads(line) for line in kept.read_text().splitlines()]
    assert earlier and set(verdicts(earlier)) <= set(expected(60))
    # A row that is marked shows that it is not checked again. Half a row is what a hard kill leaves.
    earlier[0]["reason"] = "from the first run"
    kept.write_text("".join(json.dumps(row) + "\n" for row in earlier) + '{"id": 5')

    assert "add --resume" in workings(*options).err
    outcome = workings(*options, "--resume")
    assert verdicts(outcome.rows) == expected(60)
    assert outcome.rows[0]["reason"] == "from the first run"
    assert sorted(verdicts(map(json.loads, kept.read_text().splitlines()))) == expected(60)


def test_the_claim_file_is_never_taken_for_the_output(workings, claims):
    assert workings("verify", "--batch", claims, "--output", claims, "--resume").status == 2
    assert claims.read_text() == rows(60)


def test_rows_are_read_lazily_and_not_kept(monkeypatch):
    monkeypatch.setattr(run.Pool, "run", lambda pool, task: Verdict(task.claim, "undecided", "not tried"))

    def peak(count):
        tracemalloc.start()
        answers = run.run_batch((f'{{"claim": "x = {n}"}}' for n in range(count)), jobs=2)
        assert sum(1 for _ in answers) == count
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(2000) < peak(300) + 600_000


def test_the_same_batch_runs_on_a_dask_cluster(workings, tmp_path):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "claims.jsonl").write_text(rows(8) + '{"id": "empty", "claim": "x = x", "assume": ["x^2 < 0"]}')
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        outcome = workings(
            "verify", "--batch", tmp_path / "claims.jsonl", "--json", "--scheduler", local.scheduler_address
        )
        done = [transition for transition in local.scheduler.transition_log if transition.finish == "memory"]
    assert verdicts(outcome.rows) == [*expected(8), ("empty", "error")]
    assert len(done) == 9
