"""Statements of chosen kinds, drawn at random from public notes."""
