from checks.prover.terms import Stuck


def _no(*arguments):
    raise Stuck


of_bound = slope_of_solution = _no
