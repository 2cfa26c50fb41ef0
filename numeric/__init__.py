"""What the numbers are: the high-precision reference, generated functions and solvers."""
