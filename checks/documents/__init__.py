"""Checking a LaTeX or Markdown document as it is."""

from checks.documents.result import DocumentResult, check_document, paper_from_document

__all__ = ["DocumentResult", "check_document", "paper_from_document"]
