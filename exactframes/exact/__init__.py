"""Exact arithmetic: number fields, polynomials, integer products and linear solves."""
