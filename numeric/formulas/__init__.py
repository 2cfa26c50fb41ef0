"""The closed forms of the built-in papers as NumPy functions. Each module is the output of `workings export`."""
