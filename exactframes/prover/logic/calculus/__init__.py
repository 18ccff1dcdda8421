"""Deduction with sums, entries, powers, functions of time and means."""
