from checks.prover.terms import Stuck


def _no(*arguments):
    raise Stuck


of_bound = limit = _no
