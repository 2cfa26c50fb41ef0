"""The plain notation: text to formula trees, and back."""

from derivations.notation.parser import parse_conditions, parse_expression, parse_relations
from derivations.notation.printer import to_text

__all__ = ["parse_conditions", "parse_expression", "parse_relations", "to_text"]
