"""From untyped trees to a claims text: kinds, sizes and the translation."""
