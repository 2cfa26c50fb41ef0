"""Quantities that a process or a program defines: chains, ODEs, recurrences, roots and solvers."""
