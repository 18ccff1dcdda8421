"""Stage 4, diagnose: what more can be said, such as a typo. It never changes the verdict."""
