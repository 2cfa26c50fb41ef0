"""What is claimed: symbols and domains, definitions, claims and chains, and the notation that they are written in."""

from derivations.claim import Claim
from derivations.errors import InputError
from derivations.paper import Paper, Step
from derivations.processes import MarkovChain, Ode, Recurrence, computed, root_of, simulated

__all__ = [
    "Claim",
    "InputError",
    "MarkovChain",
    "Ode",
    "Paper",
    "Recurrence",
    "Step",
    "computed",
    "root_of",
    "simulated",
]
