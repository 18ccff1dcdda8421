"""Inequalities between real scalars, norms among them."""
