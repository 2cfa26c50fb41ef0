"""Turning a verified formula into a float64 function that is fast, and right over its whole domain.

`plan` chooses the forms to evaluate, `module` writes them out, and `runtime` is the code that they run on.
"""
