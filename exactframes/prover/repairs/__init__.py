"""Repairs of a false claim: floats sort the candidates, and the provers prove what is offered."""
