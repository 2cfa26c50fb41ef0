"""What is known about the functions: rules for one call, and relations between the calls in a term."""

from __future__ import annotations

from collections.abc import Callable

from checks.prover.functions import elementary, gamma, hypergeometric, special
from checks.prover.functions.relations import in_common_terms
from checks.prover.translate import Term

__all__ = ["RULES", "in_common_terms"]

# A rule takes the domain and the arguments. It returns an equal term, or None to leave the call as it is.
RULES: dict[str, Callable[..., Term | None]] = {
    **elementary.RULES,
    **gamma.RULES,
    **special.RULES,
    "hyper": hypergeometric.hyper,
}
