"""Matrices in scripts, and in what programs print. Nothing is ever run."""
