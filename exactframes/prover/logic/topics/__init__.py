"""What the theorems say of the expressions in a context, a subject to a module."""
