"""Stage 2, measure: the values of the entries, their inner products and their symbols."""
