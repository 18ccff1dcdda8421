"""Settle matrix claims exactly: proved, refuted or undecided."""

__version__ = "0.1.0"
