"""SymPy, NumPy and SciPy objects as trees, and exact values as SymPy objects."""
