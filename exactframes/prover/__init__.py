"""Search for proofs and counterexamples."""
