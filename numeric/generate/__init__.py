"""Turning a verified formula into a float64 function that is fast, and right over its whole domain.

`plan` proposes better forms of a formula, as claims for the engine. `module` writes out those that hold, with the part
of `runtime` that they need, and with the error that `measure` finds.
"""
