"""What `check` decides of a given matrix."""
