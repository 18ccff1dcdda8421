- id: exactframes-review
  name: exactframes review
  description: Finds slips in the derivations of LaTeX, Markdown and notebooks.
  entry: exactframes review
  language: python
  files: (?i)\.(tex|md|rmd|qmd|ipynb)$
  require_serial: true # so that a chapter is not reviewed again beside its main file
