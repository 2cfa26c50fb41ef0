"""The high-precision reference. It evaluates a formula as written, and knows when it does not know."""

from numeric.reference.api import evaluate, truth

__all__ = ["evaluate", "truth"]
