"""Integrals, as written. `api` chooses the method, and docs/reference.md gives the limits of each."""
