"""What tactics reason with: polynomials in matrix letters, facts, and the Gröbner basis."""
