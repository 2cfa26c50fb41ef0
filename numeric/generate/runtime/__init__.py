"""The support code of generated modules.

Nothing imports this at run time: `numeric.generate.bundle` copies into each module the definitions that it needs. So
every name here is private, and unique across these files, and the only imports are NumPy and the standard library.
"""
