"""Derivatives and index notation."""
