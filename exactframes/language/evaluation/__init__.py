"""What the evaluator needs for indices, bound variables and random objects."""
