"""Hadamard arrays, Hadamard matrices and orthogonal designs."""
