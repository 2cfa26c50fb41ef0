"""Reading the mathematics of a LaTeX or Markdown document where it stands."""

from derivations.documents.reader import read_document
from derivations.documents.single import looks_like_latex, parse_latex_claims

__all__ = ["looks_like_latex", "parse_latex_claims", "read_document"]
