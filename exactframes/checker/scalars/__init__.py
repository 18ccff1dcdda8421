"""The normal form of scalars, and enclosures of constants."""
