"""Constructions of designs, and the checks of what a given matrix is."""
