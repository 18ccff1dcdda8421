"""Draws for claims with families, functions or random objects, a kind of value at a time."""
