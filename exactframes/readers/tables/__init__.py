"""Matrices in plain tables."""
