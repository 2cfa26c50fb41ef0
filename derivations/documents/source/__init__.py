"""From a LaTeX or Markdown file to its prose, formulas and directives, in reading order."""
