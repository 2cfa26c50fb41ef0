"""Exact points of a domain, chosen where formulas tend to break."""

from numeric.sampling.domain import Domain, Point
from numeric.sampling.sampler import Sampler, Style

__all__ = ["Domain", "Point", "Sampler", "Style"]
