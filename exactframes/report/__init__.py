"""Many results together: on a terminal, and as an HTML page."""
