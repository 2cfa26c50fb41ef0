"""What is claimed: symbols and domains, definitions, claims and chains, and the notation that they are written in."""

from derivations.claim import Claim
from derivations.errors import InputError
from derivations.figures import Axis, Curve, Points
from derivations.paper import Paper, Step
from derivations.processes import MarkovChain, Ode, Recurrence, computed, root_of, simulated

__all__ = [
    "Axis",
    "Claim",
    "Curve",
    "InputError",
    "MarkovChain",
    "Ode",
    "Paper",
    "Points",
    "Recurrence",
    "Step",
    "computed",
    "root_of",
    "simulated",
]
