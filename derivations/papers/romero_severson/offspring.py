"""Section 3.3: the PGF of all the transmissions of an index case."""

from __future__ import annotations

from derivations.paper import Paper

# {first} is "_tilde" for an index case who is chosen by contact rate. {form} selects exact or expanded PGFs.
_REDRAWN = "c1{first}{form}(z)*i1(c1{form}(z))*cs{form}(z)*i2(c2{form}(z))"
_KEPT = "cs{first}{form}(z)*i2(c2{form}(z))"
_REDRAWN_WITH_REMOVAL = "c1{first}{form}(z)*i1(c1{form}(z))*((1 - q)*c1{form}(z) + q*cs{form}(z)*i2(c2{form}(z)))"
_KEPT_WITH_REMOVAL = "((1 - q)*c1{first}{form}(z) + q*cs{first}{form}(z)*i2(c2{form}(z)))"


def offspring_pgf(*, removal: bool, first: str = "_tilde", form: str = "") -> str:
    """The paper's h*(z) or, with `removal`, one in which the acute stage can end without progression."""
    redrawn, kept = (_REDRAWN_WITH_REMOVAL, _KEPT_WITH_REMOVAL) if removal else (_REDRAWN, _KEPT)
    return f"rho/lambda1*{redrawn} + (1 - rho/lambda1)*{kept}".format(first=first, form=form)


def add_to(paper: Paper) -> None:
    paper.section(
        "All the transmissions of an index case",
        "H* counts the transmissions of one newly infected person. Its PGF strings the intervals together. The paper "
        "sends everyone on to the chronic stage, but only a fraction q get there when omega is positive.",
    )
    paper.define("h_star(z)", offspring_pgf(removal=True), "PGF of H*, for the process as described", latex="h_*")
