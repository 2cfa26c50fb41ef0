"""Help after a refutation: one small edit or one added assumption under which the claim holds."""

from checks.repair.search import suggestions

__all__ = ["suggestions"]
