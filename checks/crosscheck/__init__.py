"""The numeric route: a search of the domain for a point where the two sides, as written, differ."""
