"""The high-precision reference. It evaluates a formula as written, and knows when it does not know."""
