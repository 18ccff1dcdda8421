"""Writes the checker's lemmas: `python -m benchmarks.lemmas [NAME...]`.

A lemma is what it says, and hints from which the prover fills in the steps. It may cite the rules
and the lemmas above it. With names, only those are proved anew.
"""
