- id: workings
  name: check formulas
  description: Check the mathematics in LaTeX and Markdown documents.
  entry: workings check
  language: python
  files: \.(tex|md|markdown)$
  # workings uses all cores by itself.
  require_serial: true
