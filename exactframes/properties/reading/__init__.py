"""Stage 1, read: from what the caller gave to grids of expressions."""
