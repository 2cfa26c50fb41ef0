"""From the LaTeX of a formula to its tree."""
