from checks.prover.terms import Stuck


def _no(*arguments):
    raise Stuck


derivative_inside = _no
