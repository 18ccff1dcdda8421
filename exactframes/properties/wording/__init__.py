"""Stage 5, word: the verdict as a claim, as sentences and as JSON."""
