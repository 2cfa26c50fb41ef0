"""Whether they agree: the prover, the cross-check, verdicts, reports, lessons and the command line."""

from checks.api import assert_holds, check, verify
from checks.exporting import RefusedError, export, to_function
from checks.lessons import explain
from checks.verdict import Counterexample, Verdict
from derivations.errors import InputError

__all__ = [
    "Counterexample",
    "InputError",
    "RefusedError",
    "Verdict",
    "assert_holds",
    "check",
    "explain",
    "export",
    "to_function",
    "verify",
]
