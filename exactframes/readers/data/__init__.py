"""Matrices in data formats: NumPy, MATLAB, JSON and Matrix Market."""
