"""The search for exact instances of a claim, and for one at which it fails."""
