"""Verified formulas as numeric functions and standalone modules."""

from checks.exporting.api import RefusedError, export, to_function

__all__ = ["RefusedError", "export", "to_function"]
