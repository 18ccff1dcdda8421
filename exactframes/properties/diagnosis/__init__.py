"""Why a matrix fails: a typo, rounding, or the values of its symbols."""
