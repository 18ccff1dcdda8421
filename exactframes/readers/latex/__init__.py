"""Matrices in LaTeX, from one environment to a whole paper."""
