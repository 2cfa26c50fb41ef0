import json
import subprocess
import sys
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def command():
    """The start of a command line that runs `workings` in a process of its own."""
    return [sys.executable, "-m", "checks"]


@pytest.fixture
def workings(capsys):
    """Run the command line in this process, which saves starting workers for every test."""
    from checks.cli import run

    def call(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture
def as_process(command, tmp_path):
    def call(*arguments, stdin=""):
        done = subprocess.run(
            [*command, *map(str, arguments)], input=stdin, capture_output=True, text=True, cwd=tmp_path
        )
        return Outcome(done.returncode, done.stdout, done.stderr)

    return call
