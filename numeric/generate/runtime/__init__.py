"""The support code of generated modules.

Nothing imports this at run time: `numeric.generate.bundle` copies into each module the definitions that it needs. So
every name here is private and unique across these files, and none of them imports the rest of the project. SciPy,
python-flint and Numba are imported only when a point needs them.
"""
