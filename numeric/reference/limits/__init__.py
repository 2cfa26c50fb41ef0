"""Limits of functions."""
