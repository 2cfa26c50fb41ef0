"""Verified formulas as numeric functions and standalone modules."""

from checks.exporting.api import export, to_function
from checks.exporting.refusal import RefusedError

__all__ = ["RefusedError", "export", "to_function"]
