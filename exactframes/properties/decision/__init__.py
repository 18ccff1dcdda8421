"""Stage 3, decide: a property as equations, and the first of them that fails."""
