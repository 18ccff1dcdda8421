"""Expressions as LaTeX and as MathML."""
